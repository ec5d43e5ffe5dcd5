"""The parts of a Word file, as XML elements that know their bytes, so that a copy can leave all others as they are."""

import codecs
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from io import BytesIO
from typing import Any

from defusedxml.ElementTree import DefusedXMLParser, ParseError

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.reading.archives import open_archive, unpacked

# A file may choose any prefixes, and "strict" files have namespaces of their own.
_PREFIXES = {
    "http://schemas.openxmlformats.org/wordprocessingml/2006/main": "w:",
    "http://purl.oclc.org/ooxml/wordprocessingml/main": "w:",
    "http://schemas.openxmlformats.org/officeDocument/2006/math": "m:",
    "http://purl.oclc.org/ooxml/officeDocument/math": "m:",
}
_MOST_ELEMENTS = _MOST_CHARACTERS = limits.UNPACKED_BYTES // 50
# A level of a formula takes two elements, and stands in those of tables and text boxes.
_DEEPEST = 3 * limits.NESTING
OFF = ("0", "false", "off", "none")
TEXTS = ("w:t", "m:t")
_NO_ATTRIBUTES: dict[str, str] = {}


@dataclass(slots=True, eq=False)
class Element:
    """Its start tag is at the byte `start`, and its end tag at `close`. Attributes go by their local names."""

    tag: str
    attributes: dict[str, str]
    start: int = 0
    close: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def find(self, *path: str) -> "Element | None":
        for child in self.children:
            if child.tag == path[0]:
                return child.find(*path[1:]) if len(path) > 1 else child
        return None

    def every(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def value(self, *path: str, default: str = "") -> str:
        found = self.find(*path)
        return default if found is None else found.attributes.get("val", default)

    def switch(self, *path: str) -> bool | None:
        """None if it is neither turned on nor off."""
        found = self.find(*path)
        return None if found is None else found.attributes.get("val") not in OFF

    def descendants(self) -> Iterator["Element"]:
        waiting = self.children[::-1]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]


@dataclass(frozen=True, slots=True)
class Part:
    """`xml` is in UTF-8, and `namespace` is that of the root."""

    path: str
    xml: bytes
    root: Element
    namespace: str


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name, self.archive = name, open_archive(BytesIO(data), name)
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in self.archive.filelist}
        document = self.related("", "officeDocument")
        if document is None or document.root.tag != "w:document" or not document.root.find("w:body"):
            raise InputError(f"{name}: this Word file has no text in it, so it is damaged. Save it again")
        self.document = document

    def holds(self, path: str) -> bool:
        return path.lower() in self._entries

    def part(self, path: str) -> Part | None:
        if (entry := self._entries.get(path.lower())) is None:
            return None
        name = f"{self.name}: {path}"
        return parsed_part(unpacked(self.archive, entry, name, limits.UNPACKED_BYTES), entry.filename, name)

    def related(self, source: str, kind: str) -> Part | None:
        """The part of this kind, such as "styles", that the part at `source` refers to."""
        relations = self.part(relations_path(source))
        for relation in relations.root.children if relations else ():
            if relation.attributes.get("Type", "").endswith(f"/{kind}"):
                target = posixpath.join("/", posixpath.dirname(source), relation.attributes.get("Target", ""))
                return self.part(posixpath.normpath(target).lstrip("/"))
        return None

    def beside_document(self, kind: str) -> Element:
        part = self.related(self.document.path, kind)
        return part.root if part else Element("", {})


def relations_path(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def parsed_part(xml: bytes, path: str, name: str) -> Part:
    try:
        if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            xml = re.sub(r"\A<\?xml[^>]*>", "", xml.decode("utf-16")).encode()
        builder = _Builder(name)
        builder.parser.feed(xml)
        return Part(path, xml, builder.parser.close(), builder.namespace)
    except LimitError:
        raise
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name}: this part of the Word file is damaged ({error}). Save it again") from None


@lru_cache(maxsize=1024)
def _short(name: str) -> str:
    namespace, _, local = name[1:].rpartition("}")
    return _PREFIXES.get(namespace, "") + local if namespace else name


class _Builder:
    def __init__(self, name: str) -> None:
        self.name, self.namespace, self.count, self.characters = name, "", 0, 0
        self.open, self.texts = [Element("", {})], list[str]()
        self.parser: Any = DefusedXMLParser(target=self, encoding="utf-8", forbid_dtd=True)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.count += 1
        if self.count > _MOST_ELEMENTS:
            raise LimitError(f"{self.name}: it has more than the limit of {_MOST_ELEMENTS:,} XML elements")
        if len(self.open) > _DEEPEST:
            raise LimitError(f"{self.name}: its XML is nested past the limit of {_DEEPEST} levels")
        self.namespace = self.namespace or tag[1:].rpartition("}")[0]
        local = {_short(key).rpartition(":")[2]: value for key, value in attributes.items()} or _NO_ATTRIBUTES
        element = Element(_short(tag), local, self.parser.parser.CurrentByteIndex)
        self.open[-1].children.append(element)
        self.open.append(element)
        self.texts.clear()

    def data(self, text: str) -> None:
        self.texts.append(text)

    def end(self, _: str) -> None:
        element = self.open.pop()
        element.text, element.close = "".join(self.texts), self.parser.parser.CurrentByteIndex
        self.texts.clear()
        self.characters += len(element.text) if element.tag in TEXTS else 0
        if self.characters > _MOST_CHARACTERS:
            raise LimitError(f"{self.name}: its text is past the limit of {_MOST_CHARACTERS:,} characters")

    def close(self) -> Element:
        return self.open[0].children[0]
