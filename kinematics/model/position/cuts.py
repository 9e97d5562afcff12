"""The equations that close a spanning tree's cuts.

A cut at a point is three equations. If a hinge or a ball in its loop swings the point, they can be replaced by what
that joint cannot change: the point's distance from its centre and, for a hinge, the point's height along its axis. The
joint then drops out of the problem, and is aimed afterwards.
"""

from collections import Counter
from collections.abc import Collection, Mapping

import numpy as np

from kinematics.basics.arrays import Points, cross, dot, norm, perpendicular
from kinematics.model.position.gauges import reading_gauge
from kinematics.model.position.spanning_tree import Closing, Cut, SpanningTree, length_term
from kinematics.model.structure import Joint, JointType, is_type
from kinematics.model.topology import COINCIDENT
from kinematics.solvers.loops.groups import essential
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, BALL, COPLANAR, DISTANCE, PLANE, SLIDE, TURN, TWIST
from kinematics.solvers.loops.stages import Aim
from kinematics.solvers.loops.tree import Equation, Node, Term

ANGLE_WEIGHT = 0.5
"""The radius, in sizes, at which an error in an angle is weighed as a length."""

_LEAST_SWING = 1e-6  # a point nearer to a hinge's axis gives it nothing to aim by


def choose_aims(spanning: SpanningTree, watched: Collection[int]) -> tuple[dict[int, Aim], dict[int, Aim]]:
    """By each cut's index: the joints to leave out that no other loop holds, and those that later loops do hold.

    The `watched` nodes count as being in another loop.
    """
    tree = spanning.tree
    uses = Counter(node for cut in spanning.cuts for node in tree.between(cut.a, cut.b))
    uses.update([*watched, *tree.nodes_of(spanning.lock_equations.values())])
    driven = {node for node, owner in enumerate(spanning.owners) if owner and owner.drive}  # best solved for
    private, shared = {}, {}
    for index, cut in enumerate(spanning.cuts):
        if cut.closing not in (Closing.POINT, Closing.UNIVERSAL):
            continue
        free = tree.between(cut.a, cut.b).difference(spanning.locks.values())
        hinges = [node for node in sorted(free) if spanning.owners[node] and tree.nodes[node].kind != SLIDE]
        for node in sorted(hinges, key=lambda node: (uses[node] > 1, tree.nodes[node].kind != BALL, node in driven)):
            aim = _aim(spanning, cut, node)
            if aim and uses[node] == 1:
                private[index] = aim
            elif aim and node >= cut.first_node and tree.nodes[node].kind == TURN and cut.closing is Closing.POINT:
                shared[index] = aim
            else:
                continue
            break
    return private, shared


def _aim(spanning: SpanningTree, cut: Cut, index: int) -> Aim | None:
    tree, node = spanning.tree, spanning.tree.nodes[index]
    tip, other = (cut.a, cut.b) if index in tree.ancestors(cut.a) else (cut.b, cut.a)
    beyond = sorted(tree.between(index + 1, tip))
    if cut.closing is Closing.UNIVERSAL and not _is_plain_strut(spanning, cut, index, beyond):
        return None
    centre, arm = node.anchor, cut.point - node.anchor
    if norm(arm if node.kind == BALL else cross(node.axis, arm)) < _LEAST_SWING:
        return None
    if node.kind == TURN:
        crossing = _crossing(node, tree.nodes[beyond[0]]) if beyond else None
        centre = node.anchor + dot(arm, node.axis) * node.axis if crossing is None else crossing
    return Aim(index, centre, tip, other, cut.point)


def _crossing(hinge: Node, following: Node) -> Points | None:
    """Where the next hinge's axis meets this one's. The distance from there depends on neither."""
    normal, gap = cross(hinge.axis, following.axis), following.anchor - hinge.anchor
    if following.kind != TURN or norm(normal) < _LEAST_SWING or abs(dot(gap, normal)) > COINCIDENT * norm(normal):
        return None
    crossing: Points = hinge.anchor + dot(cross(gap, following.axis), normal) / dot(normal, normal) * hinge.axis
    return crossing


