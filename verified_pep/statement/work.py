"""A budget for the work that one file may cause. No bound depends on it: it can only refuse.

Limits on each part of a file do not limit their product. So arithmetic is counted, in units of about a
nanosecond, and an operation on matrices is paid for before it starts. No clock is read, so the verdict
on a file is the same on a slow machine.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from . import limits
from .errors import PastLimit

STEP = 2_000  # the interpreter's share of one operation on numbers
_left: ContextVar[list[int] | None] = ContextVar("work left", default=None)


@contextmanager
def metered() -> Iterator[None]:
    """Give a block, or a function, a budget of its own. Outside of one, nothing is counted."""
    token = _left.set([limits.WORK])
    try:
        yield
    finally:
        _left.reset(token)


def spend(units: int) -> None:
    if left := _left.get():
        left[0] -= units
        if left[0] < 0:
            raise PastLimit("the numbers are so many or so long that the work is past the limit")


def cost(bits: int) -> int:
    """Of one operation on fractions of this size. One on balls costs about a fifth."""
    words = bits // 64 + 1
    return words * (300 + 30 * math.isqrt(words))


def spend_on_matrix(entries: int, bits: int, passes: int) -> None:
    """Pay for `passes` operations on each entry. A product with k terms in an entry is k/64 of them."""
    if _left.get():
        limits.at_most(entries * (bits + 512), limits.MATRIX_BITS, "the size in bits of a matrix")
        spend(entries * passes * cost(bits) // 5)
