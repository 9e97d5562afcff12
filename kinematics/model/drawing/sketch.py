"""A machine's shapes by body, and the work in progress from which they come."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Points, dot, norm, perpendicular, unit
from kinematics.model.shapes import Finish, Part, Rods
from kinematics.model.structure import BASE, Connection, JointType, Structure, is_type, other_body, point_on
from kinematics.model.topology import is_planar, legs

SLIDING = JointType.PRISMATIC, JointType.CYLINDRICAL


class Span(NamedTuple):
    """A rod or a piston rod, whose start is fixed in one body and whose end in another."""

    bodies: tuple[str, str]
    rods: Rods


@dataclass(frozen=True)
class Shapes:
    """Everything is where it is drawn. A telescopic rod's barrel counts as a body, named by `key_of` the rod."""

    of_body: dict[str, list[Part]] = field(default_factory=lambda: defaultdict(list))
    spans: list[Span] = field(default_factory=list)


class Anchor(NamedTuple):
    """A point that a body must reach to hold a joint."""

    point: Points
    axis: Points | None = None  # of a hinge, to which a link's flat sides are square
    ball: bool = False  # which needs a thin neck


class Paint(NamedTuple):
    finish: Finish
    legs: tuple[int] | None = None


class Sketch:
    """`r` is the unit of thickness. A **seat** is where a connection is shown on one of its bodies."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.legs, self.planar = structure, legs(structure), is_planar(structure)
        self.seats = {(each, body): point_on(each, body) for body, held in structure.bodies.items() for each in held}
        self.depth = _depths(structure)
        self.r = _thickness(structure, self.planar)
        self.shapes = Shapes()
        self.anchors: dict[str, list[Anchor]] = {body: [] for body in structure.bodies}
        self.centres: dict[str, Points] = {}  # of the bodies that are curved round a point
        self.towers: list[Points] = []  # the tops of the base's upright rails
        self.label_places: dict[int, tuple[str, Points]] = {}  # by leg, where there is a better one than mid-link

    def add(self, body: str, *parts: Part) -> None:
        self.shapes.of_body[body] += parts

    def span(self, first: str, second: str, rods: Rods) -> None:
        self.shapes.spans.append(Span((first, second), rods))

    def paint(self, body: str) -> Paint:
        if body == BASE:
            return Paint(Finish.FRAME)
        leg = self.legs.of_body.get(body)
        return Paint(Finish.PLATFORM) if leg is None else Paint(Finish.LEG, (leg,))

    def leg_paint(self, connection: Connection) -> Paint:
        return Paint(Finish.LEG, (self.legs.of_connection[connection.name],))

    def is_hub(self, body: str) -> bool:
        """Whether it is the base, a platform, or another body on which several legs meet."""
        met = {self.legs.of_connection[each.name] for each in self.structure.bodies[body]}
        return body in (BASE, self.structure.output) or len(met) > 2

    def inner_first(self, connection: Connection) -> tuple[str, str]:
        """Its bodies, the one nearer to the base first."""
        first, second = connection.bodies
        return (second, first) if self.depth[second] < self.depth[first] else (first, second)

    def other_seats(self, connection: Connection, body: str) -> Points:
        """Shape (k, 3)."""
        others = [self.seats[each, body] for each in self.structure.bodies[body] if each is not connection]
        return np.array(others).reshape(-1, 3)

    def towards_rest(self, connection: Connection, body: str) -> Points:
        """From a seat to the middle of the body's others, or to the tool. It is zero if the body has no more to it."""
        others = self.other_seats(connection, body)
        if not len(others) and body == self.structure.output:
            others = self.structure.frame.position[None]
        gap = others.mean(axis=0) - self.seats[connection, body] if len(others) else np.zeros(3)
        return gap if norm(gap) > self.r / 10 else np.zeros(3)


def square_to(axis: Points, *wishes: Points) -> Points:
    """The unit vector at right angles to a unit `axis` that is nearest to the first wish not lying along it."""
    for wish in wishes:
        across = unit(wish) - dot(unit(wish), axis) * axis
        if norm(across) > 0.2:
            return unit(across)
    return perpendicular(axis)


def extent(points: Points) -> float:
    """The greatest distance between two of the points (k, 3)."""
    return float(norm(points[:, None] - points).max(initial=0))


def _depths(structure: Structure) -> dict[str, int]:
    """How many connections lie between each body and the base, the nearest bodies first."""
    depth, reached = {BASE: 0}, [BASE]
    for body in reached:
        for each in structure.bodies[body]:
            if (other := other_body(each, body)) not in depth:
                depth[other] = depth[body] + 1
                reached.append(other)
    return depth


def _thickness(structure: Structure, planar: bool) -> float:
    """In proportion to the machine, but thinner if its usual link would then be stubby."""
    lengths = [rod.length for rod in structure.rods]
    for body, held in structure.bodies.items():
        if body != BASE:
            lengths.append(extent(structure.points(body)[[not is_type(each, *SLIDING) for each in held]]))
    usual = structure.size / (56 if planar else 46)
    links = [length for length in lengths if length > usual / 4]
    return float(np.clip(np.median(links) / 11, usual / 12, usual)) if links else usual
