"""Which bodies overlap, and `body_gap` as a limit."""

import itertools

import numpy as np
import pytest

import kinematics
from kinematics.analysis.paths import key_poses, run_path
from kinematics.analysis.travel import travel
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.machine.conversion import convert
from kinematics.machine.scaling import scaled
from kinematics.model.link_shapes import furthest
from tests.solids import Peer

HEXAPOD = kinematics.load("stewart-6-6")
UP = np.array([0, 0, 1.0, 0, 0, 0])
DECK = HEXAPOD.home.position[2], float(furthest(HEXAPOD.bodies.shapes["platform"], UP[None, :3])[0])
LAMP = {"shape": "sphere", "centre": [0, 0, 260], "radius": 10}
UNDER_LAMP = HEXAPOD.edited({("obstacles", "lamp"): LAMP, ("limits", "body_gap"): 5})
HIGHEST = 260 - 10 - 5 - (DECK[1] - DECK[0])


@pytest.fixture(autouse=True)
def _compiled(monkeypatch):
    monkeypatch.setattr("kinematics.solvers.portable._MOST_ROWS", 0)


def test_a_hexapods_modes_overlap_where_fcl_says_so_and_stay_within_limits():
    modes = HEXAPOD.forward([250, 256, 216, 207, 231, 214])
    alone = [mode.moved_to(mode.state, mode.q, mode.pose).interference for mode in modes]
    modes.find_interference()
    assert [mode.interference for mode in modes] == alone
    assert modes[0].interference == ()
    halves = [f"{half}{leg}" for leg in range(1, 7) for half in ("barrel", "piston")]
    pairs = [(a, b) for a, b in itertools.combinations(halves, 2) if a[-1] != b[-1]] + [("base", "platform")]
    peer, crossing = Peer(HEXAPOD), 0
    for mode in modes:
        assert mode.within_limits
        peer.place(mode)
        overlapping = {pair for pair in pairs if peer.distance(*pair) < 0}
        assert overlapping == set(mode.interference) & set(pairs)
        crossing += bool(overlapping)
        if HEXAPOD.family.placed_joints(mode.state)[:, 2].min() < HEXAPOD.bodies.floor:
            assert ("platform", "floor") in mode.interference
    assert crossing


def test_the_least_gap_and_its_pair_are_the_same_in_a_batch_as_alone_and_as_fcl_finds():
    poses = HEXAPOD.home.pose + np.outer(np.linspace(0, 1, 60), [30, 10, 0, 0.1, 0.2, 2.2])
    state, q, _ = HEXAPOD.reach(poses, HEXAPOD.home.inverse_hints)
    gaps, peer = HEXAPOD.bodies.gaps, Peer(HEXAPOD)
    distances, pairs, _ = gaps.least(state, q)
    assert distances[-1] < distances[0] / 2
    for row in range(1, 60, 7):
        assert gaps.least(state[row], q[row]).distance == pytest.approx(distances[row], abs=1e-8)
        peer.place(HEXAPOD.home.moved_to(state[row], q[row], poses[row]))
        assert peer.distance(*gaps.pairs[pairs[row]]) == pytest.approx(distances[row], abs=0.01)


def test_a_leg_interferes_with_its_own_plate_only_once_it_lies_on_it():
    def at(*pose):
        return HEXAPOD.home.at_pose(np.array(pose)).interference

    assert at(250, 0, 90, 0, 0, 0) == ()
    assert {("base", f"barrel{leg}") for leg in range(1, 7)} <= set(at(0, 0, -25, 0, 0, 0))
    assert {("platform", f"piston{leg}") for leg in range(1, 7)} <= set(at(0, 0, 200, np.pi, 0, 0))


def test_legs_that_share_a_centre_are_never_tested_against_each_other():
    machine = kinematics.load("stewart-3-3")
    rods = machine.bodies.structure.rods
    for (i, first), (j, second) in itertools.combinations(enumerate(rods, 1), 2):
        shared = np.isclose(first.ends, second.ends).all(axis=1).any()
        assert ((f"barrel{i}", f"piston{j}") in machine.bodies.gaps.pairs) != shared


