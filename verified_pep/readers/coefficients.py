"""Steps and matrices, from a file or from a typed list."""

import os
import re
from functools import partial
from typing import Any

from flint import fmpq

from ..checker.theorem import decimal as rounded
from ..files import path_text
from ..statement.errors import InputError
from ..statement.expressions import parse, show
from ..statement.numbers import Number
from .cells import looks_numeric
from .source import Build, read_file, read_typed
from .steps import steps_of
from .triangle import triangle_of


def read_option(
    option: str,
    value: Any,
    *,
    name: str | None = None,
    decimal: str | None = None,
    convention: str | None = None,
) -> tuple[Any, str | None]:
    """The numbers that the option steps or matrix stands for, and a note on what was read.

    A path or a text is read. Anything else, such as a list or an array, is returned as it is, with no note.
    """
    if not isinstance(value, str | os.PathLike):
        return value, None
    build: Build[Any] = partial(steps_of, name=name)
    if option == "matrix":
        build = partial(triangle_of, name=name, convention=convention)
    if isinstance(value, str) and _is_typed(value):
        try:
            (numbers, remarks), origin = read_typed(value, decimal, build), ""
        except InputError as error:
            raise InputError(f"{option}: {error}") from None
    else:
        (numbers, remarks), origin = read_file(value, decimal, build), f" from {path_text(value)}"
    if option == "matrix":
        kind = f"{convention}, " if convention in ("cumulative", "incremental") else ""
        summary = f"{kind}with the diagonal {_preview([row[-1] for row in numbers])}"
    else:
        summary = f"steps {_preview(numbers)}"
    return numbers, "\n  ".join([f"read the {option}{origin}: N = {len(numbers)}, {summary}", *remarks])


def _is_typed(text: str) -> bool:
    """A plain number is one even if a file has that name. In doubt it is a file that is missing."""
    if re.fullmatch(r"\d[\d.,]*|\s*", text):
        return True
    if os.path.lexists(text) or re.search(
        r"\.[A-Za-z]{1,5}$|^[.~]{0,2}/|^[\w-]+[/\\][A-Za-z_][\w/\\.-]*$", text
    ):
        return False
    return looks_numeric(text.strip()) or bool(re.search(r"[,;\[{(]", text))


def _preview(numbers: list[Number]) -> str:
    shown = [_short(x) for x in (numbers if len(numbers) <= 4 else [*numbers[:3], numbers[-1]])]
    return ", ".join(shown if len(numbers) <= 4 else [*shown[:3], "...", shown[3]])


def _short(x: Number) -> str:
    """The number itself, as a decimal where it is one, or else its first digits."""
    if not isinstance(x, fmpq):
        return text if len(text := show(x)) <= 24 else "(irrational)"
    text = rounded(x, up=x < 0, digits=7)
    if x.height_bits() < 2000 and parse(text) == x:
        return text
    return str(x) if x.height_bits() < 14 else f"~{text}"
