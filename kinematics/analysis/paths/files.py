"""Paths and logs as tables, in the design's units."""

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinematics.analysis.cables import cable_tensions
from kinematics.analysis.forces import force_heading
from kinematics.analysis.inverse_dynamics import motor_forces
from kinematics.analysis.paths.runs import Motion, Replay
from kinematics.analysis.paths.sources import PosePath, sampled_path, timed_rows
from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate
from kinematics.model.limits import angular
from kinematics.text.headings import name_key
from kinematics.text.sheet import Sheet
from kinematics.text.table_layout import Wanted
from kinematics.text.tables import parse_table, read_table, write_table

_JUMP = 1.5 * np.pi
# The names of the time column, in order of preference. The last is LabVIEW's.
_TIME = ("time", "t", "timestamp", "elapsed time", "elapsed", "datetime", "date/time", "x_value")


def _wanted(coordinates: Sequence[Coordinate]) -> Wanted:
    return [_TIME, *((c.name, c.symbol) for c in coordinates)]


def _pose_beside_drives(machine: Machine) -> list[Coordinate]:
    """The pose's coordinates, with `pose_x` for an x whose name a drive has too. Its own name stays as an alias."""
    family = machine.family
    taken = {name_key(drive.name) for drive in family.drives if drive not in family.pose}
    return [replace(c, name=f"pose_{c.name}", symbol=c.name) if name_key(c.name) in taken else c for c in family.pose]


def _timed_columns(
    sheet: Sheet, machine: Machine, coordinates: Sequence[Coordinate], *, bare: bool = False
) -> tuple[Array, Array]:
    """The times (n,) and values (n, coordinates). A column goes by its coordinate's name or its symbol.

    With `bare`, a table without a header is taken too, if it has just those columns.
    """
    units = machine.units
    if bare and not sheet.names and sheet.width == 1 + len(coordinates):
        time = sheet.column_at(0, "time", units)
        columns = [sheet.column_at(index, c.kind, units) for index, c in enumerate(coordinates, 1)]
    else:
        time = sheet.column("time", "time", units, *_TIME)
        columns = [sheet.column(c.name, c.kind, units, c.symbol) for c in coordinates]
    try:
        time, values = timed_rows(time, np.column_stack(columns), sheet.place)
    except ValueError as error:
        raise DesignError(str(error)) from None
    for index in np.flatnonzero(angular(coordinates)):
        values[:, index] = _without_wraps(values[:, index])
    return time, values


def _without_wraps(angles: Array) -> Array:
    """An angle that jumps by nearly a turn amid small steps has wrapped round. Two rows of 0° and 360° have not."""
    steps = np.diff(angles)
    jumps = np.abs(steps) > _JUMP
    small = (steps != 0) & (np.abs(steps) < np.pi / 2)
    if not jumps.any() or np.ptp(angles) > 2 * np.pi + 1e-9 or small.sum() <= jumps.sum():
        return angles
    continued: Array = angles - 2 * np.pi * np.append(0, np.cumsum(jumps * np.sign(steps)))
    return continued


def read_path(machine: Machine, file: str | os.PathLike[str], *, sheet: str | None = None) -> PosePath:
    """A table with `time` and each pose coordinate. `sheet` chooses among a workbook's. Raises `DesignError`."""
    pose = _pose_beside_drives(machine)
    return sampled_path(*_timed_columns(read_table(file, _wanted(pose), sheet), machine, pose))


def pasted_poses(machine: Machine, text: str) -> tuple[Array, Array]:
    """The times and poses of a pasted table, which needs no header. Raises `DesignError`."""
    pose = _pose_beside_drives(machine)
    return _timed_columns(parse_table(text, "The pasted table", wanted=_wanted(pose)), machine, pose, bare=True)


def read_log(machine: Machine, file: str | os.PathLike[str], *, sheet: str | None = None) -> tuple[Array, Array]:
    """The times and drives of a table with `time` and each drive. A redundant drive that it lacks is NaN."""
    drives, redundant = machine.family.drives, machine.family.redundant
    table = read_table(file, _wanted([drive for i, drive in enumerate(drives) if i not in redundant]), sheet)
    absent = [i for i in redundant if table.find(drives[i].name, drives[i].symbol) is None]
    present = [index for index in range(len(drives)) if index not in absent]
    time, values = _timed_columns(table, machine, [drives[index] for index in present])
    q = np.full((len(time), len(drives)), np.nan)
    q[:, present] = values
    return time, q


def _columns(
    machine: Machine, coordinates: Sequence[Coordinate], values: Array, suffix: str = "", per: str = ""
) -> dict[str, Array]:
    written = machine.written(coordinates, values).T
    headings = (f"{c.name}{suffix} ({getattr(machine.units, c.kind)}{per})" for c in coordinates)
    return dict(zip(headings, written, strict=True))


def save_columns(file: str | os.PathLike[str], columns: dict[str, Array]) -> None:
    write_table(file, list(columns), np.column_stack(list(columns.values())), timed=True)


def save_motion(machine: Machine, motion: Motion, file: str | os.PathLike[str]) -> None:
    """The drive table. It reads back both as a path and as a log."""
    save_columns(file, motion_columns(machine, motion))


def motion_tensions(machine: Machine, motion: Motion) -> dict[str, Array]:
    """Each cable's at each row, by name: minus its drive's force, less what its motor takes."""
    return cable_tensions(machine, motion.force - motor_forces(machine, motion.q_rate, motion.q_acceleration))


def motion_columns(machine: Machine, motion: Motion) -> dict[str, Array]:
    drives, pose = machine.family.drives, _pose_beside_drives(machine)
    length, angle, radian = machine.units.length, machine.units.angle, machine.units.scale(Kind.ANGLE)
    return (
        {"time (s)": motion.time}
        | _columns(machine, drives, motion.q)
        | _columns(machine, drives, motion.q_rate, "_rate", "/s")
        | _columns(machine, drives, motion.q_acceleration, "_acceleration", "/s^2")
        | dict(zip(map(force_heading, drives), motion.force.T, strict=True))
        | _columns(machine, pose, motion.pose)
        | {"forward_margin": motion.forward_margin, "inverse_margin": motion.inverse_margin}
        | _columns(machine, pose, motion.pose_rate, "_rate", "/s")
        | _columns(machine, pose, motion.pose_acceleration, "_acceleration", "/s^2")
        | {
            f"platform_speed ({length}/s)": motion.speed,
            f"platform_acceleration ({length}/s^2)": motion.acceleration,
            f"platform_angular_speed ({angle}/s)": motion.angular_speed / radian,
            f"platform_angular_acceleration ({angle}/s^2)": motion.angular_acceleration / radian,
        }
        | {f"{name}_tension (N)": values for name, values in motion_tensions(machine, motion).items()}
    )


def save_replay(machine: Machine, replay: Replay, file: str | os.PathLike[str]) -> None:
    """The poses. They read back as a path."""
    family = machine.family
    columns = {"time (s)": replay.time} | _columns(machine, family.pose, replay.pose)
    if family.redundant:
        kind = family.drives[family.redundant[0]].kind
        columns[f"misfit ({getattr(machine.units, kind)})"] = replay.misfit / machine.units.scale(kind)
    save_columns(file, columns | {"forward_margin": replay.forward_margin})
