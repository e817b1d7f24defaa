"""Which of the N^2 inequalities a solve starts from, and which it adds. Any subset gives a valid proof."""

import numpy as np

from ..statement.constraints import Derived
from .program import Array, Program
from .solution import Solution


def near_pairs(program: Program, reach: int = 1, forward: bool = False) -> Array:
    """All rows but the inequalities between distant samples, neither of which is a minimiser.

    With `forward`, only the pairs (i, i + 1) and (minimiser, j) stay.
    """
    keep = np.ones(len(program.rows), dtype=bool)
    for index, key in enumerate(program.keys):
        family = program.families.get(key)
        if isinstance(family, Derived) and family.relation == "<=":
            own = program.family == index
            i, j = program.i[own], program.j[own]
            samples = family.function.samples
            hubs = [k for k, s in enumerate(samples) if s.role == "minimizer" or "star" in s.point] or [0]
            if forward:
                keep[own] = np.isin(i, hubs) | (j == i) | ((j == i + 1) & ~np.isin(j, hubs))
            else:
                keep[own] = (abs(i - j) <= reach) | np.isin(i, hubs) | np.isin(j, hubs)
    return np.flatnonzero(keep)


def violated(solution: Solution, candidates: Array, tolerance: float) -> Array:
    """The rows among `candidates`, and outside the solve, that the solution breaks: the worst first."""
    outside = np.setdiff1d(candidates, solution.sdp.face.rows, assume_unique=True)
    excess = solution.excess()[outside] if len(outside) else np.zeros(0)
    order = np.argsort(-excess, kind="stable")
    found: Array = outside[order[: np.count_nonzero(excess > tolerance)]]
    return found
