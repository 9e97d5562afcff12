"""The 3-PRRS tripod (Kaiyrov, 2022). With b = 0 and its sliders held, it is the 3-RRS manipulator.

Each leg is a slider, a crank, a passive knee and a ball joint, all in one vertical plane:

    ball = −b·n + (s − f sin θ₂ − g sin(θ₂ + θ₃))·e + (a + c + f cos θ₂ + g cos(θ₂ + θ₃))·ez

where e points along the slider and n is normal to the plane. The planes leave the platform three freedoms,
(z, ψ, θ) with R = Ry(θ)·Rx(ψ)·Rz(φ). Its x, y and φ follow from those, and three of the six drives are spare.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.basics.arrays import EX, EZ, Array, Indices, Points, angle_between, dot, norm, unit, wrapped
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import about_axis, rigid_state, rotated, to_angles
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    ball,
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
    shifted_frames,
    slide,
)
from kinematics.families._shared.rigid import RigidPlatform
from kinematics.model.drawing.hardware import pins
from kinematics.model.family import BranchChoice, Closure, Coordinate, InverseHints, Reached, Ring
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Offset, Table
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, UNLIMITED, Frame, Joint, Range, Ranges, Structure, unlimited
from kinematics.solvers.cranks import crank_opening
from kinematics.solvers.results import Assembled
from kinematics.solvers.three_circles import triangle_frames

LEGS = (0, 1, 2)
_EACH = np.arange(3)


class Geometry(Table):
    a: Offset = Field(title="Rail height a", description="Height of the sliders above the base", ge=0)
    b: Offset = Field(title="Leg offset b", description="Sideways offset of each leg's plane from the centre")
    c: Offset = Field(title="Pivot height c", description="Height of the crank's axis above its slider", ge=0)
    f: Length = Field(title="Crank f", description="Length from the crank's axis to the knee")
    g: Length = Field(title="Upper link g", description="Length from the knee to the ball joint")
    h: Length = Field(title="Platform radius h", description="Distance of the ball joints from the centre")

    @model_validator(mode="after")
    def _planes_meet_the_platform(self) -> Self:
        if abs(self.b) >= self.h:
            raise Fault("b", f"is {self.b:g}; it must be smaller than the platform's radius h = {self.h:g}")
        return self


class TripodSpec(Table):
    geometry: Geometry


class Tripod(RigidPlatform):
    Spec = TripodSpec
    title = "Tripod"
    drives = (
        *(Coordinate(f"s{i + 1}", f"s{i + 1}", Kind.LENGTH, f"leg {i + 1}'s slider", i) for i in LEGS),
        *(Coordinate(f"theta{i + 1}", f"θ{i + 1}", Kind.ANGLE, f"leg {i + 1}'s crank", i) for i in LEGS),
    )
    pose = (
        Coordinate("z", "z", Kind.LENGTH, "the height of the platform's centre"),
        Coordinate("psi", "ψ", Kind.ANGLE, "the tilt about x", outer=("theta",)),
        Coordinate("theta", "θ", Kind.ANGLE, "the tilt about y"),
    )
    passive = tuple(
        Coordinate(f"{group}{i + 1}", f"{group} {i + 1}", Kind.ANGLE, f"leg {i + 1}'s {joint}", i, group)
        for group, joint in (("knee", "knee"), ("ball", "ball joint"))
        for i in LEGS
    )
    cone_axes = MappingProxyType({"ball": np.tile(EZ, (3, 1))})
    parasitic = (
        Coordinate("x", "x", Kind.LENGTH, "the centre's shift along x"),
        Coordinate("y", "y", Kind.LENGTH, "the centre's shift along y"),
        Coordinate("phi", "φ", Kind.ANGLE, "the platform's turn about its own normal"),
    )
    branch_choices = (
        BranchChoice("Platform", ("Usual", "Turned round"), "the legs' planes allow no more tilt"),
        *(
            BranchChoice(f"Leg {i + 1}", ("Knee out", "Knee in"), f"leg {i + 1} is at the end of its reach", i)
            for i in LEGS
        ),
    )
    spares = ((0, 3), (1, 4), (2, 5))

    def __init__(self, spec: TripodSpec) -> None:
        self.geometry = geometry = spec.geometry
        self.size = max(geometry.f + geometry.g, 2 * geometry.h)
        self._skew = math.asin(geometry.b / geometry.h)  # ξ
        self.joints = about_axis(2, _EACH * (2 * np.pi / 3))[..., 0] * geometry.h
        axes = about_axis(2, _EACH * (2 * np.pi / 3) + self._skew)
        self._along, self._normal = axes[..., 0], axes[..., 1]  # e and n
        self._origins = (geometry.a + geometry.c) * EZ - geometry.b * self._normal

    def _hips(self, sliders: Array) -> Points:
        return self._origins + sliders[..., None] * self._along

    def _direction(self, angles: Array) -> Points:
        """Unit vectors in the legs' planes, leaning inwards from the vertical by each angle."""
        return np.cos(angles)[..., None] * EZ - np.sin(angles)[..., None] * self._along

    def _knees(self, q: Array) -> Points:
        return self._hips(q[..., :3]) + self.geometry.f * self._direction(q[..., 3:])

    def closure(self, state: Array, q: Array) -> Closure:
        """Each upper link has its length, and then each lies in its leg's plane."""
        balls = self.placed_joints(state)
        links = balls - self._knees(q)
        pull = unit(links)
        error = np.concatenate([norm(links) - self.geometry.g, dot(links, self._normal)], axis=-1) / self.size
        by_step = np.empty((*error.shape, 6))
        by_step[..., :3, :] = self.force_rows(balls, pull)
        by_step[..., 3:, :] = self.force_rows(balls, self._normal)
        outward, cranks = dot(pull, self._along), q[..., 3:]
        by_drive = np.zeros_like(by_step)
        by_drive[..., _EACH, _EACH] = -outward
        by_drive[..., _EACH, _EACH + 3] = self.geometry.f * (outward * np.cos(cranks) + pull[..., 2] * np.sin(cranks))
        return Closure(error, by_step, by_drive / self.size)

    def pose_of(self, state: Array) -> Array:
        position, rotation = self.frame(state)
        return np.concatenate([position[..., 2:], to_angles(rotation, "yxz")[..., :2]], axis=-1)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """Each ball lies on a circle round its knee, given by that centre and two radii at right angles."""
        circles = np.empty((len(q), 3, 3, 3))
        circles[:, :, 0] = self._knees(q)
        circles[:, :, 1] = self.geometry.g * EZ
        circles[:, :, 2] = self.geometry.g * self._along
        return triangle_frames(circles, self.joints)

    def _twist_angle(self, upright: Array, turned: Indices) -> tuple[Array, Array]:
        """The platform's turn τ about its own normal, beyond a pure tilt, and the reach margin for it.

        `upright` is (1 + cos tilt) / 2. Adding the three plane equations leaves upright · sin(ξ − τ) = sin ξ.
        """
        offset = math.sin(self._skew)
        lag = np.arcsin(np.clip(offset / np.maximum(upright, 1e-300), -1, 1))
        return self._skew - np.where(turned, np.pi - lag, lag), upright - abs(offset)

    def _platform(self, pose: Array, turned: Indices) -> tuple[Array, Array]:
        """The state for a pose, parasitic motion included, and the reach margin that the planes leave."""
        z, psi, theta = pose[..., 0], pose[..., 1], pose[..., 2]
        twist, reach_margin = self._twist_angle((1 + np.cos(psi) * np.cos(theta)) / 2, turned)
        phi = twist + np.arctan2(np.sin(psi) * np.sin(theta), np.cos(psi) + np.cos(theta))
        rotation = about_axis(1, theta) @ about_axis(0, psi) @ about_axis(2, phi)
        # The normals sum to zero and Σ n·nᵀ is 3/2 in the plane, which solves the plane equations for x and y.
        position = dot(rotated(rotation, self.joints), self._normal) @ self._normal * (-2 / 3)
        position[..., 2] = z
        return rigid_state(position, rotation), reach_margin

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        f, g = self.geometry.f, self.geometry.g
        state, tilt_reach = self._platform(pose, hints.branch[..., 0])
        balls = self.placed_joints(state) - self._origins
        outward, height = dot(balls, self._along), balls[..., 2]
        knee_out = 1.0 - 2 * hints.branch[..., 1:]
        sliders, cranks = hints.q[..., :3], hints.q[..., 3:]

        # With its slider held, a leg is a two-link arm.
        span = np.sqrt((outward - sliders) ** 2 + height**2)
        opening, _ = crank_opening(span, f, g)
        free_cranks = np.arctan2(sliders - outward, height) - knee_out * opening
        leg_reach = np.minimum(f + g - span, span - abs(f - g))

        q = np.concatenate(np.broadcast_arrays(sliders, free_cranks), axis=-1)
        if (crank_held := np.array(hints.held) >= 3).any():
            # With its crank held, the upper link spans the height that is left, and the slider takes up the rest.
            rise = height - f * np.cos(cranks)
            free_sliders = outward + f * np.sin(cranks) + knee_out * np.sqrt(np.maximum(g * g - rise**2, 0))
            q = np.where(np.tile(crank_held, 2), np.concatenate(np.broadcast_arrays(free_sliders, cranks), axis=-1), q)
            leg_reach = np.where(crank_held, g - np.abs(rise), leg_reach)
        return Reached(state, q, np.concatenate([tilt_reach[..., None], leg_reach / self.size], axis=-1))

    def poses_at(self, points: Points, pose: Array, hints: InverseHints) -> Array:
        """The two opposite tilts that carry the centre to each point.

        Tilted by σ towards azimuth α, the centre is at x + iy = −h·(1 − cos σ)/2 · exp(i·(2ξ + τ − 2α)).
        """
        x, y = points[..., :1], points[..., 1:2]
        drop = np.hypot(x, y) / self.geometry.h
        drop = np.where(drop <= 1, drop, np.nan)
        twist, _ = self._twist_angle(1 - drop, hints.branch[..., :1])
        azimuth = self._skew + (twist - np.arctan2(-y, -x)) / 2 + np.array([0, np.pi])
        lean = 2 * np.sqrt(drop * (1 - drop))
        psi, theta = -np.arcsin(lean * np.sin(azimuth)), np.arctan2(lean * np.cos(azimuth), 1 - 2 * drop)
        return np.stack(np.broadcast_arrays(points[..., 2:], psi, theta), axis=-1)

    def _link_angles(self, state: Array, q: Array) -> Array:
        """θ₂ + θ₃ of each leg."""
        links = self.placed_joints(state) - self._knees(q)
        return np.arctan2(-dot(links, self._along), links[..., 2])

    def passive_values(self, state: Array, q: Array) -> Array:
        """The knees, and then each upper link's angle from the axis of its ball's cone on the platform."""
        links = self._link_angles(state, q)
        leans = angle_between(self._direction(links), rotated(self.frame(state)[1], self.cone_axes["ball"]))
        return np.concatenate([wrapped(links - q[..., 3:]), leans], axis=-1)

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        return {"ball": self._direction(self._link_angles(state, q)) @ self.frame(state)[1]}

    def parasitic_values(self, state: Array) -> Array:
        position, rotation = self.frame(state)
        return np.concatenate([position[..., :2], to_angles(rotation, "yxz")[..., 2:]], axis=-1)

    def rings(self, q: Array) -> Sequence[Ring]:
        f, g = self.geometry.f, self.geometry.g
        return [Ring(hip, self._normal[leg], abs(f - g), f + g, leg) for leg, hip in enumerate(self._hips(q[:3]))]

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A slider has no effect under a vertical link, and a crank none in a straight or folded leg."""
        links = self._link_angles(state, q)
        margins: Array = np.abs(np.sin(np.concatenate([links, links - q[..., 3:]], axis=-1)))
        return margins

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        geometry = self.geometry
        sliders = np.clip(geometry.h * math.cos(self._skew) + min(geometry.f, geometry.g) / 4, lower, upper)
        bounded = np.isfinite(lower) & np.isfinite(upper)
        sliders[bounded] = (lower[bounded] + upper[bounded]) / 2
        rises = np.linspace(0, geometry.f + geometry.g, 201)
        rises = rises[np.argsort(np.abs(rises - 0.9 * math.hypot(geometry.f, geometry.g)))]
        return np.outer(geometry.a + geometry.c + rises, [1, 0, 0]), np.concatenate([sliders[:3], np.zeros(3)])

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        joints = flat(
            (
                slide(f"s{n}", BASE, f"carriage{n}", self._along[leg], drive=True),
                hinge(f"theta{n}", f"carriage{n}", f"crank{n}", -self._normal[leg], drive=True),
                hinge(f"knee{n}", f"crank{n}", f"link{n}"),
                self._ball(leg, ranges(f"ball{n}")),
            )
            for leg, n in numbered(3)
        )
        stages = (counted_chain("Three PRRS legs", joints),)
        return Structure(joints, pose=("z", "roll", "pitch"), order="yxz", stages=stages)

    def _ball(self, leg: int, limits: Range) -> Joint:
        joint = ball(f"ball{leg + 1}", f"link{leg + 1}", "platform", self.joints[leg])
        return joint if limits == UNLIMITED else replace(joint, axis=EX, axis2=self.cone_axes["ball"][leg])

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        hips, knees, axes = self._hips(q[..., :3]), self._knees(q), -self._normal
        cranks, links = (
            link_frames(hips, knees - hips, axes),
            link_frames(knees, self.placed_joints(state) - knees, axes),
        )
        return each_leg(carriage=shifted_frames(hips), crank=cranks, link=links) | {
            "platform": Frame(*self.frame(state))
        }

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r = min(self.size / 42, self.geometry.h / 7)
        normal, shapes = self._normal, Shapes()
        hips, knees, balls = self._hips(q[..., :3]), self._knees(q), self.placed_joints(state)
        necks = balls - 3 * r * unit(balls - knees)
        self._add_base(shapes, hips, stroke[:3], r)
        shapes.add_each(
            "carriage{}",
            pins(hips, normal, 2.0 * r, 1.5 * r, Finish.DARK),
            pins(hips, normal, 2.3 * r, 0.6 * r, Finish.STEEL),
        )
        shapes.add_each(
            "crank{}",
            Bars(hips, knees, normal, 1.9 * r, 1.9 * r, Finish.LEG, LEGS),
            pins(knees, normal, 1.2 * r, 1.4 * r, Finish.LEG, LEGS),
            pins(knees, normal, 1.6 * r, 0.55 * r, Finish.STEEL),
            Labels(knees + 4 * r * self._along, ("1", "2", "3"), LEGS),
        )
        shapes.add_each(
            "link{}", Rods(knees, necks, 0.72 * r, Finish.LEG, LEGS), Rods(necks, balls, 0.45 * r, Finish.STEEL)
        )
        shapes.add(
            "platform",
            Balls(balls, 1.25 * r, Finish.STEEL),
            Plate(self.joints[:, :2], 2.2 * r, 0.5 * r, 1.7 * r, Finish.PLATFORM, *self.frame(state)),
        )
        return shapes

    def _add_base(self, shapes: Shapes, hips: Points, travel: Array, r: float) -> None:
        """The base plate, and a carriage on rails for each hip. Locked sliders give way to brackets with motors."""
        along, normal = self._along, self._normal
        # The rail needs room under the crank's axis, which a design with a = c = 0 does not give it.
        drop = max(self.geometry.c, 2.2 * r)
        rail = self.geometry.a + self.geometry.c - drop
        floor = min(0.0, rail - 1.6 * r)
        ends = self._hips(travel.T) - drop * EZ + np.array([-3.4 * r, 3.4 * r])[:, None, None] * along
        feet, carriages = ends + (floor - rail) * EZ, hips - drop * EZ
        shapes.add(BASE, Plate(feet.reshape(-1, 3)[:, :2], 5 * r, floor - 1.4 * r, floor, Finish.FRAME))
        if not np.ptp(travel, axis=1).any():
            brackets = hips + 2.6 * r * normal
            shapes.add(
                BASE,
                Bars(brackets * [1, 1, 0] + floor * EZ, brackets + 2 * r * EZ, normal, 1.2 * r, 4 * r, Finish.FRAME),
                Rods(brackets, brackets + 3.6 * r * normal, 1.6 * r, Finish.DARK),
            )
            return
        shapes.add(
            BASE,
            *(Bars(feet[k], ends[k] + 1.1 * r * EZ, normal, 4.6 * r, 1.3 * r, Finish.DARK) for k in (0, 1)),
            *(Rods(ends[0] + s * normal, ends[1] + s * normal, 0.42 * r, Finish.STEEL) for s in (-1.3 * r, 1.3 * r)),
        )
        shapes.add_each(
            "carriage{}",
            Bars(carriages - 2.4 * r * along, carriages + 2.4 * r * along, normal, 4.4 * r, 1.7 * r, Finish.LEG, LEGS),
            Bars(carriages, hips, normal, 3.0 * r, 2.2 * r, Finish.DARK),
        )


FAMILY = Tripod
