"""A Word file as a transcript, and the element that each stretch of it came from."""

import re
from collections import Counter
from typing import NamedTuple

from exactopt.reading.document import Document
from exactopt.reading.transcripts import Transcript
from exactopt.reading.word.body import FOOTNOTE, OBJECT, OLD_EQUATION, Body
from exactopt.reading.word.package import Element, Package
from exactopt.reading.word.pieces import PICTURE, Written
from exactopt.reading.word.signs import DOUBT, THOUSANDS
from exactopt.terms.latex.commas import writes_decimal_commas

_MILLIONS = re.compile(r"[0-9]\.[0-9]{3}\.[0-9]{3}")
_CAUSES = {
    OLD_EQUATION: "equations made with MathType or Equation Editor 3.0 cannot be read. Convert them to Word's own",
    OBJECT: "an object of another program cannot be read",
    FOOTNOTE: "footnotes and endnotes are not read",
    PICTURE: "this file has pictures and no equation, and a picture cannot be read. Use Insert > Equation",
}


class Anchor(NamedTuple):
    """The `element` that was written down from the offset `start` to `end`."""

    start: int
    end: int
    element: Element


def read_word(data: bytes, name: str) -> Document:
    return transcribed(Package(data, name))[0].document()


def transcribed(package: Package) -> tuple[Transcript, list[Anchor]]:
    body, transcript, anchors = Body(package), Transcript(package.name), []
    parts = list(body.written())
    if body.pictures and not body.equations:
        transcript.lose(f"{body.pictures:,} × {PICTURE}", _CAUSES[PICTURE])
    losses, whole = _losses(parts), "".join(part.latex for part in parts)
    may_group = writes_decimal_commas(whole) or _MILLIONS.search(whole)
    for position, part in enumerate(parts):
        start = transcript.length
        for kind, count in losses.get(position, Counter()).items():
            transcript.lose(f"{count:,} × {kind}", _CAUSES[kind])
        for number, text in enumerate(part.latex.split(DOUBT)):
            if number % 2 == 0:
                transcript.write(text)
            elif text != THOUSANDS or may_group:
                transcript.doubt(text)
        if part.anchor:
            anchors.append(Anchor(start, transcript.length, part.anchor))
    return transcript, anchors


def _losses(parts: list[Written]) -> dict[int, Counter[str]]:
    """What is lost between two equations that are read counts once, at its start: there may be hundreds."""
    losses: dict[int, Counter[str]] = {}
    first = None
    for position, part in enumerate(parts):
        if part.lost:
            first = position if first is None else first
            losses.setdefault(first, Counter())[part.lost] += 1
        elif part.anchor and part.anchor.tag.startswith("m:"):
            first = None
    return losses
