import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import kinematics
from tests.support import gap, machine_of, published

THESIS = published("tripod")


def tripod(section, **tables):
    return machine_of("tripod", THESIS[section]["geometry"], **tables)


def balls(geometry, q, knees):
    """The thesis's formula, written apart from the product's. `knees` is (..., 3)."""
    a, b, c, f, g, h = (geometry[key] for key in "abcfgh")
    gamma = np.array([np.pi / 2, 7 * np.pi / 6, -np.pi / 6]) + np.arcsin(b / h)
    out = q[:3] - f * np.sin(q[3:]) - g * np.sin(q[3:] + knees)
    up = a + c + f * np.cos(q[3:]) + g * np.cos(q[3:] + knees)
    return np.stack([-b * np.cos(gamma) + out * np.sin(gamma), -b * np.sin(gamma) - out * np.cos(gamma), up], -1)


def knee_angles(c):
    return c.machine.family.passive_values(c.state, c.q)[:3] % (2 * np.pi)


def multi_start(geometry, q):
    """The balls of every mode that Newton's method finds from a 9³ grid of knee angles."""

    def errors(knees):
        points = balls(geometry, q, knees)
        return ((points - np.roll(points, 1, axis=-2)) ** 2).sum(-1) / geometry["h"] ** 2 - 3

    knees = np.stack(np.meshgrid(*[np.linspace(0.1, 5.7, 9)] * 3), -1).reshape(-1, 3)
    for _ in range(40):
        slopes = np.stack([(errors(knees + d) - errors(knees - d)) / 2e-6 for d in 1e-6 * np.eye(3)], -1)
        knees -= np.clip(np.linalg.solve(slopes + 1e-12 * np.eye(3), errors(knees)[..., None])[..., 0], -0.5, 0.5)
    return balls(geometry, q, knees[np.abs(errors(knees)).max(-1) < 1e-13])


def assert_complete(geometry, q):
    machine = machine_of("tripod", geometry)
    modes = machine.forward(q)
    assert modes.status == "complete"
    found = np.array([balls(geometry, q, knee_angles(c)) for c in modes]).reshape(-1, 3, 3)
    np.testing.assert_allclose(
        np.linalg.norm(found - np.roll(found, 1, axis=1), axis=-1), geometry["h"] * 3**0.5, rtol=1e-9
    )
    for points in multi_start(geometry, q):
        assert np.abs(found - points).max(axis=(1, 2)).min() < 1e-5 * geometry["g"]
    return modes


@pytest.mark.parametrize("case", THESIS["forward"]["cases"])
def test_published_knee_angles(case):
    knees = np.array([knee_angles(c) for c in tripod("forward").forward(case["q"])])
    for printed in case["printed_theta3"]:
        assert np.abs(knees - printed).max(axis=1).min() < THESIS["forward"]["tolerance"]


def test_equal_drives_give_all_eight_modes():
    case = THESIS["forward_symmetric"]
    centres = sorted((c.position.round(6) + 0).tolist() for c in tripod("forward_symmetric").forward(case["q"]))
    np.testing.assert_allclose(centres, sorted(case["computed_centres"]), atol=2e-6)


def test_published_3rrs_heights():
    case = THESIS["forward_3rrs"]
    modes = kinematics.load("tripod-3rrs").forward([*case["s"], *np.radians(case["theta2_deg"])])
    heights = np.array([c.pose[0] for c in modes])
    assert max(np.abs(heights - z).min() for z in case["printed_z"]) < case["tolerance"]


@pytest.mark.parametrize("case", THESIS["inverse_and_velocity"]["cases"])
def test_published_inverse_and_parasitic_motion(case):
    pose = [case["z"], *np.radians([case["psi_deg"], case["theta_deg"]])]
    c = tripod("inverse_and_velocity").inverse(pose, hold=dict(zip(("s1", "s2", "s3"), case["s"], strict=True)))[0]
    phi = Rotation.from_matrix(c.rotation).as_euler("YXZ")[2]
    found = [phi, *c.position[:2], *c.q[3:], *knee_angles(c)]
    np.testing.assert_allclose(
        found, case["printed_phi_x_y"] + case["printed_theta2"] + case["printed_theta3"], atol=1.5e-4
    )


def test_published_singular_pose_stops_a_tilt():
    case = THESIS["forward_singularity"]
    machine = tripod("forward_singularity", home={"pose": [90, 0, 0], "q": [50, 50, 50, -70, -70, -70]})
    angle = case["computed_psi_equals_minus_theta"]
    assert machine.inverse([90, angle, -angle])[0].forward_margin < 1e-9
    with pytest.raises(kinematics.Blocked, match="two modes merge") as stop:
        machine.follow_pose(machine.home, [90, 0.42, -0.42])
    assert stop.value.reached.pose[1] == pytest.approx(angle, abs=1e-4)


