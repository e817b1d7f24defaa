"""All that is known about a statement's unknowns: its assumptions, and what its classes imply."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from .classes.base import Condition, Relation
from .forms import Combination, Form, Terms, collect, mix
from .statement import Assumption, Function, Statement


@dataclass(frozen=True)
class Assumed:
    """An assumption, seen as a family of forms indexed by (i, j)."""

    assumption: Assumption

    @property
    def key(self) -> str:
        return self.assumption.name

    @property
    def relation(self) -> Relation:
        return self.assumption.relation

    @property
    def left(self) -> range:
        return range(len(self.assumption.rows))

    right = left

    def admits(self, i: int, j: int) -> bool:
        return 0 <= i <= j < len(self.assumption.rows)

    def form(self, i: int, j: int) -> Form:
        return self.assumption.rows[max(i, j)][min(i, j)]

    def terms(self, i: int, j: int) -> Terms:
        return self.form(i, j).terms()

    def describe(self, i: int, j: int) -> str:
        return f"the assumption {self.key}"


@dataclass(frozen=True)
class Derived:
    """One condition of a function's class, for each pair (i, j) of its samples."""

    function: Function
    condition: Condition

    @property
    def key(self) -> str:
        return f"{self.function.name}.{self.condition.name}"

    @property
    def relation(self) -> Relation:
        return self.condition.relation

    @cached_property
    def left(self) -> list[int]:
        """The samples that i ranges over."""
        return [k for k, sample in enumerate(self.function.samples) if sample.role in self.condition.left]

    @cached_property
    def right(self) -> list[int]:
        """The samples that j ranges over."""
        return [k for k, sample in enumerate(self.function.samples) if sample.role in self.condition.right]

    def admits(self, i: int, j: int) -> bool:
        samples, condition = self.function.samples, self.condition
        return (
            0 <= i < len(samples)
            and 0 <= j < len(samples)
            and samples[i].role in condition.left
            and samples[j].role in condition.right
            and condition.scope(i, j)
        )

    def slots(self, i: int, j: int) -> tuple[dict[str, str], dict[str, Combination]]:
        """What the condition's x_i, g_i, ... and f_i, ... stand for."""
        a, b, star = (self.function.samples[k] for k in (i, j, self.anchor))
        vectors = {"x_i": a.point, "g_i": a.gradient, "x_j": b.point, "g_j": b.gradient, "x_s": star.point}
        return vectors, {"f_i": a.value, "f_j": b.value, "f_s": star.value}

    @cached_property
    def anchor(self) -> int:
        """The first declared minimiser, which an anchored class calls x_s."""
        return next((k for k, sample in enumerate(self.function.samples) if sample.role == "minimizer"), 0)

    def form(self, i: int, j: int) -> Form:
        (vectors, values), form = self.slots(i, j), self.condition.form

        def rename(u: Combination) -> Combination:
            return collect((vectors[slot], c) for slot, c in u.items())

        scalars = mix(*((c, values[slot]) for slot, c in form.scalars.items()))
        return Form(form.constant, scalars, tuple((c, rename(u), rename(v)) for c, u, v in form.products))

    def terms(self, i: int, j: int) -> Terms:
        """`form(i, j)` multiplied out."""
        vectors, values = self.slots(i, j)
        for slots, c in self.condition.monomials.items():
            if len(slots) == 1:
                yield from (((name,), c * weight) for name, weight in values[slots[0]].items())
            else:
                yield tuple([vectors[slot] for slot in slots]), c

    def describe(self, i: int, j: int) -> str:
        a, b = self.function.samples[i].point, self.function.samples[j].point
        return f"{self.key} at sample {i} ({a})" + ("" if i == j else f" and sample {j} ({b})")


Family: TypeAlias = Assumed | Derived


def families(statement: Statement) -> dict[str, Family]:
    found: list[Family] = [Assumed(assumption) for assumption in statement.assumptions]
    found += [Derived(f, condition) for f in statement.functions for condition in f.cls.conditions()]
    return {family.key: family for family in found}


def pairs(family: Family) -> Iterator[tuple[int, int]]:
    return ((i, j) for i in family.left for j in family.right if family.admits(i, j))
