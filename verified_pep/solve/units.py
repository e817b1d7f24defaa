"""The natural sizes of a problem: a length such as R, a curvature such as L, and a unit for each vector."""

from flint import fmpq

from ..statement.classes.base import FunctionClass
from ..statement.classes.monotone import Comonotone
from ..statement.numbers import ONE, Number, ball, midpoint, precision, root
from ..statement.statement import Statement


def scales(statement: Statement) -> tuple[fmpq, fmpq]:
    """A length and a curvature. Without a class that has one, a gradient step shows it."""
    classes, gradients = [function.cls for function in statement.functions], _gradients(statement)
    steps = (c for point in statement.points.values() for name, c in point.items() if name in gradients)
    curvature = next(filter(None, map(_curvature, classes)), None)
    usual = curvature or 1 / max(filter(None, map(nearby, steps)), default=ONE)
    length = _length(statement, usual, set(gradients))
    slope = next(filter(None, (_parameter(cls, "M") for cls in classes)), None)
    return length, curvature or (slope / length if slope else usual)


def basis_units(statement: Statement) -> dict[str, fmpq]:
    """They differ from 1, after rescaling, where functions differ in scale from each other."""
    (length, curvature), gradients = scales(statement), _gradients(statement)

    def slope(cls: FunctionClass) -> fmpq:
        return _parameter(cls, "M") or (_parameter(cls, "L") or curvature) * length

    return {name: slope(gradients[name]) if name in gradients else length for name in statement.vectors}


def nearby(x: Number) -> fmpq:
    """|x| if it is rational, and otherwise a power of two near it."""
    if isinstance(x, fmpq):
        return abs(x)
    with precision(256):
        size = midpoint(ball(x))
    return fmpq(2) ** (size.p.bit_length() - size.q.bit_length())


def _gradients(statement: Statement) -> dict[str, FunctionClass]:
    points = {sample.point for function in statement.functions for sample in function.samples}
    return {s.gradient: f.cls for f in statement.functions for s in f.samples if s.gradient not in points}


def _parameter(cls: FunctionClass, *names: str) -> fmpq | None:
    values = (cls.parameters.get(name) for name in names)
    return next((nearby(x) for x in values if x is not None and x != 0), None)


def _curvature(cls: FunctionClass) -> fmpq | None:
    if isinstance(cls, Comonotone):
        return 1 / nearby(cls.rho) if cls.rho != 0 else None
    beta = _parameter(cls, "beta")
    return 1 / beta if beta else _parameter(cls, "L")


def _length(statement: Statement, curvature: fmpq, gradients: set[str]) -> fmpq:
    """From the first assumption that has a constant."""
    for form in (a.rows[0][0] for a in statement.assumptions if a.rows and a.rows[0][0].constant != 0):
        if form.products:
            c, u, v = form.products[0]
            weight = nearby(c) * curvature ** sum(set(factor) <= gradients for factor in (u, v))
        else:
            weight = curvature * max(map(nearby, form.scalars.values()), default=ONE)
        if weight != 0:
            return nearby(root(nearby(form.constant) / weight))
    return next((D for f in statement.functions if (D := _parameter(f.cls, "D"))), ONE)
