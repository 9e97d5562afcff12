"""The spherical module's bodies: curved links on nested spheres, driven by motors or by carriages on a ring."""

import math

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, Rotations, cross, unit
from kinematics.basics.rotations import about_axis
from kinematics.families._shared.module import LEGS, NUMBERS, THIRDS
from kinematics.families.spherical_3rrr.spec import Geometry
from kinematics.model.link_shapes import Shapes
from kinematics.model.shapes import Bars, Finish, Labels, Part, Plate, Rods
from kinematics.model.structure import BASE

_PIECES = 20  # straight pieces to a curved link
_DISTAL, _PLATFORM = 0.89, 0.8  # the radii of the inner spheres, as fractions of the outer one
_BOSS = 0.058  # in radii: an elbow of a usual wrist passes within 8° of the next motor's axis


def _circle(angles: Array) -> Points:
    return about_axis(2, angles)[..., 0]


def _curved_links(first: Points, last: Points, arc: float, radius: float, thickness: float) -> Rods:
    """For each leg, a bent rod along the great circle between two unit vectors that are `arc` apart.

    The pieces are round, and overlap only enough to close the outside of each bend: more would stripe a ghost.
    """
    shares = np.linspace(0, arc, _PIECES + 1)[:, None, None]
    points = np.sin(arc - shares) * first + np.sin(shares) * last
    points *= radius / math.sin(arc)
    start, end = points[:-1].reshape(-1, 3), points[1:].reshape(-1, 3)
    wedge = thickness / (2 * radius) * (end - start)
    return Rods(start - wedge, end + wedge, thickness, Finish.LEG, LEGS * _PIECES)


class Drawing:
    """`axes` are the driven axes, and `joints` the platform's axes in its own frame. Lengths are in radii, `r`."""

    def __init__(self, geometry: Geometry, axes: Points, joints: Points, clearance: float) -> None:
        self._geometry, self._axes, self._joints = geometry, axes, joints * (_PLATFORM - 0.06) * geometry.radius
        self._coaxial = geometry.base_angle == 0
        r = geometry.radius
        lowest = math.cos(geometry.proximal_arc if self._coaxial else geometry.base_angle)
        floor = -r * max(clearance, 1.5 * lowest + 0.2)
        self._base = self._ring(floor) if self._coaxial else self._motors(floor)
        self.foot: Points = (floor - 0.08 * r) * EZ
        self.flange: Points = (self._joints[0, 2] + 0.1 * r) * EZ

    def _motors(self, floor: float) -> list[Part]:
        r, out = self._geometry.radius, -self._axes * self._geometry.radius
        feet = 1.24 * out * [1, 1, 0] + floor * EZ
        return [
            Plate(feet[:, :2], 0.34 * r, floor - 0.08 * r, floor, Finish.FRAME),
            Bars(feet, 1.24 * out, _circle(THIRDS), 0.14 * r, 0.22 * r, Finish.FRAME),
            Bars(1.12 * out, 1.26 * out, _circle(THIRDS + np.pi / 2), 0.34 * r, 0.34 * r, Finish.FRAME),
            Rods(1.26 * out, 1.57 * out, 0.14 * r, Finish.DARK),
            Rods(0.95 * out, 1.12 * out, 0.035 * r, Finish.STEEL),
        ]

    def _ring(self, floor: float) -> list[Part]:
        r, arc = self._geometry.radius, self._geometry.proximal_arc
        radius, height = 1.1 * r * math.sin(arc), -r * (1.1 * math.cos(arc) + 0.22)
        rim = radius * _circle(np.linspace(0, 2 * np.pi, 73)) + height * EZ
        overlap = 0.035 * np.diff(rim, axis=0)  # so that no wedge opens between the ring's pieces
        posts = radius * _circle(THIRDS + np.pi / 2)
        return [
            Plate(rim[:-1:2, :2], 0.14 * r, floor - 0.08 * r, floor, Finish.FRAME),
            Rods(posts + floor * EZ, posts + (height - 0.03 * r) * EZ, 0.05 * r, Finish.FRAME),
            Bars(rim[:-1] - overlap, rim[1:] + overlap, EZ, 0.07 * r, 0.15 * r, Finish.STEEL),
        ]

    def _carriages(self, middle: Points) -> list[Part]:
        r = self._geometry.radius
        seats, ahead = r * (1.1 * middle - 0.16 * EZ), unit(cross(EZ, middle))
        outward = cross(ahead, EZ)
        return [
            Bars(seats - 0.16 * r * ahead, seats + 0.16 * r * ahead, EZ, 0.14 * r, 0.24 * r, Finish.LEG, LEGS),
            Bars(seats, 1.1 * r * middle, ahead, 0.2 * r, 0.2 * r, Finish.LEG, LEGS),
            Rods(r * middle, 1.2 * r * middle, 0.1 * r, Finish.LEG, LEGS),
            Rods(seats + 0.12 * r * outward, seats + 0.28 * r * outward, 0.065 * r, Finish.DARK),
        ]

    def _cranks(self, middle: Points) -> list[Part]:
        r = self._geometry.radius
        return [
            _curved_links(-self._axes, middle, self._geometry.proximal_arc, r, 0.038 * r),
            Rods(-0.955 * r * self._axes, -1.045 * r * self._axes, _BOSS * r, Finish.LEG, LEGS),
            Rods(0.955 * r * middle, 1.045 * r * middle, _BOSS * r, Finish.LEG, LEGS),
        ]

    def shapes(self, middle: Points, upper: Points, rotation: Rotations) -> Shapes:
        """`middle` and `upper` are the legs' middle and platform axes."""
        r, inner = self._geometry.radius, _DISTAL * self._geometry.radius
        level, top = self._joints[0, 2], rotation[..., None, :, 2]
        shapes = Shapes()
        shapes.add(BASE, *self._base)
        shapes.add_each(
            "proximal{}",
            *(self._carriages(middle) if self._coaxial else self._cranks(middle)),
            Rods(0.84 * r * middle, (1.23 if self._coaxial else 1.06) * r * middle, 0.028 * r, Finish.STEEL),
            Labels((1.42 if self._coaxial else 1.2) * r * middle, NUMBERS, LEGS),
            legs=3,
        )
        bosses = (
            Rods((inner - 0.04 * r) * v, (inner + 0.04 * r) * v, _BOSS * r, Finish.LEG, LEGS) for v in (middle, upper)
        )
        arcs = _curved_links(middle, upper, self._geometry.distal_arc, inner, 0.035 * r)
        shapes.add_each("distal{}", arcs, *bosses, legs=3)
        shapes.add(
            "platform",
            Rods(_PLATFORM * r * upper, 0.94 * r * upper, 0.028 * r, Finish.STEEL),
            Rods(0.66 * r * upper, 0.83 * r * upper, 0.075 * r, Finish.DARK),
            Plate(0.93 * self._joints[:, :2], 0.1 * r, level - 0.06 * r, level, Finish.PLATFORM, rotation=rotation),
            Rods(level * top, self.flange[2] * top, 0.17 * r, Finish.PLATFORM),
        )
        return shapes
