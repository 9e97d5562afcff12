"""The kinematics of the spherical module.

Leg i has a driven axis aᵢ that points from its motor to the centre, a middle axis uᵢ that the drive turns about
aᵢ, and a platform axis vᵢ. It closes when uᵢ·vᵢ = cos(distal arc). The state is the platform's rotation.
"""

import math

import numpy as np

from kinematics.basics.arrays import EX, EZ, Array, Indices, Points, Rotations, cross, dot, wrapped
from kinematics.basics.rotations import about_axis, from_angles, from_vector, orthonormal, rotated, to_angles
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    ORIGIN,
    each_leg,
    flat,
    hinge,
    link_frames,
    numbered,
)
from kinematics.families._shared.module import LEGS, THIRDS, Module, diagonal, in_plane, leg_choices, per_leg
from kinematics.families.spherical_3rrr.drawing import Drawing
from kinematics.families.spherical_3rrr.spec import SphericalSpec
from kinematics.model.family import Closure, Coordinate
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import counted_chain
from kinematics.model.structure import BASE, Frame, Ranges, Structure, unlimited
from kinematics.solvers.cranks import crank_angles
from kinematics.solvers.results import Assembled
from kinematics.solvers.three_circles.two_angles import angle_pairs

_NEXT = np.array([1, 2, 0])
_TWIST = np.eye(6, 3, -3)
_GAPS = tuple(
    Coordinate(
        f"gap{i + 1}", f"gap {i + 1}–{j + 1}", Kind.LENGTH, f"the gap from carriage {i + 1} to {j + 1}", i, "gap", 0.0
    )
    for i, j in zip(LEGS, _NEXT.tolist(), strict=True)
)


def _turning(vectors: Points) -> Array:
    """The matrices M for which (1, cos t, sin t)·M is each vector turned by t about z."""
    matrices = np.zeros((*vectors.shape, 3))
    matrices[..., 0, 2], matrices[..., 1, :2] = vectors[..., 2], vectors[..., :2]
    matrices[..., 2, 0], matrices[..., 2, 1] = -vectors[..., 1], vectors[..., 0]
    return matrices


