"""Loads at a pose and along a path, against statics done by hand."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.loads import loads_along, loads_at
from kinematics.analysis.loads.tables import peak_tables, pose_tables
from kinematics.analysis.paths import run_path, sampled_path
from tests.support import machine_of

G = 9.81


def pin(first, second, at, **more):
    return {"type": "revolute", "bodies": [first, second], "at": at, "axis": [0, 0, 1], **more}


def test_a_door_on_two_hinges_shares_its_weight_and_says_that_this_is_assumed():
    joints = {"lower": pin("base", "door", [0, 0, 0], drive=True), "upper": pin("base", "door", [0, 0, 2])}
    geometry = {"output": "door", "origin": [0.5, 0, 1], "joints": joints, "pose": ["lower"]}
    loads = loads_at(machine_of("general", geometry, "m", platform_mass={"mass": 10}, gravity=[0, 0, -G]).home)
    assert loads.force[:, 2] == pytest.approx([5 * G, 5 * G])
    assert loads.moment[:, 1].sum() + 2 * loads.force[1, 0] == pytest.approx(-5 * G)
    assert loads.base == pytest.approx([0, 0, -10 * G, 0, 5 * G, 0])
    assert loads.undetermined == ("lower", "upper")
    assert "equally stiff" in loads.notes[0]
    assert pose_tables(loads)[0].rows[0][0].endswith("*")


def test_a_planar_loop_is_determined_until_it_is_loaded_out_of_its_plane():
    home = kinematics.load("five-bar").home
    loads = loads_at(home, [0, -10, 0, 0, 0, 0], weight=False)
    left, right, pen = (loads.points[loads.joints.index(name)] for name in ("left_elbow", "right_elbow", "pen"))
    pulls = np.column_stack([(elbow - pen) / np.linalg.norm(elbow - pen) for elbow in (left, right)])
    assert loads.tension == pytest.approx(np.linalg.solve(pulls[:2], [0, 10])[1:])
    assert loads.rods == ("right_forearm",)
    assert (loads.undetermined, loads.notes) == ((), ())
    assert "out of the plane" in loads_at(home, [0, 0, -10, 0, 0, 0], weight=False).notes[0]


def test_only_the_loads_that_a_self_stress_reaches_are_undetermined():
    loads = loads_at(kinematics.load("coupled-wheels").home, [1, 2, 0, 0, 0, 0], weight=False)
    assert loads.assumed.undetermined.force.all()
    assert not loads.assumed.undetermined.moment.any()
    portal = loads_at(kinematics.load("portal").home)
    assert portal.undetermined == portal.joints[:5] != portal.joints  # its one loop, and not the joints beyond it


def test_a_moment_that_nothing_holds_is_reported():
    loads = loads_at(kinematics.load("four-cables").home, [0, 0, 0, 3, 4, 0])
    assert loads.notes[-1] == "A moment of 5.00 N·m on mover is left out, since that is a point."


def test_there_are_no_loads_at_a_singularity():
    singular = kinematics.load("stewart-6-6").home.at_pose(np.array([0, 0, 200, 0, 0, np.pi / 2]))
    with pytest.raises(kinematics.NoAnswer, match="unbounded"):
        loads_at(singular, [1, 2, 3, 4, 5, 6])


def test_a_heaving_hexapod_shakes_its_base_most_at_the_ends_of_its_stroke():
    machine = kinematics.load("stewart-6-6")
    time, mass, omega = np.linspace(0, 1, 1501), machine.spec.platform_mass.mass, 2 * np.pi
    motion = run_path(
        machine, sampled_path(time, machine.home.pose + np.outer(20 * np.sin(omega * time), np.eye(6)[2]))
    )
    loads = loads_along(machine, motion)
    assert loads.components is None
    assert loads.shaking[loads.rows, 2] == pytest.approx(mass * 0.02 * omega**2 * np.sin(omega * time), abs=1e-3)
    assert loads.peaks["base"]["force"] == pytest.approx((mass * (G + 0.02 * omega**2), 0.75), rel=1e-3)
    assert loads.peaks["compression"]["l1"].value == pytest.approx(motion.samples.force[:, 0].max())
    assert loads.peaks["tension"]["l1"].value == 0
    assert [len(table.rows) for table in peak_tables(loads)] == [12, 6, 2]
    components = loads_along(machine, motion, components=True).components
    assert components[:, ::2, :3].sum(axis=1) == pytest.approx(-loads.base[loads.rows, :3], abs=1e-7)


def test_a_run_that_stops_has_loads_as_far_as_it_went():
    machine = kinematics.load("delta")
    motion = run_path(machine, sampled_path([0, 1], machine.home.pose + np.outer([0, -5000], [0, 0, 1])))
    assert motion.stop
    assert np.isfinite([peak.value for peak in loads_along(machine, motion).peaks["force"].values()]).all()
