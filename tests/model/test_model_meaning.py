"""A statement says what its user wrote, no more, and always reads back."""

import json
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verified_pep as vp
from verified_pep.checker.read_statement import read_statement
from verified_pep.checker.write import statement_data


@pytest.fixture
def problem():
    return vp.Problem()


def data(problem):
    """The statement as JSON, once the checker's reader has given it back unchanged."""
    written = statement_data(problem._statement())
    assert statement_data(read_statement(json.loads(json.dumps(written)))) == written
    return written


def assert_largest(problem, expression, expected):
    problem.measure(expression)
    result = problem.certify()
    assert result.lower <= expected <= result.upper
    assert result.upper - result.lower <= F(1, 10**8)


def test_the_subgradient_at_a_minimiser_need_not_be_zero(problem):
    f = problem.function(vp.ConvexLipschitz(2))
    assert_largest(problem, f.grad(f.minimizer()) ** 2, 4)


def test_the_subgradient_at_a_minimiser_of_a_sum_need_not_cancel(problem):
    f, h = problem.function(vp.ConvexLipschitz(1)), problem.function(vp.ConvexLipschitz(2))
    assert_largest(problem, (f + h).grad((f + h).minimizer()) ** 2, 9)


def test_the_subgradient_after_a_prox_need_not_be_its_residual(problem):
    f, z = problem.function(vp.ConvexLipschitz(1)), problem.point()
    x = f.prox(z)
    assert_largest(problem, (z - x - f.grad(x)) ** 2, 4)


def test_the_gradient_after_a_prox_is_its_residual(problem):
    f, z = problem.function(vp.SmoothConvex(1)), problem.point()
    x = f.prox(z, 2)
    assert_largest(problem, 1 + (z - x - 2 * f.grad(x)) ** 2, 1)


def test_a_set_valued_operator_need_not_vanish_at_its_zero(problem):
    A = problem.operator(vp.Monotone())
    image = A(A.zero())
    problem.assume(image**2 <= 5)
    assert_largest(problem, image**2, 5)


def test_grad_repeats_itself_and_subgradient_does_not(problem):
    f, x = problem.function(vp.ConvexLipschitz(1)), problem.point()
    other = f.subgradient(x)
    assert_largest(problem, 1 + (f.grad(x) - f.grad(2 * x - x)) ** 2, 1)
    assert_largest(problem, (f.grad(x) - other) ** 2, 4)


def test_a_point_has_one_value_whatever_its_subgradients(problem):
    f, z = problem.function(vp.Convex()), problem.point()
    x = f.prox(z)
    problem.measure(f(x) + f.grad(x) @ f.subgradient(x.named("y")))
    samples = data(problem)["functions"][0]["samples"]
    assert len({sample["gradient"] for sample in samples}) == 3
    assert all(sample["value"] == samples[0]["value"] for sample in samples)


@pytest.mark.parametrize("cls", [vp.ConvexQuadratic(), vp.QuadraticUpperBound(), vp.SmoothConvex()])
def test_two_minimisers_may_differ(problem, cls):
    f = problem.function(cls)
    distance = (f.minimizer() - f.minimizer()) ** 2
    problem.assume(distance <= 7)
    assert_largest(problem, distance, 7)


@pytest.mark.parametrize("declare", [lambda f, x: None, lambda f, x: f.minimizer(at=x)])
def test_an_anchored_class_has_just_one_minimiser_unless_more_are_asked_for(problem, declare):
    f, x = problem.function(vp.ConvexQuadratic()), problem.point()
    declare(f, x)
    problem.measure(f(problem.point()))
    assert data(problem) == data(problem)
    assert [sample.get("role") for sample in data(problem)["functions"][0]["samples"]].count("minimizer") == 1


@pytest.mark.parametrize(
    ("factor", "samples"),
    [(1, 1), (vp.sqrt(2) * vp.sqrt(2) / 2, 1), (1 + F(1, 10**40), 2), (2**31, 2), (vp.sqrt(2), 2)],
)
def test_points_are_merged_only_if_they_are_equal(problem, factor, samples):
    f, x, y = problem.function(vp.SmoothConvex()), problem.point(), problem.point()
    problem.measure(f(x + y) - f((x + 3 * y).named("z") - 3 * y + factor * y))
    assert len(data(problem)["functions"][0]["samples"]) == samples


def test_evaluating_an_indicator_is_noted_as_an_assumption(problem):
    box, x = problem.function(vp.Indicator(1)), problem.point("u")
    y = box.project(problem.point())
    problem.measure(box(y) + box(x) + (x - y) ** 2)
    assert [note for note in problem.certify().notes if "indicator" in note] == [
        "Evaluating the indicator f assumes that the point is in its set: u."
    ]


