import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reader_files import fractions, mat, npy, npz, read, write

from verified_pep import InputError
from verified_pep.readers.coefficients import read_option
from verified_pep.statement.expressions import parse

STEPS = fractions(["1.4", "-2.25", "3"])
FORMS = [
    "1.4,-2.25,3",
    "1.4, -2.25, 3,\n",
    "1.4 -2.25   3",
    "1.4\t-2.25\t3\r\n",
    "1.4,\t-2.25,\t3",
    "1.4;-2.25;3",
    "| 1.4 | -2.25 | 3 |",
    "\n1.4\n\n-2.25\n  3  \n\n",
    "1.4\r-2.25\r3\r",
    "1.4;\n-2.25;\n3;\n",
    "1.4,\n-2.25,\n3\n",
    "1,4;-2,25;3",
    "1,4 -2,25 3",
    "1,4\t-2,25\t3",
    "1,4\n-2,25\n3,0\n",
    '"1,4","-2,25","3"',
    '"h"\n"1.4"\n"-2.25"\n"3"\n',
    "sep=;\nk;h\n1;1,4\n2;-2,25\n3;3\n;\n",
    "h\n1.4\n\u22122.25\n3\n",
    "\u00a01.4\u00a0\n\u20132.25\n\uff13\u200b\n",
    "Long steps for N = 3, mu = 0.1\n\nstep size\n1.4\n-2.25\n3\n",
    "Table 2;;\n;;\n;k;h\n;1;1,4\n;2;-2,25\n;3;3\n",
    "mu,0.1\nk,h\n1,1.4\n2,-2.25\n3,3\n",
    "Steps of run 7,,\n1.4,-2.25,3\n",
    ",0\n0,1.4\n1,-2.25\n2,3.0\n",
    "0,1,2\n1.4,-2.25,3\n",
    '"h"\n"1" 1.4\n"2" -2.25\n"3" 3\n',
    "1 1.4\n2 -2.25\n3 3\n",
    "h,k,note\n1.4,1,short\n-2.25,2,\n3,3,long\n",
    "```csv\nk,h\n1,1.4\n2,-2.25\n3,3\n```\n",
    "h1,h2,h3\n1.4,-2.25,3\n",
    "h,1.4,-2.25,3\n",
    "k,1,2,3\nh,1.4,-2.25,3\n",
    "[run]\nh = [1.4, -2.25, 3]\n",
    "h = 1.4, -2.25, 3\n",
    "h_0 = 1.4\nh_1 = -2.25\nh_2 = 3\n",
    "N = 3\nh: 1.4 -2.25 3\n",
    "| k | h |\n|---|---|\n| 1 | 1.4 |\n| 2 | -2.25 |\n| 3 | 3 |\n",
    "# steps [normalised]\n1.4 # short\n% 7\n-2.25\n// 8\n3\n",
    "h =\n\n    1.4000   -2.2500    3.0000\n",
    "3-element Vector{Float64}:\n  1.4\n -2.25\n  3.0\n",
    "7/5\n-9/4\n+3.\n",
    "1.4E+00\n-0.225D1\n.3e1\n",
    "[1.4, -2.25, 3]",
    '{"N": 3, "method": "long", "steps": [1.4, "-9/4", 3e0]}',
    '{"run": {"h": [[1.4], [-2.25], [3]]}}',
    '[{"k": 1, "h": 1.4}, {"k": 2, "h": -2.25}, {"k": 3, "h": 3}]',
    '{"h": {"0": 1.4, "1": -2.25, "2": 3}}',
    '["1,4", "-2,25", "3"]',
    "{'N': 3, 'h': [1.4, -2.25, 3,],}",
    "## for N=3;\n#= h = [9] =#\nconst h::Vector{Float64} = Float64[1.4; -2.25; 3];",
    "h = [7//5, -9 // 4, 3f0]",
    "h = [1.4 -2.25 ... % goes on\n 3]'; % [8]",
    "%{\nh = [1]\n%}\nmu = 0.1;\nh = [1.4\n-2.25\n3];",
    '"""Steps (long)."""\nimport numpy as np\nh = np.array([\n 1.4,\n -2.25,\n 3,\n], dtype=float)\nprint(h)',
    "[np.float64(1.4), Fraction(-9, 4), 1 + 2]",
    "array([ 1.4 , -2.25,  3.  ])",
    "(1.4, -2.25, 3)",
    "h <- c(1.4, -2.25, 3)",
    "{14/10,-225/100,30/10}",
    "(* {1} *)\nh =\n  {1.4`20., -225*^-2,\n Sqrt[9]};",
]


