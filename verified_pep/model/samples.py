"""The samples of one function or operator, and of weighted sums of them."""

from ..statement.classes.base import FunctionClass
from ..statement.classes.indicator import Indicator
from ..statement.forms import Combination, collect
from ..statement.numbers import ONE, Number
from ..statement.statement import Function, Sample
from .algebra import Point
from .space import Space


class Sampled:
    """A member of a class, known only through its samples."""

    def __init__(self, space: Space, name: str, cls: FunctionClass, letter: str) -> None:
        self.space, self.name, self.cls = space, name, cls
        self.letter = letter  # names its gradients
        self.samples: list[Sample] = []
        self._by_fingerprint: dict[int, list[int]] = {}

    def frozen(self) -> Function:
        return Function(self.name, self.cls, tuple(self.samples))

    def find(self, x: Point, adjoint: bool = False) -> int | None:
        """The first sample at exactly `x`."""
        for k in self._by_fingerprint.get(self.space.fingerprint(x._terms), []):
            sample = self.samples[k]
            if (sample.role == "adjoint") == adjoint and self.space.equal({sample.point: ONE}, x._terms):
                return k
        return None

    def query(self, x: Point, role: str = "", fresh: bool = False) -> Sample:
        """The sample at `x`. With `fresh`, a set-valued member may answer differently than before."""
        known = self.find(x, role == "adjoint")
        if known is not None and (self.cls.single_valued or not fresh):
            return self.samples[known]
        return self.add(x, self.new_gradient(subscript(x._name("x_{}"))), role)

    def new_gradient(self, subscript: str) -> Point:
        return Point(self.space, {self.space.new_vector(None, f"{self.letter}_{subscript}"): ONE})

    def add(self, x: Point, gradient: Point, role: str = "") -> Sample:
        known, point = self.find(x, role == "adjoint"), x._name("x_{}")
        index = subscript(point)
        value: Combination = {}
        if known is not None:
            value = self.samples[known].value
        elif not (self.cls.is_operator or isinstance(self.cls, Indicator)):
            value = {self.space.new_scalar(None, f"{self.name}_{index}"): ONE}
        sample = Sample(point, gradient._name(f"{self.letter}_{index}"), value, role)
        self._by_fingerprint.setdefault(self.space.fingerprint(x._terms), []).append(len(self.samples))
        self.samples.append(sample)
        return sample


Weighted = dict[Sampled, Number]


def subscript(point: str) -> str:
    """x_3 gives 3, and y_3 gives y3."""
    return point[2:] if point.startswith("x_") else point.replace("_", "")


def total_gradient(terms: Weighted, x: Point, fresh: bool = False, role: str = "") -> Point:
    parts = ((member.query(x, role, fresh).gradient, weight) for member, weight in terms.items())
    return Point(x._space, collect(parts))


def prescribe(terms: Weighted, x: Point, gradient: Point, role: str = "") -> None:
    """Record that `gradient` is a subgradient of the sum at `x`: its last term takes up the difference."""
    *others, last = sorted(terms, key=lambda member: (member.find(x) is None, not member.cls.single_valued))
    rest = total_gradient({member: terms[member] for member in others}, x, fresh=True)
    last.add(x, gradient if role else (gradient - rest) / terms[last], role)
