"""Cycles of `general` designs, reactions along and across links, and the dyads' own forces beside the general ones."""

import csv

import numpy as np
import pytest

import kinematics
from kinematics.analysis.cycle import cycle
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.model.links import links
from tests.kinematics.families.linkage.samples import KINDS, four_bar, linkage, random_linkage
from tests.support import machine_of

MOTORS = {"inertia": 1e-5, "gear_ratio": 10, "viscous": 0.01, "coulomb": 0.02}


def joint(kind, first, second, x, y, axis=(0, 0, 1), **more):
    return {"type": kind, "bodies": [first, second], "at": [x, y, 0], "axis": axis, **more}


def press(**drive):
    """Its crank is two welded bodies, its rod has ball ends, and its guide's bodies are written backwards."""
    joints = {
        "motor": joint("revolute", "base", "hub", 10, 5, drive=True, value=25) | drive,
        "weld": joint("fixed", "hub", "arm", 10, 20),
        "way": joint("prismatic", "ground", "base", 150, 15, axis=(1, 0.1, 0)),
    }
    rods = {"rod": {"bodies": ["arm", "ground"], "ends": [[20, 40, 0], [150, 15, 0]]}}
    load = [{"link": "ground", "at": [160, 30, 0], "force": [-40, 5, 0], "torque": [0, 0, 2]}]
    return machine_of("general", {"output": "ground", "joints": joints, "rods": rods}, load=load, gravity=[1, -9, 0])


def assert_as_inverse_dynamics(found, rpm):
    """The torque and every pin's load, at steps clear of dead points."""
    machine, checked = found.machine, 0
    for step in np.flatnonzero(np.isfinite(found.torque)):
        c = found.configuration(found.angle[step])
        assert np.abs(machine.family.closure(c.state, c.q).error).max() < 1e-9
        assert found.find(c) == pytest.approx(found.on_turn(found.angle[step]))
        rate = found.sense * found.links[found.linkage.graph.crank].velocity[step : step + 1]
        assert abs(rate[0]) == pytest.approx(abs(rpm) * np.pi / 30)
        expected = inverse_dynamics(machine, c.state, c.q, rate, np.array([found.linkage.crank.acceleration]))
        assert found.sense * found.torque[step] == pytest.approx(expected.drive_forces[0], rel=1e-7)
        for each, wrench in zip(machine.bodies.structure.joints, expected.equilibrium.joint_wrenches, strict=True):
            if each.name in found.pins and len(found.joints[each.name].reaction) == 2:
                assert found.joints[each.name].load[step] == pytest.approx(np.linalg.norm(wrench[:3]), rel=1e-7)
                checked += 1
    assert checked >= 3


@pytest.mark.parametrize(
    "source",
    [
        "triad",
        "stephenson-2",
        {},
        {"axis": (0, 0, -1), "range": [0, 70]},
        {"bodies": ["hub", "base"]},
    ],
)
def test_a_general_design_has_the_cycle_that_its_inverse_dynamics_gives(source):
    machine = kinematics.load(source) if isinstance(source, str) else press(**source)
    masses = {link: {"mass": 0.3} for link in links(machine.bodies.structure)}
    found = cycle(machine.edited({("mass",): masses, ("motors",): MOTORS}), 5, rpm=200)
    assert_as_inverse_dynamics(found, 200)
    assert found.configuration(found.angle[0]).position == pytest.approx(machine.home.position)
    if "range" in source:
        assert np.degrees([found.travel.lower, found.travel.upper]) == pytest.approx([-70, 0])


@pytest.mark.parametrize("kind", KINDS)
def test_each_dyads_closed_form_gives_the_general_forces(kind):
    assert_as_inverse_dynamics(cycle(random_linkage(1, (kind,)).edited({("motors",): MOTORS}), 7, rpm=-45), -45)


def test_a_spinning_bar_pulls_on_its_pivot_and_its_weight_goes_round_it(tmp_path):
    bar = {"ground": ["A"], "crank": [*"AB"]}
    found = cycle(linkage({"A": [0, 0], "B": [3, 4]}, bar, rpm=60, mass={"crank": {"mass": 2}}), 8)
    along, across = found.split["A"]["crank"]
    assert along == pytest.approx(2 * 2.5 * (2 * np.pi) ** 2 - 2 * 9.81 * np.sin(found.angle))
    assert across == pytest.approx(-2 * 9.81 * np.cos(found.angle))
    assert found.split_peaks["A", "crank"] == pytest.approx((along.max(), 0, np.abs(across).max()))
    found.save(tmp_path / "cycle.csv")
    rows = csv.DictReader((tmp_path / "cycle.csv").read_text().splitlines())
    assert [float(row["A on crank across (N)"]) for row in rows] == pytest.approx(across)


def test_the_part_across_a_dyads_link_is_what_moments_about_its_middle_pin_give():
    """The method of Orlovsky and Dvorzhak."""
    found = cycle(four_bar(rpm=90), 12)
    for outer, link in (("B", "coupler"), ("D", "rocker")):
        pin, middle = found.joints[outer], found.joints["C"]
        arm, centre = (pin.position - middle.position) @ [1, 1j], (pin.acceleration + middle.acceleration) @ [1, 1j] / 2
        moment = 0.1 * found.links[link].acceleration + (arm.conj() / 2 * 2.0 * (centre + 9.81j)).imag
        assert found.split[outer][link].across == pytest.approx(moment / np.abs(arm))
