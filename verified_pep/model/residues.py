"""Exact numbers modulo a prime: a quick way to guess which things are equal, or linearly dependent.

Each root counts as an unrelated pseudo-random residue, just as the checker treats it as an indeterminate.
A guess can be wrong, so whatever rests on one is confirmed exactly.
"""

import zlib

from flint import fmpq

from ..statement.numbers import ARITHMETIC, Number, Real, in_order, integer

PRIME = 2**31 - 1


def scramble(text: str) -> int:
    return pow(zlib.crc32(text.encode()) + 2, 65_537, PRIME)


def _divide(a: int, b: int) -> int:
    return a * pow(b, -1, PRIME) % PRIME if b else 0


class Residues:
    """A function from numbers to residues that remembers the expressions it has seen."""

    def __init__(self) -> None:
        self._known: dict[Real, int] = {}

    def __call__(self, x: Number) -> int:
        if isinstance(x, fmpq):
            return int(x.p % PRIME) if x.q == 1 else _divide(int(x.p % PRIME), int(x.q % PRIME))
        if x not in self._known:
            for node in in_order([x], self._known.__contains__):
                self._known[node] = self._evaluate(node)
        return self._known[x]

    def _evaluate(self, node: Real) -> int:
        a, b = self(node.left), self(node.right)
        if node.op == "root":
            return scramble(f"{a} {b}")
        if node.op == "^":
            return pow(a, integer(node.right), PRIME)
        return _divide(a, b) if node.op == "/" else int(ARITHMETIC[node.op](a, b)) % PRIME
