"""The two arithmetics of the interior-point method: machine floats, and Arb midpoints in object arrays."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_mat
from threadpoolctl import ThreadpoolController

from ..statement.coordinates import Matrix
from ..statement.numbers import precision
from .program import Array

BLOCK = 256  # rows of the Schur matrix formed at once, so that the temporaries stay in cache


class Breakdown(Exception):
    """The arithmetic cannot take the iteration further."""


def floats(array: Any) -> Array:
    return np.asarray(array, dtype=float)


def entries(matrix: Matrix, dtype: Any = object) -> Array:
    """A flint matrix as an array."""
    values = matrix.entries()
    flat = np.fromiter(map(float, values) if dtype is float else values, dtype=dtype, count=len(values))
    return flat.reshape(matrix.nrows(), matrix.ncols())


def balls(array: Array) -> arb_mat:
    return arb_mat(array.shape[0], array.shape[1], array.ravel().tolist())


@cache
def _controller() -> Any:
    return ThreadpoolController()


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """NumPy and SciPy each have a pool, and on small matrices the two slow each other down."""
    with _controller().limit(limits=count, user_api="blas"):
        yield


@dataclass(frozen=True)
class Floats:
    bits: int = 53

    @staticmethod
    def convert(matrix: arb_mat) -> Array:
        return entries(matrix, float)

    def number(self, array: Array) -> Array:
        return floats(array)

    def dot(self, a: Array, b: Array) -> Array:
        return a @ b

    def inverse(self, a: Array) -> Array:
        return np.linalg.inv(a)

    def gram(self, P: Array, Q: Array) -> Array:
        """The lower triangle of (PP' o QQ' + PQ' o QP')/2."""
        m = len(P)
        M = np.zeros((m, m))
        for a in range(0, m, BLOCK):
            b = min(a + BLOCK, m)
            M[a:b, :b] = pairing(self, P[a:b], Q[a:b], P[:b], Q[:b])
        return M


_midpoints = np.frompyfunc(lambda x: arb(x).mid(), 1, 1)


@dataclass(frozen=True)
class Precise:
    """Use it inside `precision(bits)`. Radii are thrown away: nothing here is rigorous."""

    bits: int

    @staticmethod
    def convert(matrix: arb_mat) -> Array:
        return entries(matrix.mid())

    def number(self, array: Array) -> Array:
        return np.asarray(_midpoints(array), dtype=object)

    def dot(self, a: Array, b: Array) -> Array:
        if b.ndim == 1:
            return self.dot(a, b[:, None])[:, 0]
        return self.convert(balls(a) * balls(b))

    def inverse(self, a: Array) -> Array:
        return self.convert(balls(a).solve(balls(np.eye(len(a))), algorithm="approx"))

    def gram(self, P: Array, Q: Array) -> Array:
        m = len(P)
        p, q = balls(P), balls(Q)
        i, j = np.tril_indices(m)
        mixed = self.convert(p * q.transpose())
        M = np.full((m, m), arb(0), dtype=object)
        pp, qq = self.convert(p * p.transpose())[i, j], self.convert(q * q.transpose())[i, j]
        M[i, j] = (pp * qq + mixed[i, j] * mixed[j, i]) * arb(0.5)
        return M


Arithmetic: TypeAlias = Floats | Precise
FLOATS = Floats()


def working(arithmetic: Arithmetic) -> Any:
    """The precision in which data are prepared for `arithmetic`, with room for cancellation."""
    return precision(data_bits(arithmetic))


def data_bits(arithmetic: Arithmetic) -> int:
    return 320 if isinstance(arithmetic, Floats) else arithmetic.bits + 256


def pairing(arithmetic: Arithmetic, P: Array, Q: Array, R: Array, S: Array) -> Array:
    """The trace inner products of the symmetrised p q' with the symmetrised r s'."""
    dot, half = arithmetic.dot, P * 0.5
    result = dot(half, R.T)
    result *= dot(Q, S.T)
    other = dot(half, S.T)
    other *= dot(Q, R.T)
    result += other
    return result
