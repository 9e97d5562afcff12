"""Hinges that a model writes as points: two `connect`s along the axis, or one in a planar loop."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from kinematics.basics.arrays import Points, cross, norm, unit
from kinematics.exchange.mjcf_import.graph import ROUNDING, SLOPPY, Graph
from kinematics.exchange.mjcf_import.pruning import in_loops
from kinematics.model.structure import UNLIMITED, Joint, JointType, is_type
from kinematics.model.topology import pieces

NOTICED = 1e-8  # in sizes or radians: a smaller change of a joint is not worth a note


def join_doubled_joints(graph: Graph) -> None:
    """Two balls between the same bodies are a hinge. A further one adds nothing on that axis, and locks it off it."""
    while pair := next((pair for pair in combinations(graph.joints.values(), 2) if _is_doubled(*pair)), None):
        kept, ball = sorted(pair, key=lambda joint: joint.type is JointType.SPHERICAL)
        graph.remove(ball)
        if kept.type is JointType.REVOLUTE:
            if norm(cross(kept.axis, ball.at - kept.at)) > SLOPPY * graph.size:
                graph.merge(*kept.bodies)
        elif norm(ball.at - kept.at) > ROUNDING * graph.size:
            limited = (each.name for each in pair if each.range != UNLIMITED)
            graph.left_out.add("The ranges of {}, which are parts of a hinge.", *limited)
            graph.update(
                Joint(kept.name, JointType.REVOLUTE, kept.bodies, (kept.at + ball.at) / 2, unit(ball.at - kept.at))
            )


def _is_doubled(first: Joint, second: Joint) -> bool:
    types = {first.type, second.type}
    return set(first.bodies) == set(second.bodies) and types - {JointType.REVOLUTE} == {JointType.SPHERICAL}


def flatten_planar_loops(graph: Graph) -> None:
    """Make the axes of each planar loop exactly parallel. A ball that closes one can then only turn as a hinge does."""
    done: set[str] = set()
    for hinge in in_loops(graph.connections):
        if not isinstance(hinge, Joint) or hinge.type is not JointType.REVOLUTE or hinge.name in done:
            continue
        normal = _tidied(hinge.axis)
        planar = [joint for joint in graph.joints.values() if _keeps_plane(joint, normal) and joint.name not in done]
        piece = next(piece for piece in pieces(graph.bodies, planar) if hinge.bodies[0] in piece)
        balls = (joint for joint in graph.joints.values() if is_type(joint, JointType.SPHERICAL))
        looped = in_loops([joint for joint in (*planar, *balls) if set(joint.bodies) <= set(piece)])
        if hinge.name not in (joint.name for joint in looped):
            continue
        for name in (joint.name for joint in looped):
            _flatten(graph, graph.joints[name], normal)
            done.add(name)


def _tidied(axis: Points) -> Points:
    nearest = np.round(axis)
    return nearest if norm(axis - nearest) < ROUNDING else axis


def _keeps_plane(joint: Joint, normal: Points) -> bool:
    if joint.type is JointType.PRISMATIC:
        return bool(abs(joint.axis @ normal) < SLOPPY)
    return joint.type is JointType.REVOLUTE and bool(norm(cross(joint.axis, normal)) < SLOPPY)


def _flatten(graph: Graph, joint: Joint, normal: Points) -> None:
    if joint.type is JointType.SPHERICAL:
        limits = UNLIMITED if joint.range == UNLIMITED else (-joint.range[1], joint.range[1])
        turned = graph.traits[joint.name].turned
        sines = np.zeros(3) if turned is None else (turned - turned.T)[[2, 0, 1], [1, 2, 0]]
        value = 0.0 if turned is None else float(np.arctan2(sines @ normal, turned.trace() - 1))
        graph.update(replace(joint, type=JointType.REVOLUTE, axis=normal, value=value, range=limits))
        return
    along = joint.axis @ normal * normal
    axis = unit(along if joint.type is JointType.REVOLUTE else joint.axis - along)
    if norm(axis - joint.axis) > NOTICED:
        graph.notes.add("The axes of {} are turned by less than 0.3°, to make their loops exactly planar.", joint.name)
    graph.update(replace(joint, axis=axis))
