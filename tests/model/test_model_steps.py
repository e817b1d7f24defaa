"""Each step of the language, in a problem whose worst case is known."""

import math
from fractions import Fraction as F

import pytest

import verified_pep as vp


@pytest.fixture
def problem():
    return vp.Problem()


def assert_value(problem, expected):
    result = problem.certify()
    assert result.lower <= expected <= result.upper
    assert result.status in ("exact", "certified")
    return result


def start_near(problem, star):
    x = problem.point()
    problem.assume((x - star) ** 2 <= 1)
    return x


def test_prox_of_a_sum(problem):
    f = problem.function(vp.Convex()) + 2 * problem.function(vp.Convex())
    star = f.minimizer()
    x = f.prox(f.prox(start_near(problem, star), 2), 3)
    problem.measure(f(x) - f(star))
    assert_value(problem, F(1, 4 * 5))


def test_prox_of_a_weakly_convex_function_expands_by_one_over_one_minus_step_rho(problem):
    f, y = problem.function(vp.WeaklyConvex(1)), problem.point()
    x = start_near(problem, y)
    problem.measure((f.prox(x, F(1, 2)) - f.prox(y, F(1, 2))) ** 2)
    assert_value(problem, 4)


def test_projected_gradient_contracts(problem):
    f, box = problem.function(vp.SmoothStronglyConvex("1/10", 1)), problem.function(vp.Indicator())
    star = (f + box).minimizer()
    x = start_near(problem, star)
    for _ in range(2):
        x = box.project(x - f.grad(x))
    problem.measure((x - star) ** 2)
    assert_value(problem, F(9, 10) ** 4)


def test_resolvents_of_a_monotone_operator(problem):
    A, N = problem.operator(vp.Monotone()), 4
    x = start_near(problem, A.zero())
    for _ in range(N):
        x, previous = A.resolvent(x, 2), x
    problem.measure((x - previous) ** 2)
    assert_value(problem, (1 - F(1, N)) ** (N - 1) / N)


def test_resolvent_of_a_sum_contracts(problem):
    A = problem.operator(vp.StronglyMonotone(1)) + problem.operator(vp.StronglyMonotone(4)) / 2
    star = A.zero()
    problem.measure((A.resolvent(start_near(problem, star)) - star) ** 2)
    assert_value(problem, F(1, 1 + 3) ** 2)


@pytest.mark.parametrize("error", [0, F(1, 10)])
@pytest.mark.parametrize("searching", [True, False])
def test_line_search_and_inexact_gradients(problem, error, searching):
    f, x = problem.function(vp.SmoothStronglyConvex("1/10", 1)), problem.point()
    star, L, mu = f.minimizer(), 1 + error, (1 - error) / F(10)
    problem.assume(f(x) - f(star) <= 1)
    for _ in range(2):
        d = f.inexact_grad(x, relative=error)
        x = f.line_search(x, d) if searching else x - 2 / (L + mu) * d
    problem.measure(f(x) - f(star))
    result = assert_value(problem, ((L - mu) / (L + mu)) ** 4)
    assert any("orthogonality" in note for note in result.notes) == searching


def test_an_absolute_error_adds_to_the_distance(problem):
    f = problem.function(vp.SmoothStronglyConvex("1/2", 1))
    star = f.minimizer()
    x = start_near(problem, star)
    problem.measure((x - f.inexact_grad(x, absolute="1/4") - star) ** 2)
    assert_value(problem, (F(1, 2) + F(1, 4)) ** 2)


def test_linear_minimisation_gains_at_most_the_diameter_and_loses_nothing(problem):
    box, d = problem.function(vp.Indicator(3)), problem.point()
    problem.assume(d**2 <= 4)
    x, vertex = box.project(problem.point()), box.linear_minimizer(d)
    problem.measure(d @ (x - vertex))
    assert_value(problem, 6)
    problem.measure(1 - d @ (x - vertex))
    assert_value(problem, 1)


def bregman_start(problem, mirror, star):
    x = problem.point()
    problem.assume(mirror(star) - mirror(x) - mirror.grad(x) @ (star - x) <= 1)
    return x


def assert_supremum(problem, expected):
    """These values are approached, and not attained."""
    result = problem.certify(rtol="1e-6")
    assert result.lower <= expected <= result.upper
    assert result.status in ("exact", "certified")


def test_bregman_proximal_point(problem):
    f, mirror = problem.function(vp.Convex()), problem.function(vp.Convex())
    star = f.minimizer()
    x = bregman_start(problem, mirror, star)
    for _ in range(3):
        x = mirror.bregman_step(x, problem.origin(), 2, plus=f)
    problem.measure(f(x) - f(star))
    assert_supremum(problem, F(1, 2 * 3))


def test_bregman_gradient_steps_under_relative_smoothness(problem):
    f = problem.function(vp.Convex())
    mirror, star = f + problem.function(vp.Convex()), f.minimizer()
    x = bregman_start(problem, mirror, star)
    for _ in range(3):
        x = mirror.bregman_step(x, f.grad(x))
    problem.measure(f(x) - f(star))
    assert_supremum(problem, F(1, 3))


def test_smoothness_adds_over_sums_and_multiples(problem):
    f = sum([2 * problem.function(vp.SmoothConvex(1)), problem.function(vp.SmoothConvex(6)) / 2])
    star = f.minimizer()
    x = start_near(problem, star)
    for _ in range(2):
        x = x - f.grad(x) / 5
    problem.measure(f(x) - f(star))
    assert_value(problem, F(5, 4 * 2 + 2))


def test_a_difference_of_smooth_convex_functions_is_smooth(problem):
    f = problem.function(vp.SmoothConvex(1)) - problem.function(vp.SmoothConvex(1))
    x = [problem.point()]
    for _ in range(2):
        x.append(x[-1] - f.grad(x[-1]))
    problem.assume(f(x[0]) - f(x[-1]) <= 1)
    problem.measure(*(f.grad(point) ** 2 for point in x))
    assert_value(problem, F(4, 3 * 2))


@pytest.mark.parametrize("cls", [vp.Linear(1), vp.SkewLinear(1), vp.SymmetricLinear(-1, 1)])
def test_the_transpose_times_the_operator_is_semidefinite(problem, cls):
    A, x = problem.operator(cls), start_near(problem, problem.origin())
    problem.measure((x - 3 * A.transpose(A(x))) ** 2)
    assert_value(problem, (1 - 3) ** 2)


def test_a_matrix_inequality_takes_a_square_root(problem):
    x, t = problem.point(), problem.scalar()
    problem.assume(x**2 <= 9)
    problem.assume_semidefinite([[x**2, t], [t, 1]])
    problem.measure(t)
    assert_value(problem, 3)


def test_equalities_and_a_minimum(problem):
    x, y = problem.point(), problem.point()
    problem.assume(x**2 + y**2 == 6)
    problem.measure(x**2, 2 * y**2)
    assert_value(problem, 4)


def test_a_problem_without_vectors(problem):
    t = problem.scalar()
    problem.assume(2 * t <= 3)
    problem.measure(t)
    assert_value(problem, F(3, 2))


def test_contradictory_assumptions_are_infeasible(problem):
    x = problem.point()
    problem.assume(x**2 <= -1)
    problem.measure(x**2)
    result = problem.certify()
    assert (result.status, result.upper) == ("infeasible", -math.inf)
