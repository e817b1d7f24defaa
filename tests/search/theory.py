"""Closed forms from the literature, and methods run on real functions. Nothing here uses the package."""

from fractions import Fraction

import mpmath
import numpy as np

mpmath.mp.dps = 90
CRITERIA = ("objective", "gradient", "distance", "min-gradient")


def to_fraction(x):
    return Fraction(mpmath.nstr(x, 85))


def holds(result, value, rtol=0):
    """The enclosure has `value` in it, and is no wider than `rtol`. The value is good to 80 digits."""
    slack = 0 if isinstance(value, Fraction | int) else Fraction(1, 10**80)
    value = value if slack == 0 else to_fraction(value)
    inside = result.lower - slack <= value <= result.upper + slack
    return (
        inside
        and isinstance(result.upper, Fraction)
        and result.upper - result.lower <= Fraction(rtol) * abs(result.upper)
    )


def _slow_branch(m, h, mu):
    return 1 / (1 + m * h) if mu == 0 else mu / (mu - 1 + (1 - mu * h) ** -m)


def gm_objective(N, h, mu=0):
    """Taylor, Hendrickx and Glineur, Conjectures 1 and 2."""
    h, mu = Fraction(h), Fraction(mu)
    return max(_slow_branch(2 * N, h, mu), (1 - h) ** (2 * N)) / 2


def gm_squared_gradient(N, h, mu=0):
    """Conjecture 3."""
    h, mu = Fraction(h), Fraction(mu)
    return max(_slow_branch(N, h, mu), abs(1 - h) ** N) ** 2


def accelerated_objective(method, N, sequence):
    """Conjectures 4 and 5: 1/(4 s + 2), where s is the sum of the last point's coefficients."""
    theta, x, y = map(mpmath.mpf, (1, 0, 0))
    for k in range(N):
        after = (1 + mpmath.sqrt(1 + (8 if method == "ogm" and k == N - 1 else 4) * theta**2)) / 2
        x, y = x + 1 + (theta - 1) / after * (x + 1 - y) + (theta / after if method == "ogm" else 0), x + 1
        theta = after
    return 1 / (4 * (y if sequence == "primary" else x) + 2)


def random_method(seed, N=None):
    """Options of the method `matrix`: two-digit entries of both signs."""
    random = np.random.default_rng(seed)
    N = N or int(random.integers(1, 13))
    return {
        "matrix": np.tril(np.round(random.uniform(-1, 2, (N, N)), 2)).tolist(),
        "convention": ("cumulative", "incremental")[seed // 4 % 2],
        "mu": float(random.choice([0, 0.01, 0.1, 0.5])),
        "criterion": CRITERIA[seed % 4],
    }


def random_function(random, mu, dimension):
    """Value and gradient of a sum of Huber functions of orthogonal directions: curvature in [mu, 1]."""
    Q = np.linalg.qr(random.normal(size=(dimension, dimension)))[0]
    kink = 10 ** random.uniform(-2, 1, dimension)
    spread = (1 - mu) * np.minimum(random.uniform(0, 2, dimension), 1)

    def oracle(x):
        z = Q @ x
        inner = np.clip(z, -kink, kink)
        return mu * x @ x / 2 + spread @ (inner * (z - inner / 2)), mu * x + Q.T @ (spread * inner)

    return oracle


def performance(oracle, x0, matrix, convention, criterion, **_):
    points, gradients = [x0], [oracle(x0)[1]]
    for row in matrix:
        base = points[0 if convention == "cumulative" else -1]
        points.append(base - sum(h * g for h, g in zip(row, gradients, strict=False)))
        gradients.append(oracle(points[-1])[1])
    squares = [g @ g for g in gradients]
    last = points[-1]
    values = (oracle(last)[0], squares[-1], last @ last, min(squares))
    return dict(zip(CRITERIA, values, strict=True))[criterion]
