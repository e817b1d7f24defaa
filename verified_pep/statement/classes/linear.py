"""Linear operators with bounded norm or spectrum.

Write X and G for the matrices of points and images, and U and V for those of the transpose. A matrix M
of norm at most L with G = MX and V = M'U exists if and only if X'V = G'U, G'G <= L^2 X'X and
V'V <= L^2 U'U (Parrott's completion theorem). With U = X and V = G or -G, the symmetric or skew part
of M has the same samples. A spectrum in [mu, L] is a bound on the norm of M - (L + mu)/2 I.
"""

from typing import Any

from ..expressions import exact
from ..forms import Combination, inner, mix
from ..numbers import ONE, Number
from .base import GI, GJ, TRIANGLE, UNORDERED, XI, XJ, Condition, OperatorClass, above_zero, require_below


def _norm(name: str, L: Number, role: str) -> Condition:
    return Condition(name, inner(GI, GJ) - inner(XI, XJ, L**2), TRIANGLE, "nsd", (role,), (role,))


def symmetric_conditions(mu: Number, L: Number, xi: Combination, xj: Combination) -> tuple[Condition, ...]:
    """X'G is symmetric, and (G - mu X)'(G - L X) is negative semidefinite."""
    one = inner(mix((1, GI), (-mu, xi)), mix((1, GJ), (-L, xj)), ONE / 2)
    other = inner(mix((1, GJ), (-mu, xj)), mix((1, GI), (-L, xi)), ONE / 2)
    return (
        Condition("symmetry", inner(xi, GJ) - inner(xj, GI), UNORDERED, "=="),
        Condition("spectrum", one + other, TRIANGLE, "nsd"),
    )


class Linear(OperatorClass):
    """Linear operators of norm at most `L`, with their transposes."""

    name = "linear"
    words = "a linear operator of norm at most L = {L}"
    sufficient = True
    roles = ("", "adjoint")

    def __init__(self, L: Any = 1) -> None:
        self.L = above_zero("L", L)
        super().__init__(L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        adjoint = inner(XI, GJ) - inner(GI, XJ)
        return (
            Condition("adjoint", adjoint, relation="==", left=("",), right=("adjoint",)),
            _norm("norm", self.L, ""),
            _norm("adjoint-norm", self.L, "adjoint"),
        )


class SymmetricLinear(OperatorClass):
    """Symmetric linear operators with eigenvalues between `mu` (of any sign) and `L`."""

    name = "symmetric-linear"
    words = "a symmetric linear operator with eigenvalues between mu = {mu} and L = {L}"
    sufficient = True

    def __init__(self, mu: Any = 0, L: Any = 1) -> None:
        self.mu, self.L = exact(mu), exact(L)
        require_below(self.mu, self.L)
        super().__init__(mu=self.mu, L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        return symmetric_conditions(self.mu, self.L, XI, XJ)


class SkewLinear(OperatorClass):
    """Skew-symmetric linear operators of norm at most `L`."""

    name = "skew-linear"
    words = "a skew-symmetric linear operator of norm at most L = {L}"
    sufficient = True

    def __init__(self, L: Any = 1) -> None:
        self.L = above_zero("L", L)
        super().__init__(L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        return Condition("skew", inner(XI, GJ) + inner(XJ, GI), TRIANGLE, "=="), _norm("norm", self.L, "")
