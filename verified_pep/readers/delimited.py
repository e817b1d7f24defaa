"""Text in rows and columns: CSV, TSV, and numbers set apart by spaces."""

import csv
import re

from ..statement import limits
from ..statement.errors import InputError
from .table import ENTRIES, ROWS, Row, Table
from .text import join_operators

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,/]*(?:[eE][-+]?\d+)?")
_STUCK = re.compile(r"[-+]?[\d.,]+[ ;|]+[-+]?\d")  # two numbers in one entry
_RULE = re.compile(r"(?=.*(?:---|===))[-=+|:,;\s]*")
_LABEL = re.compile(r"\s*([^\W\d]\w*)\s*[=:]\s*(?=[-+.\d])")
_SAMPLE = 50  # lines that decide the separator


def read_delimited(text: str, comments: dict[int, str], comma: bool) -> list[Table]:
    """With `comma`, that is the decimal mark. A line that is all comment is kept: it may be the header."""
    limits.at_most(text.count("\n"), ROWS, "the number of lines")
    lines = dict(enumerate(text.split("\n"), 1))
    filled = {n: line for n, line in lines.items() if line.strip() and not _RULE.fullmatch(line)}
    separator = _separator([line[:2000] for line in list(filled.values())[-_SAMPLE:]], comma)
    rows, entries = [], 0
    for n in sorted(filled.keys() | comments.keys()):
        try:
            cells = _split(filled[n] if n in filled else comments[n].replace('"', ""), separator)
        except csv.Error as error:
            raise InputError(f"line {n} is not valid CSV: {error}") from None
        limits.at_most(entries := entries + len(cells), ENTRIES, "the number of entries")
        if any(cells) or filled.get(n) == '""':  # which is how a missing value is written in one column
            rows.append(Row(f"line {n}", tuple(cells), comment=n not in filled))
    if "Created by Octave" in comments.get(1, ""):
        raise InputError("Octave's text format is not read: write the file with save -v7")
    return [Table("", tuple(rows), sheet=True, spaced=separator.isspace())]


def _separator(lines: list[str], comma: bool) -> str:
    """The one that sets most numbers free. Of two that tie, the first keeps empty entries in their place."""
    quoted = any(re.search(r'"[-+]?[\d.]*,\d[^"]*"', line) for line in lines)
    candidates = [";", "|", ", " if comma and not quoted else ",", "\t", " "]

    def score(separator: str) -> int:
        try:
            rows = [[cell for cell in _split(line, separator) if cell] for line in lines]
        except csv.Error:
            return -ENTRIES
        # The numbers inside a title say nothing of the separator.
        numbers = [sum(bool(_NUMBER.fullmatch(cell)) for cell in row) for row in rows]
        prose = [separator == " " and len(row) > n + 1 for row, n in zip(rows, numbers, strict=True)]
        stuck = sum(bool(_STUCK.match(cell)) for row in rows for cell in row)
        return sum(n for n, skip in zip(numbers, prose, strict=True) if not skip) - stuck

    return max((x for x in candidates if x == " " or any(x in line for line in lines)), key=score)


def _split(line: str, separator: str) -> list[str]:
    label = []
    if match := _LABEL.match(line):
        label, line = [match[1]], line[match.end() :]
    if separator != ";":
        line = line.rstrip().removesuffix(";")
    if separator == " ":
        line, separator = "\t".join(join_operators(line).replace("\t", " ").split(" ")), "\t"
        return label + [cell for cell in _fields(line, separator) if cell]
    if separator == ", ":
        line, separator = line.replace(", ", ";"), ";"
    return label + _fields(line, separator)


def _fields(line: str, separator: str) -> list[str]:
    limits.at_most(line.count(separator), 10 * ENTRIES, "the number of entries")
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    if line.count('"') % 2 and re.search(r'"[-+.\d]*$', line):
        raise csv.Error("a quotation mark is never closed")
    return [cell.strip().replace("\t", " ") for cell in cells]
