"""Finding the reading that explains an example best. It changes one pick at a time, while the cost falls."""

from collections.abc import Hashable
from math import inf

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.checking.closeness import Figure, equal, is_rounding, significant_digits, within
from exactopt.checking.runs import weights
from exactopt.checking.runs.options import Slot
from exactopt.checking.runs.placing import FIXED_STEP, Placing, placing_of
from exactopt.checking.runs.readings import Reading, Readings
from exactopt.checking.runs.rerun import Adoption, Rerun
from exactopt.checking.text.examples import is_work
from exactopt.methods.registry import METHODS
from exactopt.terms.tree import as_integer

_MOST_ROUNDS, _MOST_READINGS = 5, 150
# The first steps show what a run is.
_JUDGED_STEPS = 4
_CLOSE, _COARSE = fmpq(1, 100), fmpq(1, 5)


def fitted(readings: Readings) -> Placing | None:
    """The first steps under the best reading."""
    if (likeliest := readings.likeliest()) is None:
        return None
    best = placing_of(likeliest, _JUDGED_STEPS)
    least, chosen, left = _prior(likeliest) + _misfit(best, inf), set[Hashable](), _MOST_READINGS
    for _ in range(_MOST_ROUNDS):
        changed = None
        for name, other in readings.neighbours(best.reading, chosen, least) if least else ():
            if (prior := _prior(other)) < least and (left := left - 1) >= 0:
                placing = placing_of(other, _JUDGED_STEPS)
                if (cost := prior + _misfit(placing, least - prior)) < least - 1e-9:
                    best, least, changed = placing, cost, name
        if changed is None:
            break
        chosen.add(changed)
    return best


def _prior(reading: Reading) -> float:
    return sum(option.cost.weight for option in reading.picks.values())


def _misfit(placing: Placing, enough: float) -> float:
    """Each value is held against the truth, and against the author's own values before it, until there is `enough`."""
    reading, cost = placing.reading, weights.WEIGHTS.unexplained * _count_unplaced(placing)
    if cost >= enough:
        return cost
    steps = max((slot.k for slot in placing.written), default=0) + 1
    truth = Rerun(placing, Adoption(), steps)
    own = None
    for slot, written in placing.written.items():
        true = truth.result(slot) if slot.name != FIXED_STEP else None
        if slot.name == FIXED_STEP or (true and not (true.free or true.open) and _agrees(written, true.value)):
            continue
        own = own or Rerun(placing, Adoption({slot: figure.value for slot, figure in placing.written.items()}), steps)
        found = own.result(slot)
        if found is None or found.open or found.free:
            is_stated = found is not None and (slot.name == "radius" or reading.search == "given")
            cost += 0 if is_stated else weights.WEIGHTS.unexplained
        elif not _agrees(written, found.value):
            # Only conjugate gradients carry a gradient on from the one before.
            is_usual = slot.name != "g" or "beta" in METHODS[reading.method].quantities
            cost += 1 if not _is_equivalent(own, slot, written) else 0 if is_usual else weights.WEIGHTS.unusual
        if cost >= enough:
            break
    return cost


def _count_unplaced(placing: Placing) -> int:
    survey = placing.reading.survey
    unplaced = [chain for chain in survey.chains if chain not in placing.places and chain.name and chain.gives_value]
    first = placing.reading.start.base
    results = (
        chain
        for chain in unplaced
        if is_work(chain) or (chain not in survey.in_opening and chain.name and chain.name.index)
    )
    counted = (chain for chain in results if chain.name and (as_integer(chain.name.index) or 0) - first < _JUDGED_STEPS)
    return sum(1 for _ in counted)


def _is_equivalent(run: Rerun, slot: Slot, written: Figure) -> bool:
    found = run.result(slot)
    texts = found.formula.equivalents[:1] if found and slot.entry is None and slot.name != "beta" else ()
    values = (run.by_formula(found.step, text) for text in texts if found)
    return any(value is not None and _agrees(written, value) for value in values)


def _agrees(written: Figure, value: Value) -> bool:
    if equal(written.value, value):
        return True
    has_decimals = sum(significant_digits(number) for number in written.numbers if number) > 1
    is_close = has_decimals and (within(written.value, value, _CLOSE) or is_rounding(written, value, slack=1))
    return is_close or (
        len(written.numbers) == 1 and within(written.value, value, _COARSE) and is_rounding(written, value)
    )
