"""verified-pep check"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..api import check
from ..result import DEFAULT_RTOL
from ..search.settings import read_rtol
from ..statement.errors import InputError, Rejected
from . import options as o
from .output import (
    BAD_INPUT,
    DONE,
    REFUSED,
    enclosure_text,
    method_line,
    print_json,
    result_data,
    say,
    theorem_text,
)


def command(
    certificates: Annotated[list[Path], typer.Argument(metavar="CERTIFICATE...")],
    full: Annotated[bool, typer.Option("--full", help="Print every line of a long theorem.")] = False,
    rtol: o.Rtol = None,
    json: o.Json = False,
) -> None:
    """Verify certificates, with no solver, and state what they prove."""
    tolerance = read_rtol(DEFAULT_RTOL if rtol is None else rtol)
    reports: list[dict[str, Any]] = []
    status = DONE
    for path in certificates:
        try:
            result = check(path, rtol=tolerance)
        except Rejected as error:
            status = max(status, REFUSED)
            report = {"status": "rejected", "condition": error.condition, "reason": error.detail}
            text = f"rejected: {error}"
        except InputError as error:
            if len(certificates) == 1:
                raise
            status = BAD_INPUT
            say(f"error: {path}: {error}")
            report, text = {"status": "unreadable", "reason": str(error)}, "unreadable"
        else:
            report = {**result_data(result), "theorem": theorem_text(result, full)}
            lines = ["verified", method_line(result), report["theorem"], enclosure_text(result)]
            text = "\n".join(filter(None, lines))
        reports.append({"file": str(path), **report})
        if not json:
            print(f"{path}: {text}" + "\n" * (path is not certificates[-1]))
    if json:
        print_json(reports[0] if len(reports) == 1 else {"results": reports})
    raise typer.Exit(status)
