"""Regenerate the tables and plots of Taylor, Hendrickx and Glineur (2017) from checked certificates.

Certificates stay in the output folder. A second run checks them again and searches only for the rest.
The exit status is 0 if every published entry is met, 1 if one is not, and 2 for bad input.
"""

import argparse
import io
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import verified_pep as vp
from verified_pep.api import prepare
from verified_pep.cli.output import progress, say
from verified_pep.files import write_atomically
from verified_pep.model.constants import Constant
from verified_pep.search.settings import Settings
from verified_pep.studies import batch
from verified_pep.studies.closed_forms import envelope
from verified_pep.studies.folder import Folder
from verified_pep.studies.grid import axis, native, point_text, value_text
from verified_pep.studies.optimal_step import resolve_optimal
from verified_pep.studies.pool import cores, local_pool
from verified_pep.studies.report import number_text

# N: the optimal step, and the denominators under the relaxation of Drori and Teboulle and exactly.
TABLE_1 = {
    1: "1.5000 8.00 8.00",
    2: "1.6058 14.54 14.85",
    5: "1.7471 32.57 36.94",
    10: "1.8341 59.80 75.36",
    20: "1.8971 109.58 153.77",
    30: "1.9238 156.23 232.85",
    40: "1.9388 201.10 312.21",
    50: "1.9486 244.70 391.72",
    100: "1.9705 451.72 790.22",
}
# N: the value, and the relative errors of the lower and the upper end of the paper's verified interval.
TABLE_2 = {
    1: "1.2e-1 2e-9 2e-9",
    2: "7.1e-2 3e-9 7e-10",
    5: "3.1e-2 9e-9 2e-9",
    10: "1.6e-2 9e-8 1e-9",
    15: "1.1e-2 2e-7 9e-10",
    20: "8.2e-3 3e-7 1e-9",
    30: "5.5e-3 9e-7 9e-10",
}
# kappa: the largest relative difference from Conjecture 2.
TABLE_3 = {"0": "6e-10", "0.001": "7e-10", "0.005": "4e-10", "0.01": "6e-10", "0.015": "8e-10"}
TABLE_3 |= {"0.1": "2e-7", "0.2": "9e-8", "0.5": "1e-6"}
# N: the denominators of the gradient's norm, for the three GRADIENTS below.
TABLE_4 = {
    2: "3.00 3.00 3.00",
    4: "5.84 5.84 5.00",
    10: "15.14 15.62 12.66",
    20: "25.08 34.49 30.77",
    30: "35.13 58.50 55.38",
    40: "45.19 86.17 86.41",
    50: "55.25 117.08 119.63",
    100: "105.49 311.34 296.58",
    200: "205.77 850.59 791.87",
}
GRADIENTS = {
    "FGM, last": ("fgm", {"criterion": "gradient", "sequence": "primary"}),
    "FGM, best": ("fgm", {"criterion": "min-gradient", "sequence": "primary"}),
    "MFGM, best": ("mfgm", {"criterion": "min-gradient"}),
}

Interval = tuple[Any, Any]


@dataclass(frozen=True)
class Found:
    lower: Fraction | float = -np.inf
    upper: Fraction | float = np.inf
    path: Path | None = None


