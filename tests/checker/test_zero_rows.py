"""Rows of the remainder that balls cannot tell from zero."""

import json

import pytest

import verified_pep as vp


def certificate(weight):
    """The claim that weight * <x, y> + |y|^2 <= 2 whenever |y|^2 <= 1."""
    x, y = {"x": "1"}, {"y": "1"}
    start = {"name": "start", "relation": "<=", "form": {"products": [["1", y, y]], "constant": "-1"}}
    statement = {key: [] for key in ("constants", "points", "scalars", "functions")}
    statement |= {"vectors": ["x", "y"], "assumptions": [start]}
    statement["criterion"] = [{"products": [[weight, x, y], ["1", y, y]]}]
    return json.dumps(
        {
            "format": {"name": "verified-pep-certificate", "version": 1},
            "statement": statement,
            "claim": {"lower": "-inf", "upper": "2"},
            "proof": {"criterion": ["1"], "multipliers": {"start": [[0, 0, "2"]]}},
            "witness": None,
        }
    )


def test_a_row_that_is_zero_by_an_identity_needs_no_kernel():
    assert vp.Result(certificate("(1 + sqrt(2))^2 - 3 - 2*sqrt(2)")).upper == 2


@pytest.mark.parametrize("weight", ["sqrt(2)", "(1 + sqrt(2))^2 - 3 - 2*sqrt(2) + 1e-300"])
def test_a_zero_on_the_diagonal_is_not_enough(weight):
    with pytest.raises(vp.Rejected, match="semidefinite"):
        vp.Result(certificate(weight))
