"""Maximally monotone operators and their shifts.

A is mu-strongly monotone if A - mu I is monotone, and rho-comonotone if its inverse less rho I is.
The conditions are the definitions at the samples. They are sufficient, because every monotone set has
a maximal extension. For rho > 0 that extension is cocoercive: defined everywhere and single-valued.
"""

from typing import Any

from ..expressions import exact
from ..forms import inner, square
from ..identities import positive
from ..numbers import Number
from .base import DG, DX, UNORDERED, Condition, OperatorClass, above_zero, at_least_zero


def monotonicity(mu: Number) -> Condition:
    return Condition("monotonicity", square(DX, mu) - inner(DG, DX), UNORDERED)


def comonotonicity(rho: Number) -> Condition:
    return Condition("comonotonicity", square(DG, rho) - inner(DG, DX), UNORDERED)


class StronglyMonotone(OperatorClass):
    """Maximal operators with <Ax - Ay, x - y> >= mu |x - y|^2."""

    name = "monotone"
    words = "a maximal operator with <Ax - Ay, x - y> >= mu |x - y|^2, mu = {mu}"
    sufficient = True

    def __init__(self, mu: Any) -> None:
        self.mu = at_least_zero("mu", mu)
        super().__init__(mu=self.mu)

    def conditions(self) -> tuple[Condition, ...]:
        return (monotonicity(self.mu),)

    @property
    def single_valued(self) -> bool:
        return False


class Monotone(StronglyMonotone):
    """Maximally monotone operators."""

    def __init__(self) -> None:
        super().__init__(0)


class Comonotone(OperatorClass):
    """Maximal operators with <Ax - Ay, x - y> >= rho |Ax - Ay|^2. `rho` may be negative."""

    name = "comonotone"
    words = "a maximal operator with <Ax - Ay, x - y> >= rho |Ax - Ay|^2, rho = {rho}"
    sufficient = True

    def __init__(self, rho: Any) -> None:
        self.rho = exact(rho)
        super().__init__(rho=self.rho)

    def conditions(self) -> tuple[Condition, ...]:
        return (comonotonicity(self.rho),)

    @property
    def single_valued(self) -> bool:
        return positive(self.rho)


class Cocoercive(Comonotone):
    """Operators with <Ax - Ay, x - y> >= beta |Ax - Ay|^2, for beta > 0."""

    def __init__(self, beta: Any = 1) -> None:
        super().__init__(above_zero("beta", beta))
