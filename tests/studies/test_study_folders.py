import csv
import json
import shutil
import subprocess
from fractions import Fraction as F
from pathlib import Path

import pytest

import verified_pep as vp

FORMULA = "1/(4*N + 2)"


def descent(N, **_):
    problem = vp.Problem()
    f = problem.function(vp.SmoothConvex(L=1))
    x_star, x = f.minimizer(), problem.point()
    problem.assume((x - x_star) ** 2 <= 1)
    for _ in range(N):
        x = x - f.grad(x)
    problem.measure(f(x) - f(x_star))
    return problem


def rows(folder):
    with open(folder / "results.csv", newline="") as file:
        return list(csv.DictReader(file))


def weaken(path, **claim):
    data = json.loads(path.read_text())
    data["claim"] |= claim
    path.write_text(json.dumps(data))


def test_resuming_keeps_only_what_it_can_check(tmp_path):
    first = vp.sweep("gm", N="1..6", formula=FORMULA, output=tmp_path, jobs=1)
    kept, swapped, cut, false, wide, gone = (x.certificate for x in first.instances)
    stamp = kept.stat().st_ino, kept.stat().st_mtime_ns
    shutil.copy(kept, swapped)
    cut.write_text(cut.read_text()[:200])
    weaken(false, upper="1/1000")
    weaken(wide, upper="1")
    gone.unlink()

    second = vp.sweep("gm", N="1..6", formula=FORMULA, output=tmp_path, jobs=1)
    assert second.verdicts == {"proved": 6}
    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == stamp
    assert "another problem" in second.instances[1].notes[0]
    assert len(list((tmp_path / "certificates").iterdir())) == 6
    for N, row in enumerate(rows(tmp_path), 1):
        value = F(1, 4 * N + 2)
        assert F(row["lower"]) <= value == F(row["exact"]) <= F(row["upper"])
        assert vp.check(tmp_path / row["certificate"]).upper == value
    assert (tmp_path / "results.png").read_bytes().startswith(b"\x89PNG")


def test_a_shorter_second_search_loses_nothing(tmp_path):
    (first,) = vp.sweep("gm", N=3, output=tmp_path).instances
    weaken(first.certificate, upper="1/13")
    (second,) = vp.sweep("gm", N=3, output=tmp_path, time_limit=0).instances
    assert second.lower == F(1, 14) and second.upper <= F(1, 13)


def test_a_changed_function_or_restriction_is_another_problem(tmp_path):
    def shifted(shift):
        return vp.sweep(lambda N: descent(N + shift), N=[1], output=tmp_path).instances[0].upper

    assert (shifted(0), shifted(1)) == (F(1, 6), F(1, 10))
    for pairs, denominator in [("all", 14.85), ("neighbours", 14.54)]:  # Table 1 of the paper
        (x,) = vp.sweep("gm", N=2, step_size="optimal", pairs=pairs, output=tmp_path).instances
        assert round(float(1 / x.upper), 2) == denominator


def test_one_failed_instance_does_not_stop_the_rest(tmp_path):
    found = vp.sweep(
        lambda N: descent(N + 0 // (N - 2)), N=range(1, 4), formula=lambda N: 1 / (4 * N + 2), output=tmp_path
    )
    assert [x.verdict for x in found.instances] == ["proved", "undecided", "proved"]
    assert "ZeroDivisionError" in rows(tmp_path)[1]["notes"]
    with pytest.raises(vp.InputError, match="must return a Problem"):
        vp.sweep(lambda N: None, N=[1, 2])


def test_a_folder_of_version_1_opens(tmp_path):
    shutil.copytree(Path(__file__).parent / "folder_v1", tmp_path, dirs_exist_ok=True)
    found = vp.sweep("gm", N="1..2", formula=FORMULA, output=tmp_path, time_limit=0)
    assert found.verdicts == {"proved": 2} and found._reused == 2


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("format.txt", "verified-pep-sweep 2\n", "version '2'"),
        ("format.txt", "my notes", "not a sweep's folder"),
        ("results.csv", "mine", "would be overwritten"),
    ],
)
def test_a_foreign_folder_is_left_alone(name, content, cause, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(vp.InputError, match=cause):
        vp.sweep("gm", N=1, output=tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, content)]
    with pytest.raises(vp.InputError, match="it is a file"):
        vp.sweep("gm", N=1, output=tmp_path / name)


def test_words_stay_text_in_the_tables(tmp_path):
    words = [r"a_b & 100% \relax{$x^2$} ~#", "../up/é", "=1+1 (label)"]
    found = vp.sweep(descent, N=1, label=words, output=tmp_path, jobs=1)
    assert {x.certificate.parent for x in found.instances} == {tmp_path / "certificates"}
    assert [row["label"] for row in rows(tmp_path)] == [*words[:2], "'" + words[2]]
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "results.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
