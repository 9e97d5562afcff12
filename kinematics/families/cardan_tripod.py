"""The three-freedom cardan tripod (Filippov, doctoral thesis, sections 4.3 to 4.5).

A vertical ram carries the platform's centre on a cardan joint, and two telescopic legs tilt it:

    q0 = z,    qᵢ = |z·ez + R·platformᵢ − baseᵢ|,    R = Ry(β)·Rx(α)

The state is the pose (α, β, z).
"""

from dataclasses import replace
from types import MappingProxyType
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.basics.arrays import (
    EX,
    EY,
    EZ,
    Array,
    Points,
    Rotations,
    angle_between,
    cross,
    dot,
    norm,
    unit,
    wrapped,
)
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import about_axis, rotated
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    ball,
    cardan,
    each_leg,
    flat,
    link_frames,
    numbered,
    shifted_frames,
    slide,
)
from kinematics.families._shared.cardan import CardanMachine, strut_equations
from kinematics.families._shared.two_angles import heights_to_try
from kinematics.model.drawing import hardware
from kinematics.model.family import Closure, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Point, Table, counted
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, UNLIMITED, Frame, Joint, Range, Ranges, Structure, unlimited

LEGS, RAM = (0, 1), 2

Joints = Annotated[tuple[Point, ...], counted(2, "points", "a cardan tripod"), Kind.LENGTH]


class Geometry(Table):
    base: Joints = Field(title="Base joints", description="Where legs 1 and 2 meet the base; the ram is on its z axis")
    platform: Joints = Field(
        title="Platform joints", description="Where legs 1 and 2 meet the platform, measured from the cardan's centre"
    )

    @model_validator(mode="after")
    def _legs_have_levers(self) -> Self:
        for number, joint in enumerate(self.platform, 1):
            if not any(joint):
                raise Fault("platform", f"has joint {number} at the cardan's centre, where it tilts nothing. Move it")
        return self


class CardanTripodSpec(Table):
    geometry: Geometry


