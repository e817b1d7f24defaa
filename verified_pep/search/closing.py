"""Exact closure: a proof whose bound is the very value of an exact witness.

By complementary slackness such a proof uses only the rows that are tight at the witness, and its remainder
vanishes on the witness's vectors. Both are linear conditions on the multipliers, which rounding can meet.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..checker.semidefinite import pivots
from ..rounding.closure import exact_candidates
from ..rounding.polish import polish
from ..rounding.rationals import dyadics
from ..solve.arithmetic import entries
from ..solve.face import Face, Frame, rationals
from ..solve.iterate import Iterate, split
from ..solve.program import Array
from ..solve.solution import Solution, Split
from .context import Context
from .faces import dual_face

_READABLE_ROWS = 48
_POLISHED = 1e-70  # enough to recognise denominators of some 25 digits
_MOST_UNKNOWNS = 260  # beyond this, polishing costs more than the solve


def find_exact_witness(context: Context, history: Sequence[Iterate], accept: Callable[[], bool]) -> bool:
    """Offer exact witnesses for the solve's limit, until one is as good as the solve says and is accepted."""
    last = history[-1]
    if not (context.statement.rational and context.statement.interpolable):
        return False
    context.report("looking for an exact witness")
    accuracy = last.relative_gap if last.relative_gap < 1e-3 else last.gap / last.sdp.unit
    parts = split(history)

    def recognised(solution: Solution, parts: Split, accuracy: float) -> bool:
        for candidate in exact_candidates(solution, parts, accuracy):
            if context.offer_exact(candidate) and context.may_attain(last) and accept():
                return True
        return False

    if recognised(last.solution, parts, min(accuracy, 1e-6)):
        return True
    polished = polish(last.solution, parts, _POLISHED, _MOST_UNKNOWNS) if accuracy > _POLISHED else None
    return polished is not None and recognised(polished, replace(parts, leading=polished.factor), _POLISHED)


def optimal_kernel(context: Context, face: Face) -> Frame:
    """All directions on which a matching proof's remainder has to vanish."""
    columns = np.hstack([entries(face.kernel.columns), *(entries(c.span) for c in context.optimal)])
    return Frame(context.program, rationals(columns[:, pivots(rationals(columns))]))


def close_from(context: Context, solution: Solution) -> bool:
    """Correct nearly optimal multipliers into a matching proof."""
    context.report("closing the gap exactly")
    sdp = solution.sdp
    kernel, use = optimal_kernel(context, sdp.face), context.tight[sdp.rows]
    # A small proof may be read by people, and short multipliers give it short squares.
    for bits in [*([5, 10] if len(sdp.rows) <= _READABLE_ROWS else []), sdp.arithmetic.bits - 9]:
        context.best.offer_proof(context.proof(solution, kernel, use, partial(dyadics, bits=bits)))
        if context.best.closed:
            return True
    return False


def matching_face(context: Context, rows: Array) -> Face:
    """The face whose feasible multipliers are exactly the matching proofs on `rows`."""
    face = context.face.on(rows[context.tight[rows]])
    kernel, basis = entries(optimal_kernel(context, face).columns), entries(face.basis.columns)
    for k, direction in context.symmetries.items():
        kernel = kernel - np.outer(np.array(direction, dtype=object), kernel[k])
    place, column = np.nonzero(basis != 0)
    return face.annihilating(rationals((kernel[place] / basis[place, column][:, None])[np.argsort(column)]))


def close_by_reduction(context: Context, rows: Array) -> bool:
    """Search the matching proofs themselves. This needs no strict complementarity."""
    if found := dual_face(context, matching_face(context, rows)):
        context.best.offer_proof(context.proof(found[1].solution, rounding=lambda y: dyadics(y, 40)))
    return context.best.closed
