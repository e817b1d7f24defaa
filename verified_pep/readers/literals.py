"""Lists and matrices as Julia, MATLAB, Python, R and Mathematica write them. Nothing is run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from ..statement import limits
from ..statement.errors import InputError, excerpt
from .cells import looks_numeric
from .table import DEPTH, ENTRIES, ROWS, VARIABLES, Table, Tree, tables_of
from .text import STRING, join_operators

_CLOSING = {"[": "]", "{": "}", "(": ")"}
_TOKEN = re.compile(rf"""{STRING}|[ \t]+|<-|:=|[^\s\[\]{{}}(),;=:<"']+|(?s:.)""")
_TYPE = r"(?:Float(?:16|32|64)|BigFloat|Int\d*|Real|Any|Rational\{\w+\}|Vector\{\w+\})?"
_WRAPPER = r"(?:\w+\.)*(?:array|asarray|matrix|Matrix|tensor|sym|double|list|tuple|LowerTriangular)"
_VARIABLE = r"(?<![\w.])([^\W\d]\w{0,99}(?:\.\w{1,99}){0,9})"
_ASSIGNED = re.compile(rf"{_VARIABLE}(?:\(\)){{0,9}} ?(?:\.?[-+*/^]{{0,2}}=(?!=)|<-)")
_ALTERED = re.compile(
    rf"(?:!\(|(?:AppendTo|PrependTo)\[|del ){_VARIABLE}"
    rf"|{_VARIABLE}(?:\[\w*\])?\.(?:append|extend|insert|reverse|sort|pop|remove|fill)\("
)


@dataclass(frozen=True)
class Group:
    bracket: str
    items: list[Item]


Item: TypeAlias = str | Group


def read_literals(text: str) -> list[Table] | None:
    """The variables of a text without comments; None if it has no list in brackets."""
    if not re.search(r"[\[{]|(?:^|=|<-)[ \t]*c?\(", text, re.MULTILINE):
        return None
    found: dict[str, list[Table]] = {}
    unnamed: list[Tree] = []
    stray, bracketed = "", False
    for target, items, changed in _statements(_nest(text)):
        source = _text(items)
        for name in found.keys() & changed:
            fault = "a later line sets or changes it again, and code is not run"
            found[name] = [replace(table, fault=fault) for table in found[name]]
        if not target and re.fullmatch(r"\[[A-Za-z][\w .]*\]", source) and not looks_numeric(source[1:-1]):
            continue  # the title of a section
        # A list that is part of a formula cannot be read, but must not be passed over for another variable.
        formula = bool(target and re.search(r"(?<!\w)[\[{]|,", source))
        try:
            value = _value(items)
        except InputError as error:
            if not target:
                raise
            found[target], bracketed = [Table(target, (), fault=str(error))], True
            continue
        if isinstance(value, str) and not target:
            stray = stray or (source if re.match(r"[-+.]?[\d\[{]", source) else "")
            continue
        bracketed = bracketed or not isinstance(value, str) or (formula and "[" in source)
        if not target:
            unnamed.append(value)
        elif isinstance(value, str) and formula:
            found[target] = [Table(target, (), fault=_not_run(source))]
        else:
            found.setdefault(target, tables_of(value, target))
        limits.at_most(len(found) + len(unnamed), VARIABLES, "the number of variables")
    if stray and (bracketed or re.search(r"(?<!\w)[\[{]", stray)):
        raise InputError(_not_run(stray))
    tables = [table for group in found.values() for table in group]
    if unnamed:  # several lists, one a line, are the rows of one table
        tables += tables_of(unnamed[0] if len(unnamed) == 1 else unnamed)
    return tables if bracketed else None


def _not_run(source: str) -> str:
    return f"{excerpt(source)} is not a plain list in brackets, and code is not run"


def _changed(statement: list[Item]) -> list[str]:
    """The variables that a statement may set or alter."""
    outline = "".join(item if isinstance(item, str) else "()" for item in statement)
    return _ASSIGNED.findall(outline) + ["".join(names) for names in _ALTERED.findall(_text(statement))]


def _nest(text: str) -> list[Item]:
    limits.at_most(text.count("[") + text.count("{"), ROWS, "the number of brackets")
    text = join_operators(text)
    stack, lines, line = [Group("", [])], [0], 1
    continued = re.compile(r"(?:\.\.\.|\\)[ \t]*\n")
    for count, match in enumerate(_TOKEN.finditer(continued.sub(" \r", text))):
        token = match[0]
        if count > 3 * ENTRIES:
            raise InputError(f"the number of entries is past the limit of {ENTRIES:,}")
        if token in _CLOSING:
            limits.at_most(len(stack), DEPTH, "the nesting of brackets")
            stack[-1].items.append(group := Group(token, []))
            stack.append(group)
            lines.append(line)
        elif token in "])}":
            if _CLOSING.get(stack.pop().bracket) != token:
                raise InputError(f"line {line}: {token!r} closes no bracket of its kind")
            lines.pop()
        else:
            line += token in "\n\r"
            stack[-1].items.append(" " if token[0] in " \t\r" else token)
    if len(stack) > 1:
        raise InputError(f"line {lines[-1]}: {stack[-1].bracket!r} is never closed")
    return stack[0].items


