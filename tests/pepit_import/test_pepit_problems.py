"""Constraints at every level, names, and PEPit's objects and global state."""

import gc
import math
from fractions import Fraction

import PEPit
import pytest
from PEPit import PEP, Expression, Point
from PEPit.functions import (
    BlockSmoothConvexFunctionCheap,
    ConvexFunction,
    SmoothConvexFunction,
    SmoothStronglyConvexFunction,
)
from PEPit.primitive_steps import exact_linesearch_step, proximal_step
from pepit_problems import gradient_method, holds, noted, solve, started

import verified_pep as vp

CLASSES = [
    PEPit.PEP,
    PEPit.BlockPartition,
    PEPit.Constraint,
    Expression,
    PEPit.Function,
    Point,
    PEPit.PSDMatrix,
]


def state(*things):
    """Each attribute's identity, and that of each entry of a list or a dictionary."""
    return [
        (name, id(x), [id(entry) for entry in x] if isinstance(x, list | dict) else None)
        for thing in (*CLASSES, *things)
        for name, x in vars(thing).items()
    ]


def line_search_on_a_sum():
    """The constraints belong to the sum, which the PEP does not list. The rate is ((L - mu)/(L + mu))^2."""
    pep = PEP()
    total = 2 * pep.declare_function(SmoothStronglyConvexFunction, mu=0.25, L=1)
    star, x = total.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition(total(x) - total(star) <= 1)
    _, _, value = exact_linesearch_step(x, total, [total.gradient(x)])
    pep.set_performance_metric(value - total(star))
    return pep, total


def coordinate_step():
    pep = PEP()
    partition = pep.declare_block_partition(d=2)
    f = pep.declare_function(BlockSmoothConvexFunctionCheap, L=[1.0, 2.0], partition=partition)
    star, x = f.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - star) ** 2 <= 1)
    pep.set_performance_metric(f(x - partition.get_block(f.gradient(x), 0)) - f(star))
    return pep, f, partition


def test_the_gradient_method_reads_as_on_paper():
    problem = vp.from_pepit(gradient_method(n=3, step=1 / 3, L=3)[0])
    result = problem.certify()
    assert isinstance(problem, vp.Problem)
    assert result.lower == result.upper == Fraction(3, 14)
    for line in ("f(x_star) = f_star is its minimum", "x_3 = x_2 - 1/3 g_2", "|x_0 - x_star|^2 <= 1"):
        assert line in result.theorem
    assert "f_3 - f_star <= 3/14" in result.theorem


def test_each_summand_has_its_own_gradients_and_values():
    pep = PEP()
    f, h = pep.declare_function(SmoothConvexFunction, L=1), pep.declare_function(ConvexFunction)
    star, x = (f + h).stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - star) ** 2 <= 1)
    for _ in range(2):
        x, _, _ = proximal_step(x - f.gradient(x), h, 1)
    pep.set_performance_metric(f(x) + h(x) - f(star) - h(star))
    result = vp.from_pepit(pep).certify()
    assert result.lower == result.upper == Fraction(1, 8)
    assert "h(x_star) = h_star" in result.theorem and "x_2 = x_1 - g_1 - s_2" in result.theorem


def test_users_names_are_kept_as_far_as_they_are_valid():
    pep = PEP()
    f = pep.declare_function(SmoothConvexFunction, L=1, name="loss")
    star, x = f.stationary_point(name="w^*"), pep.set_initial_point(name="loss")
    pep.set_initial_condition((x - star) ** 2 <= 1, name="R: the {radius}")
    y = x - f.gradient(x, name="$%")
    y.set_name("\\y_{1}")
    pep.set_performance_metric(f.value(y, name="last") - f(star))
    result = vp.from_pepit(pep).certify()
    assert result.upper == Fraction(1, 6)
    assert "loss(y_1) = last" in result.theorem and "loss(w_star)" in result.theorem
    assert result._certificate.statement.assumptions[0].name == "R_the_radius"


def test_several_metrics_mean_their_minimum():
    pep, _, star, x = started(L=1)
    pep.set_performance_metric((x - star) ** 2)
    pep.set_performance_metric(1 - 3 * (x - star) ** 2)
    assert holds(vp.from_pepit(pep).certify(), 0.25)


@pytest.mark.parametrize("owner", ["problem", "function", "partition"])
def test_a_constraint_counts_only_while_it_is_active(owner):
    pep, f, star, x = started(L=1)
    partition = pep.declare_block_partition(d=1)
    constraint = (x - star) ** 2 <= 0.25
    {"problem": pep, "function": f, "partition": partition}[owner].add_constraint(constraint)
    pep.set_performance_metric(f(x) - f(star))
    assert vp.from_pepit(pep).certify().upper == Fraction(1, 8)
    constraint.deactivate()
    assert vp.from_pepit(pep).certify().upper == Fraction(1, 2)


