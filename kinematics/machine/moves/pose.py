"""A straight move of the pose, on one branch."""

from typing import Generic

import numpy as np

from kinematics.basics.arrays import Array, inverse_condition
from kinematics.machine.moves.stops import SINGULARITY, Moving, Stop, at_limit, least_margin, least_slack
from kinematics.model.family import Reached
from kinematics.model.limits import angular, scales
from kinematics.solvers.crossings import doubtful_steps
from kinematics.solvers.results import SINGULAR

_SPACING = 0.01  # between samples, in radians or sizes
_MOST_SAMPLES = 2000
_STRETCH = 32  # samples solved at once: little is wasted past a stop, and a family that iterates has a near seed
_FINEST = 1e-10  # how closely a stop is found, in radians or sizes
_ROUNDING = 1e-13  # of a branch choice's reach margin, so that a stretched leg is still in reach
_NO_NEARER = 1 - 1e-9  # a move that starts too near a singularity may leave it, but not approach or cross it
_EVEN = np.linspace(0, 1, 25)
_CROWDED = np.outer([-1, 1], 8.0 ** -np.arange(1, 11)).ravel()


def _round_the_root(inside: float, outside: float) -> Array:
    """Samples from 0 to 1, evenly spaced and also crowded round where a straight line between the values is zero."""
    root = inside / (inside - outside) if inside >= 0 > outside else 0.0
    return np.unique(np.concatenate([_EVEN, np.clip(root + _CROWDED, 0, 1)]))


class _PoseMove(Generic[Moving]):
    """A straight move of the pose on one branch, looked at by fractions of the way."""

    def __init__(self, start: Moving, target: Array, stop_at_limits: bool, home_margin: float) -> None:
        self.start, self.target, self.move, self.machine = start, target, target - start.pose, start.machine
        self.floor = least_slack(start) if stop_at_limits else None
        self.least_margin = least_margin(home_margin, stop_at_limits)
        if stop_at_limits and SINGULAR < start.forward_margin <= self.least_margin:
            self.least_margin = _NO_NEARER * start.forward_margin
        family = self.machine.family
        self.length = float(np.abs(self.move / scales(family.pose, family.size)).max())

    def at(self, fractions: Array, state_before: Array, q_before: Array) -> Reached:
        """Movings at rising fractions, carried on from one just before them."""
        hints = self.start.inverse_hints._replace(q=q_before, state=state_before)
        state, q, reach_margin = self.machine.reach(self.start.pose + fractions[:, None] * self.move, hints)
        turning = angular(self.machine.family.drives)
        if turning.any():
            turns = np.round(np.diff(q, axis=0, prepend=q_before[None]) / (2 * np.pi)).cumsum(axis=0)
            q = q - 2 * np.pi * turning * turns
        return Reached(state, q, reach_margin)

    def spare(self, reached: Reached) -> Array:
        """The reach margins and then the slack at each limit; the move cannot go where one is negative."""
        if self.floor is None:
            return reached.reach_margin + _ROUNDING
        slack = self.machine.limits.slack(reached.state, reached.q) - self.floor
        return np.concatenate([reached.reach_margin + _ROUNDING, slack], axis=-1)

    def sampled(self, fractions: Array, state_before: Array, q_before: Array) -> tuple[Array, Reached, Array]:
        """With more fractions wherever bodies come too near between two, and with what each has to `spare`."""
        reached = self.at(fractions, state_before, q_before)
        spare = self.spare(reached)
        if self.floor is None:
            return fractions, reached, spare
        count = int(np.logical_and.accumulate((spare[1:] >= 0).all(axis=-1)).sum()) + 2  # up to the first barred
        slack = spare[:count, -len(self.floor) :] + self.floor
        dips = self.machine.limits.gap_dips(reached.state[:count], reached.q[:count], slack)
        if not len(dips):
            return fractions, reached, spare
        fractions = np.union1d(fractions, np.interp(dips, np.arange(len(fractions)), fractions))
        reached = self.at(fractions, state_before, q_before)
        return fractions, reached, self.spare(reached)

    def free(self, fractions: Array, state_before: Array, q_before: Array) -> tuple[Array, Reached, int | None]:
        """The samples up to the first branch choice or limit that ends the move, the last of them right at it."""
        fractions, reached, spare = self.sampled(fractions, state_before, q_before)
        barred = np.flatnonzero(~(spare[1:] >= 0).all(axis=-1))
        if not len(barred):
            return fractions, reached, None
        last = barred[0]
        cause = int(np.nan_to_num(spare[last + 1], nan=-1).clip(-1, 1).round(13).argmin())  # the first of a tie
        kept, sound = fractions[: last + 1], Reached(*(part[: last + 1] for part in reached))
        low, high = fractions[last : last + 2]
        if (high - low) * self.length < _FINEST:
            return kept, sound, cause
        closer = low + (high - low) * _round_the_root(*spare[last : last + 2, cause])
        finer, ends, finer_cause = self.free(closer, reached.state[last], reached.q[last])
        joined = Reached(*(np.concatenate([a, b[-1:]]) for a, b in zip(sound, ends, strict=True)))
        return np.append(kept, finer[-1]), joined, cause if finer_cause is None else finer_cause

    def before_singularity(self, fractions: Array, reached: Reached) -> tuple[float, Array, Array] | None:
        """The last regular fraction, state and drives, if the samples run into or across a singularity."""
        jacobians = self.machine.family.closure(reached.state, reached.q).by_step
        margins = inverse_condition(jacobians)
        regular = margins > self.least_margin
        for k in np.flatnonzero(regular[:-1] & (doubtful_steps(fractions, jacobians, margins) | ~regular[1:])):
            if (fractions[k + 1] - fractions[k]) * self.length < self.least_margin / 10:
                return fractions[k], reached.state[k], reached.q[k]
            finer = np.linspace(fractions[k], fractions[k + 1], 12)
            if found := self.before_singularity(finer, self.at(finer, reached.state[k], reached.q[k])):
                return found
        return None

    def configuration(self, fraction: float, state: Array, q: Array) -> Moving:
        if fraction == 0:
            return self.start
        pose = self.target if fraction == 1 else self.start.pose + fraction * self.move
        c = self.start.moved_to(state, q, pose)
        return c.knowing(inverse_hints=self.start.inverse_hints._replace(q=c.q, state=c.state))


