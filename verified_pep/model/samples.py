"""The samples of one function or operator, and of weighted sums of them."""

from collections.abc import Callable, Container
from dataclasses import dataclass

from ..statement import limits
from ..statement.classes.base import FunctionClass
from ..statement.classes.indicator import Indicator
from ..statement.forms import Combination, collect
from ..statement.numbers import ONE, Number
from ..statement.statement import Function, Sample
from .algebra import Point
from .space import Space


@dataclass
class _Place:
    """A point that has been sampled, under any of its names."""

    latest_name: str
    first: Sample
    chosen: Sample | None = None  # what the oracle answers here


class Sampled:
    """A member of a class, known only through its samples.

    A set-valued member may have several samples at one point. A step that proves a subgradient to
    exist (zero at a minimiser, the residual of a prox) does not make the oracle return that one.
    """

    def __init__(self, space: Space, name: str, cls: FunctionClass, letter: str) -> None:
        self.space, self.name, self.cls = space, name, cls
        self.letter = letter  # names its gradients
        self.samples: list[Sample] = []
        self.presumed: list[str] = []  # points that were put in the domain just by asking about them
        self._by_name: dict[tuple[str, bool], _Place] = {}
        self._by_fingerprint: dict[tuple[int, bool], _Place] = {}

    def frozen(self) -> Function:
        return Function(self.name, self.cls, tuple(self.samples))

    def has(self, x: Point) -> bool:
        return self._find(x, adjoint=False) is not None

    def known(self, x: Point, role: str = "") -> Sample:
        """Any sample at `x`, be it one that a step found."""
        place = self._find(x, role == "adjoint")
        return self.add(x, None, role, choose=True) if place is None else place.first

    def chosen(self, x: Point) -> Sample:
        """The oracle's answer at `x`: arbitrary, and the same at each call."""
        place = self._find(x, adjoint=False)
        if place is None or self.cls.single_valued:
            return self.known(x)
        return place.chosen or self.add(x, None, choose=True)

    def fresh(self, x: Point) -> Sample:
        """An answer at `x` that is unrelated to all others."""
        return self.known(x) if self.cls.single_valued else self.add(x, None)

    def new_gradient(self, subscript: str) -> Point:
        return Point(self.space, {self.space.new_vector(None, f"{self.letter}_{subscript}"): ONE})

    def add(self, x: Point, gradient: Point | None, role: str = "", choose: bool = False) -> Sample:
        """A new sample; without `gradient`, an unknown one. With `choose`, the oracle will return it."""
        limits.at_most(len(self.samples) + 1, limits.VECTORS, f"the number of samples of {self.name}")
        adjoint = role == "adjoint"
        place, point = self._find(x, adjoint), x._name("x_{}")
        index = subscript(point)
        if gradient is None:
            gradient = self.new_gradient(index)
            self.presumed += [point] if place is None else []
        value: Combination = {}
        if place is not None:
            value = place.first.value
        elif not (self.cls.is_operator or isinstance(self.cls, Indicator)):
            value = {self.space.new_scalar(None, f"{self.name}_{index}"): ONE}
        sample = Sample(point, gradient._name(f"{self.letter}_{index}"), value, role)
        self.samples.append(sample)
        place = place or _Place(point, sample)
        place.chosen = sample if choose else place.chosen
        self._by_name[point, adjoint] = self._by_fingerprint[self.space.fingerprint(x._terms), adjoint] = (
            place
        )
        return sample

    def _find(self, x: Point, adjoint: bool) -> _Place | None:
        name = x._own_name()
        if name is not None and (name, adjoint) in self._by_name:
            return self._by_name[name, adjoint]
        place = self._by_fingerprint.get((self.space.fingerprint(x._terms), adjoint))
        if place is None or not self.space.equal({place.latest_name: ONE}, x._terms):
            return None
        if name is not None:
            place.latest_name, self._by_name[name, adjoint] = name, place
        return place


Weighted = dict[Sampled, Number]


def subscript(point: str) -> str:
    """x_3 gives 3, and y_3 gives y3."""
    return point[2:] if point.startswith("x_") else point.replace("_", "")


def total_gradient(terms: Weighted, x: Point, ask: Callable[[Sampled, Point], Sample]) -> Point:
    return Point(x._space, collect((ask(member, x).gradient, weight) for member, weight in terms.items()))


def prescribe(
    terms: Weighted, x: Point, gradient: Point, role: str = "", choose: Container[Sampled] = ()
) -> None:
    """Record that `gradient` is a subgradient of the sum at `x`: its last term takes up the difference.

    The oracles of the members in `choose` will return their parts of it.
    """
    *others, last = sorted(terms, key=lambda member: (not member.has(x), not member.cls.single_valued))

    def part(member: Sampled, x: Point) -> Sample:
        if member.cls.single_valued:
            return member.known(x)
        return member.add(x, member.new_gradient(subscript(x._name("x_{}"))), choose=member in choose)

    rest = total_gradient({member: terms[member] for member in others}, x, part)
    last.add(x, gradient if role else (gradient - rest) / terms[last], role, last in choose)
