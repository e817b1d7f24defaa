"""One interior-point solve, and all that can be rounded out of its iterates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ..rounding.primal import round_witness
from ..solve.iterate import Iterate, split
from ..solve.program import Array
from ..solve.working_set import breaks_any, grown
from .closing import close_from, find_exact_witness
from .context import Context

_MOST_STEPS = 500
_TRIES = 8  # earlier iterates to round, when the checker refuses the last


@dataclass
class Descent:
    """`proofs` and `witnesses` say what to round.

    The rows `spare` are added to the solve as it comes to need them. A `probe` adds none: it only tries to
    prove that the witness at hand is optimal, and ends as `refuted` if it is not.
    """

    context: Context
    stage: str
    proofs: bool = True
    witnesses: bool = True
    lazy: tuple[bool, bool] = (False, False)
    spare: Array = field(default_factory=lambda: np.arange(0))
    history: list[Iterate] = field(default_factory=list)
    probe: bool = False
    refuted: bool = False
    _closing_at: float = 1e-6
    _recognising_at: float = 1e-10
    _inherited: int = 0  # iterates of an earlier solve that this one continues
    _repairs_left: int = 1

    def run(self, start: Iterate) -> Descent:
        context = self.context
        self.witnesses &= context.statement.interpolable
        self._inherited = len(self.history)
        self.history.append(start)
        context.unsaved = [*context.unsaved[-1:], self.history]
        floor = max(context.rtol * 1e-4, 2.0 ** (-0.85 * start.sdp.arithmetic.bits))
        # An exact witness can be recognised only in an accurate solution, whatever rtol is.
        goal = min(context.rtol / 2, 1e-10 if context.statement.rational and context.rtol < 1e-7 else 1.0)
        for point in self._iterates():
            if self.probe and point.error < 3e-2 and not context.may_attain(point):
                self.refuted = breaks_any(point.solution, self.spare)
            if self.refuted or self._match(point):
                return self
            if point.error < goal and self._round(self.history, [point]):
                return self
            if point.error < floor or self._stalled(floor) or self._spent(point):
                break
        self._recognising_at = 1.0
        self._round(self.settled, self.settled)
        context.unsaved = []
        return self

    @property
    def settled(self) -> list[Iterate]:
        """The history up to the iterate nearest the limit."""
        return self.history[: 1 + int(np.argmin([point.mu for point in self.history]))]

    @property
    def error(self) -> float:
        return min(point.error for point in self.history)

    @property
    def converged(self) -> bool:
        return self.error < max(1e-7, self.context.rtol)

    def _needs_witness(self, point: Iterate) -> bool:
        return self.witnesses and self.context.shortfall(point) > self.context.rtol * abs(point.dual) / 2

    def _careful(self, point: Iterate) -> bool:
        wanted = self._needs_witness(point) or any(self.lazy) or point.sdp.equal.any()
        return bool(wanted and point.relative_gap < 1e-4)

    def _iterates(self) -> Iterator[Iterate]:
        """The iterates from the end of the history on, each added to it."""
        context, history = self.context, self.history
        while len(history) - self._inherited < _MOST_STEPS:
            for point in context.run(history[-1], self.stage, self.lazy, self._careful):
                settled = point.error < 1e-3 and context.may_attain(point)
                noisy = point.sdp.arithmetic.bits == 53 and min(point.relative_gap, history[-1].error) < 2e-12
                idle = self.probe or point.error > 1 or settled or noisy
                history.append(point if idle else grown(point, history[-1], self.spare))
                yield history[-1]
                if history[-1] is not point:
                    context.require_memory(len(history[-1].y), 8 if point.sdp.arithmetic.bits == 53 else 600)
                    break
            else:
                return

    def _spent(self, point: Iterate) -> bool:
        """Whether floats have lost the witness, which is all that this solve still lacks."""
        if point.sdp.arithmetic.bits > 53 or point.error > 2e-12 or not self._needs_witness(point):
            return False
        return bool(point.solution.excess()[point.sdp.rows].max(initial=-1) > 1e-13)

    def _stalled(self, floor: float) -> bool:
        history, last = self.history, self.history[-1]
        patience = 10 if last.error < 1e-8 and not any(self.lazy) else 25
        stuck = len(history) - self._inherited > patience and last.mu > history[-patience].mu / 2
        # A worst case of zero has no relative gap. It shows as a fall of mu with no end in sight.
        zero = self.context.lower <= 0 and last.decay < floor**2 and last.relative_gap > 1e-3
        return stuck or zero or last.decay > 1e20

    def _match(self, point: Iterate, anyway: bool = False) -> bool:
        """Try to match the exact witness at hand: each time that the solve has gained a few digits."""
        if (point.error >= self._closing_at and not anyway) or not self.context.may_attain(point):
            return False
        self._closing_at = point.error * 3e-3
        return self.proofs and self.context.can_close and close_from(self.context, point.solution)

    def _round(self, history: list[Iterate], candidates: list[Iterate]) -> bool:
        """Round the latest of `candidates` that will do. True once this solve has nothing more to give."""
        context, last = self.context, history[-1]
        if last.error < 1e-6 or last.decay < 1e-12:

            def close() -> bool:
                return not self.proofs or close_from(context, last.solution)

            if self._match(last, anyway=len(candidates) > 1):
                return True
            if self.witnesses and min(last.error, 0.5) < self._recognising_at:
                self._recognising_at = last.error * 1e-3
                if find_exact_witness(context, history, close) and context.best.closed:
                    return True
        proved = not self.proofs or round_proof(context, candidates)
        attained = not self.witnesses or self._round_witness(history, candidates)
        if self.witnesses and (self.proofs or math.isfinite(context.upper)):
            return context.best.met
        return context.best.met or (proved and attained and last.error < context.rtol / 30)

    def _round_witness(self, history: list[Iterate], candidates: list[Iterate]) -> bool:
        context, last = self.context, history[-1]

        def enough() -> bool:
            # A dual that is not yet feasible can lie below the optimum, so a proven bound guides better.
            guided = not self.proofs and math.isfinite(context.upper)
            near = context.shortfall(last) + last.gap < context.rtol * abs(last.dual) / 2
            return context.best.met or (near and not guided)

        if enough():
            return True
        context.report("rounding the witness")
        if last.error < 1e-6 and self._repairs_left and not last.sdp.equal.any():
            from ..rounding.low_rank import lowest_rank

            self._repairs_left -= 1
            repaired = lowest_rank(last.solution, split(history).leading, max(context.rtol / 5, last.error))
            context.best.offer_witness(round_witness(repaired))
            if enough():
                return True
        return round_witness_of(context, candidates)


def round_witness_of(context: Context, history: list[Iterate]) -> bool:
    """Offer the latest feasible iterate that the checker accepts. True if the lower bound is as good."""
    points = reversed(history) if context.statement.interpolable else ()
    for point in islice((p for p in points if p.solution.excess().max(initial=-1) < 0), _TRIES):
        beaten = context.shortfall(point) < -point.gap
        if beaten or context.best.offer_witness(round_witness(point.solution)) is not None:
            return True
    return False


def round_proof(context: Context, history: list[Iterate]) -> bool:
    """Offer the latest multipliers that the checker accepts. True if the upper bound is as good as those."""
    feasible = (point for point in reversed(history) if point.infeasible[1] < 1e-2 and point.proves())
    for point in islice(feasible, _TRIES):
        if point.beyond(context.best.upper) >= 0 or context.best.offer_proof(context.proof(point.solution)):
            return True
    return False
