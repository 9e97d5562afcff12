"""The tripod as a module of a hybrid machine: its sliders are locked, and its cranks drive it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EZ, Array, Indices, Points, Rotations, dot
from kinematics.basics.rotations import about_axis, rigid_state
from kinematics.families import tripod
from kinematics.families._shared.module import NUMBERS, THIRDS, Module, in_plane
from kinematics.model.family import Closure, InverseHints
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Offset, Table
from kinematics.model.shapes import Plate
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Ranges, Structure, unlimited
from kinematics.solvers.cranks import crank_angles
from kinematics.solvers.results import Assembled

_SLIDERS = (0, 1, 2)


class Geometry(tripod.Geometry):
    s: Offset = Field(title="Sliders s", description="Where all three sliders are locked")


class LockedSpec(Table):
    geometry: Geometry


class LockedTripod(Module):
    Spec = LockedSpec
    title = "Tripod"
    drives, pose, passive = tripod.Tripod.drives[3:], tripod.Tripod.pose, tripod.Tripod.passive
    cone_axes = tripod.Tripod.cone_axes
    branch_choices = tripod.Tripod.branch_choices[1:]

    def __init__(self, spec: LockedSpec) -> None:
        self._geometry = spec.geometry
        self._free = tripod.Tripod(tripod.TripodSpec.model_construct(geometry=spec.geometry))
        self.size = self._free.size
        axes = about_axis(2, THIRDS + np.arcsin(spec.geometry.b / spec.geometry.h))
        self._outward, self._normal = axes[..., 0], axes[..., 1]
        self.restraints = tuple(
            in_plane(self._normal[leg], self._free.joints[leg], -spec.geometry.b) for leg in range(3)
        )
        drawn = self.body(self.state_at(np.zeros(3)), np.zeros(3), np.zeros((3, 2)))
        plates = [part for link in (BASE, "platform") for part in drawn.solids[link] if isinstance(part, Plate)]
        self.foot, self.flange = plates[0].bottom * EZ, plates[-1].top * EZ

    def _all(self, cranks: Array) -> Array:
        """The tripod's six drives."""
        return np.concatenate([np.full(cranks.shape, self._geometry.s), cranks], axis=-1)

    def closure(self, state: Array, q: Array) -> Closure:
        error, by_step, by_drive = self._free.closure(state, self._all(q))
        return Closure(error, by_step, by_drive[..., 3:])

    def constraints(self, state: Array) -> tuple[Array, Array]:
        """Each ball joint stays in its leg's plane."""
        balls = self._free.placed_joints(state)
        return (dot(balls, self._normal) + self._geometry.b) / self.size, self._free.force_rows(balls, self._normal)

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return self._free.frame(state)

    def twist(self, state: Array) -> Array:
        return self._free.twist(state)

    def advance(self, state: Array, step: Array) -> Array:
        return self._free.advance(state, step)

    def pose_of(self, state: Array) -> Array:
        return self._free.pose_of(state)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        return self._free.assemble(self._all(q))

    def state_at(self, pose: Array) -> Array:
        return self._free.reach(pose, InverseHints(np.zeros(4, dtype=int), _SLIDERS, self._all(np.zeros(3)))).state

    def state_near(self, position: Points, rotation: Rotations) -> Array:
        return rigid_state(position, rotation)

    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        """A crank leans in from the vertical by θ, so its knee is at f·(−sin θ, cos θ) in its leg's plane."""
        a, c, f, g, s = (getattr(self._geometry, name) / self.size for name in "acfgs")
        balls = self._free.placed_joints(state) / self.size
        inward, height = s - dot(balls, self._outward), balls[..., 2] - a - c
        return crank_angles((height, inward, 0.0), f, g, branch, before)

    def passive_values(self, state: Array, q: Array) -> Array:
        return self._free.passive_values(state, self._all(q))

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        return self._free.axes_along_legs(state, self._all(q))

    def with_cone_axes(self, axes: Mapping[str, Points]) -> Self:
        mounted = super().with_cone_axes(axes)
        mounted._free = self._free.with_cone_axes(axes)
        return mounted

    def drive_margins(self, state: Array, q: Array) -> Array:
        return self._free.drive_margins(state, self._all(q))[..., 3:]

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        poses, q = self._free.home_candidates(self._all(lower), self._all(upper))
        return poses, q[3:]

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        free = self._free.structure(ranges)
        kept = (joint for joint in free.joints if joint.bodies[0] != BASE)
        joints = tuple(replace(joint, bodies=(BASE, joint.bodies[1])) if joint.drive else joint for joint in kept)
        return replace(free, joints=joints, stages=(counted_chain("Three RRS legs", joints),))

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        frames = self._free.body_frames(state, self._all(q))
        return {body: frame for body, frame in frames.items() if not body.startswith("carriage")}

    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        shapes, locked = Shapes(), {f"carriage{number}": BASE for number in NUMBERS}
        shapes.include(self._free.shapes(state, self._all(q), self._all(stroke.T).T), FIXED_FRAME, locked)
        return shapes
