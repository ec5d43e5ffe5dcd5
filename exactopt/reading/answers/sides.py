"""One side of a typed answer, with the spellings that people use on paper."""

from itertools import accumulate, pairwise

from exactopt.errors import InputError
from exactopt.patterns import lazy_pattern
from exactopt.terms.latex.atoms import Atom
from exactopt.terms.latex.commas import comma_readings
from exactopt.terms.latex.tokens import tokenise
from exactopt.terms.latex.vocabulary import BLANK, TOUCHING
from exactopt.terms.literals import ParseError, check_length
from exactopt.terms.tree import Term
from exactopt.terms.typed import parse_typed

_NUMBER = r"[-+]?[0-9.][0-9./]*+(?:[eE][-+]?[0-9]++)?"
_SIGNS = (str.maketrans("±∓", "+-"), str.maketrans("±∓", "-+"))
_AT = r"(?: of f)? at (x_?[0-9₀-₉]{1,4}|\([-0-9., /]{1,60}\))"
# "The gradient at x1" is a name, words and all.
AT_A_POINT = lazy_pattern(rf"\b(?:[gG]rad(?:ient)?|[hH]ess(?:ian)?){_AT}(?= *+[=≈])")
_RESPELLINGS = tuple(
    (lazy_pattern(pattern), replacement)
    for pattern, replacement in (
        (rf"^[gG]rad(?:ient)?{_AT}$", lambda match: f"∇f({match[1].strip('()')})"),
        (rf"^[hH]ess(?:ian)?{_AT}$", lambda match: f"∇²f({match[1].strip('()')})"),
        (r"\b(?:[gG]rad(?:ient)?|nabla)[ _]?(?=f(?![A-Za-z]))", "∇"),
        (r"\b(?:[hH]ess(?:ian)?|nabla\^?2)[ _]?(?=f(?![A-Za-z]))", "∇²"),
        (r"\b[dD]elta[ _]?(?=[xg](?![A-Za-z]))", "Δ"),
        (r"(?<=[^\W\d])\*(?=\s*+(?:[),]|$))", "^*"),
        (r"(?<=[^\W\d_e])\^\(([0-9]{1,6}|k)\)", r"^{(\1)}"),
        (r"\bp_?([UNBC])\b", r"p^\1"),
        (r"(?<=[])])(?:T|\^t)\b", "'"),
        (r"(\.[0-9]++)(?:\.\.\.|…)", r"\1"),
        (rf"^\( *+({_NUMBER}(?: ++{_NUMBER})++) *+\)(?='?$|\^T$)", r"[\1]"),
        # In brackets, a new line starts a new row.
        (r"(?<=[\[(,;])\s*+|(?<!\s)\s++(?=[\]),;])", lambda match: " " * bool(match[0])),
        (r"\] *+\n *+\[|(?<=\]) ++(?=\[[^][]*+\]\]$)", lambda match: "], [" if "\n" in match[0] else ", "),
        (r"\n", ";"),
    )
)


def typed_readings(text: str, *, decimal_commas: bool) -> tuple[Term, ...]:
    """Every way to read a typed side, the likeliest first."""
    check_length(len(text))
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    terms: list[Term] = []
    errors: list[InputError] = []
    for plain in _with_points(text, decimal_commas):
        try:
            terms.append(parse_typed(plain))
        except ParseError as error:
            errors.append(error)
    if not terms:
        raise errors[0]
    return tuple(terms)


def typed_members(text: str, *, decimal_commas: bool) -> tuple[Term, ...]:
    """The values of a list, or of a side with ±."""
    plain = _with_points(text, decimal_commas)[0].replace("+/-", "±")
    depths = accumulate((character in "([{") - (character in ")]}") for character in plain)
    cuts = [at for at, depth in enumerate(depths) if depth == 0 and plain[at] in ",;"]
    parts = [plain[start + 1 : end].strip() for start, end in pairwise([-1, *cuts, len(plain)])]
    texts = [signed for part in parts for signed in dict.fromkeys(part.translate(signs) for signs in _SIGNS)]
    found = [typed_readings(text, decimal_commas=False) for text in texts] if len(texts) > 1 else []
    return tuple(terms[0] for terms in found) if all(len(terms) == 1 for terms in found) else ()


def _with_points(text: str, habit: bool) -> list[str]:
    tokens = tokenise(text)
    atoms = [Atom(token.text, BLANK if token.spaced else TOUCHING, 0, 0) for token in tokens]
    texts = []
    for reading in comma_readings(atoms, habit):
        characters = list(text)
        for position, mark in reading.items():
            characters[tokens[position].start] = mark
        texts.append("".join(characters))
    return texts
