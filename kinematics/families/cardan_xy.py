"""The cardan tripod that carries an XY carriage (Filippov, doctoral thesis, sections 4.1 and 4.2).

A vertical ram holds one end of a frame on a cardan joint at C. Two rods hang its other end from vertical sliders,
and two slides on the frame move the tool:

    C = (0, 0, q1 − L1),    tip = C + R·(q4, q5, L1),    R = Rx(α)·Ry(β)
    |C + R·(−a, ±b/2, 0) − (−c, ±d/2, qᵢ)| = L,    i = 2, 3

The state is (α, β, q1, q4, q5). Unlike the pose, it still fixes the machine when the frame stands on edge.
"""

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EX, EY, EZ, Array, Points, Rotations, cross, dot, norm, unit, wrapped
from kinematics.basics.rotations import rotated
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    ORIGIN,
    cardan,
    each_leg,
    numbered,
    shifted_frames,
    slide,
)
from kinematics.families._shared.cardan import CardanMachine, strut_equations
from kinematics.families._shared.tool_pose import TOOL_POSE, tilt_twist, tool_rotation, tool_structure
from kinematics.families._shared.two_angles import heights_to_try, middles
from kinematics.model.drawing import hardware
from kinematics.model.family import BranchChoice, Closure, Coordinate, InverseHints, Reached
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Offset, Table
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Rod, Structure, unlimited

RAM, RODS, SLIDE_X, SLIDE_Y = 0, (1, 2), 3, 4
_DIRECT = [0, 3, 4]  # the drives that are also the state's last three entries
_ON_EDGE = 1e-7


class Geometry(Table):
    a: Length = Field(title="Frame length a", description="From the cardan's centre to the line of the rods' joints")
    b: Length = Field(title="Frame width b", description="Between the two rods' joints on the frame")
    c: Offset = Field(title="Guide distance c", description="From the ram to the plane of the two vertical guides")
    d: Offset = Field(title="Guide spacing d", description="Between the two vertical guides", ge=0)
    l1: Offset = Field(title="Tool length L1", description="Height of the tool's tip above the frame's plane")
    l: Length = Field(title="Rod length L", description="Between the two ball joints of each rod")  # noqa: E741


class CardanXYSpec(Table):
    geometry: Geometry


