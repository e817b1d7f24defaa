"""Real members of each class pass the checker as witnesses, and non-members do not. All is exact."""

import copy
import math
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpq

import verified_pep as vp
from verified_pep.checker.certificate import Certificate, Witness
from verified_pep.checker.verify import verify
from verified_pep.statement.classes import CLASSES
from verified_pep.statement.forms import Form
from verified_pep.statement.statement import Function, Sample, Statement

HALF = F(1, 2)


def vector(*entries):
    return np.array([F(x) for x in entries], dtype=object)


def check(cls, samples):
    """Give the checker samples (point, gradient, value, role) as the witness of the bound 0 >= 0."""

    def rational(x):
        return fmpq(F(x).numerator, F(x).denominator)

    vectors, scalars, listed = {}, {}, []
    for k, (x, g, value, role) in enumerate(samples):
        vectors[f"x{k}"], vectors[f"g{k}"] = tuple(map(rational, x)), tuple(map(rational, g))
        assert role != "minimizer" or not any(g)
        if value is not None:
            scalars[f"f{k}"] = rational(value)
        listed.append(Sample(f"x{k}", f"g{k}", {} if value is None else {f"f{k}": fmpq(1)}, role))
    functions = (Function("f", cls, tuple(listed)),)
    statement = Statement({}, tuple(vectors), {}, tuple(scalars), functions, (), (Form(),))
    witness = Witness((fmpq(1),) * len(samples[0][0]), vectors, scalars)
    verify(Certificate(statement, fmpq(0), math.inf, None, witness))


def as_if_sufficient(cls):
    """So that the checker goes on to the conditions."""
    cls = copy.copy(cls)
    cls.sufficient = True
    return cls


def sign(t):
    return (t > 0) - (t < 0)


def curvatures(*pieces):
    """The even function of one variable with the k-th curvature on [k, k + 1], and the last from there on."""

    def evaluate(t):
        value = slope = 0
        for k, curvature in enumerate(pieces):
            width = max(abs(t) - k, 0) if k == len(pieces) - 1 else min(max(abs(t) - k, 0), 1)
            value, slope = value + slope * width + curvature * width**2 * HALF, slope + curvature * width
        return value, sign(t) * slope

    return evaluate


def kink(weight, curvature=0):
    return lambda t: (weight * abs(t) + curvature * t**2 * HALF, weight * sign(t) + curvature * t)


def hinge(t):
    """Under t^2/2, which it touches at 1, and not smooth."""
    return (abs(t) - HALF, sign(t)) if abs(t) > HALF else (0, 0)


def cap(t):
    """min(|t|, 1), with the corner at 1 rounded by the curvature -1."""
    u = min(abs(t), 1)
    return u - u**2 * HALF, sign(t) * (1 - u)


def random_points(rng, count=8):
    return [vector(*(F(rng.randint(-24, 24), 8) for _ in range(2))) for _ in range(count)]


def rotation(rng):
    t = F(rng.randint(-9, 9), 7)
    return np.array([[1 - t**2, -2 * t], [2 * t, 1 - t**2]], dtype=object) / (1 + t**2)


def separable(first, second, moved=True):
    """first(u_1) + second(u_2) in rotated coordinates, and moved to another minimum."""

    def samples(rng):
        Q, star, least = rotation(rng), random_points(rng)[0] * moved, rng.randint(-3, 3) * moved
        found = [(star, vector(0, 0), least, "minimizer")]
        for u in random_points(rng):
            (a, g), (b, h) = first(u[0]), second(u[1])
            found.append((star + Q @ u, Q @ vector(g, h), least + a + b, ""))
        return found

    return samples


def box(rng):
    """Projections on a 3 by 4 rectangle, with their normals."""
    Q, found = rotation(rng), []
    for z in random_points(rng):
        x = vector(min(max(z[0], -3 * HALF), 3 * HALF), min(max(z[1], -2), 2))
        found.append((Q @ x, Q @ (z - x), 0, ""))
    return found


def mapping(apply):
    def samples(rng):
        Q = rotation(rng)
        return [(Q @ x, Q @ vector(*apply(*x)), None, "") for x in random_points(rng)]

    return samples


def with_transpose(rng):
    M = rotation(rng) @ np.diag(vector(2, HALF)) @ rotation(rng)
    forward = [(x, M @ x, None, "") for x in random_points(rng, 4)]
    return forward + [(u, M.T @ u, None, "adjoint") for u in random_points(rng, 3)]


def clip(t):
    return min(max(t, -1), 1)


