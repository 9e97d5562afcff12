"""A structure as MuJoCo holds one: a tree of bodies, and the constraints that close its loops.

A ball or a plain pin that closes a loop becomes one or two points at which its bodies are connected. Any other joint
that does so carries a **twin** of its second body, which is welded to that body. So every reading that is driven or
limited is the coordinate of a joint. Everything is at home, in the base frame and the design's unit.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from kinematics.basics.arrays import Points, cross, perpendicular, unit
from kinematics.exchange.mjcf.markup import Names
from kinematics.model.links import links
from kinematics.model.structure import BASE, SLIDING, UNLIMITED, Joint, JointType, Range, Rod, Structure, other_body
from kinematics.model.topology import depths, is_planar, pieces, without_idle_spins

_PIN = 0.25  # in sizes: from a pin's centre to each of the two points that stand for it


class Freedom(NamedTuple):
    """One of MuJoCo's joints, at the origin of its body."""

    name: str
    type: Literal["hinge", "slide", "ball", "free"]
    axis: Points | None = None
    range: Range = UNLIMITED
    drive: str | None = None  # the drive that it is


@dataclass(eq=False)
class Body:
    """Its axes are the base's at home."""

    name: str
    link: str
    origin: Points
    freedoms: list[Freedom]
    children: list["Body"] = field(default_factory=list)


class Closure(NamedTuple):
    name: str
    bodies: tuple[Body, Body]
    at: Points | None  # where they are connected; None for a weld


class Lean(NamedTuple):
    """The range of the angle between two directions, each fixed in one of the bodies."""

    name: str
    bodies: tuple[Body, Body]
    at: Points
    directions: tuple[Points, Points]
    range: Range