@given(st.integers(0, 2**32), st.sampled_from([(0, 1, 2), (0, 0, 2), (0, 0, 0)]), st.booleans())
def test_no_mode_is_missing(seed, copied, radial):
    """With all, two or none of the legs driven alike."""
    random = np.random.default_rng(seed)
    f, g, h = random.uniform(30, 90, 3)
    geometry = {"a": 10, "b": 0 if radial else 0.2 * h, "c": 5, "f": f, "g": g, "h": h}
    drives = np.array([random.uniform(0, 50, 3), random.uniform(-1, 0.3, 3)])
    assert_complete(geometry, drives[:, copied].ravel())


def test_sixteen_modes():
    assert (
        len(assert_complete({"a": 0, "b": 0, "c": 0, "f": 60, "g": 100, "h": 40}, np.array([30.0] * 3 + [0] * 3))) == 16
    )


@pytest.mark.parametrize("crank", [0, np.pi / 2, np.pi])
@pytest.mark.parametrize("knee", [0, np.pi / 2, np.pi])
def test_half_and_quarter_turns(crank, knee):
    geometry = {"a": 0, "b": 0, "c": 0, "f": 60, "g": 70, "h": 43}
    q = np.array([43 + 60 * np.sin(crank) + 70 * np.sin(crank + knee)] * 3 + [crank] * 3)
    modes = machine_of("tripod", geometry).forward(q)
    assert modes.status == "complete"
    assert gap(modes, [0, 0, 60 * np.cos(crank) + 70 * np.cos(crank + knee)], np.eye(3), 130) < 1e-6


@pytest.mark.parametrize("distance", [1e-3, 1e-6, 1e-9])
def test_two_modes_about_to_merge_are_both_found(distance):
    machine = tripod("forward")
    start = machine.forward([60, 60, 60, *[-np.pi / 4] * 3])[0]
    with pytest.raises(kinematics.Blocked) as stop:
        machine.follow(start, start.q + [0, 0, 0, 0, 1.5, 0.1])
    end, move = stop.value.reached, distance * np.array([0, 0, 0, 0, 1.5, 0.1])
    before, after = machine.forward(end.q - move), machine.forward(end.q + move)
    assert len(before) == len(after) + 2
    one, other = sorted(before, key=lambda c: gap([c], end.position, end.rotation, 130))[:2]
    assert 0.1 * distance**0.5 < gap([one], other.position, other.rotation, 130) < 20 * distance**0.5


def test_drives_that_cannot_close_give_an_empty_complete_answer():
    modes = tripod("forward").forward([500, 500, 500, 0, 0, 0])
    assert (len(modes), modes.status) == (0, "complete")


def test_a_corner_that_can_swing_freely_is_a_continuum():
    """Balls 1 and 2 lie on the axis of ball 3's circle, so the platform turns about that line."""
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": 30, "g": 60, "h": 40})
    modes = machine.forward([40, 40, -20, np.pi, np.pi, 0])
    assert modes.status == "continuum"
    assert min(c.forward_margin for c in modes) < 1e-6


def test_sixteen_branches_and_any_choice_of_held_drives():
    geometry = THESIS["forward"]["geometry"]
    machine, pose = tripod("forward"), [80, 0.1, -0.2]
    assert len(machine.inverse(pose, hold={"s1": 40, "s2": 40, "s3": 40})) == 16
    branches = machine.inverse(pose, hold={"s1": 45, "theta2": -0.7, "theta3": -0.9})
    assert len(branches) == 16
    for c in branches:
        assert c.q[[0, 4, 5]].tolist() == [45, -0.7, -0.9]
        np.testing.assert_allclose(balls(geometry, c.q, knee_angles(c)).mean(axis=0), c.position, atol=1e-10)
    with pytest.raises(ValueError, match="only one of s1 and theta1"):
        machine.inverse(pose, hold={"s1": 45, "theta1": 0})


def test_a_stretched_leg_is_an_inverse_singularity_and_one_branch():
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": 60, "g": 70, "h": 40})
    (c,) = machine.inverse([120, 0, 0], hold={"s1": 90, "s2": 90, "s3": 90})
    assert c.inverse_margin < 1e-7


def test_poses_at_put_the_centre_on_each_point():
    machine = kinematics.load("tripod-3prrs")
    points = np.random.default_rng(0).uniform([-20, -20, 50], [20, 20, 120], (50, 3))
    home = machine.home
    state = machine.reach(machine.family.poses_at(points, home.pose, home.inverse_hints), home.inverse_hints).state
    np.testing.assert_allclose(machine.family.frame(state)[0], np.stack([points] * 2, axis=1), atol=1e-9)


@pytest.mark.parametrize(
    ("f", "g", "sliders", "x", "height"),
    [(80, 60, [80, 100, 40], -10, 3200**0.5), (40, 100, [100, 20, 40], 10, 8400**0.5)],
)
def test_a_fourfold_mode_is_listed_once(f, g, sliders, x, height):
    """Level and upside down, above and below the base. With eight simple modes they make up all sixteen."""
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": f, "g": g, "h": 20})
    modes = machine.forward([*sliders, *[np.pi / 2] * 3])
    singular = [c.position for c in modes if c.forward_margin < 1e-6]
    assert (modes.status, len(modes)) == ("complete", 10)
    np.testing.assert_allclose(singular, [[x, 300**0.5, height], [x, 300**0.5, -height]], atol=3e-4 * g)
