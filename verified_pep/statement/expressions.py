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
from .numbers import Number, Real, bounded, combine, counted, integer, power, root
from .work import STEP, cost, spend

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")
RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")
_LITERAL = re.compile(r"(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?")
_TOKEN = re.compile(rf"{_LITERAL.pattern}|{NAME.pattern}|\*\*|\S")

Names = Mapping[Real, str]  # of the constants that are written by name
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
            top, bottom = _integer(match[1]), _integer(match[2] or "1")
            if bottom == 0:
                raise InputError("division by zero")
            return top / bottom
        return _Parser(text, names or {}, functions).whole()
    except InputError as error:
        raise type(error)(f"cannot read the number {excerpt(text)}: {error}") from None


def exact(value: Any) -> Number:
    """A number from Python. A float stands for its shortest decimal."""
    value = getattr(value, "_number", value)  # of a Constant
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


def show(x: Number, names: Names | None = None, *, expand: bool = False) -> str:
    """Text that `parse` reads back as `x`. With `expand`, `x` itself is not replaced by its name."""
    names = names or {}
    stack: list[Number | str] = _parts(x, names)[::-1] if expand and isinstance(x, Real) else [x]
    pieces: list[str] = []
    while stack:  # no recursion: an expression may be thousands of operations deep
        part = stack.pop()
        if isinstance(part, str):
            pieces.append(part)
        elif isinstance(part, fmpq):
            pieces.append(str(counted(part)))
        elif part in names:
            pieces.append(names[part])
        else:
            spend(4 * STEP)
            # A part that is used twice is written twice, so the text can be exponentially long.
            limits.at_most(len(pieces) + len(stack), 10 * limits.TOKENS, "the length of a number as text")
            stack += _parts(part, names)[::-1]
    return "".join(pieces)


_LEVEL = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3, "root": 4}


def _parts(x: Real, names: Names) -> list[Number | str]:
    """The outermost operation of `x` as text, around its operands."""

    def operand(y: Number, least: int) -> list[Number | str]:
        if isinstance(y, fmpq):
            binds = 1 if y < 0 else 2 if y.q != 1 else 4
        else:
            binds = 4 if y in names else _LEVEL[y.op]
        return [y] if binds >= least else ["(", y, ")"]

    level = _LEVEL[x.op]
    if x.op == "root":
        return ["sqrt(", x.left, ")"] if x.right == 2 else ["root(", x.left, ", ", x.right, ")"]
    if x.op == "-" and x.left == 0:
        return ["-", *operand(x.right, 3)]
    symbol = f" {x.op} " if level == 1 else x.op
    return [*operand(x.left, level + (x.op == "^")), symbol, *operand(x.right, level + 1)]


def _integer(digits: str) -> fmpq:
    limits.at_most(len(digits), limits.DIGITS, "the number of digits")
    spend(STEP + cost(4 * len(digits)))
    return fmpq(fmpz(digits.lstrip("+")))


class _Parser:
    """Recursive descent, with the usual precedence. `^` binds to the right, and tighter than a sign."""

    def __init__(self, text: str, names: Mapping[str, Number], functions: Functions) -> None:
        self.tokens: list[str] = []
        for match in _TOKEN.finditer(text):
            self.tokens.append("^" if match[0] == "**" else match[0])
            limits.at_most(len(self.tokens), limits.TOKENS, "the length of the expression")
        spend(STEP * len(self.tokens))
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
            mantissa = _integer(match[1] + match[2]) / fmpq(10) ** len(match[2])
            return counted(mantissa * counted(power(fmpq(10), exponent)))
        if not NAME.fullmatch(token):
            raise self.unexpected()
        self.tokens.pop()
        if token in self.functions and self.take("("):
            return self.call(token)
        if token not in self.names:
            special = token.lower() in ("nan", "inf", "infinity")
            raise InputError(f"{token} is not a finite number" if special else f"unknown name {token!r}")
        return counted(self.names[token])

    def call(self, name: str) -> Number:
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        try:
            return self.functions[name](*arguments)
        except TypeError:
            raise InputError(f"{name} does not take {len(arguments)} argument(s)") from None
