"""The modes for many inputs."""

from dataclasses import dataclass

from kinematics.basics.arrays import Indices, Points, Rotations
from kinematics.solvers.results import STATUSES, Status


@dataclass(frozen=True, eq=False)
class Batch:
    """The forward solutions for n sets of drive values, in no particular order, with NaN past each count."""

    count: Indices  # (n,)
    position: Points  # (n, most, 3)
    rotation: Rotations  # (n, most, 3, 3)
    _status: Indices

    @property
    def status(self) -> list[Status]:
        return [STATUSES[index] for index in self._status]
