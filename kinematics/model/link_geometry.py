"""A link as the slender bar that its mass is by default, and how it lies in each of several like legs."""

import numpy as np

from kinematics.basics.arrays import EY, EZ, Array, Points, cross, norm, perpendicular, unit
from kinematics.model.links import Link
from kinematics.model.structure import (
    BASE,
    SLIDING,
    Connection,
    Frame,
    Joint,
    Structure,
    is_type,
    other_body,
    point_on,
)
from kinematics.model.topology import COINCIDENT

_FLIPS = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])  # of a link's axes: the ways to lie along its bar
_MATCHED = 1e-6  # in sizes: how near a joint's image must come to another joint, for a symmetry
_SYMMETRIC = 0.5  # the share of the joints that must do so, since a few can by chance


def bar_points(structure: Structure, link: Link, length: float | None = None) -> Points:
    """The ends of a link as a slender bar or, if it is no bar, all its joints. The first is nearest the base.

    A barrel or a piston starts at its own end of the leg. Without a `length` it reaches to the sliding joint or, if
    that has no place of its own, to the middle of the leg as it is drawn.
    """
    if (half := telescopic_half(structure, link)) is not None:
        return half if length is None else np.array([half[0], half[0] + length * unit(half[1] - half[0])])
    if link.rod is not None:
        return np.array(structure.rods[link.rod].ends)
    held = structure.bodies[link.name]
    own = fixed_in(structure, link.name)
    towards: dict[str, list[Points]] = {}
    for each in own if len(own) > 1 else sorted(held, key=lambda each: each not in own):
        towards.setdefault(other_body(each, link.name), []).append(point_on(each, link.name))
    if len(towards) == 2 and max(map(len, towards.values())) <= 2:  # a pair of rods hangs from the end of one bar
        return np.array([np.mean(points, axis=0) for points in towards.values()])
    return np.array([point for points in towards.values() for point in points])


def fixed_in(structure: Structure, body: str) -> list[Connection]:
    """The joints and rods whose places are fixed in a body. Those of the slides that it guides are not."""
    return [each for each in structure.bodies[body] if not (is_type(each, *SLIDING) and each.bodies[0] == body)]


def telescopic_half(structure: Structure, link: Link) -> Points | None:
    """The two ends of a barrel or a piston, and None for any other link."""
    if link.rod is not None:
        rod = structure.rods[link.rod]
        return np.array([rod.ends[link.end], np.mean(rod.ends, axis=0)]) if rod.drive else None
    if (own := _pivot(structure, link.name)) is None:
        return None
    slide = next(each for each in structure.bodies[link.name] if is_type(each, *SLIDING))
    if (other := _pivot(structure, other_body(slide, link.name))) is None:
        return None
    at = point_on(slide, link.name)
    has_own_place = min(norm(at - own), norm(at - other)) > COINCIDENT * structure.size
    return np.array([own, at if has_own_place else (own + other) / 2])


def _pivot(structure: Structure, body: str) -> Points | None:
    """Where a body hangs, if it has just that joint and a sliding one."""
    held = structure.bodies[body]
    pivots = [each for each in held if isinstance(each, Joint) and each.type not in SLIDING]
    slides = [each for each in held if is_type(each, *SLIDING)]
    return pivots[0].at if body != BASE and (len(held), len(pivots), len(slides)) == (2, 1, 1) else None


def spokes_inertia(points: Points) -> Array:
    """Of a unit mass in slender bars from the points' middle to each: for two points, of one bar."""
    arms = points - points.mean(axis=0)
    spread = arms.T @ arms / (3 * len(points))
    inertia: Array = np.trace(spread) * np.eye(3) - spread
    return inertia


def link_axes(structure: Structure, link: Link) -> Frame:
    """A frame that sits alike in the same link of each leg: x runs along it, and z is nearest to its hinge's axis."""
    points = bar_points(structure, link)
    joints = [] if link.rod is not None else [each for each in structure.bodies[link.name] if isinstance(each, Joint)]
    axes = (each.axis * structure.size for each in joints if 0 < each.type.freedoms < 3)
    ways = [points.mean(axis=0) - points[0], *axes, points[0] - structure.points(BASE).mean(axis=0), EZ, EY]
    ways = [way for way in ways if norm(way) > COINCIDENT * min(structure.size, 1.0)]
    x = unit(ways[0])
    sides = (cross(unit(way), x) for way in ways[1:])
    y = unit(next((side for side in sides if norm(side) > COINCIDENT), perpendicular(x)))
    return Frame(points[0], np.column_stack([x, y, cross(x, y)]))


def leg_map(structure: Structure, first: Link, other: Link) -> Frame:
    """What lays a link on the same link of another leg. It is a reflection where the legs are mirror images."""
    start, end = link_axes(structure, first), link_axes(structure, other)
    turns = (end.rotation * _FLIPS[:, None]) @ start.rotation.T
    maps = [Frame(end.position - turn @ start.position, turn) for turn in turns]
    if first.rod is not None:
        return maps[0]
    joints = np.concatenate([structure.points(body) for body in structure.bodies])
    gaps = (norm(each.in_base(joints)[:, None] - joints).min(axis=1) for each in maps)
    matched = np.array([np.mean(gap < _MATCHED * structure.size) for gap in gaps])
    return maps[int(matched.argmax()) if matched.max() > _SYMMETRIC else 0]
