"""Every Jacobian of every preset, against finite differences of the position solvers."""

from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.analysis.jacobians import Jacobians, twist_scales
from kinematics.basics.arrays import solved
from kinematics.model.limits import scales
from kinematics.model.polishing import polished
from tests.support import near_home

H = 1e-6


@cache
def sample(name):
    return near_home(kinematics.load(name), 11)


@pytest.fixture(params=kinematics.presets())
def c(request):
    return sample(request.param)


def twists_between(family, ahead, behind):
    """Dimensionless, one column for each pair of states."""
    (p1, r1), (p0, r0) = family.frame(ahead), family.frame(behind)
    return np.hstack([(p1 - p0) / family.size, Rotation.from_matrix(r1 @ r0.mT).as_rotvec()]).T / (2 * H)


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, atol=1e-6 * max(1, np.abs(expected).max()))


def test_maps_by_pose_match_the_inverse_solution(c):
    family, maps = c.machine.family, Jacobians.at(c)
    pose, drives = scales(family.pose, family.size), scales(family.drives, family.size)[:, None]
    ahead, behind = (c.machine.reach(c.pose + h * np.diag(pose), c.inverse_hints) for h in (H, -H))
    rates = (ahead.q - behind.q).T / (2 * H * drives)
    assert_close(maps.drive_by_pose * pose / drives, rates)
    twists = twists_between(family, ahead.state, behind.state)
    assert_close(maps.twist_by_pose * pose / twist_scales(family.size)[:, None], twists)
    assert_close(maps.drive_by_twist * twist_scales(family.size) @ twists / drives, rates)


def test_maps_by_drive_match_the_forward_solution(c):
    family, maps = c.machine.family, Jacobians.at(c)
    rates = maps.agreed_by_drive * scales(family.drives, family.size)
    states = np.tile(c.state, (len(c.q), 1))
    ahead, behind = (polished(family, states, c.q + h * rates.T)[0] for h in (H, -H))
    assert_close(
        maps.twist_by_drive @ rates / twist_scales(family.size)[:, None], twists_between(family, ahead, behind)
    )
    pose = scales(family.pose, family.size)[:, None]
    assert_close(maps.pose_by_drive @ rates / pose, (family.pose_of(ahead) - family.pose_of(behind)).T / (2 * H * pose))
    np.testing.assert_allclose(
        maps.closure.by_step @ maps.step_by_drive @ rates, -maps.closure.by_drive @ rates, atol=1e-9
    )


def test_spare_drives_left_free_move_least(c):
    family, maps = c.machine.family, Jacobians.at(c, ())
    drives = scales(family.drives, family.size)
    assert_close(maps.drive_by_pose / drives[:, None], np.linalg.pinv(maps.pose_by_drive * drives))


def test_a_batch_agrees_with_one_at_a_time(c):
    home = c.machine.home
    both = Jacobians(c.machine.family, np.array([home.state, c.state]), np.array([home.q, c.q]), c.held)
    for name in ("twist_by_drive", "pose_by_drive", "drive_by_pose", "twist_by_pose", "drive_by_twist"):
        assert_close(getattr(both, name)[1], getattr(Jacobians.at(c), name))


def test_one_singular_system_spares_the_batch():
    answers = solved(np.array([np.zeros((2, 2)), 2 * np.eye(2)]), np.ones((2, 1)))
    np.testing.assert_array_equal(answers[..., 0], [[np.nan, np.nan], [0.5, 0.5]])
