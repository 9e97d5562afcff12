"""A slide, a planar module on four telescopic legs, and a tool pivot (Filippov, doctoral thesis, chapter 3).

    Li + qᵢ = |centre + Rot(α)·platformᵢ − baseᵢ|,    i = 1 … 4

Three legs fix the frame, so the fourth is redundant.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.basics.arrays import EX, Array, Indices
from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.bodies import (
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
    slide,
)
from kinematics.families._shared.slide import ModuleClosure, PlanePoint, SlideMachine, direction, planar, spatial
from kinematics.families._shared.two_angles import planar_leg_equations
from kinematics.model.drawing import hardware
from kinematics.model.family import Changes, Coordinate, InverseHints
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Offset, Table, counted
from kinematics.model.shapes import Finish, Labels
from kinematics.model.structure import Chain, Frame, Joint
from kinematics.solvers.results import CLOSED

LEGS = (0, 1, 2, 3)
_BY_DRIVE = -np.eye(4, 6)
_OTHERS = np.array([[1, 2], [0, 2], [0, 1]])  # of the three legs that fix the frame
_CORNERS = np.array([0.5, -0.5, -0.5, 0.5])  # where each leg is along the frame, in its lengths
_LAYOUTS = {  # the frame's pivots along y, in half widths
    "Layout: pivots in pairs": (1, 1, -1, -1),
    "Layout: legs side by side": (1, 0.75, -0.75, -1),
    "Layout: legs crossed": (0.5, 1, -1, -0.5),
    "Layout: one middle pivot": (1, 0, 0, -1),
    "Layout: unsymmetric": (1, 1, -1, -0.5),
}

Pivots = Annotated[tuple[PlanePoint, ...], counted(4, "points", "this planar module"), Kind.LENGTH]


class Geometry(Table):
    l0: Offset = Field(title="Tool length L0", description="From the tool's pivot down to its tip", ge=0)
    li: Offset = Field(title="Fixed leg part Li", description="A leg's length when its drive reads zero", ge=0)
    base: Pivots = Field(title="Base pivots", description="Where each leg meets the carriage")
    platform: Pivots = Field(
        title="Platform pivots", description="Where each leg meets the frame, measured from the frame's centre"
    )

    @model_validator(mode="after")
    def _legs_can_fix_the_frame(self) -> Self:
        for key in ("base", "platform"):
            if len(set(getattr(self, key)[:3])) == 1:
                raise Fault(key, "has legs 1, 2 and 3 on one pivot, about which the frame would turn. Move one of them")
        return self


class SlideTelescopicSpec(Table):
    geometry: Geometry


class SlideTelescopic(SlideMachine):
    Spec = SlideTelescopicSpec
    title = "Slide with telescopic legs"
    drives = (
        *(Coordinate(f"q{i + 1}", f"q{i + 1}", Kind.LENGTH, f"leg {i + 1}'s extension", i) for i in LEGS),
        Coordinate("q5", "q5", Kind.ANGLE, "the tool's pivot", 4),
        Coordinate("q6", "q6", Kind.LENGTH, "the slide", 5),
    )
    serial = pivot, slide = 4, 5
    redundant = (3,)

    def __init__(self, spec: SlideTelescopicSpec) -> None:
        geometry = spec.geometry
        self.base, self.joints = planar(geometry.base), planar(geometry.platform)
        self.tool, self.fixed = geometry.l0, geometry.li
        base_spread, radius = float(self.base.std()), float(self.joints.std())
        self.size = 2 * max(base_spread, radius)
        self.levers = radius, self.size
        self.depth, self.home_rise = 0.36 * self.size, 0.5 * self.size

    def _lengths(self, state: Array) -> Array:
        return np.abs(self.spans(state, self.arms(state)))

    def module_closure(self, state: Array, q: Array) -> ModuleClosure:
        arms = self.arms(state)
        legs = self.spans(state, arms)
        return ModuleClosure(np.abs(legs) - self.fixed - q[..., :4], arms, direction(legs), _BY_DRIVE)

    def module_drives(self, state: Array, hints: InverseHints) -> tuple[Array, Array]:
        q = np.empty((*state.shape[:-1], 6))
        q[..., :4] = self._lengths(state) - self.fixed
        return q, np.empty((*state.shape[:-1], 0))

    def settle(self, state: Array, q: Array) -> Array:
        settled = np.array(q)
        settled[..., 3] = self._lengths(state)[..., 3] - self.fixed
        return settled

    def _crank(self, q: Array) -> tuple[Indices, Array]:
        """The longest of legs 1 to 3, whose angle is the best defined, and its length."""
        return q[:, :3].argmax(axis=1), q[:, :3].max(axis=1) + self.fixed

    def loop_equations(self, q: Array) -> Array:
        """The angle of one leg and α place the frame, and the two other legs must close."""
        leg, crank = self._crank(q)
        others, crank = _OTHERS[leg], crank[:, None]
        gap, side = self.base[leg, None] - self.base[others], self.joints[others] - self.joints[leg, None]
        lengths = np.take_along_axis(q, others, axis=1) + self.fixed
        scale = np.abs(gap) ** 2 + crank**2 + np.abs(side) ** 2 + lengths**2 + (CLOSED * self.size) ** 2
        equations: Array = planar_leg_equations(gap, crank, side, lengths) / scale[..., None, None]
        return equations

    def state_at(self, angles: Array, q: Array) -> Array:
        leg, crank = self._crank(q)
        along, turn = np.exp(1j * angles.T)
        return self.state_with(angles[:, 1], self.base[leg] + crank * along - turn * self.joints[leg], q)

    def leg_margins(self, state: Array, q: Array) -> Array:
        """A telescopic leg loses its direction only as its length goes to zero."""
        return (self._lengths(state) / self.levers[0]).clip(max=1.0)

    def rewrites(self, units: Units) -> dict[str, Changes]:
        """Layouts of the frame's pivots to compare, each as wide as the present one."""
        half = float(np.abs(self.joints.real).max() or self.levers[0])
        return {
            name: {("geometry", "platform"): [[half * place, 0.0] for place in places]}
            for name, places in _LAYOUTS.items()
        }

    def leg_joints(self) -> tuple[tuple[Joint, ...], Chain]:
        joints = flat(
            (
                hinge(f"foot{n}", "carriage", f"barrel{n}", EX),
                slide(f"q{n}", f"barrel{n}", f"piston{n}", drive=True),
                self.head(leg, f"piston{n}", self.depth * _CORNERS[leg]),
            )
            for leg, n in numbered(4)
        )
        return joints, counted_chain("Planar module", joints, 3)

    def leg_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        feet = spatial(self.base, state[..., 2:3] + self.depth * _CORNERS)
        legs = spatial(self.spans(state, self.arms(state)), 0.0)
        return each_leg(barrel=link_frames(feet, legs, EX), piston=link_frames(feet + legs, legs, EX))

    def add_legs(self, shapes: Shapes, state: Array, q: Array, stroke: Array, r: float) -> None:
        """Each leg has a corner of the frame to itself, so that none can meet another."""
        x = state[..., 2:3] + self.depth * _CORNERS
        feet, heads = spatial(self.base, x), spatial(self.base + self.spans(state, self.arms(state)), x)
        shapes.add(
            "carriage",
            self.pedestals(feet, r),
            hardware.pins(feet, EX, 1.8 * r, 1.5 * r, Finish.DARK),
            hardware.pins(feet, EX, 2.2 * r, 0.55 * r, Finish.STEEL),
        )
        hardware.add_cylinders(shapes, feet, heads, (stroke[:4] + self.fixed)[:, 0], r, LEGS)
        shapes.add_each("barrel{}", Labels(0.55 * feet + 0.45 * heads, ("1", "2", "3", "4"), LEGS))
        shapes.add_each("piston{}", *hardware.hinges(heads, EX, 0.9 * r, Finish.LEG, LEGS))


FAMILY = SlideTelescopic
