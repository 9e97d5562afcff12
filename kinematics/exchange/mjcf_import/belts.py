"""An angle that is read from a body other than the joint's own, as through a belt.

A model writes that as a hinge on three free slides, which follows the link wherever it goes.
"""

from dataclasses import replace

from kinematics.basics.arrays import cross, norm
from kinematics.exchange.mjcf_import.graph import ROUNDING, Graph
from kinematics.model.structure import UNLIMITED, Joint, JointType, other_body
from kinematics.model.topology import pieces


def join_belts(graph: Graph) -> None:
    for name in [name for name, joint in graph.joints.items() if joint.type is JointType.REVOLUTE]:
        if (reader := graph.joints.get(name)) and (slides := _slides_under(graph, reader)):
            _join_belt(graph, reader, slides)


def _slides_under(graph: Graph, hinge: Joint) -> list[Joint]:
    chain = [hinge]
    for _ in range(3):
        carrier = chain[-1].bodies[0]
        pair = graph.link_joints(carrier)
        if not pair or graph.moments[carrier].any() or not _is_idle(pair[0], JointType.PRISMATIC):
            return []
        chain.append(pair[0])
    return chain[1:] if len({joint.name for joint in chain}) == len(chain) else []


def _is_idle(joint: Joint, kind: JointType) -> bool:
    return joint.type is kind and not joint.drive and joint.range == UNLIMITED


def _join_belt(graph: Graph, reader: Joint, slides: list[Joint]) -> None:
    """Only if the other joints already keep the link from turning about any other axis."""
    reference, link = slides[-1].bodies[0], reader.bodies[1]
    others = [joint for joint in graph.joints.values() if joint is not reader and joint not in slides]
    hinges = [j for j in others if j.type is JointType.REVOLUTE and norm(cross(j.axis, reader.axis)) < ROUNDING]
    keeping = [*hinges, *(joint for joint in others if joint.type is JointType.PRISMATIC)]
    own = (
        j for j in hinges if link in j.bodies and _is_idle(j, JointType.REVOLUTE) and graph.passes_through(j, reader.at)
    )
    pivot = next(own, None)
    if pivot and any(reference in piece and link in piece for piece in pieces(graph.bodies, keeping)):
        graph.remove(pivot, *slides)
        graph.update(replace(reader, bodies=(other_body(pivot, link), link), relative_to=reference))
