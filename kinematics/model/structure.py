"""A machine as rigid bodies, and the joints and rods between them. It is plain, immutable data.

Each point and direction is given in the frame of the body in which it is fixed. A structure is **drawn** when all
those frames coincide with the base's, as in a design file; `Structure.placed` draws any other. Lengths are in the
design's unit and angles in radians.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from kinematics.basics.arrays import EZ, Points, Rotations, norm

BASE = "base"
CARTESIAN = ("x", "y", "z", "roll", "pitch", "yaw")  # the pose coordinates that are not joints
UNLIMITED = (-np.inf, np.inf)

Range: TypeAlias = tuple[float, float]
Ranges: TypeAlias = Callable[[str], Range]
"""The limits of a drive or a passive quantity, by its name."""


def unlimited(name: str) -> Range:
    return UNLIMITED


class Frame(NamedTuple):
    """Where a body's own frame is in the base frame. Both parts may have leading axes."""

    position: Points
    rotation: Rotations

    def at(self, point: Points) -> Points:
        return self.position + self.rotation @ point

    def then(self, inner: "Frame") -> "Frame":
        """A frame that is given in this one."""
        return Frame(self.position + np.matvec(self.rotation, inner.position), self.rotation @ inner.rotation)

    @property
    def inverse(self) -> "Frame":
        """The base frame, in this one."""
        return Frame(-np.matvec(self.rotation.mT, self.position), self.rotation.mT)

    def local(self, points: Points) -> Points:
        """Points (..., 3) of the base frame, in this single frame."""
        return (points - self.position) @ self.rotation

    def in_base(self, points: Points) -> Points:
        """Points (..., 3) of this single frame, in the base frame."""
        return self.position + points @ self.rotation.T


FIXED_FRAME = Frame(np.zeros(3), np.eye(3))


class JointType(StrEnum):
    REVOLUTE = "revolute"
    PRISMATIC = "prismatic"
    CYLINDRICAL = "cylindrical"
    UNIVERSAL = "universal"
    SPHERICAL = "spherical"
    FIXED = "fixed"

    @property
    def freedoms(self) -> int:
        return {"fixed": 0, "cylindrical": 2, "universal": 2, "spherical": 3}.get(self.value, 1)


SLIDING = JointType.PRISMATIC, JointType.CYLINDRICAL


@dataclass(frozen=True, eq=False)
class Joint:
    """Its reading is `value` plus the second body's motion relative to the first, along or about `axis`.

    A cylindrical joint reads its slide and then its turn, a universal joint its turn about each axis, and a spherical
    one the angle between its two axes.
    """

    name: str
    type: JointType
    bodies: tuple[str, str]
    at: Points  # in the second body
    axis: Points = field(default_factory=lambda: EZ)  # in the first body, of unit length
    axis2: Points | None = None  # in the second: a universal joint's other axis, or the stud of a ball in its socket
    drive: bool = False
    value: float = 0.0
    range: Range = UNLIMITED
    value2: float = 0.0  # of the second reading
    range2: Range = UNLIMITED
    relative_to: str | None = None  # the body from which it is read, in place of the first


class Cone(NamedTuple):
    """What a rod end allows: a range of the angle from `axis` to the rod, which points from its first end on."""

    axis: Points
    range: Range


@dataclass(frozen=True, eq=False)
class Rod:
    """A bar with a ball joint at each end, whose spin is no freedom. A driven one is telescopic."""

    name: str
    bodies: tuple[str, str]
    ends: tuple[Points, Points]
    drive: bool = False
    zero: float = 0.0  # its length when it reads zero
    range: Range = UNLIMITED
    cones: tuple[Cone | None, Cone | None] = (None, None)
    cable: bool = False  # a driven rod that can only pull
    least_tension: float = 0.0  # that keeps a cable taut, in N

    @property
    def length(self) -> float:
        """As drawn."""
        return float(norm(self.ends[1] - self.ends[0]))

    @property
    def value(self) -> float:
        return self.length - self.zero


Connection: TypeAlias = Joint | Rod


@dataclass(frozen=True)
class Chain:
    """The links and joints of a mechanism, or of one stage of it, as the mobility formula counts them."""

    name: str
    links: int  # with the ground
    joints: tuple[int, ...]  # how many allow one freedom, how many two, and so on
    idle: int = 0  # spins of rods between two ball joints
    space: int = 6  # the freedoms of a free link: 3 in a planar or spherical chain

    @property
    def mobility(self) -> int:
        """Grübler's count, less the idle spins."""
        removed = sum(count * (self.space - freedoms) for freedoms, count in enumerate(self.joints, 1))
        return self.space * (self.links - 1) - removed - self.idle