MEMBERS = [
    (vp.SmoothStronglyConvex(HALF, 2), separable(curvatures(2, HALF), curvatures(HALF, 2, 1))),
    (vp.SmoothConvex(2), separable(curvatures(2, 0), curvatures(0, 2))),
    (vp.StronglyConvex(HALF), separable(kink(3, HALF), curvatures(9, HALF))),
    (vp.Convex(), separable(kink(3), hinge)),
    (vp.ConvexLipschitz(5), separable(kink(3), kink(4))),
    (vp.SmoothConvexLipschitz(L=4, M=5), separable(curvatures(3, 0), curvatures(4, 0))),
    (vp.Smooth(2), separable(curvatures(2, -2, 0), curvatures(2, -1, 2))),
    (vp.WeaklyConvex(1, L=2), separable(curvatures(2, -1, -1, 0), curvatures(1, -1, 2))),
    (vp.WeaklyConvex(1), separable(cap, kink(2))),
    (vp.Indicator(5), box),
    (vp.Indicator(), box),
    (vp.Support(5), separable(kink(3), kink(4), moved=False)),
    (vp.QuadraticUpperBound(1), separable(hinge, curvatures(1, 0))),
    (vp.RestrictedSecant(HALF, 2), separable(curvatures(2, -HALF, HALF), curvatures(HALF, 3, 2))),
    (vp.ConvexQuadratic(HALF, 2), separable(curvatures(HALF), curvatures(2))),
    (vp.Monotone(), mapping(lambda s, t: (sign(s) + 3 * t, t**3 - 3 * s))),
    (vp.StronglyMonotone(2), mapping(lambda s, t: (2 * s + sign(s) + t, 2 * t - s))),
    (vp.Cocoercive(HALF), mapping(lambda s, t: (2 * clip(s), clip(t)))),
    (vp.Comonotone(-HALF), mapping(lambda s, t: (t - s, -s - t))),
    (vp.Lipschitz(2), mapping(lambda s, t: (2 * abs(t), -2 * clip(s)))),
    (vp.Nonexpansive(), mapping(lambda s, t: (abs(t), -s))),
    (vp.LipschitzStronglyMonotone(3, 5), mapping(lambda s, t: (3 * s + 4 * t, 3 * t - 4 * s))),
    (vp.CocoerciveStronglyMonotone(1, HALF), mapping(lambda s, t: (s + clip(s), 2 * t))),
    (vp.Linear(2), with_transpose),
    (vp.SymmetricLinear(-1, 2), mapping(lambda s, t: (-s, 2 * t))),
    (vp.SkewLinear(2), mapping(lambda s, t: (2 * t, -2 * s))),
]


def line(*triples, minimizer=False):
    """Samples (x, g, f) or (x, Ax) in one dimension; with `minimizer`, the least value is 0, at 0."""
    found = [((x,), (g,), value[0] if value else None, "") for x, g, *value in triples]
    return [((0,), (0,), 0, "minimizer")] * minimizer + found


def plane(matrix, role=""):
    """A 2 by 2 matrix, sampled at the unit vectors."""
    return [(e, np.array(matrix) @ e, None, role) for e in (vector(1, 0), vector(0, 1))]


def parabola(curvature):
    return line((1, curvature, curvature * HALF), minimizer=True)


MORE, LESS = 1 + F(1, 10**30), 1 - F(1, 10**30)
ROTATED = [(x, g, x @ g * HALF, "") for x, g, _, _ in plane([[1, HALF], [-HALF, 1]])]

