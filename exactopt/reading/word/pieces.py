"""What a line of a Word file is made of, before and after it is written as LaTeX.

An `anchor` is the element that a comment on it would go around.
"""

from typing import NamedTuple, TypeAlias

from exactopt.reading.word.package import Element
from exactopt.reading.word.styles import Look


class Text(NamedTuple):
    text: str
    look: Look
    anchor: Element


class Equation(NamedTuple):
    latex: str
    is_display: bool
    anchor: Element


class Foreign(NamedTuple):
    """Code, a picture or an object, by the name of its kind."""

    kind: str
    anchor: Element


Piece: TypeAlias = Text | Equation | Foreign


class Written(NamedTuple):
    """A stretch of the transcript. `lost` is the kind of thing that it stands for, if that may hold work."""

    latex: str
    anchor: Element | None = None
    lost: str = ""


CODE, PICTURE = "code", "picture"
