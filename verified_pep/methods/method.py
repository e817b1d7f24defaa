"""What a named method is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..model.problem import Problem
from .options import Options

REQUIRED: Any = object()


@dataclass(frozen=True)
class Method:
    """`defaults` has every option that the method takes.

    Saved certificates carry the name and the options, and are compared with what `build` gives for them.
    So a released definition must go on giving the same statement, down to its names.
    """

    name: str
    summary: str
    defaults: Mapping[str, Any]
    build: Callable[[Options], Problem]


def method(name: str, **defaults: Any) -> Callable[[Callable[[Options], Problem]], Method]:
    """Make a method of a definition. The first line of its docstring is the summary."""
    return lambda build: Method(name, (build.__doc__ or "").split("\n")[0], defaults, build)
