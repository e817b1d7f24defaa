"""Steps and matrices, from a file or from text."""

import os
from typing import Any

from ..files import read_bytes
from ..statement.expressions import parse


def read_option(option: str, value: Any) -> tuple[Any, str | None]:
    """The numbers that a path or a text stands for, and a note on what was read."""
    if not isinstance(value, str | os.PathLike):
        return value, None
    text = read_bytes(value).decode() if os.path.isfile(value) else str(value)
    rows = [[parse(x) for x in line.replace(",", " ").split()] for line in text.splitlines() if line.strip()]
    numbers = rows if option == "matrix" else [x for row in rows for x in row]
    return numbers, f"read the {option}: N = {len(numbers)}"
