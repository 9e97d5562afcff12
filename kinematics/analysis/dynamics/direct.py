"""Direct dynamics: the acceleration that drive forces give the machine.

The coordinates x are the pose's, made dimensionless. A unit change of x moves the coordinates y of the masses and
loads by Y, and the drives by J. The equations of motion are Yᵀ·(m·ÿ − weight − loads) = Jᵀ·f, where f is what is left
of the drives' forces after their rotors and friction. Held spare drives are locked.
"""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.dynamics.parts import Model, Parts
from kinematics.analysis.forces import to_si
from kinematics.basics.arrays import Array, cross, norm, solved, wrapped
from kinematics.machine.machine import Configuration
from kinematics.model.family import Reached
from kinematics.model.limits import angular, scales
from kinematics.model.sections import PlatformMass

_SLOPE_STEP, _BEND_STEP = 4e-6, 2e-4  # where rounding and truncation balance, in first and second differences
_NO_LOAD = np.zeros(6)


class Moving(NamedTuple):
    """A machine at k moments. All is in SI units, apart from `reached`."""

    x: Array  # (k, pose)
    rate: Array  # of x
    reached: Reached
    y: Array
    y_by_x: Array  # Y, (k, y, pose)
    drive_by_x: Array  # J, (k, drives, pose)
    y_coasting: Array  # the accelerations of y and of the drives, if x had none
    drive_coasting: Array

    @property
    def drive_rate(self) -> Array:
        rate: Array = np.matvec(self.drive_by_x, self.rate)
        return rate

    def drive_acceleration(self, acceleration: Array) -> Array:
        of_drives: Array = self.drive_coasting + np.matvec(self.drive_by_x, acceleration)
        return of_drives


class Plant:
    """A machine with a further payload and a steady load on its platform, on the branch of one configuration."""

    def __init__(
        self, configuration: Configuration, payload: PlatformMass | None = None, load: Array = _NO_LOAD
    ) -> None:
        self.machine = machine = configuration.machine
        self.payload, self.load, self.motors = payload, load, machine.bodies.motors
        self.parts = Parts(machine, payload, load)
        self.truth = self.parts.model()
        self.inverse_hints = configuration.inverse_hints
        self.scales = scales(machine.family.pose, machine.family.size)
        self.drive_si = to_si(machine, machine.family.drives)
        self.drive_sizes = scales(machine.family.drives, machine.family.size) * self.drive_si
        self._turning = angular(machine.family.drives)
        axes = _SLOPE_STEP * np.eye(len(self.scales))
        # The place itself, a step each way along the motion (set in `moving`), and a step each way along each axis.
        self._stencil = np.concatenate([np.zeros((3, len(axes))), axes, -axes])

    def go_on_from(self, state: Array, q: Array) -> None:
        """Count drive angles from these, and start any search for the inverse solution there."""
        self.inverse_hints = self.inverse_hints._replace(q=q, state=state)

    def reach(self, x: Array) -> Reached:
        state, q, reach_margin = self.machine.reach(x * self.scales, self.inverse_hints)
        return Reached(state, self.on_turn(q, self.inverse_hints.q), reach_margin)

    def on_turn(self, q: Array, near: Array) -> Array:
        """The drives' values with each angle on the turn that is nearest to another."""
        return np.where(self._turning, wrapped(q, near), q)

    def moving(self, x: Array, rate: Array) -> Moving:
        """Derivatives are central differences of the inverse solution, all from one batch."""
        size, speed = x.shape[-1], np.maximum(norm(rate), 1e-100)[:, None]
        places = x[:, None] + self._stencil
        places[:, 1] += _BEND_STEP * rate / speed
        places[:, 2] -= _BEND_STEP * rate / speed
        state, q, reach_margin = self.reach(places)
        values = np.concatenate([q * self.drive_si, self.parts.coordinates(state, q)], axis=-1)
        slopes = (values[:, 3:-size] - values[:, -size:]).mT / (2 * _SLOPE_STEP)
        bends = ((values[:, 1] - values[:, 0]) + (values[:, 2] - values[:, 0])) * (speed / _BEND_STEP) ** 2
        of_drives, of_y = slice(q.shape[-1]), slice(q.shape[-1], None)
        reached = Reached(state[:, 0], q[:, 0], reach_margin[:, 0])
        return Moving(
            x,
            rate,
            reached,
            values[:, 0, of_y],
            slopes[:, of_y],
            slopes[:, of_drives],
            bends[:, of_y],
            bends[:, of_drives],
        )

    def still(self, x: Array) -> Moving:
        return self.moving(x, np.zeros_like(x))

    def effort(self, moving: Moving, model: Model, acceleration: Array | None = None) -> Array:
        """The force along each coordinate that gives a model's links that acceleration of x, or none."""
        of_y = moving.y_coasting if acceleration is None else moving.y_coasting + np.matvec(moving.y_by_x, acceleration)
        effort: Array = np.vecmat(model.unbalanced(moving.y, of_y), moving.y_by_x)
        return effort

    def platform_wrench(self, moving: Moving, acceleration: Array) -> Array:
        """What the legs exert on the platform at its origin, where no other link has a mass or a load."""
        of_y = moving.y_coasting + np.matvec(moving.y_by_x, acceleration)
        forces, arms = (
            each.reshape(len(each), -1, 3) for each in (self.truth.unbalanced(moving.y, of_y), moving.y.copy())
        )
        arms[:, ::4] -= moving.y[:, None, :3]
        return np.hstack([forces[:, ::4].sum(axis=1), cross(arms, forces).sum(axis=1)])

    def imbalance(self, moving: Moving, forces: Array) -> Array:
        """The force along each coordinate that is left over to accelerate it. `forces` include any Coulomb friction."""
        if self.machine.spec.motors:
            forces = forces - self.motors.viscous * moving.drive_rate - self.motors.inertia * moving.drive_coasting
        applied: Array = np.vecmat(forces, moving.drive_by_x)
        return applied - self.effort(moving, self.truth)

    def mass_matrix(self, moving: Moving) -> Array:
        of_links = (moving.y_by_x.mT * self.truth.weights) @ moving.y_by_x
        return of_links + (moving.drive_by_x.mT * self.truth.rotors) @ moving.drive_by_x

    def acceleration(self, moving: Moving, forces: Array) -> Array:
        """Of x, under drive forces (k, drives)."""
        return solved(self.mass_matrix(moving), self.imbalance(moving, forces)[..., None])[..., 0]

    def energy(self, moving: Moving) -> Array:
        """Kinetic and gravitational, in J."""
        kinetic = np.vecdot(moving.rate, np.matvec(self.mass_matrix(moving), moving.rate)) / 2
        energy: Array = kinetic - moving.y @ self.truth.gravity
        return energy

    def felt_masses(self, rest: Moving) -> tuple[Array, Array]:
        """The mass or inertia that each drive feels, with the others locked and with them free. 0 if unknown."""
        mass, drive_by_x = np.nan_to_num(self.mass_matrix(rest)[0]), np.nan_to_num(rest.drive_by_x[0])
        x_by_drive = np.linalg.pinv(drive_by_x)
        give = np.diag(drive_by_x @ np.linalg.pinv(mass) @ drive_by_x.T)
        free = np.divide(1, give, out=np.zeros(len(give)), where=give > 0)
        return np.abs(np.diag(x_by_drive.T @ mass @ x_by_drive)), free