# Each breaks the named condition alone, or before any other.
NON_MEMBERS = [
    (vp.SmoothStronglyConvex(HALF, 2), parabola(2 * MORE), "interpolation"),
    (vp.SmoothStronglyConvex(HALF, 2), parabola(HALF * LESS), "interpolation"),
    # Convex data with Lipschitz gradients, which still no smooth convex function has.
    (vp.SmoothConvex(1), line((-1, -2, 1), (0, -1, 0)), "interpolation"),
    (vp.StronglyConvex(1), parabola(LESS), "interpolation"),
    (vp.Convex(), line((0, 1, 0), (1, 1, LESS)), "interpolation"),
    (vp.ConvexLipschitz(1), line((1, MORE, MORE)), "lipschitz"),
    (vp.ConvexLipschitz(1), line((0, 1, 0), (1, 0, 1)), "interpolation"),
    (vp.SmoothConvexLipschitz(L=1, M=2), parabola(MORE), "interpolation"),
    (vp.Smooth(1), line((0, 0, 0), (1, -MORE, -MORE * HALF)), "interpolation"),
    (vp.Smooth(1), line((10, 1, HALF * LESS), minimizer=True), "minimum"),
    (vp.WeaklyConvex(1), line((0, 0, 0), (1, -MORE, -MORE * HALF)), "interpolation"),
    (vp.WeaklyConvex(1), line((10, 0, -1), minimizer=True), "minimum"),
    (vp.Indicator(), line((0, 0, 1)), "value"),
    (vp.Indicator(), line((0, 1, 0), (1, 1, 0)), "normal"),
    (vp.Indicator(1), line((0, 0, 0), (MORE, 0, 0)), "diameter"),
    (vp.Support(), line((1, 1, 2)), "value"),
    (vp.Support(), line((1, 1, 1), (2, 2, 4)), "support"),
    (vp.Support(1), line((1, MORE, MORE)), "lipschitz"),
    (vp.QuadraticUpperBound(1), parabola(MORE), "upper-bound"),
    (vp.QuadraticUpperBound(1), line((1, 0, -1), minimizer=True), "convexity"),
    (vp.RestrictedSecant(1, 2), parabola(LESS), "secant"),
    (vp.RestrictedSecant(1, 2), parabola(2 * MORE), "error-bound"),
    (vp.ConvexQuadratic(0, 2), line((2, 1, F(3, 2)), minimizer=True), "value"),
    (vp.ConvexQuadratic(0, 2), [((0, 0), (0, 0), 0, "minimizer"), *ROTATED], "symmetry"),
    (vp.ConvexQuadratic(0, 2), line((1, 1, HALF), (-1, -HALF, F(1, 4)), minimizer=True), "symmetry"),
    (vp.ConvexQuadratic(1, 2), parabola(LESS), "spectrum"),
    (vp.Monotone(), line((0, 1), (1, LESS)), "monotonicity"),
    (vp.StronglyMonotone(1), line((0, 0), (1, LESS)), "monotonicity"),
    (vp.Cocoercive(1), plane([[0, 1], [-1, 0]]), "comonotonicity"),
    (vp.Comonotone(-1), line((0, 0), (1, -LESS)), "comonotonicity"),
    (vp.Lipschitz(2), line((0, 0), (1, -2 * MORE)), "lipschitz"),
    (vp.Nonexpansive(), line((0, 0), (1, MORE)), "lipschitz"),
    (vp.LipschitzStronglyMonotone(1, 2), line((0, 0), (1, LESS)), "monotonicity"),
    (vp.LipschitzStronglyMonotone(1, 2), line((0, 0), (1, 2 * MORE)), "lipschitz"),
    (vp.CocoerciveStronglyMonotone(1, HALF), line((0, 0), (1, LESS)), "monotonicity"),
    (vp.CocoerciveStronglyMonotone(1, HALF), line((0, 0), (1, 2 * MORE)), "comonotonicity"),
    (vp.Linear(1), line((1, 1), (-1, 1)), "norm"),
    (vp.Linear(1), plane([[1, 1], [0, 0]], "adjoint"), "adjoint-norm"),
    (vp.Linear(1), plane([[0, 1], [0, 0]]) + plane([[0, 1], [0, 0]], "adjoint"), "adjoint"),
    (vp.SymmetricLinear(0, 2), plane([[1, HALF], [0, 1]]), "symmetry"),
    (vp.SymmetricLinear(0, 2), plane([[1, MORE], [MORE, 1]]), "spectrum"),
    (vp.SkewLinear(1), plane([[0, 1], [1, 0]]), "skew"),
    (vp.SkewLinear(1), plane([[0, MORE], [-MORE, 0]]), "norm"),
]


def class_name(value):
    return type(value).__name__ if hasattr(value, "conditions") else ""


@pytest.mark.parametrize(("cls", "member"), MEMBERS, ids=class_name)
def test_a_real_member_meets_the_conditions(cls, member):
    for seed in range(10):
        check(as_if_sufficient(cls), member(random.Random(seed)))


@pytest.mark.parametrize(("cls", "samples", "condition"), NON_MEMBERS, ids=class_name)
def test_a_non_member_is_refused(cls, samples, condition):
    with pytest.raises(vp.Rejected, match=rf"f\.{condition} "):
        check(as_if_sufficient(cls), samples)


def test_every_class_and_condition_is_tested():
    public = [getattr(vp, name) for name in vp.__all__ if name[0].isupper()]
    classes = {cls for cls in public if hasattr(cls, "conditions")} | set(CLASSES.values())
    assert classes == {type(cls) for cls, _ in MEMBERS} == {type(cls) for cls, _, _ in NON_MEMBERS}
    conditions = {(cls.name, condition.name) for cls, _ in MEMBERS for condition in cls.conditions()}
    assert conditions == {(cls.name, condition) for cls, _, condition in NON_MEMBERS}


@pytest.mark.parametrize(("cls", "member"), [row for row in MEMBERS if not row[0].sufficient], ids=class_name)
def test_no_witness_counts_where_the_conditions_are_only_necessary(cls, member):
    with pytest.raises(vp.Rejected, match=r"\[sufficient\]"):
        check(cls, member(random.Random(0)))