def move_pose(start: Moving, target: Array, stop_at_limits: bool, home_margin: float) -> tuple[Moving, Stop | None]:
    """The configuration at `target`, or else the stop at a singularity, the end of reach or a limit that is heeded."""
    path = _PoseMove(start, target, stop_at_limits, home_margin)
    steps = 2 * (1 + min(int(path.length / _SPACING), _MOST_SAMPLES) // 2)  # in pairs, since a bend takes two to show
    return _followed(path, steps)


def move_to_end(start: Moving, target: Array, steps: int) -> tuple[Moving, Stop | None]:
    """As a `move_pose` that heeds limits, in an even number of steps, but right up to a singularity."""
    return _followed(_PoseMove(start, target, True, home_margin=0.0), steps)


def _followed(path: _PoseMove[Moving], steps: int) -> tuple[Moving, Stop | None]:
    start, samples = path.start, np.linspace(0, 1, steps + 1)
    state, q = start.state, start.q
    for first in range(0, steps, _STRETCH):
        fractions, reached, cause = path.free(samples[first : first + _STRETCH + 1], state, q)
        if singular := path.before_singularity(fractions, reached):
            return path.configuration(*singular), SINGULARITY
        state, q = reached.state[-1], reached.q[-1]
        if cause is not None:
            break
    end, branch_choices = path.configuration(fractions[-1], state, q), start.machine.family.branch_choices
    if cause is None:
        return end, None
    if cause < len(branch_choices):
        return end, Stop(branch_choices[cause].exhausted, branch_choices[cause].leg)
    return end, at_limit(end, cause - len(branch_choices))
