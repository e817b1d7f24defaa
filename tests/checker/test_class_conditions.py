"""Each class against its members, written as formulas, and against samples that no member has."""

import itertools
import random
from fractions import Fraction as Q

import by_hand as hand
import pytest
import sympy
from flint import fmpq

from verified_pep import Rejected
from verified_pep.checker.instance import Instance
from verified_pep.checker.lower import _check_feasible
from verified_pep.checker.read_statement import read_statement
from verified_pep.statement.classes import CLASSES
from verified_pep.statement.constraints import families, pairs
from verified_pep.statement.coordinates import BALLS, RATIONALS

MIN = "minimizer"
ORIGIN = ((0, 0), (0, 0), 0, MIN)


def instance(name, parameters, samples):
    """Each sample is (x, g, f, role), in the plane. A plain number stands for (number, 0)."""
    entries, vectors, scalars = [], {}, {}
    for k, (x, g, f, role) in enumerate(samples):
        for key, v in ((f"x{k}", x), (f"g{k}", g)):
            vectors[key] = [fmpq(str(c)) for c in (v if isinstance(v, tuple) else (v, 0))]
        scalars[f"f{k}"] = fmpq(str(f))
        value = {} if CLASSES[name].is_operator else {"value": {f"f{k}": "1"}}
        entries.append(
            {"point": f"x{k}", "gradient": "zero" if role == MIN else f"g{k}", "role": role, **value}
        )
    function = {"name": "f", "class": name, "parameters": parameters, "samples": entries}
    data = hand.certificate(
        vectors=[*vectors], points=[["zero", {}]], scalars=[*scalars], functions=[function]
    )
    return Instance(read_statement(data["statement"]), [fmpq(1)] * 2, vectors, scalars)


GRID = [(Q(a), Q(b)) for a, b in [(1, 0), (0, 1), (-2, 0), (3, "1/2"), ("-1/3", -2), (0, -3)]]


def quadratic(a, b):
    return [ORIGIN, *(((x, y), (a * x, b * y), (a * x * x + b * y * y) / 2, "") for x, y in GRID)]


def matrix(a, b, c, d, role=""):
    return [((x, y), (a * x + b * y, c * x + d * y), 0, role) for x, y in [*GRID, (0, 0)]]


def shifted(samples):
    return [((x + 5, y - 1), g, f + 7, role) for (x, y), g, f, role in samples]


ABSOLUTE = [ORIGIN, (1, 2, 2, ""), (-3, -2, 6, ""), (0, 1, 0, "")]  # 2|x|
HUBER = [ORIGIN, (Q(1, 2), 1, Q(1, 4), ""), (3, 2, 5, ""), (-1, -2, 1, "")]  # x^2, with slope at most 2
SEGMENT = [(-1, -4, 0, ""), (2, (5, 1), 0, ""), (0, (0, -3), 0, ""), (1, 0, 0, MIN)]  # [-1, 2] x {0}
WELL = [(1, 0, 0, MIN), (0, 0, Q(1, 2), ""), (Q(1, 2), -1, Q(1, 4), ""), (3, 4, 4, "")]  # f'' is -2, then 2

