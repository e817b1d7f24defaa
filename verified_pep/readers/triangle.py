"""The triangle of a fixed-step method: row i has the coefficients of g_0, ..., g_{i-1} in step i."""

from dataclasses import replace

from flint import fmpq

from ..statement import limits
from ..statement.errors import InputError
from ..statement.numbers import Number
from .cells import NumberReader, counts
from .sheet import Sheet, read_sheet, require_order
from .table import Row, Table, choose

Rows = list[list[Number]]

_COORDINATES = "its rows are x_0, ..., x_N in terms of x_0 and the gradients"


def triangle_of(
    tables: list[Table], number: NumberReader, name: str | None, convention: str | None
) -> tuple[Rows, list[str]]:
    table, remarks = choose(tables, name, lambda table: not table.flat)
    sheet = read_sheet(table, commas_in_doubt=number.comma and not number.stated)
    cells, skipped = _without_labels(sheet, number) if table.sheet else (list(sheet.rows), [])
    limits.at_most(len(cells), limits.STEPS + 1, "the number of rows")
    rows = [
        [number(cell or "0" * (k > i), f"{row.place}, entry {k}") for k, cell in enumerate(row.cells, 1)]
        for i, row in enumerate(cells, 1)
    ]
    rows, layout = _without_start(rows, convention)
    _require_triangle(rows, [row.place for row in cells[len(cells) - len(rows) :]])
    if len(rows[-1]) > len(rows) and not layout:
        layout = [f"there are only {len(rows)} rows for {len(rows[-1])} columns: is the file complete?"]
    return [row[:i] for i, row in enumerate(rows, 1)], [*remarks, *sheet.remarks, *skipped, *layout]


def _without_labels(sheet: Sheet, number: NumberReader) -> tuple[list[Row], list[str]]:
    """A row or a column that counts is a label only where, as coefficients, it would make no triangle."""
    rows, remarks = list(sheet.rows), []
    if len(rows) == sheet.width + 1 == len(rows[0].cells) + 1 > 2 and counts(rows[0].cells):
        rows, remarks = rows[1:], [f"skipped {rows[0].place}, which numbers the columns"]
    if sheet.header and all(sheet.column(sheet.width - 1)) and sheet.is_text(sheet.width - 1):
        rows = [replace(row, cells=row.cells[:-1]) for row in rows]
        remarks.append("skipped the last column, which is text")
    counted = (
        sheet.is_index(0)
        and all(len(row.cells) > i for i, row in enumerate(rows, 1))
        and any(row.cells[i] and number(row.cells[i], row.place) != 0 for i, row in enumerate(rows, 1))
    )
    labelled = counted or sheet.is_text(0)
    if labelled:
        require_order([row.cells[0] for row in rows if row.cells])
        rows = [replace(row, cells=row.cells[1:]) for row in rows]
        remarks.append("skipped the column of labels")
    require_order(sheet.header[labelled:])
    return rows, remarks


def _without_start(rows: Rows, convention: str | None) -> tuple[Rows, list[str]]:
    """Some keep a row for x_0 too. The shape tells: as a plain triangle it would not be square."""
    n, widths = len(rows), {len(row) for row in rows}
    if n < 2:
        return rows, []
    later = list(enumerate(rows[1:], 1))
    coordinates = (
        all(row[:1] == [1] for row in rows)
        and all(x == 0 for x in rows[0][1:])
        and all(len(row) > i and isinstance(x := row[i], fmpq) and x < 0 for i, row in later)
    )
    if coordinates and widths == {n + 1}:
        if convention == "incremental":
            raise InputError(f"{_COORDINATES}: give --convention cumulative")
        layout = f"{_COORDINATES}, so the row and the column of x_0 were dropped and the signs changed"
        return [[-x for x in row[1:]] for row in rows[1:]], [layout]
    zero_row = all(x == 0 for x in rows[0])
    if zero_row and n > 2 and widths == {n - 1}:
        return rows[1:], ["dropped the first row, which is the zero row of x_0"]
    shifted = zero_row and all(len(row) > i and row[i] == 0 and row[i - 1] != 0 for i, row in later)
    if (coordinates or shifted) and widths == {n}:
        fix = "delete the first row and column and change the signs" if coordinates else "delete that row"
        raise InputError(
            f"the first row may stand for x_0 or for the first step. If for x_0, {fix};"
            " if for a step, leave out the zeros above the diagonal"
        )
    return rows, ["the first row was taken as a step, not as x_0"] * (coordinates or shifted)


def _require_triangle(rows: Rows, places: list[str]) -> None:
    for i, (row, place) in enumerate(zip(rows, places, strict=True), 1):
        if len(row) < i:
            hint = "; a list of steps goes with --steps" if all(len(row) == 1 for row in rows) else ""
            raise InputError(f"{place}: row {i} of the matrix has {len(row)} entries, and needs {i}{hint}")
        if k := next((k for k, x in enumerate(row[i:], i + 1) if x != 0), None):
            upper = len(rows) > 1 and all(x == 0 for j, row in enumerate(rows) for x in row[:j])
            raise InputError(
                f"{place}: entry {k} is above the diagonal and is not zero:"
                " a step cannot use a later gradient" + "; is the matrix transposed?" * upper
            )
