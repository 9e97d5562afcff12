"""Inverse dynamics of the whole machine: every link's mass, the payload and the motors."""

from typing import NamedTuple

from kinematics.analysis.forces import to_si
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine
from kinematics.model.multibody.inertia import Demand
from kinematics.model.multibody.motion import BodyMotion, body_motion
from kinematics.model.multibody.spatial import wrench_at
from kinematics.model.multibody.statics import Equilibrium
from kinematics.model.sections import PlatformMass


class Dynamics(NamedTuple):
    """All in SI units, as `kinematics.model.multibody` holds them."""

    motion: BodyMotion
    demand: Demand
    equilibrium: Equilibrium
    motor_forces: Array  # what each drive spends on its own rotor and friction

    @property
    def drive_forces(self) -> Array:
        return self.equilibrium.drive_forces + self.motor_forces


def inverse_dynamics(
    machine: Machine,
    state: Array,
    q: Array,
    rate: Array,
    acceleration: Array,
    *,
    payload: PlatformMass | None = None,
    load: Array | None = None,
) -> Dynamics:
    """The drives' `rate` and `acceleration` are in the library's units. They may have more leading axes than `q`, for
    several motions through each configuration.

    `load` (..., 6) is a force in N and a moment in N·m that act on the platform at its origin, along the base's axes.
    """
    bodies, si = machine.bodies, to_si(machine, machine.family.drives)
    at = bodies.constraints(state, q)
    motion = body_motion(at, rate * si, acceleration * si)
    inertias = bodies.inertias if payload is None else bodies.carrying(payload)
    demand = inertias.demand(at, motion, bodies.gravity)
    if load is not None:
        demand.wrenches[..., at.model.output, :] -= wrench_at(load, -at.output_point)
    return Dynamics(
        motion, demand, Equilibrium(at, demand.wrenches), bodies.motors.forces(rate * si, acceleration * si)
    )
