"""When a written value equals another, and when it is that value rounded."""

from collections.abc import Iterable, Sequence
from itertools import product

from flint import arb, fmpq

from exactopt.arithmetic.matrices import Matrix, Value, matrix
from exactopt.arithmetic.operations import as_column, entries, is_exact, is_zero, rows, shape
from exactopt.arithmetic.scalars import Scalar, to_ball, to_rational
from exactopt.records import record
from exactopt.terms.tree import Array, Group, Negation, Number, Term, Transpose, per_term

# Checks work to many more digits than these, which are more than anyone writes.
_EQUAL_DIGITS = 30
# A program's output is trusted to about this many places, however many it prints.
_DOUBLE_PLACES = 11
# A bare power of ten from this one on says only how large a number is.
_ORDER_OF_MAGNITUDE = 6
_FEWEST_ROUNDED_DIGITS = 3


@record(slots=True)
class Figure:
    """A side's value. If the side is plain numbers, `numbers` has each entry's literal, or None for a fraction.

    `blurred` is the value with each decimal that may have been rounded widened by its last place.
    """

    value: Value
    numbers: tuple[Number | None, ...] = ()
    blurred: Value = None


@per_term
def plain_numbers(term: Term) -> tuple[Number | None, ...]:
    """The literals of a number or of an array, entry by entry."""
    match term:
        case Group(inside) | Negation(inside):
            return plain_numbers(inside)
        case Transpose(Array(table) as inside) if len(table) == 1 or len(table[0]) == 1:
            return plain_numbers(inside)
        case Array(table):
            cells = [plain_numbers(entry) for row in table for entry in row]
            return tuple(cell[0] if len(cell) == 1 else None for cell in cells)
        case Number():
            return (term,)
    return ()


@per_term
def significant_digits(number: Number) -> int:
    return len(str(number.value / fmpq(10) ** number.place)) if number.place is not None and number.value else 0


def has_many_digits(number: Number) -> bool:
    """Whether a decimal has so many digits that it may have been rounded."""
    return significant_digits(number) >= _FEWEST_ROUNDED_DIGITS


def last_place(number: Number) -> arb:
    """The ball of one unit in its last place, around zero."""
    return arb(0, (arb(10) ** (number.place or 0)).upper())


def is_short_decimal(value: Value) -> bool:
    return all(isinstance(entry, fmpq) and 10**6 % entry.q == 0 for entry in entries(value))


def paired(left: Value, right: Value) -> list[tuple[Scalar, Scalar]] | None:
    """Corresponding entries, or None if the shapes differ. A row may stand for a column, and 0 for any zero."""
    if type(left) is type(right) is fmpq:
        return [(left, right)]
    left, right = as_column(left), as_column(right)
    if shape(left) == shape(right):
        return list(zip(entries(left), entries(right), strict=True))
    if not isinstance(left, Matrix) and is_zero(left):
        return [(left, entry) for entry in entries(right)]
    if not isinstance(right, Matrix) and is_zero(right):
        return [(entry, right) for entry in entries(left)]
    return None


def same_number(left: Scalar, right: Scalar) -> bool:
    if is_exact(left) and is_exact(right):
        return bool(left == right)
    a, b = to_ball(left).mid(), to_ball(right).mid()
    return bool(abs(a - b) <= abs(a) / 10**_EQUAL_DIGITS + arb(100) ** -_EQUAL_DIGITS)


def equal(left: Value, right: Value) -> bool:
    if type(left) is type(right) and (type(left) is fmpq or (is_exact(left) and shape(left) == shape(right))):
        return bool(left == right)
    pairs = paired(left, right)
    return pairs is not None and all(same_number(*pair) for pair in pairs)


def count_differing(left: Value, right: Value) -> int:
    return sum(not same_number(*pair) for pair in paired(left, right) or ())


def size(value: Value) -> arb:
    """The largest entry's magnitude."""
    return max([abs(to_ball(entry)).mid() for entry in entries(value)])


def distance(left: Value, right: Value) -> float:
    pairs = paired(left, right)
    return float("inf") if pairs is None else max(float(size(a - b)) for a, b in pairs)


def within(left: Value, right: Value, share: Scalar) -> bool:
    """Whether no entry differs by more than this share of the largest."""
    pairs, allowed = paired(left, right), size(right) * share
    return pairs is not None and all(abs(to_ball(a - b)).mid() <= allowed for a, b in pairs)


def rounds_to(written: Scalar, number: Number, true: Scalar, slack: int = 0) -> bool:
    """Rounded or truncated; from three significant digits on, give or take one in the last place.

    If `true` is a ball, any value in it will do.
    """
    assert number.place is not None
    unit, mine, theirs = arb(10) ** number.place, to_ball(written), to_ball(true)
    give = slack + has_many_digits(number)
    away = abs(theirs.mid()) if not number.value else theirs.mid() * (1 if mine > 0 else -1)
    excess, reach = ((away - abs(mine)) / unit).mid(), theirs.rad() / unit
    if number.place < -_DOUBLE_PLACES and abs(excess) * unit < (1 + abs(mine)) / 10**_DOUBLE_PLACES:
        return significant_digits(number) > 6 or bool(abs(excess) < 2 + reach)
    margin = arb(10) ** -20
    return bool(-give - 0.5 - reach - margin < excess < give + 1 + reach - margin * (not give))


