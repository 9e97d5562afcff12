"""The greatest rate, acceleration, force and power of each drive, over every speed and acceleration of a motion."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.forces import to_si
from kinematics.analysis.inverse_dynamics import Dynamics
from kinematics.analysis.requirements.motion_terms import MotionTerms
from kinematics.basics.arrays import Array

FIGURES = ("rate", "acceleration", "force", "power")


def drive_forces(dynamics: Dynamics) -> Array:
    """Without the motors' own."""
    return dynamics.equilibrium.drive_forces


class DriveForces(NamedTuple):
    """In SI units, a drive's force is rest + speed·u² + push·w + viscous·u + coulomb·sign(u) ± load.

    Here u and w are the shares of the motion's speed and acceleration. The parts are shaped as a `Split`'s.
    """

    rest: Array
    speed: Array
    push: Array
    viscous: Array
    coulomb: Array
    load: Array
    rate: Array  # the drive's, at the whole speed

    @classmethod
    def of(cls, terms: MotionTerms) -> "DriveForces":
        machine = terms.machine
        motors, si = machine.bodies.motors, to_si(machine, machine.family.drives)
        rest, speed, push, loads, settled = terms.split(drive_forces)
        of_rotor, settled = motors.inertia * si * terms.push, settled[:, None, None, None]
        return cls(
            rest + settled * of_rotor,
            speed + motors.inertia * si * terms.bias,
            push + (settled == 0) * of_rotor,
            motors.viscous * si * terms.rate,
            motors.coulomb * np.sign(terms.rate),
            np.abs(loads).sum(axis=0),
            si * terms.rate,
        )

    def at_full(self) -> Array:
        """The magnitude of the force in a `timed` motion, under the worst load, shape (cases, n, drives)."""
        force: Array = (np.abs(self.rest + self.speed + self.viscous + self.coulomb) + self.load).max(axis=0)
        return force

    def greatest(self) -> tuple[Array, Array]:
        """The greatest magnitudes of the force and of the power, over every u and w from −1 to 1.

        Each is greatest when the drive moves the way that it pushes, so that friction adds. For either way of pushing,
        the force is then a + b·u + c·u² with u from 0 to 1, and the power is u times that.
        """
        ways = np.array([1.0, -1.0])[:, None, None, None, None]
        a = ways * self.rest + np.abs(self.push) + self.load + np.abs(self.coulomb)
        b, c = np.abs(self.viscous), ways * self.speed
        with np.errstate(invalid="ignore", divide="ignore"):
            top = np.where(c < 0, np.minimum(b / (-2 * c), 1.0), 1.0)
            crest = (b + np.sqrt(b**2 - 3 * a * c)) / (-3 * c)  # where the power stops rising
        crest = np.where((c < 0) & (crest < 1), crest, 1.0)
        force = a + top * (b + c * top)
        power = np.maximum(crest * (a + crest * (b + c * crest)), a + b + c) * np.abs(self.rate)
        return force.max(axis=(0, 1)), power.max(axis=(0, 1))


def drive_figures(terms: MotionTerms) -> dict[str, Array]:
    """Each of `FIGURES`, shape (cases, n, drives)."""
    forces = DriveForces.of(terms)
    if terms.timed:
        acceleration, force = np.abs(terms.bias + terms.push), forces.at_full()
        power = force * np.abs(forces.rate)
    else:
        acceleration, (force, power) = np.abs(terms.bias) + np.abs(terms.push), forces.greatest()
    return dict(zip(FIGURES, (np.abs(terms.rate), acceleration, force, power), strict=True))
