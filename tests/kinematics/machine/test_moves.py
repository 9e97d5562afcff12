import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics
from kinematics import Blocked
from kinematics.model.limits import scales
from tests.support import gap, machine_of

TRIPOD = kinematics.load("tripod-3prrs")
HEXAPOD = kinematics.load("stewart-6-3")


def followed(c, path):
    """Where a series of moves ends, and whether it was blocked."""
    try:
        for q in path:
            c = c.machine.follow(c, q)
    except Blocked as stop:
        return stop.reached, True
    return c, False


@given(st.sampled_from([TRIPOD, HEXAPOD]), st.integers(0, 2**32))
def test_any_mode_ends_in_the_same_place_by_one_step_or_many(machine, seed):
    random, size = np.random.default_rng(seed), machine.family.size
    modes = machine.forward(machine.home.q)
    start = modes[random.integers(len(modes))]
    target = start.q + 0.1 * random.normal(size=6) * scales(machine.family.drives, size)
    (one, blocked), (many, also_blocked) = followed(start, [target]), followed(start, np.linspace(start.q, target, 15))
    assert blocked == also_blocked
    assert gap([one], many.position, many.rotation, size) < (1e-3 if blocked else 1e-8)
    assert (one.forward_margin < 1e-4) == blocked


def test_follow_agrees_with_tracing_all_modes_in_tiny_steps():
    start = TRIPOD.forward(TRIPOD.home.q)[2]
    target = start.q + [8, -5, 3, 0.2, 0.25, 0.15]
    batch = TRIPOD.forward_many(np.linspace(start.q, target, 2000))
    position, rotation = start.position, start.rotation
    for positions, rotations in zip(batch.position, batch.rotation, strict=True):
        nearest = np.nanargmin(np.abs(rotations - rotation).max(axis=(1, 2)) + np.abs(positions - position).max(axis=1))
        position, rotation = positions[nearest], rotations[nearest]
    assert gap([TRIPOD.follow(start, target)], position, rotation, 130) < 1e-9


def test_a_mode_that_ends_is_not_resumed_beyond_the_gap():
    """All three cranks swing out too far and back in, ending where the same mode seems to be."""
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": 60, "g": 70, "h": 40})
    start = machine.forward([55, 55, 55, -0.5, -0.5, -0.5])[0]
    with pytest.raises(Blocked, match="two modes merge") as stop:
        machine.follow(start, [55, 55, 55, *[-np.pi + 0.5] * 3])
    assert stop.value.reached.q[3] == pytest.approx(-np.arcsin(55 / 60), abs=1e-6)  # the upper links lie flat
    assert machine.follow(stop.value.reached, start.q).pose == pytest.approx(start.pose, abs=1e-8)


def test_angles_are_wrapped_into_limits_but_never_by_follow():
    geometry = {"a": 0, "b": 0, "c": 0, "f": 5, "g": 70, "h": 40}
    machine = machine_of("tripod", geometry, limits={"q": [[0, 90]] * 3 + [[0, 360], [-90, 90], [-np.inf, np.inf]]})
    start = machine.forward([50, 50, 50, -1, 2 * np.pi + 2, 2 * np.pi + 1])[0]
    assert start.q[3:] == pytest.approx([2 * np.pi - 1, 2, 1])
    end = machine.follow(start, start.q + [0, 0, 0, 0, 0, 4 * np.pi])
    assert end.q[5] == start.q[5] + 4 * np.pi
    assert end.pose == pytest.approx(start.pose, abs=1e-9)


@pytest.mark.parametrize("name", ["linkage-four-bar", "spherical-coaxial"])
def test_a_move_of_many_turns_ends_where_its_last_part_of_a_turn_would(name):
    home = kinematics.load(name).home
    turns = -2 * np.pi * 10_000
    near, far = (home.machine.follow(home, home.q - 1 + extra) for extra in (0, turns))
    assert (far.q == home.q - 1 + turns).all()
    assert far.pose[-1] == pytest.approx(near.pose[-1] + turns, abs=1e-9)
    assert gap([far], near.position, near.rotation, home.machine.family.size) < 1e-9


