"""A linkage's cycle against closed forms, another program, and independent methods."""

import csv

import numpy as np
import pytest

import kinematics
from kinematics.analysis.cycle import bending_stress, cycle
from kinematics.families.linkage.kinetostatics import Kinetostatics
from kinematics.machine.linkages import linkage_of
from tests.kinematics.families.linkage import newton_euler
from tests.kinematics.families.linkage.samples import KINDS, four_bar, linkage, random_linkage, slider, stretch
from tests.support import public

SAMPLES = ["needle", *KINDS, *range(18)]


def sample(name):
    if name == "needle":
        machine = kinematics.load("linkage-needle-drive")
        return machine.edited({("platform_mass",): None, ("drive", "acceleration"): 500})
    return random_linkage(1, (name,)) if name in KINDS else random_linkage(name)


def clear_steps(found):
    """Steps away from dead points, where the dense system would lose its own accuracy."""
    angles = found.angle
    clear = np.abs(angles[:, None] - found.travel.dead).min(axis=1, initial=np.inf) > 0.05 * np.ptp(angles)
    assert clear.sum() > len(angles) / 2
    return np.flatnonzero(clear)


def assert_close(actual, expected, scale=None):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9 * (scale or np.abs(expected).max()))


@pytest.mark.parametrize("name", SAMPLES)
def test_one_newton_euler_system_gives_the_same_motion_and_reactions(name):
    found = cycle(sample(name), 16)
    for step in clear_steps(found):
        expected = newton_euler.solve(found, step)
        force = np.abs(expected.forces).max()
        assert_close([joint.velocity[step] for joint in found.joints.values()], expected.velocity)
        assert_close([joint.acceleration[step] for joint in found.joints.values()], expected.acceleration)
        assert_close([found.joints[joint].reaction[link][step] for joint, link in expected.reactions], expected.forces)
        assert_close(
            [[*each.force[step], each.moment[step]] for each in found.sliders.values()], expected.guides, force
        )
        assert_close(found.shaking_force[step], expected.shaking_force, force)
        assert_close(found.torque[step], expected.torque)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_drive_supplies_the_power_that_the_links_take(name):
    machine = sample(name)
    found, spec, metres = cycle(machine, 90), machine.spec, machine.units.metres

    def motion(link, point):
        joint = spec.geometry.links[link][0]
        turning, base = found.links[link], found.joints[joint]
        arm = (complex(*point) - complex(*spec.geometry.joints[joint])) * np.exp(
            1j * (turning.angle - turning.angle[0])
        )
        velocity = base.velocity @ [1, 1j] + 1j * turning.velocity * arm
        return metres * velocity, metres * (
            base.acceleration @ [1, 1j] + (1j * turning.acceleration - turning.velocity**2) * arm
        )

    powers = [found.torque * found.links["crank"].velocity]
    for link, body in spec.mass.items():
        velocity, acceleration = motion(link, body.centre)
        powers.append(body.mass * (velocity.conj() * (complex(*machine.bodies.gravity[:2]) - acceleration)).real)
        powers.append(-body.inertia * found.links[link].velocity * found.links[link].acceleration)
    for load in spec.load:
        powers.append((motion(load.link, load.at)[0].conj() * complex(*load.force)).real)
        powers.append(load.torque * found.links[load.link].velocity)
    powers = np.array(powers)[:, clear_steps(found)]
    assert (np.abs(powers.sum(axis=0)) < 1e-9 * np.abs(powers).max(axis=0)).all()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_cycle_starts_as_drawn_and_stays_in_that_mode_without_stretching(name):
    machine = sample(name)
    found = cycle(machine, 200)
    assert stretch(found) < 1e-9
    assert_close([joint.position[0] for joint in found.joints.values()], list(machine.spec.geometry.joints.values()))
    goal = clear_steps(found)[20]
    followed, shown = machine.follow(machine.home, found.angle[goal]), found.configuration(found.angle[goal])
    assert machine.distance(followed.state, followed.q, shown.state, shown.q) < 1e-8


