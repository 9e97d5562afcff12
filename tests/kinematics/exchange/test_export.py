"""The frame that every format plugs into, tried with a format of its own."""

import json
import sys
from types import SimpleNamespace

import pytest

import kinematics
from app.main import main
from kinematics.analysis.tolerance import study_tolerances
from kinematics.basics.extras import needing_extra
from kinematics.exchange.export import FORMATS, Format
from kinematics.exchange.snapshot import Snapshot, save_snapshot
from tests.support import near_home


def describe(work, stem, progress):
    progress(0.5)
    contents = {"stem": stem, "pose": work.configuration.pose.tolist(), "results": list(work.results)}
    return json.dumps(contents).encode(), ["Colours are left out."]


@pytest.fixture(autouse=True)
def trial_format(monkeypatch):
    monkeypatch.setitem(FORMATS, ".try", Format("Trial", "a trial", "trial", other_suffixes=(".trial",)))
    monkeypatch.setitem(sys.modules, "kinematics.exchange.trial", SimpleNamespace(write=describe))


@pytest.fixture(scope="module")
def machine():
    return kinematics.load("delta")


@pytest.mark.parametrize("name", ["Rig.TRY", "Rig.trial"])
def test_the_suffix_chooses_the_format(machine, tmp_path, name):
    assert kinematics.export(machine, tmp_path / name) == ("Colours are left out.",)
    assert json.loads((tmp_path / name).read_text()) == {"stem": "Rig", "pose": [*machine.home.pose], "results": []}


@pytest.mark.parametrize("name", ["rig.doc", "rig"])
def test_an_unknown_suffix_lists_the_known_ones(machine, tmp_path, name):
    with pytest.raises(ValueError, match=r"Choose from .*\.try \(Trial\)"):
        kinematics.export(machine, tmp_path / name)


def test_wrong_arguments_are_named(machine, tmp_path):
    with pytest.raises(TypeError, match="not str"):
        kinematics.export("delta", tmp_path / "rig.try")
    with pytest.raises(TypeError, match="holds a int"):
        kinematics.export(machine, tmp_path / "rig.try", results=[1])


@pytest.mark.parametrize("when", [0.5, 1.0])
def test_a_cancelled_export_leaves_the_older_file(machine, tmp_path, when):
    def cancel(done):
        if done >= when:
            raise KeyboardInterrupt

    (path := tmp_path / "rig.try").write_text("older")
    with pytest.raises(KeyboardInterrupt):
        kinematics.export(machine, path, progress=cancel)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["older"]


def test_the_command_takes_a_snapshots_pose_and_results(machine, tmp_path, capsys):
    moved, out = near_home(machine, 1), tmp_path / "rig.try"
    result = study_tolerances(moved)
    save_snapshot(Snapshot(moved, results={"tolerance": result}), work := tmp_path / "work.strut")
    assert main(["export", str(work), "--out", str(out), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["notes"] == ["Colours are left out."]
    assert json.loads(out.read_text()) == {"stem": "rig", "pose": [*moved.pose], "results": ["tolerance"]}

    pose = machine.home.pose + 1
    assert main(["export", str(work), "--out", str(out), "--pose", ",".join(map(str, pose))]) == 0
    assert json.loads(out.read_text())["pose"] == pytest.approx(pose)

    kinematics.export(moved, out, results=[result, result])
    assert json.loads(out.read_text())["results"] == [result.kind, f"{result.kind} 2"]


def test_a_missing_extra_gives_the_command_that_installs_it():
    with (
        pytest.raises(ValueError, match=r'STEP needs OCCT\..*install "\.\[cad\]"'),
        needing_extra("cad", "OCCT", "STEP"),
    ):
        __import__("no_such_library")