def test_planar_links_pass_each_other_in_their_layers_and_meet_in_one():
    machine = kinematics.load("planar-3rrr").edited({("limits", "body_gap"): 20})
    assert machine.home.within_limits
    assert not any(mode.interference for mode in machine.forward(machine.home.q))
    flat = machine.edited({("shapes", "distal", "layer"): 2, ("shapes", "proximal", "layer"): 1})
    assert ("distal1", "distal2") in flat.bodies.gaps.pairs
    assert ("proximal1", "distal2") not in flat.bodies.gaps.pairs


def test_a_cable_is_tested_along_its_whole_length_as_it_is_paid_out():
    centre = np.array([0, -200, 1500])
    machine = kinematics.load("four-cables").edited({("obstacles", "lamp"): LAMP | {"centre": centre.tolist()}})
    c, gaps = machine.home.at_pose(np.array([30, -120, 300.0])), machine.bodies.gaps
    radius = next(span.rod.radius for span in machine.bodies.spans if span.solid)
    line = c.position - [0, 0, 3000]
    expected = np.linalg.norm(np.cross(line, centre - c.position)) / np.linalg.norm(line) - 10 - radius
    distance, pair, _ = gaps.least(c.state, c.q)
    assert distance == pytest.approx(expected, abs=1e-6)
    assert gaps.pairs[pair][1] == "lamp"


def test_the_gap_stops_both_kinds_of_move_and_travel_and_names_the_pair():
    home = UNDER_LAMP.home
    beyond = UNDER_LAMP.follow_pose(home, home.pose + (HIGHEST - DECK[0] + 2) * UP)
    assert home.within_limits
    assert not beyond.within_limits
    assert beyond.interference == ()
    for move, target in ((UNDER_LAMP.follow_pose, beyond.pose), (UNDER_LAMP.follow, beyond.q)):
        with pytest.raises(kinematics.Blocked, match="between platform and lamp is at its lower limit, 5") as blocked:
            move(home, target, stop_at_limits=True)
        reached = blocked.value.reached
        assert reached.pose[2] == pytest.approx(HIGHEST, abs=1e-6)
        assert reached.within_limits
        assert UNDER_LAMP.follow(reached, home.q, stop_at_limits=True).pose == pytest.approx(home.pose, abs=1e-6)
    assert travel(home).ranges["z"][1] == pytest.approx(HIGHEST, abs=1e-6)


def test_a_long_move_of_the_drives_does_not_pass_through_a_small_obstacle():
    machine = UNDER_LAMP.edited(
        {("obstacles", "lamp"): LAMP | {"centre": [0, 0, 222], "radius": 1}, ("limits", "body_gap"): 0}
    )
    above = machine.home.at_pose(machine.home.pose + 45 * UP)
    assert above.within_limits
    with pytest.raises(kinematics.Blocked, match="platform and lamp touch") as blocked:
        machine.follow(machine.home, above.q, stop_at_limits=True)
    assert blocked.value.reached.interference == ()


@pytest.mark.parametrize("side", [-103.0, -107.0, -111.0])
def test_a_thin_cable_does_not_jump_a_bead_that_is_far_smaller_than_a_step(side):
    free = kinematics.load("four-cables").edited({("limits", "body_gap"): 0})
    thin = {link: {"radius": 0.5} for span in free.bodies.spans for link in span.links}
    start, end = (free.home.at_pose(np.array([0, y, 300.0])) for y in (0, -400))
    touching = np.array([0, 2 * side, 300.0])  # where the cable from overhead runs through the bead's centre
    bead = {"shape": "sphere", "radius": 0.5, "centre": ((touching + [0, 0, 3000]) / 2).tolist()}
    machine = free.edited({("shapes",): thin, ("obstacles", "bead"): bead})
    start = machine.home.at_pose(start.pose)
    assert machine.home.at_pose(end.pose).within_limits
    with pytest.raises(kinematics.Blocked, match="and bead touch") as blocked:
        machine.follow_pose(start, end.pose, stop_at_limits=True)
    assert blocked.value.reached.pose[1] == pytest.approx(2 * side + 2, abs=0.05)


