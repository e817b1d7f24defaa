"""The lower bound: the criterion at a witness that meets every assumption and every class's conditions."""

import math

from ..statement.constraints import Family, families, pairs
from ..statement.coordinates import BALLS, RATIONALS, Matrix
from ..statement.errors import require
from ..statement.identities import all_zero, nonnegative, positive
from ..statement.numbers import ZERO, Number, precision
from ..statement.statement import Statement
from .certificate import Growth, Witness
from .instance import Instance
from .semidefinite import Imprecise, semidefinite


def attained_values(statement: Statement, witness: Witness) -> list[Number | float]:
    """The value of each form of the criterion at the witness: inf where it grows without bound."""
    detail = "a class has only necessary conditions, so no witness gives a lower bound"
    require(statement.interpolable, "sufficient", detail)
    require(all(w > 0 for w in witness.weights), "metric", "a weight of the witness is not positive")
    start = Instance(statement, witness.weights, witness.vectors, witness.scalars)
    _check_feasible(start)
    if witness.growth is None:
        return [start.exact(form) for form in statement.criterion]
    rates = _rates(statement, witness, witness.growth)
    for rate in rates:
        _check_feasible(rate)
    for form in statement.criterion:
        linear, quadratic = (rate.exact(form) for rate in rates)
        grows = positive(quadratic) or (nonnegative(quadratic) and positive(linear))
        require(grows, "growth", "the criterion does not grow without bound along the witness")
    return [math.inf]


def _rates(statement: Statement, witness: Witness, growth: Growth) -> list[Instance]:
    """Along the curve each form is a + b t + c t^2. These two instances evaluate to b and to c."""
    w, start, move = witness.weights, witness.vectors, growth.vectors
    # <p + m, q + n> - <p, q> - <m, n> is the cross term <p, n> + <m, q>.
    cross = {
        name: (*(a + b for a, b in zip(start[name], move[name], strict=True)), *start[name], *move[name])
        for name in start
    }
    negated = tuple(-x for x in w)
    return [
        Instance(statement, w + negated + negated, cross, growth.linear, ZERO),
        Instance(statement, w, move, growth.quadratic, ZERO),
    ]


def _check_feasible(instance: Instance) -> None:
    statement = instance.statement
    constraints = list(families(statement).values())
    sizes = (x.height_bits() for row in instance.vectors.values() for x in row)
    with precision(128 + 2 * min(max(sizes, default=0), 4096)):
        tables = instance.tables(constraints, RATIONALS if statement.rational else BALLS)
        for family, table in zip(constraints, tables, strict=True):
            if family.relation == "nsd":
                _check_matrix(family, table)
            else:
                _check_entries(instance, family, table)


def _check_entries(instance: Instance, family: Family, table: Matrix) -> None:
    """A comparison of balls is true only if it is certain. What it leaves open is settled exactly."""
    rows = table.tolist()
    for i, j in pairs(family):
        if family.relation == "==":
            if not (rows[i][j] == 0 or all_zero([instance.exact(family.form(i, j))])):
                require(False, "equality", f"the witness violates {family.describe(i, j)}")
        elif not (rows[i][j] <= 0 or nonnegative(-instance.exact(family.form(i, j)))):
            require(False, "inequality", f"the witness violates {family.describe(i, j)}")


def _check_matrix(family: Family, table: Matrix) -> None:
    outside = set(range(table.nrows())) - set(family.left)
    try:
        shown = semidefinite(-table, outside)
    except Imprecise:
        shown = False
    require(shown, "matrix", f"the witness is not shown to meet the matrix inequality {family.key}")
