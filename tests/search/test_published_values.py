"""Values from Taylor, Hendrickx and Glineur (2017), and closed forms."""

from fractions import Fraction

import pytest
from theory import accelerated_objective, gm_objective, gm_squared_gradient, holds

import verified_pep as vp


@pytest.mark.parametrize("N", [0, 1, 2, 5, 10, 15, 20, 30, 100])
def test_table_2_is_exact(N):
    result = vp.worst_case("gm", N=N, step_size="3/2")
    assert (result.status, result.lower, result.upper) == (
        "exact",
        Fraction(1, 6 * N + 2),
        Fraction(1, 6 * N + 2),
    )
    assert result.dimension == 1


def test_the_one_step_proof_is_the_papers():
    proof = vp.worst_case("gm", N=1, step_size="3/2")._certificate.proof
    multipliers = {key: sorted(map(str, values.values())) for key, values in proof.multipliers.items()}
    assert multipliers == {"start": ["1/8"], "f.interpolation": ["1/2"] * 3}


@pytest.mark.parametrize("method", ["fgm", "ogm"])
@pytest.mark.parametrize("sequence", ["primary", "secondary"])
@pytest.mark.parametrize("N", [1, 5, 20])
def test_accelerated_methods_hold_conjectures_4_and_5(method, sequence, N):
    result = vp.worst_case(method, N=N, sequence=sequence)
    assert holds(result, accelerated_objective(method, N, sequence), "1e-9")


TABLE_4 = {2: (3.00, 3.00, 3.00), 4: (5.84, 5.84, 5.00), 10: (15.14, 15.62, 12.66), 20: (25.08, 34.49, 30.77)}
COLUMNS = [("fgm", "gradient"), ("fgm", "min-gradient"), ("mfgm", "min-gradient")]


@pytest.mark.parametrize("N", TABLE_4)
@pytest.mark.parametrize("column", range(3))
def test_table_4(N, column):
    method, criterion = COLUMNS[column]
    result = vp.worst_case(method, N=N, criterion=criterion, sequence="primary")
    assert result.status in ("exact", "certified")
    assert round(float(result.upper) ** -0.5, 2) == TABLE_4[N][column]


@pytest.mark.parametrize(
    ("N", "h", "mu"),
    [
        (10, "39/20", 0),
        (10, 1, "1/10"),
        (30, "1.9238", 0),
        (30, 1, "1/2"),
        (30, 3, 0),
        (5, 2, 0),
        (30, 1, "999/1000"),
        (10, 1, "1e-12"),
    ],
)
def test_rational_worst_cases_are_exact_at_any_scale(N, h, mu):
    result = vp.worst_case("gm", N=N, step_size=h, mu=mu)
    assert result.lower == result.upper == gm_objective(N, h, mu)


@pytest.mark.parametrize(("h", "mu"), [(1, "1/10"), ("9/5", 0), ("1/2", "1/2")])
def test_the_gradient_norm_is_exact(h, mu):
    result = vp.worst_case("gm", N=10, step_size=h, mu=mu, criterion="gradient")
    assert result.lower == result.upper == gm_squared_gradient(10, h, mu)


def test_a_long_step_schedule_is_exact():
    result = vp.worst_case("schedule", steps=[1.5, 2.2, 1.5, 12, 1.5, 2.2, 1.5])
    assert result.lower == result.upper == Fraction(9801, 20000)


def test_the_distance_contracts_at_the_known_rate():
    result = vp.worst_case("gm", N=6, step_size="3/2", mu="1/10", criterion="distance")
    assert result.lower == result.upper == Fraction(17, 20) ** 12


@pytest.mark.parametrize(("L", "gap"), [(1, 1), (3, "2/7")])
def test_the_start_on_the_objective(L, gap):
    result = vp.worst_case("gm", N=4, L=L, gap=gap, start="objective", criterion="gradient")
    assert result.lower == result.upper == 2 * L * Fraction(gap) / 9


@pytest.mark.parametrize(("L", "R"), [("1e9", "1e-9"), ("3e400", "1e-300"), ("1e-12", "1e15"), (3, "2/7")])
@pytest.mark.parametrize("method", ["gm", "fgm"])
def test_any_L_and_R(method, L, R):
    result, scale = vp.worst_case(method, N=8, L=L, R=R), Fraction(L) * Fraction(R) ** 2
    if method == "gm":
        assert result.lower == result.upper == scale / 34
    else:
        assert result.status == "certified"
        assert (
            result.lower
            <= scale * Fraction(str(accelerated_objective("fgm", 8, "secondary")))
            <= result.upper
        )


def test_irrational_parameters():
    result = vp.worst_case("gm", N=3, L="sqrt(2)", R="root(2, 4)")
    assert holds(result, Fraction(2, 14), "1e-9")


@pytest.mark.parametrize("method", ["fgm", "ogm"])
def test_fifty_digits(method):
    result = vp.worst_case(method, N=10, rtol="1e-50")
    assert result.status == "certified"
    assert holds(result, accelerated_objective(method, 10, "secondary"), "1e-50")


@pytest.mark.parametrize(("pairs", "value"), [("neighbours", 59.80), ("forward", 46.63)])
def test_restricted_pairs_give_drori_and_teboulles_relaxation(pairs, value):
    result = vp.worst_case("gm", N=10, step_size="1.834053", pairs=pairs)
    assert result.status == "wide"
    assert round(float(1 / result.upper), 2) == value
