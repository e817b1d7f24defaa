"""The exact subspace that some numerical vectors span, where there is reason to think it rational."""

import numpy as np
from flint import fmpq_mat

from ..solve.arithmetic import balls, entries, floats
from ..solve.face import Face, rationals
from ..solve.program import Array
from ..solve.sdp import independent
from ..statement.numbers import precision
from .rationals import dyadics, nearest_fraction, null_space

_MOST_FACTORS = 20_000


def recognise_span(vectors: Array, tolerance: float, bits: int) -> fmpq_mat | None:
    """Rational columns with the same span as the given ones, up to `tolerance`, if simple ones exist.

    In echelon form the span has one basis only. A fraction counts as recognised if its denominator is well
    below what chance would need to come as close.
    """
    rough = floats(vectors)
    rows = independent(np.linalg.qr(rough)[0].T, 1e-8)
    if len(rows) != vectors.shape[1]:
        return None
    with precision(bits + 64):
        matrix = balls(vectors).transpose()
        echelon = entries(balls(vectors[rows]).transpose().solve(matrix, algorithm="approx")).T
    exact, largest = dyadics(echelon, bits + 32), int(0.2 / tolerance**0.5)
    guess = np.array([nearest_fraction(x, largest) for x in exact.ravel()], dtype=object).reshape(exact.shape)
    return rationals(guess) if abs(floats(guess - exact)).max(initial=0) <= tolerance else None


def span_of_vanishing_factors(face: Face, vectors: Array, tolerance: float) -> fmpq_mat | None:
    """The span, if it is just where certain factors of the rows vanish: x_i - x_j, say.

    The equations are then the problem's own, so their coefficients may be as long as they like.
    """
    program = face.program
    if not program.rational_pool or len(program.left) > _MOST_FACTORS:
        return None
    a, b = np.unique(np.vstack([program.left, program.right]), axis=0).T
    pool = entries(face.basis.exact_pool)
    factors = floats(pool)[a] + floats(pool)[b]
    lengths = np.linalg.norm(factors, axis=1)
    along = np.linalg.norm(factors @ np.linalg.qr(floats(vectors))[0], axis=1)
    vanish = np.flatnonzero(along < max(tolerance, 1e-13) * lengths)
    vanish = vanish[independent((factors[vanish] / lengths[vanish, None]).T, 1e-9)]
    if len(vanish) != vectors.shape[0] - vectors.shape[1] or not len(vanish):
        return None
    return null_space(rationals(pool[a[vanish]] + pool[b[vanish]]))
