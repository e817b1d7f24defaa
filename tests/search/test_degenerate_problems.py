import math
from fractions import Fraction

import mpmath
import pytest
from theory import accelerated_objective, holds

import verified_pep as vp


def start(cls):
    problem = vp.Problem()
    f = problem.function(cls)
    return problem, f, f.minimizer(), problem.point()


@pytest.mark.parametrize(
    ("method", "options", "value"),
    [
        ("gm", {"N": 3, "step_size": 0}, Fraction(1, 2)),
        ("schedule", {"steps": [1, 0, 0, 1]}, Fraction(1, 10)),
        ("matrix", {"matrix": [[1], [0, 0], [1, 0, 0]], "convention": "cumulative"}, Fraction(1, 6)),
        ("matrix", {"matrix": [[1], [0, 0]], "convention": "cumulative"}, Fraction(1, 2)),
        ("gm", {"N": 0, "criterion": "gradient"}, 1),
        ("gm", {"N": 4, "R": 0}, 0),
        ("gm", {"N": 4, "gap": 0, "start": "objective", "criterion": "gradient"}, 0),
        ("gm", {"N": 4, "criterion": "distance"}, 1),
    ],
)
def test_zero_steps_repeated_points_and_zero_radius(method, options, value):
    result = vp.worst_case(method, **options)
    assert result.lower == result.upper == value


def test_a_worst_case_of_zero_that_needs_a_proof():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    problem.measure(f(x - f.grad(x)) - f(x))
    result = problem.certify()
    assert (result.status, result.lower, result.upper) == ("exact", 0, 0)


def test_a_potential_function_decreases():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))

    def potential(k, x):
        return k * (f(x) - f(x_star)) + (x - x_star) ** 2 / 2

    problem.measure(potential(6, x - f.grad(x)) - potential(5, x))
    result = problem.certify()
    assert (result.lower, result.upper) == (0, 0)


def test_a_negative_worst_case():
    problem, f, x_star, x = start(vp.SmoothStronglyConvex(mu="1/4", L=1))
    problem.assume((x - x_star) ** 2 >= 1)
    problem.measure(f(x_star) - f(x))
    assert holds(problem.certify(), Fraction(-1, 8))


def test_a_supremum_that_is_not_attained():
    """On an ever flatter function the method makes ever less progress."""
    assert holds(vp.worst_case("gm", N=2, start="objective"), 1, "1e-9")


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("gm", {"N": 2, "L": "inf"}),
        ("gm", {"N": 0, "L": "inf"}),
        ("gm", {"N": 3, "L": "inf", "mu": 1, "criterion": "gradient"}),
        ("gm", {"N": 2, "L": "inf", "step_size": 0}),
        ("fgm", {"N": 3, "L": "inf"}),
        ("gm", {"N": 2, "start": "objective", "criterion": "distance"}),
        ("proximal-gradient", {"N": 0}),
    ],
)
def test_unbounded_problems(method, options):
    result = vp.worst_case(method, **options)
    assert (result.status, result.lower, result.upper) == ("unbounded", math.inf, math.inf)


def test_a_missing_assumption_is_unbounded():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.measure(f(x - f.grad(x)) - f(x_star))
    assert problem.certify().status == "unbounded"


def test_a_value_with_no_reference_is_unbounded():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    problem.measure(f(x))
    assert problem.certify().status == "unbounded"


def test_contradictory_assumptions_are_infeasible():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    problem.assume(f(x) - f(x_star) >= 1)
    problem.measure(f.grad(x) ** 2)
    result = problem.certify()
    assert (result.status, result.upper) == ("infeasible", -math.inf)


def test_an_equality_and_a_redundant_vector():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.point("unused")
    problem.assume((x - x_star) ** 2 == 4)
    problem.measure(f(x - f.grad(x)) - f(x_star))
    assert holds(problem.certify(), Fraction(2, 3))


def test_an_equality_hidden_in_an_inequality():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    y = problem.point()
    problem.assume((x - x_star) ** 2 <= 1)
    problem.assume((y - (x - f.grad(x))) ** 2 <= 0)
    problem.measure(f(y) - f(x_star))
    assert holds(problem.certify(), Fraction(1, 6), "1e-9")


def test_irrational_steps_with_a_free_minimiser():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    problem.measure((x - vp.sqrt(2) * f.grad(x) - x_star) ** 2)
    assert holds(problem.certify(), 1, "1e-9")


