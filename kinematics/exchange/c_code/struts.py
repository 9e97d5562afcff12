"""Replacing a straight leg of bodies and joints by the rod that moves as it does, which is one equation."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Points, angle_between, cross, norm, unit
from kinematics.basics.units import Kind
from kinematics.exchange.c_code.bounds import Bound
from kinematics.model.family import Coordinate
from kinematics.model.position.gauges import Gauge, Measure, reduced
from kinematics.model.structure import UNLIMITED, Joint, JointType, Range, Rod, Structure, is_type
from kinematics.model.topology import COINCIDENT, Strut, struts


def with_rods_for_struts(structure: Structure, posed: Collection[str]) -> tuple[Structure, list[Bound]]:
    """The simpler structure, and the limits of the joints that are gone."""
    bounds = []
    referred = {joint.relative_to for joint in structure.joints}
    structure = replace(structure, least_size=structure.size)
    replaced: list[tuple[Strut, Rod]] = []
    for strut in struts(structure):
        parts = {each.name for body in strut.bodies for each in structure.bodies[body] if not each.drive}
        if referred.isdisjoint(strut.bodies) and parts.isdisjoint(posed) and (rod := _rod_for(structure, strut)):
            replaced.append((strut, rod))
    gone = {body for strut, _ in replaced for body in strut.bodies}
    joints = tuple(joint for joint in structure.joints if gone.isdisjoint(joint.bodies))
    simpler = replace(structure, joints=joints, rods=(*structure.rods, *(rod for _, rod in replaced)))
    for strut, rod in replaced:
        for end, joint in enumerate(strut.ends):
            points = (reduced(simpler, rod.ends[k]) for k in (end, 1 - end))
            line = Gauge(Measure.ROD_LEAN, rod.bodies[end], rod.bodies[1 - end], joint.axis, joint.axis, *points)
            bounds += [bound for bound in _end_bounds(joint, line) if bound.range != UNLIMITED]
    return simpler, bounds


def _rod_for(structure: Structure, strut: Strut) -> Rod | None:
    first, second = strut.ends
    hosts = [next(body for body in end.bodies if body not in strut.bodies) for end in strut.ends]
    others = [each for each in struts(structure) if each != strut and set(each.bodies) & set(hosts)]
    if others or first.type is second.type is JointType.UNIVERSAL or norm(second.at - first.at) < COINCIDENT:
        return None
    along = unit(second.at - first.at)
    if not all(_leaves_the_line_free(end, host, along) for end, host in zip(strut.ends, hosts, strict=True)):
        return None
    rod = Rod(strut.bodies[0], (hosts[0], hosts[1]), (first.at, second.at))
    if len(strut.bodies) == 1:
        return None if rod.name in structure.connections else rod
    slide = next(each for each in structure.bodies[strut.bodies[0]] if each not in strut.ends)
    if len(strut.bodies) > 2 or not (isinstance(slide, Joint) and is_type(slide, JointType.PRISMATIC)):
        return None
    outwards = along if slide.bodies[0] in first.bodies else -along
    if not slide.drive or slide.relative_to or norm(slide.axis - outwards) > COINCIDENT:
        return None
    return replace(rod, name=slide.name, drive=True, zero=rod.length - slide.value)


def _own_axes(joint: Joint, host: str) -> tuple[Points, Points]:
    """The one that is fixed in the host, and the one in the leg."""
    assert joint.axis2 is not None
    return (joint.axis, joint.axis2) if joint.bodies[0] == host else (joint.axis2, joint.axis)


def _leaves_the_line_free(joint: Joint, host: str, along: Points) -> bool:
    """Whether the leg can swing every way, and its direction alone gives the readings that have limits."""
    if joint.drive or joint.relative_to:
        return False
    if joint.type is JointType.SPHERICAL:
        has_cone = joint.axis2 is not None and joint.range != UNLIMITED
        return not has_cone or bool(norm(cross(_own_axes(joint, host)[1], along)) < COINCIDENT)
    outer, inner = _own_axes(joint, host)
    swings_both_ways = abs(inner @ cross(outer, along)) > COINCIDENT
    return bool(swings_both_ways and (_is_square(outer, inner, along) or joint.range == joint.range2 == UNLIMITED))


def _is_square(outer: Points, inner: Points, along: Points) -> bool:
    return bool(max(abs(inner @ outer), abs(inner @ along)) < COINCIDENT)


def _end_bounds(joint: Joint, line: Gauge) -> list[Bound]:
    """`line` runs along the leg from this end."""
    if joint.axis2 is None:
        return []

    def named(reading: str) -> Coordinate:
        return Coordinate(joint.name, joint.name, Kind.ANGLE, f"{joint.name}'s {reading}")

    (outer, inner), along = _own_axes(joint, line.a), unit(line.point_b - line.point_a)
    if joint.type is JointType.SPHERICAL:
        return [Bound(named("lean"), joint.range, 0.0, line._replace(axis=outer * np.sign(inner @ along)))]
    if not _is_square(outer, inner, along):  # the leg can then point only within a band round the outer axis
        skew, slant = float(angle_between(outer, inner)), float(angle_between(inner, along))
        band = abs(skew - slant), np.pi - abs(np.pi - skew - slant)
        return [Bound(named("swing"), band, 0.0, line._replace(axis=outer), is_reach=True)]
    readings = [(named("angle"), joint.range, joint.value), (named("second angle"), joint.range2, joint.value2)]
    sense = 1 if joint.bodies[0] == line.a else -1  # of the leg's turn on its host, for a rise in either reading
    about_outer, (coordinate, limits, value) = readings[::sense]
    turn = line._replace(measure=Measure.TURN, axis=sense * outer, witness=along)
    falls = sense * np.sign(inner @ cross(outer, along))  # away from the outer axis
    least, most = sorted(float(angle_between(outer, along) + falls * (end - value)) for end in limits)
    leans: Range = least, most
    return [Bound(*about_outer, turn, of_line=True), Bound(coordinate, leans, 0.0, line._replace(axis=outer))]
