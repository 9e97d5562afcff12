"""Choosing the output, and fixing whatever does not move it."""

from collections.abc import Sequence

from kinematics.exchange.mjcf_import.graph import Graph
from kinematics.model.structure import BASE, Connection, Structure
from kinematics.model.topology import depths, pieces


def in_loops(connections: Sequence[Connection]) -> list[Connection]:
    bodies = {body for each in connections for body in each.bodies}
    whole = len(pieces(bodies, connections))
    return [each for each in connections if len(pieces(bodies, (o for o in connections if o is not each))) == whole]


def depths_of(graph: Graph) -> dict[str, int]:
    return depths(Structure(tuple(graph.joints.values()), tuple(graph.rods.values())))


def busiest_body(graph: Graph, real: Sequence[str]) -> str:
    """Of the `real` bodies, that where most loops meet. Among equals, the furthest from the base, then the first."""
    looped, depth = in_loops(graph.connections), depths_of(graph)

    def merit(body: str) -> tuple[int, int]:
        return sum(body in each.bodies for each in looped), depth[body]

    return max((body for body in real if body in depth and body != BASE), key=merit, default=BASE)


def fix_side_branches(graph: Graph) -> None:
    """A branch that hangs on one body, and holds neither the base nor the output, becomes a part of that body."""
    for body in list(depths_of(graph)):
        if graph.now(body) != body:
            continue
        for piece in pieces((other for other in graph.bodies if other != body), graph.connections):
            if BASE in piece or graph.output in piece:
                continue
            joints = [joint.name for joint in graph.joints.values() if not set(joint.bodies).isdisjoint(piece)]
            graph.left_out.add("Joints that do not move the output, and are fixed as drawn: {}.", *joints)
            for other in piece:
                graph.merge(body, other)
