"""The names that scripts outside the project rely on."""

from fractions import Fraction

import numpy as np
import pytest

import verified_pep as vp


def test_a_named_method_from_result_to_function(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = vp.worst_case("gm", N=10, step_size="3/2")
    assert (result.lower, result.upper, result.status) == (Fraction(1, 62), Fraction(1, 62), "exact")
    result.save("gm.json")

    checked = vp.check("gm.json")
    assert "62" in checked.proof.latex()
    w = checked.function
    x = w.x0
    for _ in range(10):
        x = x - 1.5 * w.gradient(x)
    assert np.linalg.norm(w.x0 - w.minimizer) == pytest.approx(1)
    assert w(w.x0) > w(x) == pytest.approx(w.minimum + 1 / 62)


def test_a_problem_in_the_language():
    problem = vp.Problem()
    f = problem.function(vp.SmoothStronglyConvex(mu="1/10", L=1))
    h = problem.function(vp.Convex())
    x_star, x = (f + h).minimizer(), problem.point()
    problem.assume((x - x_star) ** 2 <= 1)
    for _ in range(3):
        x = h.prox(x - Fraction(3, 2) * f.grad(x), step=Fraction(3, 2))
    problem.measure(f(x) + h(x) - f(x_star) - h(x_star))
    result = problem.certify()

    # On x >= 0, f = x^2/20 + c x has x_3 = r - 10 c (1 - r), for r = (17/20)^3. The best c gives this.
    r = Fraction(17, 20) ** 3
    assert result.status in ("exact", "certified")
    assert result.lower <= r**2 / (20 * (1 - r**2)) <= result.upper


def test_a_problem_from_pepit():
    PEPit = pytest.importorskip("PEPit")
    functions, pepit_problem = pytest.importorskip("PEPit.functions"), PEPit.PEP()
    f = pepit_problem.declare_function(functions.SmoothConvexFunction, L=1)
    x_star, x = f.stationary_point(), pepit_problem.set_initial_point()
    pepit_problem.set_initial_condition((x - x_star) ** 2 <= 1)
    pepit_problem.set_performance_metric(f(x - f.gradient(x)) - f(x_star))

    result = vp.from_pepit(pepit_problem).certify()
    assert result.lower <= Fraction(1, 6) <= result.upper <= Fraction(1, 6) + Fraction(1, 10**9)
