"""Claims from TOML files, flags and keywords."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from exactopt import limits
from exactopt.algebra.kinds import KINDS
from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import MATRIX, SCALAR
from exactopt.claims.connectives import Statement, parse_statements, relations_in, rewritten, sides
from exactopt.claims.formulas import formula_term
from exactopt.claims.runs import always_ends, quantities_of
from exactopt.claims.statement import (
    DIMENSION,
    DISTINCT,
    FOR_EVERY_N,
    HESSIAN,
    LINEAR_PART,
    OTHER_RUN,
    START,
    STEPS,
    Claim,
)
from exactopt.errors import InputError, LimitError, suggestion
from exactopt.files import read_text
from exactopt.methods.registry import METHODS, Feature, has, methods_with
from exactopt.problems import readers
from exactopt.problems.keys import KEYS
from exactopt.problems.settings import Setting, Settings, line_of, located, parse_toml
from exactopt.terms.tree import Call, Function, Symbol, Term, calls_as_products, children, integer, rewrite, symbols
from exactopt.terms.typed import parse_typed

_MATRIX_FUNCTIONS = {name: name for name in ("lambda_min", "lambda_max", "frobenius", "cond")}
_MATRIX_FUNCTIONS |= {"eigmin": "lambda_min", "eigmax": "lambda_max", "kappa": "cond"}
_NORM_KINDS: dict[Term, str] = {integer(2): "norm", Symbol("fro"): "frobenius", Symbol("F"): "frobenius"}
_read_kind = readers.one_of(tuple(KINDS), {"number": "scalar", "positive-definite": "spd"})
_read_verdict = readers.one_of(
    (FOR_EVERY_N, "proved", "held", "refuted", "undecided"), {"proved-for-every-n": FOR_EVERY_N}
)


def read_claim(path: Path) -> Claim:
    text = read_text(path)
    table = parse_toml(text, str(path))
    settings = {key: Setting(raw, f"{path}:{line_of(key, text)}: {key}") for key, raw in table.items()}
    return build_claim(settings, path.stem, str(path))


def build_claim(written: Settings, name: str, source: str) -> Claim:
    settings = _by_key(written)
    if "claim" not in settings:
        raise InputError(f'{source}: nothing is claimed: add a line such as claim = "B*s == y"')
    if "given" not in settings and "method" not in settings:
        raise InputError(f'{source}: say what the claim is about: given = {{ s = "vector" }}, or method = "dfp"')
    claim = Claim(name, {})
    for key, add in _readers().items():
        if key in settings:
            with located(settings[key].place):
                claim = add(claim, settings[key].raw)
    # Only now are all the indices known.
    for key, relations in (("assume", claim.assumptions), ("claim", claim.conclusions)):
        for relation in relations_in(relations):
            with located(settings[key].place):
                _check_depth(claim, sides((relation,)))
                claim.compared(relation)
    for method in map(METHODS.__getitem__, claim.methods.values()):
        if missing := [name for name, key in method.keys.items() if key.required and name not in claim.options]:
            raise InputError(f"{source}: {method.name} needs {' and '.join(missing)}, as numbers or given names")
    if claim.methods and STEPS in claim.mentioned and not claim.owns(STEPS) and not always_ends(claim.methods[""]):
        title = METHODS[claim.methods[""]].title
        raise InputError(f"{source}: {title} need not end, so it has no 'steps'; claim g[n] == 0 instead")
    return claim.trimmed


def _by_key(written: Settings) -> Settings:
    settings: Settings = {}
    known = _readers()
    for spelling, setting in written.items():
        key = next((key for key in known if key.lower() == spelling.strip().lower()), None)
        if key is None:
            raise InputError(f"{setting.place}: unknown key. {suggestion(spelling, known)}")
        if key in settings:
            raise InputError(f"{setting.place}: {key} is set twice")
        settings[key] = setting
    return settings


def _text(raw: Any) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int | float | Decimal | Fraction):
        raise InputError("expected a formula in quotes")
    return str(raw).strip()


def _listed(raw: Any) -> list[str]:
    return [_text(entry) for entry in (raw if isinstance(raw, list | tuple) else [raw])]


def _pairs(raw: Any, separator: str) -> list[tuple[str, Any]]:
    """A table, or texts such as "B=spd, s=vector" as flags give them."""
    if isinstance(raw, Mapping):
        return [(str(name).strip(), value) for name, value in raw.items()]
    pieces = [piece for text in _listed(raw) for piece in re.split(separator, text) if piece.strip()]
    if stray := next((piece for piece in pieces if not re.search("[=:]", piece)), None):
        raise InputError(f"expected name = value, but found '{stray.strip()}'")
    return [(name.strip(), value) for name, value in (re.split("[=:]", piece, maxsplit=1) for piece in pieces)]


def _new_name(claim: Claim, spelling: str) -> Symbol:
    name = parse_typed(spelling)
    if not isinstance(name, Symbol):
        raise InputError("this is not a name: use letters, and then digits if you like")
    if claim.owns(name) or claim.is_quantity(name) or name in claim.indices:
        raise InputError("this name is already in use")
    if any(name in symbols(term) for term in claim.lets.values()):
        raise InputError("this name is used before it is defined")
    if name == IDENTITY:
        raise InputError("this name is the identity matrix")
    if claim.methods and name in (DIMENSION, STEPS, DISTINCT):
        raise InputError("this name belongs to the run")
    if len(claim.given) + len(claim.lets) >= limits.CLAIM_NAMES:
        raise LimitError(f"past the limit of {limits.CLAIM_NAMES} names in a claim")
    return name


def _add_method(claim: Claim, raw: Any, ending: str = "") -> Claim:
    method = KEYS["method"].read(raw)
    if not has(method, Feature.LINE_SEARCH):
        raise InputError(f"claims about runs are for {', '.join(methods_with(Feature.LINE_SEARCH))}")
    if ending and not claim.methods:
        raise InputError("a second method needs a first: add method")
    return replace(
        claim,
        given={HESSIAN: "spd", LINEAR_PART: "vector", START: "vector"},
        spellings={START: "x0"},
        methods={**claim.methods, ending: method},
        quantities={**claim.quantities, **{name + ending: shape for name, shape in quantities_of(method).items()}},
    )


def _add_given(claim: Claim, raw: Any) -> Claim:
    for spelling, kind in _pairs(raw, "[,;]"):
        with located(spelling):
            name = _new_name(claim, spelling)
            given = {**claim.given, name: _read_kind(_text(kind))}
        claim = replace(claim, given=given, spellings={**claim.spellings, name: spelling})
    return claim


def _require_taker(claim: Claim, key: str) -> None:
    takers = [name for name in methods_with(Feature.LINE_SEARCH) if key in METHODS[name].keys]
    if not {*takers} & {*claim.methods.values()}:
        raise InputError(f"only for {', '.join(takers)}: set method accordingly")


def _add_option(claim: Claim, raw: Any, key: str) -> Claim:
    """A word, or a formula in n and the given names."""
    _require_taker(claim, key)
    if KEYS[key].choices:
        return replace(claim, options={**claim.options, key: KEYS[key].read(raw)})
    term = _plain(claim, parse_typed(_text(raw)))
    if not {*symbols(term)} <= {*claim.given, DIMENSION} or claim.shape(term) != SCALAR:
        raise InputError("expected a number, or a formula in n and the given names")
    if not symbols(term):
        KEYS[key].read(_text(raw))
    return replace(claim, options={**claim.options, key: term})


def _add_first_matrix(claim: Claim, raw: Any, letter: str) -> Claim:
    """Any positive definite matrix, or a formula in the given names."""
    _require_taker(claim, f"{letter}0")
    if claim.first_matrix:
        raise InputError("give B0 or H0, not both")
    if (text := _text(raw)).lower() == "spd":
        name = Symbol(letter, integer(0))
        given, spellings = {**claim.given, name: "spd"}, {**claim.spellings, name: f"{letter}0"}
        return replace(claim, given=given, spellings=spellings, first_matrix=(letter, name))
    term = _plain(claim, parse_typed(text))
    if not {*symbols(term)} <= {*claim.given, IDENTITY} or claim.shape(term) != MATRIX:
        raise InputError('expected "spd", or a matrix made of I and the given names, such as "2*I"')
    return claim if term == IDENTITY else replace(claim, first_matrix=(letter, term))


def _add_lets(claim: Claim, raw: Any) -> Claim:
    for spelling, formula in _pairs(raw, ";"):
        with located(spelling):
            text = _text(formula)
            term = formula_term(text[1:], claim.lets) if text.startswith("@") else _plain(claim, parse_typed(text))
            claim = _with_indices(claim, [term])
            name = _new_name(claim, spelling)
            claim.shape(term)
            if name in symbols(term):
                raise InputError("this name is used before it is defined")
            claim = replace(claim, lets={**claim.lets, name: term}, spellings={**claim.spellings, name: spelling})
            _check_depth(claim, [term])
    return claim


def _plain(claim: Claim, term: Term) -> Term:
    """A name before a bracket is a factor, unless it is a function of matrices that the claim has not taken."""

    def rule(node: Term) -> Term | None:
        match node:
            case Call(Symbol(name) as head, arguments) if head == Symbol(name) and name in _MATRIX_FUNCTIONS:
                if not claim.owns(head):
                    return Function(_MATRIX_FUNCTIONS[name], tuple(rewrite(part, rule) for part in arguments))
            case Function("norm", (inside, kind)) if kind in _NORM_KINDS:
                return Function(_NORM_KINDS[kind], (rewrite(inside, rule),))
        return None

    return calls_as_products(rewrite(term, rule), lambda _: False)


def _relations(claim: Claim, raw: Any) -> tuple[Statement, ...]:
    found: list[Statement] = []
    for text in _listed(raw):
        with located(f"'{text[:60]}'"):
            found += [rewritten(each, partial(_plain, claim)) for each in parse_statements(text)]
    if len(list(relations_in(found))) > limits.CLAIM_NAMES:
        raise LimitError(f"past the limit of {limits.CLAIM_NAMES} relations in a claim")
    return tuple(found)


def _add_conclusions(claim: Claim, raw: Any) -> Claim:
    if not (relations := _relations(claim, raw)):
        raise InputError("nothing is claimed")
    return _with_indices(replace(claim, conclusions=relations), sides(relations))


def _add_assumptions(claim: Claim, raw: Any) -> Claim:
    relations = _relations(claim, raw)
    return _with_indices(replace(claim, assumptions=relations), sides(relations))


def _with_indices(claim: Claim, terms: Iterable[Term]) -> Claim:
    """Any new name inside an index ranges over the run."""
    inside = [
        name
        for term in terms
        for symbol in symbols(term)
        if symbol.index is not None and claim.is_quantity(symbol)
        for name in symbols(symbol.index)
        if not claim.owns(name) and name not in claim.counts and name.index is None
    ]
    indices = tuple(sorted({*claim.indices, *inside}, key=claim.spelling))
    if len(indices) > limits.CLAIM_INDICES:
        raise LimitError(f"past the limit of {limits.CLAIM_INDICES} index names in a claim")
    return replace(claim, indices=indices)


def _check_depth(claim: Claim, terms: Iterable[Term]) -> None:
    """Definitions nest too, so a chain of them counts towards the limit."""
    depths: dict[Term, int] = {}

    def depth(term: Term) -> int:
        return (
            depths[term] if isinstance(term, Symbol) and term in depths else 1 + max([0, *map(depth, children(term))])
        )

    for name, definition in claim.lets.items():
        depths[name] = 1 + depth(definition)
    if any(depth(term) > 2 * limits.NESTING for term in terms):
        raise LimitError(f"with its definitions, this is nested past the limit of {2 * limits.NESTING} levels")


def _readers() -> dict[str, Callable[[Claim, Any], Claim]]:
    """In the order in which each needs the ones before it."""
    return {
        "method": _add_method,
        "other": lambda claim, raw: _add_method(claim, raw, OTHER_RUN),
        "given": _add_given,
        **{name: partial(_add_option, key=name) for name, key in KEYS.items() if key.in_claims},
        "B0": partial(_add_first_matrix, letter="B"),
        "H0": partial(_add_first_matrix, letter="H"),
        "let": _add_lets,
        "claim": _add_conclusions,
        "assume": _add_assumptions,
        "title": lambda claim, raw: replace(claim, title=readers.read_words(raw)),
        "about": lambda claim, raw: replace(claim, about=readers.read_words(raw)),
        "expect": lambda claim, raw: replace(claim, expect=_read_verdict(raw)),
    }
