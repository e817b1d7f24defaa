"""Rounding to rationals, recognising them, and exact linear systems."""

from typing import Any

import numpy as np
from flint import arb, fmpq, fmpq_mat, nmod_mat

from ..conversion import from_fraction, to_fraction
from ..solve.arithmetic import entries
from ..solve.face import rationals
from ..solve.program import Array
from ..statement.numbers import Number, midpoint, precision

_PRIME = 2**62 - 57


def dyadic(x: Any, bits: int) -> fmpq:
    """A float or a ball's midpoint, rounded to `bits` significant bits."""
    with precision(max(bits, 2)):
        return midpoint(+arb(x).mid())


def dyadics(array: Array, bits: int) -> Array:
    return np.array([dyadic(x, bits) for x in array.ravel().tolist()], dtype=object).reshape(array.shape)


def nearest_fraction(x: fmpq, largest_denominator: int) -> fmpq:
    return from_fraction(to_fraction(x).limit_denominator(max(largest_denominator, 1)))


def null_space(A: fmpq_mat) -> fmpq_mat:
    """Columns that span the solutions of A x = 0."""
    vectors, count = A.numer_denom()[0].nullspace()
    basis = rationals(entries(vectors)[:, :count].T)
    return basis.rref()[0].transpose() if count else fmpq_mat(A.ncols(), 0)


def solve_on_pivots(A: Array, b: list[Number]) -> dict[int, Number]:
    """x with A x = b, on the leftmost independent columns. Dependent equations are not looked at."""
    if A.size == 0 or all(x == 0 for x in b):
        return {}
    integers = entries(rationals(A).numer_denom()[0])
    columns = _pivots(integers)
    rows = _pivots(integers[:, columns].T)
    if not columns:
        return {}
    square, right = rationals(A[np.ix_(rows, columns)]), np.array([b[k] for k in rows], dtype=object)
    if all(isinstance(x, fmpq) for x in right):
        solution = square.solve(rationals(right[:, None]), algorithm="dixon").entries()  # type: ignore[call-arg]
    else:
        solution = list(entries(square.inv()) @ right)
    return dict(zip(columns, solution, strict=True))


def _pivots(integers: Array) -> list[int]:
    """Columns that are independent modulo a prime are independent."""
    if integers.size == 0:
        return []
    echelon, rank = nmod_mat(len(integers), integers.shape[1], integers.ravel().tolist(), _PRIME).rref()
    found: list[int] = []
    for row in range(rank):
        column = found[-1] + 1 if found else 0
        while int(echelon[row, column]) == 0:
            column += 1
        found.append(column)
    return found


def factor_exactly(G: Array) -> tuple[Array, list[fmpq]] | None:
    """L and positive weights with G = L diag(weights) L'; None if G is not semidefinite."""
    columns, weights = [], []
    for k in range(len(G)):
        pivot = G[k, k]
        if pivot < 0 or (pivot == 0 and G[k].any()):
            return None
        if pivot > 0:
            columns.append(G[k] / pivot)
            weights.append(pivot)
            G = G - np.outer(columns[-1], G[k])
    return np.array(columns, dtype=object).reshape(len(columns), len(G)).T, weights
