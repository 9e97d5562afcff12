"""A hybrid machine's bodies: its module, its serial joints, and the links that join them."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, EZ, Array, Points, cross, norm, perpendicular
from kinematics.families._shared.stack import SerialJoint, Stack
from kinematics.model.drawing.hardware import pins, tool
from kinematics.model.shapes import Bars, Finish, Labels, Part, Plate, Rods

_AXES = np.eye(3)
_LIGHTER = 0.72  # what the module carries is slimmer than what carries it


class _Port(NamedTuple):
    """Where a link meets a stage, in the link's own frame."""

    point: Points
    way: Points  # the direction in which the link would best run there
    finish: Finish = Finish.FRAME
    leg: int | None = None


def _link(start: _Port, end: _Port, r: float) -> list[Part]:
    """Square beams along the axes of the link's frame, which leave and arrive in the ports' ways if they can."""
    span = end.point - start.point
    order = np.argsort(np.abs(end.way) - 2 * np.abs(start.way), kind="stable")  # of the axes to run along
    order = order[np.abs(span[order]) > 1e-3 * r]
    if not len(order):
        return []
    corners = start.point + np.cumsum(np.vstack([np.zeros(3), span[order, None] * _AXES[order]]), axis=0)
    starts, ends = corners[:-1], corners[1:].copy()
    ends[:-1] += 1.5 * r * np.sign(span[order[:-1], None]) * _AXES[order[:-1]]  # to fill the outside of each bend
    legs = None if start.leg is None else (start.leg,) * len(order)
    return [Bars(starts, ends, _AXES[(order + 1) % 3], 3 * r, 3 * r, start.finish, legs)]


def _label(joint: SerialJoint, point: Points) -> Labels:
    return Labels(point[None], (joint.drive.symbol,), None if joint.drive.leg is None else (joint.drive.leg,))


def _revolute(joint: SerialJoint, r: float, legs: tuple[int]) -> tuple[list[Part], list[Part]]:
    """What is fixed to the carrier, in its frame, and what turns, in its own."""
    axis, centre, origin = joint.axis, joint.offset[None], np.zeros((1, 3))
    fixed: list[Part] = [
        pins(centre + np.outer([-2.5 * r, 2.5 * r], axis), axis, 0.7 * r, 3.0 * r, Finish.FRAME),
        Rods(centre + 3.2 * r * axis, centre + 7.4 * r * axis, 2.1 * r, Finish.DARK),
        pins(centre, axis, 3.7 * r, 1.0 * r, Finish.STEEL),
        _label(joint, joint.offset - 7 * r * axis),
    ]
    return fixed, [pins(origin, axis, 1.7 * r, 3.4 * r, Finish.LEG, legs)]


def _prismatic(
    joint: SerialJoint, r: float, legs: tuple[int], stroke: Array, face: Points
) -> tuple[list[Part], list[Part]]:
    """As `_revolute`: a bed with two rails and a motor, and a carriage that looks towards `face`."""
    axis, side = joint.axis, cross(joint.axis, face)
    ends = joint.offset + np.outer(stroke + [-4.6 * r, 4.6 * r], axis)
    rails = np.outer([-1.7 * r, 1.7 * r], side)
    fixed: list[Part] = [
        Bars(ends[:1] - 2.4 * r * face, ends[1:] - 2.4 * r * face, side, 6.4 * r, 1.6 * r, Finish.FRAME),
        Bars(ends - 3.25 * r * face, ends + 1.3 * r * face, side, 6.5 * r, 1.2 * r, Finish.DARK),
        Rods(ends[0] + rails, ends[1] + rails, 0.55 * r, Finish.STEEL),
        Rods(ends[:1] - 0.8 * r * face, ends[:1] - 0.8 * r * face - 4.4 * r * axis, 1.8 * r, Finish.DARK),
        _label(joint, ends[1] + 3.5 * r * axis),
    ]
    half = 3.4 * r * axis[None]
    return fixed, [Bars(-half, half, side, 6.2 * r, 2.8 * r, Finish.LEG, legs)]


def _face(axis: Points, onward: Points) -> Points:
    """The unit vector across a slide's axis in which its link leaves the carriage."""
    across = np.where(np.abs(onward) > 1e-9 * norm(onward), onward, 0.0) - (onward @ axis) * axis
    best = np.abs(across * [1, 1, 4]).argmax()  # upwards if that will do
    way = np.sign(across[best]) * (_AXES[best] - axis[best] * axis)
    return way / norm(way) if norm(way) > 0.1 else perpendicular(axis)


def _footing(first: SerialJoint | None, strokes: Array, width: float, r: float) -> Plate:
    """The ground plate, which also reaches under the whole bed of a slide that stands on it."""
    corners = width * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
    if first is not None and not first.turns:
        ends = (first.offset + np.outer(strokes[0], first.axis))[:, :2]
        corners = np.vstack([corners, *(end + corners for end in ends)])
    return Plate(corners, 3 * r, -1.4 * r, 0.0, Finish.FRAME)


def serial_parts(stack: Stack, strokes: Array) -> list[list[Part]]:
    """The parts of each body of `Placed`, in its own frame, for these strokes of the two serial joints."""
    module, mount = stack.module, stack.mount
    r, normal = max(module.size / 38, stack.size / 70), mount.turn[:, 2]
    tip, axis = stack.tool.offset, stack.tool.turn[:, 2]
    root = tip - np.copysign(np.clip(abs(tip @ axis), 4 * r, 9 * r), tip @ axis) * axis  # of the tool's chuck
    stages: list[SerialJoint | None] = [*stack.joints[: stack.place], None, *stack.joints[stack.place :]]
    foot = _Port(mount.offset + mount.turn @ module.foot, normal)
    targets = [foot.point if joint is None else joint.offset for joint in stages] + [root]

    # Each body carries what the stage before it moves, a link, and the fixed half of the next stage.
    riding: list[list[Part]] = [[_footing(stages[0], strokes, 0.36 * module.size, r)], [], [], []]
    start = _Port(np.zeros(3), EZ)
    for index, joint in enumerate(stages):
        if joint is None:
            riding[index] += _link(start, foot, r)
            start = _Port(mount.turn @ module.flange, normal, Finish.PLATFORM)
            r *= _LIGHTER
            continue
        number = index - (index > stack.place)
        leg, end, onward = 3 + number, _Port(joint.offset, EZ), targets[index + 1]
        if joint.turns:
            fixed, moving = _revolute(joint, r, (leg,))
            way: Points = EZ if abs(joint.axis[2]) < 0.9 else EX
        else:
            way, travel = _face(joint.axis, onward), strokes[number]
            fixed, moving = _prismatic(joint, r, (leg,), travel, way)
            along = np.clip((start.point - joint.offset) @ joint.axis, *travel)
            end = _Port(joint.offset + along * joint.axis - 3.2 * r * way, way)
        riding[index] += _link(start, end, r) + fixed
        riding[index + 1] += moving
        start = _Port(np.zeros(3), way, Finish.LEG, leg)
    riding[3] += [
        *_link(start, _Port(root, axis), r),
        pins(root[None], axis, 2 * r, 2.3 * r, Finish.DARK),
        *tool(root[None], tip[None], 1.3 * r),
    ]
    return riding