@pytest.mark.parametrize("scenario", ["newton_gravity", "newton_no_gravity"])
def test_the_watt_six_bar_agrees_with_pmks(scenario):
    data = public("watt-six-bar")
    case, tables = data["case"], {key: np.array(table["rows"])[:, 1:] for key, table in data["matlab_tables"].items()}
    joints = {joint["id"]: joint["initial"] for joint in case["topology"]["joints"]}
    links = {"ground": ["A", "G"]} | {link["id"]: link["joints"] for link in case["topology"]["links"]}
    machine = linkage(
        joints,
        links,
        drive={"link": "AB", "rpm": case["input"]["rpm"]},
        gravity=[0, -9.81 * (scenario == "newton_gravity")],
        mass={
            n: {"mass": m["mass"], "inertia": m["inertia"], "centre": m["com_initial"]}
            for n, m in case["mass_properties"].items()
        },
        load=[
            {
                "link": "CFG",
                "at": np.mean([joints[j] for j in "CFG"], axis=0),
                "force": case["dynamics"]["load"]["force"],
            }
        ],
    )
    angles, directions = tables["samples"][:, 2:4].astype(float).T
    travel = cycle(machine).travel
    assert 0 < angles.min() - travel.lower < np.radians(1)
    assert 0 < travel.upper - angles.max() < np.radians(1)
    found = Kinetostatics(linkage_of(machine), travel, angles, directions)
    for name, joint in found.joints.items():
        for actual, expected in zip(joint[:3], np.hsplit(tables[f"joints/{name}"].astype(float), 3), strict=True):
            assert_close(actual, expected, max(1, np.abs(expected).max()))
    for link, signs in case["dynamics"]["reaction_ownership"].items():
        for name, sign in signs.items():
            assert_close(
                found.joints[name].reaction[link], sign * tables[f"dynamics/{scenario}/joints/{name}"].astype(float)
            )
    assert_close(found.torque, tables[f"dynamics/{scenario}/input_torque"][:, 0].astype(float))


@pytest.mark.parametrize("block", [{}, {"piston": ["C"]}])
def test_the_slider_crank_follows_its_closed_form(block):
    r, rod, mass, push, omega = 0.05, 0.2, 3.0, -400.0, 20 * np.pi
    machine = linkage(
        {"A": [0, 0], "B": [50, 0], "C": [250, 0]},
        {"ground": ["A"], "crank": ["A", "B"], "rod": ["B", "C"], **block},
        {"way" if block else "piston": slider("C", "ground", [1, 0])},
        unit="mm",
        rpm=600,
        mass={"piston": {"mass": mass}},
        load=[{"link": "piston", "at": [250, 0], "force": [push, 0]}],
    )
    found = cycle(machine)
    phi, piston = np.radians(np.arange(360)), found.joints["C"]
    root = np.sqrt(rod**2 - (r * np.sin(phi)) ** 2)
    slope = -r * np.sin(phi) - r**2 * np.sin(2 * phi) / (2 * root)
    curve = -r * np.cos(phi) - r**2 * np.cos(2 * phi) / root - r**4 * np.sin(2 * phi) ** 2 / (4 * root**3)
    thrust = mass * omega**2 * curve - push
    assert_close(found.angle, phi)
    assert_close(piston.position[:, 0], 1e3 * (r * np.cos(phi) + root))
    assert_close(piston.velocity[:, 0], 1e3 * omega * slope)
    assert_close(piston.acceleration[:, 0], 1e3 * omega**2 * curve)
    assert_close(piston.reaction["piston"], np.column_stack([thrust, -thrust * r * np.sin(phi) / root]))
    assert_close(found.torque, thrust * slope)
    assert_close(np.abs(np.cos(found.transmission[:, 0])), r / rod * np.abs(np.sin(phi)))
    assert_close(next(iter(found.sliders.values())).travel, piston.position[:, 0] - 250)


def test_the_platforms_mass_rides_on_the_output_link():
    as_link = four_bar(mass={"rocker": {"mass": 3, "inertia": 0.2, "centre": [3.25, 1.5]}})
    as_payload = four_bar(mass={}, platform_mass={"mass": 3, "inertia": [0.1, 0.1, 0.2], "centre": [0.5, 0.25, 0]})
    assert_close(cycle(as_payload).torque, cycle(as_link).torque)


@pytest.mark.parametrize("rpm", [10, -10])
def test_a_crank_that_cannot_turn_fully_rocks_between_dead_points(rpm):
    found = cycle(four_bar(b=(0, 2), c=(2, 2), rpm=rpm), 100)
    limit = np.arccos((2**2 + 3**2 - (2 + 5**0.5) ** 2) / (2 * 2 * 3))
    assert (found.angle.min(), found.angle.max()) == pytest.approx((-limit, limit), abs=1e-12)
    assert np.sign(found.angle[1] - found.angle[0]) == np.sign(rpm)
    assert np.abs(np.diff(found.angle)) == pytest.approx(np.diff(found.time) * np.pi / 3)
    assert np.abs(found.links["crank"].velocity) == pytest.approx(np.pi / 3)
    dead = np.isclose(np.abs(found.angle), limit)
    for values in (found.torque, found.joints["A"].load, found.joints["C"].velocity[:, 0]):
        assert (np.isnan(values) == dead).all()
    assert np.isfinite(found.joints["B"].acceleration).all()
    assert stretch(found) < 1e-12
    assert found.peak_torque == found.pins["C"].peak == found.pins["C"].mean == np.inf


