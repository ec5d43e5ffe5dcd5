"""The memory that numbers take. It is counted, not measured, so that every machine stops at the same place."""

from exactopt import limits
from exactopt.errors import LimitError

# FLINT keeps a number of up to this many bits in its slot, and a longer one in a block of its own.
_INTEGER_SLOT, _INTEGER_BITS, _INTEGER_BLOCK = 8, 62, 48
_BALL_SLOT, _BALL_BITS, _BALL_BLOCK = 48, 128, 24


class Exhausted(LimitError):
    """The time or the memory is used up. The message says how to allow more."""


def integer_bytes(bits: int) -> int:
    return _INTEGER_SLOT + (_INTEGER_BLOCK + bits // 8 if bits > _INTEGER_BITS else 0)


def ball_bytes(bits: int) -> int:
    return _BALL_SLOT + (_BALL_BLOCK + bits // 8 if bits > _BALL_BITS else 0)


def given_bytes(count: int, bits: int) -> int:
    """A problem's matrix of so many integers, with the balls that stand for them in a rounded run."""
    return count * (integer_bytes(bits) + ball_bytes(bits))


def past_limit(subject: str, limit: int) -> Exhausted:
    return Exhausted(f"{subject} is past the limit of {limit / 1e6:,g} MB; {limits.HOW_TO_RAISE}")


def require_room(height: int, width: int, entry_bytes: int) -> None:
    """To be called before a matrix is worked out."""
    if (needed := height * width * entry_bytes) > limits.WORKED_MATRIX_BYTES:
        subject = f"a {height:,}×{width:,} matrix of such long numbers ({needed / 1e6:,.0f} MB)"
        raise past_limit(subject, limits.WORKED_MATRIX_BYTES)
