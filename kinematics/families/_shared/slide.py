"""What the two slide machines share (Filippov, doctoral thesis, chapter 3).

A carriage slides along x. On it, a planar module moves a frame in y and z and tilts it by α. A pivot along the
frame tilts the tool by β, and the tool's tip lies a tool's length below the frame's centre.

The state is (α, β) and the frame's centre. Points of the module's plane are complex numbers, y + iz.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Array, Points, Rotations, wrapped
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    hinge,
    shifted_frames,
    slide,
)
from kinematics.families._shared.tool_pose import TOOL_POSE, tilt_twist, tool_rotation, tool_structure
from kinematics.families._shared.two_angles import Plane, TwoAngleFamily, heights_to_try, middles
from kinematics.model.drawing import hardware
from kinematics.model.family import Closure, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Axes, Number, counted
from kinematics.model.shapes import Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, Chain, Frame, Joint, Ranges, Structure, unlimited

PlanePoint = Annotated[tuple[Number, ...], counted(2, "coordinates", "a point [y, z]"), Kind.LENGTH, Axes("yz")]

FRAME_TILT = Coordinate("tilt", "tilt", Kind.ANGLE, "the frame's tilt", None, "tilt")


def planar(points: Sequence[Sequence[float]]) -> Plane:
    """Points [y, z] of a design file."""
    return np.array([complex(*point) for point in points])


def spatial(points: Plane, x: Array | float) -> Points:
    """Points of the module's plane, each placed at its own x."""
    placed = np.empty((*np.broadcast(points, x).shape, 3))
    placed[..., 0], placed[..., 1], placed[..., 2] = x, points.real, points.imag
    return placed


def direction(vectors: Plane) -> Plane:
    """Each vector scaled to length 1. A zero vector stays zero."""
    unit: Plane = vectors / np.maximum(np.abs(vectors), 1e-300)
    return unit


class ModuleClosure(NamedTuple):
    """The module's four equations, of which the last is redundant. Each is a length that one joint's motion changes."""

    error: Array  # (..., 4)
    arms: Plane  # (..., 4): from the frame's centre to that joint
    pulls: Plane  # (..., 4): the error's gradient with respect to the joint's position
    by_drive: Array  # (..., 4, drives)


