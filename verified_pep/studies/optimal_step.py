"""The constant step that minimises the conjectured worst case of the gradient method.

With m = 2N for the objective and m = N for the gradient's norm, that is max(E(h), |1 - h|^m), where E is
`slow_branch`. Up to h = 2/(1 + kappa), E falls, and it is the larger term up to h = 1. From 1 on the second
term rises, and from 2/(1 + kappa) on it is the larger. So the minimiser is their one crossing in (1, 2).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..api import certify_statement, take_settings
from ..checker.theorem import decimal
from ..conversion import from_fraction, outward
from ..methods.catalogue import find_method, named_statement
from ..model.constants import Constant
from ..result import Result
from ..statement.errors import InputError, excerpt
from .closed_forms import envelope, slow_branch

_WIDTH = Fraction(1, 10**30)  # of the enclosure, relative to h - 1
_EXCESS = Fraction(1, 10**12)  # of the conjectured worst case at the chosen step, relative to the least


@dataclass(frozen=True)
class OptimalStep:
    """The minimiser lies in [lower, upper]. `result` is the worst case at `step_size`, a fraction near it.

    `estimates` has the paper's "lower" and "upper" estimates, rounded outward, and for mu > 0 its
    "approximate" step.
    """

    lower: Fraction
    upper: Fraction
    step_size: Fraction
    estimates: Mapping[str, Fraction]
    result: Result


def optimal_step(N: Any, **options: Any) -> OptimalStep:
    """Enclose the step that minimises the conjectured worst case of `gm`, and certify the worst case there.

    The options are mu, L, R and criterion (objective or gradient), and the settings of `worst_case`.

    >>> best = optimal_step(1)
    >>> best.lower, best.upper, best.result
    (Fraction(3, 2), Fraction(3, 2), <exact: [1/8, 1/8]>)
    """
    settings = take_settings(options)
    if "step_size" in options:
        raise InputError("optimal_step finds the step size, and takes none")
    options["N"] = N
    degrees, kappa = _read("gm", options)
    lower, upper, step, note = _locate(degrees, kappa)
    statement = named_statement("gm", {**options, "step_size": step})
    result = certify_statement(statement, notes=[note], **settings)
    return OptimalStep(lower, upper, step, _estimates(degrees, kappa), result)


def resolve_optimal(method: str, options: Mapping[str, Any]) -> tuple[Fraction, str]:
    """The exact step that step_size="optimal" stands for, and a note that says so."""
    return _locate(*_read(method, options))[2:]


def _read(method: str, given: Mapping[str, Any]) -> tuple[tuple[int, int], Constant]:
    """The factors (N, 1 or 2) of m, and kappa."""
    if find_method(method).name != "gm":
        raise InputError(f"the optimal step is known for gm only, not for {excerpt(method)}")
    options = find_method(method).options({**given, "step_size": 1})
    if options.criterion not in ("objective", "gradient"):
        raise InputError(f"the optimal step is known for objective and gradient, not for {options.criterion}")
    if options.start != "distance":
        raise InputError("the optimal step is known for the start distance only")
    if options.L is None or options.mu >= options.L:
        raise InputError("the optimal step needs a finite L, and mu < L")
    if options.N < 1:
        raise InputError("the optimal step needs N >= 1")
    return (options.N, 2 if options.criterion == "objective" else 1), options.mu / options.L


def _locate(degrees: tuple[int, int], kappa: Constant) -> tuple[Fraction, Fraction, Fraction, str]:
    m = degrees[0] * degrees[1]

    def lead(h: Fraction) -> Constant:
        return Constant(h - 1) ** m - slow_branch(m, Constant(h), kappa)

    lower, upper = Fraction(1), Fraction(2)
    while upper - lower > _WIDTH * (lower - 1):
        middle = (lower + upper) / 2
        lower, upper = (middle, upper) if lead(middle) < 0 else (lower, middle)
    least = Constant(lower - 1) ** m  # at most the minimum, where the two terms are equal
    allowed = least * (1 + _EXCESS / 2)  # halved, since the gradient's norm is certified as a square
    step, denominator = Fraction(1), 1
    while step > upper or envelope(m, Constant(step), kappa) > allowed:  # from below, the gentler slope
        denominator *= 2
        step = lower.limit_denominator(denominator)
    if lead(step) == 0:
        return step, step, step, f"The step is {step}, which minimises the conjectured worst case."
    near = decimal(from_fraction(step), up=False)
    note = (
        f"The step is exactly {step} (about {near}). The conjectured worst case there is within"
        " a relative 1e-12 of its minimum."
    )
    return lower, upper, step, note


def _estimates(degrees: tuple[int, int], kappa: Constant) -> dict[str, Fraction]:
    """The minimiser h is 1 + E(h)^(1/m), and E falls: the two ends of h's range give the two estimates."""
    m, limit = degrees[0] * degrees[1], 2 / (1 + kappa)

    def root(x: Constant) -> Constant:
        return (x ** Fraction(1, degrees[0])) ** Fraction(1, degrees[1])

    estimates = {
        "lower": _rounded(1 + root(slow_branch(m, limit, kappa)), up=False),
        "upper": min(_rounded(x, up=True) for x in (1 + root(slow_branch(m, Constant(1), kappa)), limit)),
    }
    if kappa > 0:
        estimates["approximate"] = _rounded((1 + root(kappa)) / (1 + kappa * root(kappa)), up=False)
    return estimates


def _rounded(x: Constant, *, up: bool) -> Fraction:
    return Fraction(decimal(outward(x, 100, up=up), up=up))