# A member that lies on the boundary of its class, and each parameter moved so as to exclude it.
MEMBERS = [
    (
        "smooth-strongly-convex",
        {"mu": "1/2", "L": "3"},
        shifted(quadratic(Q(1, 2), 3)),
        {"mu": "0.51", "L": "2.99"},
    ),
    ("smooth-strongly-convex", {"mu": "2", "L": "inf"}, quadratic(2, 1000), {"mu": "2.01"}),
    ("convex-lipschitz", {"M": "2", "L": "inf"}, ABSOLUTE, {"M": "1.99", "L": "1000"}),
    ("convex-lipschitz", {"M": "2", "L": "2"}, HUBER, {"M": "1.99", "L": "1.99"}),
    ("weakly-convex", {"rho": "2", "L": "2"}, WELL, {"rho": "1.99", "L": "1.99"}),
    ("weakly-convex", {"rho": "2", "L": "inf"}, quadratic(-2, 9)[1:], {"rho": "1.99"}),
    ("indicator", {"D": "3"}, SEGMENT, {"D": "2.99"}),
    ("support", {"M": "2"}, ABSOLUTE, {"M": "1.99"}),
    ("quadratic-upper-bound", {"L": "3"}, shifted(quadratic(0, 3)), {"L": "2.99"}),
    ("restricted-secant", {"mu": "2", "L": "3"}, shifted(quadratic(2, 3)), {"mu": "2.01", "L": "2.99"}),
    ("convex-quadratic", {"mu": "2", "L": "3"}, shifted(quadratic(2, 3)), {"mu": "2.01", "L": "2.99"}),
    ("monotone", {"mu": "2"}, matrix(2, 7, -7, 2), {"mu": "2.01"}),
    ("comonotone", {"rho": "3/25"}, matrix(3, 4, -4, 3), {"rho": "0.121"}),
    ("comonotone", {"rho": "-3/25"}, matrix(-3, 4, -4, -3), {"rho": "-0.119"}),
    ("lipschitz", {"L": "5"}, matrix(3, 4, -4, 3), {"L": "4.99"}),
    ("lipschitz-monotone", {"mu": "3", "L": "5"}, matrix(3, 4, -4, 3), {"mu": "3.01", "L": "4.99"}),
    (
        "cocoercive-monotone",
        {"mu": "3", "beta": "3/25"},
        matrix(3, 4, -4, 3),
        {"mu": "3.01", "beta": "0.121"},
    ),
    ("linear", {"L": "2"}, matrix(0, 2, 1, 0) + matrix(0, 1, 2, 0, "adjoint"), {"L": "1.99"}),
    ("symmetric-linear", {"mu": "-1", "L": "3"}, matrix(1, 2, 2, 1), {"mu": "-0.99", "L": "2.99"}),
    ("skew-linear", {"L": "2"}, matrix(0, 2, -2, 0), {"L": "1.99"}),
]


def plain(*samples):
    return [(x, g, f, "") for x, g, f in samples]


E1, E2 = (1, 0), (0, 1)
STEEP, FALLING = plain((0, 0, 0), (1, 3, 0)), plain((0, 0, 0), (1, -1, 0))
# Samples that break this condition alone, with the `usual` parameters.
OUTSIDERS = {
    ("smooth-strongly-convex", "interpolation"): plain((-1, -2, 1), (0, -1, 0)),
    ("convex-lipschitz", "interpolation"): plain((0, 0, 0), (1, 0, -1)),
    ("convex-lipschitz", "lipschitz"): plain((0, 3, 0)),
    ("weakly-convex", "interpolation"): plain((0, 0, 0), (1, 0, 1)),
    ("weakly-convex", "minimum"): [ORIGIN, (10, 1, Q(1, 5), "")],
    ("indicator", "value"): plain((0, 0, -1)),
    ("indicator", "normal"): plain((0, 1, 0), (1, 0, 0)),
    ("indicator", "diameter"): plain((0, 0, 0), (3, 0, 0)),
    ("support", "value"): plain((1, 1, 2)),
    ("support", "support"): plain((1, 1, 1), (2, 0, 0)),
    ("support", "lipschitz"): plain((1, 3, 3)),
    ("quadratic-upper-bound", "convexity"): [ORIGIN, *plain((4, 1, 1), (4, 1, 2))],
    ("quadratic-upper-bound", "upper-bound"): [ORIGIN, (1, 1, 1, "")],
    ("restricted-secant", "secant"): [ORIGIN, (1, -1, 0, "")],
    ("restricted-secant", "error-bound"): [ORIGIN, (1, 3, 0, "")],
    ("convex-quadratic", "value"): [ORIGIN, (1, 1, 0, "")],
    ("convex-quadratic", "symmetry"): [ORIGIN, *plain((E1, (1, Q(1, 9)), Q(1, 2)), (E2, E2, Q(1, 2)))],
    ("convex-quadratic", "spectrum"): [ORIGIN, (1, 4, 2, "")],
    ("monotone", "monotonicity"): FALLING,
    ("comonotone", "comonotonicity"): STEEP,
    ("lipschitz", "lipschitz"): STEEP,
    ("lipschitz-monotone", "monotonicity"): FALLING,
    ("lipschitz-monotone", "lipschitz"): STEEP,
    ("cocoercive-monotone", "monotonicity"): plain((0, 0, 0), (1, 0, 0)),
    ("cocoercive-monotone", "comonotonicity"): STEEP,
    ("linear", "adjoint"): [(1, -1, 0, "adjoint"), (1, 1, 0, "")],
    ("linear", "norm"): plain((E1, (2, 0), 0), (E2, (2, 0), 0)),
    ("linear", "adjoint-norm"): [(1, 3, 0, "adjoint")],
    ("symmetric-linear", "symmetry"): plain((E1, (1, Q(1, 9)), 0), (E2, E2, 0)),
    ("symmetric-linear", "spectrum"): plain((1, -1, 0)),
    ("skew-linear", "skew"): plain((1, -1, 0)),
    ("skew-linear", "norm"): plain((E1, (0, 3), 0)),
}


