"""Links between two balls, whose spin is no freedom, as rods."""

from dataclasses import replace

from kinematics.basics.arrays import Points, cross, norm, unit
from kinematics.exchange.mjcf_import.graph import ROUNDING, Graph
from kinematics.model.structure import Cone, Joint, JointType, Rod, other_body


def join_rods(graph: Graph) -> None:
    for body in graph.bodies:
        if (balls := graph.link_joints(body)) and all(ball.type is JointType.SPHERICAL for ball in balls):
            _add_rod(graph, body, balls, (body, body))


def join_telescopic_rods(graph: Graph) -> None:
    """Rods come last among the drives. So a leg that a driven joint follows stays a slide, unless it is a cable."""
    drives = [each for each in graph.structure().drives if isinstance(each, Joint)]
    last = True
    for drive in reversed(drives):
        cable = graph.traits[drive.name].pulls_only
        joined = (last or cable) and _join_telescopic(graph, drive)
        if joined and not last:
            graph.notes.add("The cables {} come after the driven joints, unlike their actuators.", drive.name)
        last = last and joined


def _join_telescopic(graph: Graph, slide: Joint) -> bool:
    pairs = [graph.link_joints(body) for body in slide.bodies]
    balls = [joint for pair in pairs for joint in pair or () if joint.type is JointType.SPHERICAL]
    if slide.type is not JointType.PRISMATIC or len(balls) != 2:
        return False
    line = balls[1].at - balls[0].at
    if not line @ slide.axis > ROUNDING * graph.size or norm(cross(unit(line), slide.axis)) > ROUNDING:
        return False
    if other_body(balls[0], slide.bodies[0]) == other_body(balls[1], slide.bodies[1]):
        return False
    graph.remove(slide)
    rod = _add_rod(graph, slide.name, (balls[0], balls[1]), slide.bodies)
    zero = rod.length - slide.value
    zero = zero if abs(zero) > 1e-12 * rod.length else 0.0  # a tendon reads its length
    graph.rods[rod.name] = replace(
        rod, drive=True, zero=zero, range=slide.range, cable=graph.traits[rod.name].pulls_only
    )
    return True


def _add_rod(graph: Graph, name: str, balls: tuple[Joint, Joint], halves: tuple[str, str]) -> Rod:
    """`halves` are the rod's own bodies at each ball."""
    graph.remove(*balls)
    along = unit(balls[1].at - balls[0].at)
    first, second = (other_body(ball, half) for ball, half in zip(balls, halves, strict=True))
    lower, upper = (_cone(graph, ball, half, along) for ball, half in zip(balls, halves, strict=True))
    rod = Rod(graph.new_name(name, "rod"), (first, second), (balls[0].at, balls[1].at), cones=(lower, upper))
    graph.rods[rod.name] = rod
    graph.rod_moments[rod.name] = [graph.moments[half] for half in dict.fromkeys(halves)]
    if any(moments.any() for moments in graph.rod_moments[rod.name]):
        graph.left_out.add("The spin of the rods. Each one's mass counts as on its line.")
    return rod


def _cone(graph: Graph, ball: Joint, half: str, along: Points) -> Cone | None:
    if ball.axis2 is None:
        return None
    socket, stud = (ball.axis, ball.axis2) if ball.bodies[1] == half else (ball.axis2, ball.axis)
    if norm(cross(stud, along)) < ROUNDING:
        return Cone(socket if stud @ along > 0 else -socket, ball.range)
    graph.left_out.add("The limits of {}, which depend on a rod's spin.", ball.name)
    return None
