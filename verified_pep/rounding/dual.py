"""From numerical multipliers to a proof.

The multipliers are rounded, and a few large ones are then corrected so that the function values cancel
exactly and, if asked, so that the remainder vanishes exactly on given directions. An interior solution has
enough margin to stay semidefinite through both.
"""

from collections.abc import Callable

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.linalg import qr

from ..checker.certificate import Proof
from ..solve.arithmetic import FLOATS, data_bits, entries, floats
from ..solve.face import Frame, identity, rationals
from ..solve.program import CONSTANT, CRITERION, OBJECTIVE, Array, Program
from ..solve.rows import Rows
from ..solve.solution import Solution
from ..solve.symmetry import Symmetries
from ..statement.forms import Combination, collect, mix
from ..statement.identities import all_zero
from ..statement.numbers import ONE, ZERO, Number, all_rational
from .rationals import dyadics, solve_on_pivots

_FEW_VECTORS = 12
_MOST_SYMBOLIC = 24  # vectors: with more, irrational multipliers grow too long


def exact_multipliers(
    solution: Solution,
    kernel: Frame,
    use: Array | None = None,
    rounding: Callable[[Array], Array] | None = None,
) -> dict[int, Number]:
    """Multipliers for the SDP's rows (those marked in `use`), by row of the program.

    One that the correction makes negative was on its way to zero: it is left out, and the rest tried again.
    """
    sdp = solution.sdp
    use = np.ones(len(sdp.rows), dtype=bool) if use is None else use.copy()
    for _ in range(4):
        rows, y = sdp.rows[use], _corrected(solution, kernel, use, rounding)
        negative = np.array([isinstance(x, fmpq) and x < 0 for x in y], dtype=bool) & ~sdp.equal[use]
        if not negative.any() or negative.sum() > max(len(rows) // 8, 6):
            break
        use[np.flatnonzero(use)[negative]] = False
    return {int(row): value for row, value in zip(rows, y, strict=True) if value != 0}


def _corrected(
    solution: Solution, kernel: Frame, use: Array, rounding: Callable[[Array], Array] | None
) -> Array:
    sdp, program = solution.sdp, solution.sdp.program
    rows = sdp.rows[use]
    y = rounding(solution.y[use]) if rounding else dyadics(solution.y[use], sdp.arithmetic.bits + 3)
    weights = np.flatnonzero(program.family[rows] == program.keys.index(CRITERION))
    if len(weights):
        y[weights[np.argmax(floats(y[weights]))]] += 1 - y[weights].sum()
    none = Frame(program, fmpq_mat(len(program.vectors), 0))
    if len(kernel) and not program.rational_pool:
        # Such a remainder mostly vanishes by an identity, once the function values cancel.
        _correct(y, solution, none, use, bool(len(weights)))
        if len(program.vectors) > _MOST_SYMBOLIC or all_zero(_kernel_residual(kernel, rows, y)):
            return y
    _correct(y, solution, kernel, use, bool(len(weights)))
    return y


def _correct(y: Array, solution: Solution, kernel: Frame, use: Array, objective: bool) -> None:
    """Change some of y in place. Only rows with rational equations can take a correction."""
    program, rows = solution.sdp.program, solution.sdp.rows[use]
    residual = _scalar_residual(program, rows, y, objective) + _kernel_residual(kernel, rows, y)
    if all(x == 0 for x in residual):
        return
    pivots = _likely_pivots(solution, kernel, use)
    columns = program.affine_part(program.affine_table(lambda x: x, object)[:, :-1], rows[pivots])
    if len(kernel):
        K, every = (Rows.of(program, rows[pivots], frame.numbers) for frame in (kernel, identity(program)))
        columns = np.hstack([columns, K.along(every)])
    if not program.statement.rational:
        rational = [all_rational(column) for column in columns]
        pivots, columns = pivots[rational], columns[rational]
    for k, correction in solve_on_pivots(columns.T, residual).items():
        y[pivots[k]] -= correction


def as_proof(
    program: Program, multipliers: dict[int, Number], symmetries: Symmetries, kernel: Frame
) -> Proof:
    """The remainder should vanish on `symmetries` and on `kernel`."""
    weights: list[Number] = [ZERO] * len(program.statement.criterion)
    by_family: dict[str, dict[tuple[int, int], Number]] = {}
    for row, y in sorted(multipliers.items()):
        key, i, j = program.keys[program.family[row]], int(program.i[row]), int(program.j[row])
        if key == CRITERION:
            weights[i] = y
        else:
            mirrored = program.families[key].relation == "nsd" and i != j
            by_family.setdefault(key, {})[i, j] = y / 2 if mirrored else y
    # A rational proof needs its kernel only to save the checker time, and only a short symmetry is certain.
    short = all(isinstance(x, fmpq) and x.height_bits() < 8 for p in symmetries.values() for x in p)
    listed = not program.statement.rational or (short and len(program.statement.vectors) > _FEW_VECTORS)
    return Proof(tuple(weights), by_family, _echelon(program, symmetries, kernel.columns) if listed else ())


def _echelon(program: Program, symmetries: Symmetries, kernel: fmpq_mat) -> tuple[Combination, ...]:
    """The directions, each starting with an entry 1 where no other has any."""
    names = program.statement.vectors
    directions: dict[str, Combination] = {}
    for k, row in symmetries.items():
        directions[names[k]] = collect([(names[k], ZERO), *zip(names, row, strict=False)])
    for column in entries(kernel).T:
        p = collect(zip(names, column, strict=False))
        p = mix((1, p), *((-p[name], q) for name, q in directions.items() if name in p))
        if own := next((name for name, c in p.items() if isinstance(c, fmpq)), None):
            p = {own: ONE} | mix((1 / p[own], p))
            directions = {name: mix((1, q), (-q.get(own, ZERO), p)) for name, q in directions.items()} | {
                own: p
            }
    return tuple(directions.values())


def _scalar_residual(program: Program, rows: Array, y: Array, objective: bool) -> list[Number]:
    totals = collect(
        (int(k), value) for pair, value in zip(program.linear[rows], y, strict=True) for k in pair
    )
    found = collect((name, total * c) for k, total in totals.items() for name, c in program.affine[k].items())
    found[OBJECTIVE] = found.get(OBJECTIVE, ZERO) - (ONE if objective else ZERO)
    return [found.get(name, ZERO) for name in program.scalars if name != CONSTANT]


def _kernel_residual(kernel: Frame, rows: Array, y: Array) -> list[Number]:
    """2 S K, flattened. It is summed in the pool first, so that no row is written out."""
    if not len(kernel):
        return []
    program = kernel.program
    K, terms = Rows.of(program, rows, kernel.numbers), program.terms(rows)[0]
    weights = np.repeat(y, K.counts)[:, None]
    totals = np.full((len(program.pool), len(kernel)), ZERO, dtype=object)
    for places, partner in ((program.left[terms], K.Q * weights), (program.right[terms], K.P * weights)):
        for side in (0, 1):
            np.add.at(totals, places[:, side], partner)
    if not program.rational_pool:
        return list((totals.T @ identity(program).numbers).ravel())
    return list((rationals(totals.T) * program.exact_pool).entries())


def _likely_pivots(solution: Solution, kernel: Frame, use: Array) -> Array:
    """The rows that can absorb a correction with the least relative change, the best first."""
    sdp, program = solution.sdp, solution.sdp.program
    rows = sdp.rows[use]
    E = program.affine_part(program.float_affine, rows)[:, :-1]
    size = abs(E)
    if len(kernel):
        along = FLOATS.convert(kernel.pool(data_bits(FLOATS)))
        K, every = (
            Rows.of(program, rows, along),
            Rows.of(program, rows, np.hstack([floats(sdp.pool) @ floats(solution.factor), along])),
        )
        E, size = np.hstack([E, K.along(every)]), np.hstack([size, K.absolute().along(every.absolute())])
    y = abs(floats(solution.y[use]))
    weights = np.where(sdp.equal[use], np.maximum(y, sdp.unit / sdp.norms[use]), y)[:, None]
    E = E * weights / np.maximum((size * weights).max(axis=0, initial=0), 1e-300)
    order: Array = qr(E.T, mode="r", pivoting=True, check_finite=False)[1] if E.size else np.arange(0)
    return order[: E.shape[1] + 8] if program.statement.rational else order