@dataclass(frozen=True, eq=False)
class Structure:
    """Bodies exist by being named. The drives are the driven joints in order, and then the driven rods."""

    joints: tuple[Joint, ...]
    rods: tuple[Rod, ...] = ()
    output: str = "platform"
    frame: Frame = FIXED_FRAME  # the frame that is reported, in the output body
    pose: tuple[str, ...] = ()  # of x, y, z, roll, pitch, yaw and the joints' names; by default, whichever suit
    order: str = "zyx"  # of the pose's rotations, as in `from_angles`
    least_size: float = 0.0  # for a machine whose joints say nothing of its size, as a spherical one's do not
    stages: tuple[Chain, ...] = ()  # in series, so that their mobilities add
    work: Frame = FIXED_FRAME  # the frame in which the pose is given

    @cached_property
    def connections(self) -> dict[str, Connection]:
        both: list[Connection] = [*self.joints, *self.rods]
        return {each.name: each for each in both}

    @cached_property
    def drives(self) -> tuple[Connection, ...]:
        return tuple(each for each in self.connections.values() if each.drive)

    @cached_property
    def bodies(self) -> dict[str, tuple[Connection, ...]]:
        """Each body with what is attached to it, the base first."""
        bodies: dict[str, tuple[Connection, ...]] = {BASE: ()}
        for each in self.connections.values():
            for body in each.bodies:
                bodies[body] = (*bodies.get(body, ()), each)
        return bodies

    def points(self, body: str) -> Points:
        """Where each connection meets a body of a drawn structure, shape (k, 3)."""
        return np.array([point_on(each, body) for each in self.bodies[body]]).reshape(-1, 3)

    @cached_property
    def _every_point(self) -> Points:
        return np.concatenate([self.points(body) for body in self.bodies])

    @cached_property
    def centre(self) -> Points:
        """Of a drawn structure."""
        centre: Points = self._every_point.mean(axis=0)
        return centre

    @cached_property
    def size(self) -> float:
        """The greatest distance between two joints of a drawn structure."""
        points = self._every_point
        return max(float(norm(points[:, None] - points).max()), self.least_size)

    def limited(self, ranges: Ranges) -> "Structure":
        """With the limits that go by its connections' own names."""

        def own(limits: Range, name: str) -> Range:
            return given if (given := ranges(name)) != UNLIMITED else limits

        def joint(old: Joint) -> Joint:
            return replace(old, range=own(old.range, old.name), range2=own(old.range2, f"{old.name}_2"))

        def rod(old: Rod) -> Rod:
            cones = enumerate(old.cones, 1)
            first, second = (cone and cone._replace(range=own(cone.range, f"{old.name}_end{k}")) for k, cone in cones)
            return replace(old, range=own(old.range, old.name), cones=(first, second))

        return replace(self, joints=tuple(map(joint, self.joints)), rods=tuple(map(rod, self.rods)))

    def placed(self, frames: Mapping[str, Frame], readings: Mapping[str, tuple[float, ...]]) -> "Structure":
        """Drawn with the bodies in those frames. A joint that is not among the `readings` keeps its values."""
        frames = {BASE: FIXED_FRAME, **frames}

        def joint(old: Joint) -> Joint:
            first, second = (frames[body] for body in old.bodies)
            value, value2, *_ = (*readings.get(old.name, (old.value, old.value2)), old.value2)
            axis2 = None if old.axis2 is None else second.rotation @ old.axis2
            axis = first.rotation @ old.axis
            return replace(old, at=second.at(old.at), axis=axis, axis2=axis2, value=value, value2=value2)

        def rod(old: Rod) -> Rod:
            first, second = (frames[body] for body in old.bodies)
            lower, upper = (
                cone and cone._replace(axis=frame.rotation @ cone.axis)
                for cone, frame in zip(old.cones, (first, second), strict=True)
            )
            return replace(old, ends=(first.at(old.ends[0]), second.at(old.ends[1])), cones=(lower, upper))

        output = frames[self.output]
        frame = Frame(output.at(self.frame.position), output.rotation @ self.frame.rotation)
        return replace(self, joints=tuple(map(joint, self.joints)), rods=tuple(map(rod, self.rods)), frame=frame)


def point_on(connection: Connection, body: str) -> Points:
    return connection.at if isinstance(connection, Joint) else connection.ends[connection.bodies.index(body)]


def other_body(connection: Connection, body: str) -> str:
    return connection.bodies[connection.bodies[0] == body]


def is_type(connection: Connection, *types: JointType) -> bool:
    return isinstance(connection, Joint) and connection.type in types


def key_of(connection: Connection) -> str:
    """What a design file calls it."""
    return f"geometry.{'joints' if isinstance(connection, Joint) else 'rods'}.{connection.name}"
