"""What every format is reduced to: named tables of text, which become numbers only once one is chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..statement import limits
from ..statement.errors import InputError, excerpt

FILE_BYTES = 32 * 2**20  # also after decompression
ENTRIES = 1_100_000  # the full matrix of the largest N, with its labels
ROWS = 100_000
VARIABLES = 10_000
DEPTH = 20

Tree: TypeAlias = str | list["Tree"] | dict[str, "Tree"]


@dataclass(frozen=True)
class Row:
    place: str  # for messages: "line 3"
    cells: tuple[str, ...]
    comment: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    rows: tuple[Row, ...]
    sheet: bool = False  # as in a spreadsheet: there may be titles, a header and an index column
    spaced: bool = False  # by tabs or spaces, where R and pandas give the index column no title
    scalar: bool = False
    fault: str = ""  # why the variable cannot be read; an error only if it is chosen

    @property
    def flat(self) -> bool:
        return len(self.rows) == 1 or all(len(row.cells) == 1 for row in self.rows)

    def require_readable(self) -> None:
        if self.fault:
            raise InputError(f"{plain(self.name) if self.name else 'the array'} cannot be read: {self.fault}")


def tables_of(tree: Tree, name: str = "", depth: int = 0) -> list[Table]:
    """The arrays of a tree. Those inside objects are named by their path: `result.h`."""
    limits.at_most(depth, DEPTH, "the nesting")
    if isinstance(tree, dict) and len(tree) > 1 and list(tree) == [str(k) for k in range(len(tree))]:
        tree = list(tree.values()) if all(isinstance(x, str) for x in tree.values()) else tree  # from pandas
    if isinstance(tree, dict):
        limits.at_most(len(tree), VARIABLES, "the number of variables")
        prefix, found = f"{name[:200]}." if name else "", []
        for key, part in tree.items():
            found += tables_of(part, prefix + key, depth + 1)
            limits.at_most(len(found), VARIABLES, "the number of variables")
        return found
    if isinstance(tree, str):
        return [Table(name, (Row("the value", (tree,)),), scalar=True)]
    limits.at_most(len(tree), ROWS, "the length of a list")
    if tree and all(isinstance(part, dict) for part in tree):
        return [_records(name, [_fields(part) for part in tree if isinstance(part, dict)])]
    if all(isinstance(part, str) for part in tree):
        return [Table(name, (Row("the list", tuple(map(_cell, tree))),))]
    # MATLAB's jsonencode writes the first row of a ragged triangle as a bare number.
    rows = [part if isinstance(part, list) else [part] for part in tree]
    deep = any(not isinstance(cell, str) for row in rows for cell in row)
    found_rows = tuple(Row(f"row {i}", tuple(map(_cell, row))) for i, row in enumerate(rows, 1))
    return [Table(name, found_rows, fault="it is nested more deeply than a matrix" if deep else "")]


def _cell(tree: Tree) -> str:
    return tree if isinstance(tree, str) else "[...]"


def _fields(record: dict[str, Tree]) -> dict[str, str]:
    """A list under the key x becomes the fields x1, x2, ..."""
    fields: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, list):
            fields |= {f"{key[:200]}{k}": _cell(entry) for k, entry in enumerate(value, 1)}
        else:
            fields[key] = _cell(value)
    return fields


def _records(name: str, records: list[dict[str, str]]) -> Table:
    header = tuple(dict.fromkeys(key for record in records for key in record))
    limits.at_most(len(header) * len(records), ENTRIES, "the number of entries")
    rows = (
        Row(f"record {i}", tuple(record.get(key, "") for key in header))
        for i, record in enumerate(records, 1)
    )
    return Table(name, (Row("the keys", header), *rows), sheet=True)


def listing(names: Sequence[str], most: int = 12) -> str:
    shown = [plain(name) for name in names[:most]]
    return ", ".join(shown) + (f" and {len(names) - most} more" if len(names) > most else "")


def plain(name: str) -> str:
    """A name from a file, safe to print."""
    return name if name.isprintable() and 0 < len(name) <= 40 else excerpt(name, 40)


def find_name(names: Sequence[str], wanted: str, what: str) -> int:
    """The position of `wanted`. Case and the path before a dot count only where they tell names apart."""
    tests: list[Callable[[str], bool]] = [
        lambda name: name == wanted,
        lambda name: name.casefold() == wanted.casefold(),
        lambda name: name.endswith(f".{wanted}"),
    ]
    for test in tests:
        found = [k for k, name in enumerate(names) if test(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"--name {plain(wanted)} fits several: {listing([names[k] for k in found])}")
    known = [name for name in names if name]
    others = f"there are {listing(known)}" if known else "nothing in it has a name, so leave out --name"
    raise InputError(f"no {what} is named {excerpt(wanted)}; {others}")


def choose(
    tables: Sequence[Table], name: str | None, fits: Callable[[Table], bool]
) -> tuple[Table, list[str]]:
    """The table with that name or else the only one of a fitting shape, and remarks on the choice."""
    if not tables:
        raise InputError("there are no numbers in it")
    if name is not None:
        table = tables[find_name([table.name for table in tables], name, "variable")]
    else:
        arrays = [table for table in tables if not table.scalar] or list(tables)
        fitting = [table for table in arrays if table.fault or fits(table)] or arrays
        if len(fitting) > 1:
            names = listing([table.name for table in fitting])
            raise InputError(f"it has several variables ({names}): choose one with --name")
        table = fitting[0]
    table.require_readable()
    remarks = [f"variable {plain(table.name)}"] if table.name else []
    if name is None and len(tables) > 1:
        remarks.append(f"not used: {listing([other.name for other in tables if other is not table])}")
    return table, remarks
