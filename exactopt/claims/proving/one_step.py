"""Claims about neighbouring steps of a run, proved for every n by starting those steps from any point."""

from contextlib import suppress
from dataclasses import replace

from exactopt.claims.connectives import on_sides, sides
from exactopt.claims.proving.every_n import prove_for_every_n
from exactopt.claims.proving.fractions import Budget, TooHard
from exactopt.claims.proving.induction.indices import Place, place_of
from exactopt.claims.runs import search_of
from exactopt.claims.statement import DIMENSION, HESSIAN, LINEAR_PART, ZERO_TERM, Claim, divisors
from exactopt.claims.verdicts import Passage, Proof
from exactopt.claims.writing.phrases import working
from exactopt.methods.directions import updates
from exactopt.methods.directions.descent import MOVE
from exactopt.methods.formulas import Formula, renamed
from exactopt.methods.invariants.exact_search import OBJECTIVE
from exactopt.methods.line_searches.exact import EXACT_STEP
from exactopt.methods.line_searches.fixed import UNIT_STEP
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.objectives import QUADRATIC_GRADIENT
from exactopt.terms.tree import (
    Call,
    Group,
    Negation,
    Product,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    children,
    integer,
    rewrite,
    symbols,
)

_MOST_STEPS = 2


def prove_for_any_step(claim: Claim, budget: Budget) -> Proof | None:
    """Start at the earliest index that the claim names, or else at k for k + 1 and at 0 for 1."""
    for from_zero in (False, True):
        with suppress(TooHard):
            return _Steps(claim, from_zero).proof(budget)
    return None


def _formulas_of(method: str, choices: dict[str, str]) -> dict[str, Formula]:
    """How a run gets each quantity. A direction that is missing may be anything: CG and SR1 can reset theirs."""
    step = {"unit": (UNIT_STEP,), "exact": (EXACT_STEP,)}.get(search_of(method), ())
    formulas = (MOVE, *step, updates.STEP_TAKEN, updates.GRADIENT_CHANGE, *METHODS[method].recurrence(choices))
    return {formula.slot[0]: formula for formula in formulas}


def _on_the_quadratic(node: Term) -> Term | None:
    match node:
        case Call(Symbol("nabla^2 f")):
            return HESSIAN
        case Call(Symbol("nabla f"), (point,)):
            return Group(rewrite(QUADRATIC_GRADIENT, lambda part: point if part == Symbol("x") else None))
    return None


