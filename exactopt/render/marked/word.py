"""A Word file with the findings as comments. Bytes are only added, so all else stays as Word wrote it."""

import posixpath
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import accumulate
from operator import attrgetter, itemgetter
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from exactopt import limits
from exactopt.checking.findings import FileReport
from exactopt.errors import InputError, LimitError
from exactopt.reading.archives import unpacked
from exactopt.reading.word.package import Element, Package, Part, parsed_part, relations_path
from exactopt.reading.word.reader import Anchor, transcribed
from exactopt.render.findings.witness import shortened
from exactopt.render.marked.notes import AUTHOR, needs_note, note_lines, summary_lines

_CONTENT_TYPES = "[Content_Types].xml"
_COMMENTS_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml"
_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT_KINDS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PARAGRAPH = '<w:p><w:r><w:rPr><w:sz w:val="18"/></w:rPr><w:t xml:space="preserve">%s</w:t></w:r></w:p>'
_TAG = re.compile(rb"""<([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*+>""")


class _Comment(NamedTuple):
    lines: list[str]
    first: Element
    last: Element


def marked_word(report: FileReport, data: bytes) -> bytes:
    package = Package(data, report.path)
    document = package.document
    parts, comments = _comments_part(package)
    taken = (each.attributes.get("id", "") for each in (*comments.root.children, *document.root.descendants()))
    free = 1 + max((int(name) for name in taken if re.fullmatch("[0-9]{1,9}", name)), default=0)
    # The file may have given the prefix another meaning, or none.
    ours = f'xmlns:w="{document.namespace}"'
    marks, written = [], []
    for number, (lines, first, last) in enumerate(_comments(report, transcribed(package)[1]), free):
        marks.append((first.start, f'<w:commentRangeStart {ours} w:id="{number}"/>'))
        reference = f'<w:r {ours}><w:commentReference w:id="{number}"/></w:r>'
        marks.append((_end(document, last), f'<w:commentRangeEnd {ours} w:id="{number}"/>{reference}'))
        text = "".join(_PARAGRAPH % _xml_text(line) for line in lines)
        written.append(f'<w:comment {ours} w:id="{number}" w:author="{AUTHOR}" w:initials="eo">{text}</w:comment>')
    parts |= {document.path: _inserted(document.xml, marks), comments.path: _appended(comments, "".join(written))}
    return _repacked(package, parts)


def _comments(report: FileReport, anchors: list[Anchor]) -> Iterator[_Comment]:
    if not anchors:
        raise InputError(f"{report.path}: it has no text to put a comment on")
    yield _Comment(summary_lines(report), anchors[0].element, anchors[0].element)
    findings = [finding for finding in report.findings if needs_note(finding)]
    lines = findings[0].place.source.lines if findings else ()
    offsets = [-1, *(total - 1 for total in accumulate(len(line) + 1 for line in lines))]
    for finding in findings:
        place = finding.place
        start, end = offsets[place.line - 1] + place.column, offsets[place.end_line - 1] + place.end_column
        first = min(bisect_right(anchors, start, key=attrgetter("end")), len(anchors) - 1)
        covered = [each.element for each in anchors[first : bisect_left(anchors, end, key=attrgetter("start"))]]
        covered = sorted(covered or [anchors[first].element], key=attrgetter("start"))
        # A comment covers a whole equation, which may hold many values.
        said, *rest = note_lines(finding)
        yield _Comment([said, f"written: {shortened(finding.written)}", *rest], covered[0], covered[-1])


def _xml_text(text: str) -> str:
    return escape(re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text))


def _comments_part(package: Package) -> tuple[dict[str, bytes], Part]:
    """The part that holds the comments, after the parts that must change to announce it if it is new."""
    document = package.document
    if comments := package.related(document.path, "comments"):
        return {}, comments
    if (types := package.part(_CONTENT_TYPES)) is None:
        raise InputError(f"{package.name}: this Word file lacks its list of contents, so it is damaged. Save it again")
    path, folder = relations_path(document.path), posixpath.dirname(document.path)
    relations = package.part(path) or _new_part(path, f'<Relationships xmlns="{_RELATIONS}"/>')
    name = "comments.xml"
    while package.holds(posixpath.join(folder, name)):
        name = f"more-{name}"
    path = posixpath.join(folder, name)
    kinds = _STRICT_KINDS if "purl.oclc.org" in document.namespace else _KINDS
    relation = f'<Relationship xmlns="{_RELATIONS}" Id="{AUTHOR}Comments" Type="{kinds}/comments" Target="{name}"/>'
    parts = {relations.path: _appended(relations, relation)}
    if all(each.attributes.get("PartName") != f"/{path}" for each in types.root.children):
        declared = f'xmlns={quoteattr(types.namespace)} PartName={quoteattr("/" + path)} ContentType="{_COMMENTS_TYPE}"'
        parts[types.path] = _appended(types, f"<Override {declared}/>")
    return parts, _new_part(path, f'<w:comments xmlns:w="{document.namespace}"/>')


def _new_part(path: str, root: str) -> Part:
    return parsed_part((_DECLARATION + root).encode(), path, path)


def _tag_at(part: Part, start: int) -> re.Match[bytes]:
    tag = _TAG.match(part.xml, start)
    assert tag, "the parser has been here"
    return tag


def _end(part: Part, element: Element) -> int:
    tag = _tag_at(part, element.start)
    return tag.end() if tag[0].endswith(b"/>") else part.xml.index(b">", element.close) + 1


def _appended(part: Part, children: str) -> bytes:
    tag = _tag_at(part, part.root.start)
    if tag[0].endswith(b"/>"):
        return b"%s>%s</%s>%s" % (part.xml[: tag.end() - 2], children.encode(), tag[1], part.xml[tag.end() :])
    return _inserted(part.xml, [(part.root.close, children)])


def _inserted(xml: bytes, marks: Iterable[tuple[int, str]]) -> bytes:
    pieces, position = [], 0
    for place, mark in sorted(marks, key=itemgetter(0)):
        pieces += [xml[position:place], mark.encode()]
        position = place
    return b"".join([*pieces, xml[position:]])


def _repacked(package: Package, parts: dict[str, bytes]) -> bytes:
    entries = {entry.filename: entry for entry in package.archive.filelist}
    limit = limits.PACKED_BYTES + limits.UNPACKED_BYTES
    if sum(entry.file_size for entry in entries.values()) > limit:
        raise LimitError(f"{package.name}: it unpacks to more than the limit of {limit // 1_000_000} MB for a copy")
    output = BytesIO()
    with ZipFile(output, "w") as copy:
        for name in {**entries, **parts}:
            entry = entries.get(name)
            if name in parts or entry is None:
                copy.writestr(ZipInfo(name), parts[name], ZIP_DEFLATED)
            else:
                content = unpacked(package.archive, entry, f"{package.name}: {name}", limits.PACKED_BYTES)
                copy.writestr(ZipInfo(name), content, entry.compress_type)
    return output.getvalue()
