"""Linkages that are solved from their structure: higher groups, other drives and redundant bars."""

import json
from pathlib import Path

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics import DesignError, NoAnswer
from kinematics.analysis.cycle import cycle
from kinematics.analysis.inverse_dynamics import motion_forces
from kinematics.families.linkage.building import dyad_added, dyad_removed
from kinematics.families.linkage.kinetostatics import Kinetostatics
from kinematics.families.linkage.redrawing import spans
from kinematics.families.linkage.tracking import tracked_travel
from kinematics.machine.linkages import linkage_of, placement_of, with_joint_moved, with_length
from tests.kinematics.families.linkage import newton_euler
from tests.kinematics.families.linkage.beyond_dyads import (
    LOOP,
    LOOP_JOINTS,
    TRIAD,
    TRIAD_JOINTS,
    boom,
    class_four,
    digger,
    engine,
    fan,
    five_bar,
    triad,
)
from tests.kinematics.families.linkage.samples import four_bar, linkage, random_linkage, stretch

WHEELS = Path(__file__).parents[3] / "data" / "cases" / "coupled-wheels.toml"


def joints_of(c):
    model = linkage_of(c.machine)
    return dict(zip(model.joints, model.points(placement_of(c)) + model.origin, strict=True))


def test_a_five_bar_reports_its_pen_and_has_both_modes_and_four_branches():
    machine = five_bar()
    assert [c.name for c in machine.family.drives + machine.family.pose] == ["phi1", "phi2", "x", "y"]
    modes = machine.forward(np.radians([120, 50]))
    assert modes.status == "complete"
    np.testing.assert_allclose([m.pose for m in modes], [[85.0596, 446.2131], [57.7767, 43.4079]], atol=1e-4)
    branches = machine.inverse(modes[0].pose)
    assert (len(branches), branches.status) == (4, "complete")
    assert np.degrees(branches[0].q) == pytest.approx([120, 50])


@pytest.mark.parametrize(("length", "angle"), [(3, 70.5288), (4.2, 112.7472)])
def test_a_cylinder_swings_its_boom(length, angle):
    machine = boom()
    assert np.degrees(machine.follow(machine.home, [length]).pose) == pytest.approx([angle], abs=1e-4)
    assert [branch.q[0] for branch in machine.inverse(np.radians([angle]))] == pytest.approx([length], abs=1e-5)
    assert (len(machine.forward([length])), len(machine.forward([-length]))) == (2, 0)


@pytest.mark.parametrize("drive", [{"slider": "ram"}, {"link": "ram"}, [{"slider": "ram"}]])
def test_a_piston_drives_its_crank(drive):
    modes = engine(drive=drive).forward([1.5])
    angle = np.arccos((3**2 + 5.5**2 - 5**2) / (2 * 3 * 5.5))
    assert [mode.pose[0] for mode in modes] == pytest.approx([angle, -angle])


def test_a_digger_reports_its_tip_and_no_cylinder_points_backwards():
    machine = digger()
    assert machine.home.pose == pytest.approx([5, 0])
    assert [group.links for group in linkage_of(machine).graph.groups] == [("boom",), ("stick",)]
    assert len(machine.inverse([5, 0])) == len(machine.branches) == 2


def test_home_is_on_the_turn_that_the_limits_allow():
    assert np.degrees(triad(limits={"q": [-300, -250]}).home.q) == pytest.approx([-270])


def test_a_crank_on_a_moving_link_reads_the_angle_between_the_two():
    machine = fan()
    at = joints_of(machine.follow(machine.home, [2.5]))
    assert np.angle((at["C"] - at["B"]) / (at["A"] - at["B"])) == pytest.approx(2.5)
    assert not cycle(machine).travel.rocks


