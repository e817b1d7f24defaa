"""Run both checkers on certificates and on seeded mutations of them.

    .venv/bin/python scripts/compare_checkers.py [CERTIFICATE...] [--mutations 10000] [--seed 0]

The exit status is 1 if they disagree, if a harmless change is refused, or if a false claim is accepted.
"""

import argparse
import copy
import json
import random
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from flint import arb, fmpq

from verified_pep import InputError, Rejected, second_checker
from verified_pep.checker.read import read_certificate
from verified_pep.checker.verify import verify
from verified_pep.checker.write import statement_data
from verified_pep.methods.catalogue import named_statement
from verified_pep.statement.expressions import exact
from verified_pep.statement.numbers import ball, precision

ROOT = Path(__file__).resolve().parent.parent
RATIONAL = re.compile(r"-?[0-9]{1,1000}(/[1-9][0-9]{0,1000})?")
AMOUNTS = [Fraction(1, 10**40), Fraction(1, 10**40), Fraction(1, 10**12), Fraction(1, 100), 1, 10**6]
ODD_VALUES = [None, True, 0, 1, 1.0, -1, "", "0", "1", "inf", "-inf", "nan", "1/0", "0.5", "sqrt(-1)", [], {}]
WORDS = {
    "class": list(second_checker.CLASSES),
    "role": ["", "minimizer", "adjoint"],
    "relation": ["<=", "==", ">=", "nsd"],
}


def first_verdict(content):
    try:
        verify(read_certificate(content))
    except Rejected as error:
        return "rejected", error.condition
    except InputError:
        return "unreadable", ""
    return "valid", ""


def second_verdict(content):
    report = second_checker.check(content)
    return report["status"], report.get("condition", "")


def known_value(label):
    """The worst case from its closed form, as a ball, or None where there is none."""
    name, options = label["name"], label["options"]
    if "steps" in options or "N" not in options or options.get("L") == "inf":
        return None
    N, case = int(options["N"]), (name, options["criterion"], options.get("start"))
    defaults = {"step_size": "1", "mu": "0", "L": "1", "R": "1", "gap": "1", "M": "1"}
    h, mu, L, R, gap, M = (ball(exact(options.get(key, value))) for key, value in defaults.items())
    q, theta, A = mu / L, arb(1), arb(0)
    for k in range(1, N + 1):
        theta = (1 + (1 + (8 if k == N else 4) * theta**2).sqrt()) / 2
        A = ((1 + q) * A + 2 * (1 + ((1 + A) * (1 + q * A)).sqrt())) / (1 - q) ** 2
    values = {("item", "distance", "distance"): R**2 / (1 + q * A)}
    values["halpern", "residual", "distance"] = 4 * R**2 / (N + 1) ** 2
    if 0 < h < 2:
        slow = 1 / (1 + 2 * N * h) if q == 0 else q / (q - 1 + (1 - q * h) ** (-2 * N))
        rate = slow.max((1 - h) ** (2 * N))
        values["gm", "objective", "distance"] = L * R**2 / 2 * rate
        values["gm", "gradient", "objective"] = values["gm", "min-gradient", "objective"] = 2 * L * gap * rate
    if q == 0 and options.get("sequence") != "primary":
        values["ogm", "objective", "distance"] = L * R**2 / (2 * theta**2)
        values["ogm-g", "gradient", "objective"] = 2 * L * gap / theta**2
        values["optista", "objective", "distance"] = L * R**2 / (2 * (theta**2 - 1))
        values["proximal-point", "objective", "distance"] = R**2 / (4 * N * h)
        if h == 1:
            values["proximal-gradient", "objective", "distance"] = L * R**2 / (4 * N)
        if N & (N + 1) == 0:
            values["silver", "objective", "distance"] = (
                L * R**2 / (4 * (1 + arb(2).sqrt()) ** N.bit_length() - 2)
            )
    if (h * h * (N + 1)).contains(1):
        values["subgradient", "min-objective", "distance"] = M * R / arb(N + 1).sqrt()
    return values.get(case)


def is_false(claim, label):
    """Whether the claim misses the closed form of the method, or None if there is none."""
    with precision(512):
        if label is None or (value := known_value(label)) is None:
            return None
        lower, upper = (arb(x) if "inf" in x else arb(fmpq(x)) for x in (claim["lower"], claim["upper"]))
        return lower > value or upper < value