class Tree:
    def __init__(self, structure: Structure, size: float) -> None:
        self._structure, knots = without_idle_spins(structure)
        self._size, self._depths = size, depths(structure)
        own_names = Names("world")
        self._names = {link: own_names.new(link) for link in links(structure)}
        self._twin_names = own_names
        self.world = Body("world", "", np.zeros(3), [])
        self.of_link: dict[str, Body] = {}
        self.bodies: list[Body] = []  # with the twins
        self.closures: list[Closure] = []
        self.leans: list[Lean] = []

        joints = [_read_elsewhere(joint) if joint.relative_to else joint for joint in self._structure.joints]
        branches = self._spanning([joint for joint in joints if knots.isdisjoint(joint.bodies)])
        self._grow(self._add(self.world, BASE, np.zeros(3), []), branches)
        for link in sorted(structure.bodies, key=lambda body: (body != structure.output, -len(structure.bodies[body]))):
            if link not in self.of_link:
                self._grow(self._float(link, turns=link not in knots), branches)
        for joint in joints:
            if joint not in branches:
                self._close(joint)
            if joint.type is JointType.SPHERICAL and joint.axis2 is not None:
                self._limit_lean(joint.name, joint.bodies, joint.at, (joint.axis, joint.axis2), joint.range)
        for joint in self._structure.joints:
            if joint.relative_to and (joint.drive or joint.range != UNLIMITED):
                self._follow(joint, joint.relative_to)
        for index, rod in enumerate(structure.rods):
            self._hang_rod(rod, [name for name, link in links(structure).items() if link.rod == index])

    def _spanning(self, joints: list[Joint]) -> list[Joint]:
        """Kruskal's forest. The loops are cut at the joints that need no twin, as far from the base as can be."""

        def order(joint: Joint) -> tuple[int, int]:
            rank = 2 if joint.type is JointType.SPHERICAL else 1 if _is_plain_pin(joint) else -joint.drive
            return rank, sum(self._depths[body] for body in joint.bodies)

        bodies, chosen = self._structure.bodies, list[Joint]()
        for joint in sorted(joints, key=order):
            if len(pieces(bodies, [*chosen, joint])) < len(bodies) - len(chosen):
                chosen.append(joint)
        return [joint for joint in joints if joint in chosen]

    def _add(self, parent: Body, link: str, origin: Points, freedoms: list[Freedom]) -> Body:
        """The link's own body or, if it has one already, a twin."""
        name = self._twin_names.new(f"{link}_twin") if link in self.of_link else self._names[link]
        body = Body(name, link, origin, freedoms)
        parent.children.append(body)
        self.bodies.append(body)
        self.of_link.setdefault(link, body)
        return body

    def _grow(self, parent: Body, branches: list[Joint]) -> None:
        for joint in branches:
            if parent.link in joint.bodies and (link := other_body(joint, parent.link)) not in self.of_link:
                freedoms = _freedoms(joint) if link == joint.bodies[1] else _reversed(_freedoms(joint))
                self._grow(self._add(parent, link, joint.at, freedoms), branches)

    def _float(self, link: str, *, turns: bool) -> Body:
        """A body that only rods or balls hold. A point keeps its orientation."""
        slides = [Freedom(f"{link}_{name}", "slide", axis) for name, axis in zip("xyz", np.eye(3), strict=True)]
        origin = self._structure.points(link).mean(axis=0)
        return self._add(self.world, link, origin, [Freedom(link, "free")] if turns else slides)

    def _close(self, joint: Joint) -> None:
        first, second = (self.of_link[body] for body in joint.bodies)
        if joint.type is JointType.FIXED:
            self.closures.append(Closure(joint.name, (first, second), None))
        elif joint.type is JointType.SPHERICAL or (_is_plain_pin(joint) and is_planar(self._structure)):
            self.closures.append(Closure(joint.name, (first, second), joint.at))
        elif _is_plain_pin(joint):
            for side, reach in (("a", -_PIN * self._size), ("b", _PIN * self._size)):
                self.closures.append(Closure(f"{joint.name}_{side}", (first, second), joint.at + reach * joint.axis))
        elif second.link == BASE:  # which has no mass to share with a twin
            self._weld_twin(joint, second, first, _reversed(_freedoms(joint)))
        else:
            self._weld_twin(joint, first, second, _freedoms(joint))

    def _weld_twin(self, joint: Joint, parent: Body, body: Body, freedoms: list[Freedom]) -> None:
        twin = self._add(parent, body.link, joint.at, freedoms)
        self.closures.append(Closure(joint.name, (body, twin), None))

    def _follow(self, joint: Joint, reference: str) -> None:
        """A reading from another body, as through a belt, is that of a twin which hangs on that body."""
        reading, across = _freedoms(joint)[0], perpendicular(joint.axis)
        axes = {"u": across, "v": cross(joint.axis, across), "w": joint.axis}
        slides = [Freedom(f"{joint.name}_{name}", "slide", axis) for name, axis in axes.items()]
        turning = reading.type == "hinge"
        freedoms = [*slides, reading] if turning else [*slides[:2], reading, Freedom(f"{joint.name}_turn", "ball")]
        self._weld_twin(joint, self.of_link[reference], self.of_link[joint.bodies[1]], freedoms)

    def _hang_rod(self, rod: Rod, halves: list[str]) -> None:
        """By a ball at the end that is nearer the base. Its other end is connected."""
        near, far = sorted((0, 1), key=lambda end: self._depths[rod.bodies[end]])
        at_end = halves[0], halves[-1]
        ball = Freedom(f"{rod.name}_end{near + 1}", "ball")
        tip = self._add(self.of_link[rod.bodies[near]], at_end[near], rod.ends[near], [ball])
        if rod.drive:
            slide = Freedom(rod.name, "slide", unit(rod.ends[far] - rod.ends[near]), rod.range, rod.name)
            tip = self._add(tip, at_end[far], rod.ends[far], [slide])
        self.closures.append(Closure(f"{rod.name}_end{far + 1}", (tip, self.of_link[rod.bodies[far]]), rod.ends[far]))
        along = unit(rod.ends[1] - rod.ends[0])
        for end, cone in enumerate(rod.cones):
            if cone:
                held = rod.bodies[end], at_end[end]
                self._limit_lean(f"{rod.name}_end{end + 1}", held, rod.ends[end], (cone.axis, along), cone.range)

    def _limit_lean(
        self, name: str, held: tuple[str, str], at: Points, directions: tuple[Points, Points], limits: Range
    ) -> None:
        if limits[0] > 0 or limits[1] < np.pi:
            self.leans.append(Lean(name, (self.of_link[held[0]], self.of_link[held[1]]), at, directions, limits))


def _is_plain_pin(joint: Joint) -> bool:
    return joint.type is JointType.REVOLUTE and not joint.drive and joint.range == UNLIMITED


def _read_elsewhere(joint: Joint) -> Joint:
    """The bare joint, whose name, drive and range go to the reading from the other body."""
    return replace(joint, name=f"{joint.name}_own", drive=False, range=UNLIMITED)


def _freedoms(joint: Joint) -> list[Freedom]:
    """From its first body to its second."""
    slides = joint.type in SLIDING
    drive = joint.name if joint.drive else None
    first = Freedom(joint.name, "slide" if slides else "hinge", joint.axis, joint.range, drive)
    second = Freedom(f"{joint.name}_2", "hinge", joint.axis if slides else joint.axis2, joint.range2)
    return (
        [Freedom(joint.name, "ball")] if joint.type is JointType.SPHERICAL else [first, second][: joint.type.freedoms]
    )


def _reversed(freedoms: list[Freedom]) -> list[Freedom]:
    """From the second body to the first, with the same readings."""
    return [each if each.axis is None else each._replace(axis=-each.axis) for each in reversed(freedoms)]