@pytest.mark.parametrize("height", [222.0, 223.1, 224.7])
def test_a_thin_plate_does_not_jump_one_as_the_drives_move(height):
    bead = LAMP | {"centre": [0, 0, height], "radius": 0.05}
    changes = {("obstacles", "lamp"): bead, ("limits", "body_gap"): 0, ("shapes", "platform", "thickness"): 0.2}
    machine = UNDER_LAMP.edited(changes)
    with pytest.raises(kinematics.Blocked, match="platform and lamp touch"):
        machine.follow(machine.home, machine.home.at_pose(machine.home.pose + 45 * UP).q, stop_at_limits=True)


def test_a_cardan_tripods_balls_have_cones_that_survive_conversion():
    machine = kinematics.load("cardan-tripod").edited({("limits", "ball"): [0, 20]})
    for each in (machine, convert(machine).machine):
        with pytest.raises(kinematics.Blocked, match="upper limit, 20") as blocked:
            each.follow(each.home, each.home.q + [0, -0.35, 0.35], stop_at_limits=True)
        c = blocked.value.reached
        legs = c.position + machine.family.joints @ c.rotation.T - machine.family.base
        leans = np.arccos(legs @ c.rotation[:, 2] / np.linalg.norm(legs, axis=1))
        assert np.degrees(leans.max()) == pytest.approx(20)


def test_a_workspace_ends_at_a_ceiling_unless_the_gap_is_ignored():
    ceiling = {"shape": "box", "centre": [0, 0, 300], "size": [2000, 2000, 100]}
    machine = UNDER_LAMP.edited({("obstacles", "lamp"): ceiling})
    held, free = (scan_workspace(machine, 20, scope=Scope(ignore=keys)) for keys in ((), ("body_gap",)))
    cut = scan_workspace(HEXAPOD.edited({("limits", "pose"): {"z": [0, HIGHEST]}}), 20)
    assert held.upper[2] == pytest.approx(HIGHEST, abs=0.01)
    assert held.volume == pytest.approx(cut.volume, rel=0.01)
    assert free.upper[2] > HIGHEST + 20
    assert "body gap at its minimum" in {cause.group for cause in held.causes}


def test_a_path_is_marked_where_bodies_come_too_close():
    home = UNDER_LAMP.home
    motion = run_path(UNDER_LAMP, key_poses([0, 1], [home.pose, home.pose + (HIGHEST - DECK[0] + 2) * UP]))
    (mark,) = motion.marks
    assert (mark.kind, mark.end) == ("body_gap", 1)
    assert mark.cause == "the gap between platform and lamp is 3.00 mm, below its limit of 5.00 mm"


def test_the_gap_is_scaled_and_converted_and_leaves_home_where_it_was():
    machine = HEXAPOD.edited({("limits", "BODY_GAP"): 500, ("home",): None})
    assert not machine.home.within_limits
    assert machine.home.pose.tolist() == HEXAPOD.edited({("home",): None}).home.pose.tolist()
    assert kinematics.Machine(scaled(machine, 2)).limits.body_gap == 1000
    assert convert(machine).machine.limits.body_gap == 500


@pytest.mark.parametrize("value", [-1, [2, 5], "2", True, float("nan"), float("inf")])
def test_a_gap_that_is_no_length_is_refused(value):
    with pytest.raises(kinematics.DesignError, match=r"limits\.body_gap must be one length of 0 or more"):
        HEXAPOD.edited({("limits", "body_gap"): value})
