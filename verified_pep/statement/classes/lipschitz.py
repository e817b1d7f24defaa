"""L-Lipschitz operators. The definition at the samples is sufficient, by Kirszbraun's extension theorem."""

from typing import Any

from ..forms import square
from ..numbers import Number
from .base import DG, DX, UNORDERED, Condition, OperatorClass, above_zero


def continuity(L: Number) -> Condition:
    return Condition("lipschitz", square(DG) - square(DX, L**2), UNORDERED)


class Lipschitz(OperatorClass):
    """Operators with |Ax - Ay| <= L |x - y|."""

    name = "lipschitz"
    words = "an L-Lipschitz operator with L = {L}"
    sufficient = True

    def __init__(self, L: Any = 1) -> None:
        self.L = above_zero("L", L)
        super().__init__(L=self.L)

    def conditions(self) -> tuple[Condition, ...]:
        return (continuity(self.L),)


class Nonexpansive(Lipschitz):
    """1-Lipschitz operators."""

    def __init__(self) -> None:
        super().__init__(1)
