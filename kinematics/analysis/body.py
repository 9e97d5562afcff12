"""A design's payload together with an experiment's, as one rigid body."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.machine.machine import Machine
from kinematics.model.sections import PlatformMass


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
