"""Default shapes keep out of a machine's way, and hide none of its faults."""

import pytest

import kinematics
from kinematics.machine.conversion import convert
from tests.support import machine_of

BASE = [[150, -30, 0], [150, 30, 0], [-50, 145, 0], [-100, 115, 0], [-100, -115, 0], [-50, -145, 0]]
TOP = [[65, -75, 0], [65, 75, 0], [35, 95, 0], [-100, 20, 0], [-100, -20, 0], [35, -95, 0]]
SIZES = [{}, {"platform": {"thickness": 3}}, {"piston": {"radius": 2}, "barrel": {"radius": 3}}]


def general_hexapod(base, shapes):
    machine = machine_of("stewart", {"base": base, "platform": TOP}, home={"pose": [0, 0, 200, 0, 0, 0]})
    return convert(machine.edited({("shapes",): shapes})).machine


def legs_of(pairs):
    return {"-".join(sorted(name.removeprefix("barrel").removeprefix("piston") for name in pair)) for pair in pairs}


@pytest.mark.parametrize("shapes", SIZES)
def test_a_general_design_whose_rods_cross_interferes_at_home(shapes):
    assert general_hexapod(BASE, shapes).home.interference == ()
    assert "1-2" in legs_of(general_hexapod([BASE[1], BASE[0], *BASE[2:]], shapes).home.interference)


@pytest.mark.parametrize("shapes", SIZES)
def test_so_does_one_whose_rod_passes_through_the_platform(shapes):
    top = [[0, 0, 90], *TOP[1:]]  # on a mast, so that the first leg must pass through the plate of the other five
    machine = machine_of(
        "stewart", {"base": [[30, 10, 0], *BASE[1:]], "platform": top}, home={"pose": [0, 0, 200, 0, 0, 0]}
    )
    machine = convert(machine).machine.edited({("shapes",): shapes})
    assert "1-platform" in legs_of(machine.home.interference)


@pytest.mark.parametrize("preset", ["ankle", "portal"])
def test_a_hanging_foot_and_stacked_slides_are_drawn_clear(preset):
    machine = kinematics.load(preset)
    assert (machine.home.interference, machine.bodies.untested) == ((), [])


def test_dietmaiers_interferes_at_home_when_converted():
    assert ("base", "platform") in convert(kinematics.load("stewart-dietmaier")).machine.home.interference


@pytest.mark.parametrize("preset", ["spherical-3rrr", "lifted-guide", "surgical-robot"])
def test_no_stand_or_housing_stops_one_drive_short_of_its_limits(preset):
    machine = kinematics.load(preset)
    machine = machine.edited({("limits", "body_gap"): machine.family.size / 300})
    for drive in (0, -1):
        for end in machine.stroke[drive]:
            target = machine.home.q.copy()
            target[drive] = end
            try:
                reached = machine.follow(machine.home, target, stop_at_limits=True)
            except kinematics.Blocked as stop:
                reached = stop.reached
            assert reached.slack[-1] > 1e-6, machine.limits.nearest_bodies(reached.state, reached.q)
