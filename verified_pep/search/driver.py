"""Run the search to its end or until it is stopped, and say why an enclosure is wide."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..checker.certificate import Certificate
from ..solve.arithmetic import blas_threads
from ..statement.constraints import families
from ..statement.errors import InputError
from ..statement.statement import Statement
from .context import Context, OutOfTime, TooLarge
from .descent import round_proof, round_witness_of
from .ladder import climb
from .rescaling import rescale
from .settings import Settings


def search(statement: Statement, settings: Settings) -> tuple[Certificate, list[str]]:
    """The best certificate found, and remarks for the user."""
    rescaling = rescale(statement)
    context = Context(rescaling.statement, settings)
    with blas_threads(1), np.errstate(all="ignore"):
        try:
            climb(context)
        except TooLarge as error:
            if isinstance(context.best.upper, float) and not context.unsaved:
                raise InputError(str(error)) from None
            _salvage(context, f"The search stopped: {error}.")
        except OutOfTime:
            _salvage(context, "The time limit was reached; this is the best enclosure so far.")
        except (ArithmeticError, np.linalg.LinAlgError):
            context.notes.append(
                "The search stopped: this problem's numbers are beyond the range of the solver."
            )
        except (LookupError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            context.notes.append(f"The search stopped at a fault of its own, worth reporting: {error!r}.")
        except KeyboardInterrupt:
            _salvage(context, "The search was interrupted; this is the best enclosure so far.")
    context.notes += _causes(context)
    return rescaling.restore(context.best.certificate()), context.notes


def _causes(context: Context) -> Iterator[str]:
    """Why the enclosure is wide, as far as that is known."""
    statement, settings = context.statement, context.settings
    if context.best.met:
        return
    if not statement.interpolable:
        yield "A class has only necessary conditions, so there is no lower bound."
    if settings.pairs != "all":
        yield f"The proof was restricted to the pairs {settings.pairs!r}, which may not be enough."
    elif context.notes:
        return
    elif not statement.rational and any(family.relation != "<=" for family in families(statement).values()):
        yield "No rational witness meets equalities with irrational coefficients: try rational ones."
    elif context.lower > 1e200:
        yield "The worst case is beyond the range of the solver's floats."
    elif context.upper == math.inf:
        yield "No upper bound was found. The problem may be unbounded: is an assumption missing?"
    elif statement.interpolable:
        yield "The search found nothing narrower."


def _salvage(context: Context, note: str) -> None:
    context.notes.append(note)
    with suppress(KeyboardInterrupt):
        for history in reversed(context.unsaved):
            round_proof(context, history)
            round_witness_of(context, history)
