"""Paths as tables of a design's `[requirements.paths]`, which are in its units and count from home."""

from typing import Any

import numpy as np

from kinematics.analysis.paths.sources import PosePath, timed_rows
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind, without_point
from kinematics.machine.machine import Configuration, Machine

_MOST_KEYS = 400  # that stand for a path of any other sort, so that the design stays a short file
_DIGITS = 10  # rounding must stay small beside the second differences of those keys
_STILL = "This path does not move. Give it some motion on the Path page."


def waves_table(machine: Machine, waves: Array, duration: float) -> dict[str, Any]:
    """`waves` has each coordinate's centre, amplitude, frequency and phase."""
    centre, amplitude, frequency, phase = waves.T
    moving, sign = (amplitude != 0) & (frequency != 0), np.sign(frequency)
    if not (moving.any() and duration > 0):
        raise ValueError(_STILL)
    standing = amplitude * np.sin(phase * machine.units.scale(Kind.ANGLE)) * ~moving
    columns = {
        "centre": centre + standing,
        "amplitude": amplitude * sign * moving,
        "frequency": frequency * sign * moving,
        "phase": phase * sign * moving,
    }
    tables = {key: _by_coordinate(machine, values) for key, values in columns.items() if values.any()}
    return {**tables, "duration": _written(np.array(duration))}


def keys_table(machine: Machine, time: Array, offsets: Array, *, stop: bool) -> dict[str, Any]:
    """`offsets` has shape (keys, pose)."""
    time, offsets = timed_rows(time, offsets, lambda row: f"Key pose {row + 1}")
    if not np.ptp(offsets, axis=0).any():
        raise ValueError(_STILL)
    return {"time": _written(time - time[0]), "through": _by_coordinate(machine, offsets.T), "stop": stop}


def sampled_table(home: Configuration, path: PosePath) -> dict[str, Any]:
    """A spline through the rows of any path, or through fewer samples of a long one."""
    if path.cut:
        raise ValueError(f"The path is cut short, so it was not added: {path.cut}")
    machine, elapsed = home.machine, path.time - path.time[0]
    if len(elapsed) > _MOST_KEYS:
        elapsed = np.linspace(0, elapsed[-1], _MOST_KEYS)
    offsets = machine.written(machine.family.pose, path.after(elapsed).pose - home.pose)
    return keys_table(machine, elapsed, offsets, stop=False) | {"rest": False}


def _by_coordinate(machine: Machine, values: Array) -> dict[str, Any]:
    named = zip(machine.family.pose, values, strict=True)
    return {coordinate.name: _written(each) for coordinate, each in named if each.any()}


def _written(values: Array) -> Any:
    return list(map(_written, values)) if values.ndim else without_point(float(f"{values:z.{_DIGITS}g}"))
