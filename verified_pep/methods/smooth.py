"""The setting of fixed-step methods: one L-smooth, mu-strongly convex function, a start and a criterion."""

from collections.abc import Sequence
from typing import Any

from ..model.algebra import Point
from ..model.constants import Constant, sqrt
from ..model.problem import Problem
from ..statement.classes.smooth_strongly_convex import SmoothStronglyConvex
from .options import Options

SMOOTH: dict[str, Any] = {
    "mu": 0,
    "L": 1,
    "R": 1,
    "gap": 1,
    "criterion": "objective",
    "start": "distance",
    "over": "oracle",
}


class Run:
    """A method's run on f. The class and the methods commute with translations, so x_* is the origin."""

    def __init__(self, options: Options) -> None:
        self.options, self.problem = options, Problem()
        self.f = self.problem.function(SmoothStronglyConvex(options.mu, options.L))
        self.x_star = self.f.minimizer(at=self.problem.origin("x_star"))
        self.x_0 = self.problem.point("x_0")
        self._gradients: list[Point] = []

    def gradient(self, x: Point) -> Point:
        """The gradient at `x`, over L if L is finite."""
        self._gradients.append(self.f.subgradient(x))
        return self._gradients[-1] if self.options.L is None else self._gradients[-1] / self.options.L

    def finish(self, sequence: Sequence[Point]) -> Problem:
        """State the start, and measure the last point of `sequence`, or all of it."""
        options, problem, f, last = self.options, self.problem, self.f, sequence[-1]
        if options.start == "distance":
            problem.assume((self.x_0 - self.x_star) ** 2 <= options.R**2)
        else:
            problem.assume(f(self.x_0) - f(self.x_star) <= options.gap)
        if options.criterion == "objective":
            problem.measure(f(last) - f(self.x_star))
        elif options.criterion == "distance":
            problem.measure((last - self.x_star) ** 2)
        elif options.criterion == "gradient":
            problem.measure(f.subgradient(last) ** 2)
        else:
            oracle = options.over == "oracle"
            gradients = [*self._gradients, f.subgradient(last)] if oracle else [f.grad(x) for x in sequence]
            problem.measure(*(g**2 for g in {tuple(g._terms): g for g in gradients}.values()))
        return problem


def thetas(problem: Problem, N: int, last: int = 4) -> list[Constant]:
    """theta_0 = 1 and theta_k = (1 + sqrt(1 + 4 theta_{k-1}^2))/2, with `last` in place of 4 at k = N."""
    theta = [Constant(1)]
    for k in range(1, N + 1):
        factor = last if k == N else 4
        theta.append(problem.constant(f"theta_{k}", (1 + sqrt(1 + factor * theta[-1] ** 2)) / 2))
    return theta
