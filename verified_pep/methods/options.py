"""The options of named methods: how each is read from a user, and written into a certificate's label."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ..model.constants import Constant
from ..statement import limits
from ..statement.classes.base import above_zero_or_infinite, at_least_zero
from ..statement.errors import InputError, excerpt
from ..statement.expressions import exact, show
from ..statement.numbers import integer

Rows = tuple[tuple[Constant, ...], ...]


def _number(name: str, value: Any) -> Constant:
    try:
        return Constant(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _nonnegative(name: str, value: Any) -> Constant:
    return Constant(at_least_zero(name, _number(name, value)))


def _positive_or_infinite(name: str, value: Any) -> Constant | None:
    found = above_zero_or_infinite(name, value)
    return None if found is None else Constant(found)


def _count(name: str, value: Any) -> int:
    try:
        count = integer(exact(value))
    except InputError:
        count = -1
    if count < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {excerpt(value)}")
    limits.at_most(count, limits.STEPS, name)
    return count


def _sequence(name: str, value: Any) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{name} must be a list, not {excerpt(value)}")
    entries = list(value)
    limits.at_most(len(entries), limits.STEPS, f"the length of {name}")
    return entries


def _numbers(name: str, value: Any) -> tuple[Constant, ...]:
    return tuple(_number(name, entry) for entry in _sequence(name, value))


def _triangle(name: str, value: Any) -> Rows:
    """Row i (from 1) has i entries. Zeros after them are dropped."""
    rows = [_numbers(f"row {i} of the {name}", row) for i, row in enumerate(_sequence(name, value), 1)]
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


def _choice(*choices: str) -> Callable[[str, Any], str]:
    def read(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {excerpt(value)}")
        return value

    return read


def _option(read: Callable[[str, Any], Any]) -> Any:
    return field(init=False, metadata={"read": read})


@dataclass(init=False, repr=False, eq=False)
class Options:
    """The options of one method, checked. Only those that the method takes are set."""

    N: int = _option(_count)
    step_size: Constant = _option(_number)
    steps: tuple[Constant, ...] = _option(_numbers)
    matrix: Rows = _option(_triangle)
    convention: str = _option(_choice("cumulative", "incremental"))
    mu: Constant = _option(_nonnegative)
    L: Constant | None = _option(_positive_or_infinite)
    R: Constant = _option(_nonnegative)
    gap: Constant = _option(_nonnegative)
    criterion: str = _option(_choice("objective", "gradient", "distance", "min-gradient"))
    start: str = _option(_choice("distance", "objective"))
    sequence: str = _option(_choice("primary", "secondary"))
    over: str = _option(_choice("oracle", "sequence"))

    def __init__(self, given: Mapping[str, Any]) -> None:
        for option in fields(self):
            if option.name in given:
                setattr(self, option.name, option.metadata["read"](option.name, given[option.name]))

    def label(self) -> dict[str, Any]:
        """The options as JSON, in a form that reads back to the same values."""
        return {name: _text(value) for name, value in vars(self).items()}


def _text(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_text(entry) for entry in value]
    return show(value.exact_value) if isinstance(value, Constant) else "inf" if value is None else str(value)
