"""How each premise has fared in the other calculations of a document."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from math import inf

from flint import fmpq

from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.operations import entries, is_zero
from exactopt.checking.facts.premises import Equation, Formula, Known, Premise, Standing
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.judging.slips import Kind
from exactopt.checking.judging.trials import Objection, Trial
from exactopt.checking.literal import is_literal, numbers_in
from exactopt.checking.text.letters import LASTING, arguments_of, family_of, name_of
from exactopt.checking.text.scopes import SPAN
from exactopt.records import cached_property, record
from exactopt.terms.tree import Call, Symbol, Term, as_integer, symbols

# A letter that keeps changing its value is trusted for this many statements.
_FRESH = 6
# So many statements into another section, a premise may have lapsed.
_FAR = 24
_END_OF_ITEM = 3
_HABIT = 2
_EVERYWHERE = {fmpq(0), fmpq(1)}


@record()
class Record:
    trials: Sequence[Trial]

    @cached_property
    def _users(self) -> dict[Hashable, list[Trial]]:
        users = defaultdict(list)
        for trial in self.trials:
            telling = filter(_is_telling, trial.agreements)
            # What goes on from a slip bears out nothing that only the true value rests on.
            evidence = (each for one in telling for each in (one.own, not one.slips and one.true) if each)
            for identity in {premise.identity for each in evidence for premise in each.premises}:
                users[identity].append(trial)
        return users

    @cached_property
    def _doubters(self) -> dict[Hashable, list[Trial]]:
        doubters = defaultdict(list)
        for trial in self.trials:
            for identity in {premise.identity for each in trial.objections for premise in each.premises}:
                doubters[identity].append(trial)
        return doubters

    @staticmethod
    def _around(trials: Sequence[Trial], trial: Trial) -> list[Trial]:
        """Those of the trials that stand near this one, in another chain."""
        here = trial.scope.position
        first = bisect_left(trials, here - SPAN, key=lambda other: other.scope.position)
        last = bisect_right(trials, here + SPAN, key=lambda other: other.scope.position)
        return [
            other for other in trials[first:last] if other.chain is not trial.chain and other.scope.adjoins(trial.scope)
        ]

    def _right_on(self, premise: Premise, trial: Trial) -> list[Trial]:
        """That a premise held in its own list item, or in another section, does not show that it is meant here."""
        users, stated = self._around(self._users.get(premise.identity, ()), trial), premise.scope
        if stated and trial.scope.is_past_item_of(stated):
            users = [other for other in users if other.scope.item != stated.item]
        if stated is None or trial.scope.is_under(stated):
            return users
        return [other for other in users if trial.scope.is_under(other.scope) or other.scope.is_under(trial.scope)]

    def _differing_on(self, premise: Premise, trial: Trial) -> list[Trial]:
        return self._around(self._doubters.get(premise.identity, ()), trial)

    def confirmations(self, premise: Premise, trial: Trial) -> int:
        """How many calculations nearby come out right on this premise. One that comes later counts double."""
        users = self._right_on(premise, trial)
        return sum({other.chain: 1 + (other.number > trial.number) for other in users}.values())

    def is_established(self, premises: Iterable[Premise], trial: Trial) -> bool:
        """Whether each is in force or is used more than once with success, or the author goes on from the value."""
        unsure = (premise for premise in premises if not self.is_in_force(premise, trial))
        uses = ({other.chain for other in self._right_on(each, trial)} for each in unsure)
        return all(len(chains) >= _HABIT for chains in uses) or self.is_carried_on(trial)

    def is_often_off(self, premise: Premise, trial: Trial, margin: int = 1) -> bool:
        """Whether the calculations nearby that differ on this premise, this one among them, outweigh the right ones."""
        right = {other.chain for other in self._right_on(premise, trial)}
        differing = {other.chain for other in self._differing_on(premise, trial)}
        return len(right) < margin * (len(differing) + 1)

    def has_lapsed(self, premise: Premise, trial: Trial) -> bool:
        """Whether calculations on this premise differ one after another, and not by slips that can be named.

        People seldom err twice running in ways that nothing explains. More often the text has changed its subject.
        """
        right = [other.number for other in self._right_on(premise, trial)]
        first = max((number for number in right if number < trial.number), default=-1)
        last = min((number for number in right if number > trial.number), default=inf)
        doubters = self._differing_on(premise, trial)
        firm = (other for other in doubters[::-1] if _is_guessed(other) <= _is_guessed(trial))
        streak = {other.chain: other for other in firm if first < other.number < last}.values()
        unexplained = sum(not _is_explained(other) for other in streak)
        return unexplained > _is_explained(trial) and premise.standing is not Standing.SUPPLIED

    def is_attested(self, premise: Premise, trial: Trial) -> bool:
        if premise.standing in (Standing.SUPPLIED, Standing.DOUBTED):
            return premise.standing is Standing.SUPPLIED
        # An equation holds for the case that is being solved, however well it happens to fit the next.
        if isinstance(premise, Equation) and premise.scope and not trial.scope.is_under(premise.scope):
            return self.is_at_hand(premise, trial) and self._is_borne_out(premise, trial)
        if isinstance(premise, Known) and premise.trial is not None and premise.scope:
            is_fresh = not premise.reused or self.is_at_hand(premise, trial)
            if is_fresh and premise.scope.adjoins(trial.scope) and self.trials[premise.trial].agreements:
                return True
        return self._is_borne_out(premise, trial) or self._is_written_out(premise, trial)

    def _is_borne_out(self, premise: Premise, trial: Trial) -> bool:
        """A premise that is false still gives a right value by chance: at zero, or where an iteration settles."""
        if self.confirmations(premise, trial) < max(premise.needs, 1):
            return False
        stated, here = premise.scope, trial.scope
        is_remote = stated is not None and here.position - stated.position > _FAR and not here.lies_within(stated)
        is_sure = not is_remote and premise.standing is not Standing.ASSUMED
        return is_sure or not self.is_often_off(premise, trial, margin=2 if is_remote else 1)

    @staticmethod
    def _is_written_out(premise: Premise, trial: Trial) -> bool:
        """Whether the author's working holds this value's very numbers."""
        if not isinstance(premise, Known) or trial.side.term is None or not is_literal(trial.side.term):
            return False
        shown = numbers_in(trial.side.term)
        own = {abs(entry) for entry in entries(premise.written) if isinstance(entry, fmpq)} - _EVERYWHERE
        return len(shown) > len(entries(trial.comparisons[0].calculation.written.value)) and bool(own) and own <= shown

    @staticmethod
    def is_in_force(premise: Premise, trial: Trial) -> bool:
        """Whether the author has stated it in this scope or one around it."""
        is_near = premise.scope is None or trial.scope.lies_within(premise.scope)
        return premise.standing is Standing.SUPPLIED or (premise.standing is Standing.STATED and is_near)

    @staticmethod
    def is_at_hand(premise: Premise, trial: Trial) -> bool:
        stated, here = premise.scope, trial.scope
        return stated is None or (here.position - stated.position <= _FRESH and not here.is_past_item_of(stated))

    def idle_for(self, premise: Premise, trial: Trial) -> int:
        """How many statements ago a letter's number was stated or used. The end of a list item counts as several."""
        if not isinstance(premise, Known) or premise.scope is None or isinstance(premise.written, Matrix):
            return 0
        if premise.chain and isinstance(premise.chain.head, Call) and not premise.words:
            return 0
        uses = [other.scope for other in self._right_on(premise, trial) if other.number < trial.number]
        last = uses[-1] if uses else premise.scope
        idle = trial.scope.position - last.position + _END_OF_ITEM * trial.scope.is_past_item_of(last)
        return 0 if self._is_written_out(premise, trial) else idle

    def is_carried_on(self, trial: Trial) -> bool:
        return any(trial.number in other.slips and other.agreements for other in self._around(self.trials, trial))

    def is_rounded_away(self, trial: Trial) -> bool:
        """Whether the next side follows from this one and from those before it alike."""
        after = (other for other in self.trials[trial.number + 1 : trial.number + 2] if other.chain is trial.chain)
        sources = [each.calculation.source for other in after for each in other.agreements if not each.slips]
        return {source is trial.side for source in sources} == {True, False}

    def is_recovered(self, trial: Trial) -> bool:
        """Whether a later side of the chain has the expected value, so that the author meant that value."""
        later = self.trials[trial.number + 1 : trial.number + len(trial.chain.sides)]
        return any(
            other.chain is trial.chain and other.agreements and trial.number not in other.slips for other in later
        )

    def is_restated(self, trial: Trial) -> bool:
        """Whether the same first side has another value nearby, and that is the right one."""
        head = trial.chain.head
        is_formula = trial.comparisons[0].calculation.is_symbolic and not any(each.slip for each in trial.objections)
        # A derivative that is the same everywhere has no new value at a new point.
        is_formula |= not trial.comparisons[0].calculation.is_symbolic and all(
            isinstance(premise, Formula) for each in trial.objections for premise in each.premises
        )
        if head is None or trial.chain.column or (_floats(head) and not is_formula):
            return False
        alike = (other for other in self._around(self.trials, trial) if other.chain.head == head and other.agreements)
        return any(other.number < trial.number and other.side is other.chain.sides[-1] for other in alike)

    def is_habitual(self, trial: Trial, objection: Objection) -> bool:
        """A name that differs again and again, and agrees no more often, is computed in a way that we do not know."""
        key = _kin(trial)
        alike = [other for other in self._around(self.trials, trial) if key and _kin(other) == key]
        ground = objection.comparison.own.ground
        differing = [
            other
            for other in alike
            if any(each.comparison.own.ground == ground for each in other.objections)
            and _is_guessed(other) <= _is_guessed(trial)
        ]
        agreeing = {
            other.chain
            for other in alike
            if any(each.calculation.source is other.chain.sides[0] for each in other.agreements)
        }
        is_explained = objection.slip is not None and objection.slip.kind is Kind.KNOWN and self.is_carried_on(trial)
        return bool(differing) and len(agreeing) <= len({other.chain for other in differing}) and not is_explained

    def support(self, premises: Iterable[Premise], trial: Trial) -> int:
        return max((self.confirmations(premise, trial) for premise in premises), default=0)


def _is_telling(agreement: Comparison) -> bool:
    """Any method agrees where a run is too unsure to object, and most functions are zero at zero."""
    source = agreement.calculation.source.term
    is_at_zero = isinstance(source, Call) and any(as_integer(each) == 0 for each in arguments_of(source))
    is_unsure = agreement.own.ground == "method" and agreement.own.only_confirms
    return not is_unsure and not (is_at_zero and is_zero(agreement.calculation.written.value))


def _is_explained(trial: Trial) -> bool:
    return any(each.is_explained for each in trial.objections)


def _is_guessed(trial: Trial) -> bool:
    """Whether every objection to it rests on a guess of ours."""
    return all(any(each.standing is Standing.ASSUMED for each in one.premises) for one in trial.objections)


def _floats(head: Term) -> bool:
    """g and ∇f(x) have a new value at each step."""
    bare = [name for name in symbols(head) if name == Symbol(name.name) and name not in LASTING]
    return any(not is_literal(name) for name in bare) or (isinstance(head, Symbol) and head.index is None)


def _kin(trial: Trial) -> Hashable:
    name: Symbol | None = trial.chain.names[0] if trial.chain.names else name_of(trial.chain.head)
    return name and (family_of(name), name.entry)
