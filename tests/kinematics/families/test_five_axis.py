"""The two slide machines and the two cardan tripods."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kinematics
from kinematics.analysis.jacobians import Jacobians
from kinematics.model.family import InverseHints
from kinematics.model.limits import angular, scales
from tests.support import gap, machine_of, published

THESIS = published("five-axis")
NAMES = ("slide-revolute", "slide-telescopic", "cardan-xy", "cardan-tripod")
load = cache(kinematics.load)


def rows_sorted(rows):
    return np.array(sorted(np.asarray(rows).tolist(), key=lambda row: np.round(row, 3).tolist()))


def both_links_turned_back(branches):
    """The thesis's unprimed branch, with each lower link clockwise of its upper one."""
    return next(c for c in branches if np.sin(c.q[2] - c.q[1]) > 0 and np.sin(c.q[5] - c.q[3]) > 0)


def telescopic_example(machine):
    y, z, alpha = THESIS["slide-telescopic"]["y_z_alpha"]
    (c,) = machine.inverse([np.radians(alpha), 0, 0, y, z])
    return c, Jacobians.at(c).drive_by_pose[:4][:, [3, 4, 0]]


@pytest.mark.parametrize("case", THESIS["slide-revolute"]["positions"])
def test_revolute_legs_give_the_printed_branches(case):
    machine = load("slide-revolute")
    branches = machine.inverse(case["pose"] * machine.units.scales(machine.family.pose))
    assert len(branches) == 4
    plain = both_links_turned_back(branches).q
    primed = next(c.q for c in branches if np.abs(c.q - plain)[[1, 3]].min() > 1e-6)
    written = machine.units.scales(machine.family.drives)
    for name, value in case["printed"].items():
        q = (primed if name.endswith("'") else plain) / written
        assert q[int(name[1]) - 1] == pytest.approx(value, abs=case["tolerance"])


def test_revolute_legs_give_the_printed_rates():
    case = THESIS["slide-revolute"]["velocity"]
    c = both_links_turned_back(machine_of("slide-revolute", case["geometry"], "cm").inverse(case["pose"]))
    jacobian = Jacobians.at(c).drive_by_pose
    assert_allclose(jacobian, case["derived"], atol=1e-6)
    for name, rate in (case["printed"] | case["corrected"]).items():
        assert jacobian[int(name[1]) - 1].sum() == pytest.approx(rate, abs=5e-4)


def test_the_redundant_elbow_agrees_with_one_of_two_modes():
    case = THESIS["slide-revolute"]["modes"]
    modes = load("slide-revolute").forward(case["q"])
    assert modes.status == "complete"
    assert_allclose(rows_sorted([c.pose for c in modes]), rows_sorted(case["derived"]), atol=1e-6)
    assert [c.misfit < 1e-9 for c in modes] == [True, False]


def test_telescopic_legs_give_the_printed_lengths_and_rates():
    case = THESIS["slide-telescopic"]
    c, jacobian = telescopic_example(load("slide-telescopic"))
    assert_allclose(c.q[:4], case["printed"]["q"], atol=6e-4)
    assert_allclose(jacobian.sum(axis=1), case["printed"]["rates"] + case["corrected"]["rates"], atol=5e-4)
    assert_allclose(jacobian, case["derived"]["jacobian"], atol=1e-6)
    nearest = Jacobians.at(c).pose_by_drive @ [1, 1, 1, 1, 0, 0]
    assert_allclose(nearest[[3, 4, 0]], case["derived"]["least_squares_for_unit_rates"], atol=1e-6)


def test_a_tool_of_no_length_gives_the_printed_matrix():
    c, jacobian = telescopic_example(load("slide-telescopic").edited({("geometry", "l0"): 0}))
    printed = THESIS["slide-telescopic"]["printed"]["matrix_without_tool"]
    assert_allclose((2 * (c.q[:4, None] + 5) * jacobian)[:3], printed, atol=6e-4)


@pytest.mark.parametrize("error", [0, 0.25])
def test_each_telescopic_mode_has_its_own_fourth_leg_and_misfit(error):
    derived = THESIS["slide-telescopic"]["derived"]
    given = np.array([*derived["q"], 0, 0]) + [0, 0, 0, error, 0, 0]
    modes = load("slide-telescopic").forward(given)
    found = [[*c.pose[3:], np.degrees(c.pose[0]), c.q[3]] for c in modes]
    assert_allclose(rows_sorted(found), rows_sorted(derived["modes_y_z_alpha_q4"]), atol=1e-6)
    assert [c.misfit for c in modes] == pytest.approx([abs(c.q[3] - given[3]) for c in modes])
    assert min(c.misfit for c in modes) == pytest.approx(error, abs=1e-9)


