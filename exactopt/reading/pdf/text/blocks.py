"""Writing the lines down as headings, paragraphs, items, displays and tables."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, Span, extent_of, gap
from exactopt.reading.pdf.maths.spelling import THIN, count_long_words, formula_spans, is_unary, is_word, words_of
from exactopt.reading.pdf.text.displays import aligned_rows, display_at, without_lowered_remarks, without_remark
from exactopt.reading.pdf.text.lines import Line, Stretch
from exactopt.reading.pdf.text.tables import whole_table_at
from exactopt.reading.pdf.text.writer import Writer
from exactopt.reading.statements.chains import UNCLEAR

_HEADINGS = ("section", "subsection", "subsubsection")
_SECTION_NUMBER = re.compile(r"^\d+(\.\d+)*\.? +(?=\S)")
_LARGER = 1.08
_LONGEST_HEADING = 25


def mark_titles(lines: Sequence[Line]) -> None:
    """Give each heading its depth, by the size of its type."""
    sizes = Counter[float]()
    for line in lines:
        sizes[round(line.size, 1)] += count_long_words(line.units)
    body = max(sizes, key=sizes.__getitem__, default=0)
    for before, line in zip([None, *lines], lines, strict=False):
        words = [unit for stretch in line.stretches if not stretch.is_maths for unit in stretch.units]
        is_bold = bool(words) and all(unit.face.bold for unit in words) and line.units[0].face.bold
        is_numbered = line.units[0].kind is Kind.DIGITS and line.has_words and not line.label
        is_apart = before is None or before.page != line.page or line.room_below(before) > 1
        is_label = is_apart and line.has_words and line.units[-1].text not in signs.PUNCTUATION and not line.is_full
        is_larger = line.size > _LARGER * body and (line.has_words or is_bold)
        is_sentence = not is_bold and (line.has_maths or line.units[-1].text in signs.PUNCTUATION)
        if (
            len(line.units) < _LONGEST_HEADING
            and not is_sentence
            and (is_larger or (is_bold and (is_numbered or is_label)))
        ):
            line.depth = 1 if line.size > 1.25 * body else 2 if is_larger else 3


def write_lines(lines: Sequence[Line], writer: Writer) -> None:
    lines = without_lowered_remarks(lines)
    _doubt_cut_off(lines)
    position, in_formula = 0, False
    while position < len(lines):
        line, before = lines[position], lines[position - 1] if position else None
        if not in_formula and (table := whole_table_at(lines, position)):
            _write_table(table.rows, writer)
            position = table.end
        elif not in_formula and (rows := display_at(lines, position)):
            _write_display(rows, writer)
            position += len(rows)
        else:
            position += 1
            following = lines[position] if position < len(lines) else None
            goes_on = bool(following and _formula_goes_on(line, following))
            writer.start_line(line.page, opens_paragraph=not in_formula and _opens_paragraph(before, line))
            if following:
                _mend_hyphen(line, following)
            writer.spell(_text_spans(line, in_formula=in_formula, goes_on=goes_on))
            in_formula = goes_on


def _starts_with_operator(units: Sequence[Box]) -> bool:
    return units[0].text in signs.OPERATORS and not is_unary(units, 0)


def _doubt_cut_off(lines: Sequence[Line]) -> None:
    """A row that starts with an operator goes on with a formula. If words stand between them, both are cut short."""
    last: Box | None = None
    for position, line in enumerate(lines):
        for number, (units, is_maths) in enumerate(line.stretches):
            if not is_maths:
                continue
            follows_maths = number == 0 and position > 0 and lines[position - 1].ends_in_maths and not line.label
            if _starts_with_operator(units) and len(units) > 1 and not follows_maths:
                for unit in filter(None, [units[0], last if number == 0 else None]):
                    unit.doubt = unit.doubt or UNCLEAR
            last = units[-1] if not line.has_words else last


def _formula_goes_on(line: Line, following: Line) -> bool:
    return (
        line.is_waiting
        and following.stretches[0].is_maths
        and not (following.label or line.is_title or following.is_title)
    )


def _opens_paragraph(before: Line | None, line: Line) -> bool:
    if before is None or line.label or line.is_title or before.is_title:
        return True
    first = line.units[0]
    if first.face.bold and not line.stretches[0].is_maths and not (before.is_full and before.units[-1].face.bold):
        return True
    is_same_column = before.margins == line.margins and before.page == line.page
    if not is_same_column or not before.has_words:
        return 0.9 < line.indent < 1.9 and line.has_words
    return (
        line.room_below(before) > 0.62
        or ((line.left - before.left) / line.size > 0.9 and not before.label)
        or (not before.is_full and 0.9 < line.indent < 1.9)
    )


def _mend_hyphen(line: Line, following: Line) -> None:
    """A word that was broken at the line's end is put together, on the next."""
    last, first = line.stretches[-1], following.units[0]
    is_broken = len(last.units) > 1 and last.units[-1].text == "-" and last.units[-2].kind is Kind.LETTERS
    if is_broken and first.text.islower() and not (last.is_maths or following.stretches[0].is_maths or following.label):
        first.text = last.units[-2].text + first.text
        line.stretches = [*line.stretches[:-1], Stretch(last.units[:-2], False)]


