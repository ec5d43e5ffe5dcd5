"""LaTeX files, and the files that they include."""

import re
from collections.abc import Iterator
from dataclasses import field
from pathlib import Path

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.files import read_text
from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Item, Source
from exactopt.reading.sources import Page, struck_out
from exactopt.reading.tally import Tally
from exactopt.reading.tex.macros import Macros
from exactopt.reading.tex.running_text import Insert, read_tokens
from exactopt.reading.tex.structure import FILES
from exactopt.records import record
from exactopt.terms.latex.commas import writes_decimal_commas
from exactopt.terms.latex.tokens import Token, tokenise

_HIDING = lazy_pattern(
    r"""\\[\\%]
    |(?P<comment>%.*)
    |\\(?:verb\*?|lstinline(?:\[[^]\n]{0,200}\])?)(?P<mark>[^\w\s{]).{0,500}?(?P=mark)
    |\\(?:url|href|lstinline|mintinline\{\w{1,20}\})\{[^}\n]{0,500}\}
    |\\begin\s?\{(?P<environment>[vV]erbatim\*?|lstlisting|minted|comment|alltt|tikzpicture|filecontents\*?|pycode
        |python|matlab|code|sageblock|Highlighting)\}
    |(?P<condition>\\iffalse(?![a-zA-Z]))
    |(?P<end>\\end\{document\}|^\\endinput)""",
    re.VERBOSE | re.MULTILINE,
)
_CONDITIONALS = lazy_pattern(r"\\(?:if(?!f\b|thenelse)[a-zA-Z]*|else|fi)(?![a-zA-Z])")


class Files:
    """Where included files come from: here the disk, and in a subclass an archive."""

    def resolved(self, path: Path) -> Path:
        return path.resolve()

    def exists(self, path: Path) -> bool:
        return path.is_file()

    def text(self, path: Path) -> str:
        return read_text(path)


@record(frozen=False, slots=True)
class Submission:
    """What the pages of one document share. Included files must lie in `folder`; with none, none can be included."""

    folder: Path | None
    files: Files = field(default_factory=Files)
    macros: Macros = field(default_factory=Macros)
    sources: list[Source] = field(default_factory=list)
    # A file is read once, which ends cycles and bounds the work.
    seen: set[Path] = field(default_factory=set)
    depth: int = 0
    tally: Tally = field(default_factory=Tally)

    def read(self, page: Page, tokens: list[Token], inserts: list[Insert]) -> list[Item]:
        def include(command: Token, name: str) -> None:
            try:
                inserts.append((command.start, self._included(page, command.text, name)))
            except InputError as error:
                inserts.append((command.start, [page.notice(str(error), command.start, command.end)]))

        return read_tokens(page, self.macros.expand(tokens, include, self.tally), inserts)

    def _included(self, page: Page, command: str, name: str) -> list[Item]:
        if command in FILES:
            return self._read_file(page, self._located(name.strip('" '), (".tex", ""), page))
        for package in name.split(",")[: limits.NESTING]:
            try:
                self._read_file(page, self._located(package.strip(), (".sty",), page))
            except InputError:
                continue  # it belongs to the TeX installation
        return []

    def _located(self, name: str, endings: tuple[str, ...], page: Page) -> Path:
        if self.folder is None:
            raise InputError(f"'{name}' is not read, since this text has no folder")
        for folder in (self.folder, Path(page.source.path).parent):
            for ending in endings:
                path = folder / (name + ending)
                try:
                    if not self.files.resolved(path).is_relative_to(self.files.resolved(self.folder)):
                        raise InputError(f"'{name}' is not read, since it lies outside the document's folder")
                    if self.files.exists(path):
                        return path
                except InputError:
                    raise
                except (OSError, RuntimeError, ValueError):
                    continue  # too long a name, or a loop of links
        raise InputError(f"'{name}' is not in the document's folder")

    def _read_file(self, parent: Page, path: Path) -> list[Item]:
        if self.files.resolved(path) in self.seen:
            raise InputError(f"'{path.name}' is already included")
        if self.depth >= limits.NESTING:
            raise LimitError(f"files are nested past the limit of {limits.NESTING} levels")
        self.seen.add(self.files.resolved(path))
        text = self.files.text(path)
        page = Page(text, str(path), decimal_commas=parent.decimal_commas or writes_decimal_commas(text))
        self.depth += 1
        items = read_tex(page, self)
        self.depth -= 1
        return items


def read_tex(page: Page, submission: Submission) -> list[Item]:
    submission.tally.add_text(page.text, page.source.path)
    submission.sources.append(page.source)
    inserts: list[Insert] = []
    shown = struck_out(page.text, _hidden(page, inserts))
    return submission.read(page, tokenise(shown), inserts)


def _hidden(page: Page, inserts: list[Insert]) -> Iterator[tuple[int, int]]:
    """Comments, code and whatever else is not typeset as text."""
    text, position = page.text, 0
    while match := _HIDING.search(text, position):
        start, position = match.span()
        if match["environment"] or match["condition"]:
            end = _environment_end(text, match) if match["environment"] else _condition_end(text, position)
            if end is None:
                inserts.append((start, [page.notice("it is never closed, and hides all that follows", *match.span())]))
            position = end or len(text)
        elif match["end"]:
            position = len(text)
        elif match["comment"] and (directive := page.directive(start, position)):
            inserts.append((start, [directive]))
        if match[0] not in ("\\\\", "\\%"):
            yield start, position


def _environment_end(text: str, match: re.Match[str]) -> int | None:
    closer = f"\\end{{{match['environment']}}}"
    end = text.find(closer, match.end())
    return None if end < 0 else end + len(closer)


def _condition_end(text: str, position: int) -> int | None:
    if re.search(r"\\let\s*\\[a-zA-Z@]+\s*=?\s*\\iffalse$", text[max(position - 60, 0) : position]):
        return position
    depth = 1
    for match in _CONDITIONALS.finditer(text, position):
        depth += {"\\fi": -1, "\\else": -(depth == 1)}.get(match[0], 1)
        if depth == 0:
            return match.end()
    return None
