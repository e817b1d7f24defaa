"""verified-pep optimal-step"""

from json import dumps
from typing import Annotated

import typer

from ..conversion import from_fraction
from ..files import require_writable
from ..statement.errors import InputError
from . import options as o
from .output import finish, progress
from .results import enclosure_text, result_data

Criterion = Annotated[
    str | None, typer.Option("--criterion", metavar="WORD", help="objective (default) or gradient.")
]


def command(
    N: o.N = None,
    mu: o.Mu = None,
    L: o.L = None,
    R: o.R = None,
    criterion: Criterion = None,
    rtol: o.Rtol = None,
    solver: o.Solver = None,
    time_limit: o.TimeLimit = None,
    output: o.Output = None,
    json: o.Json = False,
) -> None:
    """Enclose the constant step that minimises the gradient method's conjectured worst case."""
    from ..studies.optimal_step import optimal_step
    from ..studies.report import number_text

    if N is None:
        raise InputError("optimal-step needs -N, the number of steps")
    options = o.given(mu=mu, L=L, R=R, criterion=criterion, rtol=rtol, solver=solver, time_limit=time_limit)
    if output is not None:
        require_writable(output)
    with o.naming_flags(), progress() as report:
        best = optimal_step(N, **options, progress=report)
    if json:
        step = {"lower": best.lower, "upper": best.upper, "step_size": best.step_size}
        estimates = {name: str(from_fraction(x)) for name, x in best.estimates.items()}
        data = {name: str(from_fraction(x)) for name, x in step.items()}
        lines = [dumps({**data, "estimates": estimates, "worst_case": result_data(best.result)})]
    else:
        interval = f"lies in [{number_text(best.lower, 25)}, {number_text(best.upper, 25, up=True)}]"
        where = f"is {best.lower}" if best.lower == best.upper else interval
        estimates = {name: number_text(x, 13) for name, x in best.estimates.items()}
        lines = [f"the step that minimises the conjectured worst case {where}"]
        lines.append(f"  closed-form estimates: from {estimates['lower']} to {estimates['upper']}")
        if "approximate" in estimates:
            lines.append(f"  closed-form approximation: {estimates['approximate']}")
        lines += [f"at the step {best.step_size}:", enclosure_text(best.result)]
    finish(best.result, output, "\n".join(lines))
