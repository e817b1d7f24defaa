"""Local search over witnesses of a fixed dimension, by a sequence of linear programs."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ..solve.arithmetic import floats
from ..solve.program import Array
from ..solve.rows import Rows
from ..solve.solution import Solution
from ..statement.numbers import precision

_LARGEST = 4 * 10**6  # entries of a linear program that is still quick


def repair(solution: Solution) -> Solution | None:
    """Move a nearly feasible point strictly inside the inequalities, in its own dimension.

    The move is so short that first order is enough, and so the loss is of the order of the violation.
    """
    floor = 2.0 ** (4 - solution.sdp.arithmetic.bits)
    for _ in range(3):
        worst = solution.excess().max(initial=-1)
        if worst < -floor / 2:
            return solution
        size = max(worst, floor)
        moved = _linear_step(solution, 1e3 * size, max(floor, size * 1e-2, 1e7 * size**2), elastic=False)
        if moved is None:
            return None
        solution = moved
    return solution if solution.excess().max(initial=-1) < 0 else None


def ascend(solution: Solution, steps: int = 120) -> Solution:
    """A nearly feasible local maximum near `solution`, by a trust region on an exact penalty function."""
    sizes, scale = solution.sizes(solution.sdp.program.rows), abs(solution.value) + 1e-300
    sizes = np.maximum(sizes, sizes.max() * 1e-9)

    def merit(point: Solution) -> float:
        values = point.values()
        worst = (np.where(point.sdp.face.equal, abs(values), values) / sizes).max(initial=0)
        return point.value / scale - _PENALTY * float(worst)

    radius, best = 0.2, merit(solution)
    for _ in range(steps):
        trial = _linear_step(solution, radius, 0.0, elastic=True, sizes=sizes, scale=scale)
        # A second, shorter step takes out the curvature of the constraints, which the first ignored.
        trials = [
            trial,
            trial and _linear_step(trial, radius / 4, 0.0, elastic=True, sizes=sizes, scale=scale),
        ]
        better = max((point for point in trials if point), key=merit, default=solution)
        if merit(better) > best:
            solution, best, radius = better, merit(better), min(1.5 * radius, 0.5)
        else:
            radius /= 4
        if radius < 1e-10:
            break
    return solution


_PENALTY = 1e3


def _linear_step(
    solution: Solution,
    radius: float,
    margin: float,
    elastic: bool,
    sizes: Array | None = None,
    scale: float | None = None,
) -> Solution | None:
    """The best move of relative length `radius` for the linearised rows, each with `margin` to spare."""
    sdp, program, factor = solution.sdp, solution.sdp.program, floats(solution.factor)
    sizes = solution.sizes(program.rows) if sizes is None else sizes
    values = solution.values() / sizes
    rows = np.flatnonzero(sdp.face.equal | (values > -20 * radius))
    if not len(rows) or len(rows) * factor.size > _LARGEST:
        return None
    pool = floats(sdp.pool)
    J = Rows.of(program, rows, pool).along(Rows.of(program, rows, pool @ factor))
    J = np.hstack([J, program.affine_part(program.float_affine, rows)[:, sdp.columns]]) / sizes[rows, None]
    units = 1 / np.maximum(abs(J).max(axis=0), 1e-300)
    units[: factor.size] = np.minimum(units[: factor.size], abs(factor).max(initial=0))
    units[units > 1e290] = 0
    J, equal = J * units, sdp.face.equal[rows]
    J[abs(J) < 1e-12] = 0
    limit = -(values[rows] + margin * ~equal) / radius
    A = np.vstack([J, -J[equal]])
    gain = np.concatenate([np.zeros(factor.size), sdp.b]) * units / (scale or abs(solution.value) or 1)
    cost = np.append(-gain, _PENALTY)
    found = linprog(
        cost / abs(cost).max() if elastic else np.append(-gain / max(abs(gain).max(), 1e-300), 0),
        sparse.csr_array(np.column_stack([A, -np.ones(len(A))])),
        np.concatenate([limit, -limit[equal]]),
        bounds=[(-1, 1)] * len(units) + [(0, None if elastic else 0)],
        options={"time_limit": 20, "primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    )
    if not found.success:
        return None
    move = found.x[:-1] * units * radius
    with precision(sdp.arithmetic.bits):
        moved = solution.factor + move[: factor.size].reshape(factor.shape)
        return replace(solution, factor=moved, f=solution.f + move[factor.size :])
