"""Where the numbers are in a table that has titles, a header or labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..statement.errors import InputError, excerpt
from .cells import counts, looks_numeric
from .table import Row, Table, listing

_INDEX = re.compile(r"|[ijknt#]|i[dx]x?|index|it(?:er(?:ation)?)?|n[or]\.?|num(?:ber)?|row|step|unnamed.*")
_PARAMETER = re.compile(r"[lnqr\u03ba\u03bc\u00b5]|mu|kappa|table|version|date:?")
_JULIA_TITLE = re.compile(r"\d+(?:-element|\u00d7\d+)\b")


@dataclass(frozen=True)
class Sheet:
    """Rows of numbers, each perhaps after a label. `header` is empty, or has a title for each column."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    remarks: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    def column(self, k: int) -> list[str]:
        return [row.cells[k] if k < len(row.cells) else "" for row in self.rows]

    def is_text(self, k: int) -> bool:
        return not any(map(looks_numeric, self.column(k)))

    def is_index(self, k: int) -> bool:
        """Whether the column numbers the rows."""
        named = _INDEX.fullmatch(self.header[k].lower()) if self.header else k == 0 and len(self.rows) > 1
        return bool(named) and counts(self.column(k))


def read_sheet(table: Table, commas_in_doubt: bool) -> Sheet:
    """Text may come before the numbers. From the first number on every row counts, so that none is lost."""
    rows = _trimmed([row for row in table.rows if not row.comment]) if table.sheet else list(table.rows)
    if not any(row.cells for row in rows):
        raise InputError("there are no numbers in it")
    if not table.sheet:
        return Sheet((), tuple(rows))
    start = _start(rows)
    titles, sheet = rows[:start], Sheet((), tuple(rows[start:]))
    corner, *numbers = sheet.rows[0].cells or ("",)
    if len(sheet.rows) > 1 and numbers and _INDEX.fullmatch(corner.lower()) and counts(numbers):
        titles, sheet = rows[: start + 1], Sheet((), sheet.rows[1:])  # the columns are numbered
    else:
        _require_titles(titles)
    header = titles[-1].cells if titles else ()
    if commas_in_doubt and sheet.width == 1 and len(header) == 1 and re.search(r",\S", header[0]):
        raise InputError(f"{titles[-1].place}: the header has several columns, and the rows have one")
    header = with_corner(header, sheet.rows) if table.spaced else header
    header = header if len(header) == sheet.width else ()
    remarks = [f"skipped {row.place} ({excerpt(' '.join(row.cells).strip(), 30)})" for row in titles[:3]]
    remarks += [f"skipped {len(titles) - 3} more lines of text"] * (len(titles) > 3)
    if not any(row.cells[0] for row in table.rows if not row.comment):
        remarks.append("skipped the empty first column")
    if sheet.width == 1 and titles and len(sheet.rows) > 1 and counts(sheet.column(0)):
        title = next(iter(titles[-1].cells), "")
        if _INDEX.fullmatch(title.lower()) and title.lower() not in ("step", "t"):
            raise InputError(f"there is only the column {excerpt(title)}, which numbers the rows")
    return Sheet(header, sheet.rows, tuple(remarks))


def with_corner(header: tuple[str, ...], rows: Sequence[Row]) -> tuple[str, ...]:
    """The header, after an empty title if the rows begin with an index that it leaves out."""
    short = len(rows) > 1 and all(len(row.cells) == len(header) + 1 and row.cells[-1] for row in rows)
    return ("", *header) if short and counts([row.cells[0] for row in rows]) else header


def _require_titles(titles: list[Row]) -> None:
    """`mu = 0.1` above the numbers is a remark, but `h = 1.5` or `about 1.5` may be the first of them."""
    for row in titles:
        label, *rest = " ".join(row.cells).lower().split() or [""]
        if not rest or not all(map(looks_numeric, rest)) or _PARAMETER.fullmatch(label):
            continue
        if re.fullmatch(r"h_?\d*", label) or (row is titles[-1] and not all(map(str.isdigit, rest))):
            raise InputError(
                f"{row.place} has a label and later rows have none: remove it, or put # before it"
            )


def _trimmed(rows: Sequence[Row]) -> list[Row]:
    """Without the empty columns on the left, and the empty entries at the end of each row."""
    filled = [[k for k, cell in enumerate(row.cells) if cell] for row in rows]
    left = min((ks[0] for ks in filled if ks), default=0)
    return [
        replace(row, cells=row.cells[left : ks[-1] + 1] if ks else ())
        for row, ks in zip(rows, filled, strict=True)
    ]


def numbered(labels: Sequence[str]) -> bool:
    """Whether the labels differ only in a number, as h1, h2, h3 do."""
    stems = {re.sub(r"[0-9]+", "0", label) for label in labels}
    return len(stems) == 1 and "0" in stems.pop()


def require_order(labels: Sequence[str]) -> None:
    """Numbers are taken as they come, so labels that were sorted as text (h1, h10, h2) would mislead."""
    numbers = [[int(digits) for digits in re.findall(r"[0-9]+", label[:200])] for label in labels]
    if numbered(labels) and any(a >= b for a, b in pairwise(numbers)):
        raise InputError(f"the labels {listing(labels)} are not in order")


def _start(rows: list[Row]) -> int:
    """The first row that begins with a number, or else the first of the closing labelled rows."""
    for k, row in enumerate(rows):
        first = next(filter(None, row.cells), "")
        if looks_numeric(first) and not _JULIA_TITLE.match(first):
            return k
    start = len(rows)
    while start and _labelled(rows[start - 1].cells):
        start -= 1
    if start == len(rows) or any(
        _labelled(row.cells) and len(row.cells) == len(rows[-1].cells) for row in rows[:start]
    ):
        row = rows[start - 1]
        raise InputError(f"{row.place}: expected numbers, and found {excerpt(' '.join(row.cells))}")
    return start


def _labelled(cells: tuple[str, ...]) -> bool:
    """A label that ends in a decimal has swallowed the first number."""
    return len(cells) > 1 and looks_numeric(cells[1]) and not re.search(r"\d[.,]\d|[=:]\s*\d", cells[0])
