"""Shifted function values, in which each interpolation inequality is a single inner product.

For curvature between mu and L, put v = g - mu x, u = x - v/(L - mu) and
F = f - mu |x|^2/2 - |v|^2/(2(L - mu)). Then the inequality of the pair (i, j) is
F_j - F_i + <v_j, u_i - u_j> <= 0 (step (e) in the proof of Taylor, Hendrickx and Glineur's Theorem 4).
"""

from collections import Counter
from dataclasses import dataclass

from ..statement.classes.base import FI, FJ, GI, GJ, XI, XJ, Condition, FunctionClass
from ..statement.classes.convex_lipschitz import ConvexLipschitz
from ..statement.classes.smooth_strongly_convex import SmoothStronglyConvex
from ..statement.classes.weakly_convex import WeaklyConvex
from ..statement.forms import Combination, Form, inner, mix, square
from ..statement.numbers import ONE, ZERO, Number
from ..statement.statement import Statement


@dataclass(frozen=True)
class Curvature:
    mu: Number
    L: Number | None

    @property
    def inverse_range(self) -> Number:
        return ZERO if self.L is None else 1 / (self.L - self.mu)

    def v(self, x: Combination, g: Combination) -> Combination:
        return mix((1, g), (-self.mu, x))

    def u(self, x: Combination, g: Combination) -> Combination:
        return mix((1, x), (-self.inverse_range, self.v(x, g)))

    def offset(self, x: Combination, g: Combination) -> Form:
        """f - F at a sample."""
        return square(x, self.mu / 2) + square(self.v(x, g), self.inverse_range / 2)

    def rewrite(self, condition: Condition) -> Form:
        """A condition of the class, with F in place of f."""
        if condition.name == "interpolation":
            return FJ - FI + inner(self.v(XJ, GJ), mix((1, self.u(XI, GI)), (-1, self.u(XJ, GJ))))
        return shifted(condition.form, {"f_i": self.offset(XI, GI), "f_j": self.offset(XJ, GJ)})


def curvature_of(cls: FunctionClass) -> Curvature | None:
    if isinstance(cls, SmoothStronglyConvex):
        return Curvature(cls.mu, cls.L)
    if isinstance(cls, ConvexLipschitz):
        return Curvature(ZERO, cls.L)
    return Curvature(-cls.rho, cls.L) if isinstance(cls, WeaklyConvex) else None


def shifted(form: Form, offsets: dict[str, Form]) -> Form:
    return sum((offsets[name].times(c) for name, c in form.scalars.items() if name in offsets), form)


def find_shifts(statement: Statement) -> tuple[dict[str, Curvature], dict[str, Form]]:
    """The functions whose values can be shifted, and f - F for each of their scalars."""
    uses = Counter(name for f in statement.functions for sample in f.samples for name in sample.value)
    curvatures, offsets = {}, {}
    for function in statement.functions:
        curvature = curvature_of(function.cls)
        values = [list(sample.value.items()) for sample in function.samples]
        if curvature and all(len(v) == 1 and v[0][1] == 1 and uses[v[0][0]] == 1 for v in values):
            curvatures[function.name] = curvature
            for sample, ((name, _),) in zip(function.samples, values, strict=True):
                offsets[name] = curvature.offset({sample.point: ONE}, {sample.gradient: ONE})
    return curvatures, offsets
