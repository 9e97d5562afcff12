"""Direct dynamics: the acceleration that drive forces give the platform.

The coordinates x are the pose's, made dimensionless. With the twist E and the drive motion J of a unit change
of x, and the wrench W that the body needs, the equations of motion are EᵀW = Jᵀf. Held spare drives are locked.
"""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.body import Body, gravity_of
from kinematics.analysis.forces import to_si
from kinematics.basics.arrays import Array, Points, Rotations, norm, solved, wrapped
from kinematics.basics.rotations import skew
from kinematics.machine.machine import Configuration
from kinematics.model.family import Reached
from kinematics.model.limits import angular, scales

_SLOPE_STEP, _BEND_STEP = 4e-6, 2e-4  # where rounding and truncation balance, in first and second differences


class Moving(NamedTuple):
    """A machine at k moments. All is in SI units, apart from `reached`."""

    x: Array  # (k, pose)
    rate: Array  # of x
    reached: Reached
    position: Points
    rotation: Rotations
    twist_by_x: Array  # E, (k, 6, pose)
    drive_by_x: Array  # J, (k, drives, pose)
    twist: Array
    coasting: Array  # the twist's rate if x had no acceleration, (k, 6)

    def twist_rate(self, acceleration: Array) -> Array:
        rate: Array = self.coasting + np.matvec(self.twist_by_x, acceleration)
        return rate


class Plant:
    """A machine with its body and a steady load, on the branch of one configuration."""

    def __init__(self, configuration: Configuration, body: Body, load: Array) -> None:
        self.machine = machine = configuration.machine
        self.body, self.load, self.gravity = body, load, gravity_of(machine)
        self.inverse_hints = configuration.inverse_hints
        self.scales = scales(machine.family.pose, machine.family.size)
        self.drive_si = to_si(machine, machine.family.drives)
        self._turning = angular(machine.family.drives)
        axes = _SLOPE_STEP * np.eye(len(self.scales))
        # The place itself, a step each way along the motion (set in `moving`), and a step each way along each axis.
        self._stencil = np.concatenate([np.zeros((3, len(axes))), axes, -axes])

    def go_on_from(self, state: Array, q: Array) -> None:
        """Count drive angles from these, and start any search for the inverse solution there."""
        self.inverse_hints = self.inverse_hints._replace(q=q, state=state)

    def reach(self, x: Array) -> Reached:
        state, q, reach_margin = self.machine.reach(x * self.scales, self.inverse_hints)
        return Reached(state, np.where(self._turning, wrapped(q, self.inverse_hints.q), q), reach_margin)

    def moving(self, x: Array, rate: Array) -> Moving:
        """Derivatives are central differences of the inverse solution, all from one batch."""
        size, speed = x.shape[-1], np.maximum(norm(rate), 1e-100)[:, None]
        places = x[:, None] + self._stencil
        places[:, 1] += _BEND_STEP * rate / speed
        places[:, 2] -= _BEND_STEP * rate / speed
        state, q, reach_margin = self.reach(places)
        position, rotation = self.machine.family.frame(state)
        # Each frame's displacement from the first: its shift, and the sine of its turn about the base's axes.
        turns = (rotation - rotation[:, :1]) @ rotation[:, :1].mT
        shifts = np.empty((*places.shape[:2], 6))
        shifts[..., :3] = self.machine.units.metres * (position - position[:, :1])
        shifts[..., 3:] = (turns[..., [2, 0, 1], [1, 2, 0]] - turns[..., [1, 2, 0], [2, 0, 1]]) / 2
        twist_by_x = (shifts[:, 3:-size] - shifts[:, -size:]).mT / (2 * _SLOPE_STEP)
        drive_by_x = ((q[:, 3:-size] - q[:, -size:]) * self.drive_si).mT / (2 * _SLOPE_STEP)
        return Moving(
            x,
            rate,
            Reached(state[:, 0], q[:, 0], reach_margin[:, 0]),
            self.machine.units.metres * position[:, 0],
            rotation[:, 0],
            twist_by_x,
            drive_by_x,
            np.matvec(twist_by_x, rate),
            (shifts[:, 1] + shifts[:, 2]) * (speed / _BEND_STEP) ** 2,
        )

    def still(self, x: Array) -> Moving:
        return self.moving(x, np.zeros_like(x))

    def effort(self, moving: Moving, body: Body, twist_rate: Array) -> Array:
        """EᵀW: the force along each coordinate that gives a body this rate of twist, were there no load."""
        wrench = body.wrench(moving.rotation, moving.twist[:, 3:], twist_rate, self.gravity)
        effort: Array = np.vecmat(wrench, moving.twist_by_x)
        return effort

    def imbalance(self, moving: Moving, forces: Array) -> Array:
        """The force along each coordinate that is left over to accelerate it."""
        applied: Array = np.vecmat(forces, moving.drive_by_x) + self.load @ moving.twist_by_x
        return applied - self.effort(moving, self.body, moving.coasting)

    def mass_matrix(self, moving: Moving) -> Array:
        body, spins = self.body, moving.twist_by_x[:, 3:]
        shifts = moving.twist_by_x[:, :3] - skew(moving.rotation @ body.centre) @ spins
        own_spins = moving.rotation.mT @ spins
        return body.mass * shifts.mT @ shifts + own_spins.mT @ body.inertia @ own_spins

    def acceleration(self, moving: Moving, forces: Array) -> Array:
        """Of x, under drive forces (k, drives)."""
        return solved(self.mass_matrix(moving), self.imbalance(moving, forces)[..., None])[..., 0]
