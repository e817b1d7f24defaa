"""The options of one use of a named method."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..model.constants import Constant
from ..statement.errors import InputError, excerpt
from . import values

T = TypeVar("T")
REQUIRED: Any = object()
OPTIONAL: Any = object()  # the method asks `has` before it reads such an option

# When an option matters, to explain why it does not.
_APPLIES = {
    "N": "without steps",
    "step_size": "without steps",
    "R": "with start = distance",
    "gap": "with start = objective",
    "over": "with criterion = min-gradient",
}


@dataclass(frozen=True)
class Derived:
    """A default that depends on other options. `words` says how."""

    words: str
    compute: Callable[[Options], Any]


class _Option(Generic[T]):
    def __init__(self, read: Callable[[str, Any], T]) -> None:
        self.read = read

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, options: Options, owner: type) -> T:
        value: T = options._use(self.name)
        return value


def _word(name: str, value: Any) -> str:
    """The method's own choices have been checked by now."""
    return str(value)


class Options:
    """The options of one method, checked. It notes which of them the method reads: only those matter."""

    N = _Option(values.count)
    step_size = _Option(values.number)
    steps = _Option(values.numbers)
    matrix = _Option(values.triangle)
    convention = _Option(_word)
    momentum = _Option(values.number)
    relaxation = _Option(values.number)
    mu = _Option(values.nonnegative)
    L = _Option(values.positive_or_infinite)
    M = _Option(values.positive)
    D = _Option(values.positive)
    R = _Option(values.nonnegative)
    gap = _Option(values.nonnegative)
    criterion = _Option(_word)
    start = _Option(_word)
    sequence = _Option(_word)
    over = _Option(_word)

    def __init__(
        self,
        method: str,
        defaults: Mapping[str, Any],
        choices: Mapping[str, tuple[str, ...]],
        given: Mapping[str, Any],
    ) -> None:
        for name, value in given.items():
            if name not in defaults:
                raise InputError(f"{method} has no option {excerpt(name)}; it takes {', '.join(defaults)}")
            if name in choices and not (isinstance(value, str) and value in choices[name]):
                raise InputError(f"{name} must be one of {', '.join(choices[name])}, not {excerpt(value)}")
        self._method, self._defaults = method, defaults
        self._given = {name: _read(name, value) for name, value in given.items()}
        self._used: dict[str, Any] = {name: words[0] for name, words in choices.items() if len(words) == 1}

    def has(self, name: str) -> bool:
        return name in self._given

    @property
    def finite_L(self) -> Constant:
        if self.L is None:
            raise InputError(f"{self._method} needs a finite L")
        return self.L

    @property
    def q(self) -> Constant:
        """The inverse of the condition number."""
        return self.mu / self.finite_L

    @property
    def schedule(self) -> tuple[Constant, ...]:
        """The list `steps` if there is one, or else N times `step_size`."""
        return self.steps if self.has("steps") else (self.step_size,) * self.N

    def _use(self, name: str) -> Any:
        if name in self._given:
            self._used[name] = self._given[name]
        elif name not in self._used:
            default = self._defaults[name]
            if default is REQUIRED:
                raise InputError(f"{self._method} needs the option {name}")
            self._used[name] = _read(name, default.compute(self) if isinstance(default, Derived) else default)
        return self._used[name]

    def refuse_idle(self) -> None:
        """Raise if an option was moved from its default and never read: its user expects an effect."""
        for name, value in self._given.items():
            default = self._defaults[name]
            if name not in self._used and not (isinstance(default, int | str) and value == default):
                raise InputError(f"{name} has no effect here: it applies only {_APPLIES[name]}")

    def is_short(self) -> bool:
        """Whether a label can hold the options that were given."""
        return all(map(values.is_short, self._given.values()))

    def label(self) -> dict[str, Any]:
        """The options that were read, as JSON. A derived default that is too long is left to be derived."""
        used = ((name, self._used[name]) for name in OPTIONS if name in self._used)
        return {name: values.text(value) for name, value in used if values.is_short(value)}


# In the order of a label.
OPTIONS = tuple(name for name, x in vars(Options).items() if isinstance(x, _Option))


def _read(name: str, value: Any) -> Any:
    return vars(Options)[name].read(name, value)
