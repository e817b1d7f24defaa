"""Facial reduction: find exactly what every proof, or every instance, has to satisfy with equality.

Rounding needs a strictly feasible point. Where a side has none, an interior-point solve of its bare
feasibility problem converges to the relative interior, and shows which rows and directions vanish. Those
directions are recognised as rational, the problem is restricted to them, and the step repeats.
"""

from dataclasses import replace
from itertools import chain

import numpy as np
from flint import fmpq_mat

from ..rounding.spans import recognise_span, span_of_vanishing_factors
from ..solve.arithmetic import Precise, entries
from ..solve.face import Face, rationals
from ..solve.iterate import Iterate, first_iterate, split
from ..solve.program import CRITERION
from ..solve.sdp import Sdp
from ..solve.solution import Split
from .context import Context

_PASSES = 6
_PRECISE_ROWS = {False: 350, True: 60}  # the most for high precision: fewer once only exactness is at stake


def dual_face(context: Context, face: Face) -> tuple[Face, Iterate] | None:
    """The face on which proofs have an interior, and a point deep inside it; None if there is no proof."""
    for _ in range(_PASSES):
        face = _by_signs(face)
        sdp = Sdp(face, constants=False)
        found = _analyse(context, sdp, "looking for directions that nothing bounds")
        if found is None:
            return None
        point, parts, span = found
        unused = sdp.rows[~parts.needed]
        if not len(unused) and not parts.leading.shape[1]:
            return face, point
        if span is None and not len(unused):
            return None
        face = face.on(np.setdiff1d(face.rows, unused))
        face = face if span is None else face.annihilating(span)
    return None


def _by_signs(face: Face) -> Face:
    """The reductions that need no solve. They repeat until none applies.

    If a scalar has one sign in all rows, it cancels only if none of them is used. If no row can add to a
    vector's square in the remainder, then the remainder vanishes along that vector.
    """
    while True:
        sdp = Sdp(face, constants=False)
        (diagonal, scalars), used = sdp.signs(), np.ones(len(sdp.rows), dtype=bool)
        while True:
            free = (scalars[sdp.equal] != 0).any(axis=0)
            lopsided = ~free & ((scalars[used] > 0).any(axis=0) != (scalars[used] < 0).any(axis=0))
            if not lopsided.any():
                break
            used &= ~scalars[:, lopsided].any(axis=1)
        flat = ~((diagonal[used] > 0).any(axis=0) | diagonal[sdp.equal].any(axis=0))
        face = face.on(np.setdiff1d(face.rows, sdp.rows[~used]))
        if not flat.any():
            return face
        face = face.annihilating(rationals(np.eye(sdp.n, dtype=int)[:, flat]))


def primal_face(context: Context, face: Face) -> tuple[Face, Iterate] | None:
    """The face on which instances have an interior, and a point deep inside it; None if none is found."""
    program = face.program
    criterion = (program.family == program.keys.index(CRITERION)) & (not program.homogeneous)
    for _ in range(_PASSES):
        sdp = Sdp(face.on(face.rows[~criterion[face.rows]]), objective=False)
        found = _analyse(context, sdp, "looking for hidden equalities")
        if found is None:
            return None
        point, parts, span = found
        hidden = sdp.rows[parts.tight & ~sdp.equal]
        if not len(hidden) and parts.leading.shape[1] == sdp.n:
            return face, point
        if span is None and not len(hidden):
            return None
        equal = face.equal.copy()
        equal[hidden] = True
        face = replace(face if span is None else face.inside(span), equal=equal)
    return None


def _analyse(context: Context, sdp: Sdp, stage: str) -> tuple[Iterate, Split, fmpq_mat | None] | None:
    """The limit of a feasibility solve, and the range of its G in rationals if they are recognised."""
    context.require_memory(len(sdp.rows))
    size = 10 * context.size_for(sdp) if sdp.objective else 10.0
    history = _converge(context, [first_iterate(sdp, size)], 1e-11 / size**2, stage)
    if history[-1].decay > 1e-2:  # the solution, if there is one, is far larger than the start
        history = _converge(context, [first_iterate(sdp, size * 1e5)], 1e-21 / size**2, stage)
    found = _read(history)
    if (found is None or found[2] is None) and len(sdp.rows) <= _PRECISE_ROWS[context.best.met]:
        early = [point for point in history if point.mu > 1e6 * history[-1].mu] or history[:1]
        if early[-1].decay < 1e-4:
            for bits, decay in ((256, 1e-28), (768, 1e-90)):
                early = _converge(
                    context, [*early[:-1], early[-1].moved(Precise(bits))], decay / size**2, stage
                )
                found = _read(early) or found
                if found is None or found[2] is not None:
                    break
    return found


def _converge(context: Context, history: list[Iterate], decay: float, stage: str) -> list[Iterate]:
    for point in context.run(
        history[-1], stage, (True, True), lambda point: point.decay < 1e8 * decay or point.decay < 1e-9
    ):
        history.append(point)
        stalled = len(history) > 12 and point.decay > history[-12].decay / 4
        if point.decay < decay or stalled or point.decay > 1e12:
            break
    return history


def _read(history: list[Iterate]) -> tuple[Iterate, Split, fmpq_mat | None] | None:
    last = history[-1]
    if last.decay > 1e-8 or max(last.infeasible) > 1e-6:
        return None
    parts, sdp = split(history), last.sdp
    if parts.leading.shape[1] in (0, sdp.n):
        return last, parts, rationals(np.eye(sdp.n, parts.leading.shape[1], dtype=int))
    leading = entries(sdp.in_basis(parts.leading))
    accuracy = max(min(last.mu / sdp.unit / 100, 1e-8), last.decay, 2.0 ** (-0.9 * sdp.arithmetic.bits))
    tolerances = [accuracy**power for power in (0.7, 0.4)]
    spans = chain(
        (span_of_vanishing_factors(sdp.face, leading, tolerance) for tolerance in tolerances),
        (recognise_span(leading, tolerance, sdp.arithmetic.bits) for tolerance in tolerances),
    )
    return last, parts, next((span for span in spans if span is not None), None)
