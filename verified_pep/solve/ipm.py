"""A primal-dual interior-point method: Nesterov-Todd scaling, with Mehrotra's and Gondzio's correctors.

The scaling is well conditioned, so it is always found in floats; only the residuals and the Newton system use
the SDP's arithmetic. Each row of A is a few products of two vectors, so the Schur matrix is a few elementwise
products of Gram matrices.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..statement.numbers import precision
from .arithmetic import Breakdown, Floats, floats
from .iterate import Iterate, lowest
from .linear_system import Solver, by_cholesky, by_qr, in_high_precision
from .program import Array

_MOST_STEPS = 500
_QR_COST = 1e12  # floating-point operations; a large factorisation waits until it is needed
_CORRECTORS = 3
_MARGIN = 6e-16  # a careful step keeps this much slack, relative to a row's size, against rounding
_CANCELLATION = 1e3  # when this much is lost in floats, the data are recomputed in the current scaling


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
    for _ in range(_MOST_STEPS if len(start.y) else 0):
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
        self.point, self.dot, self.careful = point, sdp.arithmetic.dot, careful
        self.A = sdp.A.scaled(point.R)
        self.inverse_y = ~sdp.equal * 1.0 / np.where(sdp.equal, 1.0, point.y)
        self.ratio = point.s * self.inverse_y
        self.primal = -(self.A.apply(point.X) + self.dot(sdp.F, point.f) + sdp.d + point.s)
        if careful and isinstance(sdp.arithmetic, Floats):
            self.primal -= _MARGIN * point.solution.sizes(sdp.rows) * ~sdp.equal
        self.dual = self.A.adjoint(point.y) - point.Z
        self.free = sdp.b - self.dot(sdp.F.T, point.y)
        factor = in_high_precision if sdp.arithmetic.bits > 53 else by_cholesky
        cost = (len(sdp.rows) * sdp.n) ** 2
        if careful and factor is by_cholesky and cost < _QR_COST / (1 if point.relative_gap < 3e-7 else 300):
            factor = by_qr
        self.factor, self.solve = factor, factor(self.A, self.ratio, sdp.F)

    def direction(self, matrix: Array, vector: Array, shares: Sequence[float]) -> _Direction:
        """Solve lam o (dX + dZ) = matrix and y ds + s dy = vector, and remove `shares` of the residuals."""
        point, dZ = self.point, self.dual * shares[1]
        dX = (matrix + matrix.T) / np.add.outer(point.lam, point.lam) - dZ
        return self.refined(_Direction(dX, dZ, vector * self.inverse_y, point.y * 0, point.f * 0), shares)

    def refined(self, d: _Direction, shares: Sequence[float], solve: Solver | None = None) -> _Direction:
        F = self.sdp.F
        error = self.A.apply(d.X) + self.dot(F, d.f) + d.s - self.primal * shares[0]
        dy, df = (solve or self.solve)(error, self.free * shares[1] - self.dot(F.T, d.y))
        dS = self.A.adjoint(dy)
        return _Direction(d.X - dS, d.Z + dS, d.s - self.ratio * dy, d.y + dy, d.f + df)

    def cleaned(self, d: _Direction, shares: Sequence[float]) -> _Direction:
        """Refine, and end with a damped solve.

        A full solve turns rounding noise into large moves along nearly free multipliers, and their own
        rounding breaks the primal equations again. A damped one mends that without such moves.
        """
        d = self.refined(self.refined(d, shares), shares)
        if self.factor is not by_qr or self.point.relative_gap > 1e-6:
            return d
        damped = by_cholesky(self.A, self.ratio, self.sdp.F, 1e-12)
        return self.refined(self.refined(d, shares, damped), shares, damped)

    def lags(self) -> bool:
        """Whether a residual is as large as the distance to the boundary, and falls no faster than mu.

        Rounding needs a feasible point, and only a full step gives one. That takes a modest target.
        """
        point, live = self.point, ~self.sdp.equal
        dual = np.linalg.norm(floats(self.dual)) > 0.3 * point.lam.min(initial=np.inf)
        primal = self.careful and (abs(floats(self.primal))[live] > 0.3 * floats(point.s)[live]).any()
        return bool((dual and point.infeasible[1] > 0) or (primal and point.infeasible[0] > 0))

    def lengths(self, d: _Direction) -> tuple[float, float]:
        """The longest primal and dual steps that stay in the cone, up to 2."""
        point, live = self.point, ~self.sdp.equal

        def longest(matrix: Array, change: Array, vector: Array) -> float:
            ratios = floats(change)[live] / floats(vector)[live]
            return -1 / float(ratios.min(initial=min(lowest(floats(matrix), point.lam), -0.5)))

        return longest(d.X, d.s, point.s), longest(d.Z, d.y, point.y)

    def products(self, d: _Direction, a: float, b: float) -> tuple[Array, Array]:
        """X Z and s y after steps of the lengths a and b."""
        point, lam = self.point, np.diag(self.point.lam)
        vector = (floats(point.s) + a * floats(d.s)) * (floats(point.y) + b * floats(d.y))
        return (lam + a * floats(d.X)) @ (lam + b * floats(d.Z)), vector


def _centring(newton: _Newton, predicted: float, behind: float | None) -> float:
    """The target for mu, as a share of its value. `predicted` is the share that the affine step leaves.

    `behind` is given if a side is lazy: how far the residuals outweigh mu.
    """
    point = newton.point
    if behind is not None:
        return max(min(predicted, 0.85) ** 4, 0.1, min(0.3 * behind, 0.8))
    if point.error < 1e-4 and newton.lags():
        least = 0.9 if point.error > 1e-7 else 0.5
    elif point.sdp.arithmetic.bits > 53:
        least = 1e-6
    else:
        # In floats the last feasible iterates are few, and a long step would pass them all.
        least = 0.1 if newton.careful and point.error < 1e-8 else 1e-3
    return max(min(predicted, 1.0) ** 4, least)


def _search_direction(
    newton: _Newton, lazy: tuple[bool, bool]
) -> tuple[_Direction, list[float], float, float]:
    """The direction, the shares of the residuals that it removes, and the longest steps along it."""
    point = newton.point
    matrix, vector = np.diag(-(point.lam**2)), -floats(point.s) * floats(point.y)
    # Where the optimum is not attained, the residual outweighs mu in the objectives unless it falls faster.
    behind = abs(point.dual - point.primal) / point.gap / 2
    ahead = [max(left / min(point.decay, 1.0), behind) for left in point.infeasible]
    ahead = [ratio if slow else 1.0 for slow, ratio in zip(lazy, ahead, strict=True)]
    affine = newton.direction(matrix, vector, [min(share, 1.0) for share in ahead])
    a, b = (min(1.0, length) for length in newton.lengths(affine))
    XZ, sy = newton.products(affine, a, b)
    sigma = _centring(newton, abs(XZ.trace() + sy.sum()) / point.gap, behind if any(lazy) else None)
    target = sigma * point.mu
    shares = [1 - sigma / max(ratio, sigma) if slow else 1.0 for slow, ratio in zip(lazy, ahead, strict=True)]
    trust = min(1.0, 100 * a * b)  # the second-order term of a very short step misleads
    matrix = matrix + target * np.eye(len(matrix)) - trust * floats(affine.X) @ floats(affine.Z)
    vector = vector + target - trust * floats(affine.s) * floats(affine.y)
    d = newton.direction(matrix, vector, shares)
    a, b = newton.lengths(d)

    def towards_target(values: Array) -> Array:
        return floats(np.maximum(np.clip(values, 0.3 * target, 10 * target) - values, -10 * target))

    for _ in range(_CORRECTORS if min(a, b) < 0.95 else 0):
        XZ, sy = newton.products(d, min(1.0, 1.2 * a + 0.2), min(1.0, 1.2 * b + 0.2))
        values, vectors = np.linalg.eigh((XZ + XZ.T) / 2)
        matrix, vector = matrix + vectors * towards_target(values) @ vectors.T, vector + towards_target(sy)
        trial = newton.direction(matrix, vector, shares)
        lengths = newton.lengths(trial)
        if np.minimum(lengths, 1).sum() < 1.01 * (min(a, 1) + min(b, 1)):
            break
        d, (a, b) = trial, lengths
        if min(a, b) > 0.95:
            break
    return d, shares, a, b


def _step(point: Iterate, lazy: tuple[bool, bool], careful: bool) -> tuple[Iterate, float]:
    ar = point.sdp.arithmetic
    newton = _Newton(point, careful)
    d, shares, a, b = _search_direction(newton, lazy)
    if careful and isinstance(ar, Floats):
        d = newton.cleaned(d, shares)
        a, b = newton.lengths(d)
    elif not isinstance(ar, Floats):
        d = newton.refined(d, shares)
    fraction = 0.8 + 0.19 * min(a, b, 1.0)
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
    return replace(new, decay=point.decay * (new.mu / point.mu)), max(a, b)


def _scaling(X: Array, Z: Array) -> tuple[Array, Array]:
    """R and lam with X = R diag(lam) R' and R' Z R = diag(lam)."""
    left, right = np.linalg.cholesky(X), np.linalg.cholesky(Z)
    _, lam, V = np.linalg.svd(right.T @ left)
    return left @ V.T / np.sqrt(lam), lam
