"""Two passive joints in a row that are one universal or cylindrical joint."""

from dataclasses import replace

from kinematics.basics.arrays import cross, norm
from kinematics.exchange.mjcf_import.balls import crossing
from kinematics.exchange.mjcf_import.graph import Graph, from_body, shared_name
from kinematics.model.structure import Joint, JointType, other_body
from kinematics.model.topology import COINCIDENT


def join_pairs(graph: Graph) -> None:
    """A body between them stays if its mass matters."""
    for body in sorted(graph.bodies, key=lambda body: graph.moments[body][3, 3]):
        pair = graph.link_joints(body)
        if not pair or any(joint.drive or joint.type.freedoms != 1 for joint in pair):
            continue
        first, second = from_body(pair[0], other_body(pair[0], body)), from_body(pair[1], body)
        if joint := _universal(graph, first, second) or _cylindrical(graph, first, second):
            graph.remove(first, second)
            graph.add(replace(joint, name=shared_name(pair), bodies=(first.bodies[0], second.bodies[1])))
            graph.merge(first.bodies[0], body)
    for joint in [joint for joint in graph.joints.values() if joint.type.freedoms == 2]:
        if f"{joint.name}_2" in (*graph.joints, *graph.rods):  # which is the name of its second reading
            graph.remove(joint)
            graph.add(replace(joint, name=f"{joint.name}_{joint.type.value}"))


def _universal(graph: Graph, first: Joint, second: Joint) -> Joint | None:
    if not first.type is second.type is JointType.REVOLUTE:
        return None
    centre = crossing(graph, first, second)
    if centre is None or not graph.is_light(first.bodies[1], centre):
        return None
    if norm(cross(second.axis, centre - second.at)) > COINCIDENT * graph.size and graph.over_constrained:
        return None
    return replace(
        first, type=JointType.UNIVERSAL, at=centre, axis2=second.axis, value2=second.value, range2=second.range
    )


def _cylindrical(graph: Graph, first: Joint, second: Joint) -> Joint | None:
    slide, hinge = sorted((first, second), key=lambda joint: joint.type is JointType.REVOLUTE)
    if (
        slide.type is hinge.type
        or norm(cross(slide.axis, hinge.axis)) > COINCIDENT
        or graph.moments[first.bodies[1]].any()
    ):
        return None
    value, (low, high) = hinge.value, hinge.range
    if slide.axis @ hinge.axis < 0:
        value, low, high = -value, -high, -low
    return replace(slide, type=JointType.CYLINDRICAL, at=hinge.at, value2=value, range2=(low, high))
