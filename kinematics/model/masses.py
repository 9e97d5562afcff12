"""From a design's `[mass]` to the mass, centre and inertia of each link."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm, perpendicular, unit
from kinematics.basics.errors import Fault
from kinematics.model.links import Link, link_groups, named_links
from kinematics.model.multibody.applied import AppliedLoad
from kinematics.model.multibody.inertia import LinkMass
from kinematics.model.sections import BodyLoad, BodyMass, PlatformMass
from kinematics.model.structure import BASE, Frame, Joint, JointType, Structure, is_type, other_body, point_on
from kinematics.model.topology import COINCIDENT

_SLIDING = JointType.PRISMATIC, JointType.CYLINDRICAL


def link_masses(structure: Structure, tables: Mapping[str, BodyMass], metres: float) -> list[LinkMass]:
    """For a drawn structure. A name for one link overrides one that stands for several."""
    groups, masses = link_groups(structure), dict[str, LinkMass]()
    named = {name: named_links(groups, name, f"mass.{name}") for name in tables}
    for name in sorted(tables, key=lambda name: -sum(map(len, named[name]))):
        masses |= {each.link.name: each for each in _of_group(structure, named[name], tables[name], name, metres)}
    return [each for each in masses.values() if each.link.name != BASE and (each.mass or each.inertia.any())]


def payload_mass(structure: Structure, payload: PlatformMass, metres: float) -> LinkMass:
    """A payload is given in the output's own frame."""
    centre, rotation = structure.frame.at(np.array(payload.centre)), structure.frame.rotation
    return LinkMass(Link(structure.output), payload.mass, metres * centre, rotation @ payload.inertia @ rotation.T)


def applied_loads(structure: Structure, tables: Sequence[BodyLoad], metres: float) -> list[AppliedLoad]:
    """Those that load a moving body."""
    bodies, loads = {name: [[Link(name)]] for name in structure.bodies}, []
    for number, table in enumerate(tables):
        ((link,),) = named_links(bodies, table.link, f"load[{number}].link", "body")
        if link.name != BASE and any(table.force + table.torque):
            point = metres * np.array(table.at or (0.0, 0.0, 0.0))
            loads.append(AppliedLoad(link.name, point, np.array(table.force), np.array(table.torque)))
    return loads


def _of_group(
    structure: Structure, legs: list[list[Link]], table: BodyMass, name: str, metres: float
) -> Iterator[LinkMass]:
    """The links of one leg share the mass. A centre and an inertia are the first leg's, and are carried to the rest."""
    if len(legs[0]) > 1 and structure.rods[legs[0][0].rod or 0].drive and (table.centre or table.inertia):
        halves = " and ".join(link.name for link in legs[0])
        raise Fault(f"mass.{name}", f"is a telescopic rod, whose centre moves. Give {halves} their own masses.")
    first = _axes(structure, legs[0][0])
    middle = np.mean([_axes(structure, link).position for link in legs[0]], axis=0)
    for leg in legs:
        for link in leg:
            points, own = bar_points(structure, link), _axes(structure, link)
            turn, share = own.rotation @ first.rotation.T, 1 / len(leg)
            centre = points.mean(axis=0) if table.centre is None else own.position + turn @ (table.centre - middle)
            inertia = table.mass * _spokes(metres * points) if table.inertia is None else turn @ table.inertia @ turn.T
            yield LinkMass(link, share * table.mass, metres * centre, share * inertia)


def bar_points(structure: Structure, link: Link) -> Points:
    """The ends of a link as a slender bar or, if it is no bar, all its joints. The first is nearest the base.

    A barrel and a piston each reach from their own end to the middle of their leg, as it is drawn.
    """
    if link.rod is not None:
        rod = structure.rods[link.rod]
        return np.array([rod.ends[link.end], np.mean(rod.ends, axis=0) if rod.drive else rod.ends[1]])
    if (own := _pivot(structure, link.name)) is not None:
        slide = next(each for each in structure.bodies[link.name] if is_type(each, *_SLIDING))
        if (other := _pivot(structure, other_body(slide, link.name))) is not None:
            return np.array([own, (own + other) / 2])
    towards: dict[str, list[Points]] = {}
    for each in structure.bodies[link.name]:
        if not (is_type(each, *_SLIDING) and each.bodies[0] == link.name):  # a guide does not say where its body is
            towards.setdefault(other_body(each, link.name), []).append(point_on(each, link.name))
    if len(towards) == 2 and max(map(len, towards.values())) <= 2:  # a pair of rods hangs from the end of one bar
        return np.array([np.mean(points, axis=0) for points in towards.values()])
    return np.array([point for points in towards.values() for point in points] or structure.points(link.name))


def _pivot(structure: Structure, body: str) -> Points | None:
    """Where a body hangs, if it has just that joint and a sliding one."""
    held = structure.bodies[body]
    pivots = [each for each in held if isinstance(each, Joint) and each.type not in _SLIDING]
    slides = [each for each in held if is_type(each, *_SLIDING)]
    return pivots[0].at if body != BASE and (len(held), len(pivots), len(slides)) == (2, 1, 1) else None


def _spokes(points: Points) -> Array:
    """The inertia of a unit mass in slender bars from the points' middle to each: for two points, of one bar."""
    arms = points - points.mean(axis=0)
    spread = arms.T @ arms / (3 * len(points))
    inertia: Array = np.trace(spread) * np.eye(3) - spread
    return inertia


def _axes(structure: Structure, link: Link) -> Frame:
    """A frame that sits alike in the same link of each leg: x runs along it, and z is nearest to its hinge's axis."""
    points = bar_points(structure, link)
    hinges = [] if link.rod is not None else structure.bodies[link.name]
    ways = [
        points.mean(axis=0) - points[0],
        *(each.axis * structure.size for each in hinges if isinstance(each, Joint)),
    ]
    ways = [way for way in (*ways, points[0] - structure.centre) if norm(way) > COINCIDENT * structure.size]
    x = unit(ways[0]) if ways else np.eye(3)[0]
    sides = (cross(unit(way), x) for way in ways[1:])
    y = unit(next((side for side in sides if norm(side) > COINCIDENT), perpendicular(x)))
    return Frame(points[0], np.column_stack([x, y, cross(x, y)]))
