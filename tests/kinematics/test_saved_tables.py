"""Each table and result in the saved files keeps its meaning, as worked out here by hand. Never rewrite the files."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.dynamics import Experiment, simulate
from kinematics.analysis.loads import loads_at
from kinematics.analysis.requirements import check
from kinematics.analysis.stiffness import stiffness
from kinematics.exchange.snapshot import load_snapshot
from tests.support import ROOT

SAVED = ROOT / "tests/data/formats/1"
G = 9.81


def circle(radius, degrees):
    angles = np.radians(degrees)
    return radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def legs(height):
    """From foot to head, of the saved hexapods when level."""
    heads = circle(100, [-50, 50, 70, 170, -170, -70]) + np.array([0, 0, height])
    return heads - circle(150, [-10, 10, 110, 130, -130, -110])


def leg_length(height):
    return np.linalg.norm(legs(height)[0])


def results(name):
    return load_snapshot(SAVED / f"{name}.strut").results


@pytest.fixture(scope="module")
def hexapod():
    return kinematics.load(SAVED / "hexapod.toml")


def test_masses_and_a_load(hexapod):
    def energy(height):
        rise = height / leg_length(height)
        return G * (6.5 * height + 6 * 0.6 * 65 * rise + 6 * 0.2 * (height - 60 * rise)) + 50 * height

    loads = loads_at(hexapod.home)
    by_virtual_work = (energy(200.001) - energy(199.999)) / (leg_length(200.001) - leg_length(199.999))
    assert loads.drive_force.sum() == pytest.approx(by_virtual_work)
    assert loads.base == pytest.approx([10, 0, -50 - G * 11.3, -0.02 * 50, 0.2 * 10, 3 - 0.02 * 10], abs=1e-9)
    (platform,) = (each for each in hexapod.bodies.masses if each.link.name == "platform")
    assert platform.centre == pytest.approx([0, 0, 0.205])
    assert platform.inertia == pytest.approx(np.diag([0.004, 0.004, 0.008]))


def test_sliding_motors_and_springs(hexapod):
    rotor = 2e-6 * (3 * 2 * np.pi / 0.005) ** 2
    forces = hexapod.bodies.motors.forces(np.full(6, -0.1), np.full(6, 2.0))
    assert forces == pytest.approx(2 * rotor - 0.1 * 40 - np.array([4, 4, 4, 4, 4, 6]))
    upright = 200 / leg_length(200)
    assert stiffness(hexapod.home).compliance[2, 2] == pytest.approx((1 / 5e6 + 1 / 2e7) / (6 * upright**2))


def test_shapes_obstacles_the_floor_and_the_gap(hexapod):
    bodies = hexapod.bodies
    assert bodies.floor == -40
    assert [bodies.sizer.sizes("barrel4")[key] for key in ("radius", "length")] == pytest.approx([9, 130])
    assert [bodies.sizer.sizes("platform")[key] for key in ("thickness", "border", "joint")] == pytest.approx(
        [15, 20, 8]
    )
    assert "thickness" not in bodies.sizer.sizes("base")  # its plate went with the stand
    (pipe,) = bodies.obstacles["pipe"]
    assert [*pipe.start[0], *pipe.end[0], pipe.radius] == pytest.approx([300, 100, 100, 300, -100, 100, 15])
    with pytest.raises(kinematics.Blocked, match="platform and lid") as stop:
        hexapod.follow_pose(hexapod.home, [0, 0, 270, 0, 0, 0], stop_at_limits=True)
    assert stop.value.reached.pose[2] == pytest.approx(
        310 - 2 - 20 - 40
    )  # under the lid by the gap, and the lamp's height


def test_cone_axes(hexapod):
    at_feet, at_heads = hexapod.family.passive_values(hexapod.home.state, hexapod.home.q)[:12].reshape(2, 6)
    assert at_feet == pytest.approx(0, abs=1e-7)
    assert np.cos(at_heads) == pytest.approx(legs(200) @ [1, 0, 2] / (leg_length(200) * np.sqrt(5)))
    tripod = kinematics.load(SAVED / "tripod-cones.toml")
    assert tripod.family.passive_values(tripod.home.state, tripod.home.q)[3:] == pytest.approx(0, abs=1e-7)
    assert np.degrees(tripod.limits.range_of("ball2")) == pytest.approx([0, 25])


def test_a_sheet(hexapod):
    required, degree = hexapod.requirements, np.pi / 180
    assert required.travel[2:4].ravel() == pytest.approx([-10, 30, -5 * degree, 5 * degree])
    assert required.together[:2].tolist() == [[-4, 4], [-2, 3]]
    assert [*required.speed[2:4], *required.acceleration[2:4]] == pytest.approx(
        [100, 30 * degree, 4903.325, 90 * degree]
    )
    assert required.load[:3].tolist() == [[-20, 20], [0, 0], [-100, 0]]
    wave, lift = required.paths.values()
    assert [wave.centre[2], wave.amplitude[5], wave.phase[5]] == pytest.approx([5, 3 * degree, 90 * degree])
    assert (wave.frequency[5], wave.duration) == (2, 0.25)
    assert (lift.time.tolist(), lift.poses[:, 2].tolist()) == ([0, 0.5, 1], [0, 10, 20])
    assert (lift.stop, lift.rest) == (False, False)

    lines = check(hexapod, rough=True).lines
    asked = {"margin": 0.05, "clearance": 3, "stiffness.z": 1e7, "frequency": 20, "accuracy.z": 0.5}
    asked |= {"accuracy.angle": 0.6 * degree, "l1.greatest": leg_length(230)}
    assert {name: lines[name].needed for name in asked} == pytest.approx(asked)
    assumed = "RSS of 3σ", "±0.02 mm", "±0.01°", "play 0.005 mm", "backlash 0.01 mm", "backlash 0.1°"
    assert all(words in lines["accuracy.z"].remark for words in assumed)


def test_masses_by_leg_turning_motors_and_rods_by_name():
    picker = kinematics.load(SAVED / "picker.toml")
    arms = np.array([1.2, 1.2, 2.0])
    assert np.abs(loads_at(picker.home).drive_force) == pytest.approx(G * 0.25 * (arms / 2 + 0.4))
    assert picker.bodies.motors.inertia == pytest.approx([0.09, 0.09, 0.16])
    along_z, about_z = 6 * 2e6 * 0.6**2, 6 * 2e6 * (0.8 * 0.04) ** 2  # each rod is the long side of a 3-4-5 triangle
    assert stiffness(picker.home).compliance.diagonal()[[2, 5]] == pytest.approx([1 / along_z, 1 / about_z])
    assert picker.bodies.floor is None


def test_layers():
    layers = kinematics.load(SAVED / "layers.toml").bodies.layers
    assert layers == {"base": 0, "coupler": 1, "rocker": 2, "crank": 3}


def test_cables():
    home = kinematics.load(SAVED / "cables.toml").home
    held = loads_at(home)
    assert (held.tension, held.slack) == (pytest.approx([6, 8, 24]), ())
    assert loads_at(home, [0, 0, 18.9, 0, 0, 0]).slack == ()
    assert loads_at(home, [0, 0, 19.1, 0, 0, 0]).slack == ("c",)


@pytest.mark.parametrize("saved", [False, True])
def test_a_pid_experiment(saved):
    run = results("cable-studies")["dynamics"] if saved else simulate(Experiment.read(SAVED / "pid-experiment.toml"))
    across = (6 + 8) / 1.0  # the other cables' tensions over their length, in N/m
    assert run.pose[-1, 2] == pytest.approx(-1000 * 2 / (20_000 + across), rel=1e-4)
    assert (run.tuning.kd.tolist(), run.tuning.sample_time) == ([300, 300, 400], 0.001)


def test_the_studies_of_a_cable_machine():
    found = results("cable-studies")
    (mark,) = found["path"].marks
    height = 0.1 * np.sin(4 * np.pi * mark.start)
    upward = 2 * (12 - (4 * np.pi) ** 2 * height) + (6 + 8) * height  # cables a and b now pull it down a little
    assert (mark.kind, mark.drive, upward) == ("tension", 2, pytest.approx(5, abs=0.05))

    tolerance = found["tolerance"]
    assert tolerance.worst_case[0] == pytest.approx(
        0.1 + 0.1 + 2 * 0.02 + 0.06 / 2
    )  # anchor, zero, two ends and backlash
    assert tolerance.of_play[0] == pytest.approx(0.07)
    assert tolerance.rss[0] == pytest.approx(np.sqrt(2 * 0.1**2 + 2 * 9 * 0.02**2 / 5 + 9 * 0.03**2 / 3))

    greatest = found["sweep"].lines["c.greatest"]
    assert [*greatest.needed, *greatest.spare] == pytest.approx([1100, 1350, 200, -50])
    assert found["sweep"].passed.tolist() == [True, False]
    assert found["workspace"].scope.holding
    assert "slack cable" in {cause.group for cause in found["workspace"].causes}


def test_a_path_that_breaks_the_gap():
    (mark,) = (each for each in results("hexapod")["path"].marks if each.kind == "body_gap")
    assert 200 + 55 * np.sin(2 * np.pi * np.array([mark.start, mark.end])) == pytest.approx(248, abs=0.05)


def test_a_calibration_and_its_design():
    zeros = np.array([0.3, -0.2, 0.1, -0.4, 0.25, 0.15])  # with which the measurements were made up
    found = results("calibrated-zeros")["calibrate"]
    assert [each.value for each in found.parameters] == pytest.approx(zeros, abs=2e-4)
    assert [(slip.row, slip.column, round(slip.residual, 3)) for slip in found.suspects] == [(5, 0, 1.0)]
    for machine in (found.machine, kinematics.load(SAVED / "calibrated.toml")):
        assert machine.inverse([0, 0, 220, 0, 0, 0])[0].q == pytest.approx(leg_length(220) - zeros, abs=2e-4)


def test_a_fitted_path():
    best = results("path-fit")["optimise"].best
    angles = np.radians([0, 90, 200])
    assert (best.trace.joint, best.trace.timed, best.trace.angles) == ("A", True, pytest.approx(angles))
    assert best.trace.reached == pytest.approx(circle(22, [0, 90, 200])[:, :2], abs=0.01)
    joints = best.design.get(("geometry", "joints"))
    assert np.linalg.norm(np.subtract(joints["A"], joints["O"])) == pytest.approx(22, abs=0.01)
