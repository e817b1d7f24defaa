"""Proofs that expressions with roots are exactly zero, which no interval can show.

Each root becomes an indeterminate, and each expression a quotient of two polynomials. A numerator that
is zero, as it stands or modulo the relations root(a, n)^n = a, shows that the expression is zero.
The test is sound and incomplete: it does not know that sqrt(8) = 2 sqrt(2).
"""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from . import limits
from .numbers import Number, Real, ball, in_order, integer, precision, sign

_Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


class _TooLarge(Exception):
    pass


def all_zero(numbers: Iterable[Number]) -> bool:
    """True only if every number is zero."""
    reals = [x for x in numbers if x != 0]
    with precision(256):
        if not all(isinstance(x, Real) and ball(x).contains(0) for x in reals):
            return False
    try:
        return not reals or _vanish(reals)
    except _TooLarge:
        return False


def nonnegative(x: Number) -> bool:
    """True only if x >= 0."""
    return x >= 0 if isinstance(x, fmpq) else all_zero([x]) or sign(x) == 1


def positive(x: Number) -> bool:
    """True only if x > 0."""
    return sign(x) == 1


def _vanish(reals: list[Number]) -> bool:
    nodes = list(in_order(reals))
    roots = [node for node in reversed(nodes) if node.op == "root"]  # outer ones lead in the term order
    if len(roots) > limits.VECTORS:
        raise _TooLarge
    ring = fmpq_mpoly_ctx.get(("r", len(roots)), "lex")
    one = ring.constant(1)
    values = {node: (symbol, one) for node, symbol in zip(roots, ring.gens(), strict=True)}

    def value(x: Number) -> _Quotient:
        return values[x] if isinstance(x, Real) else (ring.constant(x), one)

    def evaluate(targets: Iterable[Number]) -> None:
        for node in in_order(targets, lambda node: node in values):
            if node.op == "^":
                values[node] = _power(value(node.left), integer(node.right))
            else:
                values[node] = _apply(node.op, value(node.left), value(node.right))

    evaluate(reals)
    numerators = [value(x)[0] for x in reals]
    for index, node in enumerate(roots):
        numerators = [p for p in numerators if not p.is_zero()]
        degree = integer(node.right)
        if any(p.degrees()[index] >= degree for p in numerators):
            evaluate([node.left])
            numerators = [_reduce(p, index, degree, value(node.left)) for p in numerators]
    return all(p.is_zero() for p in numerators)


def _reduce(p: fmpq_mpoly, index: int, degree: int, radicand: _Quotient) -> fmpq_mpoly:
    """A nonzero multiple of p, rewritten by r^degree = radicand, where r is the indeterminate `index`."""
    top, bottom = radicand
    leading = p.context().gen(index) ** degree
    while p.degrees()[index] >= degree:
        high, low = divmod(p, leading)
        p = _times(high, top) + _times(low, bottom)
    return p


def _times(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    if len(p) * len(q) > limits.TERMS or p.total_degree() + q.total_degree() > limits.ROOT:
        raise _TooLarge
    return p * q


def _power(base: _Quotient, exponent: int) -> _Quotient:
    top, bottom = base
    for _ in range(exponent - 1):
        top, bottom = _times(top, base[0]), _times(bottom, base[1])
    return top, bottom


def _apply(op: str, left: _Quotient, right: _Quotient) -> _Quotient:
    (a, b), (c, d) = left, right
    if op == "*":
        top, bottom = _times(a, c), _times(b, d)
    elif op == "/":
        top, bottom = _times(a, d), _times(b, c)
    else:
        top, bottom = _times(a, d) + _times(c if op == "+" else -c, b), _times(b, d)
    # Every divisor was shown to be nonzero when its node was made, so no factor of `bottom` vanishes.
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return top / common, bottom / common
