"""The cues in prose that bear on matrix algebra: traits of letters, and the names of formulas."""

from collections.abc import Iterator
from functools import lru_cache

from exactopt.algebra.context import Trait
from exactopt.checking.text.chains import Chain, Line
from exactopt.checking.text.cues import any_of
from exactopt.checking.text.letters import USUAL_STEPS
from exactopt.checking.text.scopes import Example
from exactopt.methods.directions.conjugate import CONJUGATE_GRADIENTS
from exactopt.methods.directions.quasi_newton import BFGS, DFP, SR1
from exactopt.methods.regions.model_steps import CAUCHY
from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Heading, Prose
from exactopt.terms.tree import Power, Symbol, Term, per_term

# In a passage, $ stands for a piece of maths.
_TRAITS = {
    Trait.POSITIVE_DEFINITE: r"positive?[- ]definit|\bs\.?p\.?d\b|d[ée]fini\w* positi|положительно опред|正定",
    Trait.SYMMETRIC: r"s[iy]mm?[eé]tri|positive?[- ]semi|\bpsd\b|симметрич|对称|対称",
    Trait.ORTHOGONAL: r"orth?ogonale?\b(?! (?:to|proj|vec|comp|col|row|bas|dir|set))|orthonormal matri|正交矩阵",
    Trait.UNIT: r"unit (?:vector|length|norm)|einheitsvektor|单位向量",
}
_ANY_TRAIT = any_of(*_TRAITS.values())
_ADJECTIVES = (
    r"(?:(?:an?|the|any|also|both|real|square|invertible|non-?singular|symmetric|strictly|and|eine?|une?|\$),? )*"
)
_IS = rf"^\W*(?:and \$ )?(?:(?:is|are|be|being|has|have|ist|sei|est|es|sea|è|sia|是|为) ?)?{_ADJECTIVES}"
_TRAIT_AFTER = {trait: lazy_pattern(f"{_IS}(?:{words})") for trait, words in _TRAITS.items()}
_TRAIT_BEFORE = {
    trait: lazy_pattern(rf"(?<!not )(?<![\w-])(?:{words})\w*(?: (?:\$|real|square))*(?: matri\w+)? ?$")
    for trait, words in _TRAITS.items()
}
SYMMETRY = any_of(
    rf"(?<!not )(?<!ly )(?<![a-z-])(?:{_TRAITS[Trait.SYMMETRIC]}|{_TRAITS[Trait.POSITIVE_DEFINITE]}|hessian|covarian)"
)
ASYMMETRY = any_of(r"\b(?:not|non|un|a)[- ]?(?:necessarily |be )?symmetric")
# Letters that are mostly symmetric matrices, though no one says so.
USUALLY_SYMMETRIC = ("H", "B", "Q", "Sigma")
# Algebras in which even a sign or a number may differ from that of real matrices in general position.
OTHER_ALGEBRA = any_of(r"skew|anti-?(?:symm|commut)|schiefsymm|cross product|quaternion|\bmod(?:ulo)?\b|反对称")
# Vectors and matrices for which a square, an inverse or a transpose may come to the same as another.
SPECIAL = any_of(
    r"orth?o(?:gonal|norm)|\bunit|normali[sz]|idempot|project|involut|reflect|rotat|permut|eigen|householder|givens",
    r"\b(?:qr|svd)\b|singular value|spectral|正交|单位|投影|ортогон|единичн|einheit",
)
# What leads to a hypothesis that is given after the step that uses it.
REASON = any_of(
    r"\b(?:where|since|because|as|using|used?|with|recall\w*|fact|wobei|da|car|où|donde|dove)\W*(?:that\W*)?$"
)
# What leads to a statement that is yet to be shown. Its proof must not rest on it.
CLAIM = any_of(
    r"\b(?:prove|show|verify|claim|check|zeige\w*|montre\w*)\b(?!.*\b(?:if|where|for|with|let|given)\b).{0,60}$"
)
DEFINING = any_of(r"\b(?:let|define\w*|denot\w+|set(?:ting)?|put|choose|take|suppose|assume|if|given|with|where)\W*$")
EXCEPTION = any_of(r"\b(?:unless|iff|only if|whether|except\w*(?: when| if)?)\W*$")
# What shows that the author knows a statement nearby to be false.
REFUTED = any_of(r"\bfalse\b|refuted|counter-?example|disprov|mis(?:quot|print)|(?:find|spot) the (?:error|mistake)")
MINIMISER = any_of(r"minim(?:um|i[sz]er|o)\b|(?:stationary|critical) point|optim(?:um|al (?:point|solution))")
_RULES = {rule: any_of(cue) for rule, cue in CONJUGATE_GRADIENTS.keys["beta"].cues.items() if rule.isalpha()}
# The keys are the values of `named_formulas.Name`.
_FORMULAS = {
    **{method.name: any_of(method.cue) for method in (BFGS, DFP, SR1)},
    **_RULES,
    "exact step": any_of(r"\bexact[- ](?:line|step)|optimal step|pas optimal|exakte\w* (?:schritt|linien)|精确线"),
    "Cauchy point": any_of(CAUCHY.cue),
    "Sherman–Morrison": any_of(r"sherman"),
}
_BETAS = ("beta", "gamma")
_HEADS = {
    **dict.fromkeys(_RULES, _BETAS),
    "exact step": (*USUAL_STEPS, "gamma", "sigma"),
    "Cauchy point": ("p", "s", "d", "tau"),
}
# What presents a formula as something else than the textbook's.
ALTERED = any_of(r"modif|variant|damp|instead|wrong|incorrect|mistak|typo|precondition|scal(?:ed|ing)|hybrid")
_LONGEST_PROSE = 600


