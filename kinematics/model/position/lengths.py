"""Redrawing a structure so that its rods and links have the lengths that its design states."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, norm, unit
from kinematics.basics.errors import Fault
from kinematics.model.position.gauges import joint_gauges, reading_gauge
from kinematics.model.position.problem import Inputs, PositionProblem
from kinematics.model.position.spanning_tree import SpanningTree
from kinematics.model.structure import SLIDING, Joint, JointType, Structure
from kinematics.solvers.newton import descended

_SAME = 1e-13  # in sizes
_STRIDE = 0.05  # by which lengths change at a time, in sizes, so that the assembly stays the nearest


class Link(NamedTuple):
    """The distance between two joints of one body."""

    name: str
    body: str
    joints: tuple[str, str]
    length: float


def redrawn(structure: Structure, rods: Mapping[str, float], links: Sequence[Link]) -> Structure:
    """The nearest assembly with those lengths. The drives stay if they can. Raises `Fault` if nothing closes.

    Each joint that must move on its body is put on a slide, and each rod made telescopic. Those are then driven.
    """
    changes = {rod.name: rods[rod.name] - rod.length for rod in structure.rods if rod.name in rods}
    joints = {joint.name: joint for joint in structure.joints}
    for (body, name), shift in _shifts(structure, links).items():
        joint, carriage = joints[name], f"{name} on {body}"
        first, second = (carriage if each == body else each for each in joint.bodies)
        joints[name] = replace(joint, bodies=(first, second))
        joints[carriage] = Joint(carriage, JointType.PRISMATIC, (body, carriage), joint.at, unit(shift), drive=True)
        changes[carriage] = float(norm(shift))
    if max(map(abs, changes.values()), default=0) <= _SAME * structure.size:
        return structure
    stretching = tuple(replace(rod, drive=rod.drive or rod.name in changes) for rod in structure.rods)
    adjustable = replace(structure, joints=tuple(joints.values()), rods=stretching)
    for kept in ({drive.name: 0.0 for drive in structure.drives}, {}):
        if drawing := _adjusted(adjustable, kept | changes):
            return replace(
                drawing,
                joints=tuple(
                    replace(new, bodies=old.bodies) for old, new in zip(structure.joints, drawing.joints, strict=False)
                ),
                rods=tuple(
                    replace(new, drive=old.drive) for old, new in zip(structure.rods, drawing.rods, strict=True)
                ),
                frame=drawing.frame._replace(position=_origin(structure, drawing)),
            )
    stated = [(f"rods.{rod.name}", rods[rod.name], rod.length) for rod in structure.rods if rod.name in rods]
    stated += [(f"links.{link.name}", link.length, float(norm(np.subtract(*_ends(structure, link))))) for link in links]
    key, length, drawn = max(stated, key=lambda each: abs(each[1] - each[2]))
    cause = f"is {length:g}, and it is drawn {drawn:g} long. With that length the drawing cannot close. Check it."
    raise Fault(f"geometry.{key}.length", cause)


def _origin(before: Structure, after: Structure) -> Points:
    """An output frame that is drawn at one of its body's hinges or balls stays there, wherever the lengths put it."""
    for old, new in zip(before.joints, after.joints, strict=False):
        pivots = old.type not in SLIDING
        if pivots and before.output in old.bodies and norm(old.at - before.frame.position) <= _SAME * before.size:
            return new.at
    return after.frame.position


def _ends(structure: Structure, link: Link) -> list[Points]:
    return [joint.at for name in link.joints for joint in structure.joints if joint.name == name]


def _shifts(structure: Structure, links: Sequence[Link]) -> dict[tuple[str, str], Points]:
    """By body and joint: the least moves on each body that give it its lengths. Its first link's first joint stays."""
    shifts: dict[tuple[str, str], Array] = {}
    for body in dict.fromkeys(link.body for link in links):
        own = [link for link in links if link.body == body]
        drawn = {name: at for link in own for name, at in zip(link.joints, _ends(structure, link), strict=True)}
        points = np.array(list(drawn.values()))
        moves = _least_moves(points / structure.size, own, list(drawn), structure.size)
        shifts |= {
            (body, name): structure.size * move for name, move in zip(drawn, moves, strict=True) if norm(move) > _SAME
        }
    return shifts


def _least_moves(points: Points, links: Sequence[Link], names: list[str], size: float) -> Points:
    signs = np.array([[(name == link.joints[1]) - (name == link.joints[0]) for name in names] for link in links])
    lengths = np.array([link.length for link in links]) / size

    def linearised(moves: Array, _: object) -> tuple[Array, Array]:
        spans = signs @ points + signs[:, 1:] @ moves.reshape(-1, 3)
        return norm(spans)[None] - lengths, (signs[:, 1:, None] * unit(spans)[:, None]).reshape(1, len(links), -1)

    moves, errors = descended(linearised, np.add, np.zeros((1, points[1:].size)), 100)
    if errors[0] > 10 * _SAME:
        cause = f"and the other lengths of {links[0].body} fit no rigid body near the one that is drawn. Check them."
        raise Fault(f"geometry.links.{links[-1].name}.length", cause)
    for _ in range(2):  # the descent leaves noise in the directions that change no length, and that would turn the body
        error, slopes = linearised(moves, None)
        moves = np.linalg.lstsq(slopes[0], slopes[0] @ moves[0] - error[0], rcond=1e-9)[0][None]
    return np.vstack([np.zeros(3), moves.reshape(-1, 3)])


def _adjusted(structure: Structure, changes: Mapping[str, float]) -> Structure | None:
    """Drawn after those readings have changed by so much, if it closes then."""
    problem = PositionProblem(SpanningTree(structure, list(changes)))
    inputs = Inputs(problem.tree, [problem.spanning.locks[name] for name in changes])
    amounts, x = np.array(list(changes.values())) / structure.size, problem.blank((1,))
    for share in np.linspace(0, 1, 2 + min(int(np.abs(amounts).max() / _STRIDE), 40))[1:]:
        inputs.write(x, share * amounts[None])
        x, closed = problem.equations.closed(x, 60 if share == 1 else 8)
    if not closed[0]:
        return None
    x, readings = problem.complete(x)[0], {}
    for joint in problem.structure.joints:
        if 0 < joint.type.freedoms < 3:
            gauges = [reading_gauge(structure, joint), *joint_gauges(structure, joint)[1:]]
            moved = problem.spanning.measuring(gauges).readings(x) * problem.scales(gauges)
            stays = joint.drive and joint.name in changes
            readings[joint.name] = tuple(((joint.value, joint.value2)[: len(gauges)] + moved * (not stays)).tolist())
    return structure.placed(problem.displacements(x), readings)
