"""Links, rotors and friction in a simulation, against closed forms and other methods."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, solve_ivp

import kinematics
from kinematics.analysis.dynamics import Experiment, simulate
from kinematics.analysis.dynamics.direct import Plant
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.model.links import links
from kinematics.model.sections import PlatformMass
from tests.kinematics.families.linkage.samples import four_bar
from tests.support import ONE_OF_EACH_SORT, near_home


def run(machine, **tables):
    return simulate(Experiment.of(tables), machine.home)


def with_links(name, **motors):
    machine = kinematics.load(name)
    changes = {("motors",): {"inertia": 1e-6, "lead": 0.01 / machine.units.metres, **motors}}
    if not machine.spec.mass:
        changes["mass",] = {link: {"mass": 0.2} for link in links(machine.bodies.structure)}
    return machine.edited(changes)


@pytest.mark.parametrize("name", ONE_OF_EACH_SORT)
def test_direct_dynamics_undoes_the_inverse_dynamics_of_the_loop_equations(name):
    machine, random = with_links(name, viscous=0.3), np.random.default_rng(0)
    c, load, payload = near_home(machine, 1), random.normal(size=6), PlatformMass(mass=0.5, centre=(0.1, 0.2, 0))
    plant, (rate, acceleration) = Plant(c, payload, load), random.normal(size=(2, 1, len(c.pose)))
    moving = plant.moving(c.pose[None] / plant.scales, rate)
    of_drives = moving.drive_rate / plant.drive_si, moving.drive_acceleration(acceleration) / plant.drive_si
    forces = inverse_dynamics(machine, *moving.reached[:2], *of_drives, payload=payload, load=load).drive_forces
    assert plant.acceleration(moving, forces) == pytest.approx(acceleration, abs=1e-5)


def test_a_four_bar_swings_as_its_lagrangian_says():
    crank, coupler, rocker, rotor, viscous, torque = 2.0, 3.0, 1.5, 0.4, 0.7, 2.5
    joints = np.array([0, 1j, 3 + 2j, 3])
    lengths = np.abs(np.diff(joints))
    masses = zip(("crank", "coupler", "rocker"), (crank, coupler, rocker), lengths.tolist(), strict=True)
    machine = four_bar(
        c=(3, 2),
        mass={link: {"mass": mass, "inertia": mass * length**2 / 12} for link, mass, length in masses},
        load=[{"link": "rocker", "torque": torque}],
        motors={"inertia": rotor / 25, "gear_ratio": 5, "viscous": viscous},
    )

    def inertia_and_potential(angle):
        b = np.exp(1j * angle)
        gap = abs(b - 3)
        c = 3 + 2 * (b - 3) / gap * np.exp(-1j * np.arccos((4 + gap**2 - lengths[1] ** 2) / (4 * gap)))
        vb = 1j * b
        vc = 1j * (c - 3) * (vb * (c - b).conj()).real / (1j * (c - 3) * (c - b).conj()).real
        of_coupler = abs(vb) ** 2 + abs(vc) ** 2 + (vb * vc.conj()).real
        inertia = rotor + (crank + coupler * of_coupler + rocker * abs(vc) ** 2) / 3
        heights = (crank * b + coupler * (b + c) + rocker * c).imag / 2
        return np.array([inertia, 9.81 * heights - torque * np.angle(c - 3)])

    def rates(t, y):
        by_angle = (inertia_and_potential(y[0] + 1e-5) - inertia_and_potential(y[0] - 1e-5)) / 2e-5
        return y[1], -(by_angle[0] * y[1] ** 2 / 2 + by_angle[1] + viscous * y[1]) / inertia_and_potential(y[0])[0]

    result = run(machine, forces={"balanced": False}, duration=3)
    peer = solve_ivp(rates, (0, 3), [np.pi / 2, 0], "DOP853", t_eval=result.time, rtol=1e-10, atol=1e-10)
    assert np.ptp(result.q) > 4
    assert result.q[:, 0] == pytest.approx(peer.y[0], abs=1e-6)


def test_rotors_lower_a_natural_frequency():
    machine = kinematics.load("spherical-coaxial").edited({("motors",): {"inertia": 0.01, "gear_ratio": 2}})
    found = run(machine, springs={"stiffness": 1.2}, duration=0.01).vibration
    assert found.frequencies[found.shapes[:, 2].argmax()] == pytest.approx(np.sqrt(3 * 1.2 / (0.24 + 3 * 0.04)))


def test_coulomb_friction_takes_the_same_from_each_swing_and_then_sticks_for_good():
    machine = kinematics.load("spherical-coaxial").edited({("motors",): {"coulomb": 0.03}})
    result = run(machine, offset={"gamma": 10}, springs={"stiffness": 1.2}, duration=4)
    frequency, band, yaw = np.sqrt(15), 0.03 / 1.2, np.radians(10)
    expected, begins = np.empty_like(result.time), 0.0
    while abs(yaw) > band:
        centre, later = np.sign(yaw) * band, result.time >= begins
        expected[later] = centre + (yaw - centre) * np.cos(frequency * (result.time[later] - begins))
        yaw, begins = 2 * centre - yaw, begins + np.pi / frequency
    expected[result.time >= begins] = yaw
    assert 2 < begins < 3
    assert result.pose[:, 2] == pytest.approx(expected, abs=1e-7)
    assert np.ptp(result.pose[result.time > 3], axis=0).max() < 1e-12


@pytest.mark.parametrize(("push", "net"), [(0.99, 0), (1.5, 0.5), (-1.5, -0.5)])
def test_redundant_drives_break_loose_only_when_their_friction_together_is_overcome(push, net):
    drives, body = [{"link": "crank"}, {"link": "rocker"}], {"coupler": {"mass": 4}}
    machine = four_bar(c=(3, 1), mass=body, drive=drives, gravity=[0, 0], motors={"coulomb": [0.2, 0.8]})
    result = run(machine, forces={"constant": {"phi1": push}}, duration=0.5)
    assert result.q[-1] - result.q[0] == pytest.approx([net / 4 * 0.5**2 / 2] * 2, abs=1e-9)


def test_coupled_drives_stick_and_slip_as_they_do_under_time_stepping():
    machine = with_links("planar-3rrr", coulomb=0.02).edited({("gravity",): [0, 0, 0]})
    amplitude, phase = np.array([0.05, 0.015, 0.03]), np.array([0, 1, 2])
    names = [drive.name for drive in machine.family.drives]
    wave = {key: dict(zip(names, v.tolist(), strict=True)) for key, v in (("amplitude", amplitude), ("phase", phase))}
    result = run(machine, forces={**wave, "frequency": 60}, angle_unit="rad", duration=0.15)
    stuck = np.abs(result.q_rate) < 1e-9
    assert {1, 2} <= set(stuck.sum(axis=1))
    assert stuck.any(axis=0).all()

    plant, step = Plant(machine.home), result.time[1]
    along = plant.moving(result.pose / plant.scales, result.pose_rate / plant.scales)
    forces, rate, friction, rates = (
        amplitude * np.sin(60 * (result.time[:, None] + step / 2) + phase),
        0,
        np.zeros(3),
        [],
    )
    for mass, drives, push in zip(
        plant.mass_matrix(along), along.drive_by_x, plant.imbalance(along, forces), strict=True
    ):
        rates.append(rate + np.zeros(3))
        free, by_friction = rate + step * np.linalg.solve(mass, push), step * np.linalg.solve(mass, drives.T)
        for index in [0, 1, 2] * 4:  # Moreau's scheme, by projected Gauss–Seidel
            slip = drives[index] @ (free + by_friction @ friction)
            friction[index] = np.clip(friction[index] - slip / (drives[index] @ by_friction[:, index]), -0.02, 0.02)
        rate = free + by_friction @ friction
    assert along.rate == pytest.approx(np.array(rates), abs=2e-3 * np.abs(rates).max())


@pytest.mark.parametrize("name", ["delta", "slide-telescopic"])
def test_the_drives_work_is_the_energy_gained_and_that_lost_to_friction(name):
    machine = with_links(name, viscous=0.1, coulomb=0.02)
    result, plant = run(machine, **example(machine, "control"), duration=0.2), Plant(machine.home)
    rate = result.q_rate * plant.drive_si
    power = ((result.force - 0.1 * rate - 0.02 * np.sign(rate)) * rate).sum(axis=1)
    work = cumulative_trapezoid(power, result.time, initial=0)
    assert result.energy == pytest.approx(work, abs=1e-3 * np.ptp(work))


@pytest.mark.parametrize("name", ["delta", "slide-telescopic"])
def test_computed_torque_knows_the_links_rotors_and_viscous_friction(name):
    machine = with_links(name, viscous=0.1)
    result = run(machine, **example(machine, "control"), duration=0.4)
    assert result.force[-1] == pytest.approx(result.needed_force[-1], rel=1e-5, abs=1e-7)
    assert np.abs(result.error[-1]).max() < 1e-8 * machine.family.size


def test_a_redundant_machine_with_unlike_friction_sticks_whole_at_a_reversal_and_breaks_loose_again():
    machine = with_links("slide-telescopic", coulomb=[31, 25, 25, 31, 0.3, 100])
    result = run(machine, **example(machine, "control"), duration=0.3)
    stuck = (np.abs(result.q_rate) < 1e-9).all(axis=1)
    assert not result.stop
    assert stuck[result.time > 0.1].any()
    assert not stuck[-1]


def test_a_controller_keeps_cables_taut():
    machine = kinematics.load("four-cables")
    result = run(machine, control={"amplitude": {"x": 1}}, duration=0.1)
    assert (-result.force >= machine.bodies.least_tensions - 1e-9).all()
    assert not result.marks


def test_what_a_winch_spends_on_its_own_rotor_does_not_slacken_its_cable():
    machine = kinematics.load("four-cables").edited({("motors",): {"inertia": 1e-3, "lead": 100}})
    result = run(machine, control={"amplitude": {"z": 5}, "phase": {"z": 90}}, offset={"z": 5}, duration=0.4)
    assert result.force.max() > 0.1  # a drive pushes, to turn its rotor
    assert not result.marks


def test_a_run_is_marked_where_a_drive_accelerates_beyond_its_limit():
    machine = four_bar(limits={"acceleration": 50})
    wave = {"amplitude": 1, "phase": 90}  # of 100°/s² at its peak
    (mark,) = run(machine, control=wave, offset=1, duration=0.2).marks
    assert (mark.kind, mark.start) == ("acceleration", 0)
    assert mark.end == pytest.approx(np.pi / 30, abs=1e-3)