def test_coupled_wheels_turn_through_their_flat_positions():
    machine = kinematics.load(WHEELS)
    (mode,) = machine.forward([4.0])
    assert joints_of(mode)["E"] == pytest.approx(200 + 30 * np.exp(4j))
    assert joints_of(machine.follow(machine.home, [1.0]))["E"] == pytest.approx(200 + 30 * np.exp(1j))
    found = cycle(machine, 72)
    np.testing.assert_allclose(found.joints["E"].position @ [1, 1j], 200 + 30 * np.exp(1j * found.angle), atol=1e-5)
    assert np.degrees(found.travel.dead) == pytest.approx([180, 360], abs=1e-4)
    assert not found.torque.any()


@pytest.mark.parametrize("heeds_limits", [False, True])
def test_a_third_crank_carries_a_move_through_where_a_second_coupler_does_not(heeds_limits):
    machine = kinematics.load(WHEELS)
    c = machine.home
    for angle in (8, np.pi, -1, 0, 1e-3, -1e-3, 2):
        c = machine.follow(c, [angle], stop_at_limits=heeds_limits)
        assert joints_of(c)["E"] == pytest.approx(200 + 30 * np.exp(1j * angle), abs=1e-4)
    doubled = four_bar(c=(3, 1)).edited({("geometry", "links", "twin"): ["B", "C"]})
    with pytest.raises(kinematics.Blocked, match="two modes merge"):
        doubled.follow(doubled.home, [4], stop_at_limits=heeds_limits)


