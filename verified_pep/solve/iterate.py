"""A point of the interior-point method, and what a sequence of them says of the limit.

It is held in scaled coordinates R, in which G = R X R' and R' S R = Z, with X and Z both close to diag(lam).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import arb, fmpq

from ..statement.numbers import precision
from .arithmetic import Arithmetic, floats
from .program import Array
from .sdp import Sdp
from .solution import Solution, Split


@dataclass(frozen=True, eq=False)
class Iterate:
    sdp: Sdp
    R: Array
    X: Array
    Z: Array
    lam: Array
    s: Array  # zero on equalities
    y: Array
    f: Array
    turn: Array  # the change of R in the last step
    infeasible: tuple[float, float] = (1.0, 1.0)  # the fractions left of the first primal and dual residuals
    decay: float = 1.0  # mu over its first value

    @cached_property
    def gap(self) -> float:
        return float(self.lam @ self.lam + floats(self.s) @ floats(self.y))

    @cached_property
    def mu(self) -> float:
        return self.gap / max(len(self.lam) + int((~self.sdp.equal).sum()), 1)

    @cached_property
    def primal(self) -> float:
        return float(self.sdp.b @ floats(self.f))

    @cached_property
    def dual(self) -> float:
        return -float(floats(self.sdp.d) @ floats(self.y))

    @property
    def relative_gap(self) -> float:
        return self.gap / max(abs(self.primal), abs(self.dual), 1e-300)

    @cached_property
    def error(self) -> float:
        """The relative duality gap, as long as the two objectives bear it out."""
        left = max(self.infeasible)
        mismatch = abs(self.dual - self.primal) / max(abs(self.primal), abs(self.dual), 1e-300)
        believable = left < 1e-14 or (mismatch < 1e-15 and self.sdp.arithmetic.bits > 53)
        return max(self.relative_gap, 0.0 if believable else mismatch, left * 1e-3)

    def beyond(self, bound: fmpq | float) -> float:
        """The dual objective less `bound`, with all the digits that the arithmetic has."""
        if isinstance(bound, float):
            return -bound
        with precision(self.sdp.arithmetic.bits + 64):
            return float(-arb((self.sdp.d * self.y).sum()) - bound)

    @cached_property
    def solution(self) -> Solution:
        ar = self.sdp.arithmetic
        with precision(ar.bits):
            return Solution(self.sdp, ar.dot(self.R, _root(ar, self.X, self.lam)), self.f, self.y)

    def proves(self) -> bool:
        """Whether the multipliers alone seem to give a semidefinite remainder."""
        with precision(self.sdp.arithmetic.bits):
            S = floats(self.sdp.A.scaled(self.R).adjoint(self.y))
        return bool(lowest(S, self.lam) > 0)

    def moved(self, arithmetic: Arithmetic) -> Iterate:
        """The same point, with the data recomputed in its own scaling and in `arithmetic`."""
        with precision(arithmetic.bits):
            parts = (np.eye(len(self.lam)), self.X, self.Z, self.s, self.y, self.f)
            R, X, Z, s, y, f = (arithmetic.number(part) for part in parts)
        return replace(self, sdp=self.sdp.moved(arithmetic, self.R), R=R, X=X, Z=Z, s=s, y=y, f=f)


def first_iterate(sdp: Sdp, size: float = 1.0) -> Iterate:
    """A multiple of the identity. Progress is fast only if it is larger than the solution."""
    identity, root = np.eye(sdp.n), np.sqrt(sdp.unit)
    s, y = size * sdp.norms * ~sdp.equal, size * sdp.unit / sdp.norms * ~sdp.equal
    f, lam = np.zeros(sdp.F.shape[1]), np.full(sdp.n, size * root)
    return Iterate(sdp, identity / np.sqrt(root), np.diag(lam), np.diag(lam), lam, s, y, f, identity)


def lowest(matrix: Array, lam: Array) -> float:
    """The least eigenvalue of `matrix` relative to diag(lam)."""
    root = 1 / np.sqrt(lam)
    return float(np.linalg.eigvalsh(matrix * root * root[:, None])[0]) if len(lam) else 1.0


def _root(ar: Arithmetic, X: Array, lam: Array) -> Array:
    """A factor of X. X is within rounding of diag(lam), where this iteration gains 15 digits a step."""
    root = np.sqrt(lam)
    factor = ar.number(np.diag(root))
    for _ in range(ar.bits // 45):
        factor = factor + (X - ar.dot(factor, factor.T)) / np.add.outer(root, root)
    return factor


def split(history: Sequence[Iterate]) -> Split:
    """Compare the last iterate with an earlier one: what has not shrunk with mu stays in the limit."""
    last = history[-1]
    first = max((k for k, point in enumerate(history) if point.mu > 1e3 * last.mu), default=0)
    early, turn = history[first], np.eye(len(last.lam))
    for _, point in pairwise(history[first:]):
        turn = turn @ point.turn
    threshold = (last.mu / early.mu) ** 0.25
    # In the early coordinates X and Z were diag(lam), and are now these factors times their transposes.
    _, growth, V = np.linalg.svd(turn * np.sqrt(last.lam) / np.sqrt(early.lam)[:, None])
    ar = last.sdp.arithmetic
    with precision(ar.bits):
        leading = ar.dot(last.solution.factor, V[growth**2 > threshold].T)
    leading = leading[:, np.argsort(-np.linalg.norm(floats(leading), axis=0))]
    equal = last.sdp.equal
    s, y = floats(early.s), floats(early.y)
    if len(later := last.sdp.rows[len(s) :]):
        slack = np.maximum(abs(early.solution.values()[later]), floats(last.s[len(s) :]))
        s, y = np.append(s, slack), np.append(y, early.mu / slack)
    tight, needed = equal | (floats(last.s) < threshold * s), equal | (floats(last.y) > threshold * y)
    return Split(leading, tight, needed)
