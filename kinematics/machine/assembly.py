"""A mechanism assembled in one way."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, frozen, inverse_condition
from kinematics.machine.mechanism import Mechanism
from kinematics.model.family import Closure, InverseHints
from kinematics.model.limits import ON_LIMIT


@dataclass(frozen=True, eq=False, repr=False)
class Assembly:
    """All of a `Configuration` that needs no design. Its arrays are read-only."""

    machine: Mechanism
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
        return f"{type(self).__name__}(q={q}, pose={pose})"

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self.machine, self.state, self.q, self.pose, self.held, self.misfit)

    @property
    def position(self) -> Points:
        return self.machine.family.frame(self.state)[0]

    @property
    def rotation(self) -> Rotations:
        return self.machine.family.frame(self.state)[1]

    def moved_to(self, state: Array, q: Array, pose: Array) -> Self:
        """Another assembly of the same machine, with the same drives held."""
        return type(self)(self.machine, state, q, pose, self.held)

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
        if (branch := machine.family.branch_of(self.state, self.q, self.held)) is not None:
            return InverseHints(branch, self.held, self.q, self.state)
        state, q, _ = machine.reach(self.pose, InverseHints(branches, self.held, self.q, self.state))
        nearest = np.nanargmin(machine.distance(state, q, self.state, self.q))
        return InverseHints(branches[nearest], self.held, self.q, self.state)