@pytest.mark.parametrize("on_the_function", [False, True])
def test_a_matrix_inequality_counts_only_while_it_is_active(on_the_function):
    pep, f, star, x = started(L=1)
    t, owner = Expression(), f if on_the_function else pep
    owner.add_psd_matrix([[f(x) - f(star), t], [t, 8]])
    pep.add_constraint(t <= 3)
    pep.set_performance_metric(t)
    assert holds(vp.from_pepit(pep).certify(), 2)
    owner.list_of_psd[0].deactivate()
    assert holds(vp.from_pepit(pep).certify(), 3)


def test_a_matrix_inequality_asks_for_symmetry():
    pep, _, star, x = started(L=1)
    t = Expression()
    pep.add_psd_matrix([[4, (x - star) ** 2], [t, 4]])
    pep.set_performance_metric(t)
    assert holds(vp.from_pepit(pep).certify(), 1)


def test_blocks_are_orthogonal_unless_that_is_deactivated():
    pep = PEP()
    partition, x = pep.declare_block_partition(d=2), pep.set_initial_point()
    for k in range(2):
        pep.add_constraint(partition.get_block(x, k) ** 2 <= 1)
    pep.set_performance_metric(x**2)
    assert holds(vp.from_pepit(pep).certify(), 2)
    solve(pep)
    partition.list_of_constraints[0].deactivate()
    assert holds(vp.from_pepit(pep).certify(), 4)


def test_a_vector_of_length_zero_is_substituted():
    pep, f, star, x = started(L=1)
    y, z = Point(), Point()
    pep.add_constraint((y - x + f.gradient(x)) ** 2 + (z - y) ** 2 <= 0)
    pep.set_performance_metric(f(z) - f(star))
    result = vp.from_pepit(pep).certify()
    assert result.lower == result.upper == Fraction(1, 6) and noted(result, "substituted")


def test_nothing_is_changed_before_or_after_a_solve():
    pep, f, partition = coordinate_step()
    before = state(pep, f, partition)
    early = vp.from_pepit(pep)
    assert state(pep, f, partition) == before
    value = solve(pep)
    after = state(pep, f, partition)
    late = vp.from_pepit(pep)
    assert state(pep, f, partition) == after
    assert early._statement().assumptions == late._statement().assumptions
    result = early.certify(rtol=1e-6)
    assert result.upper == pytest.approx(value, rel=1e-5) and not noted(result, "Another PEP")
    assert solve(pep) == pytest.approx(value)


def test_nothing_is_changed_by_a_failure():
    pep, f, partition = coordinate_step()
    pep.add_constraint(f.list_of_points[1][2] <= math.nan, name="budget")
    before = state(pep, f, partition)
    with pytest.raises(vp.InputError, match="'budget' has the coefficient nan"):
        vp.from_pepit(pep)
    assert state(pep, f, partition) == before


def test_a_sum_that_is_still_held_is_found_after_another_pep():
    pep, total = line_search_on_a_sum()
    other, f = gradient_method()
    before = state(other, f, total)
    result = vp.from_pepit(pep).certify()
    assert holds(result, 0.36) and len(result._certificate.statement.functions) == 1
    assert noted(result, "Another PEP was created")
    assert state(other, f, total) == before
    assert solve(other) == pytest.approx(0.1, rel=1e-5)


def test_a_solved_problem_is_whole_after_another_pep():
    pep = line_search_on_a_sum()[0]
    solve(pep)
    gradient_method()
    gc.collect()
    result = vp.from_pepit(pep).certify()
    assert holds(result, 0.36) and not noted(result, "Another PEP")


def test_problems_that_are_built_side_by_side_stay_apart():
    peps = PEP(), PEP()
    for L, pep in zip((1, 4), peps, strict=True):
        f = pep.declare_function(SmoothConvexFunction, L=L)
        star, x = f.stationary_point(), pep.set_initial_point()
        (1 * f).add_constraint((x - star) ** 2 <= 1)
        pep.set_performance_metric(f(x) - f(star))
    results = [vp.from_pepit(pep).certify() for pep in peps]
    assert [result.upper for result in results] == [Fraction(1, 2), 2]
    assert all(len(result._certificate.statement.assumptions) == 1 for result in results)


def test_an_unbounded_problem_stays_unbounded():
    pep, _ = gradient_method(step=math.sqrt(0.5))
    pep.list_of_constraints[0].deactivate()
    assert vp.from_pepit(pep).certify().status == "unbounded"


@pytest.mark.parametrize(("given", "words"), [(vp.Problem, "type Problem"), (PEP, "no performance metric")])
def test_bad_input_is_named(given, words):
    with pytest.raises(vp.InputError, match=words):
        vp.from_pepit(given())
