"""Checking the numbers that a caller gives."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array
from kinematics.model.family import Coordinate
from kinematics.model.schema import LARGEST


def checked_vector(values: ArrayLike, coordinates: Sequence[Coordinate], what: str) -> Array:
    """One finite number for each coordinate, or a `ValueError` that calls the argument `what`."""
    try:
        vector = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be a list of {len(coordinates)} numbers, not {values!r}.") from None
    if vector.shape != (len(coordinates),):
        names = ", ".join(coordinate.name for coordinate in coordinates)
        given = f"{len(vector)} values" if vector.ndim == 1 else f"shape {vector.shape}"
        raise ValueError(f"{what} has {given}; this machine needs {len(coordinates)}: {names}.")
    for coordinate, value in zip(coordinates, vector.tolist(), strict=True):
        if not abs(value) <= LARGEST:
            raise ValueError(f"{what}: {coordinate.name} is {value:g}; it must be a finite number below {LARGEST:g}.")
    return vector


def checked_rows(values: ArrayLike, coordinates: Sequence[Coordinate], what: str) -> Array:
    """As `checked_vector`, for each row."""
    width = len(coordinates)
    try:
        rows = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be rows of {width} numbers each.") from None
    if rows.ndim != 2 or rows.shape[1] != width:
        raise ValueError(f"{what} has shape {rows.shape}; this machine needs (n, {width}).")
    sound = (np.abs(rows) <= LARGEST).all(axis=1)
    if not sound.all():
        checked_vector(rows[sound.argmin()], coordinates, f"{what}[{sound.argmin()}]")  # raises
    return rows


def spelt(name: str, known: Collection[str]) -> str:
    """A typed name as the machine spells it. Case counts only where it tells two names apart."""
    alike = [each for each in known if each.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else name
