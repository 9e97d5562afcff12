"""Which of a list of modes the machine is built in."""

import numpy as np

from kinematics.basics.arrays import Array, norm, wrapped
from kinematics.basics.errors import DesignError
from kinematics.machine.machine import Blocked, Modes
from kinematics.model.limits import angular

_SAME_PLACE = 1e-4  # in sizes and radians: well above the error of a mode that is next to a singularity


def mode_from_home(modes: Modes, q: Array) -> int | None:
    """The index of the mode in which a straight move of the drives from home to `q` ends, whatever the limits.

    None if the move meets a singularity, or the design has no home. An angle with limits is taken within them.
    """
    if not modes:
        return None
    machine = modes[0].machine
    limited = np.isfinite(machine.limits.drive_ranges).any(axis=1)
    try:
        end = machine.follow(machine.home, np.where(limited, machine.limits.wrap(q), q))
    except (Blocked, DesignError):
        return None
    states, drives = np.array([mode.state for mode in modes]), np.array([mode.q for mode in modes])
    position, rotation = machine.family.frame(states)
    apart = norm(position - end.position) / machine.family.size + norm(rotation - end.rotation).max(axis=-1)
    # The list may show this mode with a leg turned half round, so the joints only decide between equals.
    distances = np.where(apart < _SAME_PLACE, machine.distance(states, drives, end.state, end.q), np.inf)
    return int(distances.argmin()) if np.isfinite(distances.min()) else None


def mode_as_built(modes: Modes, q: Array) -> int | None:
    """As `mode_from_home`, for drives whose whole turns say nothing of how they got there."""
    found = mode_from_home(modes, q)
    if found is not None or not modes:
        return found
    machine = modes[0].machine
    try:
        nearest = np.where(angular(machine.family.drives), wrapped(q, machine.home.q), q)
    except DesignError:
        return None
    return None if np.allclose(nearest, q) else mode_from_home(modes, nearest)
