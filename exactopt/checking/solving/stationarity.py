"""The equations that a problem implies: its function is stationary, or its Lagrangian is, in the author's signs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations, product

from exactopt.algebra.derivatives import derivative
from exactopt.algebra.polynomials import Polynomial, polynomials_of
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Equation, Formula, Premise, Standing
from exactopt.checking.facts.view import AS_WRITTEN, Facts, Kind
from exactopt.checking.solving.rows import Origin, Row
from exactopt.checking.solving.scalars import MULTIPLIERS, coordinates_of, equation_of, written_out
from exactopt.checking.text import equation_cues
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import is_lagrangian
from exactopt.checking.text.spelling import readable
from exactopt.errors import InputError, Undefined
from exactopt.problems.constraints import constraint_term
from exactopt.records import cached_property, record, replace
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import Group, Negation, Product, Sum, Symbol, Term, integer, rewrite, symbols

PROBLEM = "problem"
MOST_CONSTRAINTS = 6
_LOOK_AHEAD, _MOST_CONVENTIONS = 30, 64
_ZERO = integer(0)
# The weight of a penalty or a barrier is no variable.
_WEIGHTS = ("mu", "rho", "c", "r", "t", "sigma", "tau", "epsilon", "gamma", "k", "lambda", "nu", "alpha", "beta")


@record(eq=False)
class Constraint:
    """The term is zero, or else at most zero. There is no term if it could not be read."""

    term: Term | None
    is_equality: bool
    premise: Premise

    @cached_property
    def boundary(self) -> Polynomial | None:
        found = polynomials_of(self.term, _ZERO) if self.term else None
        return found[0] if found and len(found) == 1 else None


@record(eq=False)
class Problem:
    """What is being optimised, as the `facts` have it: the function of this `name`, or else the objective."""

    facts: Facts
    name: Symbol | None = None
    stated: tuple[Constraint, ...] = ()

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        supplied = self.facts.run.survey.keys.values.get("subject_to", ()) if self.facts.run else ()
        premise = Premise(words="the given constraints", standing=Standing.SUPPLIED)
        return (
            tuple(Constraint(constraint_term(each), each.operator == "==", premise) for each in supplied) or self.stated
        )

    @cached_property
    def _formulas(self) -> tuple[Formula, ...]:
        name = self.name or self.facts.objective
        return self.facts.seen(AS_WRITTEN).formulas(name) if name else ()

    @property
    def formula(self) -> Formula | None:
        return next(iter(self._formulas), None)

    @property
    def is_lagrangian(self) -> bool:
        return self.name is not None and is_lagrangian(self.name)

    @property
    def is_free(self) -> bool:
        """Whether nothing suggests that the variables are confined."""
        return not self.constraints and not (self.facts.run and self.facts.run.survey.has_constraints)

    @cached_property
    def has_only_equalities(self) -> bool:
        """Whether there are constraints, and nothing suggests that any is an inequality."""
        words = self.facts.run.survey.example.text if self.facts.run and not self.is_supplied else ""
        is_equalities = bool(self.constraints) and all(each.is_equality and each.boundary for each in self.constraints)
        return is_equalities and not equation_cues.BOUNDED.search(words)

    @property
    def is_supplied(self) -> bool:
        return any(each.premise.standing is Standing.SUPPLIED for each in self.constraints)

    @cached_property
    def body(self) -> Term | None:
        return body_of(self.formula, self.facts) if self.formula else None

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        with suppress(Undefined, InputError):
            return (*self._equalities(), *self._conditions())
        return ()

    def _equalities(self) -> Iterator[Row]:
        for each in self.constraints:
            if each.is_equality and each.boundary:
                yield Row(each.boundary, each.premise, Origin.CONSTRAINT)

    def _conditions(self) -> Iterator[Row]:
        if self.formula is None or self.body is None or len(polynomials_of(self.body, _ZERO) or ()) != 1:
            return
        if self.is_lagrangian:
            yield from self._of_the_lagrangian(self.formula, self._as_used(self.body))
            for slipped in (each for each in self._formulas[1:] if not each.derivative.order and each.slips):
                rows = self._of_the_lagrangian(slipped, self._as_used(body_of(slipped, self.facts) or _ZERO))
                yield from (replace(row, premise=replace(row.premise, slips=slipped.slips)) for row in rows)
            return
        variables = coordinates_of(self.formula, self.facts)
        if self.formula.derivative.function != self.facts.objective or not self.constraints:
            variables = tuple(name for name in variables if name.name not in _WEIGHTS) or variables[:1]
            yield from self._slopes(self.body, variables, readable(self.formula.derivative.function))
        elif all(each.boundary for each in self.constraints):
            multipliers = self._multipliers(self.body, variables)
            yield from self._slopes(self._lagrangian(self.body, multipliers), variables, "L")
            for each, multiplier in zip(self.constraints, multipliers, strict=True):
                if each.term and multiplier and not each.is_equality:
                    yield from self._row(Product((multiplier, Group(each.term))), Origin.SLACKNESS, "slackness")

    def _of_the_lagrangian(self, formula: Formula, body: Term) -> Iterator[Row]:
        listed = {name.name for name in formula.arguments}
        used = [name for name in _letters_in(body) if name.name in (listed or ("x", *MULTIPLIERS))]
        own = self.facts.formulas(self.facts.objective)[:1] if self.facts.objective else ()
        primal = own[0].coordinates if own and own[0] is not formula else ()
        variables = [name for name in used if name in primal or name.name not in MULTIPLIERS[: None if primal else 3]]
        yield from self._slopes(body, variables, "L")
        equalities = {each.boundary for each in self.constraints if each.is_equality}
        for multiplier in (name for name in _letters_in(body) if name.name in MULTIPLIERS and name not in variables):
            slope = _slope(body, multiplier)
            if self.has_only_equalities or equalities.intersection(polynomials_of(slope, _ZERO) or ()):
                yield from self._slopes(body, [multiplier], "L")
            else:
                yield from self._row(Product((multiplier, Group(slope))), Origin.SLACKNESS, "slackness")

    def _slopes(self, body: Term, variables: Sequence[Symbol], name: str) -> Iterator[Row]:
        for variable in variables:
            yield from self._row(_slope(body, variable), Origin.STATIONARY, f"∂{name}/∂{readable(variable)}")

    def _row(self, term: Term, origin: Origin, name: str) -> Iterator[Row]:
        assert self.formula is not None
        source = self.formula
        for polynomial in polynomials_of(term, _ZERO) or ():
            premise = Equation(
                chain=source.chain,
                words=f"{name} = 0" if origin is Origin.STATIONARY else "complementary slackness",
                scope=source.scope,
                standing=source.standing,
                slips=source.slips,
                left=term,
                right=_ZERO,
            )
            yield from [Row(polynomial, premise, origin)] * bool(polynomial.letters)

    @cached_property
    def _lines(self) -> list[Polynomial]:
        """The equations that the author goes on to write."""
        return [each for chain in chains_from(self.facts, _LOOK_AHEAD) for each in last_link(chain, self.facts)]

    def _as_used(self, body: Term) -> Term:
        """The only λ of a Lagrangian may be called λ₁ afterwards."""
        used = frozenset[Symbol]().union(*(line.letters for line in self._lines))
        own = _letters_in(body)
        firsts = {name: replace(name, index=integer(1)) for name in own if name.index is None and name not in used}
        table: dict[Term, Term] = {name: first for name, first in firsts.items() if first in used - set(own)}
        return rewrite(body, table.get)

    def _lagrangian(self, body: Term, multipliers: Sequence[Term | None]) -> Term:
        pairs = zip(self.constraints, multipliers, strict=True)
        return Sum((body, *(Product((weight, Group(each.term))) for each, weight in pairs if weight and each.term)))

    def _multipliers(self, body: Term, variables: Sequence[Symbol]) -> Sequence[Term | None]:
        """Each constraint's letter and sign: those that explain most lines.

        Of several, those that treat all inequalities alike win, and then those that explain the earliest lines.
        """
        own = {name for term in (body, *(each.term for each in self.constraints)) if term for name in symbols(term)}
        names = {name for line in self._lines for name in line.letters - own if name.name in MULTIPLIERS}

        def fit(multipliers: Sequence[Term | None]) -> tuple[int, bool, list[bool]]:
            whole = self._lagrangian(body, multipliers)
            slopes = {each for name in variables for each in polynomials_of(_slope(whole, name), _ZERO) or ()}
            pairs = zip(self.constraints, multipliers, strict=True)
            signs = {isinstance(weight, Symbol) for each, weight in pairs if weight and not each.is_equality}
            return len(slopes.intersection(self._lines)), len(signs) < 2, [line in slopes for line in self._lines]

        unnamed = [Symbol("lambda", integer(place + 1), "own") for place in range(len(self.constraints))]
        conventions = _conventions(sorted(names, key=_in_order), len(self.constraints))
        return max([unnamed, *islice(conventions, _MOST_CONVENTIONS)], key=fit)


def _in_order(name: Symbol) -> tuple[int, str]:
    return MULTIPLIERS.index(name.name), readable(name)


def _conventions(names: Sequence[Symbol], count: int) -> Iterator[list[Term | None]]:
    size = min(len(names), count)
    for order in permutations(names[: size + 1], size) if size else ():
        for places in combinations(range(count), size):
            choices: list[tuple[Term, Term]] = [(name, Group(Negation(name))) for name in order]
            for signed in product(*choices):
                chosen = dict(zip(places, signed, strict=True))
                yield [chosen.get(place) for place in range(count)]


def _slope(body: Term, variable: Symbol) -> Term:
    return derivative(body, variable, functions.chain_rule) or _ZERO


def _letters_in(body: Term) -> list[Symbol]:
    return [name for name in dict.fromkeys(symbols(body)) if name not in CONSTANTS]


def body_of(formula: Formula, facts: Facts) -> Term | None:
    if formula.body is None or formula.derivative.order:
        return None
    with suppress(Undefined, InputError):
        name = formula.derivative.function
        return written_out(formula.body if is_lagrangian(name) else name, facts)
    return None


def problem_in(facts: Facts) -> Problem:
    problem: Problem = facts.in_example(Kind.EQUATIONS, PROBLEM) or Problem(facts)
    return problem


def chains_from(facts: Facts, count: int) -> list[Chain]:
    """The statements of the example from this one on."""
    if facts.run is None:
        return []
    example = facts.run.survey.example
    start = example.place_of(facts.scope)
    return example.chains[start : start + count]


def last_link(chain: Chain, facts: Facts) -> tuple[Polynomial, ...]:
    terms = [side.term for side in chain.sides[-2:] if side.term is not None]
    return equation_of(terms[0], terms[1], facts, chain) if len(terms) == 2 else ()
