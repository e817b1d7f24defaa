"""Exact numbers as text: `3/2`, `0.1`, `1e-3`, `(1 + sqrt(1 + 4*theta_2^2))/2`, `root(2, 3)`."""

import math
import re
from collections.abc import Callable, Mapping
from numbers import Rational
from numbers import Real as AnyReal
from typing import Any

from flint import fmpq, fmpz

from . import limits
from .errors import InputError, excerpt
from .numbers import Number, Real, bounded, combine, integer, power, root

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")
RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")
_LITERAL = re.compile(r"(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?")
_TOKEN = re.compile(rf"{_LITERAL.pattern}|{NAME.pattern}|\*\*|\S")

Functions = Mapping[str, Callable[..., Number]]
FUNCTIONS: Functions = {
    "sqrt": lambda x: root(x),
    "root": lambda x, degree: root(x, integer(degree)),
    "^": lambda x, exponent: power(x, integer(exponent)),
}


def parse(text: str, names: Mapping[str, Number] | None = None, functions: Functions = FUNCTIONS) -> Number:
    """The exact value of `text`, which may use `names`."""
    try:
        if match := RATIONAL.fullmatch(text):
            return combine("/", _integer(match[1]), _integer(match[2] or "1"))
        return _Parser(text, names or {}, functions).whole()
    except InputError as error:
        raise InputError(f"cannot read the number {excerpt(text)}: {error}") from None


def exact(value: Any) -> Number:
    """A number from Python. A float stands for its shortest decimal."""
    value = getattr(value, "exact_value", value)
    if isinstance(value, Number):
        return value
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, bool) or not (isinstance(value, AnyReal | fmpz) or hasattr(value, "is_finite")):
        raise InputError(f"{excerpt(value)} is not a number")
    if isinstance(value, Rational | fmpz):
        return bounded(fmpq(int(value.numerator), int(value.denominator)))
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{value} is not a finite number")
    return parse(str(value))


def show(x: Number, names: Mapping[Real, str] | None = None, *, expand: bool = False) -> str:
    """Text that `parse` reads back as `x`. With `expand`, `x` itself is not replaced by its name."""
    return _show(x, names or {}, expand)[0]


_LEVEL = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


def _show(x: Number, names: Mapping[Real, str], expand: bool = False) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if isinstance(x, fmpq):
        return str(x), 1 if x < 0 else 2 if x.q != 1 else 4
    if x in names and not expand:
        return names[x], 4
    (a, left), (b, right) = _show(x.left, names), _show(x.right, names)
    if x.op == "root":
        return f"sqrt({a})" if b == "2" else f"root({a}, {b})", 4
    if x.op == "-" and a == "0":
        return f"-{b}" if right > 2 else f"-({b})", 1
    level = _LEVEL[x.op]
    a = f"({a})" if left < level + (x.op == "^") else a
    b = f"({b})" if right <= level else b
    return f"{a} {x.op} {b}" if level == 1 else f"{a}{x.op}{b}", level


def _integer(digits: str) -> fmpq:
    limits.at_most(len(digits), limits.DIGITS, "the number of digits")
    return fmpq(fmpz(digits.lstrip("+")))


class _Parser:
    """Recursive descent, with the usual precedence. `^` binds to the right, and tighter than a sign."""

    def __init__(self, text: str, names: Mapping[str, Number], functions: Functions) -> None:
        self.tokens: list[str] = []
        for match in _TOKEN.finditer(text):
            self.tokens.append("^" if match[0] == "**" else match[0])
            limits.at_most(len(self.tokens), limits.TOKENS, "the length of the expression")
        self.tokens = ["", *reversed(self.tokens)]
        self.names, self.functions, self.depth = names, functions, 0

    def whole(self) -> Number:
        value = self.sum()
        self.expect("")
        return value

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in choices else None

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            raise self.unexpected()

    def unexpected(self) -> InputError:
        return InputError(
            f"unexpected {excerpt(self.tokens[-1])}" if self.tokens[-1] else "it ends too early"
        )

    def sum(self) -> Number:
        value = self.product()
        while op := self.take("+", "-"):
            value = bounded(combine(op, value, self.product()))
        return value

    def product(self) -> Number:
        value = self.signed()
        while op := self.take("*", "/"):
            value = bounded(combine(op, value, self.signed()))
        return value

    def signed(self) -> Number:
        self.depth += 1
        limits.at_most(self.depth, limits.NESTING, "the nesting")
        if op := self.take("+", "-"):
            value: Number = combine(op, 0, self.signed())
        else:
            value = self.atom()
            if self.take("^"):
                value = bounded(self.functions["^"](value, self.signed()))
        self.depth -= 1
        return value

    def atom(self) -> Number:
        token = self.tokens[-1]
        if self.take("("):
            value = self.sum()
            self.expect(")")
            return value
        if match := _LITERAL.fullmatch(token):
            self.tokens.pop()
            exponent = integer(_integer(match[3] or "0"))
            scale = power(fmpq(10), exponent) / fmpq(10) ** len(match[2][: limits.DIGITS])
            return _integer(match[1] + match[2]) * scale
        if not NAME.fullmatch(token):
            raise self.unexpected()
        self.tokens.pop()
        if token in self.functions and self.take("("):
            return self.call(token)
        if token not in self.names:
            special = token.lower() in ("nan", "inf", "infinity")
            raise InputError(f"{token} is not a finite number" if special else f"unknown name {token!r}")
        return self.names[token]

    def call(self, name: str) -> Number:
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        try:
            return self.functions[name](*arguments)
        except TypeError:
            raise InputError(f"{name} does not take {len(arguments)} argument(s)") from None