def _statements(items: list[Item]) -> Iterator[tuple[str, list[Item], list[str]]]:
    """Each statement's target, which may be empty, its value, and the variables that it changes."""
    limits.at_most(items.count("="), 2 * VARIABLES, "the number of assignments")
    pending = ""
    for statement in filter(None, _split(items, ("\n", ";"))):
        signs = [k for k, item in enumerate(statement) if item in ("=", "<-", ":=")]
        signs = signs or [k for k, item in enumerate(statement) if item == ":"]
        target, value = pending if isinstance(statement[0], Group) else "", statement
        if signs:
            target = re.sub(r"^(?:const|global|local) |:.*", "", _text(statement[: signs[0]])).strip("\"' ")
            value = _trim(statement[signs[0] + 1 :])
        pending = "" if value else target
        if value:
            yield target, value, [target, *_changed(statement)]


def _value(items: list[Item]) -> Tree:
    """A list, a dictionary, or else the text of one entry."""
    if len(items) == 1 and isinstance(items[0], str):
        return items[0].strip("\"'")
    k = max((k for k, item in enumerate(items) if isinstance(item, Group)), default=0)
    if not items or not isinstance(group := items[k], Group):
        return _text(items)
    before, after = _text(items[:k]), _text(items[k + 1 :])
    value: Tree = ""
    if group.bracket == "(" and re.fullmatch(_WRAPPER, before):
        first, *others = _split(group.items, (",",))
        if all(not other or other[0] == "dtype" for other in others):
            value = _value(first)
    elif group.bracket == "{" and not before and ":" in group.items:
        value = _dictionary(group)
    elif (
        before == "c" or (not before and "," in group.items)
        if group.bracket == "("
        else re.fullmatch(_TYPE, before)
    ):
        value = _list(group)
    if isinstance(value, str) or after not in ("", "'", ".'", ".T"):
        return _text(items)
    return _transposed(value) if after else value


def _dictionary(group: Group) -> Tree:
    pairs = [_split(part, (":",)) for part in _split(group.items, (",",)) if part]
    found = {_text(pair[0]).strip("\"'"): _value(pair[1]) for pair in pairs if len(pair) == 2}
    if len(found) != len(pairs):
        raise InputError("a dictionary repeats a key, or has an entry that is not key: value")
    return found


def _list(group: Group) -> list[Tree]:
    """In square brackets a space separates entries, and a semicolon or a line end without a comma, rows."""
    if group.bracket != "[":
        return _entries(group.items, spaces=False)
    marks = [k for k, item in enumerate(group.items) if item != " " and item != "\n"]
    if any(group.items[a] == group.items[b] == ";" for a, b in pairwise(marks[:-1])):
        raise InputError("';;' joins columns; write the matrix row by row")
    items = list(group.items)
    for a, b in pairwise(marks):
        if "," in (items[a], items[b]):
            items[a + 1 : b] = " " * (b - a - 1)
    limits.at_most(items.count(";") + items.count("\n"), ROWS, "the number of rows")
    rows = [_entries(row, spaces=True) for row in _split(items, (";", "\n")) if row]
    if len(rows) <= 1:
        return rows[0] if rows else []
    return [_unwrapped(row[0]) if len(row) == 1 and isinstance(row[0], list) else row for row in rows]


def _unwrapped(row: list[Tree]) -> list[Tree]:
    """NumPy breaks a long row of a matrix over several lines."""
    if len(row) > 1 and all(isinstance(line, list) for line in row) and len(row[0]) > 1:
        return [entry for line in row for entry in line]
    return row


def _entries(items: list[Item], spaces: bool) -> list[Tree]:
    parts = _split(items, (",",))
    if spaces and len(parts) == 1:
        entries = [_value(part) for part in _split(items, (" ",)) if part]
        if len(entries) > 1 and not all(isinstance(entry, str) for entry in entries):
            raise InputError("lists side by side may be rows or columns; put commas between rows")
        return entries
    return [_value(part) for part in (parts if parts[-1] else parts[:-1])]


def _transposed(value: Tree) -> Tree:
    rows = [row for row in value if isinstance(row, list)]
    if not rows:
        return value
    if len(rows) != len(value) or len({len(row) for row in rows}) != 1:
        raise InputError("rows of different lengths cannot be transposed")
    return [list(column) for column in zip(*rows, strict=True)]


def _split(items: list[Item], separators: tuple[str, ...]) -> list[list[Item]]:
    cuts = [-1, *(k for k, item in enumerate(items) if isinstance(item, str) and item in separators)]
    return [_trim(items[a + 1 : b]) for a, b in pairwise([*cuts, len(items)])]


def _trim(items: list[Item]) -> list[Item]:
    kept = [k for k, item in enumerate(items) if item != " " and item != "\n"]
    return items[kept[0] : kept[-1] + 1] if kept else []


def _text(items: list[Item]) -> str:
    return "".join(
        item if isinstance(item, str) else item.bracket + _text(item.items) + _CLOSING[item.bracket]
        for item in items
    ).replace("\n", " ")
