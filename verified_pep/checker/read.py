"""A certificate from the bytes of a file. Reading verifies no bound."""

import json
import math
from typing import Any

from flint import fmpq

from ..statement import limits
from ..statement.errors import InputError, PastLimit, Rejected, excerpt, require
from ..statement.numbers import Number
from ..statement.statement import Statement
from ..statement.work import metered
from .certificate import FORMAT_NAME, FORMAT_VERSION, Bound, Certificate, Growth, Multipliers, Proof, Witness
from .fields import combination, items, number, rational, record, typed
from .read_statement import read_statement


@metered()
def read_certificate(content: bytes | str) -> Certificate:
    """Raises InputError for a file that is no certificate, and Rejected for a malformed one."""
    data, duplicates = _load(content)
    header = data.get("format") if isinstance(data, dict) else None
    if not (isinstance(header, dict) and header.get("name") == FORMAT_NAME):
        raise InputError(f'not a certificate: it has no "format" with the name "{FORMAT_NAME}"')
    version = typed(record(header, "format", ["name", "version"])["version"], int, "the version")
    known = f"this release reads format version {FORMAT_VERSION}, not {excerpt(version)}"
    require(version == FORMAT_VERSION, "version", known)
    require(not duplicates, "duplicate-key", f"an object repeats the key {excerpt(duplicates[:1])}")
    record(data, "the certificate", ["format", "statement", "claim", "proof", "witness"])
    try:
        statement = read_statement(data["statement"])
        claim = record(data["claim"], "the claim", ["lower", "upper"])
        proof = None if data["proof"] is None else _proof(data["proof"], statement)
        witness = None if data["witness"] is None else _witness(data["witness"], statement)
        return Certificate(statement, _bound(claim["lower"]), _bound(claim["upper"]), proof, witness)
    except PastLimit as error:
        raise Rejected("limit", str(error)) from None
    except InputError as error:
        raise Rejected("value", str(error)) from None


def _load(content: bytes | str) -> tuple[Any, list[str]]:
    limits.at_most(len(content), limits.FILE_BYTES, "the size of the file")
    raw = content.encode(errors="replace") if isinstance(content, str) else content
    limits.at_most(sum(map(raw.count, b",[{")), limits.JSON_VALUES, "the number of values in the file")
    duplicates: list[str] = []

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                duplicates.append(key)
            found[key] = value
        return found

    try:
        return json.loads(raw, object_pairs_hook=as_object), duplicates
    except RecursionError:
        raise InputError("not a certificate: its JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not a certificate: it is not valid JSON ({error})") from None


def _bound(value: Any) -> Bound:
    return math.inf if value == "inf" else -math.inf if value == "-inf" else rational(value, "the claim")


def _proof(data: Any, statement: Statement) -> Proof:
    record(data, "the proof", ["criterion", "multipliers"], ["kernel"])
    constants, where = statement.constants, "the proof's criterion"
    weights = tuple(
        number(x, constants, where) for x in items(data["criterion"], where, len(statement.criterion))
    )
    given = typed(data["multipliers"], dict, "the multipliers")
    multipliers = {key: _multipliers(entries, statement, excerpt(key)) for key, entries in given.items()}
    directions = items(data.get("kernel", []), "the kernel", limit=limits.VECTORS)
    basis = set(statement.vectors)
    kernel = tuple(combination(p, basis, constants, "the kernel") for p in directions)
    return Proof(weights, multipliers, kernel)


def _multipliers(data: Any, statement: Statement, key: str) -> Multipliers:
    found: dict[tuple[int, int], Number] = {}
    where = f"the multipliers of {key}"
    for entry in items(data, where):
        i, j, value = items(entry, f"one of {where}", 3)
        pair = typed(i, int, "an index"), typed(j, int, "an index")
        limits.at_most(max(abs(i), abs(j)), limits.VECTORS, "an index")
        require(pair not in found, "duplicate-pair", f"{where} repeat the pair {pair}")
        found[pair] = number(value, statement.constants, where)
    return found


def _witness(data: Any, statement: Statement) -> Witness:
    record(data, "the witness", ["weights", "vectors", "scalars"], ["growth"])
    weights = tuple(
        rational(x, "weights") for x in items(data["weights"], "weights", limit=2 * limits.VECTORS)
    )

    def vectors(part: Any) -> dict[str, tuple[fmpq, ...]]:
        record(part, "the witness's vectors", dict.fromkeys(statement.vectors))
        rows = {name: items(part[name], f"the vector {name}", len(weights)) for name in statement.vectors}
        return {name: tuple(rational(x, "the witness") for x in row) for name, row in rows.items()}

    def scalars(part: Any) -> dict[str, fmpq]:
        record(part, "the witness's scalars", dict.fromkeys(statement.scalars))
        return {name: rational(part[name], "the witness") for name in statement.scalars}

    growth = None
    if "growth" in data:
        part = record(data["growth"], "growth", ["vectors", "linear", "quadratic"])
        growth = Growth(vectors(part["vectors"]), scalars(part["linear"]), scalars(part["quadratic"]))
    return Witness(weights, vectors(data["vectors"]), scalars(data["scalars"]), growth)
