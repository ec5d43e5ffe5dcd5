"""The annotations of a PDF. Each has its own appearance, so that all viewers and printers show the same."""

from collections.abc import Sequence
from typing import TypeAlias

from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)

from exactopt.reading.pdf.boxes import Extent
from exactopt.render.marked.notes import AUTHOR

Colour: TypeAlias = tuple[float, float, float]

_PRINTED = 4


def numbers(values: Sequence[float]) -> ArrayObject:
    return ArrayObject(FloatObject(round(value, 2)) for value in values)


def operands(*values: float) -> str:
    return " ".join(f"{value:.2f}" for value in values)


def dictionary(**entries: object) -> DictionaryObject:
    """A plain string is a name."""
    values = (NameObject(f"/{value}") if type(value) is str else value for value in entries.values())
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in zip(entries, values, strict=True)})


def annotation(subtype: str, extent: Extent, lines: Sequence[str], **entries: object) -> DictionaryObject:
    """A text string is shown as it is: nothing in it is markup."""
    text, author, flags = TextStringObject("\n".join(lines)), TextStringObject(AUTHOR), NumberObject(_PRINTED)
    return dictionary(Type="Annot", Subtype=subtype, Rect=numbers(extent), Contents=text, T=author, F=flags, **entries)


def appearance(writer: PdfWriter, extent: Extent, drawing: str, **resources: DictionaryObject) -> DictionaryObject:
    stream = StreamObject()
    stream.set_data(drawing.encode("ascii"))
    stream.update(dictionary(Type="XObject", Subtype="Form", BBox=numbers(extent), Resources=dictionary(**resources)))
    return dictionary(N=writer._add_object(stream))  # pypdf has no public way to add a stream
