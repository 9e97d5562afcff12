"""A Stewart platform driven by servos: each leg is a horn on a level shaft, and a rod of fixed length.

    tip = baseᵢ + horn · (cos α · headingᵢ + sin α · ez),   α = zeroᵢ + directionᵢ · qᵢ

With the horns held, their tips are the base joints of a platform with six legs of known length.
"""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from kinematics.basics.arrays import EX, EZ, Array, Points, cross, dot, norm, unit, wrapped
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.bodies import (
    cone,
    each_leg,
    hinge,
    link_frames,
    numbered,
)
from kinematics.families.stewart.hexapod import LEGS, Hexapod, facing
from kinematics.families.stewart.spec import Convention, Geometry, Tool, written
from kinematics.model.family import BranchChoice, Changes, Closure, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.schema import Angle, Length, Number, Table, counted
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Structure, unlimited
from kinematics.solvers.cranks import crank_angles


def _for_every_leg(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """One value stands for six. If it is wrong, that is said once."""
    if isinstance(value, list | tuple):
        return validate(value)
    try:
        return validate([value] * 6)
    except ValidationError as errors:
        first: Any = errors.errors()[0]
        raise ValidationError.from_exception_data(errors.title, [first | {"loc": ()}]) from None


def _sign(value: float) -> float:
    if abs(value) != 1:
        raise ValueError(f"is {value:g}; it must be 1, or -1 for a servo whose horn falls as its angle grows")
    return value


_SIX, _ONE_FOR_ALL = counted(6, "values", "a platform with six servos"), WrapValidator(_for_every_leg)
Lengths = Annotated[tuple[Length, ...], _SIX, _ONE_FOR_ALL, Kind.LENGTH]
Angles = Annotated[tuple[Angle, ...], _SIX, _ONE_FOR_ALL, Kind.ANGLE]


class RotaryGeometry(Geometry):
    horn: Lengths = Field(title="Horn", description="From a servo's shaft to the ball joint on its horn")
    rod: Lengths = Field(title="Rod", description="Between the two ball joints of a rod")
    heading: Angles = Field(title="Headings", description="Where each horn points when level, from +x towards +y")


class Servos(Table):
    zero: Angles = Field(
        default=(0.0,) * 6, title="Zeros", description="Each horn's angle above level when its servo reads 0"
    )
    direction: Annotated[tuple[Annotated[Number, AfterValidator(_sign)], ...], _SIX, _ONE_FOR_ALL] = Field(
        default=(1.0,) * 6,
        title="Directions",
        description="1 if a growing servo angle raises the horn, and −1 if it lowers it",
    )


class RotarySpec(Table):
    geometry: RotaryGeometry
    servos: Servos = Field(default_factory=Servos)
    tool: Tool = Field(default_factory=Tool)
    convention: Convention = Field(default_factory=Convention)


class RotaryStewart(Hexapod):
    Spec = RotarySpec
    title = "Stewart platform with rotary servos"
    drives = tuple(Coordinate(f"theta{i + 1}", f"θ{i + 1}", Kind.ANGLE, f"leg {i + 1}'s servo", i) for i in LEGS)
    branch_choices = tuple(
        BranchChoice(f"Leg {i + 1}", ("Horn ahead", "Horn behind"), f"leg {i + 1} is at the end of its reach", i)
        for i in LEGS
    )

    def __init__(self, spec: RotarySpec) -> None:
        self._geometry = geometry = spec.geometry
        super().__init__(geometry, spec.tool, spec.convention)
        self._horns, self._rods = np.array(geometry.horn), np.array(geometry.rod)
        self._zeros, self._directions = np.array(spec.servos.zero), np.array(spec.servos.direction)
        self._headings = about_axis(2, np.array(geometry.heading))[..., 0]
        self._shafts = cross(self._headings, EZ)  # a horn rises by turning about this

    def _arms(self, q: Array) -> Points:
        """From each shaft to its horn's tip."""
        raised = (self._zeros + self._directions * q)[..., None]
        arms: Points = self._horns[:, None] * (np.cos(raised) * self._headings + np.sin(raised) * EZ)
        return arms

    def struts(self, q: Array) -> tuple[Points, Array]:
        return self.base + self._arms(q), self._rods

    def closure(self, state: Array, q: Array) -> Closure:
        joints, arms = self.placed_joints(state), self._arms(q)
        rods = joints - self.base - arms
        pull = unit(rods)
        lever = dot(pull, cross(self._shafts, arms)) * (self._directions / -self.size)
        return Closure(
            (norm(rods) - self._rods) / self.size, self.force_rows(joints, pull), lever[..., None] * np.eye(6)
        )

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        state = self.state_of(pose)
        spans = self.placed_joints(state) - self.base
        joints = dot(spans, self._headings), spans[..., 2], dot(spans, self._shafts)
        before = self._zeros + self._directions * hints.q
        raised, reach_margin = crank_angles(joints, self._horns, self._rods, hints.branch, before)
        q = wrapped(self._directions * (raised - self._zeros))
        return Reached(state, q, np.broadcast_to(reach_margin / self._rods, q.shape))

    def passive_values(self, state: Array, q: Array) -> Array:
        """A base joint's angle is its rod's from the plane square to its bolt, which is what a rod end limits."""
        tips = self.struts(q)[0]
        rods = self.placed_joints(state) - tips
        bolts = self._raised(self.cone_axes["base_joint"], self._zeros + self._directions * q)
        return self._passive(state, tips, rods, np.arcsin(np.abs(dot(unit(rods), bolts)).clip(max=1.0)))

    def _usual_foot_axes(self) -> Points:
        """The rod ends' bolts, with the horns level."""
        return self._shafts

    def _raised(self, directions: Points, angles: Array) -> Points:
        """Directions (6, 3) that are fixed in the horns, once those have risen by the angles (..., 6)."""
        if directions is self._shafts:
            return directions
        along = dot(directions, self._shafts)[:, None] * self._shafts
        cosines, sines = np.cos(angles)[..., None], np.sin(angles)[..., None]
        turned: Points = along + cosines * (directions - along) + sines * cross(self._shafts, directions)
        return turned

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        """Each bolt leans from its shaft's direction by as little as makes it square to its rod."""
        axes = super().axes_along_legs(state, q)
        rods = self._raised(axes["base_joint"], -self._zeros - self._directions * q)
        return axes | {"base_joint": unit(self._shafts - dot(self._shafts, rods)[:, None] * rods)}

    def drive_margins(self, state: Array, q: Array) -> Array:
        """The share of the tip's velocity that lies along the rod."""
        arms = self._arms(q)
        pull = unit(self.placed_joints(state) - self.base - arms)
        share: Array = np.abs(dot(pull, cross(self._shafts, arms))) / self._horns
        return share.clip(max=1.0)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        """Heights at which a level platform is in reach, those with the horns nearest to level first."""
        poses = self._level_poses(np.linspace(0, (self._horns + self._rods).max(), 2001)[1:])
        q = self.reach(poses, InverseHints(np.zeros(6, dtype=int), (), np.zeros(6))).q
        return poses[np.abs(self._arms(q)[..., 2]).max(axis=-1).argsort(kind="stable")], np.zeros(6)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        joints, rods = [], []
        for leg, n in numbered(6):
            joints.append(hinge(f"theta{n}", BASE, f"horn{n}", self._directions[leg] * self._shafts[leg], drive=True))
            _, most = ranges(f"base_joint{n}")
            bolt = np.array([self._headings[leg], EZ, self._shafts[leg]]) @ self.cone_axes["base_joint"][leg]
            foot = f"horn{n}", self._horns[leg] * EX, cone(bolt, (np.pi / 2 - most, np.pi / 2 + most))
            rods.append(self._strut(leg, foot, ranges, f"rod{n}"))
        return self._structure("Six RSS legs", tuple(joints), tuple(rods))

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        horns = link_frames(self.base, self._arms(q), self._shafts)
        return each_leg(horn=horns) | {"platform": Frame(*self.frame(state))}

    def with_zeros(self, zeros: Array, units: Units) -> Changes:
        return {("servos", "zero"): written((self._zeros + self._directions * zeros) / units.scale(Kind.ANGLE))}

    def rewrites(self, units: Units) -> dict[str, Changes]:
        return self._geometry.rewrites(units)

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r = min(self.size / 56, self.radius / 10, self._horns.min() / 4)
        shafts, tips, joints = self.base, self.struts(q)[0], self.placed_joints(state)
        inward = self._shafts * np.where(dot(self._shafts, shafts.mean(axis=0) - shafts) < 0, -1, 1)[:, None]
        hubs, ends = shafts + 2.2 * r * inward, tips + 2.2 * r * inward  # so that a rod can lean past its horn
        fronts, backs = shafts + 3.8 * r * inward, shafts + 10 * r * inward
        axes = facing(np.eye(3), joints - shafts)
        up = axes[:, 2]
        floor = (shafts @ up - self._horns).min() - 1.6 * r
        motors = (fronts + backs) / 2
        shapes = Shapes()
        shapes.add(
            BASE,
            Plate(np.vstack([fronts, backs]) @ axes[:, :2], 6 * r, floor - 1.6 * r, floor, Finish.FRAME, rotation=axes),
            Bars(motors * [1, 1, 0] + floor * up, motors + 2.2 * r * up, inward, 6.4 * r, 4.2 * r, Finish.DARK),
            Rods(hubs - 0.7 * r * inward, fronts, 0.7 * r, Finish.STEEL),
        )
        shapes.add_each(
            "horn{}",
            Rods(hubs - 0.5 * r * inward, hubs + 0.5 * r * inward, 1.6 * r, Finish.LEG, LEGS),
            Bars(hubs, ends, inward, 0.8 * r, 1.9 * r, Finish.LEG, LEGS),
            Rods(ends - 0.4 * r * inward, ends + 0.4 * r * inward, 0.95 * r, Finish.LEG, LEGS),
            Rods(tips, ends, 0.45 * r, Finish.STEEL),
            Balls(tips, r, Finish.STEEL),
        )
        numbers = Labels(tips + 0.4 * (joints - tips), [str(leg + 1) for leg in LEGS], LEGS)
        shapes.add_each("rod{}", Rods(tips, joints, 0.55 * r, Finish.LEG, LEGS), numbers)
        shapes.add("platform", *self._platform_parts(state, tips, r))
        return shapes


FAMILY = RotaryStewart
