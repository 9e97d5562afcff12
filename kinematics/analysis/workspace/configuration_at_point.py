"""Putting the machine at a point of a workspace."""

import numpy as np

from kinematics.analysis.workspace.ascent import least
from kinematics.analysis.workspace.field import Field
from kinematics.basics.arrays import Array, unit
from kinematics.machine.machine import Configuration

_TRIES = 12


def configuration_near(field: Field, point: Array, cell: Array) -> Configuration | None:
    """The machine at a point, or within two cells of it, since a point picked on the boundary may be just outside."""
    directions = unit(np.random.default_rng(0).normal(size=(_TRIES, len(point))))
    for distance in (0, 0.05, 0.2, 0.7, 2.0):
        points = point + distance * cell * (np.vstack([directions, -directions]) if distance else directions[:1])
        depths = least(field.slacks(points))
        if depths.max() >= 0 and (found := field.configurations(points[depths.argmax()])):
            return found[0]
    return None
