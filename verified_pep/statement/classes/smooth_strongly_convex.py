"""Closed convex functions whose curvature lies between mu and L, for 0 <= mu < L <= infinity.

Samples come from such a function if and only if every ordered pair meets `curvature_between`
(Taylor, Hendrickx and Glineur, Math. Programming 161, 2017, Theorem 4).
"""

from typing import Any

from ..expressions import Names, show
from ..forms import Form, inner, mix, square
from ..numbers import Number
from .base import (
    DG,
    DX,
    FI,
    FJ,
    GJ,
    Condition,
    FunctionClass,
    above_zero_or_infinite,
    at_least_zero,
    require_below,
)


def curvature_between(mu: Number, L: Number | None) -> Form:
    """f_j - f_i + <g_j, dx> + |dg|^2/(2L) + mu/(2(1 - mu/L)) |dx - dg/L|^2, where d is (i) - (j)."""
    tangent = FJ - FI + inner(GJ, DX)
    if L is None:
        return tangent + square(DX, mu / 2)
    return tangent + square(DG, 1 / (2 * L)) + square(mix((1, DX), (-1 / L, DG)), mu / (2 * (1 - mu / L)))


class SmoothStronglyConvex(FunctionClass):
    """L-smooth, mu-strongly convex functions. `L` may be "inf"."""

    name = "smooth-strongly-convex"
    sufficient = True

    def __init__(self, mu: Any = 0, L: Any = 1) -> None:
        self.mu, self.L = at_least_zero("mu", mu), above_zero_or_infinite("L", L)
        require_below(self.mu, self.L)
        super().__init__(mu=self.mu, L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        return (Condition("interpolation", curvature_between(self.mu, self.L)),)

    @property
    def single_valued(self) -> bool:
        return self.L is not None

    def describe(self, names: Names | None = None) -> str:
        if self.L is None:
            strong = f"mu-strongly convex function with mu = {show(self.mu, names)}"
            return "a closed " + ("convex function" if self.mu == 0 else strong)
        if self.mu == 0:
            return f"an L-smooth convex function with L = {show(self.L, names)}"
        values = f"L = {show(self.L, names)} and mu = {show(self.mu, names)}"
        return f"an L-smooth, mu-strongly convex function with {values}"


class SmoothConvex(SmoothStronglyConvex):
    """Convex functions with an L-Lipschitz gradient."""

    def __init__(self, L: Any = 1) -> None:
        super().__init__(0, L)


class StronglyConvex(SmoothStronglyConvex):
    """Closed mu-strongly convex functions, smooth or not."""

    def __init__(self, mu: Any) -> None:
        super().__init__(mu, None)


class Convex(SmoothStronglyConvex):
    """Closed proper convex functions."""

    def __init__(self) -> None:
        super().__init__(0, None)