class Spherical(Module):
    Spec = SphericalSpec
    title = "Spherical 3-RRR"
    drives = per_leg("q", "q", Kind.ANGLE, "drive")
    pose = (
        Coordinate("alpha", "α", Kind.ANGLE, "the turn about x, made first"),
        Coordinate("beta", "β", Kind.ANGLE, "the turn about y, made second", outer=("alpha", "gamma")),
        Coordinate("gamma", "γ", Kind.ANGLE, "the turn about z, made last"),
    )
    restraints = tuple(map(in_plane, np.eye(3)))
    branch_choices = leg_choices("Trailing", "Leading")

    def __init__(self, spec: SphericalSpec, clearance: float = 1.1) -> None:
        """A ring is drawn `clearance` radii above its base plate."""
        self.geometry = geometry = spec.geometry
        self.size = 2 * geometry.radius
        azimuths = about_axis(2, THIRDS)
        self._motors = azimuths @ about_axis(1, np.array(-geometry.base_angle)) @ azimuths.mT  # z is aᵢ
        self._platform_frames = about_axis(2, THIRDS + geometry.platform_twist) @ about_axis(
            1, np.array(geometry.platform_angle)
        )
        self._axes, self._joints = self._motors[..., 2], self._platform_frames[..., 2]
        self._sin, self._cos = math.sin(geometry.proximal_arc), math.cos(geometry.proximal_arc)
        if geometry.base_angle == 0:
            self.passive = _GAPS
        self._drawing = Drawing(geometry, self._axes, self._joints, clearance)
        self.foot, self.flange = self._drawing.foot, self._drawing.flange

    def _middle_axes(self, q: Array) -> Points:
        swung = np.cos(q)[..., None] * self._motors[..., 0] + np.sin(q)[..., None] * self._motors[..., 1]
        axes: Points = self._sin * swung - self._cos * self._axes
        return axes

    def _platform_axes(self, state: Array) -> Points:
        return rotated(state.reshape(*state.shape[:-1], 3, 3), self._joints)

    def closure(self, state: Array, q: Array) -> Closure:
        u, v = self._middle_axes(q), self._platform_axes(state)
        arc = self.geometry.distal_arc
        moments = cross(v, u) / math.sin(arc)
        return Closure((dot(u, v) - math.cos(arc)) / math.sin(arc), moments, diagonal(-dot(moments, self._axes)))

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return 0 * np.abs(state[..., :3]), state.reshape(*state.shape[:-1], 3, 3)  # the origin; NaN stays NaN

    def twist(self, state: Array) -> Array:
        return np.broadcast_to(_TWIST, (*state.shape[:-1], 6, 3))

    def advance(self, state: Array, step: Array) -> Array:
        turned = orthonormal(from_vector(step) @ state.reshape(*state.shape[:-1], 3, 3))
        return turned.reshape(*turned.shape[:-2], 9)

    def pose_of(self, state: Array) -> Array:
        return to_angles(state.reshape(*state.shape[:-1], 3, 3), "zyx")

    def state_at(self, pose: Array) -> Array:
        return from_angles(pose, "zyx").reshape(*pose.shape[:-1], 9)

    def state_near(self, position: Points, rotation: Rotations) -> Array:
        return rotation.reshape(*rotation.shape[:-2], 9)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """Leg 1's passive angles a and b give R = U·Rz(a)·Ry(distal arc)·Rz(b)·Vᵀ, and the other legs must close."""
        geometry = self.geometry
        middle = self._motors[0] @ about_axis(2, q[:, 0]) @ about_axis(1, np.array(np.pi - geometry.proximal_arc))  # U
        link, platform = about_axis(1, np.array(geometry.distal_arc)), self._platform_frames[0]  # and V
        back = _turning(self._middle_axes(q)[:, 1:] @ middle) * [[1], [1], [-1]]
        forms = back @ (link @ _turning(self._joints[1:] @ platform).mT)
        forms[..., 0, 0] -= math.cos(geometry.distal_arc)
        pairs, counts, status = angle_pairs(forms)
        a, b = (about_axis(2, np.arctan2(pairs[..., k + 1], pairs[..., k])) for k in (0, 2))
        rotations = middle[:, None] @ a @ link @ b @ platform.T
        return Assembled(rotations.reshape(*pairs.shape[:2], 9), counts, status)

    def legs(self, state: Array, branch: Indices, before: Array) -> tuple[Array, Array]:
        v = self._platform_axes(state)
        x, y, z = (dot(v, self._motors[..., k]) for k in range(3))
        chord = 2 * math.sin(self.geometry.distal_arc / 2)  # on the unit sphere, this stands in for the distal link
        q, reach_margin = crank_angles((x, y, z + self._cos), self._sin, chord, branch, before)
        return wrapped(q, THIRDS), reach_margin

    def passive_values(self, state: Array, q: Array) -> Array:
        """The arcs from each carriage to the next. Once two have passed each other, theirs is negative."""
        if not self.passive:
            return super().passive_values(state, q)
        gaps = (q[..., _NEXT] - q) % (2 * np.pi)  # in order they add up to one turn, and out of order to two
        passed = (gaps.sum(axis=-1, keepdims=True) > 3 * np.pi) & (gaps == gaps.max(axis=-1, keepdims=True))
        arcs: Array = (gaps - 2 * np.pi * passed) * (self.geometry.radius * self._sin)
        return arcs

    def drive_margins(self, state: Array, q: Array) -> Array:
        """A drive has no effect when its leg's three axes lie in one plane."""
        margins: Array = np.minimum(np.abs(self.closure(state, q).by_drive.sum(axis=-1)) / self._sin, 1)
        return margins

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        turns = np.radians(np.arange(-175, 185, 5))
        return np.outer(turns[np.argsort(np.abs(turns), kind="stable")], [0, 0, 1]), THIRDS

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        radius, middle = self.geometry.radius, self._sin * EX - self._cos * EZ
        joints = flat(
            (
                hinge(f"q{n}", BASE, f"proximal{n}", self._axes[leg], -radius * EZ, drive=True),
                hinge(f"elbow{n}", f"proximal{n}", f"distal{n}", middle, 0.9 * radius * EZ),
                hinge(f"wrist{n}", f"distal{n}", "platform", self._last_axis, 0.8 * radius * self._joints[leg]),
            )
            for leg, n in numbered(3)
        )
        stages = (counted_chain("Three spherical RRR legs", joints, 3),)
        return Structure(joints, pose=("roll", "pitch", "yaw"), stages=stages)

    @property
    def _last_axis(self) -> Points:
        """In the frame of the link that carries it."""
        return math.sin(self.geometry.distal_arc) * EX + math.cos(self.geometry.distal_arc) * EZ

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        middle = self._middle_axes(q)
        proximal, distal = (
            link_frames(ORIGIN, middle, self._axes),
            link_frames(ORIGIN, self._platform_axes(state), middle),
        )
        return each_leg(proximal=proximal, distal=distal) | {"platform": Frame(*self.frame(state))}

    def body(self, state: Array, q: Array, stroke: Array) -> Shapes:
        return self._drawing.shapes(self._middle_axes(q), self._platform_axes(state), self.frame(state)[1])
