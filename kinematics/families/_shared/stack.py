"""Five-axis machines made of one parallel module and two serial joints, before it or after it.

With the joints at zero every body's frame is parallel to the base frame, so all offsets and axes are read in the
same directions. The state is the two joints' values followed by the module's state, and a step likewise.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from kinematics.basics.arrays import (
    Array,
    Indices,
    Points,
    Rotations,
    cross,
    inverse_condition,
    wrapped,
)
from kinematics.basics.rotations import skew
from kinematics.families._shared.bodies import (
    ORIGIN,
    hinge,
    slide,
)
from kinematics.families._shared.module import Module
from kinematics.families._shared.tool_pose import TOOL_POSE, tool_structure
from kinematics.model.family import Closure, Coordinate, Family
from kinematics.model.limits import angular, scales
from kinematics.model.link_shapes import Shapes, moved
from kinematics.model.mobility import counted_chain
from kinematics.model.shapes import Part
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Ranges, Structure, unlimited
from kinematics.solvers.results import Assembled

_IDENTITY = np.eye(3)
_MOST_HOMES = 80  # candidates, each of which may cost a search


@dataclass(frozen=True)
class SerialJoint:
    drive: Coordinate  # an angle makes the joint revolute, a length prismatic
    axis: Points  # of unit length
    offset: Points  # from the origin of the body that carries it

    @cached_property
    def turns(self) -> bool:
        return bool(angular([self.drive])[0])

    @cached_property
    def _generators(self) -> tuple[Array, Array]:
        return skew(self.axis), skew(self.axis) @ skew(self.axis)

    def moved(self, carrier: Frame, value: Array) -> Frame:
        """The frame of the body that the joint moves."""
        position, rotation = carrier
        if not self.turns:
            return Frame(position + rotation @ self.offset + value[..., None] * (rotation @ self.axis), rotation)
        (once, twice), angle = self._generators, value[..., None, None]
        turn = _IDENTITY + np.sin(angle) * once + (1 - np.cos(angle)) * twice
        return Frame(position + rotation @ self.offset, rotation @ turn)


@dataclass(frozen=True)
class Fixture:
    """Where the module, or the tool's tip, is fixed on the body that carries it."""

    offset: Points
    turn: Rotations = field(default_factory=lambda: _IDENTITY)

    def on(self, carrier: Frame) -> Frame:
        return Frame(carrier.position + carrier.rotation @ self.offset, carrier.rotation @ self.turn)


class Placed(NamedTuple):
    """Every body's frame."""

    bodies: list[Frame]  # the ground, and then what each of the three stages moves
    mount: Frame  # the module's base
    tool: Frame


