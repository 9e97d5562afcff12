"""Joints' readings, measured between the frames of bodies."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, Array, Points, cross, norm, perpendicular, unit
from kinematics.basics.rotations import to_quaternion
from kinematics.model.structure import Connection, Joint, JointType, Rod, Structure
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, DISTANCE, PLANE, TWIST
from kinematics.solvers.loops.tree import Term, Tree, turn_values

_ORIGIN = np.zeros(3)


class Measure(Enum):
    TURN = auto()  # about `axis`, as shown by a `witness` direction in the second body
    SLIDE = auto()  # along `axis`
    ROTATION = auto()  # the whole of it
    STRETCH = auto()  # of the distance between the two points
    LEAN = auto()  # the angle from `axis` to `witness`
    ROD_LEAN = auto()  # the angle from `axis` to the line between the two points


class Gauge(NamedTuple):
    """The motion of body b relative to body a. All but the leans read zero as drawn."""

    measure: Measure
    a: str
    b: str
    axis: Points = EX
    witness: Points = EX
    point_a: Points = _ORIGIN
    point_b: Points = _ORIGIN

    def term(self, a: int, b: int) -> Term:
        """For a turn, a slide or a stretch: a term between those frames that equals it near the drawing."""
        if self.measure is Measure.TURN:
            return Term(TWIST, a, b, self.axis)
        kind = PLANE if self.measure is Measure.SLIDE else DISTANCE
        level = float(norm(self.point_b - self.point_a))
        return Term(kind, a, b, self.axis, point_a=self.point_a, point_b=self.point_b, level=level)

    def components(self, a: int, b: int) -> list[Term]:
        """The terms from which it is worked out."""
        if self.measure in (Measure.SLIDE, Measure.STRETCH):
            return [self.term(a, b)]
        if self.measure is Measure.ROTATION:
            return [Term(ALIGNMENT, a, b, row, column) for row in np.eye(3) for column in np.eye(3)]
        if self.measure is Measure.TURN:
            ahead = unit(cross(self.axis, self.witness))
            return [Term(ALIGNMENT, a, b, way, self.witness) for way in (cross(ahead, self.axis), ahead)]
        across, kind = perpendicular(self.axis), ALIGNMENT if self.measure is Measure.LEAN else PLANE
        ways = self.axis, across, cross(self.axis, across)
        return [Term(kind, a, b, way, self.witness, self.point_a, self.point_b) for way in ways]


def reduced(structure: Structure, point: Points) -> Points:
    return (point - structure.centre) / structure.size


def joint_gauges(structure: Structure, joint: Joint) -> list[Gauge]:
    """One for each of the motions that make up a joint, from its first body on."""
    (a, b), at = joint.bodies, reduced(structure, joint.at)
    turn = Gauge(Measure.TURN, a, b, joint.axis, perpendicular(joint.axis), at, at)
    if joint.type is JointType.UNIVERSAL:
        assert joint.axis2 is not None
        return [turn._replace(witness=joint.axis2), Gauge(Measure.TURN, b, a, -joint.axis2, joint.axis, at, at)]
    slide = turn._replace(measure=Measure.SLIDE)
    return {
        JointType.REVOLUTE: [turn],
        JointType.PRISMATIC: [slide],
        JointType.CYLINDRICAL: [slide, turn],
        JointType.SPHERICAL: [turn._replace(measure=Measure.ROTATION)],
    }.get(joint.type, [])


def reading_gauge(structure: Structure, connection: Connection) -> Gauge:
    """That of a rod, or of a joint's first reading."""
    if isinstance(connection, Rod):
        first, second = (reduced(structure, end) for end in connection.ends)
        return Gauge(Measure.STRETCH, *connection.bodies, point_a=first, point_b=second)
    return joint_gauges(structure, connection)[0]._replace(a=connection.relative_to or connection.bodies[0])


class Gauges:
    """Some gauges on a tree, in which `frames` gives each body's frame."""

    def __init__(self, tree: Tree, frames: Mapping[str, int], gauges: Sequence[Gauge]) -> None:
        self._count = len(gauges)
        rows: list[tuple[Term]] = []
        self._kinds = []  # each measure with its gauges' indices, and its rows
        for measure in Measure:
            if indices := [index for index, gauge in enumerate(gauges) if gauge.measure is measure]:
                first = len(rows)
                for gauge in (gauges[index] for index in indices):
                    rows += [(term,) for term in gauge.components(frames[gauge.a], frames[gauge.b])]
                self._kinds.append((measure, np.array(indices), slice(first, len(rows))))
        self._equations = Equations(tree, rows)
        self.nodes = frozenset(self._equations.kept)  # those on which they depend
        widths = np.array([{Measure.TURN: 2, Measure.ROTATION: 4}.get(g.measure, 1) for g in gauges], dtype=int)
        self._starts, self._width = np.cumsum(widths) - widths, int(widths.sum())

    def readings(self, x: Array) -> Array:
        """In radians or sizes, shape (..., gauges). None may be a rotation."""
        components, readings = self._equations.errors(x), np.empty((*x.shape[:-1], self._count))
        for measure, indices, rows in self._kinds:
            own = components[..., rows]
            if measure is Measure.TURN:
                own = np.arctan2(own[..., 1::2], own[..., ::2])
            elif measure in (Measure.LEAN, Measure.ROD_LEAN):
                own = np.arctan2(np.sqrt(own[..., 1::3] ** 2 + own[..., 2::3] ** 2), own[..., ::3])
            readings[..., indices] = own
        return readings

    def values(self, x: Array) -> Array:
        """Side by side, as the nodes of another tree hold them. None may be a lean."""
        components, values = self._equations.errors(x), np.empty((*x.shape[:-1], self._width))
        for measure, indices, rows in self._kinds:
            own = components[..., rows]
            if measure is Measure.TURN:
                own = turn_values(own[..., ::2], own[..., 1::2])
            elif measure is Measure.ROTATION:
                own = to_quaternion(own.reshape(*x.shape[:-1], len(indices), 3, 3))
            else:
                own = own[..., None]
            values[..., self._starts[indices, None] + np.arange(own.shape[-1])] = own
        return values
