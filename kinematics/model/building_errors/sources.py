"""The errors with which a structure can be built, each counted once, and the play in its joints.

On the base and the output, every joint has a place and an axis in that body's frame. Any other body is measured from
one of its joints, its datum. If it has only one more, its errors are those of a link: its length, and whatever else of
offset, twist and skew is not just a motion of the two joints.
"""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Array, Points, Rotations, cross, norm, unit
from kinematics.basics.units import Kind
from kinematics.model.multibody.spatial import slide_along, turn_about
from kinematics.model.structure import (
    BASE,
    FIXED_FRAME,
    SLIDING,
    Connection,
    Frame,
    Joint,
    JointType,
    Rod,
    Structure,
    is_type,
    other_body,
    point_on,
)
from kinematics.model.topology import COINCIDENT, depths, is_planar, is_point

_DISTINCT = 1e-6  # directions closer than this, in radians, are one; and so are a link's errors


class Category(StrEnum):
    PLACE = "place"
    AXIS = "axis"
    LENGTH = "length"
    ZERO = "zero"
    PLAY = "play"


class ErrorSource(NamedTuple):
    """It shifts seats along `direction`, or turns them about it. With no `body`, it adds to a length or a reading."""

    name: str
    kind: Kind
    category: Category
    meaning: str
    connections: tuple[str, ...]  # several where they are on one pin
    body: str | None = None
    direction: Points = EZ  # as drawn
    point: Points = FIXED_FRAME.position  # about which the seats turn, as drawn


class _Site(NamedTuple):
    """Where a body holds a joint, a rod's end, or several hinges on one pin."""

    body: str
    held: tuple[Connection, ...]
    point: Points
    axis: Points | None  # in this body; a ball has none

    @property
    def name(self) -> str:
        return self.held[0].name

    def is_a(self, *types: JointType) -> bool:
        return is_type(self.held[0], *types)

    def source(self, name: str, category: Category, meaning: str, direction: Points) -> ErrorSource:
        kind = Kind.ANGLE if category is Category.AXIS else Kind.LENGTH
        names = tuple(each.name for each in self.held)
        return ErrorSource(name, kind, category, meaning, names, self.body, direction, self.point)


def error_sources(structure: Structure, at_home: Mapping[str, Frame]) -> list[ErrorSource]:
    """`at_home` is how the bodies have moved from the drawing. Directions are chosen there, however it is drawn."""
    placed = structure.placed(at_home, {})
    normal, depth = _plane_normal(placed), depths(placed)
    sources = [each for body in placed.bodies for each in _of_body(placed, body, normal, depth)]
    for rod in placed.rods:
        if not rod.drive:
            meaning = f"the length of {rod.name}"
            sources.append(ErrorSource(f"{rod.name}.length", Kind.LENGTH, Category.LENGTH, meaning, (rod.name,)))
    for drive in placed.drives:
        kind = Kind.ANGLE if is_type(drive, JointType.REVOLUTE) else Kind.LENGTH
        meaning = f"the zero of {drive.name}: how far it is beyond its reading"
        sources.append(ErrorSource(drive.name, kind, Category.ZERO, meaning, (drive.name,)))
    named: dict[str, ErrorSource] = {}
    for each in sources:
        name = each.name
        while name in named:  # a rod may have a body's name
            name += "_2"
        named[name] = _as_drawn(each._replace(name=name), at_home)
    return list(named.values())


def play_sources(structure: Structure, at_home: Mapping[str, Frame]) -> list[ErrorSource]:
    """For each joint and rod end, one to three of one name: the ways in which it can shift within its clearance."""
    placed = structure.placed(at_home, {})
    normal, sources = _plane_normal(placed), list[ErrorSource]()
    upright = EZ if normal is None else normal
    for each in placed.connections.values():
        for body in each.bodies if isinstance(each, Rod) else each.bodies[:1]:
            site = _site(each, body)
            if site.is_a(JointType.FIXED):
                continue
            radial = site.axis is not None and not site.is_a(JointType.UNIVERSAL)
            ways = _across(site.axis, upright) if radial and site.axis is not None else (*_across(upright, EX), upright)
            name, what = each.name, each.name
            if isinstance(each, Rod):
                name, what = f"{each.name}.{body}", f"{each.name}'s end on {body}"
            found = (site.source(f"play.{name}", Category.PLAY, f"the radial clearance of {what}", w) for w in ways)
            sources += [_as_drawn(source, at_home) for source in found if _stays_in_plane(source, normal)]
    return sources