def test_limits_stop_a_move_only_when_asked_and_are_named():
    q = HEXAPOD.home.q + [0, 70, 0, 0, 0, 0]
    assert not HEXAPOD.follow(HEXAPOD.home, q).within_limits
    with pytest.raises(Blocked, match=r"leg 2's length is at its upper limit, 280\.00 mm") as stop:
        HEXAPOD.follow(HEXAPOD.home, q, stop_at_limits=True)
    assert (stop.value.reached.q[1], stop.value.legs, stop.value.reached.within_limits) == (
        pytest.approx(280),
        (1,),
        True,
    )


def test_a_pose_move_stops_where_the_legs_run_out():
    reach = np.sqrt(280**2 - (HEXAPOD.home.q[0] ** 2 - 200**2))
    with pytest.raises(Blocked, match="upper limit") as stop:
        HEXAPOD.follow_pose(HEXAPOD.home, [0, 0, 900, 0, 0, 0], stop_at_limits=True)
    assert stop.value.reached.pose[2] == pytest.approx(reach, abs=1e-6)
    with pytest.raises(Blocked, match="end of its reach") as stop:
        TRIPOD.follow_pose(TRIPOD.home, [900, 0, 0])
    assert stop.value.reached.pose[0] == pytest.approx(
        22 + np.sqrt(130**2 - (55 - np.sqrt(43**2 - 8**2)) ** 2), abs=1e-6
    )


@pytest.mark.parametrize("by_pose", [False, True])
def test_a_passive_limit_stops_a_move(by_pose):
    machine = TRIPOD.edited({("limits", "knee"): [60, 170]})
    follow, target = (machine.follow_pose, [145, 0, 0]) if by_pose else (machine.follow, [55] * 3 + [-0.1] * 3)
    with pytest.raises(Blocked, match=r"knee is at its lower limit, 60\.00°") as stop:
        follow(machine.home, target, stop_at_limits=True)
    c = stop.value.reached
    assert machine.family.passive_values(c.state, c.q)[:3].min() == pytest.approx(np.pi / 3, abs=1e-8)


def test_a_machine_beyond_a_limit_can_come_back_but_go_no_further():
    beyond = HEXAPOD.follow(HEXAPOD.home, [290] * 6)
    assert HEXAPOD.follow(beyond, [285] * 6, stop_at_limits=True).q[0] == 285
    with pytest.raises(Blocked, match="beyond its upper limit"):
        HEXAPOD.follow(beyond, [295] * 6, stop_at_limits=True)


@pytest.mark.parametrize(
    ("q", "message"),
    [([1, 2], "q has 2 values; this machine needs 6"), ([np.nan] * 6, "l1 is nan"), ("abc", "must be a list of 6")],
)
def test_bad_drive_values_are_named(q, message):
    with pytest.raises(ValueError, match=message):
        HEXAPOD.forward(q)


def test_arguments_of_the_wrong_kind_are_named():
    machine = kinematics.load("tripod-3prrs")
    with pytest.raises(TypeError, match="one Configuration, not from Modes"):
        machine.follow(machine.forward(machine.home.q), machine.home.q)
    with pytest.raises(TypeError, match="hold must map the names"):
        machine.inverse(machine.home.pose, hold=[50, 50, 50])
    with pytest.raises(ValueError, match="qs must be rows of 6 numbers"):
        machine.forward_many([[1, 2], [1]])


def test_a_design_that_is_always_singular_is_not_told_to_move_back():
    ring = np.radians([-10, 10, 110, 130, 230, 250])
    plate = np.column_stack([np.cos(ring), np.sin(ring), np.zeros(6)])  # similar plates on circles
    machine = HEXAPOD.edited({("geometry",): {"base": (150 * plate).tolist(), "platform": (90 * plate).tolist()}})
    with pytest.raises(Blocked, match="Change the geometry"):
        machine.follow(machine.home, machine.home.q + [1, 0, 0, 0, 0, 0])


def test_a_pose_move_that_starts_very_near_a_singularity_may_leave_it_but_not_cross():
    machine = kinematics.load("stewart-6-3").edited({("limits",): None})
    start = machine.inverse([0, 0, 200, 0, 0, np.pi / 2 - 1e-4])[0]
    machine.follow_pose(start, machine.home.pose, stop_at_limits=True)
    with pytest.raises(kinematics.Blocked, match="two modes merge"):
        machine.follow_pose(start, [0, 0, 200, 0, 0, 1.7], stop_at_limits=True)