def test_a_redundant_bar_leaves_the_torque_exact_and_marks_the_reactions(tmp_path, capsys):
    kinematics.load(WHEELS).edited({("mass", "rod"): {"mass": 2}}).save(tmp_path / "wheels.toml")
    assert main(["cycle", str(tmp_path / "wheels.toml"), "--steps", "8", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    np.testing.assert_allclose(found["torque"], 2 * 9.81 * 0.03 * np.cos(np.radians(found["angle"])), atol=1e-7)
    assert found["pins"]["A"]["peak"] is None
    swing = np.array(found["shaking_force"]) @ [1, 1j] + 2 * 9.81j
    np.testing.assert_allclose(swing, 2 * 0.03 * (2 * np.pi) ** 2 * np.exp(1j * np.radians(found["angle"])), atol=1e-4)
    main(["cycle", str(tmp_path / "wheels.toml"), "--steps", "7"])
    assert capsys.readouterr().out.count(found["caveat"]) == 2


def meeting(p, q, a, b, side):
    """Of the circles of radius a about p and b about q; NaN where they miss."""
    span = np.abs(q - p)
    along = (a * a - b * b + span * span) / (2 * span)
    with np.errstate(invalid="ignore"):
        return p + (q - p) / span * (along + 1j * side * np.sqrt(a * a - along * along))


def swept(joints, group, angle):
    """Joint C of each mode. Less one bar, the group is a four-bar, whose turn is searched for that bar's length."""
    z = {name: complex(*place) for name, place in joints.items()}
    b, turn, found = abs(z["B"]) * np.exp(1j * angle), np.exp(1j * np.linspace(0, 2 * np.pi, 100_001)), []

    def length(pair):
        return abs(z[pair[0]] - z[pair[1]])

    for side in (1, -1):
        c = b + turn * (z["C"] - z["B"])
        if group is TRIAD:
            d = meeting(c, z["F"], length("CD"), length("DF"), side)
            gap = np.abs(c + (d - c) * (z["E"] - z["C"]) / (z["D"] - z["C"]) - z["G"]) - length("EG")
        else:
            e = meeting(c, z["G"], length("CE"), length("EG"), side)
            f = z["G"] + (e - z["G"]) * (z["F"] - z["G"]) / (z["E"] - z["G"])
            gap = np.abs(f - b - turn * (z["D"] - z["B"])) - length("DF")
        found += c[:-1][gap[:-1] * gap[1:] < 0].tolist()
    return found


@pytest.mark.parametrize(("drawn", "group", "kind"), [(TRIAD_JOINTS, TRIAD, "triad"), (LOOP_JOINTS, LOOP, "class IV")])
def test_a_higher_group_has_the_modes_that_a_sweep_finds(drawn, group, kind):
    random, counts = np.random.default_rng(0), set()
    for _ in range(6):
        joints = {name: random.uniform(-2, 2, 2) for name in drawn} | {"A": [0, 0], "B": [0, 0.5]}
        machine, angle = linkage(joints, group), random.uniform(1, 2)
        assert [each.kind for each in linkage_of(machine).graph.groups] == [kind]
        modes = machine.forward([angle])
        assert modes.status == "complete"
        found, expected = (
            np.sort_complex(c) for c in ([joints_of(m)["C"] for m in modes], swept(joints, group, angle))
        )
        np.testing.assert_allclose(found, expected, atol=1e-3)
        counts.add(len(modes))
    assert max(counts) >= 4


@pytest.mark.parametrize("build", [triad, class_four])
def test_a_higher_groups_cycle_agrees_with_newton_and_euler(build):
    links = list(build().spec.geometry.links)[1:]
    machine = build(
        mass={n: {"mass": 2, "inertia": 0.3, "centre": [2, 1]} for n in links},
        load=[{"link": links[-1], "torque": 7, "at": [0, 0]}],
    )
    found = cycle(machine, 12)
    assert stretch(found) < 1e-9
    assert found.peak_torque == np.inf
    for step in np.flatnonzero(np.isfinite(found.torque)):
        expected = newton_euler.solve(found, step)
        reactions = [found.joints[joint].reaction[link][step] for joint, link in expected.reactions]
        np.testing.assert_allclose(reactions, expected.forces, atol=1e-7 * np.abs(expected.forces).max())
        assert found.torque[step] == pytest.approx(expected.torque)
    assert np.isfinite(found.torque).sum() == 10
    with pytest.raises(kinematics.Blocked) as stop:
        machine.follow(machine.home, [np.pi])
    assert stop.value.reached.q[0] == pytest.approx(found.travel.upper, abs=1e-5)


PARALLELOGRAM = {"c": (3, 1)}
NEARLY_SO = {"c": (3, 1.0001)}


@pytest.mark.parametrize("sample", [0, 1, 2, 3, 4, 5, PARALLELOGRAM, NEARLY_SO])
def test_continuation_gives_the_cycle_that_dyads_have_in_closed_form(sample):
    machine = four_bar(**sample) if isinstance(sample, dict) else random_linkage(sample)
    model, exact = linkage_of(machine), cycle(machine, 13)
    travel = tracked_travel(model, model.drawn_angle, model.drawn)
    assert travel.dead == pytest.approx(exact.travel.dead, abs=1e-3 if travel.rocks else 1e-6)
    angles = np.linspace(exact.travel.lower, exact.travel.upper, 13)[1:-1] + 0.01 * (not travel.rocks)
    found, exact = (Kinetostatics(model, each, angles, np.ones(11)) for each in (travel, exact.travel))
    assert found.torque == pytest.approx(exact.torque, rel=1e-6)
    for name, each in found.sliders.items():
        assert each.moment == pytest.approx(exact.sliders[name].moment, rel=1e-6, abs=1e-6)
        assert each.force == pytest.approx(exact.sliders[name].force, rel=1e-6, abs=1e-6)


def test_a_cylinders_force_holds_the_booms_weight_and_inertia():
    machine = boom(mass={"boom": {"mass": 10, "inertia": 3}}, load=[{"link": "boom", "torque": -5}])
    c = machine.follow(machine.home, [3.0])
    lever = 2 * 3 * np.sin(c.pose[0]) / 3.0
    torque = 10 * 9.81 * np.cos(c.pose[0]) + 5 + (10 + 3) * 0.7 / lever
    force = motion_forces(machine, c.state[None], c.q[None], np.zeros((1, 1)), np.array([[0.7]]))
    assert force[0] == pytest.approx([torque / lever])
    with pytest.raises(NoAnswer, match="is driven by a cylinder"):
        cycle(machine)


def test_two_motors_on_a_parallelogram_share_its_load():
    machine = four_bar(c=(3, 1), mass={"coupler": {"mass": 4}}, drive=[{"link": "crank"}, {"link": "rocker"}])
    c = machine.forward([1.0, 1.0])[0]
    forces = motion_forces(machine, c.state[None], c.q[None], np.zeros((1, 2)), np.zeros((1, 2)))
    assert forces[0] == pytest.approx([2 * 9.81 * np.cos(1)] * 2)


@pytest.mark.parametrize("build", [triad, five_bar, boom, engine])
def test_a_joint_is_moved_alone_and_a_length_changed_alone(build):
    machine = build()
    c, size = machine.follow(machine.home, machine.home.q + 0.1), machine.family.size
    joint = list(joints_of(c))[1]
    wanted = joints_of(c) | {joint: joints_of(c)[joint] + 0.02 * size}
    assert joints_of(with_joint_moved(c, joint, wanted[joint])) == pytest.approx(wanted)
    *others, last = spans(linkage_of(machine))
    *kept, changed = spans(linkage_of(with_length(c, last._replace(length=1.03 * last.length)).machine))
    assert [span.length for span in (*kept, changed)] == pytest.approx(
        [*(s.length for s in others), 1.03 * last.length]
    )


@pytest.mark.parametrize(("build", "joint"), [(triad, "E"), (five_bar, "P"), (boom, "T")])
def test_a_dyad_is_added_and_taken_off_again(build, joint):
    machine = build()
    longer = machine.edited(dyad_added(linkage_of(machine), "RRR", joint, None))
    assert [group.kind for group in linkage_of(longer).graph.groups[1:]] == ["RRR"]
    assert longer.home.pose == pytest.approx(machine.home.pose)
    assert longer.edited(dyad_removed(linkage_of(longer), 1)).spec.geometry.links == machine.spec.geometry.links


FLAT = {"A": [0, 0], "B": [0, 1], "P": [2, 1], "C": [4, 1], "D": [4, 0]}


@pytest.mark.parametrize(
    ("build", "changes", "message"),
    [
        (five_bar, {("drive",): {"link": "left"}}, "mobility 2.* not fix left_fore, right_fore and right"),
        (five_bar, {("geometry", "joints"): FLAT}, "geometry.joints .* dead point, where left_fore and right_fore"),
        (five_bar, {("geometry", "links", "flap"): ["P"]}, "mobility 3.* not 2: the drives do not fix flap"),
        (five_bar, {("drive", 1, "link"): "left"}, r"drive \(entry 2\) drives left at A a second time"),
        (five_bar, {("drive", 1, "link"): "right_fore"}, "motor is on left_fore or right, give that as relative_to"),
        (five_bar, {("drive", 1, "rpm"): "fast"}, r"drive.rpm \(entry 2\)"),
        (five_bar, {("drive",): {"link": ["left", "right"]}}, r"drive.link is a list.*\[\[drive\]\]"),
        (five_bar, {("drive",): []}, "drive is empty"),
        (five_bar, {("geometry", "output"): "Q"}, "not a link or joint"),
        (boom, {("drive", "cylinder"): ["O", "T"]}, "drive.cylinder cannot extend, because boom carries both"),
        (boom, {("drive", "cylinder"): ["G", "X"]}, "drive.cylinder names 'X'"),
        (boom, {("drive",): {"cylindre": ["G", "T"]}}, "Did you mean 'cylinder'"),
        (boom, {("geometry", "joints", "T"): [2, 0]}, "dead point, where boom"),
        (boom, {("geometry", "links", "stay"): ["G", "T"]}, "cannot extend"),
        (engine, {("drive", "slider"): "rom"}, "Did you mean 'ram'"),
        (triad, {("geometry", "links", "stay"): ["C", "F"]}, "mobility 0.* too many joints on"),
        (lambda: kinematics.load(WHEELS), {("geometry", "joints", "F"): [201, 0]}, "joints on c.* exact"),
    ],
)
def test_a_wrong_linkage_is_refused_in_its_own_keys(build, changes, message):
    with pytest.raises(DesignError, match=message):
        build().edited(changes)
