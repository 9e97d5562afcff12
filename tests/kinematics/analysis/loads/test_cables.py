"""Cables only pull. Their tensions are held to scipy's general solvers."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog, nnls

import kinematics
from kinematics.analysis.loads import loads_at
from kinematics.analysis.paths import run_path, sampled_path
from kinematics.analysis.velocity import holding_forces
from kinematics.analysis.workspace import Scope
from kinematics.analysis.workspace.field import Field
from kinematics.basics.arrays import unit
from kinematics.solvers.least_distance import least_distance
from tests.support import machine_of


def eight_cables(least):
    rods = {}
    for number, (x, y, z) in enumerate(itertools.product((-1, 1), repeat=3)):
        on_platform = [0.3 * x, -0.1 * y, -0.1 * z] if z > 0 else [-0.1 * x, 0.2 * y, -0.2 * z]
        ends = [[2 * x, 1.5 * y, z], on_platform]
        rods[f"c{number}"] = {"bodies": ["base", "platform"], "ends": ends, "drive": True, "cable": True}
        rods[f"c{number}"]["least_tension"] = least
    return machine_of("general", {"rods": rods}, "m", platform_mass={"mass": 5}, gravity=[0, 0, -9.81])


def test_least_distance_agrees_with_scipy_on_random_problems():
    random = np.random.default_rng(0)
    matrices, bounds = random.normal(size=(60, 7, 3)), random.normal(size=(60, 7)) - 0.5
    found = least_distance(matrices, bounds)
    assert 10 < np.isnan(found[:, 0]).sum() < 50
    for matrix, bound, ours in zip(matrices, bounds, found, strict=True):
        assert linprog(np.zeros(3), -matrix, -bound, bounds=(None, None)).success == np.isfinite(ours).all()
        if np.isfinite(ours).all():  # it is the least if the bounds that it touches, and no others, push it there
            touching = np.abs(matrix @ ours - bound) < 1e-8
            assert (matrix @ ours >= bound - 1e-8).all()
            assert (nnls(matrix[touching].T, ours)[1] if touching.any() else np.linalg.norm(ours)) < 1e-8


def test_eight_cables_hold_a_platform_wherever_any_tensions_can():
    machine, random, held = eight_cables(10), np.random.default_rng(0), []
    for _ in range(15):
        c = machine.home.at_pose(random.uniform(-1, 1, 6) * [1.6, 1.2, 0.7, 0.4, 0.4, 0.4])
        loads = loads_at(c)
        anchors, eyes = loads.points[::2], loads.points[1::2]
        pulls = np.hstack([unit(anchors - eyes), np.cross(eyes - c.position, unit(anchors - eyes))]).T
        weight = [0, 0, 5 * 9.81, 0, 0, 0]
        assert pulls @ loads.tension == pytest.approx(weight, abs=1e-7)
        held.append(linprog(np.zeros(8), A_eq=pulls, b_eq=weight, bounds=(10, None)).success)
        assert held[-1] == (not loads.slack)
        if held[-1]:  # a convex sum is least where no way leads downhill from it
            downhill = linprog(loads.tension, A_eq=pulls, b_eq=weight, bounds=(10, None))
            assert downhill.fun == pytest.approx(loads.tension @ loads.tension, rel=1e-7)
            assert holding_forces(c, np.zeros(6), weight=True) == pytest.approx(-loads.tension)
    assert 3 <= sum(held) <= 12


def test_a_path_and_a_workspace_are_cut_where_the_point_leaves_the_anchors_tetrahedron():
    machine = kinematics.load("four-cables")
    edge = 1000 * (3000 - 800) / 3100  # of the face through b, c and d, at home's height
    motion = run_path(machine, sampled_path([0, 100], [[0, 0, 800], [0, 1000, 800]]))
    (mark,) = motion.marks
    assert mark.kind == "tension"
    assert np.interp(mark.start, motion.samples.time, motion.samples.pose[:, 1]) == pytest.approx(edge, abs=0.5)
    assert (motion.samples.force[motion.samples.time < mark.start] < 1e-6).all()
    field = Field(machine.home, Scope(holding=True))
    inside, near, outside = field.slacks(np.array([[0, y, 800] for y in (0, edge - 1, edge + 1)]))
    assert inside[-1] > 10 * near[-1] > 0 > outside[-1]
    assert field.causes[outside.argmin()].text == "a cable going slack"


def test_a_workspace_can_be_held_to_the_force_limits():
    machine = kinematics.load("delta")
    most = np.abs(holding_forces(machine.home, np.zeros(6), weight=True)).max()
    for share in (0.9, 1.1):
        field = Field(machine.edited({("limits", "force"): float(share * most)}).home, Scope(holding=True))
        assert field.slacks(machine.home.pose[None])[0, -3:].min() == pytest.approx(1 - 1 / share)
    with pytest.raises(ValueError, match="no cables and no force limits"):
        Field(kinematics.load("five-bar").home, Scope(holding=True))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("drive", None, "rods.a.cable is true, but"), ("least_tension", -1, "rods.a.least_tension is -1")],
)
def test_a_bad_cable_is_refused_by_name(key, value, message):
    changes = {("geometry", "rods", "a", key): value, ("geometry", "rods", "a", "range"): None}
    with pytest.raises(kinematics.DesignError, match=message):
        kinematics.load("four-cables").edited(changes)
