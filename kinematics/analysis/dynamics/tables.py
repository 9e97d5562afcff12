"""A simulation's tables, for the command and the report alike."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.dynamics.experiment import PID_GAINS
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.tuning import GAIN_UNITS, Tuning
from kinematics.analysis.dynamics.vibration import Vibration
from kinematics.analysis.forces import force_unit
from kinematics.analysis.tables import TextTable, headings, printed
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine
from kinematics.model.limits import angular, scales

_INTEGRATION_NOISE = 1e-9  # of the machine's size, or in radians


def pose_table(machine: Machine, result: Simulation) -> TextTable:
    columns = {"least": result.pose.min(axis=0), "greatest": result.pose.max(axis=0), "final": result.pose[-1]}
    if result.target is not None:
        columns |= {"peak error": np.abs(result.error).max(axis=0), "final error": result.error[-1]}
    pose = machine.family.pose
    digits = [printed(machine, each).known_to(_INTEGRATION_NOISE) for each in pose]
    lines = zip(headings(machine, pose), digits, np.column_stack(list(columns.values())), strict=True)
    rows = [[heading, *map(each.number, values)] for heading, each, values in lines]
    return TextTable(["pose", *columns], rows, text_columns=1)


def force_table(machine: Machine, result: Simulation) -> TextTable:
    force, needed = result.force, result.needed_force
    columns = {"least": force.min(axis=0), "greatest": force.max(axis=0)}
    if needed.size:
        columns["peak needed"] = np.fmax.reduce(np.abs(needed))
    values = np.column_stack(list(columns.values()))
    values[np.abs(values) < 1e-9 * np.abs(np.nan_to_num(values)).max()] = 0
    drives = [f"{drive.name} ({force_unit(drive)})" for drive in machine.family.drives]
    return _table(["force", *columns], drives, values)._replace(caveat=force_caveat(machine))


def gain_table(machine: Machine, tuning: Tuning) -> TextTable:
    drives, rows = machine.family.drives, []
    for index, (drive, turns) in enumerate(zip(drives, angular(drives).tolist(), strict=True)):
        rows.append([drive.name, *(f"{getattr(tuning, key)[index]:.5g} {GAIN_UNITS[key][turns]}" for key in PID_GAINS)])
    return TextTable(["gains", *PID_GAINS], rows, text_columns=1)


def shape_table(machine: Machine, vibration: Vibration) -> TextTable:
    shapes = _written(machine, vibration.shapes, noise=1e-4)
    shapes /= np.abs(shapes).max(axis=-1, keepdims=True)
    values = np.column_stack([vibration.frequencies, vibration.frequencies / (2 * np.pi), shapes])
    header = ["shape", "rad/s", "Hz", *headings(machine, machine.family.pose)]
    return _table(header, [str(number) for number in range(1, len(shapes) + 1)], values)


def _written(machine: Machine, poses: Array, noise: float) -> Array:
    """In the design's units, with zero for what is below `noise` radians or sizes."""
    family = machine.family
    kept = np.abs(poses) >= noise * scales(family.pose, family.size)
    return np.where(kept, poses / machine.units.scales(family.pose), 0.0)


def _table(header: Sequence[str], names: Sequence[str], values: Array) -> TextTable:
    rows = [[name, *(f"{value:z.5g}" for value in row)] for name, row in zip(names, values, strict=True)]
    return TextTable(header, rows, text_columns=1)
