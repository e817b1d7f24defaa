"""verified-pep certify"""

from pathlib import Path
from typing import Annotated

import typer

from ..api import worst_case
from ..files import require_writable
from . import options as o
from .output import INCONCLUSIVE, enclosure_text, method_line, print_json, progress, result_data, say


def command(
    method: Annotated[str, typer.Argument(metavar="METHOD", help="A named method, or a file problem.py.")],
    N: o.N = None,
    step_size: o.StepSize = None,
    steps: o.Steps = None,
    matrix: o.Matrix = None,
    convention: o.Convention = None,
    mu: o.Mu = None,
    L: o.L = None,
    R: o.R = None,
    criterion: o.Criterion = None,
    start: o.Start = None,
    gap: o.Gap = None,
    sequence: o.Sequence = None,
    over: o.Over = None,
    M: o.M = None,
    D: o.D = None,
    momentum: o.Momentum = None,
    relaxation: o.Relaxation = None,
    rtol: o.Rtol = None,
    solver: o.Solver = None,
    time_limit: o.TimeLimit = None,
    pairs: o.Pairs = None,
    dimension: o.Dimension = None,
    simplify: o.Simplify = False,
    output: Annotated[Path | None, typer.Option("-o", "--output", help="Save the certificate here.")] = None,
    json: o.Json = False,
) -> None:
    """Enclose the worst case of a method, and check the enclosure."""
    options = o.given(N=N, step_size=step_size, steps=steps, matrix=matrix, convention=convention, mu=mu, L=L)
    options |= o.given(R=R, criterion=criterion, start=start, gap=gap, sequence=sequence, over=over, M=M, D=D)
    options |= o.given(momentum=momentum, relaxation=relaxation)
    settings = o.given(rtol=rtol, solver=solver, time_limit=time_limit, pairs=pairs, dimension=dimension)
    if output is not None:
        require_writable(output)
    with progress() as report:
        result = worst_case(method, **options, **settings, simplify=simplify, progress=report)
    if output is not None:
        result.save(output)
    for note in result.notes:
        say(note)
    if json:
        print_json(result_data(result))
    else:
        print(*filter(None, [method_line(result), enclosure_text(result)]), sep="\n")
    if result.status == "wide":
        raise typer.Exit(INCONCLUSIVE)
