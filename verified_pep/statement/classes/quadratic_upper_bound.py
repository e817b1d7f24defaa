"""Convex functions with f(x) - f_* <= L |x - x_*|^2/2 for each declared minimiser x_*.

The tangent at x_j lies under that quadratic if and only if the pair (*, j) meets "upper-bound". So the
conditions are necessary, and the maximum of the tangents shows that they are sufficient. The class holds
every function that meets the bound with the distance to the set of minimisers in place of |x - x_*|.
"""

from typing import Any

from ..forms import square
from ..numbers import ZERO
from .base import GJ, Condition, FunctionClass, above_zero
from .smooth_strongly_convex import curvature_between


class QuadraticUpperBound(FunctionClass):
    """Convex functions, smooth or not, that lie under f_* + L |x - x_*|^2/2."""

    name = "quadratic-upper-bound"
    words = "a convex function with f(x) - f(x_*) <= L |x - x_*|^2/2 at its declared minimisers, L = {L}"
    sufficient = True
    anchored = True

    def __init__(self, L: Any = 1) -> None:
        self.L = above_zero("L", L)
        super().__init__(L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        convex = curvature_between(ZERO, None)
        return (
            Condition("convexity", convex),
            Condition("upper-bound", convex + square(GJ, 1 / (2 * self.L)), left=("minimizer",)),
        )

    @property
    def single_valued(self) -> bool:
        return False
