"""What a solver returns, whichever it is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..statement.numbers import precision
from .arithmetic import floats
from .program import Array
from .sdp import Sdp


@dataclass(frozen=True, eq=False)
class Solution:
    """G is factor factor', in the coordinates of `sdp`; f are its scalars, and y its multipliers."""

    sdp: Sdp
    factor: Array
    f: Array
    y: Array

    @property
    def value(self) -> float:
        return float(self.sdp.b @ floats(self.f))

    def values(self) -> Array:
        """The value of every row of the program, used or not."""
        sdp, program = self.sdp, self.sdp.program
        dot, (a, b), (c, d) = sdp.arithmetic.dot, program.left.T, program.right.T
        with precision(sdp.arithmetic.bits):
            pool = dot(sdp.pool, self.factor)
            gram = dot(pool, pool.T)
            products = np.add.reduceat(gram[a, c] + gram[a, d] + gram[b, c] + gram[b, d], program.first[:-1])
            affine = program.affine_part(dot(sdp.affine_table(), sdp.scalars(self.f)), program.rows)
            return floats(products + affine)

    def sizes(self, rows: Array) -> Array:
        """How large the rows' terms are, before they cancel."""
        sdp, program = self.sdp, self.sdp.program
        lengths = np.linalg.norm(floats(sdp.pool) @ floats(self.factor), axis=1)
        terms, starts = program.terms(rows)
        p, q = program.factors(lengths, terms)
        affine = program.affine_part(abs(program.float_affine) @ abs(floats(sdp.scalars(self.f))), rows)
        found: Array = np.add.reduceat(p * q, starts) + affine + 1e-300
        return found

    def excess(self) -> Array:
        """The relative violation of every inequality of the face's program; -inf for its equalities."""
        sdp = self.sdp
        return np.where(sdp.face.equal, -np.inf, self.values() / self.sizes(sdp.program.rows))


@dataclass(frozen=True, eq=False)
class Split:
    """A guess at the optimal face: the part of G and the rows that do not vanish in the limit."""

    leading: Array  # the columns of a factor of G that remain, the largest first
    tight: Array  # for each row of the SDP: its slack vanishes
    needed: Array  # for each row of the SDP: its multiplier remains
