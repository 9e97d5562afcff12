from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.machine.classes import find_class
from kinematics.machine.editing import home_at
from kinematics.model.limits import scales
from kinematics.solvers.portable import _MOST_ROWS, portable
from tests.support import ROOT, gap, machine_of

ONE_OF_EACH_MODULE = ["rRRRp", "rrRRP", "PPRpr", "pPRPr", "rPPPr"]


@cache
def example(word):
    """A class's own machine if that is a hybrid, and otherwise one that an earlier release wrote for the class."""
    saved = ROOT / "tests/data/hybrids" / f"{word}.toml"
    return find_class(word).machine() if "RRR" in word or "PPP" in word else kinematics.load(saved)


def askew(word):
    changes = {("geometry", "mount", "angles", 2): 20, ("geometry", "tool", "axis"): [0.2, 0.1, 1], ("home",): None}
    return example(word).edited(changes | ({("geometry", "tripod", "b"): 15} if word == "PRRpr" else {}))


@pytest.mark.parametrize("word", [*ONE_OF_EACH_MODULE, "RRRrr", "PRRpr"])
def test_the_inverse_finds_every_forward_mode_again(word):
    for machine in (example(word), askew(word)):
        assert machine.inverse(machine.home.pose)[0].q == pytest.approx(machine.home.q, abs=1e-9)
        drives = np.random.default_rng(0).uniform(*machine.stroke.T, (4, 5))
        modes = [mode for q in drives for mode in machine.forward(q)]
        assert modes
        for mode in modes:
            branches = machine.inverse(mode.pose)
            states, q = np.array([each.state for each in branches]), np.array([each.q for each in branches])
            assert branches.status == "complete"
            assert machine.distance(states, q, mode.state, mode.q).min() < 1e-7
            assert np.abs(machine.family.pose_of(states) - mode.pose).max() < 1e-7


def test_a_tool_in_line_with_a_pivot_has_a_continuum_of_postures_and_can_leave_it():
    machine = example("rrPPP").edited({("geometry", "before", 0, "axis"): [0, 0, 1]})
    assert machine.home.inverse_margin < 1e-9
    assert machine.inverse(machine.home.pose).status == "continuum"
    assert machine.follow_pose(machine.home, machine.home.pose + [0, 0, 5, 0, 0]).position[0] == pytest.approx(5)


def test_the_tool_tilts_through_the_pole_of_its_angles():
    machine = example("PPPrr")
    tilted = machine.follow(machine.home, machine.home.q + [0, 0, 0, 0.3, 1.5])
    other_name = tilted.pose * [1, -1, 1, 1, 1] + [np.pi, np.pi, 0, 0, 0]
    assert machine.reach(other_name, tilted.inverse_hints).q == pytest.approx(tilted.q, abs=1e-9)


def test_a_chain_with_skew_axes_matches_a_product_of_frames():
    module = kinematics.load("planar-3rrr")
    first, second, angles = np.array([2, 1, 2]) / 3, np.array([0, 0.6, 0.8]), [70, 10, 20]
    geometry = {
        "before": [{"kind": "Revolute", "axis": 3 * first, "offset": [10, 20, 30]}],
        "mount": {"offset": [0, 50, 200], "angles": angles},
        "planar_3rrr": module.design.values["geometry"],
        "after": [{"kind": "prismatic", "axis": second, "offset": [5, -40, 0]}],
        "tool": {"offset": [30, 0, 90], "axis": [1, 0, 1]},
    }
    legs, carrier = module.home.q + [0.1, 0, -0.2], Rotation.from_rotvec(0.4 * first)
    mount = Rotation.from_euler("xyz", angles, degrees=True)
    modes, own = machine_of("hybrid", geometry).forward([0.4, *legs, 25]), module.forward(legs)
    assert (len(modes), modes.status) == (len(own), "complete")
    for mode in own:
        platform = carrier * mount * Rotation.from_matrix(mode.rotation) * mount.inv()
        origin = [10, 20, 30] + carrier.apply([0, 50, 200] + mount.apply(np.array(mode.position)))
        tip = origin + platform.apply([35, -40, 90] + 25 * second)
        assert gap(modes, tip, (platform * Rotation.from_euler("y", 45, degrees=True)).as_matrix(), 1) < 1e-9


@pytest.mark.parametrize("word", ONE_OF_EACH_MODULE)
def test_one_long_move_of_the_pose_ends_where_the_drives_lead(word):
    machine = example(word)
    home, random = machine.home, np.random.default_rng(1)
    for share in random.uniform(-0.12, 0.12, (3, 5)):
        goal = machine.follow(home, home.q + share * np.ptp(machine.stroke, axis=1))
        assert machine.follow_pose(home, goal.pose).q == pytest.approx(goal.q, abs=1e-7)
        assert machine.inverse(goal.pose)[0].q == pytest.approx(goal.q, abs=1e-7)


