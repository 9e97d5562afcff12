"""Studies of general machines that are unlike any built-in family."""

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.distinguishing import distinguishing
from kinematics.analysis.paths import read_log, read_path, replay_log, run_path, save_motion
from kinematics.analysis.paths.sources import key_poses
from kinematics.analysis.singularity import diagnose, free_ranges, scan_singularities
from kinematics.analysis.singularity.margins import Loss
from kinematics.analysis.velocity import holding_forces, inverse_velocity
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.analysis.workspace.parasitic import parasitic_map
from tests.mechanisms import Drawing, X, Y, Z, geometry
from tests.support import machine_of


def built(d, **keys):
    return machine_of("general", d.geometry | keys, "m")


def arm(links, names=None, **keys):
    """A planar serial arm with links of 1 m at right angles."""
    d, corners = Drawing(0), [0 * X, X, X + Y, Y]
    bodies = ["base", *"ab"[: links - 1], "platform"]
    for k in range(links):
        d.hinge(bodies[k], bodies[k + 1], corners[k], drive=True)
    d.origin(corners[links])
    if names:
        d.geometry["joints"] = dict(zip(names, d.geometry["joints"].values(), strict=True))
    return built(d, **keys)


@pytest.fixture(scope="module")
def rrc():
    """An over-constrained 3-RRC. A leg's second link lies level when the platform is as high as its knee."""
    d = Drawing(0)
    d.origin(Z)
    for n, out, side in d.legs():
        d.hinge("base", "a" + n, out, side, drive=True)
        d.hinge("a" + n, "b" + n, 1.3 * out + 0.6 * Z, side)
        d.joint("cylindrical", "b" + n, "platform", 0.3 * out + Z, side)
    machine = built(d)
    assert machine.family.surplus
    return machine


def test_an_over_constrained_machine_meets_its_singularities_where_its_geometry_says(rrc):
    crank, link = np.hypot(0.3, 0.6), np.hypot(1.0, 0.4)
    level = np.sqrt(crank**2 - (link - 0.7) ** 2)
    stretched = np.sqrt((crank + link) ** 2 - 0.7**2)
    scan = scan_singularities(rrc.home, ["z"], {"z": (0.4, 1.7)}, 16)
    found = {curve.loss: curve.poses[:, 2] for curve in scan.curves}
    assert found == {Loss.CONTROL: pytest.approx([level], abs=1e-6), Loss.LEG: pytest.approx([stretched], abs=1e-6)}
    scope = Scope(axes=("x", "z"), singularity_free=True)
    inside = scan_workspace(rrc, 32, scope=scope, threads=1).points()
    on_axis = inside[np.abs(inside[:, 0]) <= np.abs(inside[:, 0]).min() + 1e-9, 1]
    assert (on_axis.min(), on_axis.max()) == pytest.approx((level, stretched), abs=0.08)


def test_a_drive_that_carries_the_output_loses_it_just_where_the_pose_turns_back():
    home = machine_of("general", geometry("bennett", 1), "m").home
    for stop in free_ranges(home).coordinates[0]:
        beyond = stop.pose + 1e-6 * np.sign(stop.pose - home.pose)
        assert (stop.cause, home.at_pose(beyond)) == ("leg", None)


def test_a_serial_arm_has_its_ring_and_its_torques():
    machine = arm(2)
    assert scan_workspace(machine, 48, threads=1).volume == pytest.approx(4 * np.pi, rel=0.01)
    assert holding_forces(machine.home, [1, 2, 0, 0, 0, 0]) == pytest.approx([-1, 1])
    mapped = parasitic_map(machine.home)
    reached = np.isfinite(mapped.values[..., 0])
    x, y = mapped.lattice.points(np.argwhere(reached)).T
    forearm = np.arctan2(y, x) + np.arccos(np.hypot(x, y) / 2)
    np.testing.assert_allclose(np.cos(mapped.values[reached, 0] + np.pi / 2 - forearm), 1, atol=1e-9)


def test_a_spare_drive_gives_the_twist_one_more_freedom_unless_it_is_held():
    home = arm(3, pose=["x", "y"]).home
    assert inverse_velocity(home, {"wz": 1}, hold=[]).twist == pytest.approx([0, 0, 0, 0, 0, 1])
    held = inverse_velocity(home, {"vx": 1, "vy": 0})
    assert (held.q_rate[0], *held.pose_rate) == pytest.approx((0, 1, 0))


def test_a_joint_in_the_pose_that_leaves_the_platform_still_is_no_singularity():
    gripper = {"type": "revolute", "bodies": ["platform", "finger"], "at": Z, "axis": Z, "drive": True}
    drawn = geometry("hexapod-pus", 1)
    drawn["joints"]["grip"] = gripper
    home = machine_of("general", drawn | {"pose": ["x", "y", "z", "roll", "pitch", "yaw", "grip"]}, "m").home
    assert diagnose(home).kind == "regular"
    assert inverse_velocity(home, {"vx": 1}).pose_rate == pytest.approx([1, 0, 0, 0, 0, 0, 0], abs=1e-9)


def test_drives_named_like_the_pose_keep_their_own_columns(tmp_path):
    machine, file = arm(2, names=("X", "y")), tmp_path / "motion.csv"
    motion = run_path(machine, key_poses([0, 1], [[1, 1], [1.2, 0.8]]))
    save_motion(machine, motion, file)
    assert read_path(machine, file).after(np.ones(1)).pose[0] == pytest.approx([1.2, 0.8])
    assert replay_log(machine, *read_log(machine, file)).pose[-1] == pytest.approx([1.2, 0.8])


def test_commands_take_names_with_capitals_in_any_case(tmp_path, capsys):
    arm(3, names=("Hip", "Knee", "Ankle"), pose=["y", "Knee"]).save(design := tmp_path / "leg.toml")
    assert main(["velocity", str(design), "--rate", "knee=1", "--hold", "Hip"]) == 0
    assert main(["singularities", str(design), "--axes", "Knee", "--range", "Knee=-20:20", "--grid", "8"]) == 0
    assert "Scan of Knee -20 to 20" in capsys.readouterr().out


def test_mobility_says_that_bennetts_linkage_moves(capsys):
    assert main(["mobility", "bennett"]) == 0
    assert "By rank, at home: The platform has 1 freedom" in capsys.readouterr().out


def test_modes_with_one_pose_are_told_apart():
    machine = kinematics.load("stephenson-2")
    modes = machine.forward(machine.home.q)
    assert len(np.unique(distinguishing(modes)[1].round(5), axis=0)) == len(modes) > 1


def test_a_delta_is_studied_in_the_tilted_mode_that_it_is_in():
    machine = kinematics.load("linear-delta")
    modes = machine.forward(machine.home.q)
    turns = distinguishing(modes)[1][:, 0]
    tilted = next(c for c, turn in zip(modes, turns, strict=True) if 0.1 < turn < 3)
    motion = run_path(machine, key_poses([0, 1], [tilted.pose, tilted.pose + 2]), start=tilted)
    end = machine.follow(tilted, motion.q[-1])
    assert end.pose == pytest.approx(tilted.pose + 2)
    assert np.abs(end.rotation - np.eye(3)).max() > 0.05
