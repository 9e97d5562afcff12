"""Ball joints that a model writes as hinges in a row, and the cones that limit them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import EZ, Points, cross, norm, unit
from kinematics.exchange.mjcf_import.graph import ROUNDING, SLOPPY, Graph, Lean, shared_name
from kinematics.model.structure import BASE, UNLIMITED, Joint, JointType, is_type, other_body, point_on


def join_balls(graph: Graph) -> None:
    """Three passive hinges through a point are a ball. So is a ball with a hinge through it, which only spins."""
    for body in graph.bodies:
        _join_three_hinges(graph, body)
    while any(_drop_spin(graph, body) for body in graph.bodies):
        pass


def is_passive_hinge(graph: Graph, joint: Joint) -> bool:
    return joint.type is JointType.REVOLUTE and not (joint.drive or graph.traits[joint.name].geared)


def crossing(graph: Graph, first: Joint, second: Joint) -> Points | None:
    """Where the axes of two hinges meet, if they do."""
    normal = cross(first.axis, second.axis)
    if norm(normal) < SLOPPY:
        return None
    point: Points = first.at + cross(second.at - first.at, second.axis) @ normal / (normal @ normal) * first.axis
    return point if graph.passes_through(second, point) else None


def _join_three_hinges(graph: Graph, inner: str) -> None:
    if not (pair := graph.link_joints(inner)):
        return
    first, middle = pair
    outer = other_body(middle, inner)
    if not (pair := graph.link_joints(outer)):
        return
    last = pair[pair[0] is middle]
    hinges, ends = (first, middle, last), (other_body(first, inner), other_body(last, outer))
    if ends[0] == ends[1] or not all(is_passive_hinge(graph, hinge) for hinge in hinges):
        return
    centre, other = crossing(graph, first, middle), crossing(graph, middle, last)
    if centre is None or other is None or norm(centre - other) > ROUNDING * graph.size:
        return
    legs = [body for body in ends if _is_leg(graph, body, centre)]
    if legs or (graph.is_light(inner, centre) and graph.is_light(outer, centre)):  # else, a spherical linkage
        graph.remove(*hinges)
        graph.add(Joint(shared_name(hinges), JointType.SPHERICAL, ends, centre))
        _absorb(graph, (legs or ends)[-1], (inner, outer), hinges, centre)


def _is_leg(graph: Graph, body: str, centre: Points) -> bool:
    """Whether it is a link whose other joint does not turn about the same centre as well."""
    joints = graph.link_joints(body) or ()
    return any(joint.type is not JointType.REVOLUTE or not graph.passes_through(joint, centre) for joint in joints) or (
        any(norm(joint.at - centre) > ROUNDING * graph.size and _ends_in_ball(graph, joint, body) for joint in joints)
    )


def _ends_in_ball(graph: Graph, hinge: Joint, body: str) -> bool:
    """Whether the hinge is the first of a gimbal that is centred on it."""
    beyond = graph.link_joints(other_body(hinge, body)) or ()
    return any(each is not hinge and norm(each.at - hinge.at) < ROUNDING * graph.size for each in beyond)


def _drop_spin(graph: Graph, body: str) -> bool:
    if not (pair := graph.link_joints(body)):
        return False
    idle, ball = sorted(pair, key=lambda joint: joint.type is JointType.SPHERICAL)
    if ball.type is not JointType.SPHERICAL:
        return False
    doubled = idle.type is JointType.SPHERICAL and norm(idle.at - ball.at) < ROUNDING * graph.size
    if not (doubled or (is_passive_hinge(graph, idle) and graph.passes_through(idle, ball.at))):
        return False
    graph.remove(idle)
    _absorb(graph, other_body(idle, body), [body], [idle], ball.at)
    return True


def _absorb(graph: Graph, kept: str, bodies: Sequence[str], joints: Sequence[Joint], centre: Points) -> None:
    limited = (joint.name for joint in joints if joint.range != UNLIMITED)
    graph.left_out.add("The ranges of {}, which have become parts of ball joints.", *limited)
    for body in bodies:
        if not graph.is_light(body, centre):
            graph.notes.add("The masses of {}, within ball joints, go with the next link.", body)
        graph.merge(kept, body)


def add_cones(graph: Graph) -> None:
    """From the balls' own ranges, and from tendons whose length limits how far a ball leans."""
    for ball in [joint for joint in graph.joints.values() if is_type(joint, JointType.SPHERICAL)]:
        if (turned := graph.traits[ball.name].turned) is not None:
            graph.update(_with_own_cone(graph, ball, turned))
    for lean in graph.leans:
        bodies = tuple(map(graph.now, lean.bodies))
        balls = (each for each in graph.joints.values() if is_type(each, JointType.SPHERICAL) and each.axis2 is None)
        between = next((each for each in balls if set(each.bodies) == set(bodies)), None)
        if between and min(norm(end - between.at) for end in lean.ends) > ROUNDING * graph.size:
            graph.update(_with_lean(between, lean, flipped=between.bodies != bodies))
        else:
            graph.left_out.add("Tendons {}.", lean.name)


def _with_own_cone(graph: Graph, ball: Joint, turned: Points) -> Joint:
    """MuJoCo limits the whole rotation. A cone about the leg does the same, but for the twist about that leg."""
    leg = min(reversed(ball.bodies), key=lambda body: (body == BASE, len(graph.on(body))))
    others = [point_on(each, leg) for each in graph.on(leg) if each is not ball]
    along = np.mean(others, axis=0) - ball.at if others else np.zeros(3)
    stud = unit(along) if norm(along) > ROUNDING * graph.size else EZ
    axis, axis2 = (turned.T @ stud, stud) if leg == ball.bodies[1] else (stud, turned @ stud)
    graph.notes.add("The ranges of {} are cones, which do not limit the twist.", ball.name)
    return replace(ball, axis=axis, axis2=axis2, range=(0.0, min(ball.range[1], np.pi)))


def _with_lean(ball: Joint, lean: Lean, *, flipped: bool) -> Joint:
    """By the law of cosines."""
    arms = (np.array(lean.ends) - ball.at)[:: -1 if flipped else 1]
    first, second = norm(arms)
    cosines = (first**2 + second**2 - np.maximum(lean.range, 0.0) ** 2) / (2 * first * second)
    low, high = np.arccos(np.clip(cosines, -1, 1))
    return replace(ball, axis=unit(arms[0]), axis2=unit(arms[1]), range=(low if lean.range[0] > 0 else 0.0, high))
