"""The ends of reach and the limits that a scan heeds, and the spare drives' values that suit them best."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from kinematics.analysis.workspace.ascent import best_apart, least
from kinematics.analysis.workspace.result import Cause
from kinematics.basics.arrays import Array, Mask, wrapped
from kinematics.machine.machine import Configuration
from kinematics.model.family import InverseHints, Reached
from kinematics.model.limits import ON_LIMIT, angular, scales

_RULED_OUT = 1e-3  # a slack this far below zero is well past what the search for a boundary nudges a point by


class Bounds:
    """Each finite end of a range in `[limits]` is one bound. Those of held drives and of ignored keys are left out.

    So are those of a coordinate that rests on its limit in all the `trials`, which are random poses of the scan. The
    scan does not move it, and its slack of zero would leave no point inside. One that rests there in only some, as at
    the end of a total workspace's range, counts as well inside whenever it does.
    """

    def __init__(self, start: Configuration, ignore: Sequence[str], trials: Reached) -> None:
        self._machine, limits = start.machine, start.machine.limits
        resting = np.abs(limits.slack(trials.state, trials.q, any_turn=True)) <= ON_LIMIT
        heeded = resting.sum(axis=0) < max(len(resting), 1)
        heeded[[*start.held, *(index for key in ignore for index in limits.groups[key])]] = False
        below, above = (np.flatnonzero(heeded & np.isfinite(ends)) for ends in (limits.lower, limits.upper))
        self._limited = np.concatenate([below, above])  # into `limits.coordinates`
        self._touched = np.flatnonzero(resting[:, self._limited].any(axis=0))  # into the bounds
        self.ends = np.concatenate([limits.lower[below], limits.upper[above]])
        self.senses = np.repeat([1.0, -1.0], [len(below), len(above)])  # 1 for a minimum
        self._gains = self.senses / scales(limits.coordinates, start.machine.family.size)[self._limited]
        self._turning = np.flatnonzero(angular(limits.coordinates)[self._limited])
        ranges = np.stack([limits.lower, limits.upper])[:, self._limited[self._turning]]
        self._middles = np.where(np.isfinite(ranges).all(axis=0), ranges, 0).mean(axis=0)
        self.causes = self._causes()

    def values(self, reached: Reached, *, gap: bool = True) -> Array:
        """The value of the coordinate that each bound limits. That of the gap between bodies is 0 without `gap`."""
        limits = self._machine.limits
        if (self._limited < reached.q.shape[-1]).all():
            return reached.q[..., self._limited]
        gap = gap and limits.gap_index in self._limited
        return limits.values(reached.state, reached.q, gap=gap)[..., self._limited]

    def slacks(self, reached: Reached, *, sparing: bool = False) -> Array:
        """The reach margin at each branch choice and then the slack of each bound, shape (..., causes).

        The gap between bodies is dear. If `sparing`, it has a slack of 1 in poses that another cause rules out.
        """
        limits = self._machine.limits
        if not sparing or limits.gap_index not in self._limited:
            return self._slacks_of(self.values(reached), reached)
        slacks = self._slacks_of(self.values(reached, gap=False), reached)
        bound = self._limited.tolist().index(limits.gap_index)
        column = bound - len(self._limited)
        slacks[..., column] = 1.0
        wanted = least(slacks) > -_RULED_OUT
        if wanted.any():
            gaps = self._machine.bodies.gaps.against(self.ends[bound], reached.state[wanted], reached.q[wanted])
            slacks[wanted, column] = (gaps.distance - self.ends[bound]) * self._gains[bound]
        return slacks

    def _slacks_of(self, values: Array, reached: Reached) -> Array:
        if len(self._turning):
            values[..., self._turning] = wrapped(values[..., self._turning], self._middles)
        slacks = (values - self.ends) * self._gains
        if len(self._touched):
            touching = slacks[..., self._touched]
            slacks[..., self._touched] = np.where(np.abs(touching) <= ON_LIMIT, 1.0, touching)
        return np.concatenate([reached.reach_margin, slacks], axis=-1)

    def best_hints(self, poses: Array, hints: InverseHints, halvings: int) -> InverseHints:
        """With the held drives at the values that leave most slack at each pose.

        A spare drive in a leg of its own changes that leg alone, so all such drives are searched at once.
        """
        machine, held = self._machine, list(hints.held)
        hints = hints._replace(q=np.tile(hints.q, (*poses.shape[:-1], 1)))

        def slack_at(drives: list[int], owned: list[Mask], values: Array) -> Array:
            hints.q[..., drives] = values
            slacks = np.nan_to_num(self.slacks(machine.reach(poses, hints)), nan=-1)
            return np.stack([least(slacks[..., own]) for own in owned], axis=-1)

        legs = [machine.family.drives[index].leg for index in held]
        if len(held) > 1 and None not in legs and len(set(legs)) == len(legs):
            searches = [(held, [np.array([cause.leg == leg for cause in self.causes]) for leg in legs])]
        else:
            searches = [([index], [np.ones(len(self.causes), dtype=bool)]) for index in held]
        for drives, owned in searches:
            hints.q[..., drives] = best_apart(partial(slack_at, drives, owned), machine.stroke[drives].T, halvings)
        return hints

    def _causes(self) -> tuple[Cause, ...]:
        causes = [
            Cause(text=choice.exhausted, label=f"{choice.name}'s reach", group="end of reach", leg=choice.leg)
            if choice.certain
            else Cause(text=choice.exhausted, label="Not found", group="not found", leg=choice.leg)
            for choice in self._machine.family.branch_choices
        ]
        for index, sense in zip(self._limited, self.senses, strict=True):
            c, end = self._machine.limits.coordinates[index], "minimum" if sense > 0 else "maximum"
            group = f"{c.group.replace('_', ' ') or 'drive'} at its {end}"
            causes.append(Cause(text=f"{c.meaning} at its {end}", label=f"{c.symbol} {end}", group=group, leg=c.leg))
        return tuple(causes)
