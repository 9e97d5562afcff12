import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinematics import DesignError
from kinematics.basics.units import Kind, Units
from kinematics.text import table_parser, tables
from kinematics.text.tables import parse_table, read_table, write_table

MM = Units("mm")
KINDS = {"time": "time", "x": Kind.LENGTH, "roll": Kind.ANGLE}
FACTORS = {
    "time": {"": 1, "s": 1, "ms": 1e-3},
    "x": {"": 1, "mm": 1, "m": 1e3, "µm": 1e-3, "in": 25.4},
    "roll": {"": np.pi / 180, "°": np.pi / 180, "deg": np.pi / 180, "rad": 1},
}


def columns(text, *names):
    sheet = parse_table(text, "t.csv")
    return [sheet.column(name, Kind.LENGTH, MM).tolist() for name in names]


def saved_by_someone(values, random):
    """The columns of KINDS as a file's bytes, in a style chosen at random."""

    def pick(*options):
        return options[random.integers(len(options))]

    delimiter, decimal, order = pick(",", ";", "\t"), pick(".", ","), random.permutation(list(KINDS))
    units = {name: pick(*FACTORS[name]) for name in order}
    case, style = pick(str.lower, str.upper, str.title), pick("{} ({})", "{} [{}]", "{}({})", "{} / {}", "{}_{}")
    rows = [[style.format(case(name), units[name]) if units[name] else case(name) for name in order]]
    for row in zip(*(values[name] / FACTORS[name][units[name]] for name in order), strict=True):
        rows += [[pick("{:.12f}", "{:.13E}").format(value).replace(".", decimal) for value in row]]
        rows += pick([], [], [[]], [["", "", ""]], [["# paused"]])
    rows = [[*row, pick("ok", "", "a, b; c")] if any(row) else row for row in rows] if pick(0, 1) else rows
    if len(rows[0]) > 3:
        rows[0][3] = "Note"
    title = pick([], [["Run 7, 12.5 kg; März"]], [["Bench test", "", ""], []], [["Rate", "100"], ["Rig", "A"]])
    text = io.StringIO()
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(text, delimiter=delimiter, lineterminator=pick("\n", "\r\n", "\r"), quoting=quoting).writerows(
        title + rows
    )
    return text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"))


def test_a_table_reads_the_same_however_it_was_saved(tmp_path):
    for seed in range(200):
        random = np.random.default_rng(seed)
        count = random.choice([1, 2, 5, 40])
        values = {name: random.normal(size=count) * 10.0 ** random.integers(4) for name in KINDS}
        (tmp_path / "t.csv").write_bytes(saved_by_someone(values, random))
        sheet = read_table(tmp_path / "t.csv")
        for name, kind in KINDS.items():
            np.testing.assert_allclose(sheet.column(name, kind, MM), values[name], atol=1e-8, err_msg=f"seed {seed}")


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,-2\n1250,4",
        "sep=;\na;b\n1,5;−2\n1.250;4\n",
        'a,b\n1.5,-2\n"1,250",4\n',
        "a;b\n1,5;-2\n1\u00a0250;4\n",
        "a;b\n1.5;-2\n1'250;4\n",
        "a (mm)   b [mm]\n1,5   -2\n1250   4 # last\n",
        "% a remark\n% a b\n1.5 -2\n1250 4\n",
        "a\tb\tnote\n1,5\t-2\trun 1 of 2\n1 250\t4\trun 2 of 2\n",
        "# a b\n1.5e0 -2.0\n1.25e3 +4.\n",
        "# made by hand, today\na, b\n# a remark, here\n1.5, -2\n1250, 4\n",
        "a\tb\t\ncm\tm\n0,15\t-0,002\t\n125\t0,004\t\n",
        "```csv\na （mm）,b\n1.5,-2\n1250,4\n```",
        "a,b\n-,[-]\n1.5,-2\n1250,4\n",
        ",a,b\n0,1.5,-2\n1,1250,4\n",
        "day;a;b\n19.12.2026;1,5;-2\n20.12.2026;1250;4\n",
        'a,b,note\n1.5,-2,"two\nlines"\n1250,4,\n\x1a',
    ],
)
def test_spellings_of_one_table(text):
    np.testing.assert_allclose(columns(text, "a", "b"), [[1.5, 1250], [-2, 4]])


