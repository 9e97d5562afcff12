"""Shorthand with which the families write their structures."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import EX, EZ, Points, cross, dot, unit
from kinematics.model.structure import UNLIMITED, Cone, Frame, Joint, JointType, Range

ORIGIN = np.zeros(3)
_IDENTITY = np.eye(3)


def hinge(name: str, first: str, second: str, axis: Points = EZ, at: Points = ORIGIN, **more: Any) -> Joint:
    return Joint(name, JointType.REVOLUTE, (first, second), at, axis, **more)


def slide(name: str, first: str, second: str, axis: Points = EX, **more: Any) -> Joint:
    return Joint(name, JointType.PRISMATIC, (first, second), ORIGIN, axis, **more)


def ball(name: str, first: str, second: str, at: Points) -> Joint:
    return Joint(name, JointType.SPHERICAL, (first, second), at)


def cardan(name: str, first: str, second: str, axis: Points, axis2: Points, **more: Any) -> Joint:
    return Joint(name, JointType.UNIVERSAL, (first, second), ORIGIN, axis, axis2, **more)


def cone(axis: Points, limits: Range) -> Cone | None:
    return None if limits == UNLIMITED else Cone(axis, limits)


def shifted_frames(positions: Points) -> Frame:
    """Of bodies that never turn."""
    return Frame(positions, np.broadcast_to(_IDENTITY, (*positions.shape, 3)))


def link_frames(origins: Points, along: Points, normals: Points) -> Frame:
    """Of links on hinges: z is the hinge's axis, a unit vector, and x points as nearly `along` as it can."""
    x = unit(along - dot(along, normals)[..., None] * normals)
    z = np.broadcast_to(normals, x.shape)
    return Frame(np.broadcast_to(origins, x.shape), np.stack([x, cross(z, x), z], axis=-1))


def each_leg(**frames: Frame) -> dict[str, Frame]:
    """Frames whose last leading axis counts the legs, by their names with each leg's number."""
    return {
        f"{name}{leg + 1}": Frame(position[..., leg, :], rotation[..., leg, :, :])
        for name, (position, rotation) in frames.items()
        for leg in range(position.shape[-2])
    }


def numbered(count: int) -> Iterable[tuple[int, str]]:
    """Each leg's index, and the number in its parts' names."""
    return ((leg, str(leg + 1)) for leg in range(count))


def flat(legs: Iterable[Sequence[Any]]) -> tuple[Any, ...]:
    return tuple(part for leg in legs for part in leg)
