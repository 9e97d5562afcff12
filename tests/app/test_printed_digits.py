import csv
from pathlib import Path

import pytest

from app.main import main

MIRROR = str(Path(__file__).parents[1] / "data" / "cases" / "mirror-mount.toml")


@pytest.fixture
def rows(capsys):
    """Runs a command, and gives the words of each line that it prints."""

    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        return [line.split() for line in capsys.readouterr().out.splitlines()]

    return run


def first_answer(lines):
    return next(line for line in lines if line[:1] == ["1"])[1:7]


def test_a_small_stroke_of_a_large_machine_shows_in_its_pose(rows):
    assert first_answer(rows("fk", MIRROR, "--q", "100,0,0,0,0,0"))[3] == "-0.00138"


def test_a_small_turn_shows_in_the_drives(rows):
    travels = [float(cell) for cell in first_answer(rows("ik", MIRROR, "--pose", "0,0,600000,0.00001,0,0"))]
    assert max(travels) == 0.124
    assert all(travels)


def test_noise_prints_as_zero(rows):
    assert [float(cell) for cell in first_answer(rows("fk", MIRROR, "--q", "0,0,0,0,0,0"))] == [0, 0, 600000, 0, 0, 0]
    exact = next(line for line in rows("tolerance", "stewart-6-6", "--errors", "l1=0.1,l2=0.1") if line[0] == "exact")
    assert exact[2::2] == ["0", "0", "0"]  # the two legs mirror each other in y


def test_a_log_keeps_its_small_motions_and_short_times_and_loses_its_noise(rows, tmp_path):
    log, out = tmp_path / "log.csv", tmp_path / "poses.csv"
    log.write_text(
        "time,l1,l2,l3,l4,l5,l6\n1000,0,0,0,0,0,0\n1000.0001,0.01,0.01,0,0,0,0\n1000.0002,9000,9000,0,0,0,0\n"
    )
    table = [[float(cell) for cell in line] for line in rows("poses", MIRROR, log)[1:4]]
    rows("poses", MIRROR, log, "--out", out)
    written = [[float(cell) for cell in line] for line in list(csv.reader(out.read_text().splitlines()))[1:]]
    for lines in (table, written):
        assert [line[0] for line in lines] == [1000, 1000.0001, 1000.0002]
        assert lines[1][5] == pytest.approx(lines[2][5] * 0.01 / 9000, rel=0.1)  # pitch
        assert [line[column] for line in lines for column in (2, 4, 6)] == [0] * 9  # y, roll and yaw
