"""Support functions f(x) = sup of <c, x> over a closed convex set inside the ball of radius M.

A subgradient at x_j is a point of the set that attains the supremum. That is sufficient: take the convex
hull of the subgradients.
"""

from typing import Any

from ..forms import Form, inner, square
from .base import DG, FI, GI, SINGLE, XI, XJ, Condition, FunctionClass, above_zero_or_infinite


class Support(FunctionClass):
    """The support function of a closed convex set; with a finite `M`, an M-Lipschitz one."""

    name = "support"
    words = "the support function of a closed convex set within the radius M = {M}"
    sufficient = True

    def __init__(self, M: Any = "inf") -> None:
        self.M = above_zero_or_infinite("M", M)
        super().__init__(M=self.M)

    def conditions(self) -> tuple[Condition, ...]:
        always = (Condition("value", inner(GI, XI) - FI, SINGLE, "=="), Condition("support", inner(XJ, DG)))
        if self.M is None:
            return always
        return (*always, Condition("lipschitz", square(GI) - Form(self.M**2), SINGLE))

    @property
    def single_valued(self) -> bool:
        return False
