"""The order in which ever more costly ways to a certificate are tried. Each rung runs only if needed."""

import math
from contextlib import suppress

import numpy as np

from ..checker.certificate import Certificate, Witness
from ..rounding.closure import as_candidate
from ..rounding.one_dimensional import guesses
from ..rounding.primal import round_witness
from ..solve.arithmetic import Precise, blas_threads
from ..solve.face import Face
from ..solve.iterate import first_iterate, split
from ..solve.program import Array
from ..solve.sdp import Sdp
from ..solve.working_set import near_pairs, violated
from ..statement.errors import InputError
from ..statement.numbers import ZERO
from ..statement.statement import Statement
from .closing import close_by_reduction
from .context import Context, OutOfTime, TooLarge
from .descent import Descent, round_proof
from .faces import dual_face, primal_face
from .rescaling import rescale
from .settings import Settings

_SMALL = 400  # rows: a solve of this size is cheaper than choosing among them
_LARGE = 4000  # rows: past this, a solve on all of them is not worth the last digits
_PRECISE_ROWS = 1500


def search(statement: Statement, settings: Settings) -> tuple[Certificate, list[str]]:
    """The best certificate found, and remarks for the user."""
    rescaling = rescale(statement)
    context = Context(rescaling.statement, settings)
    with blas_threads(1), np.errstate(all="ignore"):
        try:
            _climb(context)
        except TooLarge as error:
            if isinstance(context.best.upper, float) and not context.unsaved:
                raise InputError(str(error)) from None
            _salvage(context, f"The search stopped: {error}.")
        except OutOfTime:
            _salvage(context, "The time limit was reached; this is the best enclosure so far.")
        except (ArithmeticError, np.linalg.LinAlgError):
            context.notes.append(
                "The search stopped: this problem's numbers are beyond the range of the solver."
            )
        except KeyboardInterrupt:
            _salvage(context, "The search was interrupted; this is the best enclosure so far.")
    if not statement.interpolable:
        context.notes.append("A class has only necessary conditions, so there is no lower bound.")
    return rescaling.restore(context.best.certificate()), context.notes


def _salvage(context: Context, note: str) -> None:
    context.notes.append(note)
    with suppress(KeyboardInterrupt):
        round_proof(context, context.unsaved)


def _climb(context: Context) -> None:
    settings, best = context.settings, context.best
    external = settings.solver not in ("auto", "ipm")
    if external:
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
    if external:
        from .external import solve_externally

        solve_externally(context, allowed)
    else:
        _solve(context, allowed)
    if settings.dimension and not best.met:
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
    descent = _on_working_set(context, context.face, allowed)
    _close_by_reduction(context, [descent], descent.history[-1].sdp.face.rows)
    if _finished(context, descent):
        return
    interior = descent.converged and max(descent.history[-1].infeasible) < 1e-13
    if interior and math.isfinite(context.upper):
        descent = _in_high_precision(context, descent, allowed)
        if _finished(context, descent):
            return
    if len(allowed) > _LARGE and math.isfinite(context.upper) and descent.converged:
        return
    _on_faces(context, allowed)
    if (not best.met and math.isinf(context.upper)) or math.isinf(context.lower):
        from .degenerate import explain

        explain(context)


def _finished(context: Context, descent: Descent) -> bool:
    """Whether the enclosure is met, or is as narrow as the settings and the classes allow."""
    settings = context.settings
    one_sided = not context.statement.interpolable or settings.pairs != "all" or settings.dimension
    return context.best.met or bool(one_sided and _is_sharp(context, descent))


def _on_working_set(context: Context, face: Face, allowed: Array, rows: Array | None = None) -> Descent:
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


def _in_high_precision(context: Context, descent: Descent, allowed: Array) -> Descent:
    """Go on from a float solve in as many bits as rtol needs, on as few rows as will do."""
    face, rows = descent.history[-1].sdp.face, descent.history[-1].sdp.face.rows
    if len(rows) > 150 and not any(descent.lazy):
        history = descent.settled
        parts = split(history)
        fewer = np.union1d(
            history[-1].sdp.rows[parts.tight | parts.needed], np.intersect1d(near_pairs(face.program), rows)
        )
        if len(fewer) < 0.7 * len(rows):
            descent = _on_working_set(context, face, allowed, fewer)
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
        descent = _on_working_set(context, face, allowed, np.union1d(rows, precise.missing))
    return descent


def _on_faces(context: Context, allowed: Array) -> None:
    """Each side by itself, on the face where it has an interior."""
    best, descents = context.best, []
    if found := dual_face(context, context.face.on(allowed)):
        best.offer_proof(context.proof(found[1].solution))
        descent = Descent(context, "solving for a proof", witnesses=False, lazy=(True, False))
        descents.append(descent.run(first_iterate(Sdp(found[0]))))
    if not best.met and context.statement.interpolable and (found := primal_face(context, context.face)):
        best.offer_witness(round_witness(found[1].solution))
        descent = Descent(context, "solving for a witness", proofs=False, lazy=(False, True))
        descents.append(descent.run(first_iterate(Sdp(found[0]))))
    _close_by_reduction(context, descents, allowed)
    for descent in descents:
        if (
            not best.met
            and descent.settled[-1].decay < 1e-5
            and not (descent.proofs and _is_sharp(context, descent))
        ):
            _close_by_reduction(context, [_in_high_precision(context, descent, np.arange(0))], allowed)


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
