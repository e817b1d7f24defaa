"""The file that write-checker writes, run with nothing but the standard library."""

import json
import subprocess
import sys

import pytest
from second_checker_corpus import ONE_STEP, certificate, edited


@pytest.fixture
def run(cli, tmp_path):
    assert cli("write-checker", "-o", tmp_path / "checker.py").status == 0

    def run(*arguments, **files):
        for name, data in files.items():
            (tmp_path / name).write_text(json.dumps(data), encoding="utf-16")
        command = [sys.executable, "-I", "-S", "checker.py", *files, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.stderr == ""
        return done.returncode, done.stdout

    return run


def test_prints_the_statement_and_not_what_the_label_says(run):
    label = {"name": "ogm\x1b[2J", "options": {"N": "50"}}
    status, out = run(a=edited(ONE_STEP, ("statement", "method"), label))
    assert status == 0
    assert "smooth-strongly-convex (mu = 0, L = 1), with 3 samples" in out
    assert "criterion: f_1 - f_star" in out
    assert "1/8 <= worst case <= 1/8" in out
    assert "NOT verified: that this statement is the method 'ogm\\x1b[2J'" in out


def test_prints_long_bounds_rounded_outward(run):
    claim = {"lower": f"{10**30 - 1}/{8 * 10**30}", "upper": f"{10**30 + 1}/{8 * 10**30}"}
    assert (
        "0.1249999999999999 <= worst case <= 0.1250000000000001"
        in run(a=edited(ONE_STEP, ("claim",), claim))[1]
    )


def test_each_outcome_has_its_exit_status(run):
    irrational = json.loads(certificate("ogm"))
    status, out = run("--json", a=irrational)
    assert (status, json.loads(out)["upper"]) == (0, irrational["claim"]["upper"])
    status, out = run("--json", a=ONE_STEP, b=edited(ONE_STEP, ("claim", "upper"), "1/9"))
    assert (status, [report["status"] for report in json.loads(out)["results"]]) == (1, ["valid", "rejected"])
    assert run("missing.json", ".", a={})[0] == 2
    status, out = run(a=edited(ONE_STEP, ("proof", "criterion"), ["sqrt(2)*sqrt(8)/4"]))
    assert status == 3
    assert "not-covered: in the proof, two irrational numbers" in out


def test_an_unwritable_output_is_bad_input(cli, tmp_path):
    outcome = cli("write-checker", "-o", tmp_path / "missing" / "checker.py")
    assert outcome.status == 2
    assert "cannot write" in outcome.err
