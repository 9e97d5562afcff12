"""Files saved in each format version still open, whole. Never rewrite them to make this pass."""

import json
import zipfile

import numpy as np
import pytest

import kinematics
from kinematics.analysis.result import Result, result_type
from kinematics.exchange import snapshot
from kinematics.model import sections
from tests.support import ROOT
from tests.ui.driving import settle

FORMATS = ROOT / "tests/data/formats"


def test_each_version_has_its_files():
    assert all((FORMATS / f"{version + 1}/design.toml").exists() for version in range(sections.FORMAT))
    assert all((FORMATS / f"{version + 1}/studies.strut").exists() for version in range(snapshot.FORMAT))


def test_each_kind_of_result_is_in_a_saved_snapshot():
    result_type("none")  # which loads every analysis
    saved = {type(each) for path in FORMATS.glob("*/*.strut") for each in snapshot.load_snapshot(path).results.values()}
    assert saved == set(Result.__subclasses__())


def test_a_design_of_version_1():
    machine = kinematics.load(FORMATS / "1/design.toml")
    assert machine.home.pose.tolist() == [115, 0, 0]
    assert np.degrees(machine.home.q[3]) == pytest.approx(-40.37, abs=0.005)
    assert machine.limits.upper[:6].tolist() == [85, 85, 85, 0, 0, 0]


@pytest.mark.parametrize("path", sorted(FORMATS.glob("*/*.strut")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_snapshots_state_still_means_its_pose_and_no_field_is_dropped(path):
    with zipfile.ZipFile(path) as archive:
        saved = json.loads(archive.read("snapshot.json"))
    loaded = snapshot.load_snapshot(path)
    c = loaded.configuration
    assert c.machine.family.pose_of(c.state) == pytest.approx(saved["configuration"]["pose"], abs=1e-8)
    for name, result in saved["results"].items():
        assert set(result["fields"]) <= set(loaded.results[name].model_dump())


@pytest.mark.parametrize(
    ("name", "studies"),
    [
        ("studies", {"workspace", "singular", "path", "dynamics", "tolerance", "sweep", "sensors"}),
        ("general", {"workspace", "singular", "path"}),
        ("tripod-studies", {"workspace", "path"}),
    ],
)
def test_the_window_shows_every_study_of_a_snapshot(window, name, studies):
    window.filing.open_path(FORMATS / f"1/{name}.strut")
    for study in window.analysis.offered():
        window.analysis.show_study(study)
    assert not any(job.label for job in window.document.jobs.active().values())
    settle(window)
    assert {result.partition(".")[0] for result in window.document.results} == studies
    assert {"workspace", "path"} <= set(window.document.layers)


def test_a_design_of_version_1_with_masses_motors_loads_and_shapes():
    machine = kinematics.load(FORMATS / "1/bodies.toml")
    bodies, (load,) = machine.bodies, machine.bodies.applied_loads
    assert bodies.moving_mass == pytest.approx(6 * 0.4 + 2)
    assert bodies.motors.inertia == pytest.approx([1e-5 * (2 * 2 * np.pi / 0.005) ** 2] * 6)
    assert (load.body, load.at[2], load.force[2]) == ("platform", pytest.approx(0.22), -50)
    assert (bodies.floor, machine.limits.body_gap, list(bodies.obstacles)) == (-40, 2, ["wall"])
    assert bodies.sizer.sizes("barrel1")["radius"] == 9
    first_leg = np.array([85 - 193, -85 + 52, 220])
    assert machine.family.cone_axes["base_joint"][0] == pytest.approx(first_leg / np.linalg.norm(first_leg))


def test_a_general_design_of_version_1():
    machine = kinematics.load(FORMATS / "1/general.toml")
    assert [drive.name for drive in machine.family.drives] == ["Motor1", "Motor2", "Motor3"]
    knee = 80 + 60 * np.cos(0.5), 30 + 60 * np.sin(0.5)
    height = knee[1] + np.sqrt(28**2 + 190**2 - (knee[0] - 112) ** 2)
    assert machine.follow(machine.home, [0.5] * 3).pose == pytest.approx([height, 0, 0])


@pytest.mark.parametrize("relaid", [False, True])
def test_a_general_snapshots_results_outlive_a_change_of_the_states_layout(relaid, tmp_path):
    with zipfile.ZipFile(FORMATS / "1/general.strut") as saved, zipfile.ZipFile(tmp_path / "copy.strut", "w") as copy:
        states = json.loads(saved.read("snapshot.json"))["results"]["path"]["fields"]["samples"]["state"]["$array"]
        for name in saved.namelist():
            with copy.open(name, "w") as member:
                if relaid and name == states:
                    np.save(member, np.load(saved.open(name))[:, :0:-1])
                else:
                    member.write(saved.read(name))
    loaded = snapshot.load_snapshot(tmp_path / "copy.strut")
    samples = loaded.results["path"].samples
    np.testing.assert_allclose(loaded.configuration.machine.family.pose_of(samples.state), samples.pose, atol=1e-7)


@pytest.mark.parametrize("name", ["cable-studies", "path-fit"])
def test_the_window_keeps_the_results_of_a_snapshot_while_it_shows_them(window, name):
    window.filing.open_path(FORMATS / f"1/{name}.strut")
    opened = dict(window.document.results)
    assert opened.keys() == snapshot.load_snapshot(FORMATS / f"1/{name}.strut").results.keys()
    for study in opened:
        window.analysis.show_study(study)
        settle(window)
    assert all(window.document.results[study] is result for study, result in opened.items())