class CardanTripod(CardanMachine):
    Spec = CardanTripodSpec
    title = "Cardan tripod"
    drives = (
        Coordinate("q0", "q0", Kind.LENGTH, "leg 3's ram", RAM),
        *(Coordinate(f"q{i + 1}", f"q{i + 1}", Kind.LENGTH, f"leg {i + 1}'s length", i) for i in LEGS),
    )
    pose = (
        Coordinate("alpha", "α", Kind.ANGLE, "the tilt about the platform's x axis"),
        Coordinate("beta", "β", Kind.ANGLE, "the tilt about y"),
        Coordinate("z", "z", Kind.LENGTH, "the height of the platform's centre"),
    )
    passive = (
        *CardanMachine.passive,
        *(
            Coordinate(f"ball{i + 1}", f"ball {i + 1}", Kind.ANGLE, f"leg {i + 1}'s ball joint", i, "ball")
            for i in LEGS
        ),
    )
    cone_axes = MappingProxyType({"ball": np.tile(EZ, (2, 1))})
    azimuth = -58.0

    def __init__(self, spec: CardanTripodSpec) -> None:
        self.base, self.joints = np.array(spec.geometry.base), np.array(spec.geometry.platform)
        self.radius = float(norm(self.joints).mean())
        self.size = 2 * max(self.radius, float(norm(self.base[:, :2]).mean()))
        self.levers = self.radius, self.radius
        if norm(cross(*unit(self.joints))) < 1e-9:
            self.notes = ("The platform's joints are in line with the cardan, so the legs cannot stop it rolling.",)

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return state[..., 2:] * EZ, about_axis(1, state[..., 1]) @ about_axis(0, state[..., 0])

    def _legs(self, state: Array) -> Points:
        legs: Points = hardware.placed(*self.frame(state), self.joints) - self.base
        return legs

    def closure(self, state: Array, q: Array) -> Closure:
        position, rotation = self.frame(state)
        arms = rotated(rotation, self.joints)
        legs = arms + position[..., None, :] - self.base
        pulls = unit(legs)
        moments = cross(arms, pulls) / self.radius
        error = (np.concatenate([state[..., 2:], norm(legs)], axis=-1) - q) / self.size
        by_step = np.zeros((*error.shape, 3))
        by_step[..., 0, 2] = 1
        by_step[..., 1:, 0] = dot(moments, rotation[..., None, :, 0])
        by_step[..., 1:, 1] = moments[..., 1]
        by_step[..., 1:, 2] = pulls[..., 2]
        return Closure(error, by_step, np.broadcast_to(np.eye(3) / -self.size, by_step.shape))

    def twist(self, state: Array) -> Array:
        twist = np.zeros((*state.shape[:-1], 6, 3))
        twist[..., 3, 0], twist[..., 5, 0] = np.cos(state[..., 1]), -np.sin(state[..., 1])
        twist[..., 4, 1] = twist[..., 2, 2] = 1
        return twist * self.step_scales

    def pose_of(self, state: Array) -> Array:
        return np.concatenate([wrapped(state[..., :2]), state[..., 2:]], axis=-1)

    def passive_values(self, state: Array, q: Array) -> Array:
        """The cardan's angles, and then each leg's angle from the axis of its ball's cone on the platform."""
        leans = angle_between(self._legs(state), rotated(self.frame(state)[1], self.cone_axes["ball"]))
        return np.concatenate([super().passive_values(state, q), leans], axis=-1)

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        return {"ball": unit(self._legs(state)) @ self.frame(state)[1]}

    def loop_equations(self, q: Array) -> Array:
        return strut_equations((EY, EX), self.joints, self.base - q[:, :1, None] * EZ, q[:, 1:])

    def state_at(self, angles: Array, q: Array) -> Array:
        return np.column_stack([angles[:, ::-1], q[:, 0]])

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        q = np.concatenate([pose[..., 2:], norm(self._legs(pose))], axis=-1)
        return Reached(np.array(pose), q, np.empty((*pose.shape[:-1], 0)))

    def poses_at(self, points: Points, pose: Array, hints: InverseHints) -> Array:
        """The platform's centre never leaves the z axis."""
        on_axis = norm(points[..., None, :2]) <= 1e-9 * self.size
        return np.where(on_axis[..., None], super().poses_at(points, pose, hints), np.nan)

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A telescopic leg loses its direction only as its length goes to zero."""
        legs = (norm(self._legs(state)) / self.radius).clip(max=1.0)
        return np.concatenate([np.ones_like(legs[..., :1]), legs], axis=-1)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        level = (self.base - self.joints)[:, 2].mean()
        heights = heights_to_try(level + 0.6 * self.size, lower, upper, self.size)
        return np.outer(heights[heights > level], EZ), np.zeros(3)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        legs = flat(
            (
                cardan(f"foot{n}", BASE, f"barrel{n}", EY, EZ),
                slide(f"q{n}", f"barrel{n}", f"piston{n}", drive=True),
                self._ball(leg, ranges(f"ball{n}")),
            )
            for leg, n in numbered(2)
        )
        centre = cardan("cardan", "ram", "platform", EY, EX, range=ranges("cardan_y"), range2=ranges("cardan_x"))
        joints = slide("q0", BASE, "ram", EZ, drive=True), centre, *legs
        return Structure(joints, pose=("roll", "pitch", "z"), order="yxz", stages=(counted_chain("Tripod", joints),))

    def _ball(self, leg: int, limits: Range) -> Joint:
        joint = ball(f"head{leg + 1}", f"piston{leg + 1}", "platform", self.joints[leg])
        return (
            joint if limits == UNLIMITED else replace(joint, axis=EX, axis2=self.cone_axes["ball"][leg], range=limits)
        )

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        legs = self._legs(state)
        across = unit(cross(unit(legs), EY) + 1e-100 * EX)
        barrels, pistons = (link_frames(origins, legs, across) for origins in (self.base, self.base + legs))
        platform = Frame(*self.frame(state))
        return each_leg(barrel=barrels, piston=pistons) | {
            "ram": shifted_frames(platform.position),
            "platform": platform,
        }

    def joint_readings(self, state: Array, q: Array) -> dict[str, tuple[float, ...]]:
        return super().joint_readings(state, q) | {"cardan": tuple(wrapped(state[1::-1]).tolist())}

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r = min(self.size / 56, self.radius / 12)
        position, rotation = self.frame(state)
        centre, up = position, rotation[:, 2]
        heads = hardware.placed(position, rotation, self.joints)
        floor = min(self.base[:, 2].min() - 2.4 * r, stroke[0, 0] - 8 * r)
        deck = max(self.joints[:, 2].max(), 0) + 2.6 * r
        outline = np.concatenate([self.joints, -self.joints]) * [1, 1, 0] + (deck + 0.8 * r) * EZ
        corners = hardware.placed(position, rotation, outline)
        ground = np.concatenate([self.base[:, :2], -self.base[:, :2]])
        along = unit(heads - self.base)
        across = unit(cross(along, EY) + 1e-9 * EX)
        shapes, below, feet = Shapes(), centre - 2.6 * r * EZ, self.base + 1.9 * r * along
        shapes.add(
            BASE,
            Plate(ground, 5 * r, floor - 1.6 * r, floor, Finish.FRAME),
            Rods(self.base * [1, 1, 0] + floor * EZ, self.base - 1.9 * r * EZ, 2.4 * r, Finish.DARK),
            Balls(self.base, 0.64 * r, Finish.STEEL),
            *hardware.yoke(self.base, EY, self.base - 1.9 * r * EZ, 0.85 * r),
            Labels(np.array([[0, 0, (floor + stroke[0, 0]) / 2]]), ("3",), (RAM,)),
        )
        hardware.add_column(shapes, floor, below, stroke[0, 0] - 2.6 * r, 1.3 * r, RAM)
        shapes.add("ram", Balls(centre, 0.9 * r, Finish.STEEL), *hardware.yoke(centre, EY, below, 1.2 * r))
        hardware.add_cylinders(shapes, feet, heads, stroke[1:, 0] - 1.9 * r, 1.25 * r, LEGS)
        numbers = Labels(0.55 * self.base + 0.45 * heads, ("1", "2"), LEGS)
        shapes.add_each("barrel{}", *hardware.yoke(self.base, across, feet, 0.85 * r), numbers)
        shapes.add(
            "platform",
            *hardware.yoke(centre, rotation[:, 0], centre + deck * up, 1.2 * r),
            Balls(heads, 1.4 * r, Finish.STEEL),
            Rods(heads, heads + (deck - self.joints[:, 2:]) * up, 0.9 * r, Finish.DARK),
            Bars(corners, np.roll(corners, 1, axis=0), up, 1.6 * r, 4.4 * r, Finish.PLATFORM),
            Bars(corners[:2], corners[2:], up, 1.3 * r, 2.6 * r, Finish.PLATFORM),
            hardware.pins(corners, up, 0.85 * r, 2.2 * r, Finish.PLATFORM),
            hardware.pins(centre + (deck + r) * up, up, 0.9 * r, 2.6 * r, Finish.PLATFORM),
        )
        return shapes


FAMILY = CardanTripod