@lru_cache(maxsize=1)
def _places(example: Example) -> dict[Chain, int]:
    return {line: place for place, line in enumerate(example.lines) if isinstance(line, Chain)}


def lines_around(example: Example, chain: Chain, before: int, after: int) -> tuple[Line, ...]:
    place = _places(example)[chain]
    return example.lines[max(place - before, 0) : place] + example.lines[place + 1 : place + 1 + after]


def passage(example: Example, chain: Chain, before: int, after: int) -> str:
    """The words of so many lines before and after the chain."""
    words = (_words(line, is_before=not after) for line in lines_around(example, chain, before, after))
    return " ".join(filter(None, words)).lower()


def _words(line: Line, *, is_before: bool) -> str:
    if isinstance(line, Prose | Heading):
        return (line.text[-_LONGEST_PROSE:] if is_before else line.text[:_LONGEST_PROSE]).strip()
    return "$" if isinstance(line, Chain) and line.previous is None else ""


def traits_of(example: Example, chain: Chain) -> Iterator[Trait]:
    """What the words beside a letter call it."""
    if not any(map(_names_a_trait, lines_around(example, chain, 3, 5))):
        return
    before, after = passage(example, chain, 3, 0)[-60:], passage(example, chain, 0, 5)[:120]
    yield from (trait for trait in _TRAITS if _TRAIT_AFTER[trait].match(after) or _TRAIT_BEFORE[trait].search(before))


@per_term
def _names_a_trait(line: Line) -> bool:
    return isinstance(line, Prose | Heading) and bool(_ANY_TRAIT.search(line.text.lower()))


def formulas_in(text: str) -> list[str]:
    """The formulas that are named, the last first."""
    found = ((match.start(), name) for name, words in _FORMULAS.items() for match in words.finditer(text))
    return list(dict.fromkeys(name for _, name in sorted(found, reverse=True)))


def may_name(formula: str, head: Term) -> bool:
    """Whether a first side has a letter that such a formula is given to. That of an update is a capital."""
    if formula == "Sherman–Morrison":
        return isinstance(head, Power)
    letter = head.base if isinstance(head, Power) else head
    return isinstance(letter, Symbol) and (
        letter.name in _HEADS[formula] if formula in _HEADS else letter.name.isupper()
    )