@pytest.mark.parametrize(
    "text", ["1.5\t2\t3\n4\t5\t6", "Base joints\n1,5 2 3\n4 5 6", "1.5, 2, 3\n4, 5, 6", "1,5;2;3\n4;5;6"]
)
def test_a_pasted_list_needs_no_header(text):
    sheet = parse_table(text, "pasted")
    assert sheet.names == ()
    assert [sheet.column_at(i, Kind.LENGTH, MM).tolist() for i in range(3)] == [[1.5, 4], [2, 5], [3, 6]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tb\n1,250\t2\n", r"row 1 \(line 2\), column 'a' holds '1,250'.*comma marks decimals or thousands"),
        ("a;b\n1.250;2\n", "point marks decimals or thousands. Write 1.2500 or 1250"),
        ("a;b\n1,5;2.5\n1,250;2\n", "row 2 .* decimals or thousands"),
        ("a,b\n1,5,2,5\n", "has 4 cells, but the header has 2. If its numbers have decimal commas"),
        ("a,b\n1,2\n\n,3\n", r"row 2 \(line 4\), column 'a' is empty"),
        ("a,b\nx,2\n1,2\n3,4\n", "row 1 .* holds 'x'"),
        ("a,b\n1,2\n#N/A,3\n", "row 2 .* holds '#N/A'"),
        ("b a c\n1 2 3\n4   6\n", "row 2 .* has 2 cells, but the header has 3, and spaces do not show which"),
        ("a,b\n1,2\nnan,3\n", "not a finite number"),
        ("a,b\n1,2\n1e999,3\n", "not a finite number"),
        ("a,b\n1,2\n1_0,3\n", "holds '1_0'"),
        ("a;b\n1;2\n1 2;3\n", "holds '1 2'"),
        ("a,b\n1,2\na,b\n3,4\n", r"row 2 \(line 3\)"),
        ('a,b,c\n1,2,"open\n3,4,\n', "line 2 opens a quotation mark"),
        ("a (kg),b\n1,2\n", "column 'a' is in 'kg', no unit of length"),
        ("a,A (m)\n1,2\n", "two columns named 'a'"),
        ("c,b\n1,2\n", "no column 'a'. Its columns are c, b"),
        ("1,2\n3,4\n", "needs a header row"),
        ("a,b\n", "no rows of numbers"),
        ("", "no rows of numbers"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(text, message):
    with pytest.raises(DesignError, match=message):
        columns(text, "a")


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*'a1205.,;\t "\n\n#-e()[/\0', "mm", "a,b\n", "1,2\n"]), max_size=30).map("".join))
def test_any_text_gives_finite_numbers_or_a_message(text):
    try:
        sheet = parse_table(text, "t.csv")
        outcome = np.isfinite(sheet.column_at(0, Kind.LENGTH, MM)).sum() == len(sheet.lines)
    except DesignError as error:
        outcome = str(error).startswith("t.csv: ")
    assert outcome


@pytest.mark.parametrize(("note", "code_page"), [("Šťastný", "cp1250"), ("Ќерка", "cp1251"), ("試験、表", "cp932")])
def test_text_in_any_code_page_does_not_keep_the_numbers_from_being_read(tmp_path, note, code_page):
    (path := tmp_path / "t.csv").write_bytes(f"note;a\n{note};1,5\n".encode(code_page))
    assert read_table(path).column("a", Kind.LENGTH, MM).tolist() == [1.5]


def test_limits_on_size_and_rows(tmp_path, monkeypatch):
    (path := tmp_path / "t.csv").write_text("a,b\n" + "1,2\n" * 11)
    monkeypatch.setattr(table_parser, "MOST_ROWS", 10)
    with pytest.raises(DesignError, match="the limit is 10 rows"):
        read_table(path)
    monkeypatch.setattr(tables, "MOST_BYTES", 20)
    with pytest.raises(DesignError, match="larger than the limit"):
        read_table(path)


def test_a_written_table_reads_back_and_holds_no_formula(tmp_path):
    values = np.random.default_rng(0).normal(size=(20, 2)) * [1e-7, 1e9]
    write_table(path := tmp_path / "t.csv", ["a (µm)", "b"], values)
    sheet = read_table(path)
    np.testing.assert_allclose(sheet.column("a", Kind.LENGTH, Units("um")), values[:, 0], rtol=1e-14)
    write_table(path, ["=name", "b"], [["@SUM(1)", -1.0], ["x", np.inf]])
    assert path.read_text() == "'=name,b\n'@SUM(1),-1\nx,\n"
