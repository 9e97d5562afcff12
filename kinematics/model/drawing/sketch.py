"""The work in progress from which a structure's shapes come."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Points, dot, norm, perpendicular, unit
from kinematics.model.link_shapes import Shapes
from kinematics.model.links import links
from kinematics.model.shapes import Finish, Part
from kinematics.model.structure import BASE, SLIDING, Connection, Joint, Rod, Structure, is_type, point_on
from kinematics.model.topology import depths, is_planar, legs

_FAR_TOOL = 3.0  # in sizes
_LINK, _STRUT = 9, 24  # the least usual length of a link, and of a rod or cylinder, in thicknesses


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
        self.slides = [joint for joint in structure.joints if joint.type in SLIDING]
        self.depth = depths(structure)
        self.r = _thickness(structure, self.planar)
        # A tool that is far away, as on a telescope, is left out: it would dwarf the machine.
        near = norm(structure.frame.position - structure.centre) < _FAR_TOOL * structure.size
        self.tool_tips = [structure.frame.position] if near or len(structure.connections) < 3 else []
        self.shapes = Shapes()
        self._links = links(structure)
        self.anchors: dict[str, list[Anchor]] = {body: [] for body in structure.bodies}
        self.centres: dict[str, Points] = {}  # of the bodies that are curved round a point
        self.towers: list[Points] = []  # the lower and upper end of each upright rail of the base
        self.beams: dict[str, list[Points]] = {}  # the two ends of each rail that a moving body guides
        self.railed: list[Joint] = []  # the slides whose rails are drawn so far
        self.sinking: dict[int, float] = {}  # how far slides can lower what they carry, by their depth in the chain
        self.hung: list[Points] = []  # anchors of the base under which a platform lies, so that no post can
        self.rims: list[Points] = []  # points of the base's rings, which its plate should lie under
        self.rings: dict[str, Points] = {}  # points round the ring of each moving body that is one
        self.label_places: dict[int, tuple[str, Points]] = {}  # by leg, where there is a better one than mid-link

    def add(self, body: str, *parts: Part) -> None:
        self.shapes.add(body, *parts)

    def links_of(self, rod: Rod) -> tuple[str, str]:
        """The link at each of its ends: its barrel and its piston, or else itself twice."""
        index = self.structure.rods.index(rod)
        names = [name for name, link in self._links.items() if link.rod == index]
        return names[0], names[-1]

    def paint(self, body: str) -> Paint:
        if body == BASE:
            return Paint(Finish.FRAME)
        leg = self.legs.of_body.get(body)
        return Paint(Finish.PLATFORM) if leg is None or self.is_hub(body) else Paint(Finish.LEG, (leg,))

    def leg_paint(self, connection: Connection) -> Paint:
        return Paint(Finish.LEG, (self.legs.of_connection[connection.name],))

    def is_hub(self, body: str) -> bool:
        """Whether it is the base, a platform, or another body on which several legs meet."""
        met = {self.legs.of_connection[each.name] for each in self.structure.bodies[body]}
        return body in (BASE, self.structure.output) or (len(met) > 2 and len(self.structure.drives) > 1)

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


def nearest_on(start: Points, end: Points, point: Points) -> Points:
    """The point of a straight line between two others that is nearest to `point`."""
    along = unit(end - start)
    nearest: Points = start + np.clip(dot(point - start, along), 0, norm(end - start)) * along
    return nearest


def round_about(points: Points, middle: Points) -> Points:
    """The points (k, 3) in counter-clockwise order, seen from above."""
    x, y, _ = (points - middle).T
    return points[np.argsort(np.arctan2(y, x))]


def extent(points: Points) -> float:
    """The greatest distance between two of the points (k, 3)."""
    return float(norm(points[:, None] - points).max(initial=0))


def _thickness(structure: Structure, planar: bool) -> float:
    """In proportion to the machine, but thinner if its usual link would then be stubby."""

    def length(*bodies: str) -> float:
        held = [(each, body) for body in bodies for each in structure.bodies[body] if not is_type(each, *SLIDING)]
        return extent(np.array([point_on(*each) for each in held]).reshape(-1, 3))

    slides = [joint for joint in structure.joints if joint.type in SLIDING and BASE not in joint.bodies]
    struts = [*(rod.length for rod in structure.rods), *(length(*slide.bodies) for slide in slides)]
    thickest = [length(body) / _LINK for body in structure.bodies if body != BASE] + [each / _STRUT for each in struts]
    crowded = sum(joint.drive and BASE in joint.bodies for joint in structure.joints) > 4  # by motors or rails
    usual = structure.size / (60 if crowded else 50 if planar else 46)
    thickest = [each for each in thickest if each > usual / 40]
    return float(np.clip(np.quantile(thickest, 0.65), usual / 12, usual)) if thickest else usual
