"""Certificates that a problem is unbounded, or has no instance at all."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..checker.certificate import Growth, Witness
from ..rounding.primal import round_witness
from ..solve.face import Face
from ..solve.iterate import first_iterate
from ..solve.program import CRITERION, Program
from ..solve.sdp import Sdp
from ..statement.coordinates import RATIONALS, Coordinates
from ..statement.numbers import ZERO
from ..statement.statement import Statement
from .context import Context
from .faces import dual_face, primal_face


def explain(context: Context) -> None:
    """Try to turn a missing bound into a status."""
    if context.lower == -math.inf:
        _prove_infeasible(context)
    start = context.best.certificate().witness
    if context.upper == math.inf and start is not None:
        for curve in _steepened(context.statement, start) if context.statement.rational else ():
            context.best.offer_witness(curve)
        if not context.best.closed:
            _find_ray(context, start)


def _prove_infeasible(context: Context) -> None:
    """Multipliers that use no criterion and give a negative bound are a contradiction."""
    program = context.program
    rows = np.flatnonzero(program.family != program.keys.index(CRITERION))
    if not len(rows):
        return
    found = dual_face(context, context.face.on(rows))
    sdp = Sdp(found[0] if found else context.face.on(rows))
    for point in context.run(first_iterate(sdp), "looking for a contradiction"):
        promising = point.dual < 0 and (point.proves() or not found)
        if promising and context.best.offer_proof(context.proof(point.solution)):
            return
        if not 1e-10 < point.decay < 1e20:
            return


def _steepened(statement: Statement, start: Witness) -> Iterator[Witness]:
    """Add t |x - c|^2/2 to a function, where c is its first sample: feasible if no point moves with t."""
    rows = Coordinates(statement, RATIONALS, start.vectors).rows
    for function in statement.functions:
        moves, linear = (
            dict.fromkeys(start.vectors, (ZERO,) * len(start.weights)),
            dict.fromkeys(start.scalars, ZERO),
        )
        for sample in function.samples[1:]:
            offset = tuple((rows[sample.point] - rows[function.samples[0].point]).entries())
            if sample.gradient in moves:
                moves[sample.gradient] = offset
            height = sum((w * x * x / 2 for w, x in zip(start.weights, offset, strict=False)), ZERO)
            linear |= dict.fromkeys(sample.value, height)
        yield replace(start, growth=Growth(moves, linear, dict.fromkeys(linear, ZERO)))


def _find_ray(context: Context, start: Witness) -> None:
    """An instance of the problem without its constants, with a positive criterion, can be added at will."""
    program = Program(context.statement, homogeneous=True)
    found = primal_face(context, Face.whole(program, context.symmetries))
    if found is None:
        return
    for point in context.run(first_iterate(Sdp(found[0])), "looking for a ray", (False, True)):
        ray = round_witness(point.solution) if point.primal > 1e-3 and point.infeasible[0] < 1e-9 else None
        if ray is not None and context.best.offer_witness(_along(start, ray)) is not None:
            return
        if point.decay < 1e-10:
            return


def _along(start: Witness, ray: Witness) -> Witness:
    """The curve from `start` along `ray`, in coordinates of its own."""
    before, after = (ZERO,) * len(start.weights), (ZERO,) * len(ray.weights)
    moves = {name: before + row for name, row in ray.vectors.items()}
    growth = Growth(moves, dict.fromkeys(ray.scalars, ZERO), ray.scalars)
    vectors = {name: row + after for name, row in start.vectors.items()}
    return Witness(start.weights + ray.weights, vectors, start.scalars, growth)
