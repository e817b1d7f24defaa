"""A proof with fewer inequalities and smaller numbers, of the same strength."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from flint import fmpq

from ..checker.certificate import Proof
from ..rounding.rationals import dyadics, nearest_fraction
from ..solve.program import CRITERION, Array
from ..solve.sdp import Sdp
from ..solve.solution import Solution
from .closing import matching_face
from .context import Context
from .faces import dual_face

_MOST_SOLVES = 80


def simplify(context: Context) -> None:
    """Drop inequalities in ever smaller batches, the distant and weak ones first; then round coarsely."""
    proof = context.best.certificate().proof
    if proof is None or isinstance(context.best.upper, float):
        return
    program, rows = context.program, _rows_of(context, proof)
    solution, kept = _accepted(context, rows), set(rows[program.i[rows] == program.j[rows]].tolist())
    batch = len(rows) // 2
    for _ in range(_MOST_SOLVES):
        if solution is None:
            return
        rows = solution.sdp.face.rows
        weight = dict(zip(solution.sdp.rows.tolist(), solution.y * solution.sdp.norms, strict=True))
        order = sorted(
            (k for k in weight if k not in kept), key=lambda k: (program.i[k] < program.j[k], weight[k])
        )
        if not order:
            break
        batch = max(min(batch, len(order) // 2), 1)
        if smaller := _accepted(context, np.setdiff1d(rows, order[:batch])):
            solution = smaller
        elif batch == 1:
            kept.add(order[0])
        else:
            batch //= 2
    if solution is not None:
        _shorten_numbers(context, solution)


def _rows_of(context: Context, proof: Proof) -> Array:
    program = context.program
    used = {(key, i, j) for key, multipliers in proof.multipliers.items() for i, j in multipliers}
    used |= {(CRITERION, k, k) for k, weight in enumerate(proof.criterion) if weight != 0}
    labels = zip(
        (program.keys[k] for k in program.family), program.i.tolist(), program.j.tolist(), strict=True
    )
    return np.flatnonzero([label in used for label in labels])


def _accepted(context: Context, rows: Array) -> Solution | None:
    """A solution on `rows` whose proof has taken the place of the present one."""
    context.report(f"simplifying: trying {len(rows):,} inequalities")
    exact = context.best.closed and context.can_close
    found = dual_face(context, matching_face(context, rows) if exact else context.face.on(rows))
    if found is None:
        return None
    face, point = found
    if not exact:
        for point in context.run(context.start(Sdp(face)), "simplifying", (True, False)):
            if point.relative_gap < context.rtol / 20:
                break
    return point.solution if context.best.prefer_proof(context.proof(point.solution)) else None


def _shorten_numbers(context: Context, solution: Solution) -> None:
    """Of the coarse roundings that still work, keep the one that is shortest to write."""
    proofs = [context.proof(solution, rounding=rounding) for rounding in _roundings()]
    for proof in sorted(proofs, key=_length):
        context.report("simplifying: shortening the numbers")
        if context.best.prefer_proof(proof):
            return


def _roundings() -> Iterator[Callable[[Array], Array]]:
    for scale in (1, 2, 3, 4, 5, 6, 8, 10, 12, 20, 24, 60, 100, 120, *(10**k for k in range(3, 16))):
        yield partial(_each, _nearest_multiple, scale)
    for largest in (4, 10, 30, 100, 1000):
        yield partial(_each, nearest_fraction, largest)


def _nearest_multiple(x: fmpq, denominator: int) -> fmpq:
    return fmpq((x * denominator + fmpq(1, 2)).floor(), denominator)


def _each(rounding: Callable[[fmpq, int], fmpq], denominator: int, y: Array) -> Array:
    return np.array([rounding(x, denominator) for x in dyadics(y, 53)], dtype=object)


def _length(proof: Proof) -> int:
    values = [*proof.criterion, *(y for family in proof.multipliers.values() for y in family.values())]
    return sum(len(str(y)) + 8 for y in values)
