import numpy as np
import pytest
from reader_files import fractions, mat, npy, read, write
from scipy import sparse

from verified_pep import InputError
from verified_pep.readers.coefficients import read_option

RAGGED = [[1.5], [-0.25, 2], [0.1, 0, 1.75]]
FULL = np.array([[1.5, 0, 0], [-0.25, 2, 0], [0.1, 0, 1.75]])
WITH_START = np.block([[np.ones((1, 1)), np.zeros((1, 4))], [np.ones((3, 1)), -FULL, np.zeros((3, 1))]])
FORMS = [
    "1.5\n-0.25,2\n0.1,0,1.75\n",
    "1.5,0,0\n-0.25,2,0\n0.1,0,1.75\n",
    "1.5,,\n-0.25,2,\n0.1,0,1.75\n,,\n",
    " 1.5\n-0.25  2\n 0.1   0  1.75\n",
    "1,5\n-0,25;2\n0,1;0;1,75\n",
    "1,5\t\t\n\u22120,25\t2\t\n0,1\t0\t1,75\n",
    "1,5\n-0,25 2\n0,1 0 1,75\n",
    "1.5, 0, 0;\n-0.25, 2, 0;\n0.1, 0, 1.75\n",
    "Method 3, incremental\n\ng0,g1,g2\n1.5\n-0.25,2\n0.1,0,1.75\n",
    ",0,1,2\n0,1.5,0.0,0.0\n1,-0.25,2.0,0.0\n2,0.1,0.0,1.75\n",
    "0,1,2\n1.5,0,0\n-0.25,2,0\n0.1,0,1.75\n",
    "i,0,1,2\n1,1.5\n2,-0.25,2\n3,0.1,0,1.75\n",
    ",g_0,g_1,g_2\nx_1,1.5,0,0\nx_2,-0.25,2,0\nx_3,0.1,0,1.75\n",
    ",0,1,2\nx_1,1.5,0,0\nx_2,-0.25,2,0\nx_3,0.1,0,1.75\n",
    "i,0,1,2\nx_1,1.5,0,0\nx_2,-0.25,2,0\nx_3,0.1,0,1.75\n",
    "g0,g1,g2,note\n1.5,,,ok\n-0.25,2,,ok\n0.1,0,1.75,ok\n",
    "1 1.5 0 0\n2 -0.25 2 0\n3 0.1 0 1.75\n",
    "0 0 0\n1.5 0 0\n-0.25 2 0\n0.1 0 1.75\n",
    "3\u00d73 Matrix{Float64}:\n 1.5 0.0 0.0\n -0.25 2.0 0.0\n 0.1 0.0 1.75\n",
    "3\u00d73 LowerTriangular{Float64}:\n 1.5 \u22c5 \u22c5\n -0.25 2.0 \u22c5\n 0.1 0.0 1.75\n",
    "[[1.5], [-0.25, 2], [0.1, 0, 1.75]]",
    '{"eta": [1, 2], "H": [1.5, [-0.25, 2], [0.1, 0, 1.75]]}',
    "[1.5]\n[-0.25, 2]\n[0.1, 0, 1.75]\n",
    "## The matrix for N=3\n\nh_star = [1.5 0.0 0.0; -0.25 2.0 0.0; 1.0e-1 0.0 1.75]",
    "[1.5 0 0 ; -0.25 2 0 ; 0.1 0 1.75]\n",
    "H = [1.5, 0, 0\n     -0.25, 2, 0\n     0.1, 0, 1.75];",
    "H = [1.5 -0.25 0.1; 0 2 0; 0 0 1.75]';",
    "H = np.array([[1.5, 0, 0],\n  [-0.25, 2, 0],\n  [0.1, 0, 1.75]])",
    str(FULL),
    np.array2string(FULL, max_line_width=16),
    "{{3/2}, {-1/4, 2},\n {1/10, 0, 7/4}}",
]


@pytest.mark.parametrize("text", FORMS)
def test_each_form_gives_the_same_triangle(tmp_path, text):
    assert read(tmp_path, "matrix", text) == fractions(RAGGED)


@pytest.mark.parametrize(
    "content",
    [npy(FULL), npy(np.asfortranarray(FULL)), mat({"H": sparse.csc_array(FULL)})],
    ids=["npy", "column-major", "sparse"],
)
def test_binary_matrices(tmp_path, content):
    assert read(tmp_path, "matrix", content) == fractions(RAGGED)


@pytest.mark.parametrize("text", ["1; 1 1", "1;1,1", "1,0;1,1", "[1 0; 1 1]", "[[1],[1,1]]"])
def test_typed_matrices(text):
    assert fractions(read_option("matrix", text)[0]) == [[1], [1, 1]]


@pytest.mark.parametrize(
    ("text", "rows"),
    [("1\n2,3\n", [[1], [2, 3]]), ("1,0\n2,3\n", [[1], [2, 3]]), ("0\n1,0\n", [[0], [1, 0]]), ("2", [[2]])],
)
def test_whole_numbers_are_no_labels_and_no_decimals(tmp_path, text, rows):
    assert read(tmp_path, "matrix", text) == rows


def test_the_layout_with_x_0_is_recognised_among_other_variables(tmp_path):
    path = write(tmp_path, mat({"L": 1, "eta": np.ones((3, 1)), "h": WITH_START}, do_compression=True))
    rows, note = read_option("matrix", path, convention="cumulative")
    assert fractions(rows) == fractions(RAGGED)
    for part in (
        "N = 3",
        "cumulative",
        "variable h",
        "not used: L, eta",
        "dropped",
        "signs changed",
    ):
        assert part in note


def test_missing_rows_are_pointed_out():
    assert "only 2 rows for 3 columns" in read_option("matrix", "[1.5 0 0; 2 1 0]")[1]


def test_the_layout_with_x_0_is_never_incremental(tmp_path):
    with pytest.raises(InputError, match="--convention cumulative"):
        read(tmp_path, "matrix", npy(WITH_START), convention="incremental")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.5,0.5\n1,2\n", "line 1: entry 2 is above the diagonal"),
        ("1.5,1\n0,2\n", "transposed"),
        ("1,2\n3,4\n", "above the diagonal"),
        ("1,2\n2,4\n", "above the diagonal"),
        ("1.5\n2.5\n", "line 2: row 2 .* needs 2.*--steps"),
        ("1.5\n,2\n", "line 2, entry 1: an entry is missing"),
        ("1.5,0\n2,nan\n", "line 2, entry 2: .*not a finite"),
        ("1\n2.5\n", "--steps"),
        ("0\n2.5\n", "--steps"),
        ("1 0\n1 -1.5\n", "may stand for x_0"),
        ("0 0 0\n1.5 0 0\n1 2 0\n", "may stand for x_0"),
        ("A = [1 0; 1 1]\nB = [2 0; 1 1]", r"\(A, B\).*--name"),
        ("[[1, 1] [0, 1]]", "side by side"),
        ("[1; 1;; 0; 1]", "joins columns"),
        ("g1,g0\n1.5,0\n1,2\n", "not in order"),
        ("x2,1.5,0\nx1,1,2\n", "not in order"),
        ("[[[1]]]", "nested more deeply"),
    ],
)
def test_what_is_no_triangle_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "matrix", text)
