"""Every limit that the C checks, in the terms of its tree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kinematics.basics.units import Kind
from kinematics.exchange.c_code.bounds import Bound
from kinematics.exchange.c_code.model import COSINE, VALUE, ControllerModel
from kinematics.model.family import Coordinate
from kinematics.model.position.gauges import Measure
from kinematics.model.structure import UNLIMITED, Range
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, PLANE
from kinematics.solvers.loops.tree import Term


class Reading(NamedTuple):
    """A drive or a pose coordinate, which is zero + scale × its node's value."""

    coordinate: Coordinate
    node: int
    zero: float
    scale: float


class Limit(NamedTuple):
    """As `rig_limit`, with the names of its error and its kind."""

    title: str
    error: str
    kind: str
    terms: list[Term]
    offset: float
    range: Range


def _scale(model: ControllerModel, coordinate: Coordinate) -> float:
    return model.structure.size if coordinate.kind is Kind.LENGTH else 1.0


def drive_readings(model: ControllerModel) -> list[Reading]:
    drives = zip(model.machine.family.drives, model.drive_nodes, model.machine.home.q.tolist(), strict=True)
    return [Reading(drive, node, at_home, _scale(model, drive)) for drive, node, at_home in drives]


def pose_readings(model: ControllerModel) -> list[Reading]:
    machine, chain = model.machine, model.chain
    coordinates = zip(machine.family.pose, model.pose_names, model.pose_nodes, machine.home.pose.tolist(), strict=True)
    return [
        Reading(each, node, 0.0, chain.sense[name])
        if name in chain.angles
        else Reading(each, node, at_home, _scale(model, each))
        for each, name, node, at_home in coordinates
    ]


def limits_of(model: ControllerModel) -> Iterator[Limit]:
    """The first that a sub-step breaks gives the error."""
    ranges = model.machine.limits
    for error, readings, ends in (
        ("POSE_LIMIT", pose_readings(model), ranges.pose_ranges),
        ("DRIVE_LIMIT", drive_readings(model), ranges.drive_ranges),
    ):
        for (coordinate, node, zero, scale), (least, most) in zip(readings, ends.tolist(), strict=True):
            if (least, most) != UNLIMITED:
                term, size = Term(VALUE, 0, node + 1, weight=np.sign(scale)), abs(scale)
                shifted = (least - zero) / size, (most - zero) / size
                if error == "POSE_LIMIT" and coordinate.kind is Kind.ANGLE:
                    yield _about_middle(Limit(coordinate.meaning, error, "ANGLE", [term], zero, (least, most)))
                else:  # a drive's whole turns count
                    yield Limit(coordinate.meaning, error, "SUM", [term], 0.0, shifted)
    yield from (_joint_limit(model, bound) for bound in model.bounds)


def _about_middle(limit: Limit) -> Limit:
    """An angle counts as the turn of it that is nearest to the middle of its range."""
    least, most = limit.range
    middle = (least + most) / 2 if np.isfinite(limit.range).all() else 0.0
    return limit._replace(offset=limit.offset - middle, range=(least - middle, most - middle))


def _joint_limit(model: ControllerModel, bound: Bound) -> Limit:
    scale, gauge, (least, most) = _scale(model, bound.coordinate), bound.gauge, bound.range
    error = "OUT_OF_REACH" if bound.is_reach else "JOINT_LIMIT"
    limit = Limit(bound.coordinate.meaning, error, "SUM", [], bound.at_home / scale, (least / scale, most / scale))
    if gauge is None:
        used = (drive for drive in drive_readings(model) if drive.coordinate.name in bound.drives)
        terms = [Term(VALUE, 0, d.node + 1, weight=bound.drives[d.coordinate.name] * d.scale / scale) for d in used]
        limit = limit._replace(terms=terms)
        return _about_middle(limit._replace(kind="ANGLE")) if bound.coordinate.kind is Kind.ANGLE else limit
    terms = gauge.components(model.spanning.frames[gauge.a], model.spanning.frames[gauge.b])
    if gauge.measure is Measure.SLIDE:
        return limit._replace(terms=terms)
    if gauge.measure is Measure.TURN:
        if bound.of_line:
            terms = [term._replace(kind=PLANE, point_a=gauge.point_a, point_b=gauge.point_b) for term in terms]
        return _about_middle(limit._replace(kind="BEARING", terms=terms))
    cosine = terms[0]._replace(kind=ALIGNMENT if gauge.measure is Measure.LEAN else COSINE)
    cosines = (np.cos(most) if most < np.pi else -np.inf), (np.cos(least) if least > 0 else np.inf)
    return limit._replace(title=f"the cosine of {limit.title}", terms=[cosine], range=cosines)
