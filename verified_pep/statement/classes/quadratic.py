"""Quadratics f(x) = f_* + <x - x_*, Q (x - x_*)>/2 with mu I <= Q <= L I, for 0 <= mu < L.

The gradients are the images of x_i - x_* under a symmetric linear operator, whose conditions are
necessary and sufficient, and the values follow from them.
"""

from typing import Any

from ..forms import inner, mix
from ..numbers import ONE
from .base import (
    FI,
    FS,
    GI,
    SINGLE,
    XI,
    XJ,
    XS,
    Condition,
    FunctionClass,
    above_zero,
    at_least_zero,
    require_below,
)
from .linear import symmetric_conditions


class ConvexQuadratic(FunctionClass):
    """Quadratic functions that have a minimiser, and eigenvalues between `mu` and `L`."""

    name = "convex-quadratic"
    words = "a quadratic function with eigenvalues between mu = {mu} and L = {L}"
    sufficient = True
    anchored = True

    def __init__(self, mu: Any = 0, L: Any = 1) -> None:
        self.mu, self.L = at_least_zero("mu", mu), above_zero("L", L)
        require_below(self.mu, self.L)
        super().__init__(mu=self.mu, L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        xi, xj = mix((1, XI), (-1, XS)), mix((1, XJ), (-1, XS))
        value = Condition("value", FI - FS - inner(GI, xi, ONE / 2), SINGLE, "==")
        return (value, *symmetric_conditions(self.mu, self.L, xi, xj))