class Stack(Family):
    # The pose gives the tool's axis and leaves its spin to the machine, so α and β act as two of three Euler angles.
    pose = (TOOL_POSE[0], replace(TOOL_POSE[1], outer=("alpha",)), *TOOL_POSE[2:])

    def __init__(
        self, module: Module, joints: Sequence[SerialJoint], place: int, mount: Fixture, tool: Fixture, size: float
    ) -> None:
        """`place` of the two `joints` come before the module. Drives are in order from the base."""
        self.module, self.joints, self.place, self.mount, self.tool = module, tuple(joints), place, mount, tool
        self.size = size
        serial = tuple(joint.drive for joint in joints)
        self.drives = (*serial[:place], *module.drives, *serial[place:])
        self.passive, self.cone_axes = module.passive, module.cone_axes
        self.serial = tuple(index + 3 * (index >= place) for index in range(2))
        self.parallel = slice(place, place + 3)  # the module's drives
        self._serial = np.array(self.serial)
        self._scales, self._turning = scales(serial, self.size), angular(serial)

    def joined(self, values: Array, rest: Array) -> Array:
        """The state with these values of the serial joints and this state of the module."""
        shape = np.broadcast_shapes(values.shape[:-1], rest.shape[:-1])
        state = np.empty((*shape, 2 + rest.shape[-1]))
        state[..., :2], state[..., 2:] = values, rest
        return state

    def with_drives(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        """All five drives for a state and a branch of the module's legs, and the reach margin that each leg has."""
        legs, reach_margin = self.module.legs(state[..., 2:], branch, before[..., self.parallel])
        q = np.empty((*legs.shape[:-1], 5))
        q[..., self._serial], q[..., self.parallel] = state[..., :2], legs
        return q, reach_margin

    def placed(self, state: Array) -> Placed:
        bodies = [Frame(np.zeros(3), _IDENTITY)]
        for index in range(self.place):
            bodies.append(self.joints[index].moved(bodies[-1], state[..., index]))
        mount = self.mount.on(bodies[-1])
        position, rotation = self.module.frame(state[..., 2:])
        platform = mount.position + (mount.rotation @ position[..., None])[..., 0]
        bodies.append(Frame(platform, mount.rotation @ rotation @ self.mount.turn.T))
        for index in range(self.place, 2):
            bodies.append(self.joints[index].moved(bodies[-1], state[..., index]))
        return Placed(bodies, mount, self.tool.on(bodies[-1]))

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return self.placed(state).tool

    def twist(self, state: Array) -> Array:
        return self._twist(state, self.placed(state))

    def _twist(self, state: Array, placed: Placed) -> Array:
        own, tip = self.module.twist(state[..., 2:]), placed.tool.position
        twist = np.zeros((*state.shape[:-1], 6, 2 + own.shape[-1]))
        arm = placed.bodies[self.place + 1].position - tip  # to the origin of the module's platform
        spin = twist[..., 3:, 2:] = placed.mount.rotation @ own[..., 3:, :]
        twist[..., :3, 2:] = placed.mount.rotation @ own[..., :3, :] + skew(arm) @ spin
        for index, joint in enumerate(self.joints):
            origin, rotation = placed.bodies[index + 1 + (index >= self.place)]
            axis = rotation @ joint.axis
            if joint.turns:
                twist[..., :3, index], twist[..., 3:, index] = cross(axis, tip - origin), axis
            else:
                twist[..., :3, index] = self.size * axis
        return twist

    def task_jacobian(self, state: Array, placed: Placed) -> Array:
        """How a step moves the tip, over the size, and tilts the tool about its own x and y, shape (..., 5, step)."""
        twist = self._twist(state, placed)
        tilts = placed.tool.rotation[..., :2].mT @ twist[..., 3:, :]
        return np.concatenate([twist[..., :3, :] / self.size, tilts], axis=-2)

    def free_motions(self, state: Array) -> Array:
        """Orthonormal steps that the machine can make, shape (..., step, 5): one for each joint, then the module's."""
        _, rows = self.module.constraints(state[..., 2:])
        if not rows.shape[-2]:
            return np.eye(5)
        steps = np.zeros((*state.shape[:-1], 2 + rows.shape[-1], 5))
        steps[..., :2, :2] = np.eye(2)
        steps[..., 2:, 2:] = np.linalg.svd(np.nan_to_num(rows)).Vh[..., -3:, :].mT  # the constraints' null space
        return steps

    def advance(self, state: Array, step: Array) -> Array:
        values = state[..., :2] + self._scales * step[..., :2]
        return self.joined(values, self.module.advance(state[..., 2:], step[..., 2:]))

    def closure(self, state: Array, q: Array) -> Closure:
        own = self.module.closure(state[..., 2:], q[..., self.parallel])
        gaps = state[..., :2] - q[..., self._serial]
        error = self.joined(np.where(self._turning, wrapped(gaps), gaps) / self._scales, own.error)
        by_step, by_drive = np.zeros((*error.shape, error.shape[-1])), np.zeros((*error.shape, 5))
        by_step[..., :2, :2], by_step[..., 2:, 2:] = np.eye(2), own.by_step
        by_drive[..., [0, 1], self._serial], by_drive[..., 2:, self.parallel] = -1 / self._scales, own.by_drive
        return Closure(error, by_step, by_drive)

    def pose_of(self, state: Array) -> Array:
        tip, rotation = self.frame(state)
        x, y, z = (rotation[..., k, 2:] for k in range(3))
        return np.concatenate([wrapped(np.arctan2(-y, z)) + 0.0, np.arctan2(x, np.hypot(y, z)), tip], axis=-1)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        states, counts, status = self.module.assemble(q[:, self.parallel])
        values = q[:, None, self._serial] + 0 * states[..., :1]  # NaN past each count
        return Assembled(self.joined(values, states), counts, status)

    def passive_values(self, state: Array, q: Array) -> Array:
        return self.module.passive_values(state[..., 2:], q[..., self.parallel])

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        return self.module.axes_along_legs(state[2:], q[self.parallel])

    def with_cone_axes(self, axes: Mapping[str, Points]) -> Self:
        mounted = super().with_cone_axes(axes)
        mounted.module = self.module.with_cone_axes(axes)
        return mounted

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A leg's drive has the module's margin, and a serial joint that of the whole chain."""
        legs = self.module.drive_margins(state[..., 2:], q[..., self.parallel])
        chain = self.task_jacobian(state, self.placed(state)) @ self.free_motions(state)
        margins = np.empty((*legs.shape[:-1], 5))
        margins[..., self.parallel] = legs
        margins[..., self._serial] = inverse_condition(np.nan_to_num(chain))[..., None]
        return margins

    @property
    def _bodies(self) -> list[str]:
        """The names of `Placed.bodies`."""
        return [BASE, *("platform" if k == self.place else f"stage{k + (k < self.place)}" for k in range(3))]

    def shapes_with(self, riding: Sequence[Sequence[Part]], state: Array, q: Array, stroke: Array) -> Shapes:
        """The module's shapes, and the parts `riding` on each body of `Placed`, which are given in its own frame."""
        (frames, mount, _), shapes = self.placed(state), Shapes()
        module = self.module.body(state[2:], q[self.parallel], stroke[self.parallel])
        shapes.include(module, mount, {BASE: self._bodies[self.place]})
        for body, frame, parts in zip(self._bodies, frames, riding, strict=True):
            shapes.add(body, *(moved(part, frame) for part in parts))
        return shapes

    def module_structure(self, ranges: Ranges) -> Structure:
        return self.module.structure(ranges)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        names, own = self._bodies, self.module_structure(ranges)
        mounted = {BASE: Frame(self.mount.offset, self.mount.turn), "platform": Frame(ORIGIN, self.mount.turn)}
        own = own.placed(dict.fromkeys(own.bodies, FIXED_FRAME) | mounted, {})
        carrier = {BASE: names[self.place]}
        legs = [
            replace(each, bodies=(carrier.get(each.bodies[0], each.bodies[0]), each.bodies[1])) for each in own.joints
        ]
        serial = tuple(
            (hinge if joint.turns else slide)(joint.drive.name, names[k], names[k + 1], joint.axis, drive=True)
            for joint, k in zip(self.joints, (k for k in range(3) if k != self.place), strict=True)
        )
        stages = *own.stages, counted_chain("Serial joints", serial)
        return tool_structure((*legs, *serial), own.rods, names[-1], self.tool.offset, stages, self.tool.turn)

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        bodies, mount, _ = self.placed(state)
        legs = self.module.body_frames(state[..., 2:], q[..., self.parallel])
        frames = {body: mount.then(frame) for body, frame in legs.items()}
        frames |= zip(self._bodies[1:], bodies[1:], strict=True)
        shape = *state.shape[:-1], 3  # a joint on the ground leaves its body's position or its rotation without it
        return {
            body: Frame(np.broadcast_to(p, shape), np.broadcast_to(r, (*shape, 3))) for body, (p, r) in frames.items()
        }

    def _homes(self, values: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
        """`home_candidates`: the module's own, with the joints as near to `values` as is well within their limits."""
        low, high = lower[self._serial], upper[self._serial]
        inset = np.nan_to_num((high - low) / 4, posinf=0)
        values = np.clip(values, low + inset, high - inset)
        poses, _ = self.module.home_candidates(lower[self.parallel], upper[self.parallel])
        states = self.joined(values, self.module.state_at(poses[:: 1 + len(poses) // _MOST_HOMES]))
        q, _ = self.with_drives(states[0], np.zeros(3, dtype=int), np.zeros(5))
        return self.pose_of(states), q
