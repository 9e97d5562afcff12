import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from tests.support import machine_of, published

THESIS = published("circular-guide")
SPHERE = {"radius": 0.1, "proximal_arc": 90, "distal_arc": 90, "platform_angle": 45, "platform_twist": 90}


@pytest.fixture(scope="module")
def thesis():
    return machine_of("circular-guide", {**SPHERE, "tool_length": THESIS["tool"]["inputs"]["d"]}, "m")


@pytest.fixture(scope="module")
def preset():
    return kinematics.load("circular-guide")


def test_the_thesis_tool_example(thesis):
    inputs, printed = THESIS["tool"]["inputs"], THESIS["tool"]["printed"]
    sound = THESIS["tool-platform-frame"]["sound"]
    x, y, z = Rotation.from_euler("xyz", inputs["tool_angles"]).apply([0, 0, 1])
    branches = thesis.inverse([np.arctan2(-y, z), np.arcsin(x), *inputs["tip"]])
    assert len(branches) == 32
    assert branches[0].q[3:] == pytest.approx([printed["q4"], printed["q5"]], abs=6e-4)
    assert np.exp(1j * branches[0].q[:3]) == pytest.approx(np.exp(1j * np.array(sound["q1_q2_q3"])), abs=1e-6)
    assert thesis.family.module.pose_of(branches[0].state[2:]) == pytest.approx(sound["platform_angles"], abs=1e-6)
    for branch in branches:
        assert branch.position == pytest.approx(inputs["tip"], abs=1e-12)
        assert branch.rotation[:, 2] == pytest.approx([x, y, z], abs=1e-12)


@pytest.mark.parametrize("name", ["fk-all-home", "fk-all-general"])
def test_the_modes_are_the_modules_with_the_tool_added(thesis, name):
    travel, bend = 0.14, 0.65
    modes = thesis.forward([*THESIS[name]["inputs"]["q"], travel, np.pi - bend])
    platforms = Rotation.from_euler("xyz", THESIS[name]["computed"]["poses"])
    axes = (platforms * Rotation.from_euler("x", bend)).apply([0, 0, 1])
    expected = np.hstack([platforms.apply([0, 0, travel]) - 0.01 * axes, axes])
    found = np.array([[*mode.position, *mode.rotation[:, 2]] for mode in modes])
    assert (len(found), modes.status) == (len(expected), "complete")
    assert np.abs(found[:, None] - expected).max(axis=-1).min(axis=0).max() < 1e-5


def test_the_rod_always_passes_through_the_entry_point(preset):
    for mode in preset.forward(preset.home.q + [0.2, -0.1, 0.3, 20, 0.1]):
        wrist = mode.position + preset.spec.geometry.tool_length * mode.rotation[:, 2]
        assert np.linalg.norm(wrist) == pytest.approx(80)
        assert wrist @ mode.rotation[:, 0] == pytest.approx(0, abs=1e-9)


def test_a_carriage_stops_at_its_neighbour(preset):
    machine = preset.edited({("limits", "gap"): [190, 400]})
    with pytest.raises(kinematics.Blocked, match="gap from carriage 1 to 2 is at its lower limit") as stop:
        machine.follow(machine.home, machine.home.q + [3, 0, 0, 0, 0], stop_at_limits=True)
    assert stop.value.reached.q[1] - stop.value.reached.q[0] == pytest.approx(1.9)


@pytest.mark.parametrize(
    ("carriages", "in_order"),
    [((0, 120, 240), True), ((300, 60, 180), True), ((0, 40, 80), True), ((0, 240, 120), False), ((40, 0, 200), False)],
)
def test_carriages_that_have_passed_each_other_are_out_of_limits(preset, carriages, in_order):
    q = np.append(np.radians(carriages), preset.home.q[3:])
    for machine in (preset, preset.edited({("limits",): None})):
        assert (machine.limits.slack(preset.home.state, q).min() > 0) == in_order


@pytest.mark.parametrize(("travel", "wrist"), [(0.1, np.pi), (0.1, 0), (0, 2)])
def test_a_straight_wrist_or_one_at_the_entry_point_is_singular_but_stays_put(thesis, travel, wrist):
    modes = thesis.forward([*np.radians([0, 120, 240]), travel, wrist])
    assert len(modes) == 8
    for mode in modes:
        assert mode.inverse_margin < 1e-12
        state, q, _ = thesis.reach(mode.pose, mode.inverse_hints)
        assert thesis.family.frame(state)[0] == pytest.approx(mode.position, abs=1e-12)
        assert np.abs(thesis.family.closure(state, q).error).max() < 1e-12
