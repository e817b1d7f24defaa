from fractions import Fraction

import numpy as np
import pytest
from theory import performance, random_function, random_method

import verified_pep as vp


@pytest.mark.parametrize("seed", range(100))
def test_a_random_matrix_is_enclosed_and_no_function_beats_the_bound(seed):
    options, random = random_method(seed), np.random.default_rng(seed)
    result = vp.worst_case("matrix", **options)
    assert result.upper - result.lower <= result.upper * Fraction(1, 10**9)
    for dimension in [1, 1, 2, 3] * 10:
        x0 = random.normal(size=dimension)
        oracle = random_function(random, options["mu"], dimension)
        assert performance(oracle, x0 / np.linalg.norm(x0), **options) <= result.upper * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_a_random_schedule_of_30_steps(seed):
    steps = np.round(np.random.default_rng(seed).uniform(0, 3, 30), 2).tolist()
    result = vp.worst_case("schedule", steps=steps)
    assert result.status in ("exact", "certified")
    assert result.upper >= np.prod(1 - np.array(steps)) ** 2 / 2 * (1 - 1e-12)  # the quadratic


@pytest.mark.parametrize("seed", range(4))
def test_fifty_digits_for_a_random_matrix(seed):
    result = vp.worst_case("matrix", rtol="1e-50", **random_method(seed, N=6))
    assert result.upper - result.lower <= result.upper / 10**50


def test_both_conventions_describe_the_same_method():
    cumulative = vp.worst_case("matrix", matrix=[[1], [1, 1], [1, 1, 1]], convention="cumulative")
    incremental = vp.worst_case("matrix", matrix=np.eye(3), convention="incremental")
    assert cumulative.lower == cumulative.upper == incremental.lower == incremental.upper == Fraction(1, 14)


def test_the_same_input_gives_the_same_bytes():
    options = random_method(2, N=7)
    assert vp.worst_case("matrix", **options)._content == vp.worst_case("matrix", **options)._content
