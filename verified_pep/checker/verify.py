"""The checker's verdict on a certificate."""

import math

from ..statement.errors import InputError, Rejected, require
from ..statement.identities import nonnegative
from ..statement.numbers import Number
from ..statement.work import metered
from .certificate import Certificate
from .lower import attained_values
from .upper import proven_bound


@metered()
def verify(certificate: Certificate) -> None:
    """Return if lower <= worst case <= upper is proved. Raise Rejected otherwise."""
    statement, proof, witness = certificate.statement, certificate.proof, certificate.witness
    try:
        bound = math.inf if proof is None else proven_bound(statement, proof)
        detail = "the claimed upper bound is below the bound that the proof gives"
        require(_at_most(bound, certificate.upper), "upper-claim", detail)
        values = [-math.inf] if witness is None else attained_values(statement, witness)
        detail = "the claimed lower bound is above the criterion's value at the witness"
        require(all(_at_most(certificate.lower, value) for value in values), "lower-claim", detail)
    except InputError as error:
        raise Rejected("limit", str(error)) from None


def _at_most(a: Number | float, b: Number | float) -> bool:
    if isinstance(a, float) or isinstance(b, float):
        return (isinstance(a, float) and a == -math.inf) or (isinstance(b, float) and b == math.inf)
    return nonnegative(b - a)