class CardanXY(CardanMachine):
    Spec = CardanXYSpec
    guesses_shapes = True  # its frame is sized by the carriage's travel
    title = "Cardan tripod with XY carriage"
    drives = (
        Coordinate("q1", "q1", Kind.LENGTH, "leg 1's ram", RAM),
        *(Coordinate(f"q{i + 1}", f"q{i + 1}", Kind.LENGTH, f"leg {i + 1}'s slider", i) for i in RODS),
        Coordinate("q4", "q4", Kind.LENGTH, "the carriage's slide along the frame", SLIDE_X),
        Coordinate("q5", "q5", Kind.LENGTH, "the carriage's slide across the frame", SLIDE_Y),
    )
    pose = TOOL_POSE
    serial = (SLIDE_X, SLIDE_Y)
    azimuth = -55.0
    branch_choices = (
        *(
            BranchChoice(f"Leg {i + 1}", ("Slider above", "Slider below"), f"leg {i + 1}'s rod is level", i)
            for i in RODS
        ),
        BranchChoice(
            "Frame", ("Not on edge",), "the frame stands on edge, so the slides cannot move the tool across it"
        ),
    )

    def __init__(self, spec: CardanXYSpec) -> None:
        self.geometry = g = spec.geometry
        self.size = max(g.a, g.b, g.l)
        self.levers = g.b / 2, g.a
        self.joints = np.array([[-g.a, g.b / 2, 0], [-g.a, -g.b / 2, 0]])
        self.guides = np.array([[-g.c, g.d / 2, 0], [-g.c, -g.d / 2, 0]])

    def _centre(self, state: Array) -> Points:
        return (state[..., 2:3] - self.geometry.l1) * EZ

    def _tool_arm(self, state: Array, rotation: Rotations) -> Points:
        return dot(rotation[..., :2], state[..., None, 3:]) + self.geometry.l1 * rotation[..., 2]

    def _rods(self, state: Array, q: Array, arms: Points) -> Points:
        """From each slider's joint to the frame's."""
        rods: Points = self._centre(state)[..., None, :] + arms - self.guides - q[..., 1:3, None] * EZ
        return rods

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        rotation = tool_rotation(state)
        return self._centre(state) + self._tool_arm(state, rotation), rotation

    def closure(self, state: Array, q: Array) -> Closure:
        rotation = tool_rotation(state)
        arms = rotated(rotation, self.joints)
        rods = self._rods(state, q, arms)
        pulls = unit(rods)
        moments = cross(arms, pulls)
        error = np.empty((*rods.shape[:-2], 5))
        error[..., _DIRECT] = state[..., 2:] - q[..., _DIRECT]
        error[..., 1:3] = norm(rods) - self.geometry.l
        by_step, by_drive = np.zeros((2, *error.shape, 5))
        by_step[..., _DIRECT, [2, 3, 4]] = 1
        by_step[..., 1:3, 0] = moments[..., 0] / self.levers[0]
        by_step[..., 1:3, 1] = dot(moments, rotation[..., None, :, 1]) / self.levers[1]
        by_step[..., 1:3, 2] = pulls[..., 2]
        by_drive[..., _DIRECT, _DIRECT] = -1
        by_drive[..., RODS, RODS] = -pulls[..., 2]
        return Closure(error / self.size, by_step, by_drive / self.size)

    def twist(self, state: Array) -> Array:
        rotation = tool_rotation(state)
        twist = tilt_twist(rotation, self._tool_arm(state, rotation))
        twist[..., 2, 2] = 1
        twist[..., :3, 3:] = rotation[..., :2]
        return twist * self.step_scales

    def pose_of(self, state: Array) -> Array:
        return np.concatenate([wrapped(state[..., :2]), self.frame(state)[0]], axis=-1)

    def loop_equations(self, q: Array) -> Array:
        sliders = self.guides + (q[:, 1:3] - q[:, :1] + self.geometry.l1)[..., None] * EZ
        return strut_equations((EX, EY), self.joints, sliders, np.full(2, self.geometry.l))

    def state_at(self, angles: Array, q: Array) -> Array:
        return np.column_stack([angles, q[:, _DIRECT]])

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        """The ram's height puts the tip L1 above the frame's plane, and the rest follows.

        The frame cannot pass through standing on edge, so a nearby state settles which way up it must be.
        """
        g, rotation = self.geometry, tool_rotation(pose)
        upright = rotation[..., 2, 2]
        side = np.sign(upright if hints.state is None else np.cos(hints.state[..., :2]).prod(axis=-1))
        tip = pose[..., 2:]
        height = (dot(tip, rotation[..., 2]) - g.l1) / np.where(np.abs(upright) < _ON_EDGE, _ON_EDGE, upright)
        slides = dot(rotation.mT[..., :2, :], (tip - height[..., None] * EZ)[..., None, :])
        offsets = rotated(rotation, self.joints) - self.guides
        spans = norm(offsets[..., :2])
        rises = (1 - 2 * hints.branch[..., :2]) * np.sqrt(np.maximum(g.l**2 - spans**2, 0))
        ram = height[..., None] + g.l1
        return Reached(
            np.concatenate([pose[..., :2], ram, slides], axis=-1),
            np.concatenate([ram, height[..., None] + offsets[..., 2] + rises, slides], axis=-1),
            np.concatenate([(g.l - spans) / self.size, (side * upright - _ON_EDGE)[..., None]], axis=-1),
        )

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A slider has no effect on a level rod. With the frame on edge, the slides only repeat what the ram does."""
        rotation = tool_rotation(state)
        steepness = np.abs(unit(self._rods(state, q, rotated(rotation, self.joints)))[..., 2])
        margins = np.ones((*steepness.shape[:-1], 5))
        margins[..., 1:3], margins[..., 3:] = steepness, np.abs(rotation[..., 2, 2:])
        return margins

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        height, *_, x, y = middles(lower, upper)
        heights = heights_to_try(height, lower, upper, self.size)
        return np.array([0, 0, x, y, 0]) + np.outer(heights, [0, 0, 0, 0, 1]), np.zeros(5)

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        tripod = (
            slide("q1", BASE, "ram", EZ, drive=True),
            cardan("cardan", "ram", "frame", EX, EY, range=ranges("cardan_x"), range2=ranges("cardan_y")),
            *(slide(f"q{k + 2}", BASE, f"slider{n}", EZ, drive=True) for k, n in numbered(2)),
        )
        rods = tuple(Rod(f"rod{n}", (f"slider{n}", "frame"), (ORIGIN, self.joints[k])) for k, n in numbered(2))
        slides = slide("q4", "frame", "saddle", EX, drive=True), slide("q5", "saddle", "carriage", EY, drive=True)
        stages = counted_chain("Tripod", tripod + rods), counted_chain("Carriage", slides)
        return tool_structure(tripod + slides, rods, "carriage", self.geometry.l1 * EZ, stages)

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        frame = Frame(self._centre(state), tool_rotation(state))
        saddle = frame._replace(position=frame.position + state[..., 3:4] * frame.rotation[..., 0])
        carriage = frame._replace(position=saddle.position + state[..., 4:] * frame.rotation[..., 1])
        sliders = each_leg(slider=shifted_frames(self.guides + q[..., 1:3, None] * EZ))
        return {
            "ram": shifted_frames(frame.position),
            "frame": frame,
            "saddle": saddle,
            "carriage": carriage,
            **sliders,
        }

    def joint_readings(self, state: Array, q: Array) -> dict[str, tuple[float, ...]]:
        return super().joint_readings(state, q) | {"cardan": tuple(wrapped(state[:2]).tolist())}

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        r = min(self.size / 54, self.geometry.b / 14)
        floor = min(stroke[0, 0] - self.geometry.l1 - 14 * r, stroke[1:3, 0].min() - 5 * r)
        tip, rotation = self.frame(state)
        centre, up = self._centre(state), rotation[:, 2]
        joints = centre + rotated(rotation, self.joints)
        sliders = self.guides + q[..., 1:3, None] * EZ
        neck = 2.6 * r * unit(joints - sliders)
        ground = np.concatenate([self.guides[:, :2] - [5 * r, 0], [[5 * r, 7 * r], [5 * r, -7 * r]]])
        below = centre - 2.8 * r * EZ
        shapes = Shapes()
        shapes.add(BASE, Plate(ground, 5 * r, floor - 1.8 * r, floor, Finish.FRAME))
        shapes.add(BASE, Labels(np.array([[0, 0, floor + 5 * r]]), ("1",), (RAM,)))
        hardware.add_column(shapes, floor, below, stroke[0, 0] - self.geometry.l1 - 2.8 * r, 1.3 * r, RAM)
        shapes.add("ram", Balls(centre, 0.75 * r, Finish.STEEL), *hardware.yoke(centre, EX, below, r))
        self._add_guides(shapes, sliders, floor, stroke[1:3, 1].max() + 4 * r, r)
        shapes.add_each(
            "rod{}",
            Rods(sliders, joints, 0.5 * r, Finish.STEEL),
            Rods(sliders + neck, joints - neck, 0.85 * r, Finish.LEG, RODS),
            Labels((sliders + joints) / 2, ("2", "3"), RODS),
        )
        shapes.add("frame", Balls(joints, 1.3 * r, Finish.STEEL))
        shapes.add("frame", *hardware.yoke(centre, rotation[:, 1], centre + r * up, r))
        self._add_frame_and_carriage(shapes, centre, rotation, state[3:], stroke[3:], r)
        shapes.add("carriage", *hardware.tool(tip - (self.geometry.l1 - 2.9 * r) * up, tip, 1.4 * r))
        return shapes

    def _add_guides(self, shapes: Shapes, sliders: Points, floor: float, top: float, r: float) -> None:
        """A portal of two columns, each with a screw and a slider."""
        feet, heads = (self.guides - 3.4 * r * EX + height * EZ for height in (floor, top))
        blocks, behind = sliders - 3.4 * r * EX, 3 * r * EX
        shapes.add(
            BASE,
            Bars(feet - behind, heads - behind, EX, 2.4 * r, 4 * r, Finish.FRAME),
            Bars(heads[:1] + 2.2 * r * EY - r * EX, heads[1:] - 2.2 * r * EY - r * EX, EX, 7 * r, 2 * r, Finish.FRAME),
            Rods(heads, heads + 5 * r * EZ, 1.7 * r, Finish.DARK),
            Rods(feet, feet + 1.5 * r * EZ, 1.5 * r, Finish.DARK),
            Rods(feet, heads, 0.6 * r, Finish.STEEL),
        )
        shapes.add_each(
            "slider{}",
            Bars(blocks - 2.4 * r * EZ, blocks + 2.4 * r * EZ, EX, 3.6 * r, 4.4 * r, Finish.LEG, RODS),
            Rods(blocks, sliders, 0.7 * r, Finish.DARK),
            Balls(sliders, 1.3 * r, Finish.STEEL),
        )

    def _add_frame_and_carriage(
        self, shapes: Shapes, centre: Points, rotation: Rotations, slides: Array, travel: Array, r: float
    ) -> None:
        g, up = self.geometry, rotation[..., None, :, 2]
        along, across = rotation[..., None, :, 0], rotation[..., None, :, 1]
        (rear, front), (right, left) = travel + np.array([-3 * r, 3 * r])
        left, right = max(left, g.b / 2), min(right, -g.b / 2)
        rear, front = min(rear, -3 * r), max(front, 3 * r)

        def on_frame(*points: tuple[float, float, float]) -> Points:
            return hardware.placed(centre, rotation, points)

        sides = [(-g.a + 1.6 * r, g.b / 2), (rear, left), (front, left)]
        sides += [(front, right), (rear, right), (-g.a + 1.6 * r, -g.b / 2)]
        corners = on_frame(*((x, y, 0) for x, y in sides))
        tie_lefts, tie_rights = (on_frame((0, y, 0), (rear, y, 0)) for y in (left, right))
        rail_rears, rail_fronts = (on_frame((x, left, 1.3 * r), (x, right, 1.3 * r)) for x in (rear, front))
        saddles = on_frame((0, left, 1.6 * r), (0, right, 1.6 * r)) + slides[..., None, :1] * along
        carriage = on_frame((0, 0, 2.2 * r)) + slides[..., None, :1] * along + slides[..., None, 1:] * across
        shapes.add(
            "frame",
            Bars(corners, np.roll(corners, 1, axis=-2), up, 1.7 * r, 2.2 * r, Finish.PLATFORM),
            hardware.pins(corners, up, 0.85 * r, 1.1 * r, Finish.PLATFORM),
            Bars(tie_lefts, tie_rights, up, 1.2 * r, 1.8 * r, Finish.PLATFORM),
            Rods(rail_rears, rail_fronts, 0.5 * r, Finish.STEEL),
        )
        shapes.add(
            "saddle",
            Bars(
                saddles - 2.8 * r * along, saddles + 2.8 * r * along, up, 1.6 * r, 2.8 * r, Finish.LEG, (SLIDE_X,) * 2
            ),
            Bars(saddles[..., :1, :], saddles[..., 1:, :], up, 1.1 * r, 3 * r, Finish.LEG, (SLIDE_X,)),
            Labels(saddles[1:] - 4 * r * across, ("4",), (SLIDE_X,)),
        )
        shapes.add(
            "carriage",
            Bars(carriage - 2.6 * r * across, carriage + 2.6 * r * across, up, 1.4 * r, 5 * r, Finish.LEG, (SLIDE_Y,)),
            Labels(carriage + 5 * r * across + 3 * r * up, ("5",), (SLIDE_Y,)),
        )


FAMILY = CardanXY
