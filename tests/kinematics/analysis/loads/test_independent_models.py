"""The multibody's forces, held to Pinocchio's closed loops, and to energy and momentum from positions alone."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.forces import to_si
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.loads.parts import parts_of
from kinematics.analysis.loads.reactions import Reactions
from kinematics.basics.arrays import unit, wrapped
from kinematics.model.limits import angular, scales
from kinematics.model.links import links
from kinematics.model.masses import link_masses
from kinematics.model.sections import BodyMass
from kinematics.model.structure import BASE, FIXED_FRAME
from kinematics.model.topology import is_planar, is_point
from tests.support import near_home

SLOPE, BEND = np.array([1, -8, 0, 8, -1]) / 12, np.array([-1, 16, -30, 16, -1]) / 12


def weighted(name):
    """A preset with a mass on every link. Each body but a point has a lopsided centre and a full inertia."""
    machine, random = kinematics.load(name), np.random.default_rng(1)
    structure, metres = machine.bodies.structure, machine.units.metres
    tables = {link: BodyMass(mass=random.uniform(0.5, 2)) for link in links(structure) if link != BASE}
    masses = link_masses(structure, tables, metres)
    for index, each in enumerate(masses):
        if each.link.rod is None and not is_point(structure, each.link.name):
            points = 0.1 * structure.size * metres * random.normal(size=(4, 3)) * [1, 1, not is_planar(structure)]
            inertia = (points**2).sum() * np.eye(3) - points.T @ points
            masses[index] = each._replace(centre=each.centre + points[0], inertia=inertia)
    machine.bodies.masses = masses
    return machine


def passing(machine):
    """Five close moments of a motion in which inertia is about as great as weight, and their step."""
    middle, family = near_home(machine, 3, 0.02), machine.family
    pace = np.sqrt(9.81 / (family.size * machine.units.metres))
    rate, bend = 0.3 * np.random.default_rng(0).normal(size=(2, len(family.pose))) * scales(family.pose, family.size)
    time = 1e-3 * np.arange(-2, 3)[:, None]
    state, q, _ = machine.reach(middle.pose + time * (rate + time * bend), middle.inverse_hints)
    q = np.where(angular(family.drives), wrapped(q, middle.q), q)
    return middle, state, q, 1e-3 / pace


def reactions_of(middle, q, step):
    machine = middle.machine
    dynamics = inverse_dynamics(machine, middle.state, middle.q, SLOPE @ q / step, BEND @ q / step**2)
    return Reactions(machine, parts_of(machine.bodies.structure), dynamics)


def particles(machine, state, q):
    """Point masses (k,) and their places (moments, k, 3), with the mass, centre and inertia of every link."""
    bodies, metres = machine.bodies, machine.units.metres
    frames = {BASE: FIXED_FRAME, **bodies.displacements(state, q)}

    def carried(body, point):
        return np.broadcast_to(metres * frames[body].position + frames[body].rotation @ point, (len(q), 3))

    masses, places = [], []
    for link, mass, centre, inertia in bodies.inertias.masses:
        spreads, axes = np.linalg.eigh(np.trace(inertia) / 2 * np.eye(3) - inertia)
        arms = np.sqrt(3 * spreads.clip(0) / mass) * axes
        for point in centre + np.vstack([arms.T, -arms.T]):
            masses.append(mass / 6)
            if link.rod is None:
                places.append(carried(link.name, point))
                continue
            rod = bodies.structure.rods[link.rod]
            drawn = metres * np.array(rod.ends)
            ends = list(map(carried, rod.bodies, drawn))
            along = (point - drawn[link.end]) @ unit(drawn[1] - drawn[0])
            places.append(ends[link.end] + along * unit(ends[1] - ends[0]))
    return np.array(masses), np.stack(places, axis=1)


@pytest.mark.parametrize("name", sorted(set(kinematics.presets())))
def test_the_drives_power_changes_the_energy_and_the_base_bears_the_change_of_momentum(name):
    machine = weighted(name)
    machine.bodies.applied_loads = []
    middle, state, q, step = passing(machine)
    found, (masses, places) = reactions_of(middle, q, step), particles(machine, state, q)
    velocities, inertial = (
        np.tensordot(SLOPE, places, 1) / step,
        masses[:, None] * np.tensordot(BEND, places, 1) / step**2,
    )
    needed = inertial - masses[:, None] * machine.bodies.gravity
    powers = found.dynamics.equilibrium.drive_forces * (SLOPE @ q / step) * to_si(machine, machine.family.drives)
    gains = np.vecdot(needed, velocities)
    assert powers.sum() == pytest.approx(gains.sum(), abs=1e-6 * np.abs(gains).sum())
    for wrench, forces in ((found.base, needed), (found.shaking, inertial)):
        for ours, each in zip(wrench.reshape(2, 3), (forces, np.cross(places[2], forces)), strict=True):
            assert ours == pytest.approx(-each.sum(axis=0), abs=1e-6 * np.abs(each).sum())


@pytest.mark.parametrize(
    "name",
    ["stewart-6-6", "delta", "3-upu", "tripod-3prrs", "ankle", "corner-rig", "five-bar", "spherical-3rrr", "portal"],
)
def test_our_drive_forces_give_pinocchios_loops_the_same_motion_and_joint_loads(name):
    pytest.importorskip("pinocchio")
    from tests.pinocchio_loops import Loops

    machine = weighted(name)
    middle, _, q, step = passing(machine)
    found, si = reactions_of(middle, q, step), to_si(machine, machine.family.drives)
    forces = found.dynamics.equilibrium.drive_forces
    theirs, accelerations = Loops(middle).driven(si * (SLOPE @ q) / step, forces), si * (BEND @ q) / step**2
    assert theirs.accelerations == pytest.approx(accelerations, abs=1e-6 * np.abs(accelerations).max())

    structure = machine.bodies.structure
    now = structure.placed(machine.bodies.displacements(middle.state, middle.q), {})
    for drive, force in zip(machine.family.drives, forces, strict=True):
        if (joint := now.connections[drive.name]) in now.joints:
            theirs.wrenches[drive.name][slice(3) if joint.type == "prismatic" else slice(3, 6)] -= force * joint.axis
    wanted = np.array([theirs.wrenches[joint] for joint in found.parts.joints])
    known = ~np.repeat(np.column_stack(found.undetermined[:2]), 3, axis=1)
    if is_planar(structure):
        known[:] = [True, True, False, False, False, True]
    assert known.any() != (name == "spherical-3rrr")  # each of its joints shares in the over-constraint
    assert found.wrenches[known] == pytest.approx(wanted[known], abs=1e-6 * np.abs(wanted).max())
