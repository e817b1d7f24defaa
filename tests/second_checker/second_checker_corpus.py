"""Small certificates that use every class and every part of the format."""

import copy
from fractions import Fraction
from functools import cache

import verified_pep as vp

HALF, TENTH = Fraction(1, 2), Fraction(1, 10)

# One gradient step of length 3/2 has the worst case 1/8 (Taylor, Hendrickx and Glineur, 2017).
ONE_STEP = {
    "format": {"name": "verified-pep-certificate", "version": 1},
    "statement": {
        "constants": [],
        "vectors": ["x_0", "g_0", "g_1"],
        "points": [["x_star", {}], ["zero", {}], ["x_1", {"x_0": "1", "g_0": "-3/2"}]],
        "scalars": ["f_star", "f_0", "f_1"],
        "functions": [
            {
                "name": "f",
                "class": "smooth-strongly-convex",
                "parameters": {"mu": "0", "L": "1"},
                "samples": [
                    {"point": "x_star", "gradient": "zero", "value": {"f_star": "1"}, "role": "minimizer"},
                    {"point": "x_0", "gradient": "g_0", "value": {"f_0": "1"}},
                    {"point": "x_1", "gradient": "g_1", "value": {"f_1": "1"}},
                ],
            }
        ],
        "assumptions": [
            {
                "name": "start",
                "relation": "<=",
                "form": {"products": [["1", {"x_0": "1"}, {"x_0": "1"}]], "constant": "-1"},
            }
        ],
        "criterion": [{"scalars": {"f_1": "1", "f_star": "-1"}}],
    },
    "claim": {"lower": "1/8", "upper": "1/8"},
    "proof": {
        "criterion": ["1"],
        "multipliers": {
            "start": [[0, 0, "1/8"]],
            "f.interpolation": [[0, 1, "1/2"], [0, 2, "1/2"], [1, 2, "1/2"]],
        },
    },
    "witness": {
        "weights": ["1"],
        "vectors": {"x_0": ["1"], "g_0": ["1"], "g_1": ["-1/2"]},
        "scalars": {"f_star": "0", "f_0": "1/2", "f_1": "1/8"},
    },
}

METHODS = {
    "gm": ("gm", {"N": 2, "step_size": "3/2"}),
    "gm-strongly-convex": ("gm", {"N": 2, "mu": "1/10", "L": 2, "R": 3}),
    "gm-irrational": ("gm", {"N": 2, "step_size": "sqrt(2)", "mu": "root(2, 3)/10"}),
    "gm-min-gradient": ("gm", {"N": 2, "criterion": "min-gradient", "start": "objective"}),
    "ogm": ("ogm", {"N": 3}),
    "silver": ("silver", {"N": 3}),
    "item": ("item", {"N": 2, "mu": "1/10"}),
    "subgradient": ("subgradient", {"N": 2}),
    "frank-wolfe": ("frank-wolfe", {"N": 2}),
    "proximal-point": ("proximal-point", {"N": 2}),
    "fista": ("fista", {"N": 3}),
    "halpern": ("halpern", {"N": 2}),
}
FUNCTIONS = {
    "smooth-lipschitz": vp.SmoothConvexLipschitz(L=2, M=HALF),
    "weakly-convex": vp.Smooth(L=2),
    "support": vp.Support(M=2),
    "quadratic-upper-bound": vp.QuadraticUpperBound(L=2),
    "restricted-secant": vp.RestrictedSecant(mu=HALF, L=2),
    "convex-quadratic": vp.ConvexQuadratic(mu=TENTH, L=2),
}
OPERATORS = {
    "monotone": vp.StronglyMonotone(mu=HALF),
    "comonotone": vp.Cocoercive(beta=2),
    "lipschitz-monotone": vp.LipschitzStronglyMonotone(mu=HALF, L=2),
    "cocoercive-monotone": vp.CocoerciveStronglyMonotone(mu=TENTH, beta=2),
    "symmetric-linear": vp.SymmetricLinear(mu=-TENTH, L=2),
    "skew-linear": vp.SkewLinear(L=2),
}


def _gradient_steps(problem, cls):
    f = problem.function(cls)
    star, x = f.minimizer(), problem.point()
    problem.assume((x - star) ** 2 <= 1)
    for _ in range(2):
        x = x - f.grad(x) / 3
    problem.measure((x - star) ** 2 if isinstance(cls, vp.RestrictedSecant) else f(x) - f(star))


def _resolvent_steps(problem, cls):
    a = problem.operator(cls)
    star, x = a.zero(), problem.point()
    problem.assume((x - star) ** 2 <= 1)
    y = a.resolvent(x, HALF)
    problem.measure((a.resolvent(y, HALF) - y) ** 2)


def _linear(problem):
    a, x = problem.operator(vp.Linear(L=2)), problem.point()
    problem.assume(x**2 <= 1)
    problem.measure(a.transpose(a(x)) @ x + a(a.transpose(a(x))) ** 2)


def _matrix(problem):
    x, t, s = problem.point(), problem.scalar(), problem.scalar()
    problem.assume(x**2 <= 4)
    problem.assume(s == 1)
    problem.assume_semidefinite([[x**2, t], [t, s]])
    problem.measure(t)


def _unbounded(problem):
    f = problem.function(vp.SmoothConvex(L=1))
    problem.measure(f(problem.point()) - f(f.minimizer()))


def _infeasible(problem):
    x = problem.point()
    problem.assume(x**2 <= -1)
    problem.measure(x**2)


OTHERS = {"linear": _linear, "matrix": _matrix, "unbounded": _unbounded, "infeasible": _infeasible}
NAMES = [*METHODS, *FUNCTIONS, *OPERATORS, *OTHERS]


@cache
def certificate(name):
    """The text of the certificate."""
    problem = vp.Problem()
    if name in METHODS:
        method, options = METHODS[name]
        return vp.worst_case(method, **options)._content
    if name in FUNCTIONS:
        _gradient_steps(problem, FUNCTIONS[name])
    elif name in OPERATORS:
        _resolvent_steps(problem, OPERATORS[name])
    else:
        OTHERS[name](problem)
    return problem.certify(rtol="1e-6")._content


def edited(data, path, value):
    """A copy of the document with `value` at `path`."""
    node = data = copy.deepcopy(data)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return data
