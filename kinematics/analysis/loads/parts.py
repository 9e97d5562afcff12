"""The parts of a structure that bear a load, by name."""

from collections.abc import Collection
from typing import NamedTuple

from kinematics.model.axial_links import bars
from kinematics.model.structure import JointType, Structure
from kinematics.model.topology import legs


class Bearing(NamedTuple):
    """A joint, or the ball joint at an end of a rod. Its load is what the first body exerts on the second."""

    name: str
    bodies: tuple[str, str]
    leg: int
    is_ball: bool  # so that it bears no moment


class Member(NamedTuple):
    """A rod, or a straight or telescopic link between two free pivots. The output is none: a load acts along it."""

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
            bearings.append(
                Bearing(_unused(f"{rod.name}_end{end}", structure.connections), bodies, leg[rod.name], True)
            )
    for bar in bars(structure):
        if bar.pivots and structure.output not in (link.name for link in bar.links):
            (first, second), (foot, head) = bar.pivots, bar.bodies
            sides = (1 if first.bodies[1] == foot else -1), (1 if second.bodies[1] == head else -1)
            name = _unused(bar.name, [each.name for each in members])
            members.append(Member(name, (joints.index(first), joints.index(second)), sides, leg[first.name]))
    return Parts(bearings, members)


def _unused(name: str, taken: Collection[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
