"""The links' masses, and the wrenches that give them a motion: the Newton–Euler equations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations
from kinematics.model.links import Link
from kinematics.model.multibody.batches import combined, cross, dot, picked, turned
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.motion import BodyMotion
from kinematics.model.multibody.spatial import acceleration_at, couple, force_at, velocity_at


class LinkMass(NamedTuple):
    """As drawn, in the base frame and SI units. The inertia is about the centre."""

    link: Link
    mass: float
    centre: Points
    inertia: Array


class Demand(NamedTuple):
    """What the joints, rods and drives must exert."""

    wrenches: Array  # on each body, with its share of the rods' own weight and inertia, (..., bodies, 6)
    rod_forces: Points  # that share, on each end of each rod, (..., rods, 2, 3)


def transverse_inertia(inertia: Array, axis: Points) -> float:
    """The mean moment of inertia about the axes at right angles to a unit vector."""
    return float(np.trace(inertia) - axis @ inertia @ axis) / 2


def newton_euler(
    mass: Array | float,
    centre: Points,
    inertia: Array,
    rotation: Rotations,
    twist: Array,
    twist_rate: Array,
    gravity: Points,
) -> Array:
    """The wrench that gives a rigid body a motion. `centre` is where it is now, and `inertia` is before `rotation`."""
    force = mass * (acceleration_at(twist, twist_rate, centre) - gravity)
    spin, spin_rate = turned(rotation.mT, twist[..., 3:]), turned(rotation.mT, twist_rate[..., 3:])
    moment = turned(inertia, spin_rate) + cross(spin, turned(inertia, spin))
    return force_at(centre, force) + couple(turned(rotation, moment))


class Inertias:
    """Several masses may be on one link. A rod's is taken to lie along it, and its spin is left out."""

    def __init__(self, model: Multibody, masses: Sequence[LinkMass]) -> None:
        self.model, self.masses = model, masses
        rigid = [each for each in masses if each.link.rod is None]
        self._bodies = model.indices([each.link.name for each in rigid])
        self._masses = np.array([each.mass for each in rigid])[:, None]
        self._centres = np.array([each.centre - model.origin for each in rigid]).reshape(-1, 3)
        self._inertias = np.array([each.inertia for each in rigid]).reshape(-1, 3, 3)
        self._on_bodies = np.eye(len(model.bodies))[:, self._bodies]
        self._on_rod_ends = np.eye(len(model.bodies))[:, model.rod_bodies.ravel("F")]
        # About each end of each rod: the mass that is fixed to it, and its first and second moments along the rod.
        self._moments = np.zeros((3, len(model.rod_ends), 2, 1))
        for link, mass, centre, inertia in masses:
            if link.rod is not None:
                first, second = ends = model.rod_ends[link.rod]
                axis = (second - first) / np.linalg.norm(second - first)
                along = (centre - model.origin - ends[link.end]) @ axis
                across = transverse_inertia(inertia, axis)
                self._moments[:, link.rod, link.end, 0] += mass, mass * along, mass * along**2 + across

    def demand(self, at: Constraints, motion: BodyMotion, gravity: Points) -> Demand:
        twists, rates = (picked(each, self._bodies) for each in motion)
        centres, rotations = at.points(self._bodies, self._centres), at.frames_of(self._bodies).rotation
        needed = newton_euler(self._masses, centres, self._inertias, rotations, twists, rates, gravity)
        wrenches = combined(self._on_bodies, needed)
        if not self._moments.any():
            return Demand(wrenches, np.zeros((*wrenches.shape[:-2], *self.model.rod_ends.shape)))
        rod_forces = self._rod_forces(at, motion, gravity)
        on_ends = force_at(at.rod_ends, rod_forces).reshape(*wrenches.shape[:-2], -1, 6, order="F")
        return Demand(wrenches + combined(self._on_rod_ends, on_ends), rod_forces)

    def weight(self, at: Constraints, gravity: Points) -> Array:
        """Of all the masses together, as one wrench (..., 6)."""
        at_ends, along, _ = self._moments[..., 0]
        first_moment = self._masses[:, 0] @ at.points(self._bodies, self._centres) + along.sum(axis=1) @ at.rod_axes
        first_moment += np.einsum("re,...rek->...k", at_ends, at.rod_ends)
        total = self._masses.sum() + at_ends.sum()
        return force_at(np.zeros(3), total * gravity) + couple(cross(first_moment, gravity))

    def _rod_forces(self, at: Constraints, motion: BodyMotion, gravity: Points) -> Points:
        """Each end bears the mass that is fixed to it, and the two share the moment that swings the rod."""
        twists, rates = (picked(each, self.model.rod_bodies) for each in motion)
        axes, lengths = at.rod_axes, at.rod_lengths[..., None]
        accelerations = acceleration_at(twists, rates, at.rod_ends)
        velocity = np.diff(velocity_at(twists, at.rod_ends), axis=-2)[..., 0, :]
        stretching = dot(axes, velocity)[..., None]
        swing = (velocity - stretching * axes) / lengths  # the rate of the axis
        swing_rate = _across(axes, np.diff(accelerations, axis=-2)[..., 0, :] - 2 * stretching * swing) / lengths
        swing_rate = (swing_rate - dot(swing, swing)[..., None] * axes)[..., None, :]
        mass, first_moment, second_moment = self._moments
        forces = mass * (accelerations - gravity) + first_moment * swing_rate
        swinging = (first_moment * (accelerations - gravity) + second_moment * swing_rate).sum(axis=-2)
        shared: Points = forces + (_across(axes, swinging) / lengths)[..., None, :] * [[-1], [1]]
        return shared


def _across(axes: Points, vectors: Points) -> Points:
    return vectors - dot(axes, vectors)[..., None] * axes
