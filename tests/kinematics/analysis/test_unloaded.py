"""A singularity makes a force unbounded only if there is something to bear."""

import numpy as np
import pytest

import kinematics
from kinematics import NoAnswer
from kinematics.analysis.cycle import cycle
from kinematics.analysis.paths import run_path, sampled_path
from kinematics.analysis.velocity import holding_forces
from tests.kinematics.families.linkage.samples import four_bar
from tests.support import machine_of

ROCKING = {"b": (0, 2), "c": (2, 2), "d": (3, 0)}  # its crank rocks between two dead points
HEAVY = {"mass": 2.0, "inertia": 0.1}


@pytest.mark.parametrize(
    "tables",
    [
        {"mass": {}},
        {"mass": {"coupler": {"mass": 0}}, "load": [{"link": "rocker", "at": [2, 2], "force": [0, 0]}]},
        {"mass": {"coupler": HEAVY, "rocker": HEAVY}, "rpm": 0, "gravity": [0, 0]},
    ],
)
def test_an_unloaded_linkage_bears_nothing_at_its_dead_points(tables):
    found = cycle(four_bar(**ROCKING, **tables), 36)
    assert found.travel.dead
    assert (found.peak_torque, found.peak_shaking_force) == (0, 0)
    assert set(found.pins.values()) == {(0, 0)}


def test_a_dead_dyad_without_load_leaves_the_crank_its_own_weight():
    found = cycle(four_bar(**ROCKING, mass={"crank": HEAVY}), 36)
    assert found.torque == pytest.approx(2.0 * 9.81 * np.cos(found.angle))
    assert found.pins["C"].peak == 0
    assert np.isnan(found.joints["C"].velocity).any()


@pytest.mark.parametrize(
    "tables", [{"mass": {"rocker": {"mass": 0, "inertia": 1}}}, {"mass": {}, "load": [{"link": "rocker", "torque": 1}]}]
)
def test_a_dead_dyad_with_any_load_is_still_unbounded(tables):
    assert cycle(four_bar(**ROCKING, **tables), 36).peak_torque == np.inf


def twisted_hexapod():
    machine = kinematics.load("stewart-6-6")
    return machine.home.at_pose(machine.home.pose + np.radians([0, 0, 0, 0, 0, 90]))


def dead_linkage():
    found = cycle(four_bar(**ROCKING, mass={}), 36)
    return found.configuration(found.travel.upper)


@pytest.mark.parametrize("singular", [twisted_hexapod, dead_linkage])
def test_holding_no_load_at_a_singularity_takes_no_force(singular):
    c = singular()
    assert not holding_forces(c, np.zeros(6)).any()
    with pytest.raises(NoAnswer, match="unbounded"):
        holding_forces(c, [0, 0, 0, 0, 0, 1])


def test_a_load_that_the_joints_take_needs_no_force_at_a_singularity():
    base = np.array([[-2, -1], [2, -1], [0, 2]])
    machine = machine_of("planar-3rpr", {"base": base, "platform": base / 4}, platform_mass={"mass": 1})
    (c,) = machine.inverse([0, 0, 0])  # the legs' lines meet in a point
    assert c.forward_margin < 1e-12
    assert not holding_forces(c, [0, 0, 5, 0, 0, 0], weight=True).any()


def test_a_massless_platform_passes_a_singularity_without_force():
    machine = kinematics.load("stewart-6-6").edited({("platform_mass",): None, ("limits",): {"force": 10}})
    poses = machine.home.pose + np.outer(np.radians([80, 90, 100]), [0, 0, 0, 0, 0, 1])
    motion = run_path(machine, sampled_path([0, 1, 2], poses), through_singularities=True)
    assert not motion.force.any()
    assert {mark.kind for mark in motion.marks} == {"singularity"}
