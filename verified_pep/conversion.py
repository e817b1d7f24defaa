"""Between python-flint's numbers and those that users hold: Fractions, infinite floats and Constants."""

from fractions import Fraction
from typing import Any, TypeAlias, overload

from flint import fmpq

from .checker.certificate import Bound
from .model.constants import Constant
from .statement.expressions import exact
from .statement.numbers import ball, midpoint, precision, sign

Exact: TypeAlias = Fraction | Constant


@overload
def to_fraction(x: fmpq) -> Fraction: ...
@overload
def to_fraction(x: float) -> float: ...
def to_fraction(x: Bound) -> Fraction | float:
    """An infinite float stays as it is."""
    return x if isinstance(x, float) else Fraction(int(x.p), int(x.q))


@overload
def from_fraction(x: Fraction | int) -> fmpq: ...
@overload
def from_fraction(x: Fraction | float) -> Bound: ...
def from_fraction(x: Fraction | float) -> Bound:
    """The inverse. Print this and not the Fraction, since Python refuses to print a very long integer."""
    return x if isinstance(x, float) else fmpq(x.numerator, x.denominator)


def native(value: Any) -> Exact:
    """Any number, as users compute with it."""
    x = exact(value)
    return to_fraction(x) if isinstance(x, fmpq) else Constant(x)


def outward(value: Any, digits: int, *, up: bool) -> fmpq:
    """A rational number itself. For any other, a rational above or below it, good to more than `digits`."""
    x, bits = exact(value), 4 * digits + 64
    while not isinstance(x, fmpq):
        with precision(bits):
            enclosure = ball(x)
            if enclosure.rel_accuracy_bits() > 4 * digits + 32 or not sign(x):
                x = midpoint(enclosure.upper() if up else enclosure.lower())
        bits *= 2
    return x


def decimal_places(width: fmpq) -> int:
    """About the number of zeros after the point of a small positive number."""
    return int(0.302 * (width.q.bit_length() - width.p.bit_length()))
