"""The drive forces for a wrench on the platform alone. `inverse_dynamics.motion_forces` has the whole machine's.

With closure Jacobians A (by step) and B (by drive), the twist T of a unit step and the wrench W that the platform
needs, virtual work gives Aᵀλ = TᵀW for the constraint forces λ, and f = −Bᵀλ for the drives.
"""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array, inverted
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.family import Closure, Coordinate
from kinematics.model.limits import angular, scales
from kinematics.model.multibody.inertia import newton_euler
from kinematics.model.multibody.spatial import couple
from kinematics.model.sections import PlatformMass
from kinematics.solvers.results import SINGULAR


def force_unit(drive: Coordinate) -> str:
    return "N·m" if drive.kind is Kind.ANGLE else "N"


def force_word(kind: Kind) -> str:
    return "torque" if kind is Kind.ANGLE else "force"


def force_heading(drive: Coordinate) -> str:
    """For a table that is saved, in plain ASCII."""
    return f"{drive.name}_force ({force_unit(drive).replace('·', '*')})"


def to_si(machine: Machine, coordinates: Sequence[Coordinate]) -> Array:
    """What turns each coordinate's library value into metres or radians."""
    return np.where(angular(coordinates), 1.0, machine.units.metres)


def twist_to_si(machine: Machine) -> Array:
    """What turns a twist in the design's unit into one in metres."""
    return np.repeat([machine.units.metres, 1.0], 3)


def drive_forces(
    machine: Machine,
    state: Array,
    q: Array,
    twist: Array,
    twist_rate: Array,
    *,
    payload: PlatformMass | None = None,
    load: Array | None = None,
    closure: Closure | None = None,
) -> Array:
    """What each drive exerts to move the payload alone, in N or N·m, shape (..., drives). NaN where unbounded.

    `twist` (..., 6) is the velocity of the platform's origin, in the design's unit, and its angular velocity, both
    along the base's axes. `twist_rate` is its derivative in time. `load` (..., 6) is a force in N and a moment in
    N·m that act on the platform at its origin, along the same axes. A caller that has the `closure` may pass it.
    """
    rotation, gravity = machine.family.frame(state)[1], machine.bodies.gravity
    spin, twist_rate = couple(twist[..., 3:]), twist_rate * twist_to_si(machine)  # as seen when keeping pace with it
    wrench: Array = np.zeros_like(twist_rate)
    for part in filter(None, (machine.spec.platform_mass, payload)):
        centre = rotation @ (machine.units.metres * np.array(part.centre))
        wrench = wrench + newton_euler(part.mass, centre, np.array(part.inertia), rotation, spin, twist_rate, gravity)
    return forces_for_wrench(machine, state, q, wrench if load is None else wrench - load, closure)


def forces_for_wrench(machine: Machine, state: Array, q: Array, wrench: Array, closure: Closure | None = None) -> Array:
    """The drive forces with which the legs exert a wrench (..., 6) on the platform, all in SI units.

    A held spare drive bears its part like any other. Redundant drives share the load by least norm, in which a
    torque counts as a force at an arm of the machine's size. At a singularity the forces are NaN, unless the wrench
    does no work on any motion of the platform: then the drives bear nothing.
    """
    family = machine.family
    _, by_step, by_drive = family.independent_closure(state, q) if closure is None or family.surplus else closure
    effort = np.vecmat(wrench * twist_to_si(machine), family.twist(state))
    unloaded = ~effort.any(axis=-1, keepdims=True)
    si, size = to_si(machine, family.drives), by_step.shape[-1]
    if not family.redundant:
        return np.where(unloaded, 0.0, -np.vecmat(np.vecmat(effort, inverted(by_step, SINGULAR)), by_drive) / si)
    basis, triangle = np.linalg.qr(by_step, mode="complete")
    constraint = np.matvec(basis[..., :size], np.vecmat(effort, inverted(triangle[..., :size, :], SINGULAR)))
    reach = scales(family.drives, family.size)
    forces = -np.vecmat(constraint, by_drive) * reach
    internal = basis[..., size:].mT @ by_drive * reach  # each row: drive forces that cancel one another
    share = np.matvec(inverted(internal @ internal.mT, SINGULAR), np.matvec(internal, forces))
    return np.where(unloaded, 0.0, (forces - np.vecmat(share, internal)) / (reach * si))
