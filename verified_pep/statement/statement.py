"""A worst-case problem as data.

The worst case is the supremum of min(criterion) over every dimension, all basis vectors and scalars,
and all functions of the stated classes that agree with their samples, subject to the assumptions.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .classes.base import FunctionClass, Relation
from .forms import Combination, Form
from .numbers import Number, Real, all_rational


@dataclass(frozen=True)
class Sample:
    """At `point` the function has `value` and the (sub)gradient `gradient`; an operator has that image.

    `role` is "", "minimizer" (a global one) or "adjoint" (a sample of a linear operator's transpose).
    """

    point: str
    gradient: str
    value: Combination
    role: str = ""


@dataclass(frozen=True)
class Function:
    """A function or an operator."""

    name: str
    cls: FunctionClass
    samples: tuple[Sample, ...]


@dataclass(frozen=True)
class Assumption:
    """A form that is <= 0 or == 0, or a symmetric matrix of forms that is negative semidefinite ("nsd").

    `rows` is the lower triangle: ((form,),) for a single form.
    """

    name: str
    relation: Relation
    rows: tuple[tuple[Form, ...], ...]


@dataclass(frozen=True)
class Statement:
    """`points` are defined in order, each from the basis `vectors` and earlier points.

    `method` is a label, {"name": ..., "options": {...}}. It takes no part in the theorem.
    """

    constants: Mapping[str, Number]
    vectors: tuple[str, ...]
    points: Mapping[str, Combination]
    scalars: tuple[str, ...]
    functions: tuple[Function, ...]
    assumptions: tuple[Assumption, ...]
    criterion: tuple[Form, ...]
    method: Mapping[str, Any] | None = None

    @property
    def samples(self) -> list[Sample]:
        """Those of all functions."""
        return [sample for function in self.functions for sample in function.samples]

    def forms(self) -> Iterator[Form]:
        yield from (form for assumption in self.assumptions for row in assumption.rows for form in row)
        yield from self.criterion

    def numbers(self) -> Iterator[Number]:
        """Every coefficient and parameter."""
        for combination in self.points.values():
            yield from combination.values()
        for function in self.functions:
            yield from (x for x in function.cls.parameters.values() if x is not None)
            yield from (x for sample in function.samples for x in sample.value.values())
        for form in self.forms():
            yield from form.numbers()

    @cached_property
    def rational(self) -> bool:
        return all_rational(self.numbers())

    @cached_property
    def constant_names(self) -> dict[Real, str]:
        return {x: name for name, x in reversed(list(self.constants.items())) if isinstance(x, Real)}

    @property
    def interpolable(self) -> bool:
        """Whether samples that meet the classes' conditions always come from real members."""
        return all(function.cls.sufficient for function in self.functions)
