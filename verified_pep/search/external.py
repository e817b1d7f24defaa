"""The search with a solver of the user's choice, through CVXPY."""

from dataclasses import replace

import numpy as np

from ..rounding.low_rank import repair
from ..rounding.primal import round_witness
from ..solve.cvxpy_solver import SolverFailed, solve_with
from ..solve.program import Array
from ..solve.sdp import Sdp
from ..solve.solution import Solution
from ..solve.working_set import breaks_any, near_pairs
from ..statement.errors import InputError
from .closing import close_from
from .context import Context
from .degenerate import explain
from .faces import dual_face, primal_face

_MARGINS = (1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-4)


def solve_externally(context: Context, allowed: Array) -> None:
    """Try ever wider margins, until the checker accepts both sides."""
    failure = _with_margins(context, Sdp(context.face.on(_needed_rows(context, allowed))), True, True)
    if isinstance(context.best.upper, float) and (found := dual_face(context, context.face.on(allowed))):
        failure = _with_margins(context, Sdp(found[0]), True, False)
        if context.statement.interpolable and (found := primal_face(context, context.face)):
            _with_margins(context, Sdp(found[0]), False, True)
    if isinstance(context.best.upper, float):
        explain(context)
        if failure and failure.broken and not context.best.closed:
            raise InputError(str(failure))
        context.notes += [f"{str(failure).capitalize()}."] if failure and not context.best.closed else []
    if not context.best.met:
        context.notes.append(f"{context.settings.solver} reached no more; the solver auto may do better.")


def _solve(context: Context, sdp: Sdp, margin: float) -> Solution:
    name = context.settings.solver
    context.report(f"solving with {name}: {len(sdp.rows):,} constraints, margin {margin:.0e}")
    context.require_memory(len(sdp.rows) + sdp.n**2 // 2, 16)
    return solve_with(name.upper(), sdp, margin, context.seconds_left)


def _needed_rows(context: Context, allowed: Array) -> Array:
    """The neighbouring pairs if they prove the value of the witness at hand, and otherwise all."""
    rows = np.intersect1d(near_pairs(context.program), allowed)
    if len(rows) == len(allowed) or context.lower <= 0:
        return allowed
    try:
        solution = _solve(context, Sdp(context.face.on(rows)), 0.0)
    except SolverFailed:
        return allowed
    enough = solution.value <= context.lower * (1 + 1e-5) or not breaks_any(solution, allowed)
    return rows if enough else allowed


def _with_margins(context: Context, sdp: Sdp, proof: bool, witness: bool) -> SolverFailed | None:
    """Returns the solver's complaint, if it stopped with one."""
    best, witness = context.best, witness and context.statement.interpolable
    for margin in _MARGINS:
        try:
            solution = _solve(context, sdp, margin)
        except SolverFailed as error:
            return error
        matches = context.lower >= solution.value - (1e-6 + 1e3 * margin) * abs(solution.value)
        if proof and matches and context.can_close and close_from(context, solution):
            break
        proof = proof and not best.offer_proof(context.proof(solution))
        witness = witness and context.lower < solution.value and not _offer_witness(context, solution)
        if best.met or not (proof or witness):
            break
    return None


def _offer_witness(context: Context, solution: Solution) -> bool:
    lengths = np.linalg.norm(solution.factor, axis=0)
    low = replace(solution, factor=solution.factor[:, lengths > 1e-4 * lengths.max(initial=0)])
    repaired = None if solution.sdp.equal.any() else repair(low, context.rtol / 3) or repair(low)
    return any(context.best.offer_witness(round_witness(x)) is not None for x in (repaired, solution))
