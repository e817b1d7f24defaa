"""Proofs compile, and fit the page."""

import os
import re
import shutil
import subprocess

import pytest
from proof_cases import CASES, result

pytestmark = pytest.mark.skipif(
    shutil.which("pdflatex") is None and "CI" not in os.environ, reason="pdflatex is not installed"
)
PACKAGES = r"\usepackage{amsmath,amssymb,amsthm,longtable}"


def complaints(tex, folder):
    (folder / "proof.tex").write_text(tex, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "proof.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert (folder / "proof.pdf").stat().st_size > 0
    return re.findall(
        r"^(?:!|Overfull|Missing character).*", (folder / "proof.log").read_text("latin-1"), re.M
    )


@pytest.mark.parametrize("name", ["one step", "gm 5", "gm 30", "fgm 5", "strongly convex", "min-gradient"])
def test_a_document_compiles_with_no_overfull_line(name, tmp_path):
    tex = result(name).proof.latex()
    assert re.findall(r"\\usepackage.*", tex) == [PACKAGES]
    assert complaints(tex, tmp_path) == []


def test_every_kind_of_proof_fits_a_document(tmp_path):
    documents = [result(name).proof.latex().split(r"\begin{document}") for name in CASES]
    bodies = "".join(body.replace(r"\end{document}", "") for _, body in documents)
    assert complaints(rf"{documents[0][0]}\begin{{document}}{bodies}\end{{document}}", tmp_path) == []


@pytest.mark.parametrize(
    "preamble",
    [
        rf"\documentclass{{article}}{PACKAGES}",
        rf"\documentclass[11pt]{{article}}{PACKAGES}\newtheorem{{theorem}}{{Theorem}}[section]",
        rf"\documentclass[12pt]{{article}}{PACKAGES}",
    ],
)
def test_fragments_fit_a_standard_article(preamble, tmp_path):
    fragments = "".join(result(name).proof.latex(fragment=True) for name in CASES)
    assert complaints(rf"{preamble}\begin{{document}}{fragments}\end{{document}}", tmp_path) == []
