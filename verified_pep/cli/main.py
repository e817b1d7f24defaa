"""The list of commands, and the translation of errors into exit statuses."""

import importlib
import importlib.util
import sys

import typer

from ..statement.errors import InputError, Rejected
from .output import BAD_INPUT, REFUSED, say

app = typer.Typer(
    help="Guaranteed worst-case bounds for first-order methods, with certificates that anyone can check.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for (
    _name
) in ["certify", "check", "proof", "plot", "interpolate", "sweep", "conjecture", "optimal_step", "methods", "write_checker"]:
    if importlib.util.find_spec(f"verified_pep.cli.{_name}"):
        app.command(_name.replace("_", "-"))(importlib.import_module(f"verified_pep.cli.{_name}").command)


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="verified-pep")
    except InputError as error:
        say(f"error: {error}")
        sys.exit(BAD_INPUT)
    except Rejected as error:
        say(f"rejected: {error}")
        sys.exit(REFUSED)
    except MemoryError:
        say("error: out of memory")
        sys.exit(BAD_INPUT)
