"""The real solutions of several problems at once."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask


class Solutions(NamedTuple):
    x: Array  # (solutions, values)
    problem: Indices  # (solutions,): which problem each solves, in rising order
    sampled: Mask  # (solutions,): it is one of a continuum
    unsure: Mask  # (problems,): there may be more

    @classmethod
    def isolated(cls, x: Array, problem: Indices, problems: int) -> "Solutions":
        """All that there are, and none of them on a continuum."""
        return cls(x, problem, np.zeros(len(x), dtype=bool), np.zeros(problems, dtype=bool))

    def chosen(self, which: Mask | Indices) -> "Solutions":
        return Solutions(self.x[which], self.problem[which], self.sampled[which], self.unsure)

    def joined(self, other: "Solutions") -> "Solutions":
        """Those of both, which solve the same problems."""
        x, problem, sampled = (np.concatenate(parts) for parts in zip(self[:3], other[:3], strict=True))
        return Solutions(x, problem, sampled, self.unsure | other.unsure).chosen(np.argsort(problem, kind="stable"))

    def marked(self, which: Mask) -> Mask:
        """For each problem, whether any of its solutions is among those."""
        return np.bincount(self.problem[which], minlength=len(self.unsure)) > 0

    @property
    def counts(self) -> Indices:
        return np.bincount(self.problem, minlength=len(self.unsure))
