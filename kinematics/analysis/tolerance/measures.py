"""What errors disturb: the pose, and then whatever of the output's place the pose leaves out."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points, Rotations, cross, norm, solved, wrapped
from kinematics.basics.rotations import about_axis, skew, to_angles_near, to_quaternion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate
from kinematics.model.structure import CARTESIAN, Frame
from kinematics.model.topology import is_point

_LOCKED = 1e-6  # the cosine of the middle Euler angle, below which the outer two cannot be told apart


def turn_between(before: Rotations, after: Rotations) -> Points:
    """As a vector along the base's axes, for a turn of less than half a revolution."""
    quaternion = to_quaternion(np.nan_to_num(after @ before.mT)) + 0 * after[..., :1, 0]
    sine = norm(quaternion[..., 1:]).clip(1e-300)
    vector: Points = quaternion[..., 1:] * (wrapped(2 * np.arctan2(sine, quaternion[..., 0])) / sine)[..., None]
    return vector


class Measures:
    """Frames are the output's, in the base frame. A twist is the shift of that frame's origin, and its turn."""

    def __init__(self, machine: Machine) -> None:
        self._family, structure = machine.family, machine.bodies.structure
        family, self._order = self._family, structure.order
        names = structure.pose or [coordinate.name for coordinate in family.pose]
        self.joints = {place: name for place, name in enumerate(names) if name not in CARTESIAN}
        posed = {CARTESIAN.index(name): place for place, name in enumerate(names) if name in CARTESIAN}
        self._posed_angles = {index - 3: place for index, place in posed.items() if index >= 3}
        self.turns = not is_point(structure, structure.output)
        spin = None if family.tool_axis is None else 3 + family.tool_axis
        others = [k for k in ((0, 1, 5) if family.planar else range(6)) if k not in posed and k != spin]
        others = [k for k in others if k < 3 or self.turns]
        self.coordinates = (*family.pose, *map(self._coordinate, others))
        self._places = [*posed.values(), *range(len(names), len(self.coordinates))]
        self._entries = [*posed, *others]

    def _coordinate(self, index: int) -> Coordinate:
        name, axis = CARTESIAN[index], "xyz"[index % 3]
        if index < 3:
            return Coordinate(name, name, Kind.LENGTH, f"the position along {axis}")
        if self._family.planar:
            return Coordinate("turn", "turn", Kind.ANGLE, "the output's rotation")
        return Coordinate(name, name, Kind.ANGLE, f"the rotation about {axis}")

    def of_twists(self, frame: Frame, pose: Array, twists: Array) -> Array:
        """To first order: (..., measures, k) from (..., 6, k). Those of the pose's `joints` are left at zero."""
        family, to_work = self._family, self._family.work.rotation.T
        arm = frame.rotation @ family.posed_frame.position
        shifts = to_work @ (twists[..., :3, :] - skew(arm) @ twists[..., 3:, :])
        turns: Array = to_work @ twists[..., 3:, :]
        if self._posed_angles:
            turns = solved(self._axes(self._in_work(frame).rotation, pose)[0], turns)
        measures = np.zeros((*shifts.shape[:-2], len(self.coordinates), twists.shape[-1]))
        measures[..., self._places, :] = np.concatenate([shifts, turns], axis=-2)[..., self._entries, :]
        return measures

    def of_frames(self, frame: Frame, pose: Array, moved: Frame) -> Array:
        """Exactly, from one configuration to some `moved` frames: (..., measures), with zero for the `joints`."""
        before, after = self._in_work(frame), self._in_work(moved)
        turns = turn_between(before.rotation, after.rotation)
        if self._posed_angles:
            axes, locked = self._axes(before.rotation, pose)
            if locked:
                turns = turns @ np.linalg.inv(axes).T
            else:
                angles = self._angles(before.rotation, pose)
                turns = wrapped(to_angles_near(after.rotation, self._order, angles) - angles)
        measures = np.zeros((*turns.shape[:-1], len(self.coordinates)))
        measures[..., self._places] = np.concatenate([after.position - before.position, turns], -1)[..., self._entries]
        return measures

    def _in_work(self, frame: Frame) -> Frame:
        """The pose's pivot and the tool's rotation, in the work frame."""
        family = self._family
        return family.work.inverse.then(frame).then(family.posed_frame)

    def _angles(self, rotation: Rotations, pose: Array) -> Array:
        wanted = np.full(rotation.shape[:-1], np.nan)
        for axis, place in self._posed_angles.items():
            wanted[..., axis] = pose[..., place]
        return np.where(np.isnan(wanted), to_angles_near(rotation, self._order, wanted), wanted)

    def _axes(self, rotation: Rotations, pose: Array) -> tuple[Array, Mask]:
        """As columns, those of the Euler angles; and where these are in gimbal lock, so that one has been replaced."""
        outer, middle, inner = ("xyz".index(axis) for axis in self._order)
        angles, axes = self._angles(rotation, pose), np.empty(rotation.shape)
        locked = np.abs(np.cos(angles[..., middle])) < _LOCKED
        swing = angles[..., outer] if outer in self._posed_angles else np.where(locked, 0.0, angles[..., outer])
        axes[..., outer], axes[..., inner] = np.eye(3)[outer], rotation[..., inner]
        axes[..., middle] = about_axis(outer, swing)[..., middle]
        lost = inner if outer in self._posed_angles else outer
        square = cross(axes[..., (lost + 1) % 3], axes[..., (lost + 2) % 3])
        axes[..., lost] = np.where(locked[..., None], square, axes[..., lost])
        return axes, locked