def test_an_irrational_weight_on_the_values():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    problem.measure(vp.sqrt(2) * (f(x - f.grad(x)) - f(x_star)))
    result = problem.certify()
    assert result.status == "certified"
    assert result.lower**2 <= Fraction(2, 36) <= result.upper**2


def test_a_criterion_without_unknowns():
    problem = vp.Problem()
    problem.measure(3)
    assert holds(problem.certify(), 3)


def test_a_false_equation_is_infeasible():
    problem = vp.Problem()
    x = problem.point()
    problem.assume(0 * x**2 == "1/3")
    problem.measure(x**2)
    assert problem.certify().status == "infeasible"


def test_unbounded_directions_with_long_coefficients():
    """Mirror descent on a function that is 1-smooth relative to h: f(x_N) - f(y) <= D(y, x_0) / (step N)."""
    step, problem = Fraction("0.7071067811865476"), vp.Problem()
    rest, f = problem.function(vp.Convex()), problem.function(vp.Convex())
    h = f + rest
    x_star, x = f.minimizer(), problem.point()
    problem.assume(h(x_star) - h(x) - h.grad(x) * (x_star - x) <= 1)
    for _ in range(2):
        x = h.bregman_step(x, f.grad(x), step)
    problem.measure(f(x) - f(x_star))
    assert holds(problem.certify(rtol=1e-6), 1 / (2 * step), "1e-6")


def test_a_symmetry_with_an_irrational_direction():
    """Douglas-Rachford contracts by max(1/(1 + step mu), step L/(1 + step L)) in each step."""
    result = vp.worst_case("douglas-rachford", N=2, mu="1/10", step_size="sqrt(2)")
    assert holds(result, (1 + mpmath.sqrt(2) / 10) ** -4, "1e-9")


def test_unbounded_directions_with_an_irrational_diameter():
    one, two = (vp.worst_case("frank-wolfe", N=2, D=D) for D in (1, "sqrt(2)"))
    assert two.status == "certified"
    assert max(2 * one.lower, two.lower) <= min(2 * one.upper, two.upper)


def test_a_search_over_all_gradients_is_as_good_as_the_optimized_method():
    """Drori and Taylor: the greedy method meets OGM's bound."""
    problem, f, x_star, x0 = start(vp.SmoothConvex(L=1))
    problem.assume((x0 - x_star) ** 2 <= 1)
    x, gradients = x0, []
    for _ in range(3):
        gradients.append(f.grad(x))
        x = f.line_search(x0, *gradients)
    problem.measure(f(x) - f(x_star))
    assert holds(problem.certify(), accelerated_objective("ogm", 3, "secondary"), "1e-9")


def test_an_irrational_step_before_a_line_search_has_an_upper_bound():
    problem, f, x_star, x = start(vp.SmoothConvex(L=1))
    problem.assume((x - x_star) ** 2 <= 1)
    x = x - vp.sqrt(2) * f.grad(x)
    problem.measure(f(f.line_search(x, f.grad(x))) - f(x_star))
    assert 0 < problem.certify().upper < 1 / (4 * 2**0.5 + 2)  # the bound before the line search


@pytest.mark.parametrize(
    ("method", "options", "value"),
    [
        ("proximal-gradient", {"N": 2, "step_size": "1e-9"}, Fraction(10**9, 8)),
        ("proximal-point", {"steps": "1e-3,1e3"}, 1 / (4 * (Fraction(1, 10**3) + 10**3))),
        ("proximal-gradient", {"N": 2, "mu": "0.999999", "criterion": "distance"}, Fraction(1, 10**24)),
        ("proximal-gradient", {"N": 5, "step_size": 100, "criterion": "distance"}, 99**10),
    ],
)
def test_composite_problems_at_any_scale(method, options, value):
    assert holds(vp.worst_case(method, **options), value, "1e-9")


@pytest.mark.parametrize(("N", "h"), [(3, 5), (5, 3), (10, "5/2"), (4, 100)])
def test_long_steps_from_a_start_on_the_objective(N, h):
    """Nothing bounds x_0 - x_*, and the quadratic makes the value large."""
    value = (1 - Fraction(h)) ** (2 * N)
    assert holds(vp.worst_case("gm", N=N, step_size=h, start="objective"), value, "1e-9")
    assert holds(
        vp.worst_case("gm", N=N, step_size=h, start="objective", criterion="gradient"), 2 * value, "1e-9"
    )
