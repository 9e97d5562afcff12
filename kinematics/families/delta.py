"""The Delta module: three cranks hang from the base, and a parallelogram from each keeps the platform level.

Leg i lies at azimuth 120°·i. Moved inwards by the platform's radius, its elbow is the centre of a sphere on which
the platform's centre must lie, so the forward problem is where three equal spheres meet. The state is that point.
"""

import itertools

import numpy as np
from pydantic import Field

from kinematics.basics.arrays import (
    EX,
    EY,
    EZ,
    Array,
    Indices,
    Points,
    Rotations,
    angle_between,
    cross,
    dot,
    norm,
    perpendicular,
    unit,
)
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.bodies import (
    cone,
    each_leg,
    hinge,
    link_frames,
    numbered,
    shifted_frames,
)
from kinematics.families._shared.module import (
    LEGS,
    NUMBERS,
    THIRDS,
    Module,
    diagonal,
    leg_choices,
    per_leg,
    square_to,
)
from kinematics.model.family import Changes, Closure, Coordinate
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.schema import Length, Offset, Table
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, Frame, Ranges, Rod, Structure, unlimited
from kinematics.solvers.cranks import crank_angles
from kinematics.solvers.results import CLOSED, STATUSES, Assembled, Status

_OUT, _SIDE = about_axis(2, THIRDS)[..., 0], about_axis(2, THIRDS)[..., 1]
_ROUNDING = 1e-14
_SAMPLES = np.linspace(0, 2 * np.pi, 8, endpoint=False)[:, None]  # of a continuum
_BEAM = np.array([np.sqrt(3) / 2, 0.5, 0.0])  # the portal's direction, as far from every arm's as it can be


class Geometry(Table):
    base_radius: Offset = Field(title="Base radius", description="Distance of the cranks' axes from the centre", ge=0)
    platform_radius: Offset = Field(
        title="Platform radius", description="Distance from the platform's centre to each pair of ball joints", ge=0
    )
    proximal: Length = Field(title="Upper arm", description="Length from a crank's axis to its elbow")
    distal: Length = Field(title="Forearm", description="Length of a parallelogram's rods")
    rod_spacing: Length | None = Field(None, title="Rod spacing", description="Distance between the two rods of a pair")


class DeltaSpec(Table):
    geometry: Geometry


