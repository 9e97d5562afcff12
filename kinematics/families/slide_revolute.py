"""A slide, a planar module on revolute legs, and a tool pivot (Filippov, doctoral thesis, chapter 3).

The four legs coincide in pairs when seen along the slide. With e(t) = (cos t, sin t) in y and z:

    centre + (b/2)·e(α) = B + L2·e(q2) + L3·e(q3)
    centre − (b/2)·e(α) = D + L2·e(q4) + L3·e(q6)

Link angles are absolute, from +y towards +z. The other drives fix the frame, so q6 is redundant.
"""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import EX, Array, wrapped
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
)
from kinematics.families._shared.slide import (
    FRAME_TILT,
    ModuleClosure,
    PlanePoint,
    SlideMachine,
    direction,
    planar,
    spatial,
)
from kinematics.families._shared.two_angles import Plane
from kinematics.model.drawing import hardware
from kinematics.model.family import BranchChoice, Coordinate, InverseHints
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Offset, Table, counted
from kinematics.model.shapes import Bars, Finish, Labels, Rods
from kinematics.model.structure import Chain, Frame, Joint
from kinematics.solvers.cranks import crank_opening

LEGS = (0, 1)
_LOWER, _UPPER = [1, 3], [2, 5]  # the drives of each leg's two links
_OUTWARDS = np.array([-1.0, 1.0])  # which way each lower link turns from the leg's chord to put its elbow out


class Geometry(Table):
    l1: Offset = Field(title="Tool length L1", description="From the tool's pivot down to its tip", ge=0)
    l2: Length = Field(title="Lower link L2", description="From a base pivot to its elbow")
    l3: Length = Field(title="Upper link L3", description="From an elbow to the frame")
    a: Length = Field(title="Frame length a", description="Along the slide; it is drawn, and changes no result")
    b: Length = Field(title="Frame width b", description="Between the frame's two pivots")
    base: Annotated[tuple[PlanePoint, ...], counted(2, "points", "this planar module"), Kind.LENGTH] = Field(
        title="Base pivots", description="Where legs 1 and 2 meet the carriage"
    )


class SlideRevoluteSpec(Table):
    geometry: Geometry


