"""The mechanics of a structure, held to differences of the families' own positions and to each body's equilibrium."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.forces import forces_for_wrench, to_si
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.basics.arrays import wrapped
from kinematics.basics.errors import DesignError
from kinematics.machine.design import Design
from kinematics.model.limits import angular, scales
from kinematics.model.links import link_groups, links
from kinematics.model.multibody.motion import body_motion
from kinematics.model.multibody.spatial import acceleration_at, force_at, velocity_at, wrench_at
from kinematics.model.multibody.statics import Equilibrium
from kinematics.model.topology import is_point
from tests.support import ROOT, machine_of, near_home

STEP = 2e-3
SLOPE, BEND = np.array([1, -8, 0, 8, -1]) / (12 * STEP), np.array([-1, 16, -30, 16, -1]) / (12 * STEP**2)


def passing(machine):
    """Five close moments of a curved motion, with the drives' rates and accelerations at the middle one in SI."""
    middle, family = near_home(machine, 3, 0.02), machine.family
    rate, bend = 0.2 * np.random.default_rng(0).normal(size=(2, len(family.pose))) * scales(family.pose, family.size)
    time = STEP * np.arange(-2, 3)[:, None]
    state, q, _ = machine.reach(middle.pose + time * (rate + time * bend), middle.inverse_hints)
    si = np.where(angular(family.drives), wrapped(q, middle.q), q) * to_si(machine, family.drives)
    return machine.bodies.constraints(state, q), middle, SLOPE @ si, BEND @ si


@pytest.mark.parametrize("name", sorted(set(kinematics.presets()) - {"stewart-dietmaier"}))
def test_joints_move_as_the_positions_do_and_every_body_is_in_equilibrium(name):
    machine = kinematics.load(name)
    model = machine.bodies.multibody
    five, middle, rates, accelerations = passing(machine)
    at = machine.bodies.constraints(middle.state, middle.q)
    twists, twist_rates = body_motion(at, rates, accelerations)
    bodies = np.concatenate([model.joint_bodies[:, 1], model.rod_bodies.ravel()])
    points = np.concatenate([five.joint_points, five.rod_ends.reshape(5, -1, 3)], axis=1)
    velocities = velocity_at(twists[bodies], points[2])
    assert velocities == pytest.approx(np.tensordot(SLOPE, points, 1), abs=1e-6 * model.size)
    found = acceleration_at(twists[bodies], twist_rates[bodies], points[2])
    assert found == pytest.approx(np.tensordot(BEND, points, 1), abs=1e-4 * model.size)

    wanted = np.zeros((len(model.bodies), 6))
    load = np.array([3, -2, 5, *([0, 0, 0] if is_point(model.structure, model.structure.output) else [0.4, 0.1, -0.2])])
    wanted[model.output] = wrench_at(load, -at.output_point)
    held = Equilibrium(at, wanted)
    assert held.drive_forces == pytest.approx(forces_for_wrench(machine, middle.state, middle.q, load), abs=1e-8)
    exerted = np.zeros_like(wanted)
    pushes = [
        *zip(model.joint_bodies, wrench_at(held.joint_wrenches, -at.joint_points), strict=True),
        *zip(model.rod_bodies, force_at(at.rod_ends[:, 0], held.rod_thrusts[:, None] * at.rod_axes), strict=True),
    ]
    for row, force in zip(model.drive_rows - model.rod_rows.stop, held.drive_forces, strict=True):
        if row >= 0:
            pushes.append((model.indices(model.ties[row].bodies), force * at.wrenches[len(model.rod_ends) + row]))
    for (first, second), wrench in pushes:
        exerted[first] -= wrench
        exerted[second] += wrench
    assert exerted[1:] == pytest.approx(wanted[1:], abs=1e-8)
    relative = twists[model.joint_bodies[:, 1]] - twists[model.joint_bodies[:, 0]]
    assert np.vecdot(wrench_at(held.joint_wrenches, -at.joint_points), relative) == pytest.approx(0, abs=1e-8)


def test_a_small_platform_far_from_the_machines_middle_is_not_singular():
    home = kinematics.load(ROOT / "tests/data/cases/long-horn.toml").home
    found = inverse_dynamics(home.machine, home.state, home.q, np.zeros(6), np.zeros(6), load=np.ones(6)).drive_forces
    assert found == pytest.approx(forces_for_wrench(home.machine, home.state, home.q, -np.ones(6)), rel=1e-6)


