import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.jacobians import Jacobians
from tests.support import gap, machine_of, published

THESIS = published("circular-guide")
KEYS = ("base_angle", "proximal_arc", "distal_arc", "platform_angle", "platform_twist")
ORTHOGONAL = np.degrees(np.arccos(3**-0.5))


@pytest.fixture(scope="module")
def coaxial():
    return kinematics.load("spherical-coaxial")


def spherical(*angles):
    return machine_of("spherical-3rrr", {"radius": 1, **dict(zip(KEYS, map(float, angles), strict=True))})


def multi_start(angles, q):
    """The rotations that Newton's method finds from random starts, on equations written from the manual."""
    base, proximal, distal, platform, twist = np.radians(angles)
    azimuths = np.radians([0, 120, 240])
    swung = np.stack([np.sin(proximal) * np.cos(q), np.sin(proximal) * np.sin(q), np.full(3, -np.cos(proximal))], -1)
    u = Rotation.from_euler("ZYZ", np.stack([azimuths, np.full(3, -base), -azimuths], -1)).apply(swung)
    v = Rotation.from_euler("ZY", np.stack([azimuths + twist, np.full(3, platform)], -1)).apply([0, 0, 1])
    turns = Rotation.random(200, 0)
    for _ in range(30):
        placed = v @ turns.as_matrix().mT
        errors = (placed * u).sum(-1) - np.cos(distal)
        steps = np.linalg.solve(np.cross(placed, u) + 1e-12 * np.eye(3), -errors[..., None])[..., 0]
        turns = Rotation.from_rotvec(steps / np.maximum(1, np.linalg.norm(steps, axis=1))[:, None]) * turns
    return np.unique(turns.as_matrix()[np.abs(errors).max(axis=1) < 1e-12].round(7) + 0.0, axis=0)


def test_the_thesis_inverse_and_determinant(coaxial):
    yaw = THESIS["ik-yaw"]
    assert coaxial.inverse(yaw["inputs"]["pose"])[0].q == pytest.approx(yaw["printed"]["q"], abs=1e-9)
    case = THESIS["ik-and-partials"]
    branches = coaxial.inverse(case["inputs"]["pose"])
    assert len(branches) == 8
    np.testing.assert_allclose(branches[0].rotation, case["printed"]["R"], atol=6e-4)
    by_drive = coaxial.family.closure(branches[0].state, branches[0].q).by_drive
    assert np.diag(by_drive)[[0, 2]] == pytest.approx(case["printed"]["dF_dq_legs_1_3"], abs=6e-4)
    by_step = coaxial.family.closure(coaxial.home.state, coaxial.home.q).by_step
    assert abs(np.linalg.det(by_step)) == pytest.approx(THESIS["home-determinant"]["printed"]["det_r"], abs=1e-3)


def test_the_corrected_velocity_example(coaxial):
    case = THESIS["velocity"]
    c = coaxial.inverse(case["inputs"]["pose"])[0]
    assert c.q == pytest.approx(case["sound"]["q"], abs=1e-6)
    np.testing.assert_allclose(Jacobians.at(c).drive_by_pose, case["sound"]["J"], atol=1e-6)
    assert Jacobians.at(c).pose_by_drive @ np.ones(3) == pytest.approx([0, 0, 1], abs=1e-9)


@pytest.mark.parametrize("name", ["fk-all-home", "fk-all-general"])
def test_every_mode_of_the_thesis_module(coaxial, name):
    modes, poses = coaxial.forward(THESIS[name]["inputs"]["q"]), THESIS[name]["computed"]["poses"]
    assert (len(modes), modes.status) == (len(poses), "complete")
    assert max(gap(modes, 0, r, 1) for r in Rotation.from_euler("xyz", poses).as_matrix()) < 1e-5


@pytest.mark.parametrize(
    ("angles", "q"),
    [
        ((0, 90, 90, 90, 90), (0, 100, 250)),  # the platform's axes in one plane, and the middle axes too
        ((0, 45, 90, 90, 0), (0, 120, 240)),
        ((45, 60, 90, 45, 60), (-60, 60, 180)),
        ((90, 90, 60, 45, 0), (180, 180, 180)),
        ((ORTHOGONAL, 90, 90, ORTHOGONAL, 60), (10, 140, 225)),
        *(
            (random.uniform(30, 110, 5), random.uniform(-60, 60, 3) + [0, 120, 240])
            for random in map(np.random.default_rng, range(8))
        ),
    ],
)
def test_the_modes_are_those_of_an_independent_search(angles, q):
    modes, found = spherical(*angles).forward(np.radians(q)), multi_start(angles, np.radians(q))
    assert (len(modes), modes.status) == (len(found), "complete")
    assert all(gap(modes, 0, rotation, 1) < 1e-6 for rotation in found)


def test_a_drive_that_lines_up_with_its_platform_axis_keeps_its_value():
    """With all axes at right angles, four modes are there whatever the drives."""
    machine = spherical(ORTHOGONAL, 90, 90, ORTHOGONAL, 60)
    folded = [mode for mode in machine.forward(np.radians([10, 140, 225])) if mode.inverse_margin < 1e-9]
    assert len(folded) == 4
    for mode in folded:
        assert np.cos(machine.reach(mode.pose, mode.inverse_hints).q - mode.q) == pytest.approx(np.ones(3))


def test_carriages_on_one_axis_leave_a_continuum():
    modes = spherical(0, 90, 90, 90, 0).forward([0, 0, np.pi])
    assert modes.status == "continuum"
    assert len(modes) > 1
    assert max(mode.forward_margin for mode in modes) < 1e-9


def test_an_arc_that_makes_two_axes_coincide_is_refused():
    with pytest.raises(kinematics.DesignError, match=r"geometry\.distal_arc .*two axes coincide"):
        spherical(0, 90, 180, 45, 90)
