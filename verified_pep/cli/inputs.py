"""The flags that name files of coefficients."""

from typing import Any

from ..readers.coefficients import read_option
from .options import given
from .output import say


def coefficient_options(
    steps: str | None, matrix: str | None, convention: str | None, name: str | None, decimal: str | None
) -> dict[str, Any]:
    """The options of `worst_case` for these flags. Says on standard error what was read."""
    options = given(steps=steps, matrix=matrix, convention=convention)
    for option in ("steps", "matrix"):
        if option in options:
            options[option], note = read_option(option, options[option])
            say(f"{note}, {convention}" if option == "matrix" else f"{note}")
    return options
