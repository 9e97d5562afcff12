"""What every solver returns, and how well it must close."""

from enum import StrEnum
from typing import NamedTuple

from kinematics.basics.arrays import Array, Indices

CLOSED = 1e-9
"""The largest closure error of any configuration, as a fraction of the machine's size."""

MOST_MODES = 1024
"""The most modes or branches that are listed for one problem."""


class Status(StrEnum):
    """What is known about a set of modes."""

    COMPLETE = "complete"  # these are all of them
    PARTIAL = "partial"  # there may be more
    CONTINUUM = "continuum"  # the platform can move with the drives locked; these are samples

    def __repr__(self) -> str:
        return repr(self.value)


STATUSES = tuple(Status)
"""Batches record a status as its index here."""

SINGULAR = 1e-6
"""A forward margin below this is a singularity. At a fold it is about 1e-12 of a stroke from the very end."""


class Assembled(NamedTuple):
    """The forward solutions for n sets of drives."""

    states: Array  # (n, most, state), NaN past each count
    counts: Indices  # (n,)
    status: Indices  # (n,), indices into STATUSES