def test_a_gap_narrower_than_any_step_still_stops_the_crank():
    found = cycle(four_bar(c=(3, 1 - 1e-8)), 36)
    assert found.travel.rocks
    assert 0 < found.travel.lower < 1e-3
    assert stretch(found) < 1e-12


def test_limits_of_the_drive_turn_the_crank_back_without_a_dead_point():
    found = cycle(four_bar(limits={"q": [[30, 120]]}))
    assert np.degrees([found.angle.min(), found.angle.max()]) == pytest.approx([30, 120])
    assert np.isfinite(found.peak_torque)


@pytest.mark.parametrize(("steps", "rpm"), [(360, 10), (360, -10), (7, 10)])
def test_a_parallelogram_stays_one_through_its_change_points(steps, rpm):
    found = cycle(four_bar(c=(3, 1), rpm=rpm), steps)
    np.testing.assert_allclose(found.joints["C"].position - found.joints["B"].position, [[3, 0]] * steps, atol=1e-6)
    assert np.isnan(found.torque).sum() == (2 if steps == 360 else 0)
    assert found.peak_torque == np.inf
    assert stretch(found) < 1e-12


def test_a_kite_takes_two_turns_to_repeat_and_never_jumps():
    found = cycle(four_bar(c=(2, 2), d=(1, 0)), 720)
    path = found.joints["C"].position
    assert found.travel.length == pytest.approx(4 * np.pi)
    assert np.linalg.norm(path - np.roll(path, 1, axis=0), axis=1).max() < 0.05
    assert stretch(found) < 1e-9


def test_a_dead_point_leaves_the_pins_of_other_branches_bounded():
    joints = {"A": [0, 0], "B": [0, 1], "C": [3, 1], "D": [3, 0], "E": [-3, 2], "F": [-3, 0]}
    links = {"ground": [*"ADF"], "crank": [*"AB"], "p": [*"BC"], "q": [*"CD"], "r": [*"BE"], "s": [*"EF"]}
    pins = cycle(linkage(joints, links, mass={link: {"mass": 1} for link in "pqrs"})).pins
    assert {name for name, pin in pins.items() if np.isfinite(pin.peak)} == {"E", "F"}


def test_a_cycle_from_another_mode_keeps_that_mode():
    machine = four_bar()
    other = machine.inverse(machine.home.pose)[1]
    drawn, found = cycle(machine), cycle(machine, start=other)
    assert drawn.find(other) is None
    assert found.find(other) == pytest.approx(np.pi / 2)
    assert found.joints["C"].position[:, 1].max() < 0 < drawn.joints["C"].position[:, 1].min()


def test_a_steady_load_gives_the_textbook_pin_stress():
    machine = linkage(
        {"A": [0, 0], "B": [100, 0]},
        {"ground": ["A"], "crank": [*"AB"]},
        unit="mm",
        rpm=0,
        mass={"crank": {"mass": 10}},
    )
    found = cycle(machine)
    assert found.pins == {"A": pytest.approx((98.1, 98.1))}
    assert found.peak_torque == pytest.approx(98.1 * 0.05)
    assert bending_stress(machine, 98.1, 10, 20) == pytest.approx(98.1 * 0.02 * 0.005 / (np.pi * 0.01**4 / 64))


def test_the_csv_has_every_step_and_names_what_is_unbounded(tmp_path):
    found = cycle(four_bar(b=(0, 2), c=(2, 2)), 50)
    found.save(tmp_path / "cycle.csv")
    rows = list(csv.DictReader((tmp_path / "cycle.csv").read_text().splitlines()))
    assert [float(row["angle (deg)"]) for row in rows] == pytest.approx(np.degrees(found.angle))
    assert [row["torque (N*m)"] for row in rows].count("unbounded") == 2
    assert float(rows[0]["C on rocker Fy (N)"]) == pytest.approx(found.joints["C"].reaction["rocker"][0, 1])
