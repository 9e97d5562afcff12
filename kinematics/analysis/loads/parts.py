"""The parts of a structure that bear a load, by name."""

from typing import NamedTuple

from kinematics.basics.arrays import norm
from kinematics.model.structure import BASE, Joint, JointType, Structure
from kinematics.model.topology import COINCIDENT, legs

_PIVOTS = JointType.REVOLUTE, JointType.UNIVERSAL, JointType.SPHERICAL


class Bearing(NamedTuple):
    """A joint, or the ball joint at an end of a rod. Its load is what the first body exerts on the second."""

    name: str
    bodies: tuple[str, str]
    leg: int
    is_ball: bool  # so that it bears no moment


class Member(NamedTuple):
    """A rod, or a link between two free pivots. The output is none, since the load may act anywhere along it."""

    name: str
    ends: tuple[int, int]  # among the bearings
    sides: tuple[int, int]  # 1 where it is that bearing's second body, and −1 where it is the first
    leg: int


class Parts(NamedTuple):
    bearings: list[Bearing]  # the structure's joints, and then both ends of each rod
    members: list[Member]  # its rods, and then the links

    @property
    def joints(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.bearings)

    @property
    def rods(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.members)


def parts_of(structure: Structure) -> Parts:
    """For a drawn structure."""
    leg, joints = legs(structure).of_connection, structure.joints
    bearings = [Bearing(each.name, each.bodies, leg[each.name], each.type is JointType.SPHERICAL) for each in joints]
    members = []
    for rod in structure.rods:
        members.append(Member(rod.name, (len(bearings), len(bearings) + 1), (1, -1), leg[rod.name]))
        for end, bodies in enumerate(((rod.bodies[0], rod.name), (rod.name, rod.bodies[1])), 1):
            bearings.append(Bearing(_unused(f"{rod.name}_end{end}", structure), bodies, leg[rod.name], True))
    rods = {rod.name for rod in structure.rods}
    for body, held in structure.bodies.items():
        pivots = [each for each in held if isinstance(each, Joint) and each.type in _PIVOTS and not each.drive]
        if body in (BASE, structure.output) or not len(held) == len(pivots) == 2:
            continue
        first, second = pivots
        if norm(first.at - second.at) > COINCIDENT * structure.size:
            sides = (1 if first.bodies[1] == body else -1), (1 if second.bodies[1] == body else -1)
            name = f"{body}_link" if body in rods else body
            members.append(Member(name, (joints.index(first), joints.index(second)), sides, leg[first.name]))
    return Parts(bearings, members)


def _unused(name: str, structure: Structure) -> str:
    return _unused(f"{name}_", structure) if name in structure.connections else name
