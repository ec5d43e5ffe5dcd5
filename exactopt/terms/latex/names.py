"""Names in LaTeX, with all that is written above, below and before them."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from exactopt.records import replace
from exactopt.terms.latex.atoms import Atom, split_at, top_level
from exactopt.terms.latex.brackets import arguments, environment
from exactopt.terms.latex.cursor import Cursor
from exactopt.terms.latex.series import counted_index, counted_label
from exactopt.terms.latex.vocabulary import ACCENTS, RELATION, THIN, TOUCHING, WORDS, is_digits, is_letter
from exactopt.terms.literals import ParseError, read_number
from exactopt.terms.tree import (
    MINUS_ONE,
    Call,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    symbols,
)

_TRANSPOSES = ("T", "\\top")
_MARKS = {"*": "*", "\\star": "*", "+": "+", "-": "-", "\\min": "min", "\\max": "max", "\\infty": "inf"}
_EULER = Symbol("e")
_FONTS = ("\\mathbb", "\\mathcal", "\\mathscr")
# A prime on the first kind is always a derivative; on the second kind, only before a bracket.
FUNCTION_LETTERS = ("f", "phi", "psi", "Phi")
_OFTEN_FUNCTIONS = ("g", "h", "q", "m", "l", "F", "J", "L", "theta", "ell")


@lru_cache(maxsize=1024)
def starts_name(text: str) -> bool:
    is_word = text[:1] == WORDS or (text.isascii() and text.isalpha())
    return is_word or is_letter(text) or text in ACCENTS or text in _FONTS or text in ("\\nabla", "\\partial")


def named(cursor: Cursor) -> Term:
    """A name, and the call that it starts, if any. Powers and transposes among its scripts apply to the whole."""
    pending: list[Sequence[Atom]] = []
    symbol = _stem(cursor, pending)
    while sign := cursor.take("_", "^", "'"):
        script = [cursor.atoms[cursor.position - 1]] if sign == "'" else exponent_atoms(cursor)
        if sign == "_":
            symbol = _lowered(cursor, symbol, script)
        elif not pending and _is_derivative(cursor, symbol, script):
            symbol = replace(symbol, name=symbol.name + "'" * len(script))
        else:
            symbol, rest = (symbol, script) if pending else _raised(cursor, symbol, script)
            pending += [rest] if rest else []
            if not script:
                raise ParseError("a superscript is empty")
    term = called(cursor, symbol, has_powers=bool(pending))
    for script in pending:
        term = superscripted(cursor, term, script)
    return term


def exponent_atoms(cursor: Cursor) -> Sequence[Atom]:
    """The argument of ^ or _, allowing for the forgotten braces of A^-1."""
    if cursor.peek() == "-" and is_digits(cursor.peek(1)) and not cursor.gap(1):
        return [cursor.advance(), *cursor.argument()]
    return cursor.argument()


def superscripted(cursor: Cursor, base: Term, script: Sequence[Atom]) -> Term:
    cursor.deepen()
    texts = [atom.text for atom in script]
    if texts == ["'"] or (texts == ["t"] and "t" not in cursor.choices.counters and _may_be_vector(base)):
        if isinstance(base, Number):
            raise ParseError("a prime follows a number")
        return Transpose(base)
    if texts and texts[-1] in _TRANSPOSES:
        rest = script[:-2] if texts[-2:-1] == ["^"] else script[:-1]
        if texts[:-1] == ["-"]:
            return Transpose(Power(base, MINUS_ONE))
        if len(rest) <= 1 or texts[:-1] == ["-", "1"]:
            return Transpose(Power(base, cursor.read(rest)) if rest else base)
    exponent = cursor.read(script)
    if isinstance(base, Power) and isinstance(base.base, Number):
        raise ParseError("two superscripts follow one number")
    return Power(base, exponent)


def _may_be_vector(base: Term) -> bool:
    if isinstance(base, Symbol):
        return base.bold or base.index is not None
    while isinstance(base, Group | Negation):
        base = base.inside if isinstance(base, Group) else base.operand
    is_ratio = isinstance(base, Quotient) and not any(symbols(base))
    return not (isinstance(base, Number) or is_ratio)


def _stem(cursor: Cursor, pending: list[Sequence[Atom]]) -> Symbol:
    atom = cursor.advance()
    text = atom.text
    if text in ACCENTS or text in _FONTS:
        inner = cursor.read(cursor.argument())
        if not isinstance(inner, Symbol) or inner.accent:
            raise ParseError(f"{text} stands over more than a name")
        if text in ACCENTS:
            return replace(inner, accent=text[1:], bold=inner.bold or atom.bold)
        return inner if inner.name == "I" else replace(inner, name=f"{text[1:]} {inner.name}")
    if text == "\\nabla":
        return _gradient(cursor, pending)
    if text == "\\partial":
        return _partial(cursor)
    if text == "\\Delta" and cursor.peek() in ("x", "g", "f", "y", "X") and cursor.gap() <= THIN:
        letter = cursor.advance()
        return Symbol(f"Delta {letter.text}", bold=letter.bold)
    if text == "H" and [cursor.peek(), cursor.peek(1)] == ["f", "("]:
        return Symbol(f"nabla^2 {cursor.advance().text}")
    if text == "D" and [cursor.peek(step) for step in range(3)] == ["^", "2", "f"]:
        cursor.position += 3
        return Symbol("nabla^2 f")
    if text in ("D", "J") and cursor.peek() == "f":
        raise ParseError(f"{text}f may be a row or a column")
    if text[0] == WORDS and " " in text and cursor.peek() == "(":
        raise ParseError("words stand inside a formula")
    symbol = Symbol(text.lstrip("\\" + WORDS).strip(), bold=atom.bold)
    if text.isalpha() and is_digits(cursor.peek()) and cursor.gap() == TOUCHING:
        if len(cursor.atoms) > 2:
            raise ParseError(f"'{text}{cursor.peek()}' may be a name or a product")
        return replace(symbol, index=cursor.read([cursor.advance()]))
    return symbol


def _partial(cursor: Cursor) -> Symbol:
    """∂f/∂x on one line, ∂ₓf, ∂₁f and ∂ₓᵧf."""
    if not cursor.take("_"):
        function = named(cursor) if starts_name(cursor.peek()) else None
        is_slashed = function and cursor.take("/") and cursor.take("\\partial") and starts_name(cursor.peek())
        if not (is_slashed and isinstance(function, Symbol)):
            raise ParseError("cannot read '\\partial' here")
        return replace(function, name=f"partial {function.name}", entry=named(cursor))
    script = cursor.argument()
    if len(script) == 1 and is_digits(script[0].text):
        below: list[Term] = [Symbol("x", read_number(digit)) for digit in script[0].text]
    elif all(is_letter(atom.text) for atom in script):
        below = [cursor.read([atom]) for atom in script]
    else:
        below = [cursor.read(script)]
    if not 0 < len(below) <= 2 or not is_letter(cursor.peek()):
        raise ParseError("the derivative of a formula")
    name = cursor.advance().text.removeprefix("\\")
    return Symbol(f"partial {name}", entry=below[0] if len(below) == 1 else Product(tuple(below)))


def _gradient(cursor: Cursor, pending: list[Sequence[Atom]]) -> Symbol:
    is_second = False
    below: Sequence[Atom] = ()
    while sign := cursor.take("^", "_"):
        script = cursor.argument()
        text = "".join(atom.text for atom in script)
        if sign == "_":
            below = script
        elif text in _TRANSPOSES:
            pending.append(script)
        elif text == "2":
            is_second = True
        else:
            raise ParseError(f"cannot read '^{text[:40]}' on a gradient")
    name = _function_letter(cursor)
    variables = cursor.read(below) if below and "," not in (atom.text for atom in below) else None
    if isinstance(variables, Product):
        is_second = True
    elif below and variables is None:
        inside = below[1:-1] if below[0].text == "(" else below
        variables = Product(tuple(map(cursor.read, split_at(inside, ","))))
    parts = variables.factors if isinstance(variables, Product) else (variables,) if variables else ()
    if not all(isinstance(part, Symbol) for part in parts):
        raise ParseError("a gradient is taken with respect to a formula")
    entry = None if _takes_all_variables(cursor, name, [atom.text for atom in below]) else variables
    return Symbol(f"nabla{'^2' * is_second} {name}", entry=entry)


def _function_letter(cursor: Cursor) -> str:
    """The L of ∇L, in whatever font."""
    atoms = cursor.argument() if cursor.take(*_FONTS) else [cursor.advance()]
    if len(atoms) != 1 or not is_letter(atoms[0].text):
        raise ParseError("a gradient is not followed by a function's name")
    return atoms[0].text.removeprefix("\\")


def _takes_all_variables(cursor: Cursor, name: str, below: list[str]) -> bool:
    """The subscript of ∇ₓf(x) says nothing. That of ∇ₓL does, since a Lagrangian has multipliers too."""
    if below not in (["x"], ["w"], ["\\theta"], ["x", "x"]):
        return not below
    if cursor.peek() == "(":
        start = cursor.position
        inside, _ = cursor.enclosed()
        cursor.position = start
        if len(split_at(inside, ",")) == len(split_at(inside, ";")) == 1 and cursor.peek(1) == below[0]:
            return True
    return name != "L" and (len(below) == 2 or cursor.peek(2) in "^_")


def _is_derivative(cursor: Cursor, symbol: Symbol, script: Sequence[Atom]) -> bool:
    if not script or any(atom.text != "'" for atom in script):
        return False
    if symbol.name in FUNCTION_LETTERS or symbol.name.endswith("'") or len(script) > 1 or cursor.peek() == "'":
        return True
    return symbol.name in _OFTEN_FUNCTIONS and symbol.index is None and not symbol.bold and cursor.peek() == "("


def _label(script: Sequence[Atom]) -> str:
    """The word or mark that a script spells, if it is no formula."""
    texts = [atom.text for atom in script]
    if len(texts) == 1 and texts[0] in _MARKS:
        return _MARKS[texts[0]]
    words = [text.removeprefix(WORDS).strip() for text in texts]
    if all(word.isalpha() or text[0] == WORDS for word, text in zip(words, texts, strict=True)):
        word = "".join(words)
        return "" if len(word) == 1 and word.islower() else word
    return ""


def _labelled(symbol: Symbol, label: str) -> Symbol:
    return replace(symbol, label=f"{symbol.label},{label}" if symbol.label else label)


def _lowered(cursor: Cursor, symbol: Symbol, script: Sequence[Atom]) -> Symbol:
    texts = [atom.text for atom in script]
    if len(texts) == 1 and is_digits(texts[0]) and symbol.index is None:
        return Symbol(symbol.name, read_number(texts[0]), symbol.label, symbol.accent, symbol.entry, bold=symbol.bold)
    if len(texts) == 1 and texts[0][0] == "\\" and is_letter(texts[0]) and texts[0] not in cursor.choices.counters:
        return _labelled(symbol, texts[0][1:])
    if label := _label(script) or ("," in texts and "".join(texts).replace(WORDS, "")):
        label = counted_label(cursor, label)
        if not label.isdecimal():
            return _labelled(symbol, label)
        index: Term = read_number(label)
    else:
        index = counted_index(cursor, cursor.read(script))
        index = index.inside if isinstance(index, Group) else index
    if symbol.entry is not None or (symbol.index is not None and not symbol.raised):
        raise ParseError("a name has two subscripts")
    return replace(symbol, entry=index) if symbol.raised else replace(symbol, index=index)


def _raised(cursor: Cursor, symbol: Symbol, script: Sequence[Atom]) -> tuple[Symbol, Sequence[Atom]]:
    """The symbol with the index or label that opens a superscript, and what remains of the superscript."""
    texts = [atom.text for atom in script]
    if not texts or texts[0] in _TRANSPOSES or symbol == _EULER:
        return symbol, script
    closer = {"(": ")", "[": "]"}.get(texts[0])
    if closer in texts and not symbol.raised:
        end = texts.index(closer)
        index = counted_index(cursor, cursor.read(script[1:end]))
        if isinstance(index, Negation):
            raise ParseError("a negative superscript in brackets may be an index or a power")
        if isinstance(index, Symbol | Sum) or as_integer(index) is not None:
            return replace(symbol, index=index, entry=symbol.index, raised=True), _remainder(script[end + 1 :])
    if texts[0] in ("*", "\\star"):
        return _labelled(symbol, "*"), _remainder(script[1:])
    if len(texts) == 2 and texts[1] in _TRANSPOSES and not texts[0].isupper():
        return symbol, script
    if (label := _label(script)) and counted_label(cursor, label) == label:
        return _labelled(symbol, label), ()
    return symbol, script


def _remainder(script: Sequence[Atom]) -> Sequence[Atom]:
    """What follows an index in d^{(0)T}, d^{(0)^T} and H^{(0)^{-1}}."""
    if script and script[0].text == "^":
        return script[2:-1] if len(script) > 2 and script[1].text == "{" and script[-1].text == "}" else script[1:]
    if len(script) > 1 and script[0].text in ("+", "-") and [atom.text for atom in script] != ["-", "1"]:
        raise ParseError("a superscript may be an index or a power")
    return script


def _is_function(symbol: Symbol) -> bool:
    return symbol.name.startswith(("nabla", "partial")) or symbol.name.rstrip("'") in FUNCTION_LETTERS


def evaluated(cursor: Cursor, term: Term) -> Term:
    """The call that a bar stands for in ∇f(x)|_{x_0} and ∇f|_{x = (1, 2)}."""
    name, variables = (term.function, term.arguments) if isinstance(term, Call) else (term, ())
    cursor.position += 2
    *left, point = split_at(cursor.argument(), RELATION + "=")
    named_variables = tuple(map(cursor.read, left))
    is_whole = not left or named_variables == variables or (not variables and [len(part) for part in left] == [1])
    is_plain = all(isinstance(variable, Symbol) for variable in variables + named_variables)
    if not (isinstance(name, Symbol) and _is_function(name) and is_whole and is_plain):
        raise ParseError("a formula is evaluated at a point")
    return Call(name, (cursor.read(point),))


def called(cursor: Cursor, symbol: Symbol, *, has_powers: bool) -> Term:
    if cursor.peek() not in ("(", "[", "\\begin{pmatrix}", "\\begin{bmatrix}"):
        return symbol
    is_function = _is_function(symbol)
    if cursor.peek() == "\\begin{pmatrix}" and is_function and not has_powers:
        return Call(symbol, (environment(cursor),))
    if cursor.peek() == "\\begin{bmatrix}" and is_function and not has_powers and symbol.name != "nabla^2 f":
        return Call(symbol, (environment(cursor),)) if cursor.choices.choose("call", True) else symbol
    if cursor.peek() == "[" and is_digits(cursor.peek(1)) and cursor.peek(2) == "]":
        raise ParseError("square brackets after a name may hold an index or a factor")
    if cursor.peek() != "(" or (cursor.gap() > THIN and not is_function):
        return symbol
    if not has_powers or (is_function and symbol.index is None) or _is_at_point(cursor, symbol):
        return Call(symbol, arguments(cursor))
    return symbol


def _is_at_point(cursor: Cursor, symbol: Symbol) -> bool:
    """H^{-1}(x_0) is more often the inverse at a point than a product."""
    start = cursor.position
    inside = cursor.inside(")")
    outer = [inside[position].text for position in top_level(inside)]
    is_point = outer[:1] in (["x"], ["X"]) and all("^" in pair or "_" in pair for pair in pairwise(outer))
    has_coordinates = "," in outer and symbol.index is None and cursor.peek() != "^"
    cursor.position = start
    return (is_point or has_coordinates) and cursor.choices.choose("call", is_point)