def test_a_criterion_that_is_replaced_unused_is_noted(problem):
    def noted():
        return any("measure()" in note for note in problem.certify().notes)

    x = problem.point()
    problem.assume(x**2 <= 1)
    problem.measure(x**2)
    problem.measure(2 * x**2)
    assert noted()
    problem.measure(x**2)
    assert not noted()


@pytest.mark.parametrize(
    "tenth", [0.1, np.float64(0.1), np.float32(0.1), F(1, 10), Decimal("0.1"), "1/10", vp.sqrt("0.01")]
)
def test_every_kind_of_number_is_exact_on_either_side(problem, tenth):
    x = problem.point("x")
    problem.assume(tenth >= x**2)
    problem.measure((tenth * x) @ (x * tenth) + tenth * x**2 * np.int64(3) - tenth)
    written = data(problem)
    assert written["assumptions"][0]["form"]["constant"] == written["criterion"][0]["constant"] == "-1/10"
    assert written["criterion"][0]["products"] == [
        ["1", {"x": "1/10"}, {"x": "1/10"}],
        ["3/10", {"x": "1"}, {"x": "1"}],
    ]


def test_an_array_of_coefficients_combines_points(problem):
    x, y = problem.point("x"), problem.point("y")
    problem.measure((np.array([0.5, 2]) @ np.array([x, y])) @ x)
    assert data(problem)["criterion"][0]["products"] == [["1", {"x": "1/2", "y": "2"}, {"x": "1"}]]


def test_constants_behave_as_numbers():
    root = vp.sqrt(2)
    assert (1 + root) * (root - 1) == 1 and root**-2 == 0.5 and vp.sqrt(16) ** F(3, 2) == 8
    assert 1.414 < +root < F(283, 200) and abs(1 - root) == root - 1 and root != 1.4142135623730951
    assert root and not root * root - 2 and not (1 + root) * (root - 1) - 1
    assert float(np.float64(3) / root) == pytest.approx(3 / 2**0.5)
    with pytest.raises(TypeError):
        hash(root)


def test_long_and_clashing_names_stay_valid_and_distinct(problem):
    f, A = problem.function(vp.Convex(), "x"), problem.operator(vp.Monotone(), "A" + "1" * 63)
    points = [problem.point(name) for name in ("a" + "0" * 63, "a" + "0" * 62 + "1", "g_1", "x_1", "zero")]
    problem.constant(None, vp.sqrt(2))
    problem.measure(f(f.minimizer()), *(f.grad(x) @ A(x.named(None)) * vp.sqrt(2) for x in points))
    assert len(data(problem)["vectors"]) == 1 + 3 * len(points)


def test_a_running_sum_keeps_the_statement_linear_in_size():
    def size(N):
        problem = vp.Problem()
        f, x = problem.function(vp.SmoothConvex()), problem.point()
        total = x
        for _ in range(N):
            total = total - f.grad(x)
            x = total + x
        problem.measure(f(x))
        return len(json.dumps(data(problem)))

    assert size(400) < 4.5 * size(100)


NUMBERS = st.recursive(
    st.sampled_from([vp.sqrt(2), -vp.sqrt(3), vp.sqrt(4), vp.sqrt(1) / -3, vp.sqrt(0), vp.sqrt(1)]),
    lambda inner: st.builds(
        lambda a, b, op: op(a, b),
        inner,
        inner,
        st.sampled_from(
            [lambda a, b: a - b, lambda a, b: -a * b, lambda a, b: a / (1 + b**2), lambda a, b: -(a**3) + b]
        ),
    ),
    max_leaves=20,
)
MOVES = [
    lambda f, h, A, x, y, c: x - c * (f + h).grad(y),
    lambda f, h, A, x, y, c: (f + h).prox(x + c * y, 1 + c**2),
    lambda f, h, A, x, y, c: (2 * f + h).minimizer(at=x),
    lambda f, h, A, x, y, c: h.subgradient(x - y),
    lambda f, h, A, x, y, c: f.minimizer(),
    lambda f, h, A, x, y, c: h.linear_minimizer(c * x),
    lambda f, h, A, x, y, c: f.line_search(x, y),
    lambda f, h, A, x, y, c: h.bregman_step(x, f.inexact_grad(y, relative=1 + c**2), plus=f),
    lambda f, h, A, x, y, c: A.transpose(A.resolvent(c * x)),
    lambda f, h, A, x, y, c: A.fixed_point(at=x - y),
]


