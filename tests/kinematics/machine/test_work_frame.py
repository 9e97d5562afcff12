"""Poses in a work frame, against scipy's rotations and the same machine without the frame."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.machine.conversion import convert
from kinematics.machine.editing import edited
from kinematics.model.limits import scales

SIX = ["x", "y", "z", "roll", "pitch", "yaw"]
TILTED, TURNED = [7.0, -11.0, 25.0], [0.0, 0.0, 25.0]


def framed(machine, angles):
    position = (machine.family.size * np.array([0.1, -0.2, 0.3])).tolist()
    changes = {("frame", "position"): position, ("frame", "angles"): angles}
    home, remark = edited(machine.home, changes)
    assert not remark
    order = machine.design.get(("geometry", "rotation")) or "zyx"
    turn = Rotation.from_euler(order.upper(), [angles["xyz".index(axis)] for axis in order], degrees=True)
    return home.machine, np.array(position), turn


def expected_pose(c, position, turn):
    structure = c.machine.family.structure()
    angles = (turn.inv() * Rotation.from_matrix(c.rotation)).as_euler(structure.order.upper())
    by_axis = dict(zip(structure.order, angles, strict=True))
    six = [*turn.inv().apply(c.position - position), *(by_axis[axis] for axis in "xyz")]
    return [six[SIX.index(name)] for name in structure.pose]


@pytest.mark.parametrize(
    ("preset", "general"),
    [
        *((name, False) for name in ("stewart-6-6", "rotary-stewart", "tripod-3prrs", "cardan-tripod", "cardan-xy")),
        *((name, False) for name in ("delta", "planar-3rrr", "spherical-3rrr", "circular-guide", "slide-revolute")),
        *((name, True) for name in ("stewart-6-6", "delta", "cardan-tripod", "planar-3rrr")),
    ],
)
def test_poses_are_in_the_frame_and_the_machine_stays_where_it_was(preset, general):
    plain = convert(kinematics.load(preset)).machine if general else kinematics.load(preset)
    machine, position, turn = framed(plain, TURNED if plain.family.planar else TILTED)
    size, weights = plain.family.size, scales(plain.family.pose, plain.family.size)
    assert machine.home.position == pytest.approx(plain.home.position, abs=1e-8 * size)
    assert machine.home.rotation == pytest.approx(plain.home.rotation, abs=1e-8)

    there = plain.follow_pose(plain.home, plain.home.pose + 0.02 * weights * np.cos(np.arange(len(weights))))
    pose = expected_pose(there, position, turn)
    assert machine.follow(machine.home, there.q).pose == pytest.approx(pose, abs=1e-7 * size)
    assert machine.follow_pose(machine.home, pose).q == pytest.approx(there.q, abs=1e-7 * size)
    assert any(
        np.allclose(branch.q, machine.limits.wrap(there.q), atol=1e-7 * size) for branch in machine.inverse(pose)
    )


def test_travel_from_home_and_a_pivot_count_from_the_frame():
    changes = {("limits",): None, ("convention", "drives"): "travel", ("tool", "pivot"): [10, 0, 40]}
    frame = {("frame",): {"position": [0, 0, 200], "angles": [0, 0, 30]}, ("home",): {"pose": [0] * 6}}
    machine = kinematics.load("stewart-6-6").edited(changes | frame)
    assert machine.home.q == pytest.approx([0] * 6, abs=1e-9)
    assert machine.home.position == pytest.approx([0, 0, 200])
    rolled = machine.follow_pose(machine.home, [0, 0, 0, 0.1, 0.05, 0])
    still = [c.position + c.rotation @ [10, 0, 40] for c in (machine.home, rolled)]
    assert still[0] == pytest.approx(still[1])


def test_a_new_frame_does_not_move_the_zero_of_travel():
    plain = kinematics.load("stewart-6-6").edited({("limits",): None, ("convention", "drives"): "travel"})
    machine, *_ = framed(plain, TILTED)
    assert machine.home.position == pytest.approx(plain.home.position, abs=1e-6)
    assert machine.home.q == pytest.approx([0] * 6, abs=1e-9)


def test_a_frame_on_its_side_suits_a_machine_that_does_not_turn():
    plain = kinematics.load("linear-delta")
    machine, position, turn = framed(plain, [0, 90, 0])
    point = plain.home.position + [5, -7, 3]
    assert machine.inverse(turn.inv().apply(point - position))[0].q == pytest.approx(plain.inverse(point)[0].q)


@pytest.mark.parametrize("preset", ["stewart-6-6", "cardan-xy"])
def test_converting_keeps_the_frame_and_the_limits_on_the_pose(preset):
    machine, *_ = framed(kinematics.load(preset), TILTED)
    angle = next(each.name for each in machine.family.pose if each.name in ("roll", "alpha"))
    limits = {("limits", "pose"): {angle: [-40, 50]}, ("limits", "pose_rate"): {"x": 3}, ("limits", "acceleration"): 9}
    machine = machine.edited(limits if preset == "stewart-6-6" else dict(list(limits.items())[:2]))
    converted = convert(machine).machine
    assert converted.home.pose == pytest.approx(machine.home.pose, abs=1e-8)
    for key in ("pose_ranges", "pose_rate", "acceleration"):
        assert np.array_equal(getattr(converted.limits, key), getattr(machine.limits, key))


def test_a_tripods_workspace_moves_with_the_frame():
    plain = kinematics.load("tripod-3prrs")
    machine, position, _ = framed(plain, [0, 0, 0])
    before, after = (scan_workspace(each, 20, scope=Scope(axes=("x", "y", "z"))) for each in (plain, machine))
    assert after.upper == pytest.approx(before.upper - position, abs=0.01 * plain.family.size)


@pytest.mark.parametrize(("preset", "cause"), [("planar-3rrr", "about z alone"), ("tripod-3prrs", "z axis flat")])
def test_a_frame_that_the_pose_cannot_use_is_refused(preset, cause):
    with pytest.raises(kinematics.DesignError, match=f"frame.angles .*{cause}"):
        kinematics.load(preset).edited({("frame", "angles"): [90, 0, 0]})
