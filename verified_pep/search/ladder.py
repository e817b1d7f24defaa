"""The order in which ever more costly ways to a certificate are tried. Each rung runs only if needed."""

import math

from ..checker.certificate import Witness
from ..rounding.closure import as_candidate
from ..rounding.one_dimensional import guesses
from ..rounding.primal import round_witness
from ..solve.program import Array
from ..solve.sdp import Sdp
from ..solve.working_set import near_pairs
from ..statement.numbers import ZERO
from .closing import close_by_reduction
from .context import Context
from .descent import Descent
from .faces import dual_face, primal_face
from .rounds import by_polishing, in_high_precision, on_working_set

_LARGE = 4000  # rows: past this, a solve on all of them is not worth the last digits


def climb(context: Context) -> None:
    settings, best = context.settings, context.best
    if settings.external:
        from ..solve.cvxpy_solver import require_solver

        require_solver(settings.solver)
    _guess(context)
    context.report("setting up")
    if best.closed:
        return
    program = context.program
    allowed = (
        program.rows if settings.pairs == "all" else near_pairs(program, forward=settings.pairs == "forward")
    )
    if settings.external:
        from .external import solve_externally

        solve_externally(context, allowed)
    else:
        _solve(context, allowed)
    if best.confine() and not best.met:
        from .dimension import search_in_dimension

        search_in_dimension(context)
    if settings.simplify:
        from .simplify import simplify

        simplify(context)


def _guess(context: Context) -> None:
    """Witnesses that need no solver."""
    statement = context.statement
    if not statement.interpolable:
        return
    nothing = Witness((), dict.fromkeys(statement.vectors, ()), dict.fromkeys(statement.scalars, ZERO))
    for witness in guesses(statement, context.settings.rtol):
        if not statement.rational:
            context.best.offer_witness(witness)
        else:
            context.offer_exact(as_candidate(context.program, witness))
    if context.lower <= 0:
        context.offer_exact(as_candidate(context.program, nothing))


def _solve(context: Context, allowed: Array) -> None:
    best = context.best
    descent = on_working_set(context, allowed)
    _close_by_reduction(context, [descent], descent.history[-1].sdp.face.rows)
    if _finished(context, descent):
        return
    feasible = any(point.error < 1e-4 and max(point.infeasible) < 1e-12 for point in descent.history)
    if descent.converged and feasible and math.isfinite(context.upper):
        by_polishing(context, descent)
        descent = descent if best.met else in_high_precision(context, descent)
        if _finished(context, descent):
            return
    # The rows that this solve came to use are often enough for a proof, and far fewer than all.
    rows = descent.history[-1].sdp.face.rows
    if len(rows) < len(allowed) and math.isinf(context.upper):
        _prove_on_face(context, rows)
    if not best.met and (len(allowed) <= _LARGE or math.isinf(context.upper) or not descent.converged):
        _on_faces(context, allowed)
    if (not best.met and math.isinf(context.upper)) or math.isinf(context.lower):
        from .degenerate import explain

        explain(context)


def _finished(context: Context, descent: Descent) -> bool:
    """Whether the enclosure is met, or is as narrow as the settings and the classes allow."""
    settings = context.settings
    one_sided = not context.statement.interpolable or settings.pairs != "all"
    return context.best.met or (one_sided and _is_sharp(context, descent))


def _prove_on_face(context: Context, rows: Array) -> list[Descent]:
    found = dual_face(context, context.face.on(rows))
    if found is None:
        return []
    context.best.offer_proof(context.proof(found[1].solution))
    descent = Descent(context, "solving for a proof", witnesses=False, lazy=(True, False))
    return [descent.run(context.start(Sdp(found[0])))]


def _on_faces(context: Context, allowed: Array) -> None:
    """Each side by itself, on the face where it has an interior."""
    best, descents = context.best, _prove_on_face(context, allowed)
    if not best.met and context.statement.interpolable and (found := primal_face(context, context.face)):
        best.offer_witness(round_witness(found[1].solution))
        descent = Descent(context, "solving for a witness", proofs=False, lazy=(False, True))
        descents.append(descent.run(context.start(Sdp(found[0]))))
    _close_by_reduction(context, descents, allowed)
    for descent in descents:
        if (
            not best.met
            and descent.settled[-1].decay < 1e-5
            and not (descent.proofs and _is_sharp(context, descent))
        ):
            _close_by_reduction(context, [in_high_precision(context, descent)], allowed)


def _close_by_reduction(context: Context, descents: list[Descent], rows: Array) -> None:
    """Look for a matching proof, if some solve says that the exact witness at hand may be optimal."""
    limits = (descent.settled[-1] for descent in descents)
    if (
        not context.best.closed
        and context.can_close
        and any(p.decay < 1e-6 and context.may_attain(p) for p in limits)
    ):
        close_by_reduction(context, rows)


def _is_sharp(context: Context, descent: Descent) -> bool:
    """Whether the upper bound is as low as this solve can prove, up to a small part of rtol."""
    last = descent.settled[-1]
    return max(descent.error, -last.beyond(context.best.upper) / (abs(last.dual) + 1e-300)) < context.rtol / 2
