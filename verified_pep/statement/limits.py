"""Limits on untrusted input, set well above real use. `docs/limits.md` explains them."""

from .errors import PastLimit

FILE_BYTES = 256 * 2**20
JSON_VALUES = 5_000_000  # in one certificate, counted by its commas and brackets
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
MATRIX_BITS = 2**32  # one matrix of the checker
PRECISION = 65_536  # bits of ball arithmetic
PRECISION_ROWS = 2**20  # those bits, times the rows of the matrix that needs them
MONOMIALS = 2_000_000  # different terms in one sum
TERMS = 1_000_000  # term-by-term products in one step of a symbolic identity
WORK = 4 * 10**10  # units of `work.py`, for each of reading, verifying and stating a certificate


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        shown = f"{count:,}" if count < 10**18 else "too large"
        raise PastLimit(f"{what} is {shown}, past the limit of {limit:,}")