def usual(name):
    given = next(parameters for member, parameters, *_ in MEMBERS if member == name)
    return {key: "2" if key != "mu" else "1/4" if name == "cocoercive-monotone" else "0" for key in given}


def test_every_condition_of_every_class_has_an_outsider():
    conditions = {(name, c.name) for name, cls in CLASSES.items() for c in cls(**usual(name)).conditions()}
    assert conditions == set(OUTSIDERS)


def test_only_classes_with_an_interpolation_theorem_give_lower_bounds():
    necessary_only = {name for name, cls in CLASSES.items() if not cls.sufficient}
    assert necessary_only == {"restricted-secant", "lipschitz-monotone", "cocoercive-monotone"}


@pytest.mark.parametrize("name, parameters, samples, tighter", MEMBERS, ids=[row[0] for row in MEMBERS])
def test_an_extreme_member_is_in_its_class_and_in_no_smaller_one(name, parameters, samples, tighter):
    _check_feasible(instance(name, parameters, samples))
    for key, value in tighter.items():
        with pytest.raises(Rejected):
            _check_feasible(instance(name, {**parameters, key: value}, samples))


@pytest.mark.parametrize("name, condition", OUTSIDERS)
def test_one_condition_alone_keeps_its_outsider_out(name, condition, monkeypatch):
    cls, samples = CLASSES[name], OUTSIDERS[name, condition]
    for order in (samples, samples[::-1]):
        with pytest.raises(Rejected, match=rf"f\.{condition} "):
            _check_feasible(instance(name, usual(name), order))
    every = cls.conditions
    monkeypatch.setattr(cls, "conditions", lambda self: [c for c in every(self) if c.name != condition])
    _check_feasible(instance(name, usual(name), samples))


@pytest.mark.parametrize("name", CLASSES)
def test_the_three_ways_to_evaluate_a_condition_agree(name):
    """The proof multiplies it out. The witness uses tables, and single forms where balls do not decide."""
    rng = random.Random(name)

    def vector():
        return Q(rng.randint(-9, 9), 7), Q(rng.randint(-9, 9), 5)

    samples = [(vector(), vector(), rng.randint(-9, 9), role) for role in CLASSES[name].roles * 3]
    found = instance(name, {**usual(name), **({"mu": "1/5"} if "mu" in usual(name) else {})}, samples)
    vectors = {**found.vectors, "zero": [0, 0]}

    def value(monomial):
        if len(monomial) == 2:
            return sum(a * b for a, b in zip(*(vectors[v] for v in monomial), strict=True))
        return found.scalars[monomial[0]] if monomial else 1

    for family in families(found.statement).values():
        (table,), (balls,) = (found.tables([family], field) for field in (RATIONALS, BALLS))
        for i, j in pairs(family):
            expanded = sum(c * value(monomial) for monomial, c in family.terms(i, j))
            assert table[i, j] == found.exact(family.form(i, j)) == expanded
            assert abs(balls[i, j] - expanded) < 1e-9
            assert family.relation != "nsd" or table[i, j] == table[j, i]


def test_the_smooth_class_has_the_inequality_of_theorem_4():
    """As Taylor, Hendrickx and Glineur print it, with the sum of squares multiplied out."""
    rng = random.Random(4)
    for mu, L in itertools.product([Q(0), Q(1, 3)], [Q(1), Q(7, 2)]):
        xi, gi, xj, gj = (sympy.Matrix([rng.randint(-9, 9), rng.randint(-9, 9)]) for _ in range(4))
        dx, dg = xi - xj, gi - gj
        right = (dg.dot(dg) / L + mu * dx.dot(dx) - 2 * mu / L * dg.dot(dx)) / (2 * (1 - mu / L))
        samples = plain((tuple(xi), tuple(gi), 3), (tuple(xj), tuple(gj), -5))
        found = instance("smooth-strongly-convex", {"mu": str(mu), "L": str(L)}, samples)
        form = families(found.statement)["f.interpolation"].form(0, 1)
        assert str(found.exact(form)) == str(right - (3 + 5 - gj.dot(dx)))