class SlideMachine(TwoAngleFamily):
    pose = TOOL_POSE
    passive: tuple[Coordinate, ...] = (FRAME_TILT,)
    azimuth = -30.0

    slide: int  # the index of that drive
    pivot: int
    base: Plane  # the legs' pivots on the carriage
    joints: Plane  # and on the frame, from its centre
    tool: float
    depth: float  # of the frame along x, which is only drawn
    home_rise: float  # a good height of the frame above the base pivots

    @abstractmethod
    def module_closure(self, state: Array, q: Array) -> ModuleClosure: ...

    @abstractmethod
    def module_drives(self, state: Array, hints: InverseHints) -> tuple[Array, Array]:
        """The drives (..., 6), of which the slide's and the pivot's may be anything, and the reach margins."""

    @abstractmethod
    def leg_margins(self, state: Array, q: Array) -> Array:
        """The margins (..., 4) of the module's drives."""

    @abstractmethod
    def add_legs(self, shapes: Shapes, state: Array, q: Array, stroke: Array, r: float) -> None:
        """The legs as drawn. `r` is the machine's unit of thickness."""

    @abstractmethod
    def leg_joints(self) -> tuple[tuple[Joint, ...], Chain]:
        """From the carriage to the frame, and how they count."""

    @abstractmethod
    def leg_frames(self, state: Array, q: Array) -> dict[str, Frame]: ...

    def head(self, leg: int, link: str, x: float = 0.0) -> Joint:
        """A leg's hinge on the frame. The first one's is read from the carriage, as the frame's tilt."""
        joint = hinge(f"head{leg + 1}", link, "frame", EZ, spatial(self.joints, x)[leg])
        return joint if leg else replace(joint, name="tilt", relative_to="carriage")

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        travel = slide(self.drives[self.slide].name, BASE, "carriage", drive=True)
        pivot = hinge(self.drives[self.pivot].name, "frame", "spindle", EY, drive=True)
        legs, module = self.leg_joints()
        stages = counted_chain("Slide", [travel]), module, counted_chain("Tool pivot", [pivot])
        return tool_structure((travel, *legs, pivot), (), "spindle", -self.tool * EZ, stages)

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        return {
            "carriage": shifted_frames(state[..., 2:3] * EX),
            **self.leg_frames(state, q),
            "frame": Frame(state[..., 2:], about_axis(0, state[..., 0])),
            "spindle": Frame(state[..., 2:], tool_rotation(state)),
        }

    def arms(self, state: Array) -> Plane:
        """From the frame's centre to each of its pivots."""
        arms: Plane = np.exp(1j * state[..., :1]) * self.joints
        return arms

    def spans(self, state: Array, arms: Plane) -> Plane:
        """From each base pivot to the frame's."""
        return state[..., 3:4] + 1j * state[..., 4:] + arms - self.base

    def state_with(self, alpha: Array, centre: Plane, q: Array) -> Array:
        """The states with the frame so placed, and the slide and the pivot as their drives say."""
        return np.column_stack([alpha, q[:, self.pivot], q[:, self.slide], centre.real, centre.imag])

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        rotation = tool_rotation(state)
        return state[..., 2:] - self.tool * rotation[..., 2], rotation

    def closure(self, state: Array, q: Array) -> Closure:
        """The slide's equation, the pivot's, and then the module's four."""
        module = self.module_closure(state, q)
        error = np.empty((*module.error.shape[:-1], 6))
        error[..., 0] = (state[..., 2] - q[..., self.slide]) / self.size
        error[..., 1] = wrapped(state[..., 1] - q[..., self.pivot])
        error[..., 2:] = module.error / self.size
        by_step, by_drive = np.zeros((*error.shape, 5)), np.zeros((*error.shape, 6))
        by_step[..., 0, 2] = by_step[..., 1, 1] = 1
        by_step[..., 2:, 0] = (module.arms.conj() * module.pulls).imag / self.levers[0]
        by_step[..., 2:, 3], by_step[..., 2:, 4] = module.pulls.real, module.pulls.imag
        by_drive[..., 0, self.slide], by_drive[..., 1, self.pivot] = -1 / self.size, -1
        by_drive[..., 2:, :] = module.by_drive / self.size
        return Closure(error, by_step, by_drive)

    def twist(self, state: Array) -> Array:
        rotation = tool_rotation(state)
        twist = tilt_twist(rotation, -self.tool * rotation[..., 2])
        twist[..., :3, 2:] = np.eye(3)
        return twist * self.step_scales

    def pose_of(self, state: Array) -> Array:
        return np.concatenate([wrapped(state[..., :2]), self.frame(state)[0]], axis=-1)

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        state = np.array(pose)
        state[..., 2:] += self.tool * tool_rotation(pose)[..., 2]
        q, reach_margin = self.module_drives(state, hints)
        q[..., self.slide], q[..., self.pivot] = state[..., 2], state[..., 1]
        return Reached(state, q, reach_margin)

    def passive_values(self, state: Array, q: Array) -> Array:
        return wrapped(state[..., :1])

    def drive_margins(self, state: Array, q: Array) -> Array:
        """With the tool along the slide, the frame's tilt only spins it, so the chain has lost a freedom."""
        legs = self.leg_margins(state, q)
        margins: Array = np.abs(np.cos(state[..., 1:2])) * np.ones((*legs.shape[:-1], 6))
        margins[..., [drive for drive in range(6) if drive not in (self.slide, self.pivot)]] = legs
        return margins

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        level = (self.base - self.joints).mean()
        lengths = [drive.kind is Kind.LENGTH for drive in self.drives]
        rises = heights_to_try(self.home_rise, lower[lengths], upper[lengths], self.size)
        beta = np.clip(0, lower[self.pivot], upper[self.pivot])
        centre = np.array([0, beta, middles(lower, upper)[self.slide], level.real, level.imag])
        return self.pose_of(centre + np.outer(rises[rises > 0], [0, 0, 0, 0, 1])), np.zeros(6)

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r, shapes = min(self.size / 50, self.levers[0] / 8), Shapes()
        self._add_bed_and_carriage(shapes, state[2:3], stroke[self.slide], r)
        self.add_legs(shapes, state, q, stroke, r)
        self._add_frame_and_tool(shapes, state, r)
        return shapes

    def _deck(self, r: float) -> float:
        """The height of the carriage's top."""
        return min(float(self.base.imag.min()) - 2.6 * r, 4 * r)

    def _add_bed_and_carriage(self, shapes: Shapes, x: Array, travel: Array, r: float) -> None:
        """Two rails with a saddle on each, and a work table between them."""
        leg = self.drives[self.slide].leg or 0
        half = self.depth / 2 + 3 * r
        rear, front = travel[0] - half - 2 * r, travel[1] + half + 3 * r
        deck = self._deck(r)
        floor = deck - 4.2 * r
        middle = self.base.real.mean()  # each saddle spans from `inner` to `outer` on its side of this
        inner = max(np.abs(self.base.real - middle).min() - 3.5 * r, 0)
        outer = np.abs(self.base.real - middle).max() + 3.5 * r
        rails = middle + np.array([-outer + r, -inner - r, inner + r, outer - r]) + 1j * (deck - 3 * r)
        saddles = middle + np.array([-1, 1]) * (inner + outer) / 2 + 1j * (deck - 0.9 * r)
        nuts, screws = saddles - 0.7j * r, saddles - 1.6j * r
        corners = np.array([[x_end, middle + y] for x_end in (rear, front) for y in (-outer, outer)])
        shapes.add(
            BASE,
            Plate(corners, 2 * r, floor - 1.8 * r, floor, Finish.FRAME),
            Bars(spatial(rails, rear), spatial(rails, front), EY, r, 2.4 * r, Finish.STEEL),
            Rods(spatial(screws, rear), spatial(screws, front), 0.45 * r, Finish.STEEL),
            hardware.pins(spatial(screws, rear + r), EX, 2 * r, 1.5 * r, Finish.DARK),
        )
        shapes.add(
            "carriage",
            Bars(spatial(saddles, x - half), spatial(saddles, x + half), EY, outer - inner, 1.8 * r, Finish.PLATFORM),
            Bars(
                spatial(nuts, x + half - r), spatial(nuts, x + half + 2 * r), EY, 5 * r, 3.4 * r, Finish.LEG, (leg, leg)
            ),
            Labels(spatial(nuts[:1] - 5.5 * r, x + half + 2 * r), (self.drives[self.slide].symbol,), (leg,)),
        )
        if inner > 5 * r:
            width = 2 * (inner - 2.5 * r) / 5
            slats = middle + width * np.arange(-2, 3) + 1j * (floor + r)
            shapes.add(BASE, Bars(spatial(slats, rear), spatial(slats, front), EY, 0.9 * width, 2 * r, Finish.FRAME))

    def pedestals(self, feet: Points, r: float) -> Bars:
        """Posts from the carriage's deck up to the legs' pivots."""
        return Bars(feet * [1, 1, 0] + self._deck(r) * EZ, feet, EX, 3.6 * r, 3 * r, Finish.DARK)

    def _add_frame_and_tool(self, shapes: Shapes, state: Array, r: float) -> None:
        """An open frame on the legs' pivots, and the spindle on its trunnion."""
        centre, tilt = state[..., 2:], about_axis(0, state[..., 0])
        tip, rotation = self.frame(state)
        leg = self.drives[self.pivot].leg or 0
        across, up, axis = tilt[..., None, :, 1], tilt[..., None, :, 2], rotation[..., None, :, 2]
        left, right = max(self.joints.real.max(), 4 * r), min(self.joints.real.min(), -4 * r)
        half = max(self.depth / 2 - 2.4 * r, 3.5 * r)

        def on_frame(points: Plane, x: float) -> Points:
            return hardware.placed(centre, tilt, spatial(points, x))

        ends = np.array([left, right], dtype=complex)
        seats = self.joints.real.astype(complex)
        rims = [on_frame(ends + np.array([r, -r]), x) for x in (-half, half)]
        middle, motor = centre[..., None, :], on_frame(ends[:1], 0)
        nose = middle - 0.4 * self.tool * axis
        shapes.add(
            "frame",
            *(Bars(rim[..., :1, :], rim[..., 1:, :], up, 2 * r, 1.6 * r, Finish.PLATFORM) for rim in rims),
            Bars(on_frame(ends, -half), on_frame(ends, half), up, 2 * r, 2 * r, Finish.PLATFORM),
            *(
                Bars(on_frame(seats, x), on_frame(self.joints, x), EX, 1.5 * r, 2 * r, Finish.PLATFORM)
                for x in (-half, half)
            ),
            Rods(on_frame(self.joints, -self.depth / 2), on_frame(self.joints, self.depth / 2), 0.55 * r, Finish.STEEL),
            Rods(motor, on_frame(ends[1:], 0), 0.7 * r, Finish.STEEL),
            Rods(motor - r * across, motor - 4.5 * r * across, 1.5 * r, Finish.DARK),
        )
        shapes.add(
            "spindle",
            hardware.pins(middle, across, 2.8 * r, 1.3 * r, Finish.DARK),
            Rods(nose, middle + 4 * r * axis, 2 * r, Finish.LEG, (leg,)),
            Rods(middle + 4 * r * axis, middle + 6 * r * axis, 1.6 * r, Finish.DARK),
            *hardware.tool(nose, tip[..., None, :], 1.2 * r),
            Labels(middle + 8 * r * axis, (self.drives[self.pivot].symbol,), (leg,)),
        )
