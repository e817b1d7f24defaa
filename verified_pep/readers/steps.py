"""A list of steps: one row or one column of a table."""

from collections.abc import Sequence

from ..statement import limits
from ..statement.errors import InputError
from ..statement.numbers import Number
from .cells import NumberReader, counts
from .sheet import Sheet, numbered, read_sheet, require_order
from .table import Row, Table, choose, find_name, listing, plain

Entries = list[tuple[str, str]]  # each with its place


def steps_of(tables: list[Table], number: NumberReader, name: str | None) -> tuple[list[Number], list[str]]:
    inner = len(tables) == 1 and tables[0].sheet and name != tables[0].name  # then a column is meant
    table, remarks = choose(tables, None if inner else name, lambda table: table.flat)
    sheet = read_sheet(table, commas_in_doubt=number.comma and not number.stated)
    entries, chosen = _select(sheet, name if inner else None) if table.sheet else (_flat(sheet), [])
    limits.at_most(len(entries), limits.STEPS, "the number of steps")
    return [number(*entry) for entry in entries], [*remarks, *sheet.remarks, *chosen]


def _select(sheet: Sheet, name: str | None) -> tuple[Entries, list[str]]:
    rows, header = sheet.rows, sheet.header
    labels = sheet.column(0) if sheet.is_text(0) else []
    if labels and (name in labels or not header or len(rows) == 1) and name not in header:
        if name is None and sheet.width == 2 and numbered(labels):
            require_order(labels)
            return _column(sheet, 1), ["skipped the labels"]
        lists = [row.cells[0] for row in rows if len(row.cells) > 2] or labels
        k = find_name(labels, name or _only(lists, "rows"), "row")
        return _row(rows[k], 1), [f"row {plain(labels[k])}"]
    if name is not None:
        k = find_name(header, name, "column")
        return _column(sheet, k), [f"column {plain(header[k])}"]
    if sheet.width == 1 or (len(rows) == 1 and (not header or numbered(header))):
        require_order(header)
        return _flat(sheet), []
    if header:
        columns = [k for k in range(sheet.width) if not sheet.is_index(k) and not sheet.is_text(k)]
        columns = columns or [sheet.width - 1]
        title = _only([header[k] for k in columns], "columns")
        require_order(labels)
        return _column(sheet, columns[0]), [f"column {plain(title)}"]
    if sheet.width == 2 and sheet.is_index(0):
        return _column(sheet, 1), ["skipped the index column"]
    if len(rows) == 2 and len(rows[0].cells) == len(rows[1].cells) and counts(rows[0].cells):
        return _row(rows[1]), [f"skipped {rows[0].place}, which numbers the steps"]
    return _flat(sheet), []


def _only(names: Sequence[str], what: str) -> str:
    if len(names) > 1:
        raise InputError(f"it has several {what} ({listing(names)}): choose one with --name")
    return names[0]


def _flat(sheet: Sheet) -> Entries:
    if len(sheet.rows) == 1:
        return _row(sheet.rows[0])
    if sheet.width > 1:
        row = next(row for row in sheet.rows if len(row.cells) > 1)
        raise InputError(
            f"steps are one row or one column, but there are {len(sheet.rows)} rows and {row.place} has"
            f" {len(row.cells)} entries ({listing(row.cells, 3)}); a triangle goes with --matrix"
        )
    return _column(sheet, 0)


def _row(row: Row, start: int = 0) -> Entries:
    return [(cell, f"{row.place}, entry {k}") for k, cell in enumerate(row.cells[start:], start + 1)]


def _column(sheet: Sheet, k: int) -> Entries:
    """Beside a longer list of steps, a column may end early."""
    entries = [(cell, row.place) for cell, row in zip(sheet.column(k), sheet.rows, strict=True)]
    if not entries[-1][0]:
        beside = [j for j, cell in enumerate(sheet.rows[-1].cells) if cell][:3]
        if any(not sheet.is_index(j) and not sheet.is_text(j) for j in beside):
            while len(entries) > 1 and not entries[-1][0]:
                entries.pop()
    return entries
