"""What to do with the freedoms that a model's actuators leave: fix a spring, or drive a joint."""

from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Points, cross, norm, perpendicular, unit
from kinematics.exchange.mjcf_import.graph import Graph
from kinematics.exchange.mjcf_import.pruning import depths_of, in_loops
from kinematics.model.position.freedoms import Freedoms, earliest_basis, null_space
from kinematics.model.structure import BASE, Joint, JointType
from kinematics.model.topology import struts

_SMALL_STEP = 1e-6
_TURNS = 1e-3  # a ball that turns more slowly than this, in a motion of unit size, takes no part in it


class _Motions(Freedoms):
    """Those of a structure whose drives need not fix it yet."""

    def _check_drives(self) -> None:
        pass


def settle_freedoms(graph: Graph) -> None:
    """Raises `Fault` for a structure that cannot move."""
    actuated = any(each.drive for each in graph.connections)
    if actuated:
        _fix_passive_stages(graph)
    for _ in graph.connections:  # each round but the last takes a freedom from a ball
        if graph.output == BASE:
            return
        candidates = _candidates(graph, actuated=actuated)
        structure = replace(graph.structure(), pose=tuple(joint.name for joint in candidates))
        motions = _Motions(replace(structure, least_size=graph.size))
        drives, rates = len(structure.drives), motions.nearby.readings
        if not (null_space(rates).size and _open_ball(graph, motions)):
            break
    left = null_space(rates[:drives]) if drives else np.eye(rates.shape[1])
    chosen = [candidates[row] for row in earliest_basis(rates[drives:] @ left)] if left.size and candidates else []
    springs = [joint for joint in chosen if _is_spring(graph, joint, actuated=actuated)]
    if not actuated and len(springs) == len(chosen):
        springs = []
    for joint in [joint for joint in graph.joints.values() if joint in chosen and joint not in springs]:
        graph.update(replace(joint, drive=True))
        cause = "Its actuators leave freedoms over" if actuated else "No actuator drives a joint that moves the output"
        graph.notes.add(f"{cause}, so these are driven: {{}}.", joint.name)
    _fix(graph, springs, "Springs are taken as rigid: {}.")


def _fix(graph: Graph, joints: list[Joint], note: str) -> None:
    for joint in joints:
        graph.notes.add(note, joint.name)
        graph.merge(*joint.bodies)


def _fix_passive_stages(graph: Graph) -> None:
    """Such as the slides and the hinge by which a walker floats in its plane."""
    looped = in_loops(graph.connections)
    passive = (joint for joint in graph.joints.values() if not (joint.drive or graph.traits[joint.name].geared))
    note = "Joints that are in no loop and have no actuator are fixed as drawn: {}."
    _fix(graph, [joint for joint in passive if joint not in looped], note)


def _is_spring(graph: Graph, joint: Joint, *, actuated: bool) -> bool:
    return graph.traits[joint.name].stiffness > 0 and not _is_motor(graph, joint, actuated=actuated)


def _is_motor(graph: Graph, joint: Joint, *, actuated: bool) -> bool:
    """Whether it looks like one: by its armature or its place on the base, in a model that has no others."""
    least = min(graph.traits[each.name].armature for each in graph.joints.values() if each.type.freedoms == 1)
    traits = graph.traits[joint.name]
    return traits.geared or (
        not actuated and (traits.armature > least or (BASE in joint.bodies and not traits.stiffness))
    )


def _candidates(graph: Graph, *, actuated: bool) -> list[Joint]:
    """The passive hinges and slides: likely motors, then the stiffest springs, slides, and those nearest the base."""
    depth = depths_of(graph)

    def rank(joint: Joint) -> tuple[float, ...]:
        traits = graph.traits[joint.name]
        spring, slides = _is_spring(graph, joint, actuated=actuated), joint.type is JointType.PRISMATIC
        motor = _is_motor(graph, joint, actuated=actuated) or (slides and not (actuated or spring))
        nearness = min(depth[body] for body in joint.bodies)
        return not traits.geared, not motor, -traits.armature * motor, -traits.stiffness, not slides, nearness

    return sorted((each for each in graph.joints.values() if each.type.freedoms == 1 and not each.drive), key=rank)


def _open_ball(graph: Graph, motions: Freedoms) -> bool:
    """Write as hinges a ball that still turns when all else is held, so that one of them can be driven."""
    problem, left = motions.problem, null_space(motions.drawn.readings)
    if not left.size:
        return False
    step = _SMALL_STEP * motions.drawn.basis @ left[:, 0]
    frames = problem.displacements(problem.complete(problem.equations.unknown.advanced(problem.drawn, step)))
    legs = [strut.ends for strut in struts(graph.structure())]
    lines = {end.name: unit(ends[1].at - ends[0].at) for ends in legs for end in ends}
    balls = [joint for joint in graph.joints.values() if joint.type is JointType.SPHERICAL]
    for ball in sorted(balls, key=lambda ball: ball.name in lines):
        first, second = (frames[body].rotation for body in ball.bodies)
        spin, line = (second - first)[[2, 0, 1], [1, 2, 0]] / _SMALL_STEP, lines.get(ball.name)
        if line is None and norm(spin) > _TURNS:
            across = perpendicular(unit(spin))
            _as_hinges(graph, ball, [unit(spin), across, cross(unit(spin), across)])
            return True
        if line is not None and norm(swing := cross(line, spin)) > _TURNS:  # two hinges, since a rod's spin is idle
            _as_hinges(graph, ball, [cross(unit(swing), line), unit(swing)])
            return True
    return False


def _as_hinges(graph: Graph, ball: Joint, axes: list[Points]) -> None:
    graph.remove(ball)
    if ball.axis2 is not None:
        graph.left_out.add("The cones of {}, which have become hinges in a row.", ball.name)
    carriers = (graph.new_body(f"{ball.name}_carrier{k}") for k in range(1, len(axes)))
    bodies = [ball.bodies[0], *carriers, ball.bodies[1]]
    for k, axis in enumerate(axes):
        hinge = Joint(f"{ball.name}_{'abc'[k]}", JointType.REVOLUTE, (bodies[k], bodies[k + 1]), ball.at, axis)
        graph.add(hinge, replace(graph.traits[ball.name], turned=None))
