"""Rotation matrices for one input or a batch.

scipy's `Rotation` does the same and the tests check against it. It is not used here because a slider step
needs dozens of single rotations, where its cost for each call would use up the step's time.
"""

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, norm, unit, wrapped

_IDENTITY = np.eye(3)
_SKEW = np.cross(_IDENTITY[:, None], -_IDENTITY).reshape(3, 9)


def _quaternion_products(rotation: Rotations) -> Array:
    """4·q·qᵀ less the identity, which is linear in the rotation."""
    trace, sines = np.trace(rotation), _SKEW @ rotation.ravel()
    return np.block([[trace, sines], [sines[:, None], rotation + rotation.T - trace * _IDENTITY]])


_PRODUCTS = np.array([_quaternion_products(entry.reshape(3, 3)).ravel() for entry in np.eye(9)])


def skew(vectors: Points) -> Array:
    """The matrices K for which K·b = vector × b, shape (..., 3, 3)."""
    return (vectors @ _SKEW).reshape(*vectors.shape, 3)


def about_axis(axis: int, angles: Array) -> Rotations:
    """Right-handed rotations about x (0), y (1) or z (2)."""
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrices = np.zeros((*np.shape(angles), 3, 3))
    matrices[..., axis, axis] = 1.0
    matrices[..., i, i] = matrices[..., j, j] = np.cos(angles)
    matrices[..., j, i] = np.sin(angles)
    matrices[..., i, j] = -matrices[..., j, i]
    return matrices


def from_vector(turns: Points) -> Rotations:
    """Rotations about each vector by its length (Rodrigues' formula)."""
    angle = np.maximum(norm(turns), 1e-100)[..., None, None]
    k = skew(turns) / angle
    matrices: Rotations = _IDENTITY + np.sin(angle) * k + 2 * np.sin(angle / 2) ** 2 * (k @ k)
    return matrices


def vector_rates(turns: Points) -> Array:
    """The matrices that take the rate of each vector to the angular velocity of its `from_vector`."""
    angle = np.maximum(norm(turns), 1e-100)[..., None, None]
    k = skew(turns) / angle
    matrices: Array = _IDENTITY + 2 * np.sin(angle / 2) ** 2 / angle * k + (1 - np.sin(angle) / angle) * (k @ k)
    return matrices


def from_angles(angles: Array, order: str) -> Rotations:
    """Rotations from angles about x, y and z, shape (..., 3). The order "zyx" means Rz·Ry·Rx."""
    i, j, k = ("xyz".index(axis) for axis in order)
    cos, sin = np.cos(angles), np.sin(angles) * (1.0 if (j - i) % 3 == 1 else -1.0)
    ci, cj, ck, si, sj, sk = (part[..., axis] for part in (cos, sin) for axis in (i, j, k))
    r = np.empty((*angles.shape, 3))
    r[..., i, i], r[..., i, j], r[..., i, k] = cj * ck, -cj * sk, sj
    r[..., j, i], r[..., j, j], r[..., j, k] = ci * sk + si * sj * ck, ci * ck - si * sj * sk, -si * cj
    r[..., k, i], r[..., k, j], r[..., k, k] = si * sk - ci * sj * ck, si * ck + ci * sj * sk, ci * cj
    return r


def to_angles(rotations: Rotations, order: str) -> Array:
    """The inverse of `from_angles`, with the middle rotation within ±90°.

    The last angle is found from the first, so the three rebuild the rotation even in gimbal lock.
    """
    i, j, k = ("xyz".index(axis) for axis in order)
    sign = 1.0 if (j - i) % 3 == 1 else -1.0
    r = rotations
    angles = np.empty(r.shape[:-1])
    angles[..., i] = np.arctan2(-sign * r[..., j, k], r[..., k, k])
    angles[..., j] = np.arctan2(sign * r[..., i, k], np.hypot(r[..., j, k], r[..., k, k]))
    cos, sin = np.cos(angles[..., i]), sign * np.sin(angles[..., i])
    angles[..., k] = np.arctan2(
        sign * (cos * r[..., j, i] + sin * r[..., k, i]), cos * r[..., j, j] + sin * r[..., k, j]
    )
    return wrapped(angles) + 0.0


def to_angles_near(rotations: Rotations, order: str, wanted: Array) -> Array:
    """Of the two sets of angles that name each rotation, that nearer to `wanted`, in which NaN suits any angle."""
    angles = to_angles(rotations, order)
    other = np.pi + np.where(np.arange(3) == "xyz".index(order[1]), -angles, angles)
    own_gap, other_gap = (norm(np.nan_to_num(wrapped(each - wanted)))[..., None] for each in (angles, other))
    return np.where(own_gap <= other_gap, angles, other)


def orthonormal(rotations: Rotations) -> Rotations:
    """Near-rotations with their rounding drift removed."""
    return rotations @ (1.5 * _IDENTITY - 0.5 * rotations.mT @ rotations)


def rotated(rotations: Rotations, points: Points) -> Points:
    """Points (k, 3) turned by each rotation (..., 3, 3), shape (..., k, 3)."""
    return (rotations.reshape(-1, 3) @ points.T).reshape(*rotations.shape[:-1], len(points)).mT


def tilt(rotations: Rotations) -> Array:
    """The angle between the turned z axis and the fixed one."""
    return np.arctan2(np.hypot(rotations[..., 0, 2], rotations[..., 1, 2]), rotations[..., 2, 2])


def rigid_state(position: Points, rotation: Rotations) -> Array:
    """A frame as twelve numbers: its position, then the rows of its rotation."""
    state = np.empty((*np.broadcast_shapes(position.shape[:-1], rotation.shape[:-2]), 12))
    state[..., :3] = position
    state[..., 3:] = rotation.reshape(*rotation.shape[:-2], 9)
    return state


def to_quaternion(rotations: Rotations) -> Array:
    """Unit quaternions, scalar first. Each is read from the row of 4·q·qᵀ that has its largest entry."""
    products = (rotations.reshape(*rotations.shape[:-2], 9) @ _PRODUCTS).reshape(*rotations.shape[:-2], 4, 4) + np.eye(
        4
    )
    largest = np.diagonal(products, axis1=-2, axis2=-1).argmax(axis=-1)
    return unit(np.take_along_axis(products, largest[..., None, None], axis=-2)[..., 0, :])
