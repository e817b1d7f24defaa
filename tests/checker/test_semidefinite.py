"""The test of semidefiniteness against SymPy's, and on matrices whose answer is known by construction."""

import pytest
import sympy
from flint import arb, arb_mat, fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from verified_pep.checker import semidefinite as module
from verified_pep.checker.semidefinite import Imprecise, pivots, semidefinite
from verified_pep.statement.numbers import precision


@st.composite
def symmetric(draw):
    """B' D B for a diagonal D that is mostly positive, so that singular and indefinite ones both occur."""
    n, rank = draw(st.integers(1, 5)), draw(st.integers(1, 5))
    B = sympy.Matrix(rank, n, draw(st.lists(st.integers(-3, 3), min_size=n * rank, max_size=n * rank)))
    scales = st.sampled_from([1, 2, sympy.Rational(1, 10**60), 10**30, -1, sympy.Rational(-1, 10**60)])
    return B.T * sympy.diag(*(draw(scales) for _ in range(rank))) * B


def exact(M):
    return fmpq_mat(M.rows, M.cols, [fmpq(int(x.p), int(x.q)) for x in M])


def by_descartes(M):
    """The roots of det(t + M) are real. None is positive if and only if no coefficient is negative."""
    return all(c >= 0 for c in (-M).charpoly().all_coeffs())


@given(symmetric())
def test_a_rational_matrix_is_decided(M):
    assert semidefinite(exact(M)) == by_descartes(M)


@given(symmetric(), st.sampled_from([16, 64, 1024]))
def test_balls_may_be_undecided_but_are_never_wrong(M, bits):
    with precision(bits):
        try:
            shown = semidefinite(arb_mat(exact(M)))
        except Imprecise:
            assert bits < 1024 or M.det() == 0
        else:
            assert shown == by_descartes(M)


@given(symmetric())
def test_pivots_are_those_of_the_echelon_form(M):
    assert pivots(exact(M)) == list(M.rref()[1])


@pytest.mark.parametrize("shift, expected", [(1, True), (0, True), (-1, False)])
def test_a_change_of_1e_minus_300_in_a_singular_matrix_decides(shift, expected):
    B = fmpq_mat(11, 12, [fmpq(1, i + j + 1) for i in range(11) for j in range(12)])
    S = B.transpose() * B
    S[11, 11] += fmpq(shift, 10**300)
    assert semidefinite(S) == expected


def test_a_fault_beyond_every_precision_is_not_accepted():
    assert not semidefinite(fmpq_mat([[1, 1], [1, 1 - fmpq(1, 3**100_000)]]))


def test_a_zero_diagonal_needs_a_zero_row():
    assert semidefinite(fmpq_mat([[0, 0], [0, 1]]))
    assert not semidefinite(fmpq_mat([[0, 1], [1, 0]]))
    assert not semidefinite(fmpq_mat([[0, 1], [1, 10**9]]))


def test_skipped_rows_do_not_count():
    S = fmpq_mat([[1, 5], [5, -1]])
    assert semidefinite(S, {1}) and not semidefinite(S, {0})


@pytest.mark.parametrize("entry", [arb(0, 1e-30), arb(1, 2), arb.nan()], ids=str)
def test_a_ball_that_holds_a_negative_number_is_not_accepted(entry):
    with pytest.raises(Imprecise):
        semidefinite(arb_mat([[entry]]))


@pytest.mark.parametrize("W", [[[1, 0], [0, 1]], [[1, 0], [0, 0]], [[1, -1], [1, -1]], [[0, 0], [0, 0]]])
def test_a_bad_guess_at_the_factor_proves_nothing(W, monkeypatch):
    monkeypatch.setattr(module, "_whitener", lambda rows: arb_mat(W))
    assert not semidefinite(fmpq_mat([[1, -2], [-2, 1]]))
