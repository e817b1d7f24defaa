"""Changes of unknowns that keep a draft's worst case exactly, and make it easier to read and to solve."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from ..statement.classes.indicator import Indicator
from ..statement.classes.restricted_secant import RestrictedSecant
from ..statement.forms import Combination, mix
from ..statement.numbers import ONE, sign
from ..statement.statement import Assumption, Function, Sample, Statement
from .draft import Unclassified, in_basis, mapped, multiplied_out


def reduced(statement: Statement, starts: Collection[str]) -> tuple[Statement, list[str]]:
    """The statement without hidden linear equations, and the assumptions that were solved for vectors."""
    vanishing = [assumption for assumption in statement.assumptions if _vanishes(assumption)]
    for assumption in vanishing:
        # Each substitution rewrites the remaining factors, and drops those that it makes zero.
        while factor := next(filter(None, _factors(statement, assumption.name)), None):
            statement = _solved(statement, factor)
    while equation := next(filter(None, _equations(statement)), None):
        statement = _solved(statement, equation)
    kept = (
        a for a in statement.assumptions if a.relation == "nsd" or multiplied_out(statement, a.rows[0][0])
    )
    functions = tuple(_without_repeats(statement, function) for function in statement.functions)
    statement = replace(statement, assumptions=tuple(kept), functions=functions)
    return _rebased(statement, starts), [assumption.name for assumption in vanishing]


def _vanishes(assumption: Assumption) -> bool:
    """Whether it says that a sum of squares is zero."""
    form = assumption.rows[0][0]
    signs = {sign(c) if u == v else 0 for c, u, v in form.products}
    fits = signs == {1} or (signs == {-1} and assumption.relation == "==")
    return fits and assumption.relation != "nsd" and not form.scalars and form.constant == 0


def _factors(statement: Statement, name: str) -> Iterator[Combination]:
    form = next(a.rows[0][0] for a in statement.assumptions if a.name == name)
    return (in_basis(statement, u) for _, u, _ in form.products)


def _equations(statement: Statement) -> Iterator[Combination]:
    """What the classes force to be zero: at one point there is one value, and maybe one gradient."""
    for function in statement.functions:
        cls, first = function.cls, dict[tuple[bool, str], Sample]()
        for sample in function.samples if not isinstance(cls, Unclassified | RestrictedSecant) else ():
            other = first.setdefault((sample.role == "adjoint", key(statement.points[sample.point])), sample)
            yield sample.value if isinstance(cls, Indicator) else mix((1, sample.value), (-1, other.value))
            if cls.single_valued and other is not sample:
                yield mix((1, statement.points[sample.gradient]), (-1, statement.points[other.gradient]))


def key(u: Combination) -> str:
    """Equal for equal rational combinations."""
    return str(sorted(u.items()))


def _solved(statement: Statement, equation: Combination) -> Statement:
    """Without the latest unknown of an equation."""
    name = max(equation)
    return _substituted(statement, name, mix((1, {name: ONE}), (-1 / equation[name], equation)))


def _substituted(statement: Statement, name: str, value: Combination) -> Statement:
    def change(u: Combination) -> Combination:
        return mix((1, u), (-u[name], {name: ONE}), (u[name], value)) if name in u else u

    return mapped(statement, change, change)


def _without_repeats(statement: Statement, function: Function) -> Function:
    distinct: dict[tuple[str, ...], Sample] = {}
    for sample in sorted(function.samples, key=lambda sample: sample.role != "minimizer"):
        parts = statement.points[sample.point], statement.points[sample.gradient], sample.value
        distinct.setdefault((str(sample.role == "adjoint"), *map(key, parts)), sample)
    return replace(function, samples=tuple(distinct.values()))


def _rebased(statement: Statement, starts: Collection[str]) -> Statement:
    """Let each gradient and value be an unknown of its own, where it can be.

    When a sum is sampled, PEPit's unknowns are the sum's and all but the last summand's.
    """
    places = [(k, i) for k, function in enumerate(statement.functions) for i in range(len(function.samples))]
    values = [sample.value for sample in statement.samples]
    owned = {name for u in (*statement.points.values(), *values) if (name := single(u))} | set(starts)
    for k, i in places:
        for part in ("gradient", "value"):
            sample = statement.functions[k].samples[i]
            u = sample.value if part == "value" else statement.points[sample.gradient]
            if name := max(set(u) - owned, default=""):
                # The name stays, and now stands for all of u.
                old = mix((1 / u[name], {name: 1 + u[name]}), (-1 / u[name], u))
                statement = _substituted(statement, name, old)
                owned.add(name)
    return statement


def single(u: Combination) -> str:
    """The name that u is, or ""."""
    return next(iter(u)) if list(u.values()) == [ONE] else ""