def _is_plain_strut(spanning: SpanningTree, cut: Cut, index: int, beyond: list[int]) -> bool:
    """Whether a node starts a leg between two universal joints with parallel inner axes, square to all else."""
    nodes, owner, far = spanning.tree.nodes, spanning.owners[index], cut.connection
    if not (owner and is_type(owner, JointType.UNIVERSAL) and beyond and spanning.owners[beyond[0]] is owner):
        return False
    assert isinstance(far, Joint) and far.axis2 is not None  # noqa: PT018
    inner, slides = nodes[beyond[0]].axis, [nodes[node] for node in beyond[1:]]
    far_inner, far_outer = (far.axis, far.axis2) if index in spanning.tree.ancestors(cut.a) else (far.axis2, far.axis)
    square = np.array([nodes[index].axis, far_outer, cut.point - nodes[index].anchor, *(node.axis for node in slides)])
    straight = all(node.kind == SLIDE for node in slides) and norm(cross(inner, far_inner)) < COINCIDENT
    return bool(straight and np.abs(square @ inner).max() < COINCIDENT)


def cut_equations(spanning: SpanningTree, aims: Mapping[int, Aim], without: Collection[str] = ()) -> list[Equation]:
    """Those of all the cuts with those joints left out, and those of the locks but the ones named in `without`."""
    rows = [row for name, row in spanning.lock_equations.items() if name not in without]
    for index, cut in enumerate(spanning.cuts):
        rows += _invariants(spanning, cut, aims[index]) if index in aims else _whole(spanning, cut)
    return essential(spanning.tree, rows)


def _whole(spanning: SpanningTree, cut: Cut) -> list[Equation]:
    joint = cut.connection
    if not isinstance(joint, Joint):
        return [(length_term(reading_gauge(spanning.structure, joint).term(cut.a, cut.b)),)]
    across = perpendicular(joint.axis)
    ways = joint.axis, across, cross(joint.axis, across)
    terms = [Term(PLANE, cut.a, cut.b, way, point_a=cut.point, point_b=cut.point) for way in ways]
    if cut.closing is Closing.WELD:
        terms += [Term(TWIST, cut.a, cut.b, way, weight=ANGLE_WEIGHT) for way in ways]
    elif cut.closing is Closing.UNIVERSAL:
        assert joint.axis2 is not None
        cosine = float(dot(joint.axis, joint.axis2))
        terms.append(Term(ALIGNMENT, cut.a, cut.b, joint.axis, joint.axis2, weight=ANGLE_WEIGHT, level=cosine))
    return [(term,) for term in terms]


def _invariants(spanning: SpanningTree, cut: Cut, aim: Aim) -> list[Equation]:
    node, span = spanning.tree.nodes[aim.node], float(norm(aim.point - aim.centre))
    sides = node.parent, aim.other_frame
    terms = [length_term(Term(DISTANCE, *sides, point_a=aim.centre, point_b=aim.point, level=span))]
    if node.kind == TURN:
        terms.append(Term(PLANE, *sides, node.axis, point_a=aim.point, point_b=aim.point))
    rows: list[Equation] = [(term,) for term in terms]
    if aim.tip_frame != aim.node + 1:  # the joints beyond change the same measures at the tip
        rows = [(term, term._replace(a=aim.node + 1, b=aim.tip_frame, weight=-term.weight)) for term in terms]
    if isinstance(joint := cut.connection, Joint) and cut.closing is Closing.UNIVERSAL:
        assert joint.axis2 is not None
        outer = joint.axis2 if aim.other_frame == cut.b else joint.axis
        rows.append((Term(COPLANAR, *sides, node.axis, outer, aim.centre, aim.point, ANGLE_WEIGHT / span),))
    return rows