class _Steps:
    """Rewrites a claim about a run as one about given vectors, in which the run's quantities are definitions."""

    def __init__(self, claim: Claim, from_zero: bool) -> None:
        self.claim, self.method = claim, claim.methods[""]
        places = [place_of(name.index) for name in claim.mentioned if claim.is_quantity(name)] or [Place(None)]
        counters, shifts = {name for name, _ in places}, [shift for _, shift in places]
        self.counter, self.first = places[0][0], 0 if from_zero else min(shifts)
        if self.counter not in (None, *claim.indices) or (from_zero and min(shifts) <= 0):
            raise TooHard
        if len(claim.methods) > 1 or len(counters) > 1 or max(shifts) - self.first > _MOST_STEPS:
            raise TooHard
        self.given = {
            name: kind for name, kind in claim.given.items() if name != LINEAR_PART and not claim.is_quantity(name)
        }
        self.formulas: dict[Symbol, Term] = {}
        self.known: list[Relation] = []

    def proof(self, budget: Budget) -> Proof:
        general = self._general_claim()
        granted = frozenset(divisor for term in self.formulas.values() for divisor in divisors(term))
        if (proof := prove_for_every_n(general, budget, granted)) is None:
            raise TooHard
        return replace(proof, write=lambda: [self._introduction(), *proof.write()])

    def _general_claim(self) -> Claim:
        claim, counts = self.claim, {*self.claim.indices, *self.claim.counts} - {DIMENSION}
        x, g = self._quantity("x", self.first), self._quantity("g", self.first)
        self.formulas[LINEAR_PART] = Sum((g, Negation(Product((HESSIAN, x)))))
        # Leaving out an assumption such as k > 0 only makes the claim stronger.
        assumed = [
            link for link in claim.plain_assumptions if not any(counts & {*symbols(side)} for side in sides((link,)))
        ]
        lets = {name: self._general(term) for name, term in claim.lets.items()}
        assumptions, conclusions = (
            tuple(on_sides(link, self._general) for link in links) for links in (assumed, claim.plain_conclusions)
        )
        general = Claim(claim.name, self.given, self.formulas | lets, (*self.known, *assumptions), conclusions)
        if counts & {*general.mentioned}:
            raise TooHard
        return general

    def _general(self, term: Term) -> Term:
        def rule(node: Term) -> Term | None:
            if isinstance(node, Symbol) and self.claim.is_quantity(node):
                return self._quantity(node.name, place_of(node.index).shift)
            return None

        return rewrite(term, rule)

    def _quantity(self, name: str, shift: int) -> Symbol:
        counter = self.counter
        index = integer(shift) if counter is None else Sum((counter, integer(shift))) if shift else counter
        symbol = Symbol(name, index)
        if symbol not in self.given and symbol not in self.formulas:
            self._define(symbol, shift)
        return symbol

    def _define(self, symbol: Symbol, shift: int) -> None:
        name, formula = symbol.name, _formulas_of(self.method, self.claim.choices).get(symbol.name)
        if name == "p":
            self.known.append(Relation("!=", self._quantity("g", shift), ZERO_TERM))
        if name == "x" and shift < self.first:
            # At the start of a run this is x[0] once more, which is one of its possible values.
            self.given[symbol] = "vector"
        elif name == "alpha" and formula is None:
            self.formulas[symbol] = self._option("alphas")
        elif shift == self.first and (name in ("x", "g") or (name == "H" and has(self.method, Feature.STAYS_DEFINITE))):
            self.given[symbol] = "spd" if name == "H" else "vector"
        elif formula is not None:
            start = shift - (formula.slot[1] or 0)
            assert formula.term is not None
            term = rewrite(rewrite(formula.term, _on_the_quadratic), self._constant)
            self.formulas[symbol] = renamed(term, lambda other, ahead: self._quantity(other, start + ahead))
        elif name in ("g", "f"):
            values: dict[Term, Term] = {Symbol("x"): self._quantity("x", shift)}
            self.formulas[symbol] = rewrite(QUADRATIC_GRADIENT if name == "g" else OBJECTIVE, values.get)
        elif name == "p" and search_of(self.method) == "exact":
            self.given[symbol] = "vector"
            self.known.append(Relation("!=", Product((Transpose(self._quantity("g", shift)), symbol)), ZERO_TERM))
        else:
            raise TooHard

    def _option(self, key: str) -> Term:
        option = self.claim.options.get(key)
        if option is None or isinstance(option, str) or any(map(self.claim.is_quantity, symbols(option))):
            raise TooHard
        return Group(option) if children(option) else option

    def _constant(self, node: Term) -> Term | None:
        keys = METHODS[self.method].keys
        name = next((name for name, key in keys.items() if node == Symbol(key.symbol)), None)
        return None if name is None else self._option(name)

    def _introduction(self) -> Passage:
        x, g = self._quantity("x", self.first), self._quantity("g", self.first)
        notes: list[Passage] = [("Nothing about earlier steps is needed: let ", x, " and ", g, " be any vectors. ")]
        for name in self.given:
            if name.name == "x" and name != x and self.claim.is_quantity(name):
                notes.append(("Let ", name, " be any vector too. "))
            if name.name == "p" and name not in self.claim.given:
                notes.append(("The direction ", name, " may be any along which the slope is not zero. "))
            if name.name == "H" and name not in self.claim.given:
                notes.append(("The update keeps positive definiteness, so let ", name, " be any such matrix. "))
        definitions = (working(name, ending=("==", term)) for name, term in self.formulas.items())
        stepping = "A step is taken only where the gradient is not zero, and the method's formulas give"
        return *(span for note in notes for span in note), stepping, *definitions
