"""Limits on untrusted input, set well above real use."""

from .errors import InputError

FILE_BYTES = 256 * 2**20
NESTING = 100  # brackets, signs and powers inside one expression
TOKENS = 10_000  # in one expression
DIGITS = 200_000  # in one literal
EXPONENT = 100_000  # after `^`, or after the `e` of a literal
ROOT = 1_000  # the degree of a root
BITS = 2_000_000  # of a computed rational; also bounds the binary exponent of any number
STEPS = 1_000  # N of a named method
VECTORS = 4_000  # basis vectors, and samples of one function
DEFINITIONS = 50_000  # constants, points, scalars or assumptions of one statement
EXPANSION_BITS = 2**34  # all points of a statement, written out in coordinates
PRECISION = 65_536  # bits of ball arithmetic
TERMS = 1_000_000  # term-by-term products in one step of a symbolic identity


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        shown = f"{count:,}" if count < 10**18 else "too large"
        raise InputError(f"{what} is {shown}, past the limit of {limit:,}")
