import json
from fractions import Fraction as F
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verified_pep as vp


def rise(x, g, i, j, mu, L):
    """The least f_i - f_j, from Theorem 4 as the paper prints it."""
    dx, dg, inverse = x[i] - x[j], g[i] - g[j], F(0) if L == "inf" else 1 / F(L)
    return g[j] @ dx + (dg @ dg * inverse + mu * dx @ dx - 2 * mu * inverse * dg @ dx) / (
        2 - 2 * mu * inverse
    )


@st.composite
def tables(draw):
    m, d = draw(st.integers(1, 5)), draw(st.integers(1, 2))

    def integers(size, *shape):
        count = int(np.prod(shape))
        return np.array(
            draw(st.lists(st.integers(-size, size), min_size=count, max_size=count)), object
        ).reshape(shape)

    x = integers(3, m, d) * F(1)
    g, f = x + integers(2, m, d) * F(1, 2), (x * x).sum(axis=1) / 2 + integers(1, m) * F(1, 4)
    return x, g, f, draw(st.sampled_from([F(0), F(1, 2)])), draw(st.sampled_from([2, 5, "inf"]))


@settings(max_examples=150)
@given(tables())
def test_the_verdict_is_that_of_the_theorem(table):
    x, g, f, mu, L = table
    gaps = {(i, j): rise(x, g, i, j, mu, L) - f[i] + f[j] for i, j in np.ndindex(len(x), len(x))}
    verdict = vp.interpolate(x, g, f, mu=mu, L=L)
    assert bool(verdict) == verdict.fits == (max(gaps.values()) == 0)
    if verdict:
        assert list(verdict.function(x)) == list(f)
        assert L == "inf" or (verdict.function.gradient(x) == g).all()
    else:
        assert gaps[verdict.pair] == verdict.violation == max(gaps.values())


@settings(max_examples=150)
@given(tables())
def test_without_values_there_are_values_or_a_cycle(table):
    x, g, _, mu, L = table
    verdict = vp.interpolate(x, g, mu=mu, L=L)
    if verdict:
        f = verdict.values
        assert all(f[i] - f[j] >= rise(x, g, i, j, mu, L) for i, j in permutations(range(len(x)), 2))
    else:
        links = zip(verdict.cycle, np.roll(verdict.cycle, -1), strict=True)
        assert sum(rise(x, g, i, j, mu, L) for j, i in links) == verdict.violation > 0


@pytest.mark.parametrize(
    ("text", "pair"),
    [("x,g,f\n-1,-2,1\n0,-1,0\n", [1, 2]), ("x1,x2,g1,g2,f\n0,0,1,0,0\n1,0,1,1,1\n", [2, 1])],
)
def test_the_papers_counterexamples_are_refused_with_the_pair_named(cli, tmp_path, text, pair):
    (path := tmp_path / "points.csv").write_text(text)
    outcome = cli("interpolate", path, "--mu", 0, "--L", 1)
    assert outcome.status == 1 and "rows {} and {}".format(*pair) in outcome.out
    outcome = cli("interpolate", path, "--L", "1e9", "--json")
    expected = {"fits": False, "pair": pair, "cycle": None, "violation": "1/2000000000"}
    assert outcome.status == 1 and expected.items() <= json.loads(outcome.out).items()
    assert cli("interpolate", path, "--L", "inf").status == 0


def test_the_papers_example_is_the_convex_hull_of_two_parabolas():
    """They are x^2/2 + 1 and (x + 2)^2/2 + 1/2, with the common tangent 31/32 + x/4."""
    f = vp.interpolate([2, -3], [2, -1], [3, 1]).function
    assert [f(F(x)) for x in (5, 1, 0, -1, -2, -6)] == [
        F(27, 2),
        F(3, 2),
        F(31, 32),
        F(23, 32),
        F(1, 2),
        F(17, 2),
    ]


def test_a_rotation_is_monotone_in_pairs_but_has_no_values(cli, tmp_path):
    (path := tmp_path / "points.csv").write_text("x1,x2,g1,g2\n1,0,0,1\n0,1,-1,0\n-1,0,0,-1\n")
    outcome = cli("interpolate", path, "--L", "inf", "--json")
    expected = {"fits": False, "values": None, "pair": None, "cycle": [1, 2, 3], "violation": "2"}
    assert (outcome.status, json.loads(outcome.out)) == (1, expected)
    assert "1 -> 2 -> 3 -> 1" in cli("interpolate", path, "--L", "inf").out


def test_found_values_are_printed(cli, tmp_path):
    (path := tmp_path / "points.csv").write_text("x,g\n0,0\n0.1,0.1\n")
    outcome = cli("interpolate", path)
    assert outcome.status == 0 and "f_1 = 0\n" in outcome.out and "f_2 = 1/200\n" in outcome.out


def test_the_decision_has_no_tolerance():
    assert vp.interpolate(np.array([0, 0.1]), np.array([0, 0.1]), np.array([0, 0.005]))
    refused = vp.interpolate([0, 1], [0, 1], [0, F(1, 2) - F(1, 10**60)])
    assert (refused.pair, refused.violation) == ((1, 0), F(1, 10**60))
    with pytest.raises(vp.InputError, match="rows 2 and 1"):
        _ = refused.function


def test_irrational_entries_are_decided_exactly():
    x = [0, vp.sqrt(2), "1 + sqrt(3)"]
    assert vp.interpolate(x, x).values == (0, 1, 2 + vp.sqrt(3))
    assert vp.interpolate(x, x, [0, 1, "2 + sqrt(3)"]).function(2.0) == 2
    assert not vp.interpolate(x, x, [0, 1, "2 + sqrt(3) + 1e-100"])
    assert vp.interpolate([0, 1], [0, "1.415"], L="sqrt(2)").cycle == (0, 1)


def test_a_long_shuffled_table_gets_its_only_values():
    x = np.random.default_rng(0).permutation(300)
    assert list(vp.interpolate(x, x).values) == [F(int(k) ** 2, 2) for k in x]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (([], []), {}, "empty"),
        (([1, 2], [1]), {}, "2 points but 1 gradients"),
        (([1, 2], [1, 2], [1]), {}, "2 points but 1 values"),
        (([[1, 2], [1]], [[1, 2], [1, 2]]), {}, "row 2 of the points has 1"),
        (([1], [np.nan]), {}, "row 1 of the gradients"),
        (([[[1]]], [1]), {}, "not a number"),
        (("12", "12"), {}, "must be a list"),
        (([1], [1]), {"mu": 2}, "less than L"),
        (([1], [1]), {"L": 0}, "L must be positive"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, cause):
    with pytest.raises(vp.InputError, match=cause):
        vp.interpolate(*arguments, **options)