def is_rounding(figure: Figure, true: Value, *, approximate: bool = False, slack: int = 0) -> bool:
    """Whether the figure is `true` rounded. `approximate` says that it follows ≈, which excuses fractions too."""
    is_sharp = not approximate and figure.blurred is None and is_exact(true)
    if is_sharp and not any(number and number.place is not None for number in figure.numbers):
        return bool(figure.numbers) and equal(figure.value, true)
    if (pairs := paired(figure.value, true)) is None:
        return False
    numbers = figure.numbers * len(pairs) if len(figure.numbers) == 1 else figure.numbers
    if len(numbers) == len(pairs):
        places = [number.place for number in numbers if number and number.place is not None]
        entrywise = zip(pairs, numbers, strict=True)
        negligible = size(true) / 50 if approximate and len(pairs) > 1 else arb(0)
        if all(
            _entry_fits(*pair, number, places, approximate, slack) or (pair[0] == 0 and size(pair[1]) < negligible)
            for pair, number in entrywise
        ):
            return True
        if all(numbers):
            return False
    if approximate and within(figure.value, true, fmpq(1, 200)):
        return True
    blurred = paired(figure.blurred, true) if figure.blurred is not None else None
    return blurred is not None and all(same_number(a, b) or to_ball(a).overlaps(to_ball(b)) for a, b in blurred)


def stands_for(figure: Figure, true: Value, slack: int = 0, *, approximate: bool = False) -> bool:
    return equal(figure.value, true) or is_rounding(figure, true, approximate=approximate, slack=slack)


def _entry_fits(
    written: Scalar, true: Scalar, number: Number | None, places: list[int], loose: bool, slack: int
) -> bool:
    if same_number(written, true) or (isinstance(true, arb) and true.contains(to_ball(written))):
        return True
    if number is None:
        return loose and within(written, true, fmpq(1, 200))
    if number.place is not None:
        return rounds_to(written, number, true, slack)
    digits = str(number.value)
    if loose and number.value:
        return rounds_to(written, Number(number.value, len(digits) - len(digits.rstrip("0"))), true) and (
            within(written, true, fmpq(1, 3))
        )
    # Among decimals, a whole number has lost its trailing zeros.
    place = max(places, default=None)
    return place is not None and place <= 0 and rounds_to(written, Number(number.value, place), true, slack)


def nearest_multiple(number: Scalar, unit: fmpq) -> fmpq:
    return (to_rational(number) / unit + fmpq(1, 2)).floor() * unit


def hull(values: Iterable[Value]) -> Value:
    """Balls that hold all these values of one shape."""
    first, *others = map(as_column, values)
    table = [[to_ball(entry) for entry in row] for row in rows(first)]
    for other in others:
        if shape(other) == shape(first):
            table = [
                [ball.union(to_ball(entry)) for ball, entry in zip(*pair, strict=True)]
                for pair in zip(table, rows(other), strict=True)
            ]
    return matrix(table)


def multiple(figure: Figure, direction: Value) -> Scalar | None:
    """The factor that takes the direction to the figure, up to rounding, if there is one."""
    pairs = paired(figure.value, direction)
    if pairs is None or is_zero(direction):
        return None
    written, along = max(pairs, key=lambda pair: abs(to_ball(pair[1])).mid())
    factor = written / along
    scaled = as_column(direction) * factor
    return factor if equal(figure.value, scaled) or is_rounding(figure, scaled, slack=1) else None


def matched(written: Sequence[Scalar], values: Sequence[Scalar]) -> list[Scalar]:
    """A different one of the values for each written number, as far as they go: the closest pairs first."""
    pairs = sorted(
        product(range(len(written)), range(len(values))), key=lambda at: distance(written[at[0]], values[at[1]])
    )
    chosen: dict[int, int] = {}
    for mine, theirs in pairs:
        if mine not in chosen and theirs not in chosen.values():
            chosen[mine] = theirs
    return [values[chosen[place]] for place in sorted(chosen)]


def is_shortened(figure: Figure, true: Value) -> bool:
    """Whether a large whole number is the value to its few digits, as on a short machine or in an estimate."""
    written = figure.value
    if not isinstance(written, fmpq) or written.q != 1 or isinstance(true, Matrix) or abs(written) < 1000:
        return False
    digits = str(abs(written))
    zeros = len(digits) - len(digits.rstrip("0"))
    is_close = within(written, true, fmpq(1, 20)) or (digits.rstrip("0") == "1" and zeros >= _ORDER_OF_MAGNITUDE)
    return zeros > 1 and is_close and nearest_multiple(true, fmpq(10) ** zeros) == written
