"""Tables of points, gradients and function values."""

from dataclasses import dataclass

from ..files import PathLike, read_bytes
from ..statement.expressions import parse
from ..statement.numbers import Number


@dataclass(frozen=True)
class PointTable:
    points: tuple[tuple[Number, ...], ...]
    gradients: tuple[tuple[Number, ...], ...]
    values: tuple[Number, ...] | None
    summary: str


def read_points(path: PathLike, *, name: str | None = None, decimal: str | None = None) -> PointTable:
    header, *rows = (line.split(",") for line in read_bytes(path).decode().splitlines() if line.strip())

    def columns(letter: str) -> tuple[tuple[Number, ...], ...]:
        chosen = [k for k, title in enumerate(header) if title.strip().lower().startswith(letter)]
        return tuple(tuple(parse(row[k].strip()) for k in chosen) for row in rows)

    values = tuple(row[0] for row in columns("f") if row) or None
    return PointTable(columns("x"), columns("g"), values, f"read {len(rows)} points from {path}")
