"""The values of options: how each is read from a user, and written into a certificate's label."""

from typing import Any

from flint import fmpq

from ..model.constants import Constant, as_list
from ..statement import limits
from ..statement.classes.base import above_zero, above_zero_or_infinite, at_least_zero
from ..statement.errors import InputError, excerpt
from ..statement.expressions import exact, show
from ..statement.numbers import Number, Real, in_order, integer

Rows = tuple[tuple[Constant, ...], ...]

# A label is rebuilt from a stranger's file, and a method repeats an option at each of its steps.
_MOST_BITS = 10_000  # of the rationals in one value
_MOST_OPERATIONS = 40  # in one value of a label, written out


def number(name: str, value: Any) -> Constant:
    try:
        found = exact(value)
        parts = [found, *(x for node in in_order([found]) for x in (node.left, node.right))]
        bits = max(x.height_bits() for x in parts if isinstance(x, fmpq))
        limits.at_most(bits, _MOST_BITS, "its size in bits")
        return Constant(found)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def nonnegative(name: str, value: Any) -> Constant:
    return Constant(at_least_zero(name, number(name, value)))


def positive(name: str, value: Any) -> Constant:
    return Constant(above_zero(name, number(name, value)))


def positive_or_infinite(name: str, value: Any) -> Constant | None:
    return None if above_zero_or_infinite(name, value) is None else number(name, value)


def count(name: str, value: Any) -> int:
    try:
        count = integer(exact(value))
    except InputError:
        count = -1
    if count < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {excerpt(value)}")
    limits.at_most(count, limits.STEPS, name)
    return count


def numbers(name: str, value: Any) -> tuple[Constant, ...]:
    return tuple(number(name, entry) for entry in as_list(name, value))


def triangle(name: str, value: Any) -> Rows:
    """Row i (from 1) has i entries. Zeros after them are dropped."""
    rows = [numbers(f"row {i} of the {name}", row) for i, row in enumerate(as_list(name, value), 1)]
    for i, row in enumerate(rows, 1):
        if len(row) < i:
            raise InputError(f"row {i} of the {name} has {len(row)} entries, and needs {i}")
        for k, entry in enumerate(row[i:], i + 1):
            if entry != 0:
                raise InputError(
                    f"row {i}, column {k} of the {name} is above the diagonal and is not zero:"
                    " a step cannot use a later gradient"
                )
    return tuple(row[:i] for i, row in enumerate(rows, 1))


def is_short(value: Any) -> bool:
    """Whether a label can hold `value`. The text of a recurrence can be exponentially long."""
    if isinstance(value, tuple):
        return all(map(is_short, value))
    return not isinstance(value, Constant) or _operations(exact(value)) <= _MOST_OPERATIONS


def _operations(x: Number) -> int:
    size: dict[Number, int] = {}
    for node in in_order([x]):
        size[node] = 1 + sum(size[y] for y in (node.left, node.right) if isinstance(y, Real))
    return size.get(x, 0)


def text(value: Any) -> Any:
    """`value` as JSON, in a form that reads back to it."""
    if isinstance(value, tuple):
        return [text(entry) for entry in value]
    return show(exact(value)) if isinstance(value, Constant) else "inf" if value is None else str(value)
