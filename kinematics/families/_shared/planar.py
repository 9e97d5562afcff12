"""What the planar modules share: a platform in the xy plane, whose three joints each keep a distance from a point.

The state is the centroid of the platform's joints and the platform's angle φ. A step turns the platform about
that centroid, by the arc that it sweeps at the joints' mean radius, as for a platform in space.
"""

from abc import abstractmethod
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.basics.arrays import EX, EY, EZ, Array, Points, Rotations, cross, norm, unit, wrapped
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import about_axis, rotated
from kinematics.basics.units import Kind
from kinematics.families._shared.module import EACH, LEGS, NUMBERS, Module, diagonal, in_plane, square_to
from kinematics.families._shared.rigid import spread
from kinematics.families._shared.two_angles import Plane, planar_leg_equations
from kinematics.model.family import Closure, Coordinate
from kinematics.model.link_shapes import Shapes
from kinematics.model.schema import Number, Table, counted
from kinematics.model.shapes import Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE
from kinematics.solvers.results import CLOSED, STATUSES, Assembled, Status
from kinematics.solvers.three_circles.two_angles import angle_pairs

_Pivot = Annotated[tuple[Number, ...], counted(2, "coordinates", "a point in the plane")]
_Pivots = Annotated[tuple[_Pivot, ...], counted(3, "points", "a planar module"), Kind.LENGTH]


class Pivots(Table):
    base: _Pivots = Field(title="Base joints", description="Each leg's joint in the base frame")
    platform: _Pivots = Field(title="Platform joints", description="Each leg's joint in the platform's frame")

    @model_validator(mode="after")
    def _the_platform_has_extent(self) -> Self:
        for plate, points in (("base", self.base), ("platform", self.platform)):
            if len(set(points)) == 1:
                raise Fault(plate, "has all its joints at one point, so the platform would spin about it. Move one")
        return self


def _complex(points: Points) -> Plane:
    numbers: Plane = points[..., 0] + 1j * points[..., 1]
    return numbers