def picker(**masses):
    geometry = {"base_radius": 0.2, "platform_radius": 0.045, "proximal": 0.35, "distal": 0.8}
    payload = {"mass": 1.5, "inertia": [0.002] * 3}
    return machine_of("delta", geometry, "m", home={"pose": [0, 0, -0.8]}, platform_mass=payload, mass=masses)


def test_a_deltas_arms_raise_its_peak_torque():
    """41.2 N·m is from an independent model of uniform bars, and 25.6 from the same without them."""
    time = np.linspace(0, 0.4, 201) + STEP / 10 * np.arange(-2, 3)[:, None]
    poses = np.stack([0.1525 * np.sin(5 * np.pi * time), 0 * time, -0.8 + 0.0125 * np.sin(10 * np.pi * time)], axis=-1)
    for machine, peak in ((picker(), 25.6), (picker(proximal={"mass": 1.2}, distal={"mass": 0.4}), 41.2)):
        state, q, _ = machine.reach(poses, machine.home.inverse_hints)
        rates = 10 * np.tensordot(SLOPE, q, 1), 100 * np.tensordot(BEND, q, 1)
        forces = inverse_dynamics(machine, state[2], q[2], *rates).drive_forces
        assert np.abs(forces).max() == pytest.approx(peak, abs=0.05)


def test_legs_that_can_spin_between_ball_joints_bear_as_telescopic_rods_do():
    masses = {"barrel": {"mass": 2}, "piston": {"mass": 1}}
    rods = kinematics.load("stewart-6-6").edited({("mass",): masses})
    joints = {}
    for n, rod in enumerate(rods.bodies.structure.rods, 1):
        (foot, head), barrel, piston = rod.ends, f"barrel{n}", f"piston{n}"
        joints[f"l{n}"] = {"type": "prismatic", "bodies": [barrel, piston], "axis": head - foot, "drive": True}
        joints[f"foot{n}"] = {"type": "spherical", "bodies": ["base", barrel], "at": foot}
        joints[f"head{n}"] = {"type": "spherical", "bodies": [piston, "platform"], "at": head}
    geometry = {"origin": rods.home.position, "joints": joints}
    bodies = machine_of("general", geometry, mass=masses, platform_mass=rods.design.get(("platform_mass",)))
    rate, acceleration = np.random.default_rng(0).normal(size=(2, 4, 6)) * 300
    first, second = (
        inverse_dynamics(
            each,
            *each.reach(rods.home.pose + [20, 5, 9, 0.1, 0.2, 0.3], each.home.inverse_hints)[:2],
            rate,
            acceleration,
        )
        for each in (rods, bodies)
    )
    assert first.drive_forces == pytest.approx(second.drive_forces, rel=1e-9)


def test_links_are_named_by_leg_and_together():
    delta, hexapod = (kinematics.load(name).bodies.structure for name in ("delta", "stewart-6-6"))
    assert [[link.name for link in leg] for leg in link_groups(delta)["distal"]][1] == ["distal2a", "distal2b"]
    assert list(links(hexapod))[:4] == ["base", "platform", "barrel1", "piston1"]
    assert len(link_groups(hexapod)["piston"]) == 6


def test_a_centre_given_for_every_leg_is_carried_round():
    masses = picker(proximal={"mass": 1, "centre": [0.25, 0.01, -0.02]}, proximal3={"mass": 2}).bodies.masses
    assert masses[0].centre == pytest.approx([0.25, 0.01, -0.02])
    assert masses[1].centre == pytest.approx([-0.125 - 0.005 * 3**0.5, 0.125 * 3**0.5 - 0.005, -0.02])
    assert masses[2].mass == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("[mass.barel]\nmass = 1", "mass.barel names no body or rod. Did you mean 'barrel'. Choose from barrel, "),
        ("[mass.barrel]\nmass = -1", "mass.barrel.mass"),
        ("[mass.barrel]\nmass = 1\ninertia = [1, 1, 3]", "mass.barrel.inertia is impossible"),
        ("[mass.platform]\nmass = 1\nlength = 5", "mass.platform.length is only for a barrel or a piston"),
        ("[[load]]\nlink = 'top'", r"load.link \(entry 1\) names no body. Choose from base, platform."),
        ("[motors]\nviscous = [1, 2]", "motors.viscous has 2 entries; give one for all the drives, or 6."),
        ("[motors]\ninertia = 1e-5", "motors.lead is missing"),
    ],
)
def test_a_bad_mass_is_refused_by_name(table, message):
    with pytest.raises(DesignError, match=message):
        kinematics.Machine(Design.parse(f"{Design.read('stewart-6-6').text}\n{table}", "test.toml"))
