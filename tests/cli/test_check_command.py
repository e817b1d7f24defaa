import json

import pytest

import verified_pep as vp


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    vp.worst_case("gm", N=10).save(good := folder / "good.json")  # 1/(4N + 2)
    data = json.loads(good.read_text())
    data["claim"]["upper"] = "1/43"
    (folder / "false.json").write_text(json.dumps(data))
    (folder / "other.json").write_text('{"steps": [1.5]}')
    return good, folder / "false.json", folder / "other.json"


def test_the_theorem_is_stated_and_cut_unless_full(cli, files):
    short, full = cli("check", files[0]), cli("check", files[0], "--full")
    assert short.status == 0 and short.out.startswith(f"{files[0]}: verified\ngm -N 10 ")
    assert "f_10 - f_star <= 1/42" in short.out and "exact: worst case = 1/42" in short.out
    assert "x_7 = " in full.out and "x_7 = " not in short.out


def test_json_of_one_file(cli, files):
    data = json.loads(cli("check", files[0], "--json").out)
    assert (data["status"], data["lower"], data["upper"]) == ("exact", "1/42", "1/42")
    assert data["file"] == str(files[0]) and "1/42" in data["theorem"]


def test_a_rejected_file_exits_1_and_shows_no_bound(cli, files):
    done, text = cli("check", files[1], "--json"), cli("check", files[1])
    data = json.loads(done.out)
    assert (done.status, data["status"], data["condition"]) == (1, "rejected", "upper-claim")
    assert set(data) == {"file", "status", "condition", "reason"}
    assert text.status == 1 and "rejected" in text.out and "1/43" not in text.out


@pytest.mark.parametrize("content", [b"", b"1.5,2.2", b"[]", b'{"format": 1}', b"\xff\xfe\x00", b"[" * 10**5])
def test_a_file_that_is_no_certificate_exits_2(cli, tmp_path, content):
    (path := tmp_path / "file").write_bytes(content)
    done = cli("check", path, "--json")
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"error: {path}: not a certificate")


def test_a_missing_file_and_a_folder_exit_2(cli, tmp_path):
    for path in (tmp_path / "absent.json", tmp_path):
        done = cli("check", path)
        assert done.status == 2 and done.err.startswith(f"error: cannot read {path}")


def test_each_of_several_files_is_judged_and_the_worst_status_wins(cli, files):
    done = cli("check", *reversed(files), "--json")
    assert [entry["status"] for entry in json.loads(done.out)["results"]] == [
        "unreadable",
        "rejected",
        "exact",
    ]
    assert done.status == 2
    text = cli("check", files[1], files[0])
    assert text.status == 1 and text.out.endswith("1 of 2 files verified\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_certificate_saved_again_by_an_editor_still_checks(cli, files, tmp_path, encoding):
    data = json.loads(files[0].read_text())
    (path := tmp_path / "again.json").write_text(
        json.dumps(data, indent=4, sort_keys=True), encoding, newline="\r\n"
    )
    assert json.loads(cli("check", path, "--json").out)["upper"] == "1/42"
    assert cli("check", path).out.splitlines()[1] == cli("check", files[0]).out.splitlines()[1]


@pytest.mark.parametrize("content", [None, b"no numbers", "a certificate"])
@pytest.mark.parametrize(
    "command", ["check", "proof", "interpolate", "certify schedule --steps", "certify gm -N 1 -o"]
)
def test_a_file_name_cannot_put_control_characters_in_the_output(cli, files, tmp_path, command, content):
    path = tmp_path / "a\x1b[2J\nb: verified" / "c.txt"
    if content is not None:
        path.parent.mkdir()
        path.write_bytes(content if isinstance(content, bytes) else files[0].read_bytes())
    done = cli(*command.split(), path)
    assert "\x1b" not in done.out + done.err and "\nb: verified" not in done.out + done.err
    assert content or r"a\x1b[2J\nb: verified" in done.err
