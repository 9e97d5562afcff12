"""The pose of a five-axis machine: the tilts α and β of its tool, with R = Rx(α)·Ry(β), and the place of the tip."""

import numpy as np

from kinematics.basics.arrays import EX, Array, Points, Rotations, cross
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from kinematics.model.structure import Chain, Frame, Joint, Rod, Structure

TOOL_POSE = (
    Coordinate("alpha", "α", Kind.ANGLE, "the tool's tilt about x"),
    Coordinate("beta", "β", Kind.ANGLE, "the tool's tilt about its own y axis"),
    *(Coordinate(axis, axis, Kind.LENGTH, f"the tool tip's position along {axis}") for axis in "xyz"),
)


def tool_rotation(tilts: Array) -> Rotations:
    """Rx(α)·Ry(β) for vectors that start with α and β."""
    cos, sin = np.cos(tilts[..., :2]), np.sin(tilts[..., :2])
    ca, cb, sa, sb = cos[..., 0], cos[..., 1], sin[..., 0], sin[..., 1]
    entries = [cb, np.zeros_like(cb), sb, sa * sb, ca, -sa * cb, -ca * sb, sa, ca * cb]
    return np.stack(entries, axis=-1).reshape(*cb.shape, 3, 3)


def tool_axis(tilts: Array) -> Points:
    """The last column of `tool_rotation`, without the cost of the others."""
    cos, sin = np.cos(tilts[..., :2]), np.sin(tilts[..., :2])
    return np.stack([sin[..., 1], -sin[..., 0] * cos[..., 1], cos[..., 0] * cos[..., 1]], axis=-1)


def tilt_twist(rotation: Rotations, arm: Points) -> Array:
    """Twists (..., 6, 5) of a tip at `arm` from where the tilt axes meet: for α and β, and then three of zero."""
    twist = np.zeros((*arm.shape[:-1], 6, 5))
    for column, axis in enumerate((EX, rotation[..., 1])):
        twist[..., :3, column], twist[..., 3:, column] = cross(axis, arm), axis
    return twist


def tool_structure(
    joints: tuple[Joint, ...],
    rods: tuple[Rod, ...],
    output: str,
    tip: Points,
    stages: tuple[Chain, ...],
    turn: Rotations | None = None,
) -> Structure:
    """One with this pose. In the output body, the tool's frame is at `tip`, and may be turned."""
    frame = Frame(tip, np.eye(3) if turn is None else turn)
    return Structure(joints, rods, output, frame, ("roll", "pitch", "x", "y", "z"), "xyz", stages=stages)
