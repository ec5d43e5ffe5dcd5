"""From tokens to atoms: what a reader of the typeset formula sees, with one spelling for each sign.

Sizes, colours, boxes and braces that are nobody's argument vanish. Spaces and boldness become properties of an atom.
"""

import re
from collections.abc import Iterator, Sequence
from operator import attrgetter

from exactopt import limits
from exactopt.patterns import lazy_pattern
from exactopt.records import blank_record, record
from exactopt.terms.latex import vocabulary as known
from exactopt.terms.latex.tokens import Token, brace_partners, environment_name, fault, spelling, tokenise
from exactopt.terms.latex.vocabulary import BLANK, RELATION, SPACE, TOUCHING, WIDE, WORDS
from exactopt.terms.literals import FRACTIONS, SUBSCRIPTS, SUPERSCRIPTS

_SCRIPT = lazy_pattern(f"([{''.join(SUBSCRIPTS)}]+)|([{''.join(SUPERSCRIPTS)}]+)|([A-Za-z]+|.)")
# Words of these scripts stand in formulas with no \text around them.
_FOREIGN = lazy_pattern("([а-яА-ЯёЁ]{2,}|[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af]+)")
_DEMAND, _DEF = lazy_pattern(r"(?:\\[a-z]+|\W)*!\W*"), lazy_pattern(r"\bdefn?\b")
_PLAIN_SCRIPTS = str.maketrans(SUBSCRIPTS | SUPERSCRIPTS)
_NAMED = {"grad": ("\\nabla",), "Hess": ("\\nabla", "^", "2"), "hess": ("\\nabla", "^", "2")}
_NAMED |= {word: ("\\" + name,) for word, name in known.FUNCTION_NAMES.items()}
_LONGEST_OPTION, _LONGEST_PAIR = 12, 100
_MAY_JOIN = {second for _, second in known.LIGATURES} | {RELATION + sign for sign in known.RELATIONS.values()}
_TAKE_NO_ARGUMENT = known.commands("\\ | { } langle rangle top star nabla partial") | {known.IMPLIES, known.ARROW}
# The commonest tokens, which give one atom whatever stands around them.
_SIMPLE = {
    text: known.SPELLINGS.get(text, text)
    for text in (*filter(str.isalnum, map(chr, range(128))), *"+-=()[]&/,;^_", "\\frac", "\\cdot", "\\nabla")
}


@record(frozen=False, slots=True)
class Atom:
    """`first` and `last` are the positions of the tokens that it came from, vanished dressing included."""

    text: str
    gap: int
    first: int
    last: int
    bold: bool = False


APPEARANCE = attrgetter("text", "gap", "bold")


def to_atoms(tokens: Sequence[Token]) -> list[Atom]:
    return _Cleaner(tokens).run()


def top_level(atoms: Sequence[Atom]) -> Iterator[int]:
    """The positions of the atoms outside all brackets, and of the outermost opening brackets."""
    depth = 0
    for position, atom in enumerate(atoms):
        if depth == 0:
            yield position
        depth += known.nesting_change(atom.text)


def split_at(atoms: Sequence[Atom], separator: str) -> list[Sequence[Atom]]:
    if separator not in [atom.text for atom in atoms]:
        return [atoms]
    parts, start, depth = [], 0, 0
    for position, atom in enumerate(atoms):
        if atom.text == separator and depth == 0:
            parts.append(atoms[start:position])
            start = position + 1
        depth += known.nesting_change(atom.text)
    return [*parts, atoms[start:]]


def words_of(tokens: Sequence[Token]) -> str:
    """Running text without its markup."""
    parts = []
    for token in tokens:
        text = token.text
        if token.spaced or text in known.GAPS or text == "\\\\":
            parts.append(" ")
        if text[0] == "\\":
            parts.append(text[1:] if text[1:] in known.GREEK_NAMES or text[1:] in "%&#_$" else "")
        elif text[0] not in "{}$~ ":
            parts.append(text)
    return " ".join("".join(parts).split())


def _problem_word(words: str) -> str:
    """The atom for "Minimize:", "s.t." and their like, or nothing."""
    return known.PROBLEM_WORDS.get(re.sub("[ .:]", "", words).lower(), "")