@pytest.mark.parametrize("case", THESIS["cardan-tripod"]["positions"])
def test_the_cardan_tripod_gives_the_printed_lengths(case):
    (c,) = load("cardan-tripod").inverse(case["pose"])
    assert_allclose(c.q, case["printed"], atol=6e-4)


@pytest.mark.parametrize(("name", "count"), [("cardan-xy", 4), ("cardan-tripod", 1)])
def test_cardan_positions_rates_and_modes(name, count):
    machine = load(name)
    for case in THESIS[name]["poses"]:
        branches = machine.inverse(case["pose"])
        assert len(branches) == count
        assert_allclose(branches[0].q, case["q"], atol=1e-6)
        assert_allclose(Jacobians.at(branches[0]).drive_by_pose, case["jacobian"], atol=1e-6)
    modes = machine.forward(THESIS[name]["modes"]["q"])
    assert modes.status == "complete"
    assert_allclose(rows_sorted([c.pose[:2] for c in modes]), rows_sorted(THESIS[name]["modes"]["derived"]), atol=1e-6)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("round_poses", [False, True])
def test_every_pose_is_among_the_modes_of_its_drives(name, round_poses):
    """Round poses are often symmetric, and some are singular or have a leg of no length."""
    machine, random = load(name), np.random.default_rng(1)
    family = machine.family
    shifts = random.uniform(-1, 1, (600, len(family.pose)))
    if round_poses:
        shifts = np.round(2 * shifts) / 2 * random.integers(2, size=shifts.shape)
    poses = shifts * np.where(angular(family.pose), np.pi / 2 - 1.2 * (name == "cardan-xy"), family.size / 2)
    branches = machine.branches[random.integers(len(machine.branches), size=len(poses))]
    state, q, reach_margin = machine.reach(poses, InverseHints(branches, (), machine.home.q))
    real = (reach_margin >= 0).all(axis=-1)
    assert real.sum() > 150
    batch, (position, rotation) = machine.forward_many(q[real]), family.frame(state[real])
    gaps = np.abs(batch.position - position[:, None]).max(axis=-1) / family.size
    gaps = np.maximum(gaps, np.abs(batch.rotation - rotation[:, None]).max(axis=(-1, -2)))
    assert set(batch.status) == {"complete"}
    assert np.nanmin(gaps, axis=1).max() < (1e-5 if round_poses else 1e-9)


def test_offset_pivots_give_the_six_modes_of_a_general_planar_platform():
    """Six is the most that three legs in a plane can have, so finding six that close proves that none is missing."""
    third = 20.84 * np.exp(1j * np.arccos((17.04**2 + 20.84**2 - 16.54**2) / (2 * 17.04 * 20.84)))
    platform = [[0, 0], [17.04, 0], [third.real, third.imag], [0, 5]]
    geometry = {"l0": 0, "li": 0, "base": [[0, 0], [15.91, 0], [0, 10], [-5, 10]], "platform": platform}
    modes = machine_of("slide-telescopic", geometry).forward([14.98, 15.38, 12, 10, 0, 0])
    assert (len(modes), modes.status) == (6, "complete")
    for c in modes:
        joints = complex(*c.pose[3:]) + np.exp(1j * c.pose[0]) * np.array([0, 17.04, third])
        assert_allclose(np.abs(joints - [0, 15.91, 10j]), [14.98, 15.38, 12], atol=1e-9)


@pytest.mark.parametrize(
    ("name", "geometry", "closing", "open_"),
    [
        ("cardan-tripod", {"platform": [[0.5, 0, 0], [-0.5, 0, 0]]}, [1, 1.25**0.5, 1.5], [1, 0.6, 0.6]),
        ("slide-telescopic", {}, [10, 5, 5, 10, 0, 0], [10, 5, 6, 10, 0, 0]),
        ("slide-revolute", {"b": 330, "base": [[165, 0], [-165, 0]]}, [0, 0, np.pi, 0, 0, 0], [0, 0, 0, np.pi, 0, 0]),
    ],
)
def test_a_continuum_is_told_from_drives_that_cannot_close(name, geometry, closing, open_):
    machine = load(name).edited({("home",): None} | {("geometry", key): value for key, value in geometry.items()})
    modes, none = machine.forward(closing), machine.forward(open_)
    assert modes.status == "continuum"
    assert len(modes) > 1
    assert max(np.abs(machine.family.closure(c.state, c.q).error).max() for c in modes) < 1e-9
    assert (len(none), none.status) == (0, "complete")


@pytest.mark.parametrize(("name", "q"), [("cardan-tripod", [1, -1, 1]), ("slide-telescopic", [-14, 3, 3, 4, 0, 0])])
def test_a_leg_of_negative_length_has_no_mode(name, q):
    modes = load(name).forward(q)
    assert (len(modes), modes.status) == (0, "complete")