def pin_sources(structure: Structure, at_home: Mapping[str, Frame]) -> list[ErrorSource]:
    """The errors by which hinges that are drawn on one pin, and so share theirs, could part from the first."""
    placed = structure.placed(at_home, {})
    normal = _plane_normal(placed)
    bodies = (body for body in placed.bodies if not is_point(placed, body))
    others = (_site(each, body) for body in bodies for site in _sites(placed, body) for each in site.held[1:])
    sources = (each for site in others for each in _of_site(site, FIXED_FRAME.rotation, normal))
    return [_as_drawn(each, at_home) for each in sources if _stays_in_plane(each, normal)]


def _as_drawn(source: ErrorSource, at_home: Mapping[str, Frame]) -> ErrorSource:
    frame = at_home.get(source.body or BASE, FIXED_FRAME)
    return source._replace(direction=source.direction @ frame.rotation, point=frame.local(source.point))


def _plane_normal(structure: Structure) -> Points | None:
    """Of a planar linkage, in whichever plane it lies."""
    if is_planar(structure):
        return EZ
    hinge = next((joint for joint in structure.joints if joint.type is JointType.REVOLUTE), None)
    if hinge is None:
        return None
    laid_flat = Frame(np.zeros(3), np.array([*_across(hinge.axis, EX), hinge.axis]))
    return hinge.axis if is_planar(structure.placed(dict.fromkeys(structure.bodies, laid_flat), {})) else None


def _stays_in_plane(source: ErrorSource, normal: Points | None) -> bool:
    if normal is None:
        return True
    leaving = norm(cross(source.direction, normal)) if source.kind is Kind.ANGLE else abs(source.direction @ normal)
    return bool(leaving < _DISTINCT)


def _across(axis: Points, *references: Points) -> tuple[Points, Points]:
    """Two directions at right angles to an axis. The first is towards the first reference that is not along it."""
    rests = (each - (each @ axis) * axis for each in (*references, EX, EY))
    first = unit(next(rest for rest in rests if norm(rest) > _DISTINCT))
    return first, cross(axis, first)


def _site(connection: Connection, body: str) -> _Site:
    axis = None
    if isinstance(connection, Joint) and connection.type is not JointType.SPHERICAL:
        second_of_universal = connection.type is JointType.UNIVERSAL and body == connection.bodies[1]
        axis = connection.axis2 if second_of_universal else connection.axis
    return _Site(body, (connection,), point_on(connection, body), axis)


def _sites(structure: Structure, body: str) -> list[_Site]:
    def on_one_pin(one: _Site, other: _Site) -> bool:
        if one.axis is None or other.axis is None or not all(s.is_a(JointType.REVOLUTE) for s in (one, other)):
            return False
        together = norm(one.point - other.point) < COINCIDENT * structure.size
        return bool(together and norm(cross(one.axis, other.axis)) < COINCIDENT)

    sites: list[_Site] = []
    for each in sorted(structure.bodies[body], key=lambda each: (len(each.name), each.name)):
        site = _site(each, body)
        index = next((index for index, other in enumerate(sites) if on_one_pin(site, other)), None)
        if index is None:
            sites.append(site)
        else:
            sites[index] = sites[index]._replace(held=(*sites[index].held, each))
    return sites


def _of_body(structure: Structure, body: str, normal: Points | None, depth: Mapping[str, int]) -> list[ErrorSource]:
    def unfitness_as_datum(site: _Site) -> tuple[bool, int, int]:
        first = site.held[0]
        freedoms = first.type.freedoms if isinstance(first, Joint) else 3
        return not site.is_a(JointType.PRISMATIC), freedoms, min(depth[other_body(each, body)] for each in site.held)

    if is_point(structure, body):
        return []
    sites, axes = _sites(structure, body), FIXED_FRAME.rotation
    datum: _Site | None = None
    if body == structure.output:
        axes = structure.frame.rotation.T
        if normal is not None and len(sites) == 2:  # a planar link whose frame is on one of its pins
            pins = (site for site in sites if site.is_a(JointType.REVOLUTE))
            gaps = ((site, norm(cross(site.point - structure.frame.position, normal))) for site in pins)
            datum = next((site for site, gap in gaps if gap < COINCIDENT * structure.size), None)
    elif body != BASE:
        datum = min(sites, key=unfitness_as_datum)
    others = [site for site in sites if site is not datum]
    if datum and len(others) == 1:
        return list(_of_link(datum, others[0], normal, structure.size))
    return [each for site in others for each in _of_site(site, axes, normal) if _stays_in_plane(each, normal)]