class PlanarModule(Module):
    planar = True
    restraints = in_plane(EZ), square_to(EZ, EX), square_to(EZ, EY)
    pose = (
        Coordinate("x", "x", Kind.LENGTH, "the platform's position along x"),
        Coordinate("y", "y", Kind.LENGTH, "the platform's position along y"),
        Coordinate("phi", "φ", Kind.ANGLE, "the platform's turn about z"),
    )

    def __init__(self, pivots: Pivots, least_size: float = 0.0) -> None:
        self.base, self.joints = (np.pad(points, [(0, 0), (0, 1)]) for points in (pivots.base, pivots.platform))
        self._centroid = self.joints.mean(axis=0)
        self._arms, self._radius = self.joints - self._centroid, spread(self.joints)
        self.size = max(2 * spread(self.base), 2 * self._radius, least_size)
        self._step = self.size / np.array([1, 1, self._radius])
        self.gauge = self.size / 48  # half the width of a link, as drawn
        self.foot = self.base.mean(axis=0) - 7 * self.gauge * EZ
        self.flange = self._centroid + 2.6 * self.gauge * EZ

    @abstractmethod
    def circles(self, q: Array) -> tuple[Points, Array]:
        """The centre (..., 3, 3) and radius (..., 3) of the circle on which the drives leave each platform joint."""

    @abstractmethod
    def shortening(self, pull: Points, q: Array) -> Array:
        """How fast each drive closes its leg's length error, given the unit vectors along the last links."""

    def placed_joints(self, state: Array) -> Points:
        """The platform's joints in the base frame, shape (..., 3, 3)."""
        joints: Points = state[..., None, :] * [1, 1, 0] + rotated(about_axis(2, state[..., 2]), self._arms)
        return joints

    def closure(self, state: Array, q: Array) -> Closure:
        joints, (centres, radii) = self.placed_joints(state), self.circles(q)
        links = joints - centres
        pull = unit(links)
        moments = cross(joints - state[..., None, :] * [1, 1, 0], pull)
        by_step = pull + moments / self._radius  # the pull fills x and y, and its moment z
        by_drive = np.broadcast_to(diagonal(-self.shortening(pull, q) / self.size), by_step.shape)
        return Closure((norm(links) - radii) / self.size, by_step, by_drive)

    def advance(self, state: Array, step: Array) -> Array:
        moved: Array = state + step * self._step
        return moved

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        rotation = about_axis(2, state[..., 2]) + 0 * state[..., :1, None]  # NaN fills the whole matrix
        return state * [1, 1, 0] - rotation @ self._centroid, rotation

    def twist(self, state: Array) -> Array:
        twist = np.zeros((*state.shape[:-1], 6, 3))
        twist[..., [0, 1, 5], EACH] = self._step
        twist[..., :3, 2] = self._step[2] * cross(about_axis(2, state[..., 2]) @ self._centroid, EZ)
        return twist

    def pose_of(self, state: Array) -> Array:
        pose: Array = self.frame(state)[0] + wrapped(state[..., 2:]) * EZ
        return pose

    def state_at(self, pose: Array) -> Array:
        state: Array = pose + about_axis(2, pose[..., 2]) @ self._centroid
        return state

    def state_near(self, position: Points, rotation: Rotations) -> Array:
        angle = np.arctan2(rotation[..., 1, :1], rotation[..., 0, :1])
        return self.state_at(position * [1, 1, 0] + angle * EZ)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """The longest leg's angle a and the platform's angle b place everything, and the other legs must close."""
        centres, radii = self.circles(q)
        order = (radii.argmax(axis=-1)[:, None] + EACH) % 3  # the legs, from the longest on
        scale = np.maximum(self.size, radii.max(axis=-1, keepdims=True))
        feet = np.take_along_axis(_complex(centres), order, -1) / scale
        radii = np.take_along_axis(radii, order, -1) / scale
        arms = _complex(self._arms)[order] / scale
        gap, crank, side = feet[:, :1] - feet[:, 1:], radii[:, :1], arms[:, 1:] - arms[:, :1]
        pairs, counts, status = angle_pairs(planar_leg_equations(gap, crank, side, radii[:, 1:]))
        pinned = crank[:, 0] < CLOSED / 10  # legs of no length: the angle a is free, but moves nothing
        pairs[pinned, 1:], status[pinned] = np.nan, STATUSES.index(Status.COMPLETE)
        counts[pinned] = np.minimum(counts[pinned], 1)
        a, b = _complex(pairs), _complex(pairs[..., 2:])
        centroids = scale * (feet[:, :1] + crank * a - arms[:, :1] * b)
        return Assembled(np.stack([centroids.real, centroids.imag, np.angle(b)], axis=-1), counts, status)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        """Poses in the middle of the base and then beside it, without the singular ones, which level often is."""
        turns = np.radians([0, 30, -30, 45, -45, 60, -60, 90, -90, 135, -135, 180])
        shifts = self.size * np.outer(np.arange(0, 1.01, 0.05), [0, 1, 0])
        states = (self.base.mean(axis=0) + shifts[:, None] + np.outer(turns, EZ)).reshape(-1, 3)
        q, _ = self.legs(states, np.zeros(3, dtype=int), np.zeros(3))
        regular = np.abs(np.linalg.det(self.closure(states, q).by_step)) > 0.2
        return self.pose_of(states[regular] if regular.any() else states), q[regular.argmax()]

    def plates(self, state: Array) -> Shapes:
        """The base with its pivots' housings, and the platform with the heads of its pins."""
        r, joints = self.gauge, self.placed_joints(state)
        position, rotation = self.frame(state)
        hub = (position + rotation @ self._centroid)[..., None, :]
        outward = unit(self.base - self.base.mean(axis=0))
        shapes = Shapes()
        shapes.add(
            BASE,
            Plate(self.base[:, :2], 4.2 * r, -7 * r, -5.6 * r, Finish.FRAME),
            Rods(self.base - 5.6 * r * EZ, self.base - 2.9 * r * EZ, 2.6 * r, Finish.DARK),
            Labels(self.base + 6.5 * r * outward - 3 * r * EZ, NUMBERS, LEGS),
        )
        shapes.add(
            "platform",
            Plate(self.joints[:, :2], 1.9 * r, 0.7 * r, 1.7 * r, Finish.PLATFORM, position, rotation),
            Rods(hub + 1.7 * r * EZ, hub + 2.6 * r * EZ, min(2.2 * r, self._radius / 2), Finish.PLATFORM),
            Rods(joints + r * EZ, joints + 2.1 * r * EZ, 0.7 * r, Finish.DARK),
        )
        return shapes
