"""Numbers, their text and their identities, against fractions, mpmath and algebra done by hand."""

import operator
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import assume, given
from hypothesis import strategies as st

from verified_pep import InputError
from verified_pep.statement.errors import PastLimit, excerpt
from verified_pep.statement.expressions import exact, parse, show
from verified_pep.statement.identities import all_zero, nonnegative, positive
from verified_pep.statement.numbers import ball, common_bits, precision, root, sign

MP = mpmath.mp.clone()
MP.dps = 300
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def expressions(leaves):
    """Pairs of a text and its value, which is computed without the code under test."""

    def binary(parts):
        (a, x), op, (b, y) = parts
        op = "*" if op == "/" and abs(y) < 1e-100 else op
        return f"({a}) {op} ({b})", OPERATIONS[op](x, y)

    def extend(inner):
        powers = st.tuples(inner, st.integers(0, 3)).map(lambda p: (f"({p[0][0]})^{p[1]}", p[0][1] ** p[1]))
        negated = inner.map(lambda p: (f"-({p[0]})", -p[1]))
        return st.tuples(inner, st.sampled_from("+-*/"), inner).map(binary) | powers | negated

    return st.recursive(leaves, extend, max_leaves=8)


SMALL = st.sampled_from([0, 1, -1, 2, Fraction(-3, 2), Fraction(1, 10), 7]).map(Fraction)
ROOTS = [(f"root({a}, {n})", MP.root(a, n)) for a, n in [(2, 2), (3, 2), (8, 2), (2, 3), (5, 4)]]
ROOTS.append(("sqrt(1 + 1/sqrt(2))", MP.sqrt(1 + 1 / MP.sqrt(2))))
RATIONALS = expressions(SMALL.map(lambda x: (str(x), x)))
REALS = expressions(
    SMALL.map(lambda x: (str(x), MP.mpf(x.numerator) / x.denominator)) | st.sampled_from(ROOTS)
)


@given(RATIONALS)
def test_rational_expressions_are_computed_exactly(pair):
    text, value = pair
    assert parse(text) == fmpq(value.numerator, value.denominator)


@given(REALS, st.sampled_from([30, 200]))
def test_a_ball_holds_the_value_and_text_keeps_it(pair, bits):
    text, value = pair
    x = parse(text)
    assert parse(show(x)) == x
    with precision(bits):
        enclosure = ball(x)
    with precision(1000):
        assert enclosure.overlaps(arb(MP.nstr(value, 290)) + arb(0, 1e-200))


@given(REALS)
def test_signs_and_zeros_are_never_wrong(pair):
    x, value = parse(pair[0]), pair[1]
    if abs(value) > 1e-200:
        assert sign(x) == MP.sign(value) and not all_zero([x])
        assert positive(x) == nonnegative(x) == (value > 0)
    else:
        assert not positive(x) and not positive(-x)


@given(REALS, REALS, REALS)
def test_the_laws_of_a_field_are_shown_and_near_misses_are_not(p, q, r):
    assume(abs(r[1]) > 1e-100)
    a, b, c = (parse(text) for text, _ in (p, q, r))
    for zero in ((a + b) * c - c * b - a * c, (a + b) / c - a / c - b / c, (a * c + c) / c - 1 - a):
        assert all_zero([zero]) and nonnegative(zero)
        assert not all_zero([zero, zero + parse("1e-300*sqrt(2)")])


