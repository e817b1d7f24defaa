"""Linear combinations of named things, and forms that are linear in scalars and inner products."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from . import limits
from .numbers import ONE, ZERO, Number, counted

Key = TypeVar("Key")
Combination: TypeAlias = Mapping[str, Number]
Product: TypeAlias = tuple[Number, Combination, Combination]
Monomial: TypeAlias = tuple[str, ...]  # () is 1, (s,) a scalar, (u, v) the inner product of two vectors
Terms: TypeAlias = Iterable[tuple[Monomial, Number]]


def collect(terms: Iterable[tuple[Key, Number]]) -> dict[Key, Number]:
    """Add up the coefficients of equal keys, and leave out zeros."""
    total: dict[Key, Number] = {}
    for key, coefficient in terms:
        total[key] = counted(total[key] + coefficient if key in total else coefficient)
        if len(total) > limits.MONOMIALS:
            limits.at_most(len(total), limits.MONOMIALS, "the number of terms in a sum")
    return {key: coefficient for key, coefficient in total.items() if coefficient != 0}


def mix(*parts: tuple[Number | int, Combination]) -> dict[str, Number]:
    """The sum of weight * combination."""
    return collect((name, weight * c) for weight, part in parts for name, c in part.items())


@dataclass(frozen=True)
class Form:
    """constant + sum of c * scalar + sum of c * <u, v>."""

    constant: Number = ZERO
    scalars: Combination = field(default_factory=dict)
    products: tuple[Product, ...] = ()

    def __add__(self, other: Form) -> Form:
        scalars = mix((1, self.scalars), (1, other.scalars))
        return Form(self.constant + other.constant, scalars, self.products + other.products)

    def __sub__(self, other: Form) -> Form:
        return self + other.times(-ONE)

    def times(self, weight: Number) -> Form:
        products = tuple((weight * c, u, v) for c, u, v in self.products if weight != 0)
        return Form(weight * self.constant, mix((weight, self.scalars)), products)

    def terms(self) -> Iterator[tuple[Monomial, Number]]:
        """The form multiplied out. A monomial may come more than once."""
        yield (), self.constant
        for name, coefficient in self.scalars.items():
            yield (name,), coefficient
        for c, u, v in self.products:
            for a, left in u.items():
                for b, right in v.items():
                    yield (a, b) if a <= b else (b, a), c * left * right

    def numbers(self) -> Iterator[Number]:
        yield self.constant
        yield from self.scalars.values()
        for c, u, v in self.products:
            yield from (c, *u.values(), *v.values())


def inner(u: Combination, v: Combination, weight: Number = ONE) -> Form:
    return Form(products=((weight, u, v),) if u and v and weight != 0 else ())


def square(u: Combination, weight: Number = ONE) -> Form:
    return inner(u, u, weight)
