"""A primal-dual interior-point method with Nesterov-Todd scaling and Mehrotra's corrector.

The iterate is held in scaled coordinates R, in which G = R X R' and R' S R = Z, with X and Z both close
to diag(lam). The scaling itself is well conditioned, so it is always found in floats; only the residuals
and the Newton system use the SDP's arithmetic. Each row of A is a few products of two vectors, so the
Schur matrix is a few elementwise products of Gram matrices.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..statement.numbers import precision
from .arithmetic import Arithmetic, Breakdown, Floats, floats
from .linear_system import by_cholesky, by_qr, in_high_precision
from .program import Array
from .rows import Rows
from .sdp import Sdp
from .solution import Solution, Split

_MARGIN = 6e-16  # a careful step keeps this much slack, relative to a row's size, against rounding
_MOST_STEPS = 500
_CANCELLATION = 1e3  # when this much is lost in floats, the data are recomputed in the current scaling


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
    def solution(self) -> Solution:
        ar = self.sdp.arithmetic
        with precision(ar.bits):
            return Solution(self.sdp, ar.dot(self.R, _root(ar, self.X, self.lam)), self.f, self.y)

    def proves(self) -> bool:
        """Whether the multipliers alone seem to give a semidefinite remainder."""
        with precision(self.sdp.arithmetic.bits):
            S = floats(self.sdp.A.scaled(self.R).adjoint(self.y))
        return bool(_lowest(S, self.lam) > 0)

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


def iterates(
    start: Iterate,
    lazy: tuple[bool, bool] = (False, False),
    careful: Callable[[Iterate], bool] = lambda _: False,
) -> Iterator[Iterate]:
    """The iterates after `start`, until the arithmetic gives out.

    A `lazy` side (primal, dual) becomes feasible only as fast as mu falls. That keeps the iterates
    bounded when that side has no interior. A `careful` step costs more, and keeps the primal feasible.
    """
    point, slow = start, 0
    for _ in range(_MOST_STEPS):
        try:
            with precision(point.sdp.arithmetic.bits), np.errstate(all="raise", under="ignore"):
                if isinstance(point.sdp.arithmetic, Floats) and _cancels(point):
                    point = point.moved(point.sdp.arithmetic)
                point, length = _step(point, lazy, careful(point))
        except (Breakdown, np.linalg.LinAlgError, FloatingPointError, OverflowError, ZeroDivisionError):
            return
        yield point
        slow = slow + 1 if length < 0.02 else 0
        if slow == 8:
            return


def _cancels(point: Iterate) -> bool:
    pool = point.sdp.pool
    exact, rough = np.linalg.norm(pool @ point.R, axis=1), np.linalg.norm(abs(pool) @ abs(point.R), axis=1)
    return bool((rough > _CANCELLATION * exact).any())


@dataclass(frozen=True)
class _Direction:
    X: Array
    Z: Array
    s: Array
    y: Array
    f: Array


class _Newton:
    """The linearised optimality conditions at one iterate."""

    def __init__(self, point: Iterate, careful: bool) -> None:
        sdp = self.sdp = point.sdp
        self.point, self.dot = point, sdp.arithmetic.dot
        self.A: Rows = sdp.A.scaled(point.R)
        self.inverse_y = ~sdp.equal * 1.0 / np.where(sdp.equal, 1.0, point.y)
        self.ratio = point.s * self.inverse_y
        self.primal = -(self.A.apply(point.X) + self.dot(sdp.F, point.f) + sdp.d + point.s)
        if careful and sdp.arithmetic.bits == 53:
            self.primal -= _MARGIN * point.solution.sizes(sdp.rows) * ~sdp.equal
        self.dual = self.A.adjoint(point.y) - point.Z
        self.free = sdp.b - self.dot(sdp.F.T, point.y)
        factor = in_high_precision if sdp.arithmetic.bits > 53 else by_qr if careful else by_cholesky
        self.solve = factor(self.A, self.ratio, sdp.F)

    def direction(
        self, matrix: Array, vector: Array, shares: Sequence[float], refinements: int
    ) -> _Direction:
        """Solve lam o (dX + dZ) = matrix and y ds + s dy = vector, and remove `shares` of the residuals."""
        lam, F = self.point.lam, self.sdp.F
        dZ = self.dual * shares[1]
        dX = matrix * (2 / np.add.outer(lam, lam)) - dZ
        found = _Direction(dX, dZ, vector * self.inverse_y, self.point.y * 0, self.point.f * 0)
        for _ in range(refinements + 1):
            error = self.A.apply(found.X) + self.dot(F, found.f) + found.s - self.primal * shares[0]
            dy, df = self.solve(error, self.free * shares[1] - self.dot(F.T, found.y))
            dS = self.A.adjoint(dy)
            found = _Direction(
                found.X - dS, found.Z + dS, found.s - self.ratio * dy, found.y + dy, found.f + df
            )
        return found

    def lengths(self, d: _Direction) -> tuple[float, float]:
        """The longest primal and dual steps that stay in the cone."""
        point, live = self.point, ~self.sdp.equal

        def longest(matrix: Array, change: Array, vector: Array) -> float:
            worst = (floats(change)[live] / floats(vector)[live]).min(
                initial=_lowest(floats(matrix), point.lam)
            )
            return -1 / float(worst) if worst < -1e-6 else 1e6

        return longest(d.X, d.s, point.s), longest(d.Z, d.y, point.y)


def _step(point: Iterate, lazy: tuple[bool, bool], careful: bool) -> tuple[Iterate, float]:
    newton, ar, lam = _Newton(point, careful), point.sdp.arithmetic, point.lam
    s, y = floats(point.s), floats(point.y)
    affine = newton.direction(np.diag(-(lam**2)), -s * y, (1, 1), 0)
    dX, dZ, ds, dy = (floats(part) for part in (affine.X, affine.Z, affine.s, affine.y))
    a, b = (min(1.0, length) for length in newton.lengths(affine))
    predicted = ((np.diag(lam) + a * dX) * (np.diag(lam) + b * dZ)).sum() + (s + a * ds) @ (y + b * dy)
    sigma = float(np.clip(predicted / point.gap, 1e-6, 1)) ** max(1.0, 3 * min(a, b) ** 2)
    sigma = max(sigma, 0.1 if any(lazy) else 1e-3 if isinstance(ar, Floats) else 1e-6)
    target, second = sigma * point.mu, dX @ dZ
    shares = [
        max(0.0, 1 - sigma * point.decay / left) if slow and left > 0 else 1.0
        for slow, left in zip(lazy, point.infeasible, strict=True)
    ]
    matrix = np.diag(target - lam**2) - (second + second.T) / 2
    d = newton.direction(matrix, target - s * y - ds * dy, shares, 2 * (careful and isinstance(ar, Floats)))
    a, b = newton.lengths(d)
    fraction = 0.9 + 0.09 * min(a, b, 1.0)
    a, b = min(1.0, fraction * a), min(1.0, fraction * b)
    if any(lazy):
        a = b = min(a, b)
    X, Z = point.X + d.X * a, point.Z + d.Z * b
    turn, lam = _scaling(floats(X), floats(Z))
    back = ar.inverse(turn)
    X, Z = ar.dot(ar.dot(back, X), back.T), ar.dot(ar.dot(turn.T, Z), turn)
    parts = ((X + X.T) * 0.5, (Z + Z.T) * 0.5, point.s + d.s * a, point.y + d.y * b, point.f + d.f * a)
    X, Z, s, y, f = (ar.number(part) for part in parts)
    left = (point.infeasible[0] * (1 - a * shares[0]), point.infeasible[1] * (1 - b * shares[1]))
    new = Iterate(point.sdp, ar.dot(point.R, turn), X, Z, lam, s, y, f, turn, left)
    return replace(new, decay=point.decay * new.mu / point.mu), max(a, b)


def _scaling(X: Array, Z: Array) -> tuple[Array, Array]:
    """R and lam with X = R diag(lam) R' and R' Z R = diag(lam)."""
    left, right = np.linalg.cholesky(X), np.linalg.cholesky(Z)
    _, lam, V = np.linalg.svd(right.T @ left)
    return left @ V.T / np.sqrt(lam), lam


def _lowest(matrix: Array, lam: Array) -> float:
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
    tight = equal | (floats(last.s) < threshold * floats(early.s))
    needed = equal | (floats(last.y) > threshold * floats(early.y))
    return Split(leading, tight, needed)
