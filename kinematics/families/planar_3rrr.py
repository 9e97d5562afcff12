"""The planar 3-RRR module: each leg is a driven crank, at an angle from +x, and a link to the platform."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EZ, Array, Indices, Points, cross, dot, unit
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
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Table
from kinematics.model.shapes import Bars, Finish, Part, Rods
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

    def body(self, state: Array, q: Array, stroke: Array) -> Sequence[Part]:
        r, up = self.gauge, self.gauge * EZ
        elbows, joints = self.circles(q)[0], self.placed_joints(state)
        parts = self.plates(state)
        for start, end, height, width in ((self.base, elbows, -1.9, 2.4), (elbows, joints, -0.3, 1.8)):
            across = cross(EZ, unit(end - start))
            parts.append(Bars(start + height * up, end + height * up, across, width * r, 1.1 * r, Finish.LEG, LEGS))
            parts += [
                Rods(eye + (height - 0.7) * up, eye + (height + 0.7) * up, 0.8 * width * r, Finish.LEG, LEGS)
                for eye in (start, end)
            ]
        return [
            *parts,
            Rods(self.base - 3 * up, self.base - 0.8 * up, 0.8 * r, Finish.STEEL),
            Rods(elbows - 2.9 * up, elbows + 0.65 * up, 0.65 * r, Finish.STEEL),
        ]


FAMILY = PlanarRevolute
