"""One interior-point solve, and all that can be rounded out of its iterates."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..rounding.primal import round_witness
from ..solve.ipm import Iterate, split
from ..solve.program import Array
from ..solve.working_set import violated
from .closing import close_from, find_exact_witness
from .context import Context

_QR_COST = 2e11  # the most floating-point operations that a careful step may take


@dataclass
class Descent:
    """`proofs` and `witnesses` say what to round. The rows `spare` may be missing from the solve."""

    context: Context
    stage: str
    proofs: bool = True
    witnesses: bool = True
    lazy: tuple[bool, bool] = (False, False)
    spare: Array = field(default_factory=lambda: np.arange(0))
    history: list[Iterate] = field(default_factory=list)
    missing: Array = field(default_factory=lambda: np.arange(0))  # rows that the solution turned out to need
    _closing_at: float = 1e-6

    def run(self, start: Iterate) -> Descent:
        context, best = self.context, self.context.best
        self.witnesses &= context.statement.interpolable
        self.history.append(start)
        context.unsaved = self.history if self.proofs else []
        floor = max(context.rtol * 1e-4, 2.0 ** (-0.85 * start.sdp.arithmetic.bits))
        for point in context.run(start, self.stage, self.lazy, self._careful):
            self.history.append(point)
            error = self.error(point)
            if self._lacks_rows(point, error):
                return self
            if error < self._closing_at and self._matches_witness(point) and self._close(point, error):
                return self
            if error < context.rtol / 3 and self._round(final=False):
                return self
            if error < floor or self._stalled(floor):
                break
        if not best.closed:
            self._round(final=True)
        context.unsaved = []
        return self

    @property
    def converged(self) -> bool:
        return min(map(self.error, self.history)) < max(1e-7, self.context.rtol)

    @staticmethod
    def error(point: Iterate) -> float:
        """The relative duality gap, as long as the two objectives bear it out."""
        scale = max(abs(point.primal), abs(point.dual), 1e-300)
        mismatch = abs(point.dual - point.primal) / scale if max(point.infeasible) > 1e-14 else 0.0
        return max(point.relative_gap, mismatch, max(point.infeasible) * 1e-3)

    def _matches_witness(self, point: Iterate) -> bool:
        """Whether the present lower bound could still be the optimum of this solve."""
        return self.context.lower >= point.primal - 2 * point.gap - 1e-13 * abs(point.primal)

    def _needs_witness(self, point: Iterate) -> bool:
        return (
            self.witnesses and self.context.lower < point.primal - self.context.rtol * abs(point.primal) / 2
        )

    def _careful(self, point: Iterate) -> bool:
        cost = (len(point.sdp.rows) * point.sdp.n) ** 2
        wanted = self._needs_witness(point) or any(self.lazy) or point.sdp.equal.any()
        return bool(wanted and point.relative_gap < 1e-4 and cost < _QR_COST)

    def _lacks_rows(self, point: Iterate, error: float) -> bool:
        if len(self.spare) and error < 3e-2 and not self._matches_witness(point):
            # Early iterates are far from the optimum, so only a clear violation counts.
            if len(violated(point.solution, self.spare, 0.0)) and (
                error < 1e-6 or self._clearly_violated(point)
            ):
                self.missing = violated(point.solution, self.spare, 0.0)
        return bool(len(self.missing))

    def _clearly_violated(self, point: Iterate) -> bool:
        return bool(len(violated(point.solution, self.spare, point.relative_gap * 1e-2)))

    def _stalled(self, floor: float) -> bool:
        history, last = self.history, self.history[-1]
        patience = 6 if last.relative_gap < 1e-8 else 25
        stuck = len(history) > patience and last.mu > history[-patience].mu / 2
        # A worst case of zero has no relative gap. It shows as a fall of mu with no end in sight.
        zero = self.context.lower == 0 and last.decay < floor**2 and last.relative_gap > 1e-3
        return stuck or zero or last.decay > 1e20

    def _close(self, point: Iterate, error: float) -> bool:
        self._closing_at = error * 3e-3
        return self.proofs and self.context.can_close and close_from(self.context, point.solution)

    def _round(self, final: bool) -> bool:
        """True once this solve has nothing more to give."""
        context, best = self.context, self.context.best
        history = self.history[: 1 + int(np.argmin([point.mu for point in self.history]))]
        last = history[-1]
        settled = self.error(last) < 1e-6 or last.decay < 1e-12
        if self.witnesses and settled and (final or self.error(last) < 1e-10):
            if not self._matches_witness(last) or not context.can_close or final:
                find_exact_witness(context, history)
        elif not final and self._needs_witness(last) and context.statement.rational and context.rtol < 1e-7:
            return False
        if self.proofs and settled and context.can_close and self._matches_witness(last):
            if close_from(context, last.solution):
                return True
        proved = not self.proofs or round_proof(context, history if final else [last])
        attained = not self._needs_witness(last) or self._round_witness(history, final)
        if self.proofs and self.witnesses:
            return best.met
        return proved and attained and self.error(last) < context.rtol / 30

    def _round_witness(self, history: list[Iterate], final: bool) -> bool:
        from ..rounding.low_rank import repair

        context, last = self.context, history[-1]
        context.report("rounding the witness")
        if self.error(last) < 1e-6:
            leading = split(history).leading
            if 0 < leading.shape[1] < last.sdp.n and not last.sdp.equal.any():
                repaired = repair(replace(last.solution, factor=leading))
                context.best.offer_witness(repaired and round_witness(repaired))
                if not self._needs_witness(last):
                    return True
        tries = 0
        for point in reversed(history if final else [last]):
            if point.primal <= context.lower or tries == 8:
                break
            if point.solution.excess().max(initial=-1) < 0:
                tries += 1
                if context.best.offer_witness(round_witness(point.solution)) is not None:
                    return True
        return False


def round_proof(context: Context, history: list[Iterate]) -> bool:
    """Offer the latest multipliers that the checker accepts. True if the upper bound is as good as those."""
    tries = 0
    for point in reversed(history):
        if point.infeasible[1] < 1e-2 and point.dual >= context.upper:
            return True
        if point.infeasible[1] < 1e-2 and point.proves():
            if context.best.offer_proof(context.proof(point.solution)):
                return True
            if (tries := tries + 1) == 8:
                break
    return False
