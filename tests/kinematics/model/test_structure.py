"""Every family's structure is the machine that its closed forms solve."""

from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.basics.arrays import wrapped
from kinematics.machine.conversion import convert
from kinematics.model.limits import angular, scales
from kinematics.model.structure import BASE, FIXED_FRAME, JointType
from tests.support import gap, near_home

load = cache(kinematics.load)


@cache
def converted(name):
    return convert(load(name)).machine


@pytest.fixture(params=kinematics.presets())
def name(request):
    return request.param


def test_the_bodies_keep_their_joints_and_carry_the_output(name):
    machine = load(name)
    family, pair = machine.family, [machine.home, near_home(machine, 1, 0.1)]
    structure, tolerance = family.structure(), 1e-9 * family.size
    both = family.body_frames(np.array([c.state for c in pair]), np.array([c.q for c in pair]))
    frames = {BASE: [FIXED_FRAME] * 2} | {body: [type(f)(f[0][k], f[1][k]) for k in (0, 1)] for body, f in both.items()}
    assert frames.keys() == structure.bodies.keys()
    for c, output in zip(pair, frames[structure.output], strict=True):
        assert output.at(structure.frame.position) == pytest.approx(c.position, abs=tolerance)
        assert output.rotation @ structure.frame.rotation == pytest.approx(c.rotation, abs=1e-9)
    for joint in structure.joints:
        first, second = (frames[body] for body in joint.bodies)
        points = [a.rotation.T @ (b.at(joint.at) - a.position) for a, b in zip(first, second, strict=True)]
        turns = [a.rotation.T @ b.rotation for a, b in zip(first, second, strict=True)]
        slid, turned = points[1] - points[0], turns[1] @ turns[0].T
        if joint.type in (JointType.PRISMATIC, JointType.CYLINDRICAL):
            slid = np.cross(slid, joint.axis)
        assert slid == pytest.approx([0, 0, 0], abs=tolerance), joint.name
        if joint.type is JointType.UNIVERSAL:
            assert joint.axis @ (turns[1] - turns[0]) @ joint.axis2 == pytest.approx(0, abs=1e-9), joint.name
        elif joint.type is not JointType.SPHERICAL:
            kept = np.eye(3) if joint.type in (JointType.PRISMATIC, JointType.FIXED) else joint.axis
            assert turned @ kept == pytest.approx(kept, abs=1e-9), joint.name


def test_the_general_solver_finds_every_mode_that_the_family_lists(name):
    machine, general = load(name), converted(name)
    assert [(d.name, d.kind) for d in general.family.drives] == [(d.name, d.kind) for d in machine.family.drives]
    assert general.family.redundant == machine.family.redundant
    assert gap([general.home], machine.home.position, machine.home.rotation, machine.family.size) < 1e-11
    for q in (machine.home.q, near_home(machine, 2).q):
        own, found = machine.forward(q), general.forward(q)
        assert found.status == own.status
        assert len(found) >= len(own) or own.status != "complete"
        if own.status == "complete":
            assert max(gap(found, mode.position, mode.rotation, machine.family.size) for mode in own) < 1e-7


def test_a_converted_machine_moves_as_the_original_and_keeps_its_limits(name):
    machine, general = load(name), converted(name)
    drives = machine.family.drives
    goal = machine.follow_pose(machine.home, near_home(machine, 3, 0.01).pose)
    moved = general.follow(general.home, goal.q)
    assert gap([moved], goal.position, goal.rotation, machine.family.size) < 1e-9
    back = general.inverse_many([moved.pose])[0] - goal.q
    assert np.abs(np.where(angular(drives), wrapped(back), back) / scales(drives, machine.family.size)).max() < 1e-8
    np.testing.assert_allclose(general.limits.drive_ranges, machine.limits.drive_ranges, rtol=1e-12, atol=1e-12)
    if not convert(machine).left_out:
        own, kept = (c.slack[len(drives) :].min(initial=np.inf) for c in (goal, moved))
        assert kept == pytest.approx(own, abs=1e-9) or min(kept, own) > 0.1


# The counts of links, of joints with one, two and three freedoms, and of idle spins, as published or as first released.
@pytest.mark.parametrize(
    ("name", "stages"),
    [
        ("tripod-3prrs", [(11, 9, 0, 3, 0)]),
        ("stewart-6-6", [(14, 6, 0, 12, 6)]),
        ("rotary-stewart", [(14, 6, 0, 12, 6)]),
        ("delta", [(11, 3, 0, 12, 6)]),
        ("planar-3rpr", [(8, 9, 0, 0, 0)]),
        ("planar-3rrr", [(8, 9, 0, 0, 0)]),
        ("spherical-3rrr", [(8, 9, 0, 0, 0)]),
        ("cardan-tripod", [(7, 3, 3, 2, 0)]),
        ("cardan-xy", [(7, 3, 1, 4, 2), (3, 2, 0, 0, 0)]),
        ("slide-revolute", [(2, 1, 0, 0, 0), (10, 12, 0, 0, 0), (2, 1, 0, 0, 0)]),
        ("slide-telescopic", [(2, 1, 0, 0, 0), (10, 12, 0, 0, 0), (2, 1, 0, 0, 0)]),
        ("circular-guide", [(8, 6, 0, 3, 0), (3, 2, 0, 0, 0)]),
        ("linkage-jansen", [(8, 10, 0, 0, 0)]),
    ],
)
def test_links_and_joints_are_counted_from_the_structure(name, stages):
    assert [(each.links, *each.joints, each.idle) for each in load(name).family.topology] == stages
