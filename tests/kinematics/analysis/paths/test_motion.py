from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import kinematics
from kinematics.analysis.body import Body
from kinematics.analysis.forces import to_si
from kinematics.analysis.paths import key_poses, replay_log, run_path, sampled_path, sinusoids
from kinematics.model.limits import scales

load = cache(kinematics.load)
UP, YAW = np.eye(6)[2], np.eye(6)[5]


@pytest.fixture
def hexapod():
    return load("stewart-6-6").edited({("limits",): None})


def wobble(machine, duration=0.4, step=2e-3):
    count = len(machine.family.pose)
    swing = 0.01 * scales(machine.family.pose, machine.family.size)
    return sinusoids(machine.home.pose, swing, np.linspace(1, 2, count), np.arange(count), duration=duration, step=step)


def slope(values, step):
    """A central difference of fourth order, without the two rows at each end."""
    return (8 * (values[3:-1] - values[1:-3]) - (values[4:] - values[:-4])) / (12 * step)


@pytest.mark.parametrize("name", kinematics.presets())
def test_rates_and_power_agree_with_the_positions_and_the_log_leads_back(name):
    machine, step = load(name), 2e-3
    machine = machine.edited({("mass",): None, ("load",): None})  # the energy below is the platform's alone
    family, motion = machine.family, run_path(machine, wobble(machine))
    assert motion.stop is None
    state, scale = motion.samples.state[motion.rows], scales(family.drives, family.size)
    assert np.abs(family.closure(state, motion.q).error).max() < 1e-9
    np.testing.assert_allclose(motion.q_rate[2:-2] / scale, slope(motion.q, step) / scale, atol=1e-6)
    np.testing.assert_allclose(motion.q_acceleration[2:-2] / scale, slope(motion.q_rate, step) / scale, atol=1e-4)
    assert motion.forward_margin[7] == pytest.approx(motion.configuration(machine, 7 * step).forward_margin)

    position, rotation = family.frame(state)
    position, turning = position * machine.units.metres, slope(rotation, step) @ rotation[2:-2].mT
    twist = np.column_stack([slope(position, step), turning[:, [2, 0, 1], [1, 2, 0]]])
    body, turned = Body.of(machine), rotation[2:-2]
    arm, spin = turned @ body.centre, np.vecmat(twist[:, 3:], turned)
    velocity = twist[:, :3] + np.cross(twist[:, 3:], arm)
    kinetic = body.mass * np.vecdot(velocity, velocity) + np.vecdot(spin, spin @ body.inertia)
    energy = kinetic / 2 - body.mass * (position[2:-2] + arm) @ machine.bodies.gravity
    power = (motion.force * motion.q_rate * to_si(machine, family.drives)).sum(axis=1)
    np.testing.assert_allclose(power[4:-4], slope(energy, step), atol=1e-5 * np.abs(power).max() + 1e-12)

    replay = replay_log(machine, motion.time, motion.q)
    assert replay.stop is None
    assert machine.distance(replay.samples.state[replay.rows], replay.q, state, motion.q).max() < 1e-8


