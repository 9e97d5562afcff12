"""Inverse dynamics of the whole machine: every link's mass, the payload, the design's loads and the motors."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.forces import drive_forces, forces_for_wrench, to_si
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine
from kinematics.model.family import Closure
from kinematics.model.limits import scales
from kinematics.model.multibody.cables import taut
from kinematics.model.multibody.inertia import Demand
from kinematics.model.multibody.motion import BodyMotion, body_motion
from kinematics.model.multibody.spatial import wrench_at
from kinematics.model.multibody.statics import Equilibrium
from kinematics.model.sections import PlatformMass

_AT_REST = 1e-7  # of the machine's pace: what differencing leaves in the rate of a drive that stands still


class PlatformMotion(NamedTuple):
    """As `drive_forces` takes them."""

    twist: Array
    twist_rate: Array
    closure: Closure | None = None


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
    weight: bool = True,
) -> Dynamics:
    """The drives' `rate` and `acceleration` are in the library's units. They may have more leading axes than `q`, for
    several motions through each configuration.

    `load` (..., 6) is a force in N and a moment in N·m that act on the platform at its origin, along the base's axes.
    Without `weight`, gravity and the design's own loads are left out. Cables are kept taut wherever they can be.
    """
    bodies, si = machine.bodies, to_si(machine, machine.family.drives)
    at = bodies.constraints(state, q)
    motion = body_motion(at, rate * si, acceleration * si)
    inertias = bodies.inertias if payload is None else bodies.carrying(payload)
    demand = inertias.demand(at, motion, weight * bodies.gravity)
    if weight and bodies.loads:
        demand.wrenches[...] -= bodies.loads.wrenches(at)
    if load is not None:
        demand.wrenches[..., at.model.output, :] -= wrench_at(load, -at.output_point)
    equilibrium = Equilibrium(at, demand.wrenches)
    if bodies.has_cables:
        equilibrium = taut(equilibrium, bodies.least_tensions)
    return Dynamics(motion, demand, equilibrium, motor_forces(machine, rate, acceleration))


def motion_forces(
    machine: Machine,
    state: Array,
    q: Array,
    rate: Array,
    acceleration: Array,
    *,
    load: Array | None = None,
    platform: PlatformMotion | None = None,
) -> Array:
    """What each drive exerts towards increasing q, in N or N·m, shape (..., drives). NaN where unbounded.

    These are the `drive_forces` of `inverse_dynamics`, by the quickest way that the design allows. A caller that knows
    how the `platform` moves may say so, which is quicker where only the payload has mass.
    """
    bodies, shape = machine.bodies, np.broadcast_shapes(q.shape, rate.shape, acceleration.shape)
    motors = motor_forces(machine, rate, acceleration) if machine.spec.motors else 0.0
    rows = (np.broadcast_to(each, (*shape[:-1], each.shape[-1])) for each in (state, q, rate, acceleration))
    if machine.family.has_own_forces:
        own = machine.family.own_forces(*(each.reshape(-1, each.shape[-1]) for each in rows)).reshape(shape)
        return own + motors + (0.0 if load is None else forces_for_wrench(machine, state, q, -load))
    if not (bodies.masses or bodies.applied_loads or bodies.has_cables):
        if platform is None and (machine.spec.platform_mass is None or not (rate.any() or acceleration.any())):
            platform = PlatformMotion(*np.zeros((2, *shape[:-1], 6)))  # it is at rest, or has nothing to move
        if platform is not None:
            twist, twist_rate, closure = platform
            return drive_forces(machine, state, q, twist, twist_rate, load=load, closure=closure) + motors
    return inverse_dynamics(machine, state, q, rate, acceleration, load=load).drive_forces


def motor_forces(machine: Machine, rate: Array, acceleration: Array) -> Array:
    """What each drive spends on its own rotor and friction. Rounding gives a drive at rest no Coulomb friction."""
    family = machine.family
    sizes, si = scales(family.drives, family.size), to_si(machine, family.drives)
    speeds = np.abs(rate / sizes)
    pace = np.maximum(speeds, np.sqrt(np.abs(acceleration / sizes))).max(axis=-1, keepdims=True)
    return machine.bodies.motors.forces(np.where(speeds < _AT_REST * pace, 0.0, rate * si), acceleration * si)
