"""A certificate as JSON. The same certificate always gives the same bytes."""

import json
from collections.abc import Mapping
from typing import Any

from ..statement.expressions import Names, show
from ..statement.forms import Combination, Form
from ..statement.numbers import Real
from ..statement.statement import Assumption, Function, Statement
from ..statement.work import metered
from .certificate import FORMAT_NAME, FORMAT_VERSION, Certificate, Proof, Witness


def write_certificate(certificate: Certificate) -> str:
    proof, witness = certificate.proof, certificate.witness
    data = {
        "format": {"name": FORMAT_NAME, "version": FORMAT_VERSION},
        "statement": statement_data(certificate.statement),
        "claim": {"lower": str(certificate.lower), "upper": str(certificate.upper)},
        "proof": proof and _proof(proof, certificate.statement.constant_names),
        "witness": witness and _witness(witness),
    }
    return _layout(data, 0) + "\n"


@metered()
def statement_data(statement: Statement) -> dict[str, Any]:
    names: dict[Real, str] = {}
    constants = []
    for name, value in statement.constants.items():
        constants.append([name, show(value, names)])
        if isinstance(value, Real):
            names.setdefault(value, name)
    return {
        **({} if statement.method is None else {"method": statement.method}),
        "constants": constants,
        "vectors": list(statement.vectors),
        "points": [[name, _combination(point, names)] for name, point in statement.points.items()],
        "scalars": list(statement.scalars),
        "functions": [_function(function, names) for function in statement.functions],
        "assumptions": [_assumption(assumption, names) for assumption in statement.assumptions],
        "criterion": [_form(form, names) for form in statement.criterion],
    }


def _combination(combination: Combination, names: Names) -> dict[str, str]:
    return {name: show(c, names) for name, c in combination.items()}


def _form(form: Form, names: Names) -> dict[str, Any]:
    parts = {
        "products": [
            [show(c, names), _combination(u, names), _combination(v, names)] for c, u, v in form.products
        ],
        "scalars": _combination(form.scalars, names),
        "constant": form.constant != 0 and show(form.constant, names),
    }
    return {key: part for key, part in parts.items() if part}


def _function(function: Function, names: Names) -> dict[str, Any]:
    cls = function.cls
    samples = [
        {
            "point": sample.point,
            "gradient": sample.gradient,
            **({} if cls.is_operator else {"value": _combination(sample.value, names)}),
            **({"role": sample.role} if sample.role else {}),
        }
        for sample in function.samples
    ]
    parameters = {key: "inf" if x is None else show(x, names) for key, x in cls.parameters.items()}
    return {"name": function.name, "class": cls.name, "parameters": parameters, "samples": samples}


def _assumption(assumption: Assumption, names: Names) -> dict[str, Any]:
    rows = [[_form(form, names) for form in row] for row in assumption.rows]
    body = {"rows": rows} if assumption.relation == "nsd" else {"form": rows[0][0]}
    return {"name": assumption.name, "relation": assumption.relation, **body}


def _proof(proof: Proof, names: Names) -> dict[str, Any]:
    multipliers = {
        key: [[i, j, show(entries[i, j], names)] for i, j in sorted(entries)]
        for key, entries in proof.multipliers.items()
    }
    kernel = {"kernel": [_combination(p, names) for p in proof.kernel]} if proof.kernel else {}
    return {"criterion": [show(w, names) for w in proof.criterion], "multipliers": multipliers, **kernel}


def _witness(witness: Witness) -> dict[str, Any]:
    def vectors(rows: Mapping[str, tuple[Any, ...]]) -> dict[str, list[str]]:
        return {name: [str(x) for x in row] for name, row in rows.items()}

    data = {
        "weights": [str(w) for w in witness.weights],
        "vectors": vectors(witness.vectors),
        "scalars": _combination(witness.scalars, {}),
    }
    if growth := witness.growth:
        linear, quadratic = _combination(growth.linear, {}), _combination(growth.quadratic, {})
        data["growth"] = {"vectors": vectors(growth.vectors), "linear": linear, "quadratic": quadratic}
    return data


def _layout(data: Any, depth: int) -> str:
    """One entry on each line, unless the whole is short or is a list of plain values."""
    flat = json.dumps(data)
    nested = isinstance(data, dict) or (
        isinstance(data, list) and isinstance(next(iter(data), 0), dict | list)
    )
    if not nested or len(flat) + depth <= 100:
        return flat
    if isinstance(data, dict):
        entries = [f"{json.dumps(key)}: {_layout(value, depth + 1)}" for key, value in data.items()]
    else:
        entries = [_layout(value, depth + 1) for value in data]
    indent = "\n" + " " * depth
    return flat[0] + ",".join(f"{indent} {entry}" for entry in entries) + indent + flat[-1]
