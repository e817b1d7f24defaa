"""What commands print. Results go to standard output; progress and messages go to standard error."""

import json
import os
import shlex
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from flint import fmpq

from ..checker.certificate import Bound
from ..checker.theorem import decimal, theorem
from ..files import PathLike
from ..methods.options import Options
from ..result import Result, relative_width
from ..statement.errors import InputError
from ..statement.forms import Form
from ..statement.numbers import ball, midpoint, precision, root
from .options import flag

DONE, REFUSED, BAD_INPUT, INCONCLUSIVE = 0, 1, 2, 3
_LONGEST_FRACTION = 60  # characters
_QUIET_SECONDS = 5  # between lines of progress, where there is no terminal to redraw


def say(message: str) -> None:
    with suppress(OSError):  # a message that nobody can read must not stop the work
        _write(sys.stderr, message)


def print_text(text: str) -> None:
    """If the reader has left, as `head` does, go on: the exit status is still the verdict."""
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def print_json(data: dict[str, Any]) -> None:
    print_text(json.dumps(data))


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # closed when the command started
        return
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except OSError:
        with open(os.devnull, "w") as void:  # or Python would fail once more, in its last flush
            os.dup2(void.fileno(), stream.fileno())
        raise


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function to tell of each stage: a spinner on a terminal, and otherwise a line now and then."""
    start = last = time.monotonic()
    if sys.stderr is not None and sys.stderr.isatty():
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


def save_and_print(result: Result, path: PathLike | None, text: str) -> None:
    """Whichever of the two fails, the other is done, and the certificate is kept somewhere."""
    try:
        if path is not None:
            result.save(path)
    except InputError as error:
        with suppress(OSError, InputError):
            result.save(spare := os.path.join(tempfile.mkdtemp(prefix="verified-pep-"), "certificate.json"))
            error = InputError(f"{error}; the certificate is in {spare} instead")
        raise error from None
    finally:
        print_text(text)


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
    """The label, which `Result` has compared with the statement, as it would be typed."""
    label = result._certificate.statement.method
    if label is None:
        return None
    options = label["options"]  # in one order, whatever that of the file's keys
    flags = (f"{flag(name)} {_typed(options[name])}" for name in vars(Options) if name in options)
    return " ".join([label["name"], *flags])


def _typed(value: str | list[Any]) -> str:
    if isinstance(value, str):
        return shlex.quote(value)
    if any(isinstance(row, list) for row in value):
        return f"({len(value)} rows)"
    return shlex.quote(text) if len(text := ",".join(value)) <= 40 else f"({len(value)} steps)"


def theorem_text(result: Result, full: bool) -> str:
    return theorem(result._certificate, None if full else 6, _digits(result))


def enclosure_text(result: Result) -> str:
    certificate, digits = result._certificate, _digits(result)
    lower, upper = certificate.lower, certificate.upper
    if result.status == "unbounded":
        return "unbounded: the criterion has no upper bound"
    if result.status == "infeasible":
        return "infeasible: no instance meets the assumptions"
    where = _where(lower, upper, digits)
    if result.status != "exact":
        lines = [f"{result.status}: worst case {where}"]
        if (width := relative_width(lower, upper)) is not None:
            lines.append(f"  relative width at most {decimal(width, up=True, digits=2)}")
    elif len(str(upper)) > _LONGEST_FRACTION:
        lines = [f"exact: worst case {where}", "  a long fraction, which --json gives in full"]
    else:
        also = "" if where == f"= {upper}" else f" {where}" if where[0] == "=" else f", {where}"
        lines = [f"exact: worst case = {upper}{also}"]
    if all(map(_is_squared_norm, certificate.statement.criterion)):
        norm = _where(_root(lower, up=False), _root(upper, up=True), digits)
        lines.append(f"  that is a squared norm: norm {norm}")
    return "\n".join(lines)


def _is_squared_norm(form: Form) -> bool:
    squares = [c == 1 and u == v for c, u, v in form.products]
    return squares == [True] and not form.scalars and form.constant == 0


def _digits(result: Result) -> int:
    """Enough to tell the two ends apart."""
    width = relative_width(result._certificate.lower, result._certificate.upper)
    return (
        13 if not width else min(max(13, int(0.302 * (width.q.bit_length() - width.p.bit_length())) + 3), 130)
    )


def _where(lower: Bound, upper: Bound, digits: int) -> str:
    """Rounded outward, so the two decimals are one only if that is the very number."""
    below, above = decimal(lower, up=False, digits=digits), decimal(upper, up=True, digits=digits)
    return f"= {above}" if below == above else f"in [{below}, {above}]"


def _root(x: Bound, up: bool) -> Bound:
    if x <= 0 or isinstance(x, float):
        return x if x > 0 else fmpq(0)
    if isinstance(exact := root(x), fmpq):
        return exact
    with precision(512):
        return midpoint(ball(exact).upper() if up else ball(exact).lower())
