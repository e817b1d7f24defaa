"""The main solves: on a working set in floats, and then with more digits."""

import math
from dataclasses import replace

import numpy as np

from ..rounding.polish import polish
from ..rounding.primal import round_witness
from ..solve.arithmetic import Precise
from ..solve.iterate import first_iterate, split
from ..solve.program import Array
from ..solve.sdp import Sdp
from ..solve.working_set import near_pairs
from ..statement.numbers import precision
from .context import Context
from .descent import Descent

_SMALL = 400  # rows: a solve of this size is cheaper than choosing among them
_POLISHED_UNKNOWNS = 1500
_PRECISE_ROWS = 1500


def on_working_set(context: Context, allowed: Array) -> Descent:
    """Probe with the neighbouring pairs; then solve with more as needed; and if that fails, with all."""
    near = np.intersect1d(near_pairs(context.program), allowed)
    probe, size = context.lower > 0, 1.0
    # High precision is slow on many rows, so if it will be needed, few are chosen.
    plenty = near if len(allowed) > (_SMALL if context.rtol > 1e-11 else _SMALL // 6) else allowed
    rows = near if probe else plenty
    while True:
        context.require_memory(len(rows))
        sdp = Sdp(context.face.on(rows))
        size = max(size, context.size_for(sdp))
        descent = Descent(context, "solving", spare=allowed, probe=probe).run(first_iterate(sdp, size))
        finished = context.best.met or descent.converged
        if descent.refuted or (probe and not finished and len(rows) < len(allowed)):
            probe, rows = False, plenty
        elif finished:
            return descent
        elif _outgrown(descent) and size < 1e30:
            size = max(size**2, size * 1e6)
        elif len(rows) < len(allowed):
            rows = allowed
        else:
            return descent


def _outgrown(descent: Descent) -> bool:
    """Whether the solve got stuck early, as it does when the solution is far larger than the start."""
    last = descent.history[-1]
    grew = last.infeasible[1] > 1e-6 and last.primal > 1e2 * descent.history[0].mu
    return grew or (descent.error > 1e-3 and last.infeasible[1] > 0 and last.dual > 0 and last.decay > 1e-12)


def by_polishing(context: Context, descent: Descent) -> None:
    """Polish the limit of a float solve, and step from it a little way into the interior."""
    from ..rounding.low_rank import lowest_rank

    context.report("polishing")
    inside = [point for point in descent.settled if point.error < 1e-4 and point.proves()]
    history = descent.settled[: descent.settled.index(inside[-1]) + 1] if inside else []
    history = [point for point in history if point.error > 1e-12]
    if not history or history[-1].error > 1e-7:
        return
    last = history[-1]
    found = polish(last.solution, split(history), min(context.rtol * 1e-16, 1e-30), _POLISHED_UNKNOWNS)
    if found is None:
        return
    share = min(context.rtol / last.error / 8, 0.5)
    with precision(found.sdp.arithmetic.bits):
        y = found.y + (last.y - found.y) * share
    context.best.offer_proof(context.proof(replace(found, y=y)))
    if not context.best.met and descent.witnesses and not last.sdp.equal.any():
        context.best.offer_witness(round_witness(lowest_rank(found, found.factor, context.rtol / 5)))


def in_high_precision(context: Context, descent: Descent) -> Descent:
    """Go on from a float solve, before it lost accuracy, in as many bits as rtol needs."""
    good_enough = 1e-4 if any(descent.lazy) else 1e-7
    start = next((point for point in descent.history if point.error < good_enough), descent.settled[-1])
    if len(start.y) > _PRECISE_ROWS:
        return descent
    context.require_memory(len(start.y), 600)
    bits = 64 * math.ceil((64 - 2.5 * math.log2(context.rtol)) / 64)
    history, stage = descent.history[: descent.history.index(start)], f"solving in {bits} bits"
    precise = Descent(context, stage, descent.proofs, descent.witnesses, descent.lazy, descent.spare, history)
    return precise.run(start.moved(Precise(bits)))
