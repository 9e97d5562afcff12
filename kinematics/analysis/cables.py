"""Whether a machine's cables hold a load, and how to say so. Forces are the drives', without their motors' own."""

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import listed
from kinematics.basics.units import figure
from kinematics.machine.machine import Machine

_ROUNDING = 1e-7  # of the greatest force: by how much a cable at its least tension may be found below it
SLACK_REMARK = "Where cables go slack the figures are for stiff rods, and just before they may grow without bound."


def cable_tensions(machine: Machine, forces: Array) -> dict[str, Array]:
    """By name. It is empty for a machine without cables."""
    cables = np.flatnonzero(np.isfinite(machine.bodies.least_tensions))
    return {machine.family.drives[index].name: 0.0 - forces[..., index] for index in cables}


def tension_line(machine: Machine, forces: Array) -> str:
    """In one configuration, a sentence that gives the tensions or says that none hold. Empty without cables."""
    tensions = [f"{name} {figure(float(value))} N" for name, value in cable_tensions(machine, forces).items()]
    return slack_warning(machine, forces) or (f"Tensions: {', '.join(tensions)}." if tensions else "")


def pull_note(machine: Machine) -> str:
    """To go with the drives' forces along a path."""
    return "A cable in tension has a negative force." if machine.bodies.has_cables else ""


def tension_spare(machine: Machine, forces: Array) -> Array:
    """Negative where a cable is below its least tension, and infinite for other drives. Unbounded forces give NaN."""
    greatest = np.maximum(np.abs(forces).max(axis=-1, keepdims=True), 1e-100)
    spare: Array = (-forces - machine.bodies.least_tensions) / greatest + _ROUNDING
    return spare


def slack_cables(machine: Machine, forces: Array) -> tuple[str, ...]:
    """Those that are below their least tension in any of the configurations."""
    drives = machine.family.drives
    slack = (tension_spare(machine, forces) < 0).reshape(-1, len(drives)).any(axis=0)
    return tuple(drives[index].name for index in np.flatnonzero(slack))


def slack_cause(machine: Machine, forces: Array) -> str:
    """In one configuration, such as "the cables cannot hold the load; as stiff rods, a would push". Or else empty."""
    if not (names := slack_cables(machine, forces)):
        return ""
    drives, spare = machine.family.drives, tension_spare(machine, forces)
    if pushing := [drive.name for drive, left, force in zip(drives, spare, forces, strict=True) if left < 0 < force]:
        return f"the cables cannot hold the load; as stiff rods, {listed(pushing)} would push"
    least = figure(machine.bodies.least_tensions[spare.argmin()])
    short = f"the least tension, {least} N" if len(names) == 1 else "their least tensions"
    return f"the cables cannot hold the load; as stiff rods, {listed(names)} would be below {short}"


def slack_warning(machine: Machine, forces: Array) -> str:
    """That as a sentence."""
    cause = slack_cause(machine, forces)
    return cause and f"{cause[0].upper()}{cause[1:]}. The forces shown are those of such rods."