@given(st.lists(st.tuples(st.sampled_from(MOVES), st.integers(0, 20), NUMBERS), max_size=12))
def test_every_statement_reads_back(moves):
    problem = vp.Problem()
    f, h = problem.function(vp.ConvexQuadratic(L=vp.sqrt(2))), problem.function(vp.Convex())
    A, points = problem.operator(vp.Linear()), [problem.point()]
    for move, index, c in moves:
        points.append(move(f, h, A, points[-1], points[index % len(points)], c))
    problem.measure(*(f(x) + x**2 for x in points))
    assert len(data(problem)["criterion"]) == len(points)


MISUSE = [
    (lambda p, f, h, A, x: p.certify(), "no criterion"),
    (lambda p, f, h, A, x: p.function(vp.Convex), "class with its parameters"),
    (lambda p, f, h, A, x: p.function(vp.Monotone()), r"declared with operator\(\)"),
    (lambda p, f, h, A, x: p.point("x"), "in use"),
    (lambda p, f, h, A, x: p.point("x'"), "must be a letter"),
    (lambda p, f, h, A, x: p.constant("inf", vp.sqrt(2)), "cannot be named inf"),
    (lambda p, f, h, A, x: p.assume(x == 2 * x), "takes a comparison"),
    (lambda p, f, h, A, x: p.assume(0 <= f(x) <= 1), "no truth value"),
    (lambda p, f, h, A, x: p.assume(x <= 1), "points cannot be compared"),
    (lambda p, f, h, A, x: p.measure(min(f(x), h(x))), r"measure\(a, b\)"),
    (lambda p, f, h, A, x: p.measure([f(x)]), "expected a number"),
    (lambda p, f, h, A, x: p.measure(x), "expected a number"),
    (lambda p, f, h, A, x: p.assume_semidefinite(f(x)), "must be a list"),
    (lambda p, f, h, A, x: p.assume_semidefinite(["12", "21"]), "must be a list"),
    (lambda p, f, h, A, x: p.assume_semidefinite([[1, f(x)], [0, 1]]), "symmetric"),
    (lambda p, f, h, A, x: p.assume_semidefinite([[1, 0]]), "square"),
    (lambda p, f, h, A, x: f(vp.Problem().point()), "different problems"),
    (lambda p, f, h, A, x: f(np.zeros(2)), "expected a point"),
    (lambda p, f, h, A, x: f(x) * f(x), "multiplied by numbers"),
    (lambda p, f, h, A, x: f(x) ** 2, "no powers"),
    (lambda p, f, h, A, x: np.array([1.0, 2.0]) * x, "not a number"),
    (lambda p, f, h, A, x: float("nan") * x, "not a finite number"),
    (lambda p, f, h, A, x: x / 0, "division by zero"),
    (lambda p, f, h, A, x: 1 - x, "expected a point"),
    (lambda p, f, h, A, x: x ** np.array([2, 2]), "only be squared"),
    (lambda p, f, h, A, x: f + A, "can be added"),
    (lambda p, f, h, A, x: f - None, "can be added"),
    (lambda p, f, h, A, x: f - f, "identically zero"),
    (lambda p, f, h, A, x: f - h, "weight must be positive"),
    (lambda p, f, h, A, x: (h - f).minimizer(), "need not be convex"),
    (lambda p, f, h, A, x: (-f).minimizer(), "need not be convex"),
    (lambda p, f, h, A, x: (-f).prox(x), "need not be convex"),
    (lambda p, f, h, A, x: p.function(vp.WeaklyConvex(2)).prox(x, "1/2"), r"step \* rho < 1"),
    (lambda p, f, h, A, x: h.prox(x, None), "not a number"),
    (lambda p, f, h, A, x: h.prox(x, -1), "must be positive"),
    (lambda p, f, h, A, x: h.project(x), "needs an Indicator"),
    (lambda p, f, h, A, x: f.line_search(x), "at least one direction"),
    (lambda p, f, h, A, x: f.line_search(x, [x]), "expected a point"),
    (lambda p, f, h, A, x: f.inexact_grad(x, relative=-1), "not be negative"),
    (lambda p, f, h, A, x: f.bregman_step(x, x, plus="h"), "plus must be a function"),
    (lambda p, f, h, A, x: A.transpose(x), "class Linear"),
    (lambda p, f, h, A, x: vp.sqrt(-1), "negative"),
    (lambda p, f, h, A, x: [f.minimizer(at=x) for _ in range(5000)], "past the limit"),
]


@pytest.mark.parametrize(("misuse", "message"), MISUSE)
def test_misuse_is_explained(problem, misuse, message):
    f, h = problem.function(vp.SmoothConvex()), problem.function(vp.Convex())
    with pytest.raises(vp.InputError, match=message):
        misuse(problem, f, h, problem.operator(vp.Monotone()), problem.point("x"))
