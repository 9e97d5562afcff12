"""Ball joints whose cones are mounted at a tilt."""

import numpy as np
import pytest

import kinematics
from kinematics.machine.conversion import convert
from kinematics.machine.scaling import scaled
from tests.support import near_home

HEXAPOD = kinematics.load("stewart-6-6")
TILTED = [0.2, -0.1, 1]
JOINTS = [
    ("stewart-6-6", "base_joint", "l{}_end1"),
    ("stewart-6-6", "platform_joint", "l{}_end2"),
    ("rotary-stewart", "base_joint", "rod{}_end1"),
    ("rotary-stewart", "platform_joint", "rod{}_end2"),
    ("tripod-3prrs", "ball", "ball{}"),
    ("hybrid", "ball", "ball{}"),
]


def readings(c):
    family = c.machine.family
    return dict(zip((each.name for each in family.passive), family.passive_values(c.state, c.q), strict=True))


def mounted(name, key, axes):
    return kinematics.load(name).edited({("cone_axes", key): axes, ("limits", key): [0, 80]})


def test_typed_axes_are_fixed_in_their_plates():
    machine = HEXAPOD.edited({("cone_axes",): {"base_joint": [TILTED] * 6, "platform_joint": TILTED}})
    c, axis = near_home(machine, 0, 0.2), np.divide(TILTED, np.linalg.norm(TILTED))
    leg = (c.position + c.rotation @ machine.family.joints[2] - machine.family.base[2]) / c.q[2]
    assert readings(c)["base_joint3"] == pytest.approx(np.arccos(leg @ axis))
    assert readings(c)["platform_joint3"] == pytest.approx(np.arccos(leg @ c.rotation @ axis))


@pytest.mark.parametrize(("name", "key", "general"), JOINTS)
def test_an_axis_along_the_leg_reads_zero_at_home_and_is_converted(name, key, general):
    machine = mounted(name, key, "Leg")
    legs = range(1, len(machine.family.cone_axes[key]) + 1)
    assert [readings(machine.home)[f"{key}{leg}"] for leg in legs] == pytest.approx([0] * len(legs), abs=1e-7)
    converted, left_out = convert(machine)
    q = near_home(machine, 1).q
    own, theirs = (readings(each.follow(each.home, q)) for each in (machine, converted))
    from_plane = (name, key) == ("rotary-stewart", "base_joint")
    leans = np.array([theirs[general.format(leg)] for leg in legs])
    np.testing.assert_allclose([own[f"{key}{leg}"] for leg in legs], abs(leans - from_plane * np.pi / 2), atol=1e-7)
    assert f"limits.{key}" not in left_out


def test_a_narrow_cone_along_the_leg_stops_a_move_and_neither_moves_home_nor_scales():
    plain = HEXAPOD.edited({("home",): None})
    machine = plain.edited({("cone_axes", "base_joint"): "leg", ("limits", "base_joint"): [0, 5]})
    assert machine.home.pose.tolist() == plain.home.pose.tolist()
    assert kinematics.Machine(scaled(machine, 3)).home.within_limits
    with pytest.raises(kinematics.Blocked, match="base joint is at its upper limit, 5"):
        machine.follow_pose(machine.home, machine.home.pose + [40, 0, 0, 0, 0, 0], stop_at_limits=True)


@pytest.mark.parametrize(
    ("name", "table", "message"),
    [
        ("stewart-6-6", {"ball": "leg"}, "cone_axes.ball is no joint of this machine.*base_joint"),
        ("ankle", {"ball": "leg"}, "give the joint or the rod its own axis"),
        ("stewart-6-6", {"base_joint": "up"}, 'cone_axes.base_joint must be "leg"'),
        ("stewart-6-6", {"base_joint": [0, 0, 0]}, "cone_axes.base_joint.* is zero"),
        ("stewart-6-6", {"base_joint": [TILTED] * 4}, "has 4 directions; this machine needs one, or 6"),
    ],
)
def test_bad_axes_are_refused(name, table, message):
    with pytest.raises(kinematics.DesignError, match=message):
        kinematics.load(name).edited({("cone_axes",): table})
