"""Fuzz the PDF reader: python benchmarks/fuzz_pdf.py [SECONDS] [SEED]

One search scatters glyphs and rules where they almost form structures. The other damages the bytes of a real file.
"""

import random
import sys
import time
from functools import cache
from io import BytesIO

import typst
from fuzz import sides
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, StreamObject

from exactopt.errors import InputError
from exactopt.reading.document import Notice
from exactopt.reading.formats import document_from
from exactopt.reading.statements.sides import READER_FAILED

SAMPLE = """= Newton's method
Let $f(x) = 1/2 x^T A x - sqrt(2 + 1/3)$, and $hat(x)_0 = (1, -2.5)$, so $x != y ==> norm(g)^2 approx 3$. *Bold* `code`
$ alpha &= sum_(i=1)^3 i + abs(1/2) + underbrace(1 + 2, a) + min_x f'(x) \\ &= mat(2, 1; 1, 6) vec(1, 2, 3, 4, 5) $
$ cases(x + y = 1, x - y = 2, 1 = 1) => mat(delim: "[", 1, 2; 3, 4; 5, 6) $
"""
_SIZES, _STEPS, _SHIFTS = (5, 7, 10, 10, 10, 14), (-8, -5, 0, 4, 5, 5, 5, 7, 8, 16), (-12, -7, -2, 0, 0, 0, 0, 4, 7, 12)
_SLOW_SECONDS = 3


@cache
def sample() -> bytes:
    return bytes(typst.compile(SAMPLE.encode()))


def with_drawing(drawing: bytes, pages: int = 1) -> bytes:
    """A PDF with the sample's fonts, /f0 and on, in which each page holds this."""
    writer = PdfWriter(clone_from=PdfReader(BytesIO(sample())))
    stream = StreamObject()
    stream.set_data(drawing)
    writer.pages[0][NameObject("/Contents")] = writer._add_object(stream.flate_encode())
    for _ in range(pages - 1):
        writer.add_page(writer.pages[0])
    writer.write(file := BytesIO())
    return file.getvalue()


def scattered(dice: random.Random) -> bytes:
    x, y, parts = 100, 700, []
    for _ in range(dice.randint(1, 120)):
        x, y = (100, y - 14) if dice.random() < 0.06 else (x + dice.choice(_STEPS), y)
        height = y + dice.choice(_SHIFTS) * (dice.random() < 0.5)
        if dice.random() < 0.12:
            parts.append(f"{x - dice.choice((0, 5, 10))} {height + 2.5} {dice.choice((5, 10, 15, 300))} 0.4 re f")
        else:
            font, code = dice.choice(((0, 12), (1, 12), (2, 75), (2, 75), (2, 20)))
            parts.append(f"BT /f{font} {dice.choice(_SIZES)} Tf {x} {height} Td <{dice.randint(1, code):04x}> Tj ET")
    return with_drawing("\n".join(parts).encode(), pages=dice.randint(1, 2))


def damaged(dice: random.Random) -> bytes:
    data = bytearray(sample())
    for _ in range(dice.randint(1, 6)):
        start = dice.randrange(8, len(data))
        data[start : start + dice.choice((0, 1, 1, 30))] = dice.choice(
            (b"", b"0", b"9999999", b"(", b"/", b"-", b"\xff")
        )
    return bytes(data)


def survives(seed: int) -> None:
    dice = random.Random(seed)
    try:
        document = document_from((damaged if seed % 4 == 0 else scattered)(dice), "fuzz.pdf")
    except InputError as error:
        assert READER_FAILED not in str(error), seed
        return
    causes = [item.cause for item in document.items if isinstance(item, Notice)]
    assert not any(READER_FAILED in cause for cause in (*causes, *(side.unread for side in sides(document)))), seed
    assert all(side.place.page for side in sides(document))


def main(duration: float = 60, first_seed: float = 0) -> int:
    deadline, seed, slow = time.monotonic() + duration, int(first_seed), 0
    while time.monotonic() < deadline:
        start = time.process_time()
        survives(seed)
        if time.process_time() - start > _SLOW_SECONDS:
            slow += 1
            print(f"seed {seed} is slow")
        seed += 1
    print(f"{seed - int(first_seed):,} files with no crash; {slow} were slow")
    return int(slow > 0)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
