"""Indicator functions of closed convex sets with diameter at most D.

Each sample lies in the set, so its value is 0, and its subgradient is a normal vector. That is
sufficient: take the convex hull of the points.
"""

from typing import Any

from ..forms import Form, inner, square
from .base import DX, FI, GJ, SINGLE, UNORDERED, Condition, FunctionClass, above_zero_or_infinite


class Indicator(FunctionClass):
    """The indicator of a closed convex set of diameter at most `D`. Its prox is the projection."""

    name = "indicator"
    words = "the indicator of a closed convex set with diameter at most D = {D}"
    sufficient = True

    def __init__(self, D: Any = "inf") -> None:
        self.D = above_zero_or_infinite("D", D)
        super().__init__(D=self.D)

    def conditions(self) -> tuple[Condition, ...]:
        always = (Condition("value", FI, SINGLE, "=="), Condition("normal", inner(GJ, DX)))
        if self.D is None:
            return always
        return (*always, Condition("diameter", square(DX) - Form(self.D**2), UNORDERED))

    @property
    def single_valued(self) -> bool:
        return False
