import itertools
import tomllib
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.families.hybrid import example_design
from kinematics.machine.design import Design
from kinematics.machine.editing import home_at
from kinematics.model.limits import scales
from tests.support import gap, machine_of

SEQUENCES = ["".join(letters) for letters in itertools.product("rp", repeat=5) if letters.count("p") <= 3]
WORDS = [word[:s] + word[s : s + 3].upper() + word[s + 3 :] for word in SEQUENCES for s in range(3)]
ONE_OF_EACH_MODULE = ["rRRRp", "rrRRP", "PPRpr", "pPRPr", "rPPPr"]


@cache
def example(word):
    return kinematics.Machine(Design.parse(example_design(word), word))


@pytest.mark.parametrize("word", WORDS)
def test_every_class_has_five_freedoms_at_home_and_moves_by_drives_and_pose(word):
    machine = example(word)
    family, home = machine.family, machine.home
    assert home.within_limits
    assert min(home.forward_margin, home.inverse_margin) > 0.02
    assert sum(chain.mobility for chain in family.topology) == 5
    assert "".join("r" if joint.turns else "p" for joint in family.joints) == word.replace("R", "").replace("P", "")
    assert word[family.parallel].isupper()

    _, by_step, by_drive = family.closure(home.state, home.q)
    twists = family.twist(home.state) @ np.linalg.solve(by_step, by_drive) * scales(family.drives, family.size)
    assert np.linalg.matrix_rank(twists / np.repeat([family.size, 1], 3)[:, None], 1e-3) == 5

    pose = home.pose + [0.03, -0.03, 8, -6, 7]
    by_pose = machine.follow_pose(home, pose, stop_at_limits=True)
    assert machine.follow(home, by_pose.q, stop_at_limits=True).pose == pytest.approx(pose, abs=1e-7)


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
        assert len(machine.inverse(goal.pose)) == len(machine.branches)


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


def test_even_a_very_long_move_runs_no_compiled_code(monkeypatch):
    monkeypatch.delattr("kinematics.families.hybrid.family.search_batch")
    machine = example("pRRPr").edited({("limits",): None})
    assert machine.follow_pose(machine.home, machine.home.pose + [0, 0, 5000, 0, 0]).q[0] == pytest.approx(5000)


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


def test_a_freedom_lost_only_at_zero_is_a_warning_and_the_search_is_declared():
    machine = example("rrPPP").edited({("geometry", "before", 0, "axis"): [0, 0, 1], ("home",): None})
    warning, search = machine.family.notes
    assert "at zero, the machine has only 4 of its 5 freedoms: revolute joint j1 can move and only spin" in warning
    assert "numerical search from the current pose" in search
    assert machine.family.iterates
    assert machine.home.inverse_margin > 0.01


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({("geometry", "delta"): None}, "geometry has no module"),
        ({("geometry", "after"): None}, "need 2 joints between them for five freedoms, not 1"),
        ({("geometry", "tripod"): tomllib.loads(example_design("RRPrr"))["geometry"]["tripod"]}, "one module"),
    ],
)
def test_a_chain_of_the_wrong_make_is_refused(changes, complaint):
    with pytest.raises(kinematics.DesignError, match=complaint):
        example("rPPPr").edited(changes)


@pytest.mark.parametrize("word", ["", "rrrrr", "RRrRr", "pPPPr", "rRRRrr"])
def test_a_word_outside_the_classes_is_refused(word):
    with pytest.raises(ValueError, match="is not a class word"):
        example_design(word)


@pytest.mark.parametrize("askew", [False, True])
@pytest.mark.parametrize("word", [*ONE_OF_EACH_MODULE, "RRRrr", "pRRRp", "PRRpr"])
def test_a_large_batch_reaches_what_small_ones_do(word, askew):
    changes = {("geometry", "mount", "angles", 2): 20, ("geometry", "tool", "axis"): [0.2, 0.1, 1], ("home",): None}
    changes |= {("geometry", "tripod", "b"): 15} if word == "PRRpr" else {}
    machine = example(word).edited(changes if askew else {})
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
