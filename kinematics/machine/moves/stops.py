"""Where a move must stop, and why."""

from typing import NamedTuple, TypeVar

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.machine.assembly import Assembly
from kinematics.model.limits import ON_LIMIT
from kinematics.solvers.results import SINGULAR

_CLEARANCE = 0.005  # of the forward margin at home

Moving = TypeVar("Moving", bound=Assembly)


class Stop(NamedTuple):
    cause: str
    leg: int | None = None
    limit: int | None = None  # the one of `limits.coordinates` that is at its limit


SINGULARITY = Stop("two modes merge here, at a singularity. Move back, or pick another mode")


def at_limit(reached: Assembly, index: int) -> Stop:
    """At the limit of that one of `limits.coordinates`."""
    limits = reached.machine.limits
    return Stop(limits.describe(index, reached.state, reached.q), limits.coordinates[index].leg, index)


def least_slack(start: Assembly) -> Array:
    """The least slack allowed. What is already beyond a limit may stay there or come back, but go no further."""
    return np.minimum(start.slack, 0) - ON_LIMIT / 100


def least_margin(home_margin: float, stop_at_limits: bool) -> float:
    """The forward margin at which a move stops.

    A move that heeds limits also keeps a little clear of singularities, where the two merging modes can still be told
    apart and the way back is quick. That clearance is relative to how well the design does at home.
    """
    return max(SINGULAR, _CLEARANCE * home_margin) if stop_at_limits else SINGULAR
