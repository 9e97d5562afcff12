import csv
import json
import re
import subprocess
import sys
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import kinematics
from app.main import main
from kinematics import DesignError
from kinematics.analysis import paths
from kinematics.analysis.paths import sources
from kinematics.analysis.paths.files import pasted_poses
from kinematics.text import chunks, table_parser, tables

ROOT = Path(__file__).parents[4]
CASES = ROOT / "tests/data/cases"
HEADER = ["time", "l1", "l2", "l3", "l4", "l5", "l6"]
LEGS = 220 + np.outer(range(4), [0.5, 0.75, 1, 1.25, 1.5, 1.75])


@pytest.fixture(scope="module")
def hexapod():
    return kinematics.load("stewart-6-6")


def workbook(path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def log(times=range(4), legs=LEGS):
    return [HEADER, *([moment, *row] for moment, row in zip(times, legs.tolist(), strict=True))]


def typed(cell):
    """As a spreadsheet takes it."""
    for read in (lambda text: float(text.replace(",", ".")), time.fromisoformat, datetime.fromisoformat):
        try:
            return read(cell.removesuffix("Z"))
        except ValueError:
            continue
    return cell or None


@pytest.fixture(params=["text", "typed cells", "text cells", "whole lines"])
def saved(request, tmp_path):
    def save(name):
        if request.param == "text":
            return CASES / name
        lines = (CASES / name).read_text().splitlines()
        rows = list(csv.reader(lines, delimiter={"csv": ",", "txt": " ", "lvm": "\t"}[name[-3:]]))
        forms = {
            "typed cells": [list(map(typed, row)) for row in rows],
            "text cells": rows,
            "whole lines": [[line] for line in lines],
        }
        return workbook(tmp_path / "t.xlsx", data=forms[request.param])

    return save


@pytest.mark.parametrize(
    "name",
    ["units-in-comment.txt", "units-above-names.csv", "units-among-other-channels.csv", "units-in-brackets.txt"],
)
def test_paths_in_milliseconds_and_radians(hexapod, saved, name):
    path = paths.read_path(hexapod, saved(name))
    np.testing.assert_allclose(path.time, [0, 0.1, 0.2, 0.3])
    np.testing.assert_allclose(path.after(path.time).pose[-1], [3, 0, 200, 0.03, 0, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("name", "step"),
    [("numbers-above-header.csv", 1), ("logger.lvm", 0.01), ("iso-times.csv", 1), ("clock-times.csv", 1)],
)
def test_logs_of_four_rows(hexapod, saved, name, step):
    times, q = paths.read_log(hexapod, saved(name))
    np.testing.assert_allclose(times, step * np.arange(4))
    np.testing.assert_allclose(q, LEGS)


@pytest.mark.parametrize("form", ["dates", "durations", "times of day"])
def test_a_workbooks_times_run_through_midnight(hexapod, tmp_path, form):
    durations = [timedelta(seconds=86_399.5 + k / 4) for k in range(4)]
    cells = [datetime(2024, 3, 1) + duration for duration in durations] if form == "dates" else durations
    book = openpyxl.load_workbook(file := workbook(tmp_path / "t.xlsx", data=log(cells)))
    for cell in book["data"]["A"] if form == "times of day" else ():
        cell.number_format = "hh:mm:ss.000"
    book.save(file)
    np.testing.assert_allclose(paths.read_log(hexapod, file)[0], [0, 0.25, 0.5, 0.75])


def test_a_merged_unit_holds_for_each_column_under_it_and_errors_name_the_sheets_own_row(hexapod, tmp_path):
    rows = [[], [], *([None, *row] for row in [HEADER, ["ms", "cm"], *log()[1:]])]
    book = openpyxl.load_workbook(file := workbook(tmp_path / "t.xlsx", data=rows))
    book["data"].merge_cells("C4:H4")
    book.save(file)
    np.testing.assert_allclose(paths.read_log(hexapod, file)[1], 10 * LEGS)
    book["data"]["D6"] = "#DIV/0!"
    book.save(file)
    with pytest.raises(DesignError, match=r"sheet 'data': row 2 \(line 6\), column 'l2' is empty"):
        paths.read_log(hexapod, file)


def test_numbers_in_a_workbook_say_nothing_of_the_decimal_mark_in_its_text(hexapod, tmp_path):
    rows = log()
    rows[1][1] = "220,125"
    with pytest.raises(DesignError, match="decimals or thousands"):
        paths.read_log(hexapod, workbook(tmp_path / "t.xlsx", data=rows))


def test_the_sheet_with_the_columns_is_read_and_a_choice_of_two_is_not_guessed(hexapod, tmp_path):
    sheets = {"notes": [["time", "cost"], [1, 2]], "old": log(legs=LEGS + 1), "new": log()}
    file = workbook(tmp_path / "t.xlsx", hidden=["old"], **sheets)
    np.testing.assert_allclose(paths.read_log(hexapod, file)[1], LEGS)
    workbook(file, **sheets)
    with pytest.raises(DesignError, match="sheets 'old', 'new' all have the columns"):
        paths.read_log(hexapod, file)
    np.testing.assert_allclose(paths.read_log(hexapod, file, sheet="old")[1], LEGS + 1)
    with pytest.raises(DesignError, match=r"no visible sheet 'odd'.*notes, old, new"):
        paths.read_log(hexapod, file, sheet="odd")
    with pytest.raises(DesignError, match="sheet 'notes': there is no column 'x'"):
        paths.read_path(hexapod, file)


@pytest.mark.parametrize("command", ["motion", "poses"])
def test_commands_read_the_sheet_that_is_named(tmp_path, capsys, command):
    header = [*HEADER, "x", "y", "z", "roll", "pitch", "yaw"]
    sheets = {name: [header, [at, *LEGS[0].tolist(), 0, 0, 200, 0, 0, 0]] for name, at in (("one", 1), ("two", 2))}
    file = workbook(tmp_path / "t.xlsx", **sheets)
    assert main([command, "stewart-6-6", str(file), "--sheet", "two", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["time"] == [2]


@pytest.mark.parametrize("above", ["0.01,1,1,1,1,1,1\ntime,x,y,z,roll,pitch,yaw\n", ""])
def test_pasted_key_poses_take_a_row_of_units_with_or_without_names(hexapod, above):
    times, poses = pasted_poses(hexapod, f"{above}ms,m,m,m,rad,rad,rad\n500,0,0,0.2,0.03,0,0")
    np.testing.assert_allclose([*times, *poses[0]], [0.5, 0, 0, 200, 0.03, 0, 0])


def test_a_damaged_workbook_gives_its_own_numbers_or_a_message(hexapod, tmp_path):
    whole = workbook(file := tmp_path / "t.xlsx", data=log()).read_bytes()
    refused = 0
    for at in range(4, len(whole), 37):
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]):
            file.write_bytes(content)
            try:
                np.testing.assert_array_equal(paths.read_log(hexapod, file)[1], LEGS)
            except DesignError:
                refused += 1
    assert refused > len(whole) // 37


def test_workbooks_that_cannot_be_read_are_refused_with_the_cause(hexapod, tmp_path):
    book = openpyxl.load_workbook(file := workbook(tmp_path / "t.xlsx", data=log()))
    book["data"]["XFD1048576"] = 1
    book.save(file)
    with pytest.raises(DesignError, match="stray cell"):
        paths.read_log(hexapod, file)
    with pytest.raises(DesignError, match="no rows of numbers"):
        paths.read_log(hexapod, workbook(file))
    file.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(DesignError, match="has a password"):
        paths.read_log(hexapod, file)


def test_text_is_read_without_the_workbook_library():
    code = "import sys; from kinematics.text.tables import read_table as r; r(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, CASES / "logger.lvm"], cwd=ROOT, capture_output=True, check=True)
    assert b"calamine" not in run.stdout


def saved_motion(machine, times, file):
    poses = np.tile(machine.home.pose, (len(times), 1))
    paths.save_motion(machine, motion := paths.run_path(machine, paths.sampled_path(times, poses)), file)
    return motion


def test_the_longest_path_that_can_be_made_reads_back(hexapod, tmp_path, monkeypatch):
    for module in (sources, table_parser):
        monkeypatch.setattr(module, "MOST_ROWS", 50)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 1000)
    monkeypatch.setattr(table_parser, "_BLOCK_ROWS", 7)
    with pytest.raises(ValueError, match="51 rows; the limit is 50"):
        sources.even_times(0, 50, 1)
    motion = saved_motion(hexapod, sources.even_times(0, 49, 1), file := tmp_path / "t.csv")
    times, q = paths.read_log(hexapod, file)
    assert times.tolist() == list(range(50))
    np.testing.assert_allclose(q, motion.q, rtol=1e-14)


def test_the_limit_on_bytes_holds_the_most_rows_of_the_widest_drive_table(hexapod, tmp_path):
    def width(family):
        return 7 + 4 * len(family.drives) + 3 * len(family.pose)

    saved_motion(hexapod, [0], file := tmp_path / "t.csv")
    assert len(file.read_text().splitlines()[0].split(",")) == width(hexapod.family)
    widest = max(width(kinematics.load(preset).family) for preset in (ROOT / "resources/presets").glob("*.toml"))
    tables.write_table(file, [], np.full((2, widest), -1.2345678901234567e-100), timed=True)
    longest_row = max(map(len, re.findall(rb".*\n", file.read_bytes())))
    assert longest_row * (table_parser.MOST_ROWS + 1) <= tables.MOST_BYTES


def test_a_clock_that_counts_from_1970_keeps_its_microseconds(hexapod, tmp_path):
    times = 1_709_287_200 + 2e-6 * np.arange(5)
    saved_motion(hexapod, times, file := tmp_path / "t.csv")
    assert paths.read_log(hexapod, file)[0].tolist() == times.tolist()


def test_a_table_is_not_saved_as_text_under_a_workbooks_name(hexapod, tmp_path):
    with pytest.raises(DesignError, match="saved as CSV"):
        saved_motion(hexapod, [0], tmp_path / "t.xlsx")