def slots(node, path=()):
    """Every (path, container, key) of a document, but those inside the label."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*path, key), node, key
        if isinstance(value, dict | list) and key != "method":
            yield from slots(value, (*path, key))


def pick(rng, data, wanted):
    """A slot. Its section is drawn first, so that the long sections do not take all the mutations."""
    sections = {}
    for path, node, key in slots(data):
        if wanted(path, node[key]):
            sections.setdefault(path[:2], []).append((node, key))
    return rng.choice(rng.choice(list(sections.values()))) if sections else None


def is_number(path, value):
    if not isinstance(value, str) or path[0] == "format" or path[-1] in (*WORDS, "name", "point", "gradient"):
        return False
    return not (
        path[0] == "statement"
        and path[1] in ("vectors", "scalars", "points", "constants")
        and (len(path) == 3 or path[3:] == (0,))
    )


def names(data):
    statement = data["statement"]
    defined = [pair[0] for pair in statement["points"] + statement["constants"]]
    return statement["vectors"] + statement["scalars"] + defined


def shifted(text, amount):
    return str(Fraction(text) + amount) if RATIONAL.fullmatch(text) else f"({text}) + ({amount})"


def change(wanted, new):
    """The mutation that replaces one wanted value."""

    def mutate(rng, data):
        if slot := pick(rng, data, wanted):
            node, key = slot
            node[key] = new(rng, data, key, node[key])

    return mutate


def rekey(rng, data):
    node, key = pick(rng, data, lambda path, _: isinstance(path[-1], str))
    new = rng.choice([*names(data), f"{key}x", "growth", "kernel", "role", "value", "constant", "start"])
    node[new] = node.pop(key) if rng.random() < 0.6 else node[key]


def drop(rng, data):
    node, key = pick(rng, data, lambda *_: True)
    del node[key]


def duplicate(rng, data):
    node, key = pick(rng, data, lambda path, _: isinstance(path[-1], int))
    node.insert(key, copy.deepcopy(node[key]))


def swap(rng, data):
    node, key = pick(rng, data, lambda *_: True)
    other = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    node[key], node[other] = node[other], node[key]


def reclass(rng, data):
    """Another class, with the parameters that it needs, and sometimes one side of the claim only."""
    for function in data["statement"]["functions"][-1:]:
        function["class"] = rng.choice(WORDS["class"])
        needed = sorted(set(re.findall("[A-Za-z]+", second_checker.CLASSES[function["class"]][1])) - {"inf"})
        old = function["parameters"]
        function["parameters"] = {key: old.get(key, rng.choice(["0", "1", "9", "inf"])) for key in needed}
    one_sided(rng, data)


def rerole(rng, data):
    for function in data["statement"]["functions"][:1]:
        rng.choice(function["samples"])["role"] = rng.choice(WORDS["role"])


def restate(rng, data):
    """The same method with another step, class or radius, where the closed form still holds."""
    if label := data["statement"].get("method"):
        options = dict(label["options"])
        if keys := [key for key in ("step_size", "mu", "L", "R", "gap") if key in options]:
            key = rng.choice(keys)
            options[key] = shifted(options[key], rng.choice([-1, 1]) * rng.choice(AMOUNTS[:4]))
            try:
                data["statement"] = statement_data(named_statement(label["name"], options))
            except InputError:
                return
            one_sided(rng, data)


def tighten(rng, data):
    """Move an end of the claim towards the other, to it, or just past it."""
    (end, other), claim = rng.sample(["lower", "upper"], 2), data["claim"]
    if RATIONAL.fullmatch(claim[end]) and RATIONAL.fullmatch(claim[other]):
        a, b = Fraction(claim[end]), Fraction(claim[other])
        past = rng.choice([0, AMOUNTS[0]]) * (1 if end == "lower" else -1)
        claim[end] = str(a + (b - a) * rng.choice([0, Fraction(1, 2), 1]) + past)
    else:
        claim[end] = rng.choice([claim[other], "0"])


def one_sided(rng, data):
    if side := rng.choice([None, ("proof", "upper", "inf"), ("witness", "lower", "-inf")]):
        data[side[0]], data["claim"][side[1]] = None, side[2]


def loosen(rng, data):
    end, sign = rng.choice([("lower", -1), ("upper", 1)])
    if RATIONAL.fullmatch(data["claim"][end]):
        data["claim"][end] = shifted(data["claim"][end], sign * rng.choice(AMOUNTS))


def reorder(rng, data):
    for path, node, key in list(slots(data)):
        if isinstance(node[key], dict):
            for name in rng.sample(list(node[key]), len(node[key])):
                node[key][name] = node[key].pop(name)
        elif len(path) == 3 and path[1] == "multipliers":
            rng.shuffle(node[key])


def rename(rng, data):
    if indexed := [name for name in names(data) if "_" in name]:  # no word of the format has an underscore
        data.update(json.loads(re.sub(rf"\b{rng.choice(indexed)}\b", "renamed", json.dumps(data))))


def is_expression(path, value):
    return is_number(path, value) and path[0] in ("statement", "proof") and value != "inf"


def respelled(rng, data, key, text):
    return rng.choice(["({})", "2*({})/2", "-(-({}))", " {} + 0.0e1", "({})^1", "({})*sqrt(4)*2**-1"]).format(
        text
    )


DISGUISES = [
    "({})*sqrt(3)^2/3",
    "({}) + sqrt(7) - sqrt(7)",
    "({}) + sqrt(2)/10^40",
    "({}) - root(2, 3)/10^40",
]
HARMFUL = {
    "shift": change(is_number, lambda rng, _, __, x: shifted(x, rng.choice([-1, 1]) * rng.choice(AMOUNTS))),
    "sign": change(
        is_number, lambda _, __, ___, x: str(-Fraction(x)) if RATIONAL.fullmatch(x) else f"-({x})"
    ),
    "irrational": change(is_expression, lambda rng, _, __, x: rng.choice(DISGUISES).format(x)),
    "index": change(lambda _, x: type(x) is int, lambda rng, _, __, x: x + rng.choice([-2, -1, 1, 2, 1000])),
    "name": change(
        lambda path, x: isinstance(x, str) and not is_number(path, x),
        lambda rng, data, key, _: rng.choice(WORDS.get(key) or [*names(data), "inf", "sqrt", "1x"]),
    ),
    "type": change(lambda *_: True, lambda rng, *_: copy.copy(rng.choice(ODD_VALUES))),
    **{f.__name__: f for f in (rekey, drop, duplicate, swap, reclass, rerole, restate, tighten)},
}
HARMLESS = {
    "respell": change(is_expression, respelled),
    **{f.__name__: f for f in (one_sided, loosen, reorder, rename)},
}
KINDS = [*HARMFUL, *HARMLESS, "shift", "shift", "shift", "restate", "tighten"]


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    faults: list = field(default_factory=list)  # (description, content)

    def judge(self, what, content, label, must_pass):
        first, second = first_verdict(content), second_verdict(content)
        if second[0] == "not-covered" or "limit" in (first[1], second[1]):
            outcome = f"not covered by both, first {first[0]}"
        else:
            outcome = f"both {first[0]}" if first[0] == second[0] else "disagreements"
        self.counts[outcome] += 1
        if outcome == "disagreements" or (must_pass and outcome != "both valid"):
            self.faults.append((f"{what}: first {first}, second {second}", content))
        if (
            "valid" in (first[0], second[0])
            and (false := is_false(json.loads(content)["claim"], label)) is not None
        ):
            self.counts["accepted, with a known value"] += 1
            if false:
                self.faults.append((f"{what}: a false claim is accepted", content))


def mutant(rng, original):
    """The kind of a mutation, its bytes, and the method that it states, if that is still known."""
    data, kind = copy.deepcopy(original), rng.choice(KINDS)
    (HARMFUL | HARMLESS)[kind](rng, data)
    label = None
    if kind in HARMLESS or kind == "restate" or data.get("statement") == original["statement"]:
        label = (data if kind == "restate" else original)["statement"].get("method")
    encoding = rng.choice(["utf-8"] * 7 + ["utf-8-sig", "utf-16", "utf-32-be"])
    return kind, json.dumps(data).encode(encoding), label


def compare(files, mutations, seed):
    """Tallies of the files, given as {name: bytes}, and of their mutants."""
    originals, mutants = Tally(), Tally()
    documents = {name: json.loads(content) for name, content in files.items()}
    for name, content in files.items():
        originals.judge(name, content, documents[name]["statement"].get("method"), must_pass=True)
    weights = [max(len(content), 5000) ** -2 for content in files.values()]  # small files are quick
    for k in range(mutations):
        rng = random.Random(f"{seed} {k}")
        [name] = rng.choices(list(files), weights)
        kind, content, label = mutant(rng, documents[name])
        mutants.judge(f"mutation {k} ({kind}) of {name}", content, label, must_pass=kind in HARMLESS)
    return originals, mutants


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, help="default: certificates/*.json")
    parser.add_argument("--mutations", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the files that show a fault here")
    options = parser.parse_args()
    paths = options.files or sorted((ROOT / "certificates").glob("*.json"))
    if not paths:
        parser.error("there is no certificate")
    originals, mutants = compare(
        {str(path): path.read_bytes() for path in paths}, options.mutations, options.seed
    )
    for title, tally in (("certificates", originals), ("mutations", mutants)):
        print(title, *(f"{count:7} {outcome}" for outcome, count in sorted(tally.counts.items())), sep="\n")
    faults = originals.faults + mutants.faults
    for k, (description, content) in enumerate(faults):
        print(f"fault {k}: {description}")
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"fault-{k}.json").write_bytes(content)
    print(f"{len(faults)} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
