"""A Word file as it would be with all tracked changes accepted."""

from collections.abc import Iterator

from exactopt.reading.word.package import Element

_WRAPPERS = frozenset(
    {"w:ins", "w:moveTo", "w:sdt", "w:sdtContent", "w:customXml", "w:smartTag", "w:hyperlink", "w:dir", "w:bdo"}
)
_DELETIONS = ("w:del", "w:moveFrom")


def kept(parent: Element) -> Iterator[Element]:
    """Its children without those deleted, and with the content of insertions, links and content controls."""
    for child in parent.children:
        if child.tag in _WRAPPERS:
            yield from () if child.switch("w:sdtPr", "w:showingPlcHdr") else kept(child)
        elif child.tag == "AlternateContent":
            # The branches say the same for newer and older programs.
            yield from (inner for branch in child.children[:1] for inner in kept(branch))
        elif child.tag not in _DELETIONS and not (child.find("w:trPr", "w:del") or child.find("w:tcPr", "w:cellDel")):
            yield child


def runs_on(paragraph: Element) -> bool:
    """Whether its end is deleted, so that the next paragraph continues it."""
    return any(paragraph.find("w:pPr", "w:rPr", tag) for tag in _DELETIONS)
