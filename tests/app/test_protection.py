"""No command writes over its own input."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import kinematics
from app import commands
from app.main import main
from app.report import Report
from kinematics.basics.units import Kind
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from kinematics.text.disk import replacing
from kinematics.text.tables import read_table

EXPERIMENT = """
format = 1
design = "../d.toml"
[control]
path = "../path.csv"
settling_time = 0.1
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    machine = kinematics.load("delta")
    machine.save("d.toml")
    save_snapshot(Snapshot(machine.home), "d.strut")
    kinematics.load("linkage-four-bar").save("bar.toml")
    z = machine.home.pose[2] / machine.units.scale(Kind.LENGTH)
    Path("path.csv").write_text(f"t,x,y,z\n0,0,0,{z}\n0.01,0.01,0,{z}\n")
    Path("trials").mkdir()
    Path("trials/e.toml").write_text(EXPERIMENT)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_refused(words, capsys):
    before = contents()
    assert main(words) == 2
    message = capsys.readouterr().err
    assert "would be lost" in message
    assert contents() == before
    return message


@pytest.mark.parametrize(
    "line",
    [
        "poses delta path.csv --out path.csv",
        "motion d.toml path.csv --out d.toml",
        "motion d.strut path.csv --out d.strut",
        "cycle bar.toml --out bar.toml",
        "workspace d.toml --out points.csv --out d.toml",
        "simulate d.toml --path path.csv --out path.csv",
        "simulate trials/e.toml --out trials/e.toml",
        "simulate trials/e.toml --out path.csv",
        "simulate trials/e.toml --out d.toml",
        "simulate delta trials/e.toml --out d.toml",
        "d.toml --screenshot d.toml",
        "d.strut --screenshot ./d.strut",
    ],
)
def test_an_output_that_is_an_input_is_refused_before_any_work(line, capsys, monkeypatch):
    monkeypatch.setattr("app.checks.before_qt", lambda: pytest.fail("The window was started."))
    message = assert_refused(line.split(), capsys)
    assert "…" not in message  # which a progress line has


@pytest.mark.parametrize(
    "spelling", ["{here}/path.csv", "trials/../path.csv", "missing/../path.csv", "soft", "hard", "folder/path.csv"]
)
def test_the_spelling_does_not_matter(spelling, tmp_path, capsys):
    Path("soft").symlink_to("path.csv")
    Path("hard").hardlink_to("path.csv")
    Path("folder").symlink_to(tmp_path)
    assert_refused(["motion", "d.toml", "path.csv", "--out", spelling.format(here=tmp_path)], capsys)


def test_case_counts_as_the_file_system_has_it():
    is_same_file = Path("PATH.CSV").exists()
    assert main(["motion", "d.toml", "path.csv", "--out", "PATH.CSV"]) == (2 if is_same_file else 0)


def test_other_files_are_still_replaced():
    assert main(["motion", "d.toml", "path.csv", "--out", "drives.csv"]) == 0
    assert main(["poses", "d.toml", "drives.csv", "--out", "path.csv"]) == 0


@pytest.mark.parametrize(
    ("read", "name"), [(kinematics.load, "d.toml"), (load_snapshot, "d.strut"), (read_table, "path.csv")]
)
def test_a_new_command_is_covered_without_declaring_anything(monkeypatch, capsys, read, name):
    def run(options):
        read(name)
        with replacing(Path(name)) as file:
            file.write(b"lost")
        return Report({}, "")

    monkeypatch.setattr(commands, "names", lambda: ["shout"])
    monkeypatch.setattr(commands, "load", lambda _: SimpleNamespace(configure=lambda parser: None, run=run))
    assert_refused(["shout"], capsys)
