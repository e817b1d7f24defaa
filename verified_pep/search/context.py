"""What every stage of one search shares: the program, the enclosure, the clock and the memory limit."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cached_property

import numpy as np
import psutil
from flint import fmpq

from ..checker.certificate import Proof
from ..rounding.closure import tight_rows
from ..rounding.dual import as_proof, exact_multipliers
from ..rounding.primal import Candidate
from ..solve.arithmetic import blas_threads
from ..solve.face import Face, Frame
from ..solve.ipm import iterates
from ..solve.iterate import Iterate, first_iterate
from ..solve.program import Array, Program
from ..solve.sdp import Sdp
from ..solve.solution import Solution
from ..solve.symmetry import Symmetries, find_symmetries
from ..solve.working_set import near_pairs
from ..statement.statement import Statement
from .enclosure import Enclosure, approximate
from .settings import Settings

_PARALLEL_ROWS = 2500  # from here on, more BLAS threads help


def _threads() -> int:
    """All cores, unless the user or a sweep's worker process has asked for fewer."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(asked), 1) if asked.isdecimal() else os.cpu_count() or 1


class OutOfTime(Exception):
    pass


class TooLarge(Exception):
    """A solve would not fit in memory."""


class Context:
    def __init__(self, statement: Statement, settings: Settings) -> None:
        self.statement, self.settings = statement, settings
        self.best = Enclosure(statement, settings.rtol, settings.dimension)
        self.rtol = min(float(min(settings.rtol, fmpq(1))), 1e-2)
        self.notes: list[str] = []
        self.optimal: list[Candidate] = []  # exact witnesses that attain the present lower bound
        self.unsaved: list[list[Iterate]] = []  # solves not yet rounded, in case the search is cut short
        self._optimal_value: fmpq | None = None
        self._tight: Array | None = None
        self._deadline = None if settings.time_limit is None else time.monotonic() + settings.time_limit

    @cached_property
    def program(self) -> Program:
        return Program(self.statement)

    @cached_property
    def symmetries(self) -> Symmetries:
        return find_symmetries(self.program, near_pairs(self.program))

    @cached_property
    def face(self) -> Face:
        return Face.whole(self.program, self.symmetries)

    @property
    def lower(self) -> float:
        return approximate(self.best.lower)

    @property
    def upper(self) -> float:
        return approximate(self.best.upper)

    @property
    def seconds_left(self) -> float | None:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def shortfall(self, point: Iterate) -> float:
        """How far the lower bound is, at the least, below the optimum that `point` approaches."""
        rough = max(point.infeasible) > 1e-14 or point.sdp.arithmetic.bits == 53
        slack = max(point.gap, point.dual - point.primal) if rough else point.gap
        return point.beyond(self.best.lower) - slack

    def may_attain(self, point: Iterate) -> bool:
        """Whether the lower bound could still be that optimum."""
        noise = 2.0 ** (10 - point.sdp.arithmetic.bits) * abs(point.dual)
        return self.shortfall(point) <= 2 * point.gap + noise

    def report(self, message: str) -> None:
        """Tell the user, and stop if the time is up."""
        if self.settings.progress:
            self.settings.progress(message)
        if (left := self.seconds_left) is not None and left <= 0:
            raise OutOfTime

    def require_memory(self, rows: int, bytes_each: int = 8) -> None:
        n = len(self.program.vectors)
        needed = bytes_each * (1.3 * rows**2 + 20 * rows * n + 300 * n**2)
        available = psutil.virtual_memory().available
        if needed > 0.85 * available:
            raise TooLarge(
                f"a solve with {rows:,} inequalities on {n:,} vectors needs about {needed / 2**30:.1f} GiB"
                f" of memory, and {available / 2**30:.1f} GiB are free"
            )

    def size_for(self, sdp: Sdp) -> float:
        """A size for the first iterate that is larger than the solution, as far as the lower bound tells."""
        return min(max(1.0, 10 * self.lower / sdp.unit), 1e200)

    def start(self, sdp: Sdp) -> Iterate:
        return first_iterate(sdp, self.size_for(sdp))

    def run(
        self,
        start: Iterate,
        stage: str,
        lazy: tuple[bool, bool] = (False, False),
        careful: Callable[[Iterate], bool] = lambda _: False,
    ) -> Iterator[Iterate]:
        """The interior-point iterates, with progress reports."""
        rows, steps = len(start.sdp.rows), iterates(start, lazy, careful)
        point: Iterate | None = start
        while point is not None:
            self.report(f"{stage}: {rows:,} constraints, relative gap {point.relative_gap:.0e}")
            with blas_threads(_threads()) if rows >= _PARALLEL_ROWS else nullcontext():
                point = next(steps, None)
            if point is not None:
                yield point

    def proof(
        self,
        solution: Solution,
        kernel: Frame | None = None,
        use: Array | None = None,
        rounding: Callable[[Array], Array] | None = None,
    ) -> Proof:
        """Round multipliers so that the remainder vanishes on `kernel`: by default, the face's."""
        kernel = solution.sdp.face.kernel if kernel is None else kernel
        multipliers = exact_multipliers(solution, kernel, use, rounding)
        return as_proof(self.program, multipliers, self.symmetries, kernel)

    def offer_exact(self, candidate: Candidate) -> bool:
        """Offer a witness that may be exactly optimal. True if it attains the best lower bound."""
        before, value = self.best.lower, self.best.offer_witness(candidate.witness)
        if not isinstance(value, fmpq) or value != self.best.lower:
            return False
        self.optimal = [*(self.optimal if value == before else []), candidate]
        self._optimal_value, self._tight = value, None
        return True

    @property
    def can_close(self) -> bool:
        """Whether the lower bound comes from an exact witness, which a proof might match."""
        return self.statement.rational and bool(self.optimal) and self._optimal_value == self.best.lower

    @property
    def tight(self) -> Array:
        """The rows that every exact witness meets with equality. A matching proof uses no others."""
        if self._tight is None:
            self._tight = np.all([tight_rows(self.program, c.witness) for c in self.optimal], axis=0)
        return self._tight
