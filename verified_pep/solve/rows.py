"""Linear maps on symmetric matrices whose rows are short sums of products of two vectors."""

from __future__ import annotations

import numpy as np

from .arithmetic import FLOATS, Arithmetic, floats, pairing
from .program import Array, Program


class Rows:
    """The map A, whose row k is the sum of the symmetrised p q' over the terms from starts[k] on."""

    def __init__(self, arithmetic: Arithmetic, P: Array, Q: Array, starts: Array) -> None:
        self.arithmetic, self.P, self.Q, self.starts = arithmetic, P, Q, starts
        self.counts = np.diff(starts, append=len(P))

    @staticmethod
    def of(program: Program, rows: Array, pool: Array, arithmetic: Arithmetic = FLOATS) -> Rows:
        """Some rows of a program, given its pool in any coordinates."""
        terms, starts = program.terms(rows)
        return Rows(arithmetic, *program.factors(pool, terms), starts)

    def fold(self, terms: Array) -> Array:
        return terms if len(terms) == len(self.starts) else np.add.reduceat(terms, self.starts)

    def scaled(self, R: Array) -> Rows:
        dot = self.arithmetic.dot
        return Rows(self.arithmetic, dot(self.P, R), dot(self.Q, R), self.starts)

    def apply(self, X: Array) -> Array:
        return self.fold((self.arithmetic.dot(self.P, X) * self.Q).sum(axis=1))

    def adjoint(self, y: Array) -> Array:
        half = self.arithmetic.dot(self.P.T * np.repeat(y * 0.5, self.counts), self.Q)
        return half + half.T

    def adjoint_times(self, y: Array, along: Rows) -> Array:
        """adjoint(y) P, given the rows `along` = scaled(P)."""
        dot, weights = self.arithmetic.dot, np.repeat(y * 0.5, self.counts)[:, None]
        found: Array = dot(self.P.T, along.Q * weights) + dot(self.Q.T, along.P * weights)
        return found

    def sizes(self) -> Array:
        return self.fold(np.linalg.norm(floats(self.P), axis=1) * np.linalg.norm(floats(self.Q), axis=1))

    def schur(self) -> Array:
        """A A*. Only its lower triangle is valid."""
        P, Q = self.P[self.starts], self.Q[self.starts]
        M = self.arithmetic.gram(P, Q)
        longer = np.flatnonzero(self.counts > 1)
        if len(longer):
            R, S = np.delete(self.P, self.starts, axis=0), np.delete(self.Q, self.starts, axis=0)
            more = self.counts[longer] - 1
            starts = np.cumsum(more) - more
            for chunk in np.array_split(np.arange(len(longer)), 1 + len(R) * len(self.P) // 2**23):
                if len(chunk):
                    part = slice(starts[chunk[0]], starts[chunk[-1]] + more[chunk[-1]])
                    own = starts[chunk] - starts[chunk[0]]
                    cross = np.add.reduceat(pairing(self.arithmetic, R[part], S[part], P, Q), own)
                    among = np.add.reduceat(pairing(self.arithmetic, R[part], S[part], R, S), own)
                    M[:, longer[chunk]] += cross.T
                    cross[:, longer] += np.add.reduceat(among, starts, axis=1)
                    M[longer[chunk]] += cross
        return M

    def along(self, other: Rows) -> Array:
        """Twice each row's matrix, flattened, as a form between these coordinates and those of `other`."""
        both = self.P[:, :, None] * other.Q[:, None, :] + self.Q[:, :, None] * other.P[:, None, :]
        return self.fold(both.reshape(len(self.P), self.P.shape[1] * other.P.shape[1]))

    def packed(self) -> Array:
        """The matrix of A, in an orthonormal basis of the symmetric matrices."""
        n = self.P.shape[1]
        packed, place = np.empty((len(self.starts), n * (n + 1) // 2)), 0
        P, Q = self.P * np.sqrt(0.5), self.Q
        for k in range(n):
            part = self.fold(P[:, k, None] * Q[:, k:] + Q[:, k, None] * P[:, k:])
            part[:, 0] *= np.sqrt(0.5)
            packed[:, place : place + n - k], place = part, place + n - k
        return packed

    def absolute(self) -> Rows:
        return Rows(self.arithmetic, abs(self.P), abs(self.Q), self.starts)
