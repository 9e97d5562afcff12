"""The points that a linkage is to trace, from a table."""

import os

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.text.sheet import Sheet
from kinematics.text.tables import parse_table, read_table

FEWEST_POINTS, MOST_POINTS = 2, 500
_ANGLE = "angle", "crank angle", "crank", "theta", "phi"
_WANTED = [["x"], ["y"]]


def read_points(
    machine: Machine, file: str | os.PathLike[str], *, sheet: str | None = None
) -> tuple[Array, Array | None]:
    """The columns `x` and `y` as points (n, 2), and any crank `angle` for each. Raises `DesignError`."""
    points, angles = _columns(machine, read_table(file, _WANTED, sheet))
    try:
        return checked_points(points, angles)
    except ValueError as error:
        raise DesignError(f"{file}: {error}") from None


def pasted_points(machine: Machine, text: str) -> tuple[Array, Array | None]:
    """As `read_points`, but one point will do, since more can be added."""
    points, angles = _columns(machine, parse_table(text, "The pasted text", wanted=_WANTED))
    return checked_points(points, angles, fewest=1)


def _columns(machine: Machine, sheet: Sheet) -> tuple[Array, Array | None]:
    """A table without a header has them in that order."""
    units, drive = machine.units, machine.family.drives[0]
    if not sheet.names and sheet.width in (2, 3):
        places = [sheet.column_at(index, Kind.LENGTH, units) for index in range(2)]
        turning = 2 if sheet.width == 3 else None
    else:
        places = [sheet.column(name, Kind.LENGTH, units) for name in "xy"]
        turning = sheet.find(*_ANGLE, drive.name, drive.symbol)
    return np.column_stack(places), None if turning is None else sheet.column_at(turning, Kind.ANGLE, units)


def checked_points(
    points: ArrayLike, angles: ArrayLike | None, fewest: int = FEWEST_POINTS
) -> tuple[Array, Array | None]:
    places, turns = np.array(points, dtype=float), None if angles is None else np.array(angles, dtype=float)
    if places.size and (places.ndim != 2 or places.shape[1] != 2):
        raise ValueError(f"The points have shape {places.shape}; they need a row of x and y each.")
    if not fewest <= len(places) <= MOST_POINTS:
        raise ValueError(f"A path takes from {FEWEST_POINTS} to {MOST_POINTS} points; this has {len(places)}.")
    if turns is not None and turns.shape != (len(places),):
        raise ValueError(f"There are {len(places)} points, but {turns.size} crank angles. Give one for each, or none.")
    if not (np.isfinite(places).all() and (turns is None or np.isfinite(turns).all())):
        raise ValueError("Every point and crank angle must be a finite number.")
    return places, turns
