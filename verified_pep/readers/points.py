"""Tables of points, gradients and function values."""

import re
from dataclasses import dataclass
from functools import partial

from ..files import PathLike, path_text
from ..statement import limits
from ..statement.errors import InputError, excerpt
from ..statement.numbers import Number
from .cells import NumberReader, counts, looks_numeric
from .sheet import Sheet, with_corner
from .source import read_file
from .table import ENTRIES, Row, Table, choose, find_name, listing, plain

Vectors = tuple[tuple[Number, ...], ...]
Samples = tuple[Vectors, Vectors, tuple[Number, ...] | None]

_TITLES = {
    "x": re.compile(r"(?:x|points?)[ik]?(\d{0,6})"),
    "g": re.compile(r"(?:g|gx|(?:sub)?grad(?:ients?)?|(?:grad|d|\u2207)fx?|f'x?)[ik]?(\d{0,6})"),
    "f": re.compile(r"(?:f|fx|f?val(?:ues?)?)[ik]?()"),
}
_WANTED = "x, g, f or x1, x2, ..., g1, g2, ..., f"


@dataclass(frozen=True)
class PointTable:
    points: Vectors
    gradients: Vectors
    values: tuple[Number, ...] | None
    summary: str  # what was read, for the user


def read_points(path: PathLike, *, name: str | None = None, decimal: str | None = None) -> PointTable:
    """A table with the columns x, g, f or x1, x2, ..., g1, g2, ..., f, or a file with the variables x, g, f.

    `name` chooses among several tables. With commas it names the columns of a table without a header.
    """
    (points, gradients, values), remarks = read_file(path, decimal, partial(_samples, name=name))
    count = f"{len(points)} point{'s' * (len(points) != 1)} in dimension {len(points[0])}"
    summary = (
        f"read {count} from {path_text(path)}, {'without' if values is None else 'with'} function values"
    )
    return PointTable(points, gradients, values, "\n  ".join([summary, *remarks]))


def _role(title: str) -> tuple[str, int | None] | None:
    """For `X_2`, the letter x and the coordinate 2."""
    bare = re.sub(r"[\s_.$()\[\]{}]", "", title[:100].lower())
    for letter, pattern in _TITLES.items():
        if match := pattern.fullmatch(bare):
            return letter, int(match[1]) if match[1] else None
    return None


def _is_header(cells: tuple[str, ...]) -> bool:
    return {"x", "g"} <= {role[0] for cell in cells if (role := _role(cell))}


def _samples(tables: list[Table], number: NumberReader, name: str | None) -> tuple[Samples, list[str]]:
    titles = tuple(name.split(",")) if name and "," in name else None
    if variables := _variables(tables, name):
        header, rows, remarks = _from_variables(variables)
    else:
        table, remarks = choose(tables, None if titles else name, lambda table: not table.flat)
        header, rows = _under_header(table, titles)
    if not rows:
        raise InputError("there are no points under the header")
    limits.at_most(len(rows), limits.VECTORS, "the number of points")
    columns, ignored = _columns(header, rows)

    def read(letter: str) -> Vectors:
        return tuple(
            tuple(
                number(row.cells[k] if k < len(row.cells) else "", f"{row.place}, {plain(header[k])}")
                for k in columns[letter]
            )
            for row in rows
        )

    for row in rows:
        if any(row.cells[len(header) :]):
            raise InputError(f"{row.place} has more entries than the {len(header)} of the header")
    values = tuple(value for (value,) in read("f")) if columns["f"] else None
    return (read("x"), read("g"), values), remarks + [f"not used: {listing(ignored)}"] * bool(ignored)


def _under_header(table: Table, titles: tuple[str, ...] | None) -> tuple[tuple[str, ...], list[Row]]:
    """The header may be a comment, as NumPy writes it."""
    rows = [row for row in table.rows if not row.comment]
    start = next((k for k, row in enumerate(rows) if _is_header(row.cells)), None)
    if start is not None:
        if titles:
            raise InputError(f"{rows[start].place} names the columns already: leave out --name")
        for row in rows[:start]:
            if len(row.cells) > 1 and all(map(looks_numeric, row.cells)):
                raise InputError(f"{row.place} has numbers above the header")
        header, rows = rows[start].cells, rows[start + 1 :]
        return with_corner(header, rows) if table.spaced else header, rows
    above = table.rows[: table.rows.index(rows[0])] if rows else table.rows
    comments = [row.cells for row in above if _is_header(row.cells)]
    if not (titles or comments):
        found = f"{rows[0].place} has {listing(rows[0].cells, 6)}" if rows else "it is empty"
        raise InputError(f"no header names the columns {_WANTED} ({found}); add one, or give --name x,g,f")
    return titles or comments[-1], rows