@pytest.mark.parametrize(
    "zero",
    [
        "t^2 - t - 1",
        "1/t - t + 1",
        "t^20 - 6765*t - 4181",
        "u^2 - u - t^2",
        "root(2, 3)^4 - 2*root(2, 3)",
        "1/(root(2, 3) - 1) - root(2, 3)^2 - root(2, 3) - 1",
        "(1 + sqrt(1/t))*(1 - sqrt(1/t)) - 2 + t",
        "(sqrt(2) + sqrt(3))^2 - 5 - 2*sqrt(2)*sqrt(3)",
    ],
)
def test_identities_that_need_the_relations_of_roots(zero):
    names = {"t": parse("(1 + sqrt(5))/2")}
    names["u"] = parse("(1 + sqrt(1 + 4*t^2))/2", names)
    x = parse(zero, names)
    assert all_zero([x]) and nonnegative(x) and not positive(x)
    for miss in ("1e-300", "1e-300*(t^2 - t)", "sqrt(2 + 1e-300) - sqrt(2)"):
        assert not all_zero([x + parse(miss, names)]) and not nonnegative(x - parse(miss, names))


def test_what_cannot_be_decided_is_not_guessed():
    hidden = parse("sqrt(2) - sqrt(2 + 1e-30000)")
    assert sign(hidden) is None and not nonnegative(hidden) and not all_zero([hidden])
    for text in ("1/(sqrt(8) - 2*sqrt(2))", "sqrt(sqrt(8) - 2*sqrt(2))"):
        with pytest.raises(InputError, match="cannot be told from zero"):
            parse(text)


def test_a_root_is_not_taken_for_its_conjugate():
    """The square of this root is that of -1e-200 (1 + sqrt(2)) too."""
    x = parse("-1e-200*(1 + sqrt(2))")
    assert not all_zero([root(x * x) - x])


@pytest.mark.parametrize(
    "text, value",
    {
        "0.1": "1/10", ".5": "1/2", "5.": "5", "1E-3": "1/1000", "1.5e+2": "150", "-2^2": "-4",
        "2**-1": "1/2", "0^0": "1", "1/2/4": "1/8", "1 - 2 - 3": "-4", "--1": "1", "007": "7", "6/4": "3/2",
        "2^3^2": "512",
        "sqrt(9/4)": "3/2", "root(27, 3)": "3", "root(-2, 1)": "-2", "sqrt(2)^2": "2", " 2 * -3 ": "-6",
    }.items(),
)  # fmt: skip
def test_the_grammar(text, value):
    assert parse(text) == fmpq(value)


@pytest.mark.parametrize(
    "text",
    [
        "", " ", ".", "1 2", "2x", "1e", "1_000", "0x10", "1,5", "(1", "1)", "1/0", "0^-1", "2^(1/2)",
        "root(-8, 3)", "root(2, 0)", "root(2)", "sqrt(1, 2)", "sqrt", "nan", "inf", "\u0661", "\u00b2",
        "sqrt(-1)", "\x1b[2J", "__import__('os')",
    ],
)  # fmt: skip
def test_what_is_no_number_is_refused_in_printable_words(text):
    with pytest.raises(InputError, match="cannot read the number") as caught:
        parse(text)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("text", ["1e999999999", "1e-999999999", "2^2^2^2^2^2", "(sqrt(2)^99999)^99999"])
def test_huge_numbers_are_refused(text):
    with pytest.raises(PastLimit, match="past the limit"):
        parse(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_stands_for_its_shortest_decimal(x):
    assert exact(x) == exact(Fraction(repr(x))) == exact(Decimal(repr(x)))


@pytest.mark.parametrize("value", [True, None, [1], 1j, float("nan"), float("inf"), Decimal("NaN")], ids=repr)
def test_other_python_values_are_refused(value):
    with pytest.raises(InputError, match="number"):
        exact(value)


def test_an_integer_too_long_for_python_to_print_can_be_read_shown_and_quoted():
    assert show(exact(10**5000)) == "1" + "0" * 5000
    assert len(excerpt(10**5000)) <= 60


@given(st.lists(st.fractions(), min_size=1))
def test_common_bits_bounds_the_numerators_over_the_common_denominator(fractions):
    numbers, common = [exact(x) for x in fractions], fmpq(1).q
    for x in numbers:
        common = common.lcm(x.q)
    assert common_bits(numbers) >= max(common.bit_length(), *((x * common).height_bits() for x in numbers))
