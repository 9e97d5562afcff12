"""The planar 3-RRR module: each leg is a driven crank, at an angle from +x, and a link to the platform."""

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EZ, Array, Indices, Points, cross, dot
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
)
from kinematics.families._shared.module import LEGS, leg_choices, per_leg
from kinematics.families._shared.planar import Pivots, PlanarModule
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Table
from kinematics.model.shapes import Bars, Finish, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Structure, unlimited
from kinematics.solvers.cranks import crank_angles


class Geometry(Pivots):
    proximal: Length = Field(title="Proximal link", description="Length from a base joint to its elbow")
    distal: Length = Field(title="Distal link", description="Length from an elbow to its platform joint")


class RevoluteSpec(Table):
    geometry: Geometry


class PlanarRevolute(PlanarModule):
    Spec = RevoluteSpec
    title = "Planar 3-RRR"
    drives = per_leg("theta", "θ", Kind.ANGLE, "crank")
    passive = per_leg("elbow", "elbow ", Kind.ANGLE, "elbow", passive=True)
    branch_choices = leg_choices("Elbow right", "Elbow left")

    def __init__(self, spec: RevoluteSpec) -> None:
        self._proximal, self._distal = spec.geometry.proximal, spec.geometry.distal
        super().__init__(spec.geometry, self._proximal + self._distal)

    def _cranks(self, q: Array) -> Points:
        return self._proximal * about_axis(2, q)[..., 0]

    def circles(self, q: Array) -> tuple[Points, Array]:
        return self.base + self._cranks(q), np.full(q.shape, self._distal)

    def shortening(self, pull: Points, q: Array) -> Array:
        return cross(self._cranks(q), pull)[..., 2]

    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        spans = self.placed_joints(state) - self.base
        q, reach_margin = crank_angles(
            (spans[..., 0], spans[..., 1], 0.0), self._proximal, self._distal, branch, before
        )
        return q, reach_margin / self.size

    def passive_values(self, state: Array, q: Array) -> Array:
        """The angle from each crank to its link, counter-clockwise."""
        cranks = self._cranks(q)
        links = self.placed_joints(state) - self.base - cranks
        return np.arctan2(cross(cranks, links)[..., 2], dot(cranks, links))

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A crank has no effect in a straight or folded leg."""
        return np.abs(np.sin(self.passive_values(state, q)))

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        joints = flat(
            (
                hinge(f"theta{n}", BASE, f"proximal{n}", drive=True),
                hinge(f"elbow{n}", f"proximal{n}", f"distal{n}"),
                hinge(f"wrist{n}", f"distal{n}", "platform", at=self.joints[leg]),
            )
            for leg, n in numbered(3)
        )
        return Structure(joints, pose=("x", "y", "yaw"), stages=(counted_chain("Three planar RRR legs", joints, 3),))

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        elbows = self.circles(q)[0]
        proximal = link_frames(self.base, self._cranks(q), EZ)
        distal = link_frames(elbows, self.placed_joints(state) - elbows, EZ)
        return each_leg(proximal=proximal, distal=distal) | {"platform": Frame(*self.frame(state))}

    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r, up, shapes = self.gauge, self.gauge * EZ, self.plates(state)
        elbows, joints = self.circles(q)[0], self.placed_joints(state)
        for link, ends, height, width in (
            ("proximal{}", (self.base, elbows), -1.9, 2.4),
            ("distal{}", (elbows, joints), -0.3, 1.8),
        ):
            start, end = (points + height * up for points in ends)
            shapes.add_each(link, Bars(start, end, EZ, 1.1 * r, width * r, Finish.LEG, LEGS))
            for eye in (start, end):
                shapes.add_each(link, Rods(eye - 0.65 * up, eye + 0.65 * up, 0.8 * width * r, Finish.LEG, LEGS))
                shapes.add_each(link, Rods(eye, eye + 0.75 * up, 0.7 * r, Finish.STEEL))
        shapes.span_each(BASE, "proximal{}", Rods(self.base - 3 * up, self.base - 1.9 * up, 0.8 * r, Finish.STEEL))
        shapes.span_each("proximal{}", "distal{}", Rods(elbows - 1.9 * up, elbows - 0.3 * up, 0.65 * r, Finish.STEEL))
        shapes.span_each("distal{}", "platform", Rods(joints - 0.3 * up, joints + up, 0.65 * r, Finish.DARK))
        return shapes


FAMILY = PlanarRevolute
