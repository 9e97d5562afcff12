"""A spherical module on a circular guide, with a rod through its centre and a wrist (Filippov, sections 5.1–5.3).

The carriages q₁, q₂ and q₃ give the platform its rotation R about the origin, which is the tool's entry point. The
rod slides by q₄ along the platform's z axis, and the wrist bends by q₅ about its x axis, 0 being straight on:

    t = R·Rx(π − q₅)·ez        tip = q₄·R·ez − d·t

where t is the tool's axis, from its tip to the wrist, and d its length.
"""

from dataclasses import replace

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EX, EY, EZ, Array, cross, dot, norm, perpendicular, unit
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    ball,
)
from kinematics.families._shared.module import per_leg
from kinematics.families._shared.stack import Fixture, SerialJoint, Stack
from kinematics.families._shared.tool_pose import tool_axis
from kinematics.families.spherical_3rrr import spec as spherical
from kinematics.families.spherical_3rrr.family import Spherical
from kinematics.model.drawing.hardware import hinges, pins, tool
from kinematics.model.family import BranchChoice, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Table
from kinematics.model.shapes import Bars, Finish, Labels, Part, Rods
from kinematics.model.structure import Ranges, Structure

_ROD, _WRIST = 3, 4  # coloured and numbered as legs
_UNDETERMINED = 1e-12


class Geometry(spherical.Sphere):
    tool_length: Length = Field(title="Tool length d", description="Distance from the wrist's axis to the tool's tip")


class CircularGuideSpec(Table):
    geometry: Geometry


class CircularGuide(Stack):
    Spec = CircularGuideSpec
    title = "Circular guide"
    branch_choices = (
        *Spherical.branch_choices,
        BranchChoice("Rod", ("Towards the platform", "Through the ring"), "the wrist is at the entry point", _ROD),
        BranchChoice("Wrist", ("Bent one way", "Bent the other way"), "the tool is in line with the rod", _WRIST),
    )

    def __init__(self, spec: CircularGuideSpec) -> None:
        self.geometry = geometry = spec.geometry
        sphere = spherical.Geometry.model_construct(**dict(geometry), base_angle=0.0)
        module = Spherical(spherical.SphericalSpec.model_construct(geometry=sphere), clearance=2.0)
        joints = (
            SerialJoint(Coordinate("q4", "q4", Kind.LENGTH, "the rod's travel", _ROD), EZ, np.zeros(3)),
            SerialJoint(Coordinate("q5", "q5", Kind.ANGLE, "the wrist's angle", _WRIST), -EX, np.zeros(3)),
        )
        tip = Fixture(geometry.tool_length * EZ, np.diag([1.0, -1.0, -1.0]))
        super().__init__(module, joints, 0, Fixture(np.zeros(3)), tip, module.size)
        self.drives = (*per_leg("q", "q", Kind.ANGLE, "carriage"), *self.drives[3:])

    def module_structure(self, ranges: Ranges) -> Structure:
        """Its legs end in ball joints."""
        spherical = self.module.structure(ranges)
        joints = tuple(ball(j.name, *j.bodies, j.at) if j.bodies[1] == "platform" else j for j in spherical.joints)
        return replace(spherical, joints=joints, stages=(counted_chain("Three RRS legs on the ring", joints),))

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        """Where the rod's direction or its roll is undetermined, it stays as in the hints' state."""
        before = np.eye(3) if hints.state is None else self.module.frame(hints.state[..., 2:])[1]
        outward, bent = 1 - 2 * hints.branch[..., 3:4], 1 - 2 * hints.branch[..., 4:]
        axis = tool_axis(pose)
        wrist = pose[..., 2:] + self.geometry.tool_length * axis
        travel = norm(wrist)[..., None]
        z = np.where(travel > _UNDETERMINED * self.size, outward * unit(wrist), before[..., 2])
        normal = cross(z, axis)
        sine = norm(normal)[..., None]
        x = np.where(sine > _UNDETERMINED, bent * unit(normal), before[..., 0])
        y = cross(z, x)
        y = np.where(norm(y)[..., None] > 0.1, unit(y), perpendicular(z))  # the x from before may lie along z
        rotation = np.stack([cross(y, z), y, z], axis=-1)
        values = np.concatenate([outward * travel, np.arctan2(bent * sine, -dot(z, axis)[..., None])], axis=-1)
        state = self.joined(values, rotation.reshape(*z.shape[:-1], 9))
        q, reach_margin = self.with_drives(state, hints.branch[..., :3], hints.q)
        return Reached(state, q, np.concatenate([reach_margin, travel / self.size, sine], axis=-1))

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        return self._homes(np.array([1.3 * self.geometry.radius, np.pi / 2]), lower, upper)

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r, top = self.geometry.radius, self.module.flange[None]
        origin, up = np.zeros((1, 3)), r * EZ[None]
        # The rod is long enough to stay in its sleeve, and through the entry point, over its whole stroke.
        ends = min(-0.1 * r - stroke[3, 1], 0), max(top[0, 2] + 0.42 * r - stroke[3, 0], 0)
        back = -np.copysign(1, stroke[3].sum()) * up
        sleeve: list[Part] = [
            pins(origin, EZ, 0.02 * r, 0.075 * r, Finish.DARK),
            Bars(top, top + 0.34 * up, EX, 0.18 * r, 0.18 * r, Finish.LEG, (_ROD,)),
            pins(top + 0.17 * up + 0.22 * r * EY, EY, 0.14 * r, 0.075 * r, Finish.DARK),
            Labels(top + 0.3 * (up - r * EY), ("4",), (_ROD,)),
        ]
        shaft: list[Part] = [
            Rods(origin + ends[0] * EZ, origin + ends[1] * EZ, 0.035 * r, Finish.STEEL),
            Rods(0.04 * back, 0.24 * back, 0.055 * r, Finish.LEG, (_ROD,)),
            *hinges(origin, EX, 0.06 * r, Finish.LEG, (_WRIST,)),
            Labels(origin + 0.3 * r * EX, ("5",), (_WRIST,)),
        ]
        return self.shapes_with([[], sleeve, shaft, tool(origin, self.tool.offset[None], 0.045 * r)], state, q, stroke)


FAMILY = CircularGuide
