"""Judging one design: whether it passes, by how much it does not, and how well it meets the aims."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from kinematics.analysis.optimisation.aims import AIMS
from kinematics.analysis.optimisation.ranges import Ranges
from kinematics.analysis.optimisation.running import UNFIT, Shared
from kinematics.analysis.requirements import Check, check
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.machine.machine import Machine
from kinematics.model.family import Changes
from kinematics.solvers.portable import may_wait

APART: Changes = {("requirements", "clearance"): 0}
_UNSOUND = ("reach", "singularity")  # where these fail, the other lines and the aims mean little
_CONTENDING = 0.3  # of the greatest drive's figure; a smaller one counts as this, or its logarithm would be steep
_TINY = 1e-100
_FAILING = 1e3  # above any cost, which is a logarithm
_INVALID = 1e3  # above any shortfall


class Depth(Enum):
    SCREEN = auto()  # the rough check, and the aims only if it passes
    ROUGH = auto()
    FULL = auto()


@dataclass(frozen=True, eq=False)
class Trial:
    values: Array  # as written
    shortfall: float  # 0 if it passes
    margins: Array = field(default_factory=lambda: np.empty(0))  # of each line
    groups: tuple[str, ...] = ()  # of each line
    figures: tuple[Array, ...] = ()  # of each aim, if they were measured
    costs: tuple[Array, ...] = ()  # their logarithms, with the sign for which less is better
    fault: str = ""  # why it is no design that can be judged

    def cost(self, aim: int) -> float:
        return float(self.costs[aim].max()) if self.costs else math.inf


class Goal(NamedTuple):
    """The least cost of one aim. The other's, if there is a `cap`, must not be above that."""

    aim: int = 0
    cap: float | None = None

    def shortfall(self, trial: Trial) -> float:
        if trial.shortfall or self.cap is None:
            return trial.shortfall
        return max(trial.cost(1 - self.aim) - self.cap, 0.0)

    def rank(self, trial: Trial) -> float:
        """Less is better. Any design that passes is before any that does not."""
        shortfall = self.shortfall(trial)
        return _FAILING * (1 + shortfall) if shortfall else trial.cost(self.aim)


class Problem(Shared):
    def __init__(self, machine: Machine, ranges: Ranges, aims: tuple[str, ...], keep_apart: bool) -> None:
        self.machine, self.ranges, self.aims = machine, ranges, aims
        self.adds_clearance = keep_apart and not keeps_apart(machine)
        self._judged = machine.edited(APART) if self.adds_clearance else machine

    def tried(self, values: Array, depth: Depth) -> Trial:
        """An invalid design is graded by how far it is from the given one, which is valid."""
        may_wait()  # interpreted kernels round differently, so the answer would depend on when they were compiled
        try:
            with np.errstate(all="ignore"):
                return self._trial(values, self.ranges.applied(self._judged, values), depth)
        except UNFIT as error:
            away = np.linalg.norm(self.ranges.points(values) - self.ranges.points(self.ranges.before))
            return Trial(values, _INVALID + float(away), fault=self.machine.design.without_origin(error))

    def _trial(self, values: Array, machine: Machine, depth: Depth) -> Trial:
        if [each.name for each in machine.family.pose] != [each.name for each in self.machine.family.pose]:
            raise NoAnswer("It moves in other coordinates.")
        found = check(machine, sizing=False, rough=depth is not Depth.FULL)
        failed = [line for line in found.tightest.values() if not line.passed]
        unsound = sum(line.name in _UNSOUND for line in failed)
        shortfall = unsound + sum(min(max(-line.margin, 1e-12), 10.0) for line in failed)
        margins, groups = zip(*((line.margin, line.group) for line in found.lines.values()), strict=True)
        is_measured = not (unsound or (failed and depth is Depth.SCREEN))
        figures = self._figures(machine, found) if is_measured else ()
        costs = tuple(_costs(name, each) for name, each in zip(self.aims, figures, strict=False))
        return Trial(values, shortfall, np.array(margins), groups, figures, costs)

    def _figures(self, machine: Machine, found: Check) -> tuple[Array, ...]:
        """A design that fails need not have any."""
        try:
            figures = tuple(AIMS[name].measure(machine, found) for name in self.aims)
            for name, each in zip(self.aims, figures, strict=True):
                if not np.isfinite(each).all():
                    raise NoAnswer(f"Its {name} is unbounded.")
        except NoAnswer:
            if found.passed:
                raise
            return ()
        return figures

    def named_figures(self, trial: Trial) -> dict[str, float]:
        return dict(zip(self.aims, [float(each.max()) for each in trial.figures] or [math.nan] * 2, strict=False))


def keeps_apart(machine: Machine) -> bool:
    """Whether its own sheet or limits keep its bodies from overlapping."""
    return machine.requirements.table.clearance is not None or machine.limits.body_gap is not None


def _costs(aim: str, figures: Array) -> Array:
    logarithms: Array = np.log(np.maximum(figures, max(_CONTENDING * figures.max(), _TINY)))
    return logarithms if AIMS[aim].least else -logarithms
