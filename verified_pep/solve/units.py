"""A natural size for each basis vector, so that a problem is solved as if L and R were 1."""

from flint import fmpq

from ..statement.classes.base import FunctionClass
from ..statement.numbers import ONE, Number, ball, midpoint, precision, root
from ..statement.statement import Statement


def basis_units(statement: Statement) -> dict[str, fmpq]:
    curvatures = [c for f in statement.functions if (c := _parameter(f.cls, "L", "mu", "rho")) is not None]
    curvature = curvatures[0] if curvatures else ONE
    gradients = {s.gradient: f for f in statement.functions for s in f.samples}
    for function in statement.functions:
        for sample in function.samples:
            gradients.pop(sample.point, None)
    length = _length(statement, curvature, set(gradients))

    def slope(cls: FunctionClass) -> fmpq:
        return _parameter(cls, "M") or (_parameter(cls, "L") or curvature) * length

    return {name: slope(gradients[name].cls) if name in gradients else length for name in statement.vectors}


def _parameter(cls: FunctionClass, *names: str) -> fmpq | None:
    values = (cls.parameters.get(name) for name in names)
    return next((_nearby(x) for x in values if x is not None and x != 0), None)


def _length(statement: Statement, curvature: fmpq, gradients: set[str]) -> fmpq:
    """From the first assumption that has a constant."""
    for form in (a.rows[0][0] for a in statement.assumptions if a.rows and a.rows[0][0].constant != 0):
        if form.products:
            c, u, v = form.products[0]
            weight = _nearby(c) * curvature ** sum(set(factor) <= gradients for factor in (u, v))
        else:
            weight = curvature * max(map(_nearby, form.scalars.values()), default=ONE)
        if weight != 0:
            return _nearby(root(_nearby(form.constant) / weight))
    return next((D for f in statement.functions if (D := _parameter(f.cls, "D"))), ONE)


def _nearby(x: Number) -> fmpq:
    """|x| if it is rational, and otherwise a power of two near it."""
    if isinstance(x, fmpq):
        return abs(x)
    with precision(256):
        size = midpoint(ball(x))
    return fmpq(2) ** (size.p.bit_length() - size.q.bit_length())