class Delta(Module):
    Spec = DeltaSpec
    stands = False
    title = "Delta"
    drives = per_leg("theta", "θ", Kind.ANGLE, "crank")
    pose = tuple(Coordinate(axis, axis, Kind.LENGTH, f"the platform's position along {axis}") for axis in "xyz")
    passive = per_leg("swing", "swing ", Kind.ANGLE, "sideways swing", passive=True)
    branch_choices = leg_choices("Elbow out", "Elbow in")
    restraints = square_to(EZ, EX), square_to(EZ, EY), square_to(EY, EX)

    def __init__(self, spec: DeltaSpec) -> None:
        self.geometry = geometry = spec.geometry
        self.size = max(geometry.proximal + geometry.distal, 2 * geometry.base_radius)
        self._pivots = (geometry.base_radius - geometry.platform_radius) * _OUT
        usual = self.size / 60
        self.foot, self.flange = 4.6 * usual * EZ, -2.2 * usual * EZ
        fitting = min(geometry.platform_radius / 3, geometry.base_radius / 6)  # so that the legs' joints stay apart
        self._gauge = float(np.clip(fitting, usual / 12, usual))
        self._spacing = geometry.rod_spacing or 6 * self._gauge
        self.drawn_only = "" if geometry.rod_spacing else "rod spacing as drawn"

    def rewrites(self, units: Units) -> dict[str, Changes]:
        spacing = float(f"{self._spacing:.3g}")
        return {"Enter the rod spacing": {("geometry", "rod_spacing"): spacing}} if self.drawn_only else {}

    def _cranks(self, q: Array) -> Points:
        """From each axis to its elbow. A crank's angle is measured down from the base's plane."""
        return self.geometry.proximal * (np.cos(q)[..., None] * _OUT - np.sin(q)[..., None] * EZ)

    def _forearms(self, state: Array, cranks: Points) -> Points:
        forearms: Points = state[..., None, :] - self._pivots - cranks
        return forearms

    def closure(self, state: Array, q: Array) -> Closure:
        cranks = self._cranks(q)
        forearms = self._forearms(state, cranks)
        pull = unit(forearms)
        by_drive = diagonal(-dot(cross(cranks, pull), _SIDE) / self.size)
        return Closure((norm(forearms) - self.geometry.distal) / self.size, pull, by_drive)

    def advance(self, state: Array, step: Array) -> Array:
        return state + self.size * step

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return state, np.eye(3) + 0 * state[..., None]  # NaN stays NaN

    def twist(self, state: Array) -> Array:
        return np.broadcast_to(self.size * np.eye(6, 3), (*state.shape[:-1], 6, 3))

    def pose_of(self, state: Array) -> Array:
        return state

    def state_at(self, pose: Array) -> Array:
        return pose

    def state_near(self, position: Points, rotation: Rotations) -> Array:
        return position

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """The spheres meet on the axis of the circle through their centres, or all round if two centres coincide."""
        radius, centres = self.geometry.distal / self.size, (self._pivots + self._cranks(q)) / self.size
        edges = np.roll(centres, -1, axis=1) - centres
        # Starting at the shortest edge keeps the circle accurate when two centres nearly coincide.
        first = np.arange(len(q)), norm(edges).argmin(axis=1)
        corner, a, b = centres[first], edges[first], -np.roll(edges, 1, axis=1)[first]
        normal, free = cross(a, b), norm(a) < CLOSED / 4  # free: two centres coincide
        area = np.maximum(dot(normal, normal), 1e-60)[:, None]
        # From the corner to the circle's centre; `spare` is the square of the platform's distance from there.
        offset = cross(dot(a, a)[:, None] * b - dot(b, b)[:, None] * a, normal) / (2 * area)
        offset = np.where(free[:, None], b / 2, offset)
        spare = np.where(free | (area[:, 0] > 1e-60), radius**2 - dot(offset, offset), -1)
        rise = np.sqrt(np.where(spare > _ROUNDING, spare, 0))
        counts = np.where(rise > 0, np.where(free, len(_SAMPLES), 2), spare >= -_ROUNDING)

        directions = np.zeros((len(q), max(2, counts.max(initial=0)), 3))
        directions[:, :2] = unit(normal)[:, None] * [[1], [-1]]
        free &= rise > 0
        if free.any():
            axis = np.where(norm(b[free])[:, None] < CLOSED / 4, _SIDE[0], unit(b[free]))[:, None]
            across = perpendicular(axis)
            directions[free] = np.cos(_SAMPLES) * across + np.sin(_SAMPLES) * cross(axis, across)
        states = self.size * ((corner + offset)[:, None] + rise[:, None, None] * directions)
        states[np.arange(states.shape[1]) >= counts[:, None]] = np.nan
        status = np.where(free, STATUSES.index(Status.CONTINUUM), STATUSES.index(Status.COMPLETE))
        return Assembled(states[:, : counts.max(initial=0)], counts, status)

    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        spans = state[..., None, :] - self._pivots
        wrists = dot(spans, _OUT), -spans[..., 2], dot(spans, _SIDE)
        q, reach_margin = crank_angles(wrists, self.geometry.proximal, self.geometry.distal, branch, before)
        return q, reach_margin / self.size

    def passive_values(self, state: Array, q: Array) -> Array:
        """How far each parallelogram leans out of its crank's plane, which its ball joints must allow."""
        return np.pi / 2 - angle_between(self._forearms(state, self._cranks(q)), _SIDE)

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A crank has no effect when its forearm is at right angles to the elbow's motion."""
        effect = self.closure(state, q).by_drive.sum(axis=-1) * (self.size / self.geometry.proximal)
        margins: Array = np.minimum(np.abs(effect), 1)
        return margins

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        drops = np.linspace(0, self.geometry.proximal + self.geometry.distal, 201)
        poses = np.outer(drops[np.argsort(np.abs(drops - 0.95 * self.geometry.distal))], -EZ) + 0.0
        return poses, self.legs(poses[0], np.zeros(3, dtype=int), np.zeros(3))[0]

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        """How far apart the rods of a pair are changes no motion, but sets how well they resist a moment."""
        geometry, half = self.geometry, self._spacing / 2
        joints = tuple(hinge(f"theta{n}", BASE, f"proximal{n}", _SIDE[leg], drive=True) for leg, n in numbered(3))
        rods = []
        for (leg, n), (letter, shift) in itertools.product(numbered(3), (("a", -half), ("b", half))):
            ends = geometry.proximal * EX + shift * EZ, geometry.platform_radius * _OUT[leg] + shift * _SIDE[leg]
            least, most = ranges(f"swing{n}")
            lean = cone(EZ, (np.pi / 2 - most, np.pi / 2 - least)) if letter == "a" else None
            rods.append(Rod(f"distal{n}{letter}", (f"proximal{n}", "platform"), ends, cones=(lean, None)))
        stages = (counted_chain("Three cranks with two rods each", (*joints, *rods)),)
        return Structure(joints, tuple(rods), pose=("x", "y", "z"), stages=stages)

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        arms = link_frames(self.geometry.base_radius * _OUT, self._cranks(q), _SIDE)
        return each_leg(proximal=arms) | {"platform": shifted_frames(state)}

    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        geometry, r = self.geometry, self._gauge
        axes, sockets, side = geometry.base_radius * _OUT, geometry.platform_radius * _OUT, r * _SIDE
        elbows, wrists = axes + self._cranks(q), state[..., None, :] + sockets
        inset = axes - 3.6 * r * _OUT  # the plate leaves room for the arms to rise
        shapes, half = Shapes(), self._spacing / 2 * _SIDE
        shapes.add(
            BASE,
            Plate(np.vstack([inset + 5 * side, inset - 2 * side])[:, :2], 3 * r, 3.3 * r, self.foot[2], Finish.FRAME),
            Bars(
                axes + 2.4 * side - 2.3 * r * EZ, axes + 2.4 * side + 3.3 * r * EZ, _OUT, 4.6 * r, 1.6 * r, Finish.FRAME
            ),
            Rods(axes + 3.2 * side, axes + 8 * side, 2 * r, Finish.DARK),
            Rods(axes - 1.5 * side, axes + 2 * side, 0.7 * r, Finish.STEEL),
        )
        shapes.add_each(
            "proximal{}",
            Rods(axes - 1.1 * side, axes + 1.1 * side, 1.8 * r, Finish.LEG, LEGS),
            Bars(axes, elbows, _SIDE, 1.6 * r, 2.2 * r, Finish.LEG, LEGS),
            Rods(elbows - 1.3 * side, elbows + 1.3 * side, 1.3 * r, Finish.LEG, LEGS),
            Rods(elbows - half, elbows + half, 0.45 * r, Finish.STEEL),
            Labels(elbows + 4 * r * _OUT, NUMBERS, LEGS),
        )
        shapes.add(
            "platform",
            Rods(wrists - half, wrists + half, 0.45 * r, Finish.STEEL),
            Plate(np.vstack([sockets + side, sockets - side])[:, :2], r, -0.7 * r, 0.7 * r, Finish.PLATFORM, state),
            Rods(state, state + self.flange, 1.8 * r, Finish.PLATFORM),
        )
        for rods, shift in (("distal{}a", -half), ("distal{}b", half)):
            shapes.add_each(rods, Rods(elbows + shift, wrists + shift, 0.45 * r, Finish.LEG, LEGS))
            shapes.add_each("proximal{}", Balls(elbows + shift, 0.85 * r, Finish.DARK))
            shapes.add("platform", Balls(wrists + shift, 0.85 * r, Finish.DARK))
        return shapes

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        """The module hangs from a portal that clears its elbows."""
        geometry, r = self.geometry, self.size / 60
        floor, beam = -(geometry.proximal + geometry.distal + 4 * r), self.foot + 1.5 * r * EZ
        feet = (geometry.base_radius + geometry.proximal + 8 * r) * np.array([-_BEAM, _BEAM])
        ends, ahead = feet + beam + 1.5 * r * unit(feet), cross(EZ, _BEAM)
        shapes = self.body(state, q, stroke)
        shapes.add(
            BASE,
            Bars(ends[:1], ends[1:], ahead, 4 * r, 3 * r, Finish.FRAME),
            Bars(feet + floor * EZ, feet + self.foot, ahead, 4 * r, 3 * r, Finish.FRAME),
            Plate(
                np.vstack([feet + 15 * r * ahead, feet - 15 * r * ahead])[:, :2], 4 * r, floor - r, floor, Finish.FRAME
            ),
        )
        return shapes


FAMILY = Delta
