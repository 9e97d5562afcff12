"""Answers: one assembled machine, all the modes for one input, and the modes for many."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations, frozen, inverse_condition
from kinematics.model.family import STATUSES, Closure, Family, InverseHints, Status
from kinematics.model.limits import ON_LIMIT

if TYPE_CHECKING:
    from kinematics.machine.machine import Machine


@dataclass(frozen=True, eq=False, repr=False)
class Configuration:
    """A machine assembled in one way. Its arrays are read-only."""

    machine: Machine
    state: Array
    q: Array
    pose: Array
    held: tuple[int, ...]  # the indices of the spare drives that stay put when the pose is moved
    misfit: float = 0.0  # how far off the values given for redundant drives were

    def __post_init__(self) -> None:
        for name in ("state", "q", "pose"):
            object.__setattr__(self, name, frozen(getattr(self, name)))

    def __repr__(self) -> str:
        q, pose = ((values.round(6) + 0.0).tolist() for values in (self.q, self.pose))  # adding 0 makes −0 plain
        return f"Configuration(q={q}, pose={pose})"

    def __reduce__(self) -> tuple[type[Configuration], tuple[object, ...]]:
        return Configuration, (self.machine, self.state, self.q, self.pose, self.held, self.misfit)

    @property
    def position(self) -> Points:
        return self.machine.family.frame(self.state)[0]

    @property
    def rotation(self) -> Rotations:
        return self.machine.family.frame(self.state)[1]

    def knowing(self, **known: object) -> Self:
        """Fill in cached properties whose values the caller has already worked out."""
        vars(self).update(known)
        return self

    @cached_property
    def closure(self) -> Closure:
        return self.machine.family.closure(self.state, self.q)

    @cached_property
    def slack(self) -> Array:
        """How far inside its limits each of `machine.limits.coordinates` is."""
        return self.machine.limits.slack(self.state, self.q)

    @property
    def within_limits(self) -> bool:
        return bool(self.slack.min() >= -ON_LIMIT)

    @cached_property
    def forward_margin(self) -> float:
        """0 where the platform can move with the drives locked, and at most 1."""
        return float(inverse_condition(self.closure.by_step))

    @cached_property
    def inverse_margin(self) -> float:
        """0 where a drive that is not held stops moving its leg, and at most 1."""
        margins = self.machine.family.drive_margins(self.state, self.q).tolist()
        return float(min(margin for drive, margin in enumerate(margins) if drive not in self.held))

    @cached_property
    def inverse_hints(self) -> InverseHints:
        """The branch that this configuration is on, with what else the inverse problem needs to stay on it."""
        machine = self.machine
        branches = machine.branches
        if len(branches) == 1:
            return InverseHints(branches[0], self.held, self.q, self.state)
        state, q, _ = machine.reach(self.pose, InverseHints(branches, self.held, self.q, self.state))
        nearest = np.nanargmin(machine.distance(state, q, self.state, self.q))
        return InverseHints(branches[nearest], self.held, self.q, self.state)

    def at_pose(self, pose: Array) -> Configuration | None:
        """The same branch at another pose, if that is in reach, whatever lies between."""
        hints = self.inverse_hints._replace(branch=self.inverse_hints.branch[None])
        return next(iter(self.machine.branches_at(pose, hints)), None)


def unreached(family: Family, if_certain: str = "is out of reach") -> str:
    """What is known of a pose for which the inverse gave nothing, worded to follow "This pose"."""
    return "was not found by the local search" if family.iterates else if_certain


class Modes(tuple[Configuration, ...]):
    """The forward solutions for one set of drive values, highest first."""

    status: Status

    def __new__(cls, modes: Iterable[Configuration], status: Status = Status.PARTIAL) -> Self:
        self = super().__new__(cls, modes)
        self.status = status
        return self

    def measure(self) -> None:
        """Work out every mode's margin and slack in one batch, which is far quicker than one at a time."""
        if self:
            machine = self[0].machine
            states, q = np.array([mode.state for mode in self]), np.array([mode.q for mode in self])
            margins = inverse_condition(machine.family.closure(states, q).by_step).tolist()
            for mode, margin, slack in zip(self, margins, machine.limits.slack(states, q), strict=True):
                mode.knowing(forward_margin=margin, slack=slack)

    @property
    def summary(self) -> str:
        """What is known, in words."""
        count = f"{len(self)} real mode{'s' * (len(self) != 1)}"
        if self.status is Status.CONTINUUM:
            return "A continuum of modes: the platform can move with its drives locked. These are samples."
        if self.status is Status.PARTIAL:
            return f"{count} found; there may be more."
        return f"{count}, all found." if self else "No mode: these drive values cannot be assembled."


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
