"""Strict access to JSON from a stranger. Whatever is not expected is rejected."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from flint import fmpq

from ..statement import limits
from ..statement.errors import excerpt, require
from ..statement.expressions import NAME, RATIONAL, parse
from ..statement.numbers import Number

_KINDS = {dict: "an object", list: "a list", str: "a string", int: "an integer"}


def typed(value: Any, kind: type, where: str) -> Any:
    if type(value) is not kind:
        require(False, "type", f"{where} must be {_KINDS[kind]}, not {excerpt(value, 30)}")
    return value


def record(value: Any, where: str, required: Collection[str], optional: Collection[str] = ()) -> Any:
    typed(value, dict, where)
    missing = [key for key in required if key not in value]
    require(not missing, "missing-key", f"{where} lacks {excerpt(missing)}")
    unknown = [key for key in value if key not in required and key not in optional]
    require(not unknown, "unknown-key", f"{where} has the unknown keys {excerpt(unknown)}")
    return value


def items(value: Any, where: str, length: int | None = None, limit: int | None = None) -> list[Any]:
    found: list[Any] = typed(value, list, where)
    require(length in (None, len(found)), "length", f"{where} has {len(found)} entries, not {length}")
    limits.at_most(len(found), limit or len(found), f"the length of {where}")
    return found


def new_name(value: Any, taken: set[str], where: str) -> str:
    """The name is added to `taken`."""
    name: str = typed(value, str, f"a name in {where}")
    require(bool(NAME.fullmatch(name)), "name", f"{excerpt(name)} in {where} is not a valid name")
    require(name not in taken, "duplicate-name", f"{excerpt(name)} in {where} is taken already")
    taken.add(name)
    return name


def new_names(values: Iterable[Any], taken: set[str], where: str) -> tuple[str, ...]:
    return tuple(new_name(value, taken, where) for value in values)


def known_name(value: Any, known: Collection[str], where: str) -> str:
    name: str = typed(value, str, f"a name in {where}")
    require(name in known, "unknown-name", f"{where} uses {excerpt(name)}, which is not defined before it")
    return name


def number(value: Any, constants: Mapping[str, Number], where: str) -> Number:
    return parse(typed(value, str, f"a number in {where}"), constants)


def rational(value: Any, where: str) -> fmpq:
    text = typed(value, str, f"a number in {where}")
    if not RATIONAL.fullmatch(text):
        require(False, "rational", f"{excerpt(text)} in {where} is not of the form p/q")
    found: Any = parse(text)
    return fmpq(found)


def combination(
    value: Any, known: Collection[str], constants: Mapping[str, Number], where: str
) -> dict[str, Number]:
    entries = typed(value, dict, where).items()
    return {known_name(name, known, where): number(c, constants, where) for name, c in entries}