def _columns(header: tuple[str, ...], rows: list[Row]) -> tuple[dict[str, list[int]], list[str]]:
    """The positions of the coordinates of x, g and f, in order, and the titles of the other columns."""
    found: dict[str, dict[int, int]] = {letter: {} for letter in _TITLES}
    others = []
    for k, title in enumerate(header):
        if (role := _role(title)) is None:
            others.append(k)
        elif found[role[0]].setdefault(-1 if role[1] is None else role[1], k) != k:
            raise InputError(f"two columns stand for {excerpt(title)}")
    x, g = sorted(found["x"]), sorted(found["g"])
    if not x or x != g or not (x == [-1] or counts([str(k) for k in x])):
        raise InputError(f"the columns must be {_WANTED}, with a g for each x, and not {listing(header)}")
    limits.at_most(len(header), 2 * limits.VECTORS + 100, "the number of columns")
    for k in others if not found["f"] else []:
        sheet = Sheet(header, tuple(rows))
        if not sheet.is_text(k) and not sheet.is_index(k):
            raise InputError(f"is {excerpt(header[k])} the function value? Name it f, or remove it")
    positions = {letter: [places[k] for k in sorted(places)] for letter, places in found.items()}
    return positions, [header[k] for k in others if header[k]]


def _variables(tables: list[Table], name: str | None) -> dict[str, Table]:
    """The variables that lie beside x and g, if there are such, by their last names."""
    groups: dict[str, dict[str, Table]] = {}
    for table in tables:
        path, _, last = table.name.rpartition(".")
        groups.setdefault(path, {})[last] = table
    paths = [path for path, group in groups.items() if _is_header(tuple(group))]
    if not paths or any(table.name == name for table in tables):
        return {}
    if name is None and len(paths) > 1:
        raise InputError(f"it has several sets of points ({listing(paths)}): choose one with --name")
    return groups[paths[0 if name is None else find_name(paths, name, "set of points")]]


def _from_variables(variables: dict[str, Table]) -> tuple[tuple[str, ...], list[Row], list[str]]:
    """One table of the variables. A matrix has a point in each row, unless the length of f says otherwise."""
    arrays: dict[str, list[tuple[str, ...]]] = {}
    for title, table in variables.items():
        if _role(title):
            table.require_readable()
            arrays[title] = [row.cells for row in table.rows]
            if len({len(row) for row in arrays[title]}) > 1:
                raise InputError(f"the rows of {plain(title)} differ in length")
    first = arrays[max(arrays, key=lambda title: _role(title) == ("f", None))]
    n = len(first[0]) if len(first) == 1 else len(first)
    columns: list[tuple[str, tuple[str, ...]]] = []
    remarks = []
    for title, cells in arrays.items():
        if len(cells) != n and len(cells[0]) != n:
            raise InputError(f"{plain(title)} does not have an entry for each of the {n} points")
        found = list(zip(*cells, strict=True)) if len(cells) == n else cells
        columns += [(title if len(found) == 1 else f"{title}{k}", x) for k, x in enumerate(found, 1)]
        if len(found) > 1 and n > 1:
            remarks.append(f"each {'row' if len(cells) == n else 'column'} of {plain(title)} is one point")
    for title, table in variables.items():
        if title not in arrays:  # it is no column, unless it has an entry for each point
            entries = tuple(cell for row in table.rows for cell in row.cells)
            columns.append((title, entries if len(entries) == n and not table.scalar else ("",) * n))
        limits.at_most(len(columns) * n, ENTRIES, "the number of entries")
    rows = [Row(f"point {i + 1}", tuple(column[i] for _, column in columns)) for i in range(n)]
    return tuple(title for title, _ in columns), rows, remarks