@pytest.mark.parametrize(
    ("name", "pose", "margin"),
    [
        ("cardan-tripod", [0, np.pi / 4, 0.5], "forward_margin"),
        ("cardan-tripod", [0, 0, 0], "inverse_margin"),
        ("slide-telescopic", [0, 0, 0, 2, -1], "forward_margin"),
        ("slide-telescopic", [0, np.pi / 2, 0, 0, 7], "inverse_margin"),
        ("slide-revolute", [0, 0, 0, 0, 630], "inverse_margin"),
        ("cardan-xy", [0, np.arccos(1.1 - (0.3**2 - 0.05**2) ** 0.5 + 1e-15), 0, 0, 0.2], "inverse_margin"),
    ],
)
def test_margins_vanish_at_singular_poses(name, pose, margin):
    c = load(name).inverse(pose)[0]
    assert getattr(c, margin) < 1e-6
    assert gap(load(name).forward(c.q), c.position, c.rotation, c.machine.family.size) < 1e-5


def test_poses_that_the_thesis_calls_singular_are_regular():
    assert min(load("cardan-tripod").inverse([np.pi / n, np.pi / 4, 0.5])[0].forward_margin for n in (3, 6)) > 0.1


def test_the_frame_cannot_be_moved_through_standing_on_edge():
    machine = load("cardan-xy").edited({("geometry", "l"): 3, ("geometry", "c"): -1.5, ("limits",): None})
    assert not machine.inverse([0, np.pi / 2, 0, 0, 0.25])
    assert len(machine.inverse([0, 2, 0, 0, 0.25])) == 4
    with pytest.raises(kinematics.Blocked, match="on edge"):
        machine.follow_pose(machine.inverse([0, 1.5, 0, 0, 0.25])[0], [0, 1.7, 0, 0, 0.25])


@pytest.mark.parametrize("name", NAMES[:2])
def test_moving_one_drive_carries_the_redundant_one_along(name):
    machine = load(name)
    family, home = machine.family, machine.home
    (redundant,), q = family.redundant, home.q.copy()
    q[1] += 0.05 * scales(family.drives, family.size)[1]
    c = machine.follow(home, q)
    assert np.abs(family.closure(c.state, c.q).error).max() < 1e-9
    assert_allclose(np.delete(c.q, redundant), np.delete(q, redundant))
    assert c.misfit == pytest.approx(abs(c.q[redundant] - q[redundant]))
    assert c.misfit > 1e-3


def test_the_redundant_elbow_carries_a_pose_move_past_where_the_other_drives_stop():
    machine = load("slide-revolute")
    with pytest.raises(kinematics.Blocked, match="only q6") as stop:
        machine.follow(machine.home, machine.home.q + [0, 0, 0, 1, 0, 0], stop_at_limits=True)
    before = stop.value.reached
    after = machine.follow_pose(before, 1.1 * before.pose - 0.1 * machine.home.pose)
    assert np.sin(before.q[5] - before.pose[0]) > 0 > np.sin(after.q[5] - after.pose[0])


def test_the_redundant_legs_limit_stops_another_drive():
    machine = load("slide-telescopic")
    with pytest.raises(kinematics.Blocked, match="leg 4's extension is at its upper limit") as stop:
        machine.follow(machine.home, machine.home.q + [0, 0, 3, 0, 0, 0], stop_at_limits=True)
    assert stop.value.reached.q[3] == pytest.approx(7)


def test_every_layout_has_a_regular_home_within_limits():
    machine = load("slide-telescopic")
    homes = [machine.edited(changes).home for changes in machine.family.rewrites(machine.units).values()]
    assert len({tuple(home.q) for home in homes}) == 5
    assert all(home.within_limits and home.forward_margin > 0.02 for home in homes)


@pytest.mark.parametrize("name", NAMES)
def test_the_count_of_links_and_joints_gives_the_freedoms(name):
    family = load(name).family
    assert sum(stage.mobility for stage in family.topology) == len(family.pose)


@pytest.mark.parametrize(
    ("name", "key", "value", "complaint"),
    [
        ("slide-telescopic", "platform", [[1, 0]] * 3 + [[0, 0]], "legs 1, 2 and 3 on one pivot"),
        ("slide-telescopic", "base", [[1, 0]] * 3, "has 3 points; this planar module needs 4"),
        ("slide-revolute", "base", [[0, 1, 0], [0, -1, 0]], r"has 3 coordinates; a point \[y, z\] needs 2"),
        ("cardan-tripod", "platform", [[1, 0, 0], [0, 0, 0]], "joint 2 at the cardan's centre"),
        ("cardan-xy", "l", 0.1, "leg 2's rod is level"),
    ],
)
def test_unworkable_geometry_is_refused_with_its_cause(name, key, value, complaint):
    with pytest.raises(kinematics.DesignError, match=complaint):
        load(name).edited({("geometry", key): value})
