"""What to list beside the pose or the drives, so that no two solutions read alike."""

from collections.abc import Sequence

import numpy as np

from kinematics.basics.arrays import Array, Mask, wrapped
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration
from kinematics.model.family import Coordinate
from kinematics.model.limits import angular, scales

_TURN = Coordinate("turn", "turn", Kind.ANGLE, "the angle by which the platform is turned from the drawing")
_ALIKE = 1e-5  # in radians or sizes: about the last digit that is shown


def distinguishing(found: Sequence[Configuration]) -> tuple[list[Coordinate], Array]:
    """Parasitic or passive coordinates that tell apart those with one pose and one set of drives, and their values.

    Those that part the most pairs come first. A platform that turns only in some modes, as a Delta's does, has no
    coordinate for that, and is given the angle of its turn.
    """
    family = found[0].machine.family
    states, q = np.array([c.state for c in found]), np.array([c.q for c in found])
    known = (*family.pose, *family.drives)
    alike = np.triu(~_differences(known, np.hstack([[c.pose for c in found], q]), family.size).any(axis=-1), 1)
    coordinates = (*family.parasitic, *family.passive)
    values = np.hstack([family.parasitic_values(states), family.passive_values(states, q)])
    differences, chosen = _differences(coordinates, values, family.size), []
    while (parted := differences[alike].sum(axis=0)).any():
        chosen.append(int(parted.argmax()))
        alike &= ~differences[..., chosen[-1]]
    columns, values = [coordinates[index] for index in chosen], values[:, chosen]
    if family.drawn and not angular((*family.pose, *family.parasitic)).any():
        cosines = (np.sum(family.frame(states)[1] * family.frame(family.drawn[0])[1], axis=(1, 2)) - 1) / 2
        turns = np.arccos(cosines.round(14).clip(-1, 1))
        if turns.max() > _ALIKE:
            return [_TURN, *columns], np.column_stack([turns, values])
    return columns, values


def _differences(coordinates: Sequence[Coordinate], values: Array, size: float) -> Mask:
    """Whether each two rows differ in each coordinate, shape (n, n, coordinates)."""
    gaps = values[:, None] - values
    differ: Mask = np.abs(np.where(angular(coordinates), wrapped(gaps), gaps)) > _ALIKE * scales(coordinates, size)
    return differ
