"""The one body that has mass: the platform together with its payload."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, cross
from kinematics.machine.machine import Machine
from kinematics.model.sections import PlatformMass


def gravity_of(machine: Machine) -> Points:
    """In m/s², in the base frame."""
    return np.array([*(machine.spec.gravity or machine.family.gravity), 0.0][:3])


@dataclass(frozen=True, eq=False)
class Body:
    """A rigid body in SI units, in the platform's frame. Its inertia is about its centre."""

    mass: float
    centre: Points
    inertia: Array

    @classmethod
    def of(cls, machine: Machine, payload: PlatformMass | None = None) -> Self:
        """The platform with a payload fixed to it. A design without `[platform_mass]` has a massless platform."""
        parts = [part for part in (machine.spec.platform_mass, payload) if part is not None]
        mass = float(sum(part.mass for part in parts))
        centres = [machine.units.metres * np.array(part.centre) for part in parts]
        centre, inertia = np.zeros(3), np.zeros((3, 3))
        for part, place in zip(parts, centres, strict=True):
            centre += place * (part.mass / mass if mass else 0.0)
        for part, place in zip(parts, centres, strict=True):
            offset = place - centre
            inertia += np.array(part.inertia) + part.mass * (offset @ offset * np.eye(3) - np.outer(offset, offset))
        return cls(mass, centre, inertia)

    def wrench(self, rotation: Rotations, spin: Points, twist_rate: Array, gravity: Points) -> Array:
        """The force, and the moment about the frame's origin, that give the body this motion, shape (..., 6).

        These are the Newton–Euler equations. Everything is in SI units and along the base's axes.
        """
        arm, spin_rate = rotation @ self.centre, twist_rate[..., 3:]
        force = self.mass * (twist_rate[..., :3] + cross(spin_rate, arm) + cross(spin, cross(spin, arm)) - gravity)
        own_spin, own_rate = np.vecmat(spin, rotation), np.vecmat(spin_rate, rotation)
        own_moment = own_rate @ self.inertia + cross(own_spin, own_spin @ self.inertia)
        return np.concatenate([force, np.matvec(rotation, own_moment) + cross(arm, force)], axis=-1)

    def energy(self, position: Points, rotation: Rotations, twist: Array, gravity: Points) -> Array:
        """Kinetic plus potential energy in J, from a position in metres and a twist in m/s and rad/s."""
        arm, spin = rotation @ self.centre, twist[..., 3:]
        velocity, own_spin = twist[..., :3] + cross(spin, arm), np.vecmat(spin, rotation)
        kinetic = self.mass * np.vecdot(velocity, velocity) + np.vecdot(own_spin, own_spin @ self.inertia)
        energy: Array = kinetic / 2 - self.mass * (position + arm) @ gravity
        return energy
