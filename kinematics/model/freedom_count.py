"""How many freedoms a drawing has, and how many its drives fix, whether or not it is a finished machine.

Each moving body has a twist, and each connection forbids some of the relative motion. The count is by rank, so it is
right for over-constrained linkages too. At a singularity it includes the motions that are only instantaneous.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm, unit
from kinematics.model.position.freedoms import LOST, null_space
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure
from kinematics.model.topology import struts, without_idle_spins


class FreedomCount(NamedTuple):
    freedoms: int  # without the idle spins of rods and points
    driven: int  # of those; less than the number of drives if some are redundant
    loose: tuple[str, ...]  # the bodies that can move with the drives locked


def count_freedoms(structure: Structure) -> FreedomCount:
    if not structure.connections:
        return FreedomCount(0, 0, ())
    twists = _Twists(structure)
    motions = null_space(np.vstack([np.zeros(twists.width), *_constraints(structure, twists)]))
    if not motions.size:
        return FreedomCount(0, 0, ())
    rates = np.array([np.zeros(twists.width), *(_rate(drive, twists) for drive in structure.drives)])
    left = motions @ null_space(rates @ motions)
    shares = norm(left.reshape(len(twists.bodies), -1))
    loose = tuple(body for body, share in zip(twists.bodies, shares, strict=True) if share > LOST**0.5)
    return FreedomCount(motions.shape[1], motions.shape[1] - left.shape[1], loose)


class _Twists:
    """Rows that pick motions out of all the moving bodies' twists. Lengths are in sizes, from the centre."""

    def __init__(self, structure: Structure) -> None:
        self.bodies = [body for body in structure.bodies if body != BASE]
        self.width = 6 * len(self.bodies)
        self._centre, self._size = structure.centre, structure.size or 1.0

    def of(self, body: str, point: Points) -> Array:
        """Its spin, and the velocity of one of its points, shape (6, width)."""
        rows = np.zeros((6, self.width))
        if body in self.bodies:
            first = 6 * self.bodies.index(body)
            rows[:, first : first + 6] = np.eye(6)
            rows[3:, first : first + 3] = cross(np.eye(3), (point - self._centre) / self._size).T
        return rows


def _allowed(joint: Joint) -> Array:
    """The relative twists that it allows, as rows."""
    zero = np.zeros(3)
    turn, slide = np.append(joint.axis, zero), np.append(zero, joint.axis)
    second_turn = np.append(joint.axis if joint.axis2 is None else joint.axis2, zero)
    twists = {
        JointType.REVOLUTE: [turn],
        JointType.PRISMATIC: [slide],
        JointType.CYLINDRICAL: [slide, turn],
        JointType.UNIVERSAL: [turn, second_turn],
        JointType.SPHERICAL: list(np.eye(3, 6)),
        JointType.FIXED: [np.zeros(6)],
    }
    return np.array(twists[joint.type])


def _rate(connection: Connection, twists: _Twists) -> Array:
    """Of a rod's length, or of a joint's first reading."""
    first, second = connection.bodies
    if isinstance(connection, Rod):
        start, end = connection.ends
        along = unit(end - start) if connection.length else np.zeros(3)
        stretch: Array = along @ (twists.of(second, end) - twists.of(first, start))[3:]
        return stretch
    relative = twists.of(second, connection.at) - twists.of(connection.relative_to or first, connection.at)
    rate: Array = _allowed(connection)[0] @ relative
    return rate


def _constraints(structure: Structure, twists: _Twists) -> Iterator[Array]:
    structure, knots = without_idle_spins(structure)
    for joint in structure.joints:
        first, second = (twists.of(body, joint.at) for body in joint.bodies)
        yield null_space(_allowed(joint)).T @ (second - first)
    for rod in structure.rods:
        if not rod.drive:
            yield _rate(rod, twists)
    for knot in knots:
        yield twists.of(knot, structure.centre)[:3]
    for strut in struts(structure):
        start, end = strut.ends
        if start.type is end.type is JointType.SPHERICAL and (start.at != end.at).any():
            yield unit(end.at - start.at) @ twists.of(strut.bodies[0], start.at)[:3]
