"""Where a machine at rest can hold its weight: with its cables taut, and its drives within their force limits."""

import numpy as np

from kinematics.analysis.inverse_dynamics import inverse_dynamics, motion_forces
from kinematics.analysis.workspace.result import Cause
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine
from kinematics.model.multibody.cables import tension_margin


def holding_causes(machine: Machine) -> list[Cause]:
    drives = zip(machine.family.drives, machine.limits.force, strict=True)
    causes = [
        Cause(text=f"{drive.symbol}'s force limit", label=f"{drive.symbol} force", group="force limit", leg=drive.leg)
        for drive, limit in drives
        if np.isfinite(limit)
    ]
    slack = Cause(text="a cable going slack", label="Slack cable", group="slack cable")
    return [*causes, slack] if machine.bodies.has_cables else causes


def holding_slacks(machine: Machine, state: Array, q: Array) -> Array:
    """How far inside each of those causes the configurations are, from −1 to 1, shape (..., causes)."""
    rest, limited = np.zeros_like(q), np.isfinite(machine.limits.force)
    if machine.bodies.has_cables:
        dynamics = inverse_dynamics(machine, state, q, rest, rest)
        forces, margin = dynamics.drive_forces, tension_margin(dynamics.equilibrium, machine.bodies.least_tensions)
        margins = [margin[..., None]]
    else:
        forces, margins = motion_forces(machine, state, q, rest, rest), []
    spare = 1 - np.abs(forces[..., limited]) / machine.limits.force[limited]
    return np.concatenate([np.maximum(spare, -1), *margins], axis=-1)
