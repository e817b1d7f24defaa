"""verified-pep write-checker"""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ..files import path_text, write_atomically
from .output import say


def command(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="Where to write it.")],
) -> None:
    """Write a checker in one file that needs only Python, to ship with a paper."""
    write_atomically(output, files("verified_pep").joinpath("second_checker.py").read_bytes())
    name = path_text(output)
    say(f"wrote {name}; run it as: python -I -S {name} CERTIFICATE.json")
