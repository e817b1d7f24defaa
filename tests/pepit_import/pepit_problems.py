"""Small problems written in PEPit, for the tests of the importer."""

from PEPit import PEP
from PEPit.functions import SmoothConvexFunction


def started(cls=SmoothConvexFunction, **parameters):
    """A PEP with one function, its stationary point, and a start at a distance of at most 1 from that."""
    pep = PEP()
    f = pep.declare_function(cls, **parameters)
    star, x = f.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - star) ** 2 <= 1)
    return pep, f, star, x


def gradient_method(n=2, step=1.0, cls=SmoothConvexFunction, **parameters):
    """On 1-smooth convex functions its worst case is 1/(4 n step + 2), for a step of at most 1."""
    pep, f, star, x = started(cls, **(parameters or {"L": 1}))
    for _ in range(n):
        x = x - step * f.gradient(x)
    pep.set_performance_metric(f(x) - f(star))
    return pep, f


def solve(pep):
    return pep.solve(solver="CLARABEL", verbose=0)


def holds(result, value, width=1e-8):
    """Whether the enclosure is narrow and holds a value, up to the rounding of the problem's floats."""
    inside = result.lower - 1e-13 * abs(value) <= value <= result.upper + 1e-13 * abs(value)
    return inside and result.upper - result.lower <= width * abs(value)


def noted(result, words):
    return any(words in note for note in result.notes)
