"""A tree of joints through all the bodies of a structure, and the places where its loops are cut."""

from collections.abc import Collection, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, Array, Points, cross, dot, norm
from kinematics.model.position.ears import next_ear
from kinematics.model.position.gauges import Gauge, Gauges, Measure, joint_gauges, reading_gauge, reduced
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure, is_type, other_body
from kinematics.model.topology import COINCIDENT, pieces, struts, without_idle_spins
from kinematics.solvers.loops.kernels.tables import BALL, SLIDE, SQUARED, TURN
from kinematics.solvers.loops.tree import Equation, Node, Term, Tree

_NODES = {Measure.TURN: TURN, Measure.SLIDE: SLIDE, Measure.ROTATION: BALL}
_ON_THE_SPHERE = 0.5  # how far from the centre a spherical loop is cut


class Closing(Enum):
    """What must hold at a cut."""

    ROD = auto()  # its length
    POINT = auto()  # the two frames carry a point to the same place
    UNIVERSAL = auto()  # that, and the angle between the two axes
    WELD = auto()  # the two frames are the same


class Cut(NamedTuple):
    closing: Closing
    connection: Connection
    a: int  # the frames on its two sides
    b: int
    point: Points
    first_node: int  # of those that its loop added to the tree


class SpanningTree:
    def __init__(
        self, structure: Structure, locked: Collection[str] = (), carrier: Sequence[Node] | None = None
    ) -> None:
        """Each drive or joint in `locked` gets a node that holds its reading. A `carrier` is a chain of nodes that
        leads from the base to the output, in place of any of the structure's own."""
        self.structure, knots = without_idle_spins(structure)
        self.struts = struts(self.structure)
        self.tree, self.frames = Tree(), {BASE: 0}
        self.cuts: list[Cut] = []
        self.gauges: list[Gauge | None] = []  # what each node measures; None in the carrier
        self.owners: list[Connection | None] = []  # and the joint that it is part of
        self.locks: dict[str, int] = {}  # each locked reading's node
        self.lock_equations: dict[str, Equation] = {}  # for the readings that are not those of a joint in the tree
        if carrier is not None:
            self.frames[structure.output] = 0
            for node in carrier:
                self.frames[structure.output] = self._add(node._replace(parent=self.frames[structure.output]))
        self._float_loose_bodies(knots)
        connections = self.structure.connections
        direct = {name for name in locked if isinstance(each := connections[name], Joint) and not each.relative_to}
        self._grow([each for each in connections.values() if not (isinstance(each, Rod) and each.drive)], direct)
        for name in locked:
            if name in direct:
                self.locks[name] = self.owners.index(connections[name])
            else:
                self.lock_by_equation(name)

    def _add(self, node: Node, gauge: Gauge | None = None, owner: Connection | None = None) -> int:
        self.gauges.append(gauge)
        self.owners.append(owner)
        return self.tree.add(node)

    def _float_loose_bodies(self, knots: Collection[str]) -> None:
        """A part that is held only by rods, or by three swivels or more, gets a free joint. A knot does not turn."""
        structure = self.structure
        swivels = {joint for joint in structure.joints if joint.type is JointType.SPHERICAL}
        swivels.update(end for strut in self.struts for end in strut.ends)
        for piece in pieces(structure.bodies, (joint for joint in structure.joints if joint not in swivels)):
            holding = [each for body in piece for each in structure.bodies[body] if each in swivels]
            if not self.frames.keys().isdisjoint(piece) or (0 < len(holding) < 3 and piece[0] not in knots):
                continue
            self._float(max(piece, key=lambda body: (len(structure.bodies[body]), body == structure.output)), knots)
        for piece in pieces(structure.bodies, structure.joints):  # parts that hang on each other, and on rods
            if self.frames.keys().isdisjoint(piece):
                self._float(max(piece, key=lambda body: len(structure.bodies[body])), knots)

    def _float(self, body: str, knots: Collection[str]) -> None:
        centre, frame = reduced(self.structure, self.structure.points(body).mean(axis=0)), 0
        for axis in np.eye(3):
            frame = self._add(Node(SLIDE, frame, axis), Gauge(Measure.SLIDE, BASE, body, axis, EX, centre, centre))
        if body not in knots:
            frame = self._add(Node(BALL, frame, anchor=centre), Gauge(Measure.ROTATION, BASE, body))
        self.frames[body] = frame

    def _grow(self, left: list[Connection], locked: Collection[str]) -> None:
        while left:
            (joints, cut), first_node = next_ear(self.structure, self.frames, left, locked), len(self.tree.nodes)
            left = [each for each in left if each is not cut and each not in joints]
            while joints:
                joint = next(joint for joint in joints if not self.frames.keys().isdisjoint(joint.bodies))
                parent = joint.bodies[joint.bodies[0] not in self.frames]
                self.frames[other_body(joint, parent)] = self._hang(joint, parent)
                joints.remove(joint)
            if cut is not None:
                self.cuts.append(self._cut(cut, first_node, cut.name in locked))

    def _hang(self, joint: Joint, parent: str) -> int:
        """Add a joint's nodes from one of its bodies on, and return the frame at its other side."""
        frame, gauges = self.frames[parent], joint_gauges(self.structure, joint)
        for gauge in gauges if parent == joint.bodies[0] else reversed(gauges):
            if gauge.measure is Measure.ROTATION:
                gauge = gauge._replace(a=parent, b=other_body(joint, parent))
            axis = gauge.axis if gauge.a == parent else -gauge.axis
            frame = self._add(Node(_NODES[gauge.measure], frame, axis, gauge.point_a), gauge, joint)
        return frame

    def _cut(self, connection: Connection, first_node: int, locked: bool) -> Cut:
        a, b = (self.frames[body] for body in connection.bodies)
        if isinstance(connection, Rod):
            return Cut(Closing.ROD, connection, a, b, reduced(self.structure, connection.ends[0]), first_node)
        at = reduced(self.structure, connection.at)
        if connection.type is JointType.SPHERICAL:
            return Cut(Closing.POINT, connection, a, b, at, first_node)
        if connection.type is JointType.UNIVERSAL:
            return Cut(Closing.UNIVERSAL, connection, a, b, at, first_node)
        if connection.type is JointType.REVOLUTE and not locked:
            pin = self._pin(at, connection.axis, [self.tree.nodes[node] for node in self.tree.between(a, b)])
            if pin is not None:
                return Cut(Closing.POINT, connection, a, b, pin, first_node)
        return Cut(Closing.WELD, connection, self._hang(connection, connection.bodies[0]), b, at, first_node)

    def _pin(self, at: Points, axis: Points, loop: Sequence[Node]) -> Points | None:
        """A point that alone closes a revolute joint, as one does in a planar or a spherical loop."""
        turning = [node for node in loop if node.kind != SLIDE]
        if all(node.kind == TURN and norm(cross(node.axis, axis)) < COINCIDENT for node in turning):
            return at
        if len(turning) < len(loop):
            return None
        # Each node's own line or point must hold at + t·axis, for one t.
        across = np.array([np.eye(3) - (node.kind == TURN) * np.outer(node.axis, node.axis) for node in loop])
        slopes: Array = (across @ axis).ravel()
        gaps: Array = (across @ np.array([node.anchor - at for node in loop])[..., None]).ravel()
        along = dot(slopes, gaps) / dot(slopes, slopes)
        return at + (along + _ON_THE_SPHERE) * axis if norm(gaps - along * slopes) < COINCIDENT else None

    def lock_by_equation(self, name: str, gauge: Gauge | None = None) -> None:
        """Add a node that moves as a reading should, and an equation which says that the reading does."""
        gauge = gauge or reading_gauge(self.structure, self.structure.connections[name])
        a, b = self.frames[gauge.a], self.frames[gauge.b]
        if gauge.measure is Measure.STRETCH:
            ghost, actual = self._add(Node(SLIDE, 0, EX), gauge), length_term(gauge.term(a, b))
            wanted = Term(SQUARED, 0, ghost, point_b=actual.level * EX, weight=-actual.weight, level=actual.level)
            self.lock_equations[name] = actual, wanted
        else:
            ghost = self._add(Node(_NODES[gauge.measure], a, gauge.axis, gauge.point_a), gauge)
            self.lock_equations[name] = (gauge.term(ghost, b),)
        self.locks[name] = ghost - 1

    @property
    def twins(self) -> set[int]:
        """The nodes of the universal joints at the ends of struts. Their two solutions are one mode."""
        ends = [end for strut in self.struts for end in strut.ends if is_type(end, JointType.UNIVERSAL)]
        return {node for node, owner in enumerate(self.owners) if owner in ends}

    def measuring(self, gauges: Sequence[Gauge]) -> Gauges:
        return Gauges(self.tree, self.frames, gauges)


def length_term(distance: Term) -> Term:
    """The same in squares, weighted to change as the distance does near the drawing."""
    return distance._replace(kind=SQUARED, weight=1 / distance.level)
