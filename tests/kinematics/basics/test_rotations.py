import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinematics.basics.rotations import from_angles, from_vector, to_angles

ORDERS = ["".join(order) for order in itertools.permutations("xyz")]


@pytest.mark.parametrize("order", ORDERS)
def test_angles_agree_with_scipy_both_ways(order):
    rotations = Rotation.random(50, rng=0)
    angles = rotations.as_euler(order.upper())[:, [order.index(axis) for axis in "xyz"]]
    np.testing.assert_allclose(from_angles(angles, order), rotations.as_matrix(), atol=1e-14)
    np.testing.assert_allclose(to_angles(rotations.as_matrix(), order), angles, atol=1e-12)


@pytest.mark.parametrize("order", ORDERS)
def test_gimbal_lock_still_rebuilds_the_rotation(order):
    locked = Rotation.from_euler(order.upper(), [[0.3, np.pi / 2, 1.1], [2.0, -np.pi / 2, -0.4]]).as_matrix()
    np.testing.assert_allclose(from_angles(to_angles(locked, order), order), locked, atol=1e-14)


def test_rotation_vectors_agree_with_scipy():
    vectors = np.random.default_rng(0).normal(size=(4, 3)) * [[0], [1e-9], [1], [10]]
    np.testing.assert_allclose(from_vector(vectors), Rotation.from_rotvec(vectors).as_matrix(), atol=1e-14)
