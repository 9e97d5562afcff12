"""The payload as a solid: the uniform box that has its mass and inertia."""

import numpy as np

from kinematics.basics.arrays import Array, Rotations
from kinematics.model.sections import PlatformMass


def box_sides(mass: float, moments: Array) -> Array:
    """In m, from the moments of inertia about its axes in kg·m². A side is zero where no real body has those."""
    if mass <= 0:
        return np.zeros(3)
    sides: Array = np.sqrt(np.maximum(6 * (moments.sum() - 2 * moments) / mass, 0))
    return sides


def box_moments(mass: float, sides: Array) -> Array:
    """The inverse of `box_sides`."""
    moments: Array = mass * (sides @ sides - sides**2) / 12
    return moments


def equivalent_box(payload: PlatformMass) -> tuple[Array, Rotations]:
    """Its sides in m, and their directions in the platform's frame, as columns."""
    inertia = np.array(payload.inertia)
    moments, axes = np.diag(inertia), np.eye(3)
    if np.triu(inertia, 1).any():
        moments, axes = np.linalg.eigh(inertia)
    return box_sides(payload.mass, moments), axes
