"""A problem in other units has the same worst case in those units, for every kind of class."""

from fractions import Fraction

import pytest

import verified_pep as vp

BIG, SMALL = Fraction(7 * 10**200), Fraction(3, 10**180)


def operator_problem(cls, step, R):
    problem = vp.Problem()
    A = problem.operator(cls)
    x_star, x = A.zero(), problem.point()
    problem.assume((x - x_star) ** 2 <= R**2)
    problem.measure((x - step * A(x) - x_star) ** 2)
    return problem.certify()


@pytest.mark.parametrize(
    ("cls", "factor"),
    [
        (vp.Cocoercive(1 / BIG), 1),
        (vp.Lipschitz(BIG), 4),
        (vp.SkewLinear(BIG), 2),
        (vp.SymmetricLinear(BIG / 4, BIG), Fraction(9, 16)),
        (vp.LipschitzStronglyMonotone(BIG / 4, BIG), Fraction(3, 2)),
    ],
)
def test_a_forward_step(cls, factor):
    result = operator_problem(cls, 1 / BIG, SMALL)
    assert factor <= result.upper / SMALL**2 <= factor * (1 + Fraction(1, 10**9))
    assert result.status != "wide" or not cls.sufficient


@pytest.mark.parametrize(
    ("method", "options", "value"),
    [
        ("subgradient", {"M": BIG, "R": SMALL}, BIG * SMALL / 2),
        ("proximal-point", {"step_size": SMALL, "R": BIG}, BIG**2 / (12 * SMALL)),
        ("proximal-gradient", {"L": BIG, "R": SMALL}, BIG * SMALL**2 / 12),
        ("halpern", {"R": BIG}, BIG**2 / 4),
    ],
)
def test_named_methods(method, options, value):
    result = vp.worst_case(method, N=3, **options)
    assert result.lower == result.upper == value


def test_a_kernel_and_a_growing_witness_survive():
    plain, scaled = vp.worst_case("fista", N=3), vp.worst_case("fista", N=3, L=BIG, R=SMALL)
    assert scaled.status == "certified"
    assert max(plain.lower, scaled.lower / (BIG * SMALL**2)) <= min(
        plain.upper, scaled.upper / (BIG * SMALL**2)
    )
    assert vp.worst_case("gm", N=2, L="inf", step_size=SMALL, R=BIG).status == "unbounded"
