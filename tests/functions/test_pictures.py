import json
import os
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import verified_pep as vp

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    path = tmp_path_factory.mktemp("pictures") / "gm.json"
    vp.worst_case("gm", N=2).save(path)
    return path


@pytest.fixture
def drawn(monkeypatch):
    """The panels of the last figure that was saved."""
    panels, save = [], Figure.savefig

    def record(figure, *arguments, **options):
        panels[:] = figure.axes
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", record)
    return panels


def words(panels):
    return " ".join(text.get_text() for axes in panels for text in (axes.title, *axes.texts)).replace(
        "\n", " "
    )


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_each_format_is_the_same_whatever_the_users_settings(cli, certificate, tmp_path, suffix, start):
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    assert cli("plot", certificate, "-o", first).status == 0
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.transparent": True}):
        before = dict.copy(matplotlib.rcParams)
        assert cli("plot", certificate, "-o", second).status == 0
        assert dict.copy(matplotlib.rcParams) == before
    assert first.read_bytes().startswith(start) and first.read_bytes() == second.read_bytes()


def test_no_display_is_needed(certificate, tmp_path):
    environment = {**os.environ, "MPLBACKEND": "TkAgg", "DISPLAY": ""}
    command = [sys.executable, "-m", "verified_pep", "plot", certificate, "-o", tmp_path / "a.png"]
    assert subprocess.run(command, env=environment).returncode == 0 and (tmp_path / "a.png").exists()


def test_the_curve_the_iterates_and_the_multipliers_are_the_certificates(cli, certificate, tmp_path, drawn):
    """Two unit steps on f_{1,tau} with tau = 1/5."""
    cli("plot", certificate, "-o", tmp_path / "a.svg")
    curve, iterates, _ = (line.get_xydata() for line in drawn[0].lines)
    inner = np.clip(curve[:, 0], -0.2, 0.2)
    assert curve[:, 1] == pytest.approx(inner * (curve[:, 0] - inner / 2))
    assert abs(iterates) == pytest.approx(np.array([[1, 0.18], [0.8, 0.14], [0.6, 0.1]]))
    used = json.loads(certificate.read_text())["proof"]["multipliers"]["f.interpolation"]
    assert np.argwhere(~drawn[1].images[0].get_array().mask).tolist() == sorted(row[:2] for row in used)


@pytest.mark.parametrize(
    ("method", "options", "expected"),
    [
        ("fgm", {"N": 6, "criterion": "min-gradient", "dimension": 2}, "contours"),
        ("subgradient", {"N": 3}, "along the path"),
        ("frank-wolfe", {"N": 2}, "the set"),
        ("halpern", {"N": 2}, "$T$ in dimension"),
        ("gm", {"N": 1, "L": "inf"}, "family of instances"),
        ("gm", {"N": 1, "R": 0}, "in dimension 1"),
    ],
)
def test_every_kind_of_worst_case_is_drawn(cli, tmp_path, drawn, method, options, expected):
    vp.worst_case(method, **options).save(tmp_path / "c.json")
    assert cli("plot", tmp_path / "c.json", "-o", tmp_path / "a.svg").status == 0
    assert expected in words(drawn)


def test_a_certificate_with_no_witness_says_so(cli, certificate, tmp_path, drawn):
    data = json.loads(certificate.read_text())
    data["witness"], data["claim"]["lower"] = None, "-inf"
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert cli("plot", tmp_path / "c.json", "-o", tmp_path / "a.svg").status == 0
    assert "no witness" in words(drawn) and "multipliers" in words(drawn)


def test_a_failure_leaves_the_old_picture(cli, certificate, tmp_path):
    (old := tmp_path / "old.png").write_text("kept")
    data = json.loads(certificate.read_text())
    data["claim"]["upper"] = "1/11"
    (tmp_path / "false.json").write_text(json.dumps(data))
    assert cli("plot", tmp_path / "false.json", "-o", old).status == 1
    assert cli("plot", tmp_path / "absent.json", "-o", old).status == 2
    assert ".png, .svg or .pdf" in cli("plot", certificate, "-o", tmp_path / "a.gif").err
    assert "no folder" in cli("plot", certificate, "-o", tmp_path / "absent" / "a.png").err
    assert old.read_text() == "kept" and len(list(tmp_path.iterdir())) == 2


def test_the_papers_two_point_example_is_drawn(cli, tmp_path, drawn):
    (tmp_path / "p.csv").write_text("x,g,f\n2,2,3\n-3,-1,1\n")
    assert cli("interpolate", tmp_path / "p.csv", "--L", 1, "-o", tmp_path / "p.png").status == 0
    x, y = drawn[0].lines[0].get_data()
    hull = np.where(x > 0.25, x * x / 2 + 1, np.where(x < -1.75, (x + 2) ** 2 / 2 + 0.5, 31 / 32 + x / 4))
    assert y == pytest.approx(hull) and x[0] < -3 and x[-1] > 2


@pytest.mark.parametrize(
    "text", ["x,g,f\n-1,-2,1\n0,-1,0\n", "x,g\n0,0\n0,1\n", "x1,x2,x3,g1,g2,g3\n1,0,0,0,1,0\n0,1,0,-1,0,0\n"]
)
def test_a_table_that_does_not_fit_is_drawn_with_its_rows_marked(cli, tmp_path, drawn, text):
    (tmp_path / "p.csv").write_text(text)
    assert cli("interpolate", tmp_path / "p.csv", "-o", tmp_path / "p.svg").status == 1
    (marked,), _ = drawn[0].get_legend_handles_labels()
    assert len(marked.get_xdata()) == 2 and (tmp_path / "p.svg").exists()


@pytest.mark.parametrize(("row", "status"), [("1e400,1e400", 0), ("1,1e400", 1)])
def test_numbers_beyond_floats_are_decided_but_not_drawn(cli, tmp_path, drawn, row, status):
    (tmp_path / "p.csv").write_text(f"x,g\n0,0\n{row}\n")
    assert cli("interpolate", tmp_path / "p.csv", "-o", tmp_path / "p.svg").status == status
    assert "too large" in words(drawn)