def test_uneven_rows_of_a_cubic_give_the_closed_form(hexapod):
    time = 1.7e9 + np.array([0, 1, 1.5, 9, 10, 27, 32]) / 64
    t = time - time[0]
    z, rate, acceleration = 200 + 90 * t**2 - 50 * t**3, 180 * t - 150 * t**2, 180 - 300 * t
    motion = run_path(hexapod, sampled_path(time, np.outer(z, UP)))
    length = np.sqrt(hexapod.home.q[0] ** 2 - 200**2 + z**2)
    weight = hexapod.spec.platform_mass.mass * (9.81 + acceleration / 1000)
    assert motion.time.tolist() == time.tolist()
    for found, wanted in (
        (motion.q, length),
        (motion.q_rate, z * rate / length),
        (motion.force, weight * length / 6 / z),
    ):
        np.testing.assert_allclose(found, np.tile(wanted, (6, 1)).T, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize(("heights", "rates"), [([200], [0]), ([200, 210], [10, 10]), ([200, 201, 204], [0, 2, 4])])
def test_very_short_paths(hexapod, heights, rates):
    motion = run_path(hexapod, sampled_path(range(len(heights)), np.outer(heights, UP)))
    np.testing.assert_allclose(motion.q_rate[:, 0] * motion.q[:, 0] / heights, rates, atol=1e-7)
    assert motion.force.shape == (len(heights), 6)
    assert (motion.force > 0).all()


def test_a_limit_that_is_grazed_between_rows_is_marked(hexapod):
    """The peak passes the limit by a ten-thousandth of a millimetre, far between two samples."""
    flat = hexapod.home.q[0] ** 2 - 200**2
    limit = np.sqrt(flat + (230 - 1e-4) ** 2)
    machine = hexapod.edited({("limits", "q"): [[0, float(limit)]] + [[0, 999]] * 5})
    motion = run_path(machine, sinusoids(200 * UP, 30 * UP, 1, 0.0137, duration=0.9, step=0.45))
    (mark,) = motion.marks
    rise = np.arcsin(1 - 1e-4 / 30)
    assert (mark.kind, mark.leg, len(motion.time), motion.stop) == ("position", 0, 3, None)
    np.testing.assert_allclose([mark.start, mark.end], (np.array([rise, np.pi - rise]) - 0.0137) / 2 / np.pi, atol=2e-6)


def test_rate_and_force_limits_are_marked_between_rows_that_are_at_rest(hexapod):
    path = key_poses([0, 0.5], [200 * UP, 240 * UP], step=0.5)
    strained = run_path(hexapod.edited({("limits", "force"): 3.8}), path)
    assert strained.force.max() < 3.8
    assert sorted(mark.leg for mark in strained.marks if mark.kind == "force" and mark.end < 0.25) == [*range(6)]
    motion = run_path(hexapod.edited({("limits", "rate"): 100}), path)
    assert np.abs(motion.q_rate).max() == 0
    assert [mark.kind for mark in motion.marks] == ["rate"] * 6

    def excess(t):
        u = t / 0.5
        z = 200 + 40 * u**3 * (10 - 15 * u + 6 * u**2)
        return 2400 * (u - u * u) ** 2 * z / np.sqrt(hexapod.home.q[0] ** 2 - 200**2 + z**2) - 100

    rate = motion.marks[-1]
    np.testing.assert_allclose([rate.start, rate.end], [brentq(excess, 0, 0.25), brentq(excess, 0.25, 0.5)], atol=1e-6)
    assert "rate limit, 100.0 mm/s" in str(rate)


def test_a_run_stops_at_fichters_singularity_between_rows(hexapod):
    path = sampled_path([0, 1, 2], 200 * UP + np.outer(np.radians([0, 61, 122]), YAW))
    motion = run_path(hexapod, path)
    assert (motion.time.tolist(), motion.stop.kind) == ([0, 1], "singularity")
    assert motion.stop.start == pytest.approx(90 / 61, abs=1e-5)
    assert motion.summary.startswith("Stopped at 1.4754 s: the path meets a forward singularity")
    assert np.degrees(motion.configuration(hexapod, 2).pose[5]) == pytest.approx(90, abs=1e-3)

    through = run_path(hexapod, path, through_singularities=True)
    assert (len(through.time), through.stop, [mark.kind for mark in through.marks]) == (3, None, ["singularity"])
    assert through.marks[0].start < 90 / 61 < through.marks[0].end


def test_a_singularity_that_is_touched_is_found_and_one_that_is_missed_is_not(hexapod):
    touched, missed = (
        run_path(hexapod, sinusoids(200 * UP, np.radians(yaw) * YAW, 0.37, duration=1, step=1)) for yaw in (90, 89.99)
    )
    assert touched.stop.start == pytest.approx(0.25 / 0.37, abs=2e-3)
    assert missed.stop is None


def test_every_change_of_the_determinants_sign_is_marked(hexapod):
    family, total = hexapod.family, 0
    for seed in range(8):
        poses = 200 * UP + np.random.default_rng(seed).normal(size=(4, 6)) * [60, 60, 60, 0.8, 0.8, 1.2]
        path, time = sampled_path(range(4), poses), np.linspace(0, 3, 6001)
        state, q, _ = hexapod.reach(path.after(time).pose, hexapod.home.inverse_hints)
        crossings = time[1:][np.diff(np.linalg.det(family.closure(state, q).by_step) > 0)]
        marks = run_path(hexapod, path, through_singularities=True).marks
        np.testing.assert_allclose([mark.start for mark in marks], crossings, atol=1e-3)
        total += len(marks)
    assert total > 8


def test_a_run_stops_where_it_leaves_the_workspace_and_keeps_its_rows():
    machine = load("tripod-3prrs")
    with pytest.raises(kinematics.Blocked) as end:
        machine.follow_pose(machine.home, [215, 0, 0])
    motion = run_path(machine, sampled_path(np.arange(11), np.outer(115 + 10 * np.arange(11), [1, 0, 0])))
    assert motion.stop.start == pytest.approx((end.value.reached.pose[0] - 115) / 10, abs=1e-6)
    assert (len(motion.time), motion.stop.kind) == (4, "reach")
    assert "end of its reach" in motion.summary
    assert len(run_path(machine, sampled_path([5, 6], [[500, 0, 0], [115, 0, 0]])).time) == 0


def test_the_branch_and_held_drives_are_those_of_the_start():
    machine = load("tripod-3prrs")
    start = machine.inverse(machine.home.pose, {"s1": 50, "theta2": -0.7})[3]
    motion = run_path(machine, wobble(machine), start=start)
    assert np.ptp(motion.q[:, [0, 4, 2]], axis=0).max() == 0
    assert motion.configuration(machine, 0.3).inverse_hints.branch.tolist() == start.inverse_hints.branch.tolist()


def test_drive_angles_run_on_over_whole_turns():
    machine = load("spherical-coaxial")
    motion = run_path(machine, sampled_path([0, 1], machine.home.pose + np.outer([0, 6 * np.pi], [0, 0, 1])))
    np.testing.assert_allclose(motion.q[1] - motion.q[0], 6 * np.pi)


def test_progress_can_cancel_a_long_run(hexapod):
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        run_path(hexapod, wobble(hexapod, 50), progress=progress)
    assert seen[-1] < 0.1


@pytest.mark.parametrize("stop", [True, False])
def test_key_poses_are_met_from_rest_to_rest(stop):
    keys = np.random.default_rng(0).normal(size=(4, 3))
    path = key_poses([2, 3, 3.5, 5], keys, stop=stop, step=0.4)
    pose, rate, _ = path.after(np.array([0, 1, 1.5, 3]))
    np.testing.assert_allclose(pose, keys)
    assert (np.abs(rate).max(axis=1) < 1e-12).tolist() == [True, stop, stop, True]
    assert path.time[[0, 1, -1]].tolist() == [2, 2.4, 5]
    pose, rate, acceleration = path.after(np.arange(0.1, 0.9, 1e-3))
    np.testing.assert_allclose(rate[2:-2], slope(pose, 1e-3), atol=1e-8)
    np.testing.assert_allclose(acceleration[2:-2], slope(rate, 1e-3), atol=1e-8)


def test_paths_that_make_no_sense_are_refused(hexapod):
    for make, message in (
        (lambda: sampled_path([0, 1, 1], np.zeros((3, 6))), "Row 3 is at 1 s, after 1 s"),
        (lambda: key_poses([0, 1], [[0], [np.nan]]), "Key pose 2 holds a value"),
        (lambda: sinusoids([0], 1, 1, duration=1e6, step=1e-3), "the limit is 2,000,000"),
        (lambda: sinusoids([0], 1, 1, duration=1, step=0), "must be positive"),
        (lambda: run_path(hexapod, sampled_path([0, 1], [UP, 1e12 * UP])), "too long .* from row 1 to 2"),
        (lambda: run_path(hexapod, sampled_path([0], [[1, 2]])), "this machine needs 6"),
    ):
        with pytest.raises(ValueError, match=message):
            make()
