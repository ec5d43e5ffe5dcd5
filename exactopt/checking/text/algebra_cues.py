"""The cues in prose that bear on matrix algebra: traits of letters, and the names of formulas."""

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
_TRAIT_WORDS = {trait: any_of(words) for trait, words in _TRAITS.items()}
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
_UPDATES, _INVERSE = [BFGS.name, DFP.name, SR1.name], "Sherman–Morrison"
# The keys are the values of `named_formulas.Name`.
_FORMULAS = {
    **{method.name: any_of(method.cue) for method in (BFGS, DFP, SR1)},
    **_RULES,
    "exact step": any_of(r"\bexact[- ](?:line|step)|optimal step|pas optimal|exakte\w* (?:schritt|linien)|精确线"),
    "Cauchy point": any_of(CAUCHY.cue),
    _INVERSE: any_of(r"sherman"),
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
# How many characters from its letter a trait may stand.
_REACH_BEFORE, _REACH_AFTER = 60, 120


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


def traits_of(example: Example, chain: Chain) -> list[Trait]:
    """What the words beside a letter call it."""
    if not (named := set[Trait]().union(*map(_traits_named, lines_around(example, chain, 3, 5)))):
        return []
    before, after = passage(example, chain, 3, 0)[-_REACH_BEFORE:], passage(example, chain, 0, 5)[:_REACH_AFTER]
    traits = (trait for trait in _TRAITS if trait in named)
    return [trait for trait in traits if _TRAIT_AFTER[trait].match(after) or _TRAIT_BEFORE[trait].search(before)]


@per_term
def _traits_named(line: Line) -> list[Trait]:
    """At either end of it, where a letter may stand."""
    if not isinstance(line, Prose | Heading):
        return []
    text = line.text.strip().lower()
    ends = f"{text[:_REACH_AFTER]} {text[-_REACH_BEFORE:]}" if len(text) > _REACH_AFTER + _REACH_BEFORE else text
    return [trait for trait, words in _TRAIT_WORDS.items() if words.search(ends)]


def formulas_in(text: str, among: list[str]) -> list[str]:
    """The formulas that are named, the last first."""
    found = ((match.start(), name) for name in among for match in _FORMULAS[name].finditer(text))
    return list(dict.fromkeys(name for _, name in sorted(found, reverse=True)))


def formulas_for(head: Term) -> list[str]:
    """Those that are given to a first side with such a letter. That of an update is a capital."""
    letter = head.base if isinstance(head, Power) else head
    name = letter.name if isinstance(letter, Symbol) else ""
    found = [each for each, heads in _HEADS.items() if name in heads]
    return found + _UPDATES * name.isupper() + [_INVERSE] * isinstance(head, Power)
