"""What commands print. Results go to standard output; progress and messages go to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import fmpq

from ..checker.certificate import Bound
from ..checker.theorem import bound_text, decimal, theorem
from ..result import Result, relative_width
from ..statement.numbers import ball, midpoint, precision, root

DONE, REFUSED, BAD_INPUT, INCONCLUSIVE = 0, 1, 2, 3
_QUIET_SECONDS = 5  # between lines of progress, where there is no terminal to redraw


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data))


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function to tell of each stage: a spinner on a terminal, and otherwise a line now and then."""
    start = last = time.monotonic()
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape

        with Console(stderr=True).status("starting") as status:
            yield lambda message: status.update(escape(f"{time.monotonic() - start:.0f} s  {message}"))
        return

    def report(message: str) -> None:
        nonlocal last
        if (now := time.monotonic()) - last >= _QUIET_SECONDS:
            last = now
            say(f"{now - start:.0f} s  {message}")

    yield report


def result_data(result: Result) -> dict[str, Any]:
    certificate = result._certificate
    width = relative_width(certificate.lower, certificate.upper)
    return {
        "status": result.status,
        "lower": str(certificate.lower),
        "upper": str(certificate.upper),
        "relative_width": "inf" if width is None else decimal(width, up=True, digits=2),
        "dimension": result.dimension,
        "method": certificate.statement.method,
        "notes": list(result.notes),
    }


def method_line(result: Result) -> str | None:
    """The label, which `Result` has compared with the statement."""
    label = result._certificate.statement.method
    if label is None:
        return None
    options = (
        f"{name} = {value if isinstance(value, str) else f'({len(value)} given)'}"
        for name, value in label["options"].items()
    )
    return f"{label['name']}: {', '.join(options)}"


def theorem_text(result: Result, full: bool) -> str:
    return theorem(result._certificate, None if full else 6, _digits(result))


def enclosure_text(result: Result) -> str:
    certificate, digits = result._certificate, _digits(result)
    lower, upper = certificate.lower, certificate.upper
    if result.status in ("unbounded", "infeasible"):
        meaning = (
            "the criterion has no upper bound" if result.status == "unbounded" else "there is no instance"
        )
        return f"{result.status}: {meaning}"
    interval = _interval(lower, upper, digits)
    if result.status == "exact":
        short = bound_text(upper, up=True) == str(upper)
        lines = [f"exact: worst case = {upper}" if short else "exact: the worst case is a long fraction"]
        lines.append(f"  which lies in {interval}")
    else:
        width = relative_width(lower, upper)
        lines = [f"{result.status}: worst case in {interval}"]
        if width is not None:
            lines.append(f"  relative width at most {decimal(width, up=True, digits=2)}")
    forms = certificate.statement.criterion
    if all(
        not f.scalars
        and f.constant == 0
        and [(c, u) for c, u, _ in f.products] == [(1, v) for _, _, v in f.products[:1]]
        for f in forms
    ):
        lines.append(
            f"  that is a squared norm; the norm lies in {_interval(_root(lower, False), _root(upper, True), digits)}"
        )
    return "\n".join(lines)


def _digits(result: Result) -> int:
    """Enough to tell the two ends apart."""
    width = relative_width(result._certificate.lower, result._certificate.upper)
    return (
        13 if not width else min(max(13, int(0.302 * (width.q.bit_length() - width.p.bit_length())) + 3), 130)
    )


def _interval(lower: Bound, upper: Bound, digits: int) -> str:
    return f"[{decimal(lower, up=False, digits=digits)}, {decimal(upper, up=True, digits=digits)}]"


def _root(x: Bound, up: bool) -> Bound:
    if x <= 0 or isinstance(x, float):
        return x if x > 0 else fmpq(0)
    if isinstance(exact := root(x), fmpq):
        return exact
    with precision(512):
        return midpoint(ball(exact).upper() if up else ball(exact).lower())
