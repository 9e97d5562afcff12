"""A workspace of angles counts each orientation once."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.basics.arrays import wrapped
from kinematics.model.limits import angular
from tests.perturbed import ORDERS
from tests.support import near_home

ANGLES = ("roll", "pitch", "yaw")


def test_a_servo_platforms_orientation_workspace_is_whole():
    found = scan_workspace(kinematics.load("rotary-stewart"), 32, scope=Scope(axes=ANGLES))
    assert found.volume * np.degrees(1) ** 3 == pytest.approx(40_670, abs=110)
    assert np.degrees([found.lower[2], found.upper[2]]) == pytest.approx([-29.7, 29.7], abs=0.05)


@pytest.mark.parametrize("order", ORDERS)
def test_the_middle_angle_has_half_a_turn_only_beside_both_others(order):
    machine = kinematics.load("stewart-6-6").edited({("limits",): None, ("convention", "rotation"): order})
    outer, middle, _ = (ANGLES["xyz".index(axis)] for axis in order)
    whole = scan_workspace(machine, 8, scope=Scope(axes=ANGLES))
    assert whole.upper == pytest.approx([np.pi / 2 if name == middle else np.pi for name in ANGLES], abs=0.01)
    pair = scan_workspace(machine, 8, scope=Scope(axes=(outer, middle)))
    assert pair.upper == pytest.approx([np.pi, np.pi], abs=0.01)


@pytest.mark.parametrize("preset", kinematics.presets())
def test_an_angle_names_outer_ones_exactly_if_its_poses_repeat(preset):
    machine = kinematics.load(preset)
    family, start = machine.family, near_home(machine, 0)
    turning = angular(family.pose)
    for index in np.flatnonzero(turning):
        twin = start.pose + np.pi * turning
        twin[index] = np.pi - start.pose[index]
        named = family.pose_of(machine.reach(twin, start.inverse_hints).state)
        repeats = turning.sum() > 1 and np.allclose(wrapped(named - start.pose)[turning], 0, atol=1e-6)
        others = {family.pose[k].name for k in np.flatnonzero(turning) if k != index}
        assert set(family.pose[index].outer) == (others if repeats else set())


def test_a_workspace_that_reaches_over_half_a_turn_to_one_side_is_whole():
    lopsided = {("limits", "q"): [[-20, 250], [100, 370], [220, 490]]}
    machine = kinematics.load("spherical-coaxial").edited(lopsided)
    found = scan_workspace(machine, 24, scope=Scope(axes=("alpha", "gamma")))
    assert found.upper[1] - found.lower[1] == pytest.approx(np.radians(270), abs=0.01)  # the drives turn it together
