"""Quick runs of the scripts whose whole runs are slow. The others are tested beside what they exercise."""

import ast
import shutil
import sys
from pathlib import Path

import compare_checkers
import disable_conditions
import make_certificates

ROOT = Path(__file__).parent.parent


def test_each_weakening_still_fits_the_checker_and_changes_it():
    changes = list(disable_conditions.weakenings(ROOT / "verified_pep"))
    assert len(changes) > sum(map(len, disable_conditions.STEPS.values()))
    originals = {path: ast.dump(ast.parse(path.read_text())) for path in {path for path, _, _ in changes}}
    assert [what for path, what, text in changes if ast.dump(ast.parse(text)) == originals[path]] == []


def test_the_certificates_have_their_index_and_a_missing_one_is_made_again(tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "certificates", tmp_path / "certificates")
    for name in ("README.md", "gm-2-long.json"):
        (folder / name).unlink()
    monkeypatch.setattr(make_certificates, "FOLDER", folder)
    make_certificates.main()
    assert (folder / "README.md").read_text() == (ROOT / "certificates" / "README.md").read_text()


def test_the_comparison_of_the_checkers_as_a_command(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", str(ROOT / "certificates" / "gm-1.json"), "--mutations", "20"])
    assert compare_checkers.main() == 0
    assert capsys.readouterr().out.endswith("\n0 faults\n")