class SlideRevolute(SlideMachine):
    Spec = SlideRevoluteSpec
    title = "Slide with revolute legs"
    drives = (
        Coordinate("q1", "q1", Kind.LENGTH, "the slide", 2),
        Coordinate("q2", "q2", Kind.ANGLE, "leg 1's lower link", 0),
        Coordinate("q3", "q3", Kind.ANGLE, "leg 1's upper link", 0),
        Coordinate("q4", "q4", Kind.ANGLE, "leg 2's lower link", 1),
        Coordinate("q5", "q5", Kind.ANGLE, "the tool's pivot", 3),
        Coordinate("q6", "q6", Kind.ANGLE, "leg 2's upper link", 1),
    )
    passive = (
        FRAME_TILT,
        *(Coordinate(f"elbow{i + 1}", f"elbow {i + 1}", Kind.ANGLE, f"leg {i + 1}'s elbow", i, "elbow") for i in LEGS),
    )
    branch_choices = tuple(
        BranchChoice(f"Leg {i + 1}", ("Elbow out", "Elbow in"), f"leg {i + 1} is at the end of its reach", i)
        for i in LEGS
    )
    serial = slide, pivot = 0, 4
    redundant = (5,)

    def __init__(self, spec: SlideRevoluteSpec) -> None:
        self.geometry = g = spec.geometry
        self.base, self.joints = planar(g.base), planar([(g.b / 2, 0), (-g.b / 2, 0)])
        self.tool, self.depth = g.l1, g.a
        self.size = max(g.b, g.l2 + g.l3)
        self.levers = g.b / 2, self.size
        self.home_rise = float(np.hypot(g.l2, g.l3))

    def _lower_links(self, q: Array) -> Plane:
        links: Plane = self.geometry.l2 * np.exp(1j * q[..., _LOWER])
        return links

    def module_closure(self, state: Array, q: Array) -> ModuleClosure:
        """Leg 1 closes in y and in z. Leg 2 closes in its upper link's length, and then in that link's angle."""
        l3, arms, lower = self.geometry.l3, self.arms(state), self._lower_links(q)
        upper = self.spans(state, arms) - lower
        driven = l3 * np.exp(1j * q[..., _UPPER[0]])
        gap, link = upper[..., 0] - driven, upper[..., 1]
        length, along = np.abs(link), direction(link)
        # A link of the right length that is off by a small angle has its end off by l3 times that angle.
        error = np.stack([gap.real, gap.imag, length - l3, l3 * wrapped(np.angle(link) - q[..., _UPPER[1]])], axis=-1)
        pulls = np.empty(error.shape, dtype=complex)
        pulls[..., :2] = 1, 1j
        pulls[..., 2] = along
        pulls[..., 3] = 1j * along * l3 / np.maximum(length, 1e-300)
        by_drive = np.zeros((*error.shape, 6))
        by_drive[..., range(4), np.repeat(_LOWER, 2)] = (pulls.conj() * lower.repeat(2, axis=-1)).imag
        by_drive[..., 0, _UPPER[0]], by_drive[..., 1, _UPPER[0]] = driven.imag, -driven.real
        by_drive[..., 3, _UPPER[1]] = -l3
        return ModuleClosure(error, arms.repeat(2, axis=-1), pulls, by_drive)

    def module_drives(self, state: Array, hints: InverseHints) -> tuple[Array, Array]:
        l2, l3 = self.geometry.l2, self.geometry.l3
        chords = self.spans(state, self.arms(state))
        span = np.abs(chords)
        opening, _ = crank_opening(span, l2, l3)
        q = np.empty((*state.shape[:-1], 6))
        q[..., _LOWER] = np.angle(chords) + _OUTWARDS * (1 - 2 * hints.branch) * opening
        q[..., _UPPER] = np.angle(chords - self._lower_links(q))
        return q, np.minimum(l2 + l3 - span, span - abs(l2 - l3)) / self.size

    def settle(self, state: Array, q: Array) -> Array:
        settled = np.array(q)
        links = self.spans(state, self.arms(state)) - self._lower_links(q)
        settled[..., _UPPER[1]] = wrapped(np.angle(links[..., 1]), q[..., _UPPER[1]])
        return settled

    def _driven_pivot(self, q: Array) -> Plane:
        """The frame's pivot on leg 1, which q2 and q3 fix."""
        pivot: Plane = self.base[0] + self._lower_links(q)[:, 0] + self.geometry.l3 * np.exp(1j * q[:, _UPPER[0]])
        return pivot

    def loop_equations(self, q: Array) -> Array:
        """From leg 2's elbow to leg 1's pivot on the frame is L3·e(q6) + b·e(α), in y and in z."""
        gap = self._driven_pivot(q) - self.base[1] - self._lower_links(q)[:, 1]
        equations = np.zeros((len(q), 2, 3, 3))
        equations[:, 0, 0, 0], equations[:, 1, 0, 0] = -gap.real, -gap.imag
        equations[:, 0, 1, 0] = equations[:, 1, 2, 0] = self.geometry.l3
        equations[:, 0, 0, 1] = equations[:, 1, 0, 2] = self.geometry.b
        return equations / self.size

    def state_at(self, angles: Array, q: Array) -> Array:
        return self.state_with(angles[:, 1], self._driven_pivot(q) - self.joints[0] * np.exp(1j * angles[:, 1]), q)

    def passive_values(self, state: Array, q: Array) -> Array:
        """The frame's tilt, and what an encoder at each elbow would read."""
        elbows = q[..., _UPPER] - q[..., _LOWER]
        values = np.empty((*np.broadcast_shapes(state.shape[:-1], q.shape[:-1]), 3))
        values[..., 0], values[..., 1:] = state[..., 0], elbows
        return wrapped(values)

    def leg_margins(self, state: Array, q: Array) -> Array:
        """A straight or folded leg cannot move its end along itself."""
        margins: Array = np.abs(np.sin(q[..., _UPPER] - q[..., _LOWER]))
        return margins.repeat(2, axis=-1)

    def leg_joints(self) -> tuple[tuple[Joint, ...], Chain]:
        """The two legs at each end of the frame share their shafts, so they move as one, but count as two."""
        joints = flat(
            (
                hinge(self.drives[_LOWER[leg]].name, "carriage", f"lower{n}", EX, drive=True),
                hinge(self.drives[_UPPER[leg]].name, f"lower{n}", f"upper{n}", drive=True, relative_to="carriage"),
                self.head(leg, f"upper{n}"),
            )
            for leg, n in numbered(2)
        )
        once = counted_chain("Planar module", joints, 3)
        return joints, replace(once, links=2 * once.links - 2, joints=tuple(2 * count for count in once.joints))

    def leg_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        x, lower = state[..., 2:3], self._lower_links(q)
        upper = self.spans(state, self.arms(state)) - lower
        return each_leg(
            lower=link_frames(spatial(self.base, x), spatial(lower, 0.0), EX),
            upper=link_frames(spatial(self.base + lower, x), spatial(upper, 0.0), EX),
        )

    def add_legs(self, shapes: Shapes, state: Array, q: Array, stroke: Array, r: float) -> None:
        """Each leg is drawn twice, at the two ends of the frame, with a shaft through its joints."""
        x, legs, ends = state[..., 2:3], LEGS * 2, np.array([-1, -1, 1, 1])
        elbows, heads = self.base + self._lower_links(q), self.base + self.spans(state, self.arms(state))

        def both(points: Plane, outwards: float) -> Array:
            """The points at both ends of the frame, moved out from it by so many thicknesses."""
            return spatial(np.concatenate([points, points], axis=-1), x + ends * (self.depth / 2 + outwards * r))

        def boss(points: Plane, outwards: float) -> Rods:
            return hardware.pins(both(points, outwards), EX, 0.85 * r, 1.6 * r, Finish.LEG, legs)

        def shaft(points: Plane, outwards: float) -> Rods:
            return hardware.pins(spatial(points, x), EX, self.depth / 2 + outwards * r, 0.6 * r, Finish.STEEL)

        motors = hardware.pins(both(self.base, -2), EX, 2.8 * r, 1.9 * r, Finish.DARK)
        shapes.add("carriage", self.pedestals(both(self.base, -1), r), motors, shaft(self.base, 2.9))
        shapes.add_each(
            "lower{}",
            Bars(both(self.base, 1.7), both(elbows, 1.7), EX, 1.5 * r, 2.4 * r, Finish.LEG, legs),
            boss(self.base, 1.7),
            boss(elbows, 1.7),
            hardware.pins(both(elbows, -2.4), EX, 1.5 * r, 1.4 * r, Finish.DARK),
            shaft(elbows, 2.9),
            Labels(spatial(elbows, x), ("1", "2"), LEGS),
            legs=2,
        )
        upper = Bars(both(elbows, 0), both(heads, 0), EX, 1.5 * r, 1.9 * r, Finish.LEG, legs)
        shapes.add_each("upper{}", upper, boss(elbows, 0), boss(heads, 0), shaft(heads, 1.2), legs=2)


FAMILY = SlideRevolute