@pytest.mark.parametrize("text", FORMS)
def test_each_form_gives_the_same_steps(tmp_path, text):
    assert read(tmp_path, "steps", text) == STEPS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, "steps", "Pas \u00e0 pas\r\n1,4\r\n\u20132,25\r\n3\r\n".encode(encoding)) == STEPS


@pytest.mark.parametrize(
    "content",
    [
        npy([1.4, -2.25, 3]),
        npy(np.array([[1.4], [-2.25], [3]], dtype=">f4")),
        npz(mu=0.1, h=[1.4, -2.25, 3]),
        mat({"h": [1.4, -2.25, 3], "N": 3, "title": "long"}, do_compression=True),
        mat({"run": {"h": np.array([[1.4], [-2.25], [3]], dtype="f4")}}),
        mat({"h": [1.4, -2.25, 3]}, format="4"),
    ],
    ids=["npy", "npy-single", "npz", "mat", "mat-struct", "mat-4"],
)
def test_a_binary_float_is_its_shortest_decimal(tmp_path, content):
    assert read(tmp_path, "steps", content, "data.mat") == STEPS


@given(st.lists(st.floats(-1e30, 1e30), min_size=1, max_size=6), st.sampled_from([",", ";", " ", "\n", "\t"]))
def test_floats_survive_as_text_and_as_an_array(tmp_path_factory, steps, separator):
    folder = tmp_path_factory.mktemp("floats")
    assert read(folder, "steps", separator.join(map(repr, steps))) == fractions(steps)
    assert read(folder, "steps", npy(steps)) == fractions(steps)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2),1+sqrt(2),2*sqrt(2)",
        "{Sqrt[2], 1 + Sqrt[2], 2 Sqrt[2]}",
        "[\u221a2 1 + \u221a2 2\u221a2]",
        "[math.sqrt(2), 1 + np.sqrt(2), 2 * root(2, 2)]",
    ],
)
def test_roots_stay_exact(tmp_path, text):
    expected = [parse("sqrt(2)"), parse("1+sqrt(2)"), parse("2*sqrt(2)")]
    assert read_option("steps", text)[0] == read_option("steps", write(tmp_path, text))[0] == expected


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,5", [1, 5], ["1.5"]),
        ("1,5\n2,2\n", [5, 2], ["1.5", "2.2"]),
        ("1,5, 2,2", [1, 5, 2, 2], ["1.5", "2.2"]),
        ("1,414\t2,500", [1414, 2500], ["1.414", "2.5"]),
    ],
)
def test_an_ambiguous_comma_needs_the_flag(tmp_path, text, point, comma):
    with pytest.raises(InputError, match=r"line 1: .*--decimal comma"):
        read(tmp_path, "steps", text)
    assert read(tmp_path, "steps", text, decimal="point") == fractions(point)
    assert read(tmp_path, "steps", text, decimal="comma") == fractions(comma)


@pytest.mark.parametrize(
    "text",
    [
        "## N=1;\na = [1.5];\n\n## N=3;\nb = [1.4, -2.25, 3];\n",
        '{"a": [1.5, 2], "run": {"b": [1.4, -2.25, 3]}}',
        "k,a,B\n1,1.5,1.4\n2,,-2.25\n3,,3\n",
        "a,b\n1,1.4\n2,-2.25\n3,3\n",
        "a,1.5,2\nb,1.4,-2.25,3\n",
    ],
)
def test_several_lists_need_a_name(tmp_path, text):
    with pytest.raises(InputError, match=r"several .*\(a, .*--name"):
        read(tmp_path, "steps", text)
    with pytest.raises(InputError, match="is named 'c'; there are "):
        read(tmp_path, "steps", text, name="c")
    assert read(tmp_path, "steps", text, name="b") == STEPS


