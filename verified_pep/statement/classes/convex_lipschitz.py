"""M-Lipschitz convex functions, which may also be L-smooth.

The conditions are those of the convex or smooth convex class, and |g_i| <= M. They are sufficient: each
gradient of that class's smallest interpolating function is a convex combination of the g_i.
"""

from typing import Any

from ..forms import Form, square
from ..numbers import ZERO
from .base import GI, SINGLE, Condition, FunctionClass, above_zero, above_zero_or_infinite
from .smooth_strongly_convex import curvature_between


class ConvexLipschitz(FunctionClass):
    """Convex functions with subgradients of norm at most M; with a finite `L`, L-smooth ones."""

    name = "convex-lipschitz"
    words = "an M-Lipschitz convex function with M = {M} and curvature at most L = {L}"
    sufficient = True

    def __init__(self, M: Any = 1, L: Any = "inf") -> None:
        self.M, self.L = above_zero("M", M), above_zero_or_infinite("L", L)
        super().__init__(M=self.M, L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        return (
            Condition("interpolation", curvature_between(ZERO, self.L)),
            Condition("lipschitz", square(GI) - Form(self.M**2), SINGLE),
        )

    @property
    def single_valued(self) -> bool:
        return self.L is not None


class SmoothConvexLipschitz(ConvexLipschitz):
    """L-smooth, M-Lipschitz convex functions."""

    def __init__(self, L: Any = 1, M: Any = 1) -> None:
        super().__init__(M, L)
