"""Singular remainders in statements that hold irrational numbers."""

import json

import pytest

import verified_pep as vp


def certificate(multiplier, kernel=()):
    """The claim that |x - y|^2 <= 3 whenever |x - y|^2 <= sqrt(2). S is (multiplier - 1) [1 -1; -1 1]."""
    square = [["1", {"x": "1", "y": "-1"}, {"x": "1", "y": "-1"}]]
    start = {"name": "start", "relation": "<=", "form": {"products": square, "constant": "-sqrt(2)"}}
    statement = {key: [] for key in ("constants", "points", "scalars", "functions")}
    statement |= {"vectors": ["x", "y"], "assumptions": [start], "criterion": [{"products": square}]}
    return json.dumps(
        {
            "format": {"name": "verified-pep-certificate", "version": 1},
            "statement": statement,
            "claim": {"lower": "-inf", "upper": "3"},
            "proof": {"criterion": ["1"], "multipliers": {"start": [[0, 0, multiplier]]}, "kernel": kernel},
            "witness": None,
        }
    )


def test_an_irrational_number_outside_the_matrix_needs_no_kernel():
    assert vp.Result(certificate("2")).upper == 3
    with pytest.raises(vp.Rejected, match="semidefinite"):
        vp.Result(certificate("1 - 1e-300"))


def test_a_pivot_may_be_one_by_an_identity():
    one = "(1 + sqrt(2))*(sqrt(2) - 1)"
    assert vp.Result(certificate("sqrt(3)", [{"x": one, "y": one}])).upper == 3
    near = f"{one} + 1e-300"
    with pytest.raises(vp.Rejected, match="kernel-pivot"):
        vp.Result(certificate("sqrt(3)", [{"x": near, "y": near}]))
