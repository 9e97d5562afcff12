"""Steady loads that act on the bodies from outside."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.spatial import couple, force_at


class AppliedLoad(NamedTuple):
    """In the base frame and SI units. The point moves with its body, and the force and torque keep their directions."""

    body: str
    at: Points  # as drawn
    force: Points
    torque: Points


class AppliedLoads:
    def __init__(self, model: Multibody, loads: Sequence[AppliedLoad]) -> None:
        self.loads = loads
        self._bodies = model.indices([each.body for each in loads])
        self._points = np.array([each.at - model.origin for each in loads]).reshape(-1, 3)
        self._forces = np.array([each.force for each in loads]).reshape(-1, 3)
        self._couples = couple(np.array([each.torque for each in loads]).reshape(-1, 3))
        self._on_bodies = np.eye(len(model.bodies))[:, self._bodies]

    def __bool__(self) -> bool:
        return bool(self.loads)

    def wrenches(self, at: Constraints) -> Array:
        """On each body, shape (..., bodies, 6)."""
        wrenches: Array = self._on_bodies @ (
            force_at(at.points(self._bodies, self._points), self._forces) + self._couples
        )
        return wrenches
