"""Where a move must stop, and how that is told."""

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Blocked, DesignError
from kinematics.machine.configuration import Configuration
from kinematics.machine.moves.continuation import SINGULAR
from kinematics.model.limits import ON_LIMIT, scales

_CLEARANCE = 0.005  # of the forward margin at home


def blocked(
    reached: Configuration, move: Array, cause: str, leg: int | None = None, *, by_pose: bool = False
) -> Blocked:
    """The error for a stop, told by the coordinate that was moving most."""
    machine = reached.machine
    family = machine.family
    coordinates, values = (family.pose, reached.pose) if by_pose else (family.drives, reached.q)
    index = int(np.abs(move / scales(coordinates, family.size)).argmax())
    where = machine.digits(coordinates[index]).known_to(ON_LIMIT).quoted(values[index])
    message = f"Stopped at {coordinates[index].symbol} {where}: {cause}."
    return Blocked(message, reached, () if leg is None else (leg,))


def at_limit(reached: Configuration, move: Array, index: int, *, by_pose: bool = False) -> Blocked:
    """The error for a stop at the limit of that one of `limits.coordinates`."""
    limits = reached.machine.limits
    cause = limits.describe(index, reached.state, reached.q)
    return blocked(reached, move, cause, limits.coordinates[index].leg, by_pose=by_pose)


def at_singularity(reached: Configuration, move: Array, *, by_pose: bool = False) -> Blocked:
    """The error for a stop at a forward singularity."""
    if max(reached.forward_margin, _home_margin(reached)) < SINGULAR / 100:
        cause = "the drives do not fix the platform, here or at home. Change the geometry or the home"
    else:
        cause = "two modes merge here. Move back, or pick another mode"
    return blocked(reached, move, cause, by_pose=by_pose)


def least_slack(start: Configuration) -> Array:
    """The least slack allowed. What is already beyond a limit may stay there or come back, but go no further."""
    return np.minimum(start.slack, 0) - ON_LIMIT / 100


def least_margin(start: Configuration, stop_at_limits: bool) -> float:
    """The forward margin at which a move stops.

    A move that heeds limits also keeps a little clear of singularities, where the two merging modes can still
    be told apart and the way back is quick. That clearance is relative to how well the design does at home.
    """
    return max(SINGULAR, _CLEARANCE * _home_margin(start)) if stop_at_limits else SINGULAR


def _home_margin(c: Configuration) -> float:
    try:
        return c.machine.home.forward_margin
    except DesignError:
        return SINGULAR
