"""Another drawing of the same joints and rods, as errors of the first."""

import numpy as np
from scipy.spatial.transform import Rotation

from kinematics.basics.arrays import Array, Points, angle_between, cross, unit
from kinematics.basics.rotations import from_vector
from kinematics.basics.units import Kind
from kinematics.model.building_errors.effects import BuildingErrors
from kinematics.model.building_errors.sources import Category, ErrorSource
from kinematics.model.structure import FIXED_FRAME, Connection, Frame, Joint, JointType, Rod, Structure, point_on

_MOVES = (Kind.LENGTH, Category.PLACE), (Kind.ANGLE, Category.AXIS)


def basis_sources(structure: Structure) -> list[ErrorSource]:
    """Three shifts and three turns of every seat, and then a stretch of every rod. Many of them amount to the same."""
    seats = [(each, body) for each in structure.connections.values() for body in each.bodies]
    moves = [
        ErrorSource("", kind, category, "", (each.name,), body, axis, point_on(each, body))
        for each, body in seats
        for kind, category in _MOVES
        for axis in np.eye(3)
    ]
    return [*moves, *(ErrorSource("", Kind.LENGTH, Category.LENGTH, "", (rod.name,)) for rod in structure.rods)]


def difference(errors: BuildingErrors, new: Structure) -> Array:
    """The errors in the `basis_sources` with which the machine reads and moves as the new drawing does."""
    old = errors.model.structure
    reframing = old.frame.then(new.frame.inverse)  # the reported frame has no errors, so the output's seats take them
    seats = [
        (reframing if body == old.output else FIXED_FRAME).then(_seat(each, new.connections[name], side))
        for name, each in old.connections.items()
        for side, body in enumerate(each.bodies)
    ]
    position, rotation = (np.array(part) for part in zip(*seats, strict=True))
    pivots = (errors.pivots + errors.model.origin) / errors.model.metres
    moves = np.hstack([position + np.matvec(rotation, pivots) - pivots, Rotation.from_matrix(rotation).as_rotvec()])
    stretches = [b.zero - a.zero if a.drive else b.length - a.length for a, b in zip(old.rods, new.rods, strict=True)]
    return np.concatenate([moves.ravel(), stretches])


def _seat(old: Connection, new: Connection, side: int) -> Frame:
    """How it has moved. A joint's second seat also takes up the change in its reading as drawn."""
    body = old.bodies[side]
    before, after = point_on(old, body), point_on(new, body)
    if isinstance(old, Rod) or not isinstance(new, Joint):
        return Frame(after - before, np.eye(3))
    if side and old.type is JointType.UNIVERSAL and old.axis2 is not None and new.axis2 is not None:
        turn = from_vector(_least_turn(old.axis2, new.axis2))
    else:
        turn = from_vector(_least_turn(old.axis, new.axis))
    if side and old.type is JointType.REVOLUTE:
        turn = from_vector((new.value - old.value) * new.axis) @ turn
    if side and old.type is JointType.PRISMATIC:
        after = after + (new.value - old.value) * new.axis
    return Frame(after - turn @ before, turn)


def _least_turn(old: Points, new: Points) -> Points:
    return unit(cross(old, new)) * angle_between(old, new)
