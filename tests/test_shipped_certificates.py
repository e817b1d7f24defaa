"""The files in certificates/ must go on opening, with the bounds that they had."""

import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import verified_pep as vp
from verified_pep.methods.catalogue import METHODS

FOLDER = Path(__file__).parent.parent / "certificates"
FILES = sorted(FOLDER.glob("*.json"))
INDEX = {
    name: cells
    for name, *cells in re.findall(
        r"^\| \[(.*?)\].*? \| .*? \| (\w+) \| (\S+) \| (\S+) \|",
        (FOLDER / "README.md").read_text(),
        re.MULTILINE,
    )
}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_file_checks_and_the_index_is_true(path):
    result, (status, *bounds) = vp.check(path), INDEX[path.stem]
    lower, upper = (float(text) if "inf" in text else Fraction(text) for text in bounds)
    assert result.status == status
    assert lower <= result.lower <= result.upper <= upper


def test_the_set_is_small_and_has_every_named_method():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 5 * 10**6
    named = {
        name for path in FILES for name in re.findall(r'"method": \{\s*"name": "(.*?)"', path.read_text())
    }
    assert named == set(METHODS)
    assert sorted(INDEX) == sorted(path.stem for path in FILES)


@pytest.mark.parametrize("name", ["gm-100", "fgm-100"])
def test_a_sparse_proof_of_100_steps_is_under_200_kB(name):
    assert (FOLDER / f"{name}.json").stat().st_size < 200_000


@pytest.mark.skipif(not (shutil.which("pdflatex") or os.environ.get("CI")), reason="needs pdflatex")
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.tex")), ids=lambda path: path.stem)
def test_each_proof_is_current_and_compiles(path, tmp_path):
    assert path.read_text() == vp.check(path.with_suffix(".json")).proof.latex()
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", str(path)]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Overfull" not in run.stdout