@pytest.mark.parametrize("word", ONE_OF_EACH_MODULE)
def test_any_mode_can_be_made_home_and_a_home_is_found_without_one(word):
    machine = example(word)
    for mode in machine.forward(machine.home.q + 0.03 * np.ptp(machine.stroke, axis=1) * [1, -1, 2, 1, -2]):
        home = machine.edited(home_at(mode)).home
        assert machine.distance(home.state, home.q, mode.state, mode.q) < 1e-6
    assert machine.edited({("home",): None}).home.within_limits


def test_a_move_stops_where_the_chain_is_stretched_out():
    """Two parallel pivots of one arm, and a planar module that takes up all but their reach along y."""
    machine = example("PPRrr")
    home, arm = machine.home, machine.spec.geometry.after[1].offset[2]
    shortened = machine.edited(
        {("geometry", "after", 1, "offset"): [0, 0, 50], ("home", "pose", 4): home.pose[4] + 50 - arm}
    )
    with pytest.raises(kinematics.Blocked, match="not found") as stop:
        shortened.follow_pose(shortened.home, shortened.home.pose + [0, 0, 0, 80, 0])
    reached = stop.value.reached
    assert reached.pose[3] - home.pose[3] == pytest.approx(50, abs=1e-5)
    assert reached.inverse_margin < 1e-4
    assert shortened.follow_pose(reached, shortened.home.pose).q == pytest.approx(shortened.home.q, abs=1e-7)
    assert not shortened.inverse(shortened.home.pose + [0, 0, 0, 80, 0])


def test_loading_and_even_a_very_long_move_wait_for_no_compiler(monkeypatch):
    rows, call = [], portable.__call__
    monkeypatch.setattr(portable, "__call__", lambda self, *given: (rows.append(len(given[-1])), call(self, *given)))
    monkeypatch.delattr("kinematics.families.hybrid.chain.may_wait")
    machine = example("ppRRP").edited({("limits",): None, ("home",): None})
    assert machine.follow_pose(machine.home, machine.home.pose + [0, 0, 5000, 0, 0]).q[0] == pytest.approx(5000)
    assert 0 < max(rows) <= _MOST_ROWS


@pytest.mark.parametrize(
    ("word", "key", "axis", "complaint"),
    [
        (
            "ppRRP",
            ("before", 1),
            [2, 0, 0],
            "only 4 of its 5 freedoms: prismatic joint j1 and prismatic joint j2 can move while",
        ),
        ("pPRPr", ("before", 0), [1, 0, 1], "prismatic joint j1 and the Planar 3-RPR module can move while"),
        ("pPRPr", ("after", 0), [0, 1, 0], "the Planar 3-RPR module and revolute joint j2 can move while"),
        ("PPPrr", ("after", 1), [0, 0, 1], "revolute joint j2 can move and only spin the tool about its own axis"),
        ("PPPrr", ("after", 1), [0, 0, 0], "is zero, so it has no direction"),
    ],
)
def test_axes_that_leave_fewer_than_five_freedoms_name_the_joints(word, key, axis, complaint):
    with pytest.raises(kinematics.DesignError, match=complaint):
        example(word).edited({("geometry", *key, "axis"): axis})


def test_a_freedom_lost_only_at_zero_is_a_warning():
    machine = example("rrPPP").edited({("geometry", "before", 0, "axis"): [0, 0, 1], ("home",): None})
    (warning,) = machine.family.notes
    assert "at zero, the machine has only 4 of its 5 freedoms: revolute joint j1 can move and only spin" in warning
    assert machine.home.inverse_margin > 0.01


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({("geometry", "delta"): None}, "geometry has no module"),
        ({("geometry", "after"): None}, "need 2 joints between them for five freedoms, not 1"),
        ({("geometry", "tripod"): example("ppRRP").design.values["geometry"]["tripod"]}, "one module"),
    ],
)
def test_a_chain_of_the_wrong_make_is_refused(changes, complaint):
    with pytest.raises(kinematics.DesignError, match=complaint):
        example("rPPPr").edited(changes)


@pytest.mark.parametrize("word", [*ONE_OF_EACH_MODULE, "RRRrr", "pRRRp", "PRRpr"])
def test_a_large_batch_reaches_what_small_ones_do(word):
    machine = askew(word)
    family, home = machine.family, machine.home
    poses = home.pose + np.random.default_rng(2).uniform(-0.2, 0.2, (300, 5)) * scales(family.pose, family.size)
    poses[:100, :2], poses[:50, 3], poses[7] = home.pose[:2], home.pose[3], np.nan
    large = machine.reach(poses, home.inverse_hints)
    small = [
        np.vstack(parts)
        for parts in zip(*(machine.reach(p, home.inverse_hints) for p in np.split(poses, 2)), strict=True)
    ]
    reached = (large.reach_margin >= 0).all(axis=-1)
    assert reached.sum() > 20
    assert reached.tolist() == (small[2] >= 0).all(axis=-1).tolist()
    assert machine.distance(large.state, large.q, *small[:2])[reached].max() < 1e-8
    assert np.abs(family.closure(large.state, large.q).error[reached]).max() < 1e-11
