"""Between python-flint's rationals and the numbers that users hold: floats, Fractions and Constants."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ..model.constants import Constant
from ..statement.errors import InputError, excerpt
from ..statement.numbers import Number
from .closed_form import ClosedForm

Array: TypeAlias = NDArray[Any]
Exact: TypeAlias = Fraction | Constant


@dataclass(frozen=True, repr=False)
class Formula:
    """A `ClosedForm` in users' numbers."""

    kind: str
    exact: bool
    mu: Exact | None
    L: Exact | None
    curvature: Exact | None
    tau_squared: Exact | None
    x0_squared: Exact | None
    _text: str

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{self}>"


def formula(closed: ClosedForm) -> Formula:
    numbers = closed.mu, closed.L, closed.curvature, closed.tau_squared, closed.x0_squared
    mu, L, curvature, tau_squared, x0_squared = (None if x is None else to_exact(x) for x in numbers)
    return Formula(closed.kind, closed.exact, mu, L, curvature, tau_squared, x0_squared, str(closed))


def to_exact(x: Number) -> Exact:
    return Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else Constant(x)


def from_array(x: Any, exact: bool) -> tuple[Array, bool]:
    """The entries as rationals, and whether the answer is wanted in Fractions."""
    try:
        given = np.array(x, dtype=object)
    except ValueError:
        raise InputError("the rows of an array of points must have one length") from None
    entries = given.ravel().tolist()
    for entry in entries:
        if not (isinstance(entry, Rational) or (isinstance(entry, Real) and math.isfinite(entry))):
            raise InputError(f"a coordinate must be a finite float or a Fraction, not {excerpt(entry)}")
    ratios = [
        (e.numerator, e.denominator) if isinstance(e, Rational) else e.as_integer_ratio() for e in entries
    ]
    rationals = np.array([fmpq(int(p), int(q)) for p, q in ratios], dtype=object).reshape(given.shape)
    wanted = exact or any(isinstance(entry, Fraction) for entry in entries)
    return rationals, wanted and all(isinstance(entry, Rational) for entry in entries)


def to_number(x: fmpq | float, exact: bool) -> Fraction | float:
    if isinstance(x, float):
        return x
    try:
        return Fraction(int(x.p), int(x.q)) if exact else int(x.p) / int(x.q)
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def to_array(entries: list[Any], exact: bool) -> Array:
    return np.array([to_number(x, exact) for x in entries], dtype=object if exact else float)
