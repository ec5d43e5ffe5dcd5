"""Fuzz the Word reader and the marked copy: python benchmarks/fuzz_word.py [SECONDS] [SEED]

Random equations and paragraphs, well formed or not, must give sound places and a copy that reads as its original
does. Files with damaged bytes must be read or refused. Repeating a scrap must not cost more than its share of time.
"""

import random
import sys
import time
from contextlib import suppress

from fuzz import sides
from word_files import box, equation, paragraph, run, signs, table, word_file, word_parts, zipped

from exactopt.checking.findings import FileReport, Finding
from exactopt.errors import InputError
from exactopt.reading.statements.sides import READER_FAILED
from exactopt.reading.word.reader import read_word
from exactopt.render.marked import marked_copy

_WORDS = r"""0 1 23 0.5 0,5 1.250 x y f Ax sin min so of where шаг 则 α ∇ √ ² ₀ 𝐱 ℝ = = = ≈ < + - − * / × ^ _ ' ( ) [ ]
{ } | , ; . : & # % $ \ \end{document} \input{a} ⇒ …"""
_TEXTS = [*_WORDS.split(), " ", " ", "   ", "\t", "\n", "\u2009", "\u2061", "\uf061", ""]
_BOXES = {"f": "num den", "sSub": "e sub", "sSup": "e sup", "sSubSup": "e sub sup", "sPre": "sub sup e", "rad": "deg e"}
_BOXES |= {"nary": "sub sup e", "func": "fName e", "limLow": "e lim", "limUpp": "e lim", "eqArr": "e e", "mr": "e e"}
_BOXES |= dict.fromkeys(("d", "acc", "bar", "groupChr", "borderBox", "box", "phant", "oMath", "other"), "e")
_BOXES |= {"m": "mr mr"}
_SETTINGS = ["chr", "begChr", "endChr", "sepChr", "type", "pos", "show", "degHide", "strikeH"]
_VALUES = ["", "0", "1", "(", "[", "{", "}", "|", "$", "\\", "∑", "⃗", "lin", "noBar", "top"]
_LOOKS = [
    *[""] * 8,
    *("<w:strike/>", "<w:vanish/>", "<w:u/>", '<w:rFonts w:ascii="Symbol"/>', '<w:rFonts w:ascii="Consolas"/>'),
    *('<w:vertAlign w:val="superscript"/>', '<w:vertAlign w:val="subscript"/>'),
]
_MARKS = [
    "<w:br/>",
    "<w:tab/>",
    "<w:drawing/>",
    '<w:sym w:char="D800"/>',
    '<w:object><a ProgID="Equation.3"/></w:object>',
]
_PARAGRAPHS = [
    "",
    "",
    "",
    '<w:outlineLvl w:val="0"/>',
    '<w:numPr><w:numId w:val="1"/></w:numPr>',
    "<w:rPr><w:del/></w:rPr>",
]
_REPEATS, _GROWTH = 500, 8


def _text(dice: random.Random) -> str:
    return "".join(dice.choices(_TEXTS, k=dice.randint(0, 5)))


def _maths(dice: random.Random, depth: int, tag: str = "") -> str:
    if not tag and (depth == 0 or dice.random() < 0.6):
        style = dice.choice(["", "", "<m:nor/>", '<m:sty m:val="b"/>', '<m:scr m:val="script"/>'])
        return signs(_text(dice), style, dice.choice(_LOOKS))
    tag = tag or dice.choice(list(_BOXES))
    names = _BOXES[tag].split()
    names = names if dice.random() < 0.9 else dice.choices([*names, "e"], k=dice.randint(0, 3))
    inside = (
        _maths(dice, depth, name) if name == "mr" else box(name, *(_maths(dice, depth - 1) for _ in range(2)))
        for name in names
    )
    return box(tag, *inside, **{name: dice.choice(_VALUES) for name in dice.sample(_SETTINGS, dice.randint(0, 2))})


def _inline(dice: random.Random, depth: int) -> str:
    choice = dice.random()
    if choice < 0.5:
        return run(_text(dice), dice.choice(_LOOKS))
    if choice < 0.85:
        return dice.choice(["%s", "<m:oMathPara>%s</m:oMathPara>"]) % equation(_maths(dice, 3), _maths(dice, 3))
    if choice < 0.9 and depth:
        return f"<w:r><w:pict><w:txbxContent>{_block(dice, depth - 1)}</w:txbxContent></w:pict></w:r>"
    return f"<w:r>{dice.choice(_MARKS)}</w:r>"


def _block(dice: random.Random, depth: int) -> str:
    if depth and dice.random() < 0.2:
        return table(*([_block(dice, depth - 1) for _ in range(dice.randint(1, 3))] for _ in range(2)))
    return paragraph(*(_inline(dice, depth) for _ in range(dice.randint(0, 4))), settings=dice.choice(_PARAGRAPHS))


def survives(seed: int) -> None:
    dice = random.Random(seed)
    body = paragraph("Work") + "".join(_block(dice, 2) for _ in range(2))
    data = word_file(body)
    document, findings = read_word(data, "a.docx"), []
    for side in sides(document):
        assert (side.term is None) == bool(side.unread)
        assert not side.unread.startswith(READER_FAILED)
        assert side.place.end_column <= len(side.place.source.lines[side.place.end_line - 1]) + 1
        findings.append(Finding(side.place, "wrong", side.written))
    copy = marked_copy(FileReport("a.docx", tuple(findings)), data)
    assert read_word(copy, "a.docx").sources == document.sources
    parts = word_parts(body)
    name = dice.choice(list(parts))
    for damaged in (_damaged(data, dice), zipped(parts | {name: _damaged(str(parts[name]).encode(), dice)})):
        with suppress(InputError):
            read_word(damaged, "a.docx")


def _damaged(data: bytes, dice: random.Random) -> bytes:
    start = dice.randrange(len(data))
    return data[:start] + dice.randbytes(dice.randint(0, 2)) + data[start + dice.choice([1, 2, 40]) :]


def is_slow(seed: int) -> bool:
    dice = random.Random(seed)
    frame, scrap = dice.choice(
        [
            (paragraph("<x/>"), _inline(dice, 0)),
            (paragraph(equation("<x/>")), _maths(dice, 1)),
            (paragraph(run("\0")).replace("\0", "<x/>"), _text(dice).replace("&", "&amp;").replace("<", "&lt;")),
            ("<x/>", _block(dice, 0)),
        ]
    )
    seconds = []
    for times in (_REPEATS, _REPEATS * _GROWTH):
        data, start = word_file(frame.replace("<x/>", scrap * times)), time.process_time()
        with suppress(InputError):
            read_word(data, "a.docx")
        seconds.append(time.process_time() - start)
    return seconds[1] > 2.5 * _GROWTH * max(seconds[0], 0.02)


def main(duration: float = 60, first_seed: float = 0) -> int:
    deadline, seed, slow = time.monotonic() + duration, int(first_seed), []
    while time.monotonic() < deadline:
        try:
            survives(seed)
        except Exception as error:
            error.add_note(f"with the seed {seed}")
            raise
        slow += [seed] * (seed % 100 == 0 and is_slow(seed))
        seed += 1
    print(f"{seed - int(first_seed):,} files with no crash; these seeds grew faster than their length: {slow}")
    return int(bool(slow))


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