class Study:
    """Each part runs twice: first to learn which problems it asks for, then with their results."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments, self.missed = arguments, 0
        self.settings = Settings.read({"rtol": arguments.rtol, "time_limit": arguments.time_limit})
        self.tasks: dict[str, tuple[int, batch.Task]] = {}
        self.found: dict[str, Found] = {}

    def counts(self, values: Any) -> list[int]:
        return [N for N in axis("N", values) if self.arguments.max_n >= N]

    def ask(self, method: str, enough: Callable[[Any], bool] = lambda _: False, **options: Any) -> Found:
        """A saved certificate that is wide is searched for again, unless it is good `enough`."""
        name = f"{method}, {point_text(options)}"
        settings = replace(self.settings, pairs=options.pop("pairs", "all"))
        build = partial(prepare, method, options)
        task = batch.Task(name, build, settings, lambda result: result.status != "wide" or enough(result))
        self.tasks.setdefault(name, (options["N"], task))
        return self.found.get(name, Found())

    def solve(self, folder: Folder) -> None:
        tasks = [task for _, task in sorted(self.tasks.values(), key=lambda entry: entry[0])]

        def finished(index: int, outcome: batch.Outcome) -> None:
            if outcome.result is None:
                say(f"{tasks[index].name}: {' '.join(outcome.notes)}")
            else:
                self.found[tasks[index].name] = Found(
                    outcome.result.lower, outcome.result.upper, outcome.path
                )

        with local_pool(self.arguments.jobs) as pool, progress() as report:
            batch.run(tasks, pool, folder, finished, report)

    def flag(self, text: str, met: bool) -> str:
        self.missed += not met
        return text if met else f"**{text} (not met)**"

    def cells(self, printed: str, read: Callable[[Any], Interval], method: str, **options: Any) -> list[str]:
        """A published entry, and ours."""
        interval = read(self.ask(method, lambda result: meets(printed, read(result)), **options))
        return [printed, self.flag(interval_text(interval), meets(printed, interval))]


def meets(printed: str, interval: Interval) -> bool:
    """Whether every number in the interval rounds to the printed digits."""
    half = Fraction(10) ** int(Decimal(printed).as_tuple().exponent) / 2
    low, high = interval
    return (
        not isinstance(high, float) and Fraction(printed) - half <= low and high <= Fraction(printed) + half
    )


def reciprocal(found: Any, power: Fraction = Fraction(1)) -> Interval:
    def invert(x: Fraction | float) -> Any:
        return np.inf if x <= 0 else Fraction(0) if x == np.inf else native(Constant(x) ** -power)

    return invert(found.upper), invert(found.lower)


def norm_reciprocal(found: Any) -> Interval:
    return reciprocal(found, Fraction(1, 2))


def proved_reciprocal(found: Any) -> Interval:
    """A restricted proof bounds one side only."""
    return (reciprocal(found)[0],) * 2


def interval_text(interval: Interval, digits: int = 10) -> str:
    low, high = interval
    if low is high:
        return f"at least {number_text(low, digits)}"
    ends = number_text(low, digits), number_text(high, digits, up=True)
    return ends[0] if ends[0] == ends[1] else f"[{ends[0]}, {ends[1]}]"


def relative_error(found: Found, value: Fraction) -> Fraction | float:
    """The most by which the worst case can differ from `value`."""
    finite = isinstance(found.lower, Fraction) and isinstance(found.upper, Fraction)
    return max(abs(found.lower - value), abs(found.upper - value)) / value if finite else np.inf


def conjectured(N: int, h: Any, kappa: Any = 0) -> Any:
    return native(envelope(2 * N, Constant(h), Constant(kappa)) / 2)


def markdown(head: list[str], rows: list[list[Any]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [head, ["---"] * len(head), *rows])


def table_1(study: Study) -> str:
    rows = []
    for N in study.counts(list(TABLE_1)):
        step, relaxed, exact = TABLE_1[N].split()
        h, _ = resolve_optimal("gm", {"N": N})
        rows.append([N, step, study.flag(str(h), meets(step, (h, h)))])
        rows[-1] += study.cells(
            relaxed, proved_reciprocal, "gm", N=N, step_size="optimal", pairs="neighbours"
        )
        rows[-1] += study.cells(exact, reciprocal, "gm", N=N, step_size="optimal")
    head = [
        "N",
        "step, paper",
        "step certified",
        "Drori-Teboulle, paper",
        "ours",
        "worst case, paper",
        "ours",
    ]
    return markdown(head, rows)


def table_2(study: Study) -> str:
    rows = []
    for N in study.counts(list(TABLE_2)):
        printed, below, above = TABLE_2[N].split()
        found = study.ask("gm", N=N, step_size="3/2")
        interval, error = (found.lower, found.upper), relative_error(found, conjectured(N, "3/2"))
        ours = study.flag(
            str(found.upper) if error == 0 else interval_text(interval), meets(printed, interval)
        )
        narrow = study.flag(number_text(error, 2, up=True), error <= min(Fraction(below), Fraction(above)))
        rows.append([N, printed, ours, f"{below}, {above}", narrow])
    return markdown(["N", "value, paper", "ours", "relative error below and above, paper", "ours"], rows)


def table_3(study: Study) -> str:
    counts, steps = "1,2,3,5,10,15,29,30", "0.05,0.5,1,1.5,1.8,1.95"
    if study.arguments.whole_grid:
        counts, steps = "1..30", "0.05:1.95:0.05"
    elif study.arguments.quick:
        counts, steps = "1,3", "0.5,1.5,1.95"
    rows = []
    for kappa, printed in TABLE_3.items():
        errors: dict[bool, list[Any]] = {True: [], False: []}
        for N in study.counts(counts):
            for h in axis("h", steps):
                value = conjectured(N, h, kappa)
                found = study.ask("gm", N=N, step_size=h, mu=kappa)
                errors[value > Fraction("1e-6")].append(relative_error(found, value))
        large, small = (max(errors[kind], default=None) for kind in (True, False))
        every = errors[True] + errors[False]
        ours = study.flag(number_text(large, 2, up=True), large is None or large <= Fraction(printed))
        rows.append(
            [kappa, printed, ours, number_text(small, 2, up=True) or "none", len(every), every.count(0)]
        )
    head = ["kappa", "relative error, paper", "ours", "ours, values below 1e-6", "instances", "proved"]
    shown = ", ".join(map(str, study.counts(counts))), ", ".join(map(value_text, axis("h", steps)))
    return markdown(head, rows) + f"\nOver N = {shown[0]} and h = {shown[1]}.\n"


def table_4(study: Study) -> str:
    rows = []
    for N in study.counts(list(TABLE_4)):
        rows.append([N, f"{(N + 1) / 2:.2f}", f"{N**1.5 / 8:.2f}"])
        for printed, (method, options) in zip(TABLE_4[N].split(), GRADIENTS.values(), strict=True):
            rows[-1] += study.cells(printed, norm_reciprocal, method, N=N, **options)
    head = [cell for name in GRADIENTS for cell in (f"{name}, paper", "ours")]
    return markdown(["N", "FGM, analytic", "MFGM, analytic", *head], rows)


def differences(study: Study) -> str:
    rows = []
    method, options = GRADIENTS["FGM, best"]
    for N in study.counts("10,20"):
        for over in ({}, {"over": "sequence"}):
            found = study.ask(method, N=N, **options, **over)
            where = "y_0..y_N" if over else "x_0..x_{N-1}, y_N"
            rows.append([f"FGM, best of {where}, N = {N}", "1/norm", interval_text(norm_reciprocal(found))])
    for step in ("optimal", "3/2"):
        found = study.ask("gm", N=1, step_size=step, mu="1/2", criterion="gradient")
        text = interval_text((found.lower, found.upper))
        rows.append([f"gradient method, N = 1, kappa = 1/2, step {step}", "squared norm", text])
    for N in study.counts(10):
        for pairs in ("neighbours", "forward"):
            found = study.ask("gm", N=N, step_size="optimal", pairs=pairs)
            rows.append(
                [f"optimal step, N = {N}, pairs {pairs}", "1/bound", interval_text(proved_reciprocal(found))]
            )
    return markdown(["problem", "quantity", "certified"], rows)


def trajectories(study: Study) -> Figure:
    """The gradient method on the worst-case functions that two certificates hold."""
    figure, N = Figure(figsize=(9, 4), layout="constrained"), min(5, study.arguments.max_n)
    for axes, h in zip(figure.subplots(1, 2), ("1", "1.8"), strict=True):
        axes.set(title=f"N = {N}, h = {h}", xlabel="x", ylabel="f(x) - f*")
        if (path := study.ask("gm", N=N, step_size=h).path) is None:
            continue
        f = vp.check(path).function
        points = [f.x0]
        for _ in range(N):
            points.append(points[-1] - float(h) * f.gradient(points[-1]))
        line, direction = np.linspace(-1.1, 1.1, 221), f.x0 - f.minimizer
        axes.plot(
            line, [f(f.minimizer + t * direction) - f.minimum for t in line], label="worst-case function"
        )
        at, heights = [(x - f.minimizer) @ direction for x in points], [f(x) - f.minimum for x in points]
        axes.plot(at, heights, "o--", linewidth=0.8, label="iterates")
        axes.legend(loc="upper center")
    return figure


def curves(
    ylabel: str, certified: dict[str, dict[int, Any]], analytic: dict[str, Callable[..., Any]]
) -> Figure:
    """An analytic bound is dashed, in the colour of the certified curve whose name it starts with."""
    figure = Figure(figsize=(7, 5), layout="constrained")
    axes = figure.subplots()
    for k, (name, values) in enumerate(certified.items()):
        axes.plot(
            list(values), [float(y) for y in values.values()], "o-", markersize=3, color=f"C{k}", label=name
        )
        for label, bound in analytic.items():
            if label.startswith(name):
                axes.plot(list(values), [bound(N) for N in values], "--", color=f"C{k}", label=label)
    axes.set(xscale="log", yscale="log", xlabel="N", ylabel=f"{ylabel} (certified upper bound)")
    axes.grid(alpha=0.25, which="both")
    axes.legend()
    return figure


def objectives(study: Study) -> Figure:
    certified = {
        f"FGM, {word}": {N: study.ask("fgm", N=N, sequence=word).upper for N in study.counts("1..30")}
        for word in ("primary", "secondary")
    }
    analytic = {"FGM, primary: 2/(N + 1)^2": lambda N: 2 / (N + 1) ** 2}
    return curves("f - f*", certified, analytic | {"FGM, secondary: 2/(N + 2)^2": lambda N: 2 / (N + 2) ** 2})


def gradients(study: Study) -> Figure:
    counts = sorted(study.counts([*TABLE_4, 6, 8, 14]))
    certified = {
        name: {N: float(study.ask(method, N=N, **options).upper) ** 0.5 for N in counts}
        for name, (method, options) in GRADIENTS.items()
    }
    analytic = {"FGM, last: 2/(N + 1)": lambda N: 2 / (N + 1), "MFGM, best: 8/N^1.5": lambda N: 8 / N**1.5}
    return curves("norm of the gradient", certified, analytic)


PARTS: dict[str, dict[str, Callable[[Study], str | Figure]]] = {
    "1": {"table-1.md": table_1},
    "2": {"table-2.md": table_2},
    "3": {"table-3.md": table_3},
    "4": {"table-4.md": table_4},
    "differences": {"differences.md": differences},
    "plots": {"trajectories.png": trajectories, "objective.png": objectives, "gradient.png": gradients},
}


def read_arguments(given: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("-o", "--output", default="out/paper", metavar="FOLDER", help="default: out/paper")
    parser.add_argument("--quick", action="store_true", help="N up to 10, and a small grid for Table 3")
    parser.add_argument("--tables", default=",".join(PARTS), metavar="LIST", help="default: %(default)s")
    parser.add_argument("--max-n", type=int, metavar="N", help="the largest N; default: 200")
    parser.add_argument("--whole-grid", action="store_true", help="Table 3 on all of its 9,360 instances")
    parser.add_argument("--time-limit", metavar="SECONDS", help="for each instance")
    parser.add_argument("--rtol", metavar="NUMBER", help="default: 1e-9")
    parser.add_argument("--jobs", type=int, default=cores(), metavar="COUNT", help="default: one a core")
    arguments = parser.parse_args(given)
    if arguments.max_n is None:
        arguments.max_n = 10 if arguments.quick else 200
    if not set(arguments.tables.split(",")) <= set(PARTS):
        parser.error(f"--tables takes a list from {', '.join(PARTS)}")
    if arguments.max_n < 2 or arguments.jobs < 1:
        parser.error("--max-n must be 2 or more, and --jobs 1 or more")
    return arguments


def reproduce(arguments: argparse.Namespace) -> int:
    study, folder = Study(arguments), Folder(arguments.output)
    parts = {name: part for word in arguments.tables.split(",") for name, part in PARTS[word].items()}
    for part in parts.values():
        part(study)
    study.solve(folder)
    study.missed = 0
    for name, part in parts.items():
        if isinstance(made := part(study), str):
            write_atomically(folder.path / name, made)
            print(f"## {name}\n\n{made}")
        else:
            made.savefig(image := io.BytesIO(), format="png", dpi=130)
            write_atomically(folder.path / name, image.getvalue())
    failed = len(study.tasks) - len(study.found)
    say(f"{len(study.found)} certificates in {folder.path}; {failed} failed; {study.missed} entries not met")
    return 1 if study.missed or failed else 0


def main(given: list[str] | None = None) -> int:
    try:
        return reproduce(read_arguments(given))
    except vp.InputError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("interrupted; finished certificates are kept, and the same command resumes")
        return 130


if __name__ == "__main__":
    sys.exit(main())