def _stretch_spans(stretches: Sequence[Stretch]) -> Iterator[Span]:
    last: Box | None = None
    for is_maths, group in groupby(stretches, key=lambda stretch: stretch.is_maths):
        parts = [stretch.units for stretch in group if stretch.units]
        for units in parts if is_maths or not parts else [[unit for part in parts for unit in part]]:
            yield Span(" " * (last is not None and (is_maths or gap(last, units[0]) >= THIN)))
            yield from (
                (Span("$"), *formula_spans(units), Span("$")) if is_maths else [Span(words_of(units), extent_of(units))]
            )
            last = units[-1]


def _text_spans(line: Line, *, in_formula: bool, goes_on: bool) -> list[Span]:
    spans = [span for span in _stretch_spans(line.stretches) if span.latex or span.doubt]
    if line.is_title:
        if spans and not line.stretches[0].is_maths:
            spans[0] = Span(_SECTION_NUMBER.sub("", spans[0].latex))
        label = words_of(line.label) + " " * bool(line.label)
        return [Span(f"\\{_HEADINGS[line.depth - 1]}{{{label}"), *spans, Span("}")]
    return [Span("\\item " * bool(line.label)), *spans[in_formula : len(spans) - goes_on]]


def _write_display(rows: Sequence[Line], writer: Writer) -> None:
    if len(rows) == 1:
        writer.start_line(rows[0].page)
        units, remark = without_remark(rows[0])
        writer.spell([Span("\\[ "), *formula_spans(units), *remark, Span(" \\]")])
        return
    for row, spans in zip(rows, aligned_rows(rows), strict=True):
        writer.start_line(row.page)
        writer.write("\\begin{align} " if row is rows[0] else "")
        writer.spell(spans)
        writer.write(" \\end{align}" if row is rows[-1] else " \\\\")


def _write_table(rows: Sequence[tuple[int, list[list[Box]]]], writer: Writer) -> None:
    for number, (page, row) in enumerate(rows, 1):
        writer.start_line(page, opens_paragraph=number == 1)
        writer.write(f"\\begin{{tabular}}{{{'c' * len(row)}}} " if number == 1 else "")
        for column, cell in enumerate(row):
            writer.write(" & " if column else "")
            writer.spell(_stretch_spans(_cell_stretches(cell)))
        writer.write(" \\end{tabular}" if number == len(rows) else " \\\\")


def _cell_stretches(cell: list[Box]) -> list[Stretch]:
    """Whatever is no word is a value, in any font."""

    has_words = any(map(is_word, cell))

    def is_value(unit: Box) -> bool:
        is_article = has_words and unit.text == "a" and not unit.face.italic
        is_text = unit.kind is Kind.LETTERS and (len(unit.text) > 2 or is_article) and not unit.face.is_maths
        return unit.text in signs.FUNCTION_WORDS - {"norm"} or not (is_word(unit) or is_text)

    return [Stretch(list(units), is_maths) for is_maths, units in groupby(cell, key=is_value)]