class _Cleaner:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.partners = tokens, brace_partners(tokens)
        self.atoms: list[Atom] = []
        # For each open brace: whether it is kept, the arguments due and the boldness to go back to, and whether
        # a note may follow it.
        self.braces: list[tuple[bool, int, bool, bool]] = []
        self.position = self.arguments_due = 0
        self.gap = TOUCHING
        self.first: int | None = None
        self.bold = self.in_angles = False
        # The command whose argument comes next, if that command leaves no atom of its own.
        self.wrapper = ""

    def peek(self, distance: int = 0) -> str:
        position = self.position + distance
        return self.tokens[position].text if position < len(self.tokens) else ""

    def run(self) -> list[Atom]:
        tokens = self.tokens
        while self.position < len(tokens):
            token = tokens[self.position]
            text = token.text
            if token.spaced and not self.gap:
                self.gap = BLANK
            if self.first is None:
                self.first = self.position
            self.position += 1
            if text in _SIMPLE:
                self.emit(_SIMPLE[text])
            elif text == "{":
                self.open()
            elif text == "}":
                self.close()
            elif "0" <= text[0] <= "9":
                self.emit(text)
            elif text in known.GAPS:
                self.space(known.GAPS[text])
            elif text[0] == "\\":
                self.command(known.SPELLINGS.get(text, text))
            else:
                self.characters(text)
        return self.atoms

    def emit(self, text: str) -> None:
        atom = blank_record(Atom)
        atom.last = last = self.position - 1
        atom.gap, atom.first = self.gap, last if self.first is None else self.first
        atom.bold = self.bold or self.wrapper in known.BOLD
        if text in _MAY_JOIN and self.atoms and (joined := self.ligature(text)):
            before = self.atoms.pop()
            text, atom.gap, atom.first = joined, before.gap, before.first
        atom.text = text
        self.atoms.append(atom)
        if text in known.ARGUMENT_COUNTS:
            self.arguments_due = known.ARGUMENT_COUNTS[text]
        elif self.arguments_due:
            self.arguments_due -= min(len(text), self.arguments_due) if text.isdigit() else 1
        self.gap, self.first, self.wrapper = TOUCHING, None, ""

    def ligature(self, text: str) -> str | None:
        before = self.atoms[-1].text
        if before == "\\not" and text[0] == RELATION:
            return "=!=" if text == "==" else "=other"
        return known.LIGATURES.get((before, text)) if self.gap == TOUCHING else None

    def angle(self, sign: str) -> str:
        """The brackets of <u, v> are no relations."""
        if sign == ">":
            closes, self.in_angles = self.in_angles, False
            return "\\rangle" if closes else "=>"
        before = self.atoms[-1].text if self.atoms else "{"
        ahead = [token.text for token in self.tokens[self.position : self.position + _LONGEST_PAIR]]
        is_pair = ">" in ahead and "," in ahead[: ahead.index(">")] and "=" not in ahead[: ahead.index(">")]
        self.in_angles = is_pair and (before in "+-*/({" or before[0] == RELATION or self.peek(-2) == "\\left")
        return "\\langle" if self.in_angles else "=<"

    def space(self, gap: int) -> None:
        # Several small spaces in a row do the work of a \quad.
        self.gap, self.first = WIDE if gap == self.gap == SPACE else max(gap, self.gap), None

    def stretch_last(self) -> None:
        if self.atoms:
            self.atoms[-1].last = self.position - 1
        self.first = None

    def characters(self, text: str) -> None:
        if text in known.INVISIBLE:
            self.first = None
        elif text == "." and self.peek() == "t" and self.peek(1) == "." and self.atoms and self.atoms[-1].text == "s":
            self.position += 2
            self.atoms[-1].text = known.SUBJECT_TO
            self.stretch_last()
        elif text == ".":
            self.emit(text)
        elif len(text) > 6 and text.lower() in known.PROBLEM_WORDS:
            self.emit(known.PROBLEM_WORDS[text.lower()])
        elif text in ("<", ">"):
            self.emit(self.angle(text))
        elif text[0] == " " or text in known.SPELLINGS:
            self.emit(known.SPELLINGS.get(text, text))
        else:
            for position, part in enumerate([text] if text.isascii() else _FOREIGN.split(text)):
                if position % 2:
                    self.emit(f"{WORDS}{part} ")
                else:
                    self.letters(part)

    def letters(self, text: str) -> None:
        if text[:1] == "T" and self.arguments_due and self.atoms[-1].text == "^":
            self.emit("T")  # r^Tr holds no trace
            text = text[1:]
        for below, above, plain in [("", "", text)] if text.isascii() else _SCRIPT.findall(text):
            if plain in known.GREEK_NAMES and len(plain) > 2:
                self.emit("\\" + plain)
            elif plain in known.ARITHMETIC_WORDS:
                self.emit(f"\\operatorname{{{plain}}}")
            elif plain in FRACTIONS:
                self.emit_all(["\\frac", *FRACTIONS[plain].strip("()").split("/")])
            elif len(plain) > 3 and plain not in _NAMED and plain[0] in "xyzt" and plain[1:] in _NAMED:
                self.emit_all([plain[0], *_NAMED[plain[1:]]])  # xlog(x)
            elif not (below or above):
                letters = [known.SPELLINGS.get(letter, letter) for letter in plain]
                is_word = len(plain) > 3 and plain[1:].islower() and any(vowel in plain for vowel in "aeio")
                self.emit_all(_NAMED.get(plain) or ([plain] if is_word else letters))
            else:
                script = [token.text for token in tokenise((below or above).translate(_PLAIN_SCRIPTS))]
                self.emit_all(["_" if below else "^", "{", *script, "}"])

    def emit_all(self, texts: Sequence[str]) -> None:
        for text in texts:
            self.emit(text)

    def argument(self) -> Sequence[Token]:
        start = self.position
        self.position = min(self.partners.get(start, start) + 1, len(self.tokens))
        return self.tokens[start + 1 : self.position - 1] if start in self.partners else self.tokens[start : start + 1]

    def option(self) -> str:
        """What stands in square brackets just ahead."""
        ahead = self.tokens[self.position : self.position + _LONGEST_OPTION] if self.peek() == "[" else ()
        length = next((count for count, token in enumerate(ahead, 1) if token.text == "]"), 0)
        return spelling(ahead[:length]).replace(" ", "") if length else ""

    def skip_option(self, pattern: str = ".*") -> None:
        if (option := self.option()) and re.fullmatch(pattern, option[1:-1]):
            while self.peek() != "]":
                self.position += 1
            self.position += 1

    def command(self, text: str) -> None:
        if text in known.SIZES:
            self.position += self.peek() == "."
        elif text in known.INVISIBLE:
            self.first = None
        elif text in known.BOLD or text in known.WRAPPERS:
            if text in ("\\textcolor", "\\bbox"):
                self.skip_option()
            for _ in range(known.WRAPPERS.get(text, 0)):
                self.argument()
            self.wrapper = self.wrapper if self.wrapper in known.BOLD else text
        elif text in known.VANISHING or text in known.SPACERS:
            self.position += self.peek() == "*"
            self.skip_option()
            self.argument()
            self.space(WIDE if text in known.SPACERS else TOUCHING)
        elif text in known.TEXTS:
            self.text(text)
        elif text in known.STACKS:
            self.stacked()
        elif text in known.LONG_SIGNS:
            self.skip_option()
            self.argument()
            self.emit(known.LONG_SIGNS[text])
        elif text == "\\bf":
            self.bold = True
        elif text != "\\rm":
            self.structure(text)

    def structure(self, text: str) -> None:
        if text == "\\\\":
            self.position += self.peek() == "*" and self.peek(1) == "["
            self.skip_option(r"-?[0-9.,]*(pt|em|ex|mm|cm|in|\\[a-z]+)")
        elif text.startswith("\\begin{"):
            name = environment_name(text)
            if name not in known.MATRICES or name == "array" or text.endswith("*}"):
                self.skip_option("[tbclr]")
            if name in known.WITH_LAYOUT:
                self.argument()
        self.emit(text)

    def text(self, command: str) -> None:
        self.position += self.peek() == "*"
        start = self.position
        inside = self.argument()
        words = words_of(inside)
        padded = start in self.partners and bool(inside) and (inside[0].spaced or self.tokens[self.position - 1].spaced)
        padded |= not words.isascii() and bool(_FOREIGN.search(words))
        letters = sum(map(str.isalpha, words))
        if command.endswith("intertext"):
            self.emit(f"{WORDS}{words}:")
        elif words in _NAMED:
            self.emit_all(_NAMED[words])
        elif (word := _problem_word(words)) and not self.arguments_due and not (self.braces and self.braces[-1][0]):
            self.emit(word)
        elif words in known.OPERATOR_WORDS | known.ARITHMETIC_WORDS or (command == "\\operatorname" and letters > 1):
            self.emit(f"\\operatorname{{{words}}}")
        elif letters > 1 or (letters and (padded or self.gap == WIDE) and command != "\\textbf"):
            is_greek = words in known.GREEK_NAMES
            self.gap = max(self.gap, SPACE) if padded and not is_greek else self.gap
            self.emit("\\" + words if is_greek else WORDS + words + " " * padded)
        elif words or any(token.text[0] == "\\" and token.text not in known.GAPS for token in inside):
            self.position, self.wrapper = start, "\\mathbf" if command == "\\textbf" else self.wrapper or command
        else:
            self.space(SPACE)

    def stacked(self) -> None:
        """A note above or below a sign. Only a question or a demand changes the sign's meaning."""
        note, base = spelling(self.argument()), self.argument()
        shown = [known.SPELLINGS.get(token.text, token.text) for token in base if token.text != "}"]
        sign = shown[-1] if len(shown) == 1 or (shown and shown[0] in (*known.STACKS, "\\mathrel")) else ""
        if sign[:1] == RELATION:
            # That something is set to zero needs no mark.
            following = self.tokens[self.position : self.position + 1]
            is_demand = _DEMAND.fullmatch(note) and [token.text for token in following] != ["0"]
            self.emit("=other" if "?" in note or is_demand else "=:=" if _DEF.search(note) else sign)
        elif sign in (known.IMPLIES, known.ARROW) or sign in known.GOALS:
            self.emit(sign)
        else:
            self.emit(_problem_word(words_of(base)) or "\\overset")

    def open(self) -> None:
        start = self.position - 1
        end = self.partners.get(start)
        if end is None:
            self.emit(fault("a brace is never closed", 0, 0).text)
        elif len(self.braces) >= limits.NESTING:
            self.position = end + 1
            self.emit(fault(f"braces are nested past the limit of {limits.NESTING} levels", 0, 0, past_limit=True).text)
        elif end == start + 2 and self.peek() == ",":
            self.position = end + 1
            is_in_number = self.atoms and known.is_digits(self.atoms[-1].text) and not self.tokens[end].spaced
            self.emit(
                "{,}" if is_in_number and (self.peek()[:1] in "0123456789(" or self.peek() == "\\overline") else ","
            )
        else:
            wrapper, kept = self.wrapper, self.groups(start, end)
            if kept:
                self.emit("{")
            self.braces.append((kept, self.arguments_due, self.bold, wrapper[-5:] == "brace"))
            self.arguments_due, self.bold, self.wrapper = 0, self.bold or wrapper in known.BOLD, ""

    def groups(self, start: int, end: int) -> bool:
        """Whether these braces change the meaning of the formula."""
        before = self.atoms[-1].text if self.atoms else ""
        if self.arguments_due or (before == "]" and not self.wrapper):
            return True
        takes_argument = before[:1] == "\\" and before[-1] != "}" and before not in _TAKE_NO_ARGUMENT
        if takes_argument and not known.is_letter(before) and self.wrapper not in known.BOLD:
            return True
        raised = end + 1 < len(self.tokens) and self.tokens[end + 1].text == "^"
        position = start + 1
        while position < end:
            text = self.tokens[position].text
            if text in ("\\over", "\\choose", "\\atop"):
                return True
            if raised and text in "+-/" and self.tokens[start + 1].text not in ("(", "[", "\\left", "\\|"):
                return not self.tokens[start + 1].text.startswith("\\begin{")
            position = self.partners.get(position, position) + 1
        return False

    def close(self) -> None:
        if not self.braces:
            self.emit(fault("a brace closes that was never opened", 0, 0).text)
            return
        kept, arguments_due, bold, is_annotated = self.braces.pop()
        if kept:
            self.emit("}")
        else:
            self.stretch_last()
        self.arguments_due, self.bold, self.wrapper = arguments_due, bold, ""
        if is_annotated and self.peek() in ("_", "^"):
            self.position += 1
            if self.peek() in known.TEXTS:
                self.position += 1
            self.argument()
            self.stretch_last()