def _of_site(site: _Site, axes: Rotations, normal: Points | None) -> Iterator[ErrorSource]:
    stem, what = f"{site.body}.{site.name}", f"{site.name} on {site.body}"
    upright = axes[2] if normal is None else normal
    if site.axis is not None and site.is_a(*SLIDING):
        ways = dict(zip(("across1", "across2"), _across(site.axis, upright, axes[0]), strict=True))
    elif normal is not None and np.abs(axes @ normal).max() < 1 - _DISTINCT**2:
        ways = dict(zip(("across1", "across2"), _across(normal, axes[0]), strict=True))
    else:
        ways = dict(zip("xyz", axes, strict=True))
    for word, way in ways.items():
        how = f"along {word}" if len(word) == 1 else "across its axis"
        yield site.source(f"{stem}.{word}", Category.PLACE, f"the place of {what}, {how}", way)
    if site.axis is None:
        return
    for word, way in zip(("tilt1", "tilt2"), _across(site.axis, upright, axes[0]), strict=True):
        yield site.source(f"{stem}.{word}", Category.AXIS, f"a tilt of the axis of {what}", way)
    if site.is_a(JointType.PRISMATIC, JointType.FIXED):
        yield site.source(f"{stem}.roll", Category.AXIS, f"a turn of {what} about its own axis", site.axis)


def _of_link(datum: _Site, end: _Site, normal: Points | None, size: float) -> Iterator[ErrorSource]:
    """Those of the end's errors that the joints' own motions, and the errors before, do not amount to."""
    known = [*_own_motions(datum, end.point, size), *_own_motions(end, end.point, size)]
    rank = _rank(known)
    for source in _link_candidates(datum, end, normal, size):
        way = source.direction
        twist = turn_about(np.zeros(3), way) if source.kind is Kind.ANGLE else slide_along(way)
        if _stays_in_plane(source, normal) and _rank([*known, twist]) > rank:
            known.append(twist)
            rank += 1
            yield source


def _rank(twists: Sequence[Array]) -> int:
    return int(np.linalg.matrix_rank(np.array(twists), _DISTINCT)) if twists else 0


def _own_motions(site: _Site, origin: Points, size: float) -> list[Array]:
    """The twists that leave a seat as it was."""
    point = (site.point - origin) / size
    if site.axis is None:
        return [turn_about(point, axis) for axis in np.eye(3)]
    slides = [slide_along(site.axis)] if site.is_a(*SLIDING) else []
    return slides if site.is_a(JointType.PRISMATIC, JointType.FIXED) else [*slides, turn_about(point, site.axis)]


def _link_candidates(datum: _Site, end: _Site, normal: Points | None, size: float) -> Iterator[ErrorSource]:
    link, joints = end.body, f"{datum.name} and {end.name}"
    axes = [each for each in (normal, datum.axis, end.axis) if each is not None]
    line = (end.point - datum.point) / size
    if normal is not None:
        line -= (line @ normal) * normal
    slide = next((site.axis for site in (end, datum) if site.is_a(*SLIDING)), None)
    if slide is not None:
        along = slide
    elif norm(line) > _DISTINCT:
        along = unit(line)
    else:  # the axes meet, as in a spherical linkage
        along = _across(axes[0] if axes else EZ, *axes)[1]
    offset, side = _across(along, *axes, EZ)
    yield end.source(f"{link}.length", Category.LENGTH, f"the length of {link}, between {joints}", along)
    yield end.source(f"{link}.offset", Category.PLACE, f"the offset between {joints}, out of line in {link}", offset)
    if end.axis is not None:
        twist, skew = _across(end.axis, along, offset)
        yield end.source(f"{link}.twist", Category.AXIS, f"the twist of {link}, between the axes of {joints}", twist)
        yield end.source(f"{link}.skew", Category.AXIS, f"the skew of {link}, between the axes of {joints}", skew)
    yield end.source(f"{link}.side", Category.PLACE, f"the sideways offset between {joints} in {link}", side)
    if end.axis is not None:
        yield end.source(f"{link}.roll", Category.AXIS, f"a turn of {end.name} about its own axis in {link}", end.axis)
