from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.analysis.singularity import diagnose
from kinematics.analysis.singularity.freed_motion import freed_motion
from kinematics.analysis.singularity.margins import Loss
from kinematics.model.limits import scales
from tests.support import machine_of, near_home, published

load = cache(kinematics.load)
SLIDERS = ("s1", "s2", "s3")


def at(name, pose):
    return load(name).home.at_pose(np.array(pose, dtype=float))


def fichter():
    return at("stewart-6-6", [0, 0, 200, 0, 0, np.pi / 2])


def hunt():
    """A 6-3 pitched about one edge until its third joint's legs lie in its plane, so all six legs meet that edge."""
    family = load("stewart-6-3").family
    apex = family.joints[:, 0].argmin()
    pitch = np.arctan2(200, family.base[apex, 0])
    return at("stewart-6-3", [0, 0, 200, 0, pitch, 0])


def stretched(z=120, h=40):
    """Each leg spans 50 across and 120 up, which is f + g."""
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": 60, "g": 70, "h": h})
    return machine.inverse([z, 0, 0], hold=dict.fromkeys(SLIDERS, h + (130**2 - z**2) ** 0.5))[0]


def wrist_in_line():
    return at("circular-guide", [0, 0, 0, 0, -140])


@pytest.mark.parametrize("name", kinematics.presets())
def test_a_pose_near_home_is_regular_and_every_frame_of_its_motions_closes(name):
    c = near_home(load(name), 1, 0.01)
    diagnosis = diagnose(c)
    assert diagnosis.kind == "regular"
    assert diagnosis.findings[0].margin == pytest.approx(c.forward_margin)
    assert all(1e-3 < finding.margin <= 1 + 1e-12 for finding in diagnosis.findings)
    frames = freed_motion(c, diagnosis.foremost)
    assert len(frames) > 10
    assert max(np.abs(frame.closure.error).max() for frame in frames) < 1e-9


def test_fichters_pose_frees_a_screw_about_the_vertical():
    diagnosis = diagnose(fichter())
    assert (diagnosis.kind, diagnosis.foremost.legs) == ("forward", tuple(range(6)))
    np.testing.assert_allclose(diagnosis.foremost.twist[[0, 1, 3, 4]], 0, atol=1e-9)
    assert "screw along z" in diagnosis.foremost.text


def test_hunts_pose_frees_a_turn_about_the_edge_that_all_legs_meet():
    c = hunt()
    diagnosis = diagnose(c)
    assert diagnosis.kind == "forward"
    twist, joints = diagnosis.foremost.twist, c.machine.family.joints
    speeds = np.linalg.norm(twist[:3] + np.cross(twist[3:], joints @ c.rotation.T), axis=1)
    assert np.array_equal(speeds < 1e-9, joints[:, 0] > 0)
    assert "turn about y" in diagnosis.foremost.text


def test_the_tripods_published_pose_is_a_forward_singularity():
    case = published("tripod")["forward_singularity"]
    angle = case["computed_psi_equals_minus_theta"]
    c = machine_of("tripod", case["geometry"]).inverse([90, angle, -angle], hold=dict.fromkeys(SLIDERS, 50))[0]
    assert diagnose(c).summary == "Forward singularity: uncontrolled motion"


def test_one_stretched_leg_is_named():
    c = stretched().machine.inverse([120, 0, 0], hold={"s1": 60, "s2": 90, "s3": 60})[0]
    diagnosis = diagnose(c)
    assert (diagnosis.kind, diagnosis.summary) == ("inverse", "Inverse singularity: a freedom lost in leg 2")
    assert "leg 2's crank" in diagnosis.foremost.text


def test_legs_stretched_flat_are_a_combined_singularity():
    assert diagnose(stretched(z=0)).kind == "combined"


def test_a_wrist_in_line_is_a_loss_of_the_whole_chain_and_of_no_leg():
    diagnosis = diagnose(wrist_in_line())
    assert [finding.loss for finding in diagnosis.below(0.1)] == [Loss.CHAIN]
    assert "only spins about its own axis" in diagnosis.foremost.text


def test_where_a_slider_stops_it_is_said_to_be_near():
    machine = load("tripod-3prrs")
    with pytest.raises(kinematics.Blocked) as stop:
        machine.follow_pose(machine.home, [115, 0.8, 0], stop_at_limits=True)
    assert diagnose(stop.value.reached).summary == "Near a forward singularity: uncontrolled motion"


@pytest.mark.parametrize(("place", "drives_rest"), [(fichter, True), (hunt, True), (stretched, False)])
def test_what_should_rest_gives_way_only_to_second_order(place, drives_rest):
    c = place()
    family, frames = c.machine.family, freed_motion(c, diagnose(c).foremost)
    middle = frames.index(c)
    before, after = frames[middle - 1], frames[middle + 1]
    drives = np.abs((after.q - before.q) / scales(family.drives, family.size)).max()
    platform = np.abs((after.pose - before.pose) / scales(family.pose, family.size)).max()
    resting, moving = (drives, platform) if drives_rest else (platform, drives)
    assert moving > 0.01
    assert resting < moving**2


def test_margins_depend_on_neither_the_unit_nor_the_origin():
    family, pose = load("stewart-6-6").family, np.array([0, 0, 200, 0, 0, 0])
    far = machine_of("stewart", {"base": family.base * 1000, "platform": family.joints * 1000 + [0, 0, 3e7]}, "um")
    other = far.inverse(pose * 1000 - [0, 0, 3e7, 0, 0, 0])[0]
    margins = [[finding.margin for finding in diagnose(c).findings] for c in (at("stewart-6-6", pose), other)]
    np.testing.assert_allclose(*margins, atol=1e-6)
