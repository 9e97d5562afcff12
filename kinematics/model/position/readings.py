"""What a structure's drives, pose and passive joints are called, and the gauges that read them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from kinematics.model.position.gauges import Gauge, Measure, joint_gauges, reading_gauge
from kinematics.model.position.pose import Pose
from kinematics.model.sections import BODY_GAP, DRIVE_RATINGS, POSE_TABLES
from kinematics.model.structure import CARTESIAN, Connection, Joint, JointType, Range, Rod, Structure, is_type


class Reading(NamedTuple):
    coordinate: Coordinate
    gauge: Gauge
    drawn: float  # to which the gauge's reading is added


def _coordinate(name: str, gauge: Gauge, what: str, limits: Range, leg: int | None) -> Coordinate:
    kind = Kind.LENGTH if gauge.measure in (Measure.SLIDE, Measure.STRETCH) else Kind.ANGLE
    return Coordinate(name, name, kind, what, leg, least=limits[0], most=limits[1])


def first_reading(structure: Structure, each: Connection, leg: int | None) -> Reading:
    gauge = reading_gauge(structure, each)
    noun = {Measure.TURN: "angle", Measure.SLIDE: "travel"}.get(gauge.measure, "length")
    return Reading(_coordinate(each.name, gauge, f"{each.name}'s {noun}", each.range, leg), gauge, each.value)


def passive_readings(structure: Structure, each: Connection, leg: int | None) -> Iterator[Reading]:
    """Under [limits], each is bounded by its own name."""
    for reading in _rod_ends(structure, each, leg) if isinstance(each, Rod) else _of_joint(structure, each, leg):
        group = reading.coordinate.name.lower()
        group += "_joint" * (group in ("q", BODY_GAP, *DRIVE_RATINGS, *POSE_TABLES))
        yield reading._replace(coordinate=replace(reading.coordinate, group=group))


def _of_joint(structure: Structure, joint: Joint, leg: int | None) -> Iterator[Reading]:
    if joint.type is JointType.SPHERICAL and joint.axis2 is not None:
        gauge = Gauge(Measure.LEAN, *joint.bodies, joint.axis, joint.axis2)
        yield Reading(_coordinate(joint.name, gauge, f"{joint.name}'s lean", joint.range, leg), gauge, 0.0)
    if joint.type.freedoms in (1, 2) and not joint.drive:
        yield first_reading(structure, joint, leg)
    if is_type(joint, JointType.CYLINDRICAL, JointType.UNIVERSAL):
        gauge, what = joint_gauges(structure, joint)[1], "second angle" if joint.axis2 is not None else "angle"
        coordinate = _coordinate(f"{joint.name}_2", gauge, f"{joint.name}'s {what}", joint.range2, leg)
        yield Reading(coordinate, gauge, joint.value2)


def _rod_ends(structure: Structure, rod: Rod, leg: int | None) -> Iterator[Reading]:
    line = reading_gauge(structure, rod)._replace(measure=Measure.ROD_LEAN)
    back = Gauge(Measure.ROD_LEAN, line.b, line.a, point_a=line.point_b, point_b=line.point_a)
    for end, (cone, gauge, sign) in enumerate(zip(rod.cones, (line, back), (1, -1), strict=True), 1):
        if cone:
            gauge = gauge._replace(axis=sign * cone.axis)
            coordinate = _coordinate(f"{rod.name}_end{end}", gauge, f"{rod.name}'s lean on {gauge.a}", cone.range, leg)
            yield Reading(coordinate, gauge, 0.0)


def cartesian_coordinate(pose: Pose, index: int, body: str) -> Coordinate:
    name, axis = CARTESIAN[index], "xyz"[index % 3]
    if index < 3:
        return Coordinate(name, name, Kind.LENGTH, f"the position of {body} along {axis}")
    repeats = index == pose.middle and not pose.goes_round
    outer = [CARTESIAN[k] for k in (pose.outer, pose.inner) if repeats and k in pose.posed]
    return Coordinate(name, name, Kind.ANGLE, f"the rotation of {body} about {axis}", outer=tuple(outer))