def test_a_short_column_ends_early(tmp_path):
    assert read(tmp_path, "steps", "k,a,b\n1,1.5,1\n2,,2.5\n", name="a") == fractions(["1.5"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no numbers"),
        ("[]", "no numbers"),
        ("h\n", "line 1: expected numbers"),
        ("NaN\n2\n", "line 1: .*not a finite number"),
        ("h\n#N/A\n2\n", "line 2: .*#N/A"),
        ("h\n1\n#DIV/0!\n", "line 3: .*#DIV/0!"),
        ("l.5\n2\n", "line 1: .*l.5"),
        ("pi/2\n2\n", "line 1: .*pi"),
        ("1.5\ntwo\n3\n", "line 2: .*two"),
        ("1.5,,2", "entry 2: an entry is missing"),
        ("h = 1.5\n2.2\n", "line 1 has a label"),
        ("long,1.5\n,2.2\n", "line 1 has a label"),
        ("k,h\n1,1,5\n2,2,2\n", "one row or one column"),
        ('h\n1.5\n""\n2\n', "line 3: an entry is missing"),
        ("k,h\n1,1.5\n2,\n", "line 3: an entry is missing"),
        ("k,h\n1,1.5\n2,2,5\n", "one row or one column"),
        ("a,b\n1,3\n1,4\n", "--name"),
        ("1.5\n3/2/2024\n", "date"),
        ("h_2 = 1.5\nh_1 = 2.2\n", "not in order"),
        ("h1,h10,h2\n1.5,2,2.5\n", "not in order"),
        ("name,h\nh2,1.5\nh1,2.5\n", "not in order"),
        ("50%\n2\n", "50%"),
        ("1.5;2,5", "decimal mark"),
        ("1.5,2 -3", "1.5,2"),
        ("1.5,1,2 -3,1", "two entries"),
        ("1.5\n(2.25)\n", "negative in a spreadsheet"),
        ("about 1.5\n2\n", "line 1 has a label"),
        ("k,h\n1,\n2,\n", "numbers the rows"),
        ("1.5 0\n0.5 2\n", "--matrix"),
        ("N=2: 1.5, 2.2", "line 1"),
        ("h = [1.5,\n2.2\n", "line 1: '\\[' is never closed"),
        ("h = [1.5, 2.2]/L\ng = [1, 2]", "--name"),
        ("h = [1.5, 2.2]/2", "code is not run"),
        ("2*[1.5, 2.2]", "code is not run"),
        ("h = [1.5, 2.2];\nh(2) = 3;", "changes it"),
        ("h = [1.5, 2.2]\nh *= 2", "changes it"),
        ("h = [1.5]\nh.append(2)", "changes it"),
        ("h = [1.5]\npush!(h, 2)", "changes it"),
        ("h = [1.5]\nh = [2.5]", "changes it"),
        ("h = [1.5]\nfor k in range(2): h.append(2)", "changes it"),
        ("h = [1.5 for k in range(3)]", "for"),
        ("[1.5 2.2 ... 1.5]", r"\.\.\."),
        ("[1:3]", "1:3"),
        ("[1.5, null]", "null"),
        ("[1.5, true]", "true"),
        ('{"h": [1], "h": [2]}', "repeats a key"),
        ("(* 1.5\n2.2", "never closed"),
        ("[1]\n1.5\n2.2", "not a plain list"),
        ("[__import__('os').getpid()]", "cannot read the number"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "steps", text)


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("1.5,2.2", ["1.5", "2.2"]),
        ("1,2", [1, 2]),
        ("1, 2", [1, 2]),
        ("3/2", ["3/2"]),
        (".5", ["1/2"]),
        ("1.e5", [100000]),
        ("-1 2", [-1, 2]),
        ("(1+2)/2,3", ["3/2", 3]),
        ("(1, 2)", [1, 2]),
        ("[1.5 2]", ["1.5", 2]),
        ("1,5;2,2", ["1.5", "2.2"]),
        ("1,5 2,2", ["1.5", "2.2"]),
    ],
)
def test_typed_lists(text, steps):
    assert fractions(read_option("steps", text)[0]) == fractions(steps)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("h,1.5", "unknown name"), ("nan", "finite"), ("", "no numbers"), ("steps.csv", "No such file")],
)
def test_typed_mistakes(text, cause):
    with pytest.raises(InputError, match=cause):
        read_option("steps", text)


def test_lists_and_arrays_pass_through():
    for value in ([1, 2], np.ones(2)):
        found, note = read_option("steps", value)
        assert found is value and note is None


def test_the_note_tells_of_every_choice(tmp_path):
    _, note = read_option("steps", write(tmp_path, "Run 7\nk;h\n1;1,4\n2;2\n"))
    for part in ("N = 2", "1.4, 2", "skipped line 1", "column h", "decimal comma"):
        assert part in note
