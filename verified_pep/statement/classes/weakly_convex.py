"""Functions whose curvature lies between -rho and L, for rho >= 0 and 0 < L <= infinity.

f is one if and only if f + rho |x|^2/2 is convex and (L + rho)-smooth, so the convex class's theorem
holds with mu = -rho. At a global minimiser, f_* <= f(x_j - g_j/L) <= f_j - |g_j|^2/(2L) as well.

That is sufficient too. For a finite L the interpolating function is a minimum, over weights a in the
simplex, of quadratics with curvature L. The least value of each is concave in a, so it is smallest at a
vertex, where it is f_j - |g_j|^2/(2L). For L infinite take the larger of f_* and the interpolant.
"""

from typing import Any

from ..forms import square
from ..numbers import ZERO
from .base import FI, FJ, GJ, Condition, FunctionClass, above_zero, above_zero_or_infinite, at_least_zero
from .smooth_strongly_convex import curvature_between


class WeaklyConvex(FunctionClass):
    """Functions for which f + rho |x|^2/2 is convex; with a finite `L`, their curvature is at most L."""

    name = "weakly-convex"
    words = "a function with curvature between -rho and L, for rho = {rho} and L = {L}"
    sufficient = True

    def __init__(self, rho: Any, L: Any = "inf") -> None:
        self.rho, self.L = at_least_zero("rho", rho), above_zero_or_infinite("L", L)
        super().__init__(rho=self.rho, L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        descent = square(GJ, ZERO if self.L is None else 1 / (2 * self.L))
        return (
            Condition("interpolation", curvature_between(-self.rho, self.L)),
            Condition("minimum", FI - FJ + descent, left=("minimizer",)),
        )

    @property
    def single_valued(self) -> bool:
        return self.L is not None


class Smooth(WeaklyConvex):
    """Functions with an L-Lipschitz gradient, convex or not."""

    def __init__(self, L: Any = 1) -> None:
        super().__init__(above_zero("L", L), L)
