"""Twists and wrenches, shape (..., 6), along the base's axes and about one fixed origin.

A twist is the velocity of the body's point at the origin, and then its angular velocity. A wrench is a force, and
then its moment about the origin. Their dot product is a power.
"""

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.model.multibody.batches import cross, joined, turned
from kinematics.model.structure import Frame


def turn_about(point: Points, axis: Points) -> Array:
    return joined(cross(point, axis), axis)


def slide_along(axis: Points) -> Array:
    return joined(axis, np.zeros(3))


def force_at(point: Points, force: Points) -> Array:
    return joined(force, cross(point, force))


def couple(moment: Points) -> Array:
    return joined(np.zeros(3), moment)


def twist_at(twist: Array, point: Points) -> Array:
    """The velocity of the body's point there, and its angular velocity."""
    return joined(velocity_at(twist, point), twist[..., 3:])


def wrench_at(wrench: Array, point: Points) -> Array:
    """The force, and its moment about that point. With minus the point, this is its own inverse."""
    return joined(wrench[..., :3], wrench[..., 3:] - cross(point, wrench[..., :3]))


def velocity_at(twist: Array, point: Points) -> Points:
    return twist[..., :3] + cross(twist[..., 3:], point)


def acceleration_at(twist: Array, twist_rate: Array, point: Points) -> Points:
    return velocity_at(twist_rate, point) + cross(twist[..., 3:], velocity_at(twist, point))


def carried_twist(frame: Frame, twist: Array) -> Array:
    """A twist that is fixed in a body, once that body has moved."""
    spin = turned(frame.rotation, twist[..., 3:])
    return joined(turned(frame.rotation, twist[..., :3]) + cross(frame.position, spin), spin)


def carried_wrench(frame: Frame, wrench: Array) -> Array:
    force = turned(frame.rotation, wrench[..., :3])
    return joined(force, turned(frame.rotation, wrench[..., 3:]) + cross(frame.position, force))


def twist_drift(carrier: Array, twist: Array) -> Array:
    """The rate of a twist that is fixed in a body whose own twist is `carrier`: their Lie bracket."""
    velocity, spin = carrier[..., :3], carrier[..., 3:]
    return joined(cross(spin, twist[..., :3]) + cross(velocity, twist[..., 3:]), cross(spin, twist[..., 3:]))


def wrench_drift(carrier: Array, wrench: Array) -> Array:
    """The same for a wrench."""
    velocity, spin = carrier[..., :3], carrier[..., 3:]
    return joined(cross(spin, wrench[..., :3]), cross(spin, wrench[..., 3:]) + cross(velocity, wrench[..., :3]))
