"""A witness in at most a given dimension. The rank constraint is not convex, so this is a local search."""

from dataclasses import replace

import numpy as np

from ..rounding.low_rank import ascend, repair
from ..rounding.primal import round_witness
from ..solve.sdp import Sdp
from .context import Context

_STARTS = 4


def search_in_dimension(context: Context) -> None:
    """Start from the leading directions of the unrestricted worst case, and from random mixtures of all."""
    dimension = context.settings.dimension or 1
    context.require_memory(len(context.face.rows))
    point = context.start(Sdp(context.face))
    for point in context.run(point, "solving in full dimension"):  # noqa: B020
        if point.error < 1e-4:
            break
    sdp, solution = point.sdp, point.solution
    directions = np.linalg.svd(sdp.pool @ solution.factor, full_matrices=False)[2].T
    random = np.random.default_rng(0)
    for start in range(_STARTS):
        context.report(f"searching in dimension {dimension}: start {start + 1} of {_STARTS}")
        mixed = directions + (start > 0) * random.normal(size=directions.shape) * 0.6
        leading = np.linalg.qr(mixed[:, :dimension])[0]
        found = repair(ascend(replace(solution, factor=solution.factor @ leading)))
        context.best.offer_witness(round_witness(found))
        if context.best.met:
            return
    context.notes.append(f"The witness is the best that a local search found in dimension {dimension}.")
