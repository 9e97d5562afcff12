"""An experiment of each kind that suits any machine, to start from."""

from itertools import cycle
from typing import Any

import numpy as np

from kinematics.analysis.dynamics.direct import Plant
from kinematics.analysis.dynamics.tuning import usual_sample_time
from kinematics.analysis.forces import to_si
from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine

_SWAY = {Kind.LENGTH: 0.01, Kind.ANGLE: 0.03}  # of the machine's size, or in radians
_MOST_SWAY = 0.1  # of a coordinate's travel
_SHARES = (1.7, -1.7, 1.0, 0.6, -0.6, -1.2)  # unequal, so that curves do not hide one another
_BRISK = 50.0  # rad/s
_SHORT = 0.2  # s: without feedback, most machines soon topple
_PID_SAMPLES = 2000  # a few seconds of work


def _round(value: float) -> float:
    return float(f"{value:.1g}")


def example(machine: Machine, law: str) -> dict[str, Any]:
    """The tables of an experiment file. `law` is "control", "pid", "springs" or "forces"."""
    family, units = machine.family, machine.units
    sizes = {Kind.LENGTH: family.size, Kind.ANGLE: 1.0}
    sway = {
        c.name: _round(share * min(_SWAY[c.kind] * sizes[c.kind], _MOST_SWAY * machine.travel(c)) / units.scale(c.kind))
        for c, share in zip(family.pose, cycle(_SHARES))
    }
    if law == "control":
        return {"control": {"amplitude": sway}}
    if law == "pid":
        return {"duration": _pid_duration(machine), "pid": {"amplitude": sway}}
    locked, free = _felt_masses(machine)
    if law == "springs":
        stiffness = map(_round, np.sqrt(locked * free) * _BRISK**2)
        return {
            "offset": sway,
            "springs": {"stiffness": dict(zip((d.name for d in family.drives), stiffness, strict=True))},
        }
    pushed = next(index for index in range(len(family.drives)) if index not in machine.default_held)
    drive = family.drives[pushed]
    travel = _SWAY[drive.kind] * sizes[drive.kind] * to_si(machine, family.drives)[pushed]
    return {"duration": _SHORT, "forces": {"constant": {drive.name: _round(free[pushed] * travel / _SHORT**2)}}}


def _pid_duration(machine: Machine) -> float:
    try:
        plant = Plant(machine.home)
        rest = plant.still(machine.home.pose[None] / plant.scales)
        return min(1.0, _round(_PID_SAMPLES * usual_sample_time(plant, rest)))
    except (DesignError, np.linalg.LinAlgError):  # the run will say what is wrong
        return 1.0


def _felt_masses(machine: Machine) -> tuple[Array, Array]:
    unknown = np.zeros(len(machine.family.drives))
    try:
        plant = Plant(machine.home)
    except DesignError:
        return unknown, unknown
    return plant.felt_masses(plant.still(machine.home.pose[None] / plant.scales))
