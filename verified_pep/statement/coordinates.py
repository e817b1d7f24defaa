"""Named vectors in coordinates, as exact matrices or as matrices of balls."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import arb_mat, ctx, fmpq, fmpq_mat

from . import limits
from .forms import Combination
from .numbers import ONE, ZERO, Number, ball, precision
from .statement import Statement

Matrix: TypeAlias = Any  # an fmpq_mat or an arb_mat: the same code serves both


@dataclass(frozen=True)
class Field:
    """A kind of matrix, and the way to make its entries."""

    matrix: Callable[..., Matrix]
    entry: Callable[[Number], Any]


RATIONALS = Field(fmpq_mat, lambda x: x)
BALLS = Field(arb_mat, ball)


class Coordinates:
    """The row vector of every named vector, given those of the basis (by default, the unit vectors)."""

    def __init__(
        self, statement: Statement, field: Field, basis: Mapping[str, Sequence[Number]] | None = None
    ) -> None:
        self.field = field
        self.rows: dict[str, Matrix] = {}
        self.width = len(statement.vectors) if basis is None else max(map(len, basis.values()), default=0)
        _limit_growth(statement, self.width)
        # A recurrence widens balls by a few bits at each step.
        with precision(ctx.prec + 2 * len(statement.points)):
            for k, name in enumerate(statement.vectors):
                self.rows[name] = field.matrix(1, self.width)
                for column, x in [(k, ONE)] if basis is None else enumerate(basis[name]):
                    self.rows[name][0, column] = field.entry(x)
            for name, combination in statement.points.items():
                self.rows[name] = self.row(combination)

    def row(self, combination: Combination) -> Matrix:
        total = self.field.matrix(1, self.width)
        for name, coefficient in combination.items():
            total += self.rows[name] * self.field.entry(coefficient)
        return total

    def stack(self, combinations: Iterable[Combination]) -> Matrix:
        rows = [self.row(combination) for combination in combinations]
        return self.field.matrix(len(rows), self.width, [x for row in rows for x in row.entries()])


def exact_coordinates(statement: Statement, basis: Combination) -> dict[str, Number]:
    """One coordinate of every named vector, given that of the basis vectors (0 where it is left out)."""
    values = {name: basis.get(name, ZERO) for name in statement.vectors}
    for name, combination in statement.points.items():
        values[name] = evaluate(combination, values)
    return values


def evaluate(combination: Combination, values: Combination) -> Number:
    return sum((c * values[name] for name, c in combination.items()), ZERO)


def _limit_growth(statement: Statement, width: int) -> None:
    """Refuse recurrences whose entries would not fit in memory, before computing them."""
    bits = dict.fromkeys(statement.vectors, 1)
    for name, combination in statement.points.items():
        sizes = (bits[k] + (c.height_bits() if isinstance(c, fmpq) else 2) for k, c in combination.items())
        bits[name] = max(sizes, default=1)
    total = width * sum(size + 128 for size in bits.values())
    limits.at_most(total, limits.EXPANSION_BITS, "the size in bits of the points' coordinates")
