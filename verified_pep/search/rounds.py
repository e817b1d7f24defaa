"""Solves in rounds: on a growing set of rows, and then in more bits."""

import math

import numpy as np

from ..solve.arithmetic import Precise
from ..solve.face import Face
from ..solve.iterate import first_iterate, split
from ..solve.program import Array
from ..solve.sdp import Sdp
from ..solve.working_set import near_pairs, violated
from .context import Context
from .descent import Descent, round_proof

_SMALL = 400  # rows: a solve of this size is cheaper than choosing among them
_PRECISE_ROWS = 1500


def on_working_set(context: Context, face: Face, allowed: Array, rows: Array | None = None) -> Descent:
    """Solve on few rows, and add those that the solution breaks, until it breaks none."""
    n, spent, size = len(face.basis), 0.0, 1.0
    if rows is None:
        sparse = context.lower > 0 or len(allowed) > _SMALL
        rows = np.intersect1d(near_pairs(context.program), allowed) if sparse else allowed
    while True:
        context.require_memory(len(rows))
        sdp = Sdp(face.on(rows))
        size = max(size, min(context.lower / sdp.unit * 10, 1e200))
        descent = Descent(context, "solving", spare=np.setdiff1d(allowed, rows)).run(first_iterate(sdp, size))
        spent += _cost(len(rows), n)
        if len(descent.missing):
            if math.isinf(context.upper) and _cost(len(rows), n) > 2e9:
                round_proof(context, descent.history)
            # Rows that are nearly broken now tend to be broken in the next round.
            count = int(np.clip(3 * len(descent.missing), n, max(2 * n, len(rows) // 2)))
            dense = spent > _cost(len(allowed), n) / (2 if len(descent.missing) > n else 0.7)
            rows = (
                allowed
                if dense
                else np.union1d(rows, violated(descent.history[-1].solution, allowed, -1)[:count])
            )
        elif context.best.met or descent.converged:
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
    return last.infeasible[1] > 1e-6 and last.primal > 1e2 * descent.history[0].mu


def _cost(rows: int, n: int) -> float:
    """Floating-point operations in one step, with the interpreter's overhead in the same unit."""
    return rows**3 / 3 + (8 * n + 400) * rows**2 + 100 * n**3 + 4e7


def in_high_precision(context: Context, descent: Descent, allowed: Array) -> Descent:
    """Go on from a float solve in as many bits as rtol needs, on as few rows as will do."""
    face, rows = descent.history[-1].sdp.face, descent.history[-1].sdp.face.rows
    if len(rows) > 150 and not any(descent.lazy):
        history = descent.settled
        parts = split(history)
        fewer = np.union1d(
            history[-1].sdp.rows[parts.tight | parts.needed], np.intersect1d(near_pairs(face.program), rows)
        )
        if len(fewer) < 0.7 * len(rows):
            descent = on_working_set(context, face, allowed, fewer)
    bits = 64 * math.ceil((64 - 2.5 * math.log2(context.rtol)) / 64)
    while not context.best.met and len(descent.history[-1].sdp.rows) <= _PRECISE_ROWS:
        rows = descent.history[-1].sdp.face.rows
        context.require_memory(len(rows), 600)
        start = next(
            (point for point in descent.history if point.error < (1e-4 if any(descent.lazy) else 1e-7)), None
        )
        start = start or descent.settled[-1]
        spare = np.setdiff1d(allowed, rows)
        precise = Descent(
            context, f"solving in {bits} bits", descent.proofs, descent.witnesses, descent.lazy, spare
        )
        precise.history = descent.history[: descent.history.index(start)]
        if not len(precise.run(start.moved(Precise(bits))).missing):
            return precise
        descent = on_working_set(context, face, allowed, np.union1d(rows, precise.missing))
    return descent
