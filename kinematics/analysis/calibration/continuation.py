"""Many straight moves of the drives at once, each in its own mode."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, inverse_condition, norm, solved
from kinematics.machine.machine import Machine
from kinematics.machine.moves.continuation import TRUSTED_CHANGE
from kinematics.model.family import Family
from kinematics.model.limits import ON_LIMIT, scales
from kinematics.model.polishing import polished

_LONGEST = 0.15  # of a step, in sizes or radians
_MOST_STEPS = 80
_FINE, _COARSE = 1 / 200, 1 / 10  # of the longest step: where a move that is held up is given up
_SOUND_MARGIN = 0.3  # of home's. Nearer a singularity, play and load move the platform more than its errors do


class Tracked(NamedTuple):
    """Where each move ended."""

    states: Array
    q: Array
    arrived: Mask

    @property
    def whole_rows(self) -> Mask:
        """With leading axes of rows and ends, the rows in which both ends arrived."""
        return np.asarray(self.arrived.all(axis=1))

    def taken(self, rows: Indices | Mask) -> "Tracked":
        return Tracked(self.states[rows], self.q[rows], self.arrived[rows])

    def reshaped(self, *shape: int) -> "Tracked":
        """A copy with those leading axes."""
        states, q = (each.reshape(*shape, each.shape[-1]).copy() for each in (self.states, self.q))
        return Tracked(states, q, self.arrived.reshape(shape).copy())


def track_many(
    family: Family, states: Array, q: Array, targets: Array, allowed: Callable[[Array, Array], Mask] | None = None
) -> Tracked:
    """From one configuration, or one for each of the `targets` (n, drives). Those of redundant drives are ignored."""
    states = np.broadcast_to(states, (len(targets), states.shape[-1])).copy()
    start = np.broadcast_to(q, targets.shape)
    moves, q = targets - start, start.copy()
    moves[:, list(family.redundant)] = 0.0
    longest = 1 / np.maximum(np.abs(moves / scales(family.drives, family.size)).max(axis=1) / _LONGEST, 1.0)
    done, strides, jacobians = np.zeros(len(q)), longest.copy(), _jacobians(family, states, q).copy()
    for _ in range(_MOST_STEPS):
        rows = np.flatnonzero((done < 1) & (strides > (_COARSE if allowed else _FINE) * longest))
        if not len(rows):
            break
        shares = np.minimum(done[rows] + strides[rows], 1.0)
        ahead = start[rows] + shares[:, None] * moves[rows]
        ahead[:, list(family.redundant)] = q[rows][:, list(family.redundant)]
        there, sound = polished(family, states[rows], ahead, 10)
        there[~sound] = states[rows[~sound]]
        ahead, before = family.settle(there, ahead), jacobians[rows]
        after = _jacobians(family, there, ahead)
        change = np.nan_to_num(solved(before.mT @ before, before.mT @ (after - before)), nan=1.0)
        large = sound & (norm(change.reshape(len(rows), -1)) > TRUSTED_CHANGE)
        sound[large] = np.abs(np.linalg.eigvals(change[large])).max(axis=-1, initial=0) < TRUSTED_CHANGE
        if allowed:
            sound &= allowed(there, ahead)
        went = rows[sound]
        states[went], q[went], done[went], jacobians[went] = there[sound], ahead[sound], shares[sound], after[sound]
        strides[rows] = np.where(sound, np.minimum(1.5 * strides[rows], longest[rows]), strides[rows] / 3)
    return Tracked(states, q, done >= 1)


def _jacobians(family: Family, states: Array, q: Array) -> Array:
    by_step = family.closure(states, q).by_step
    return by_step[:, : by_step.shape[1] - len(family.redundant)]


def track_within_limits(machine: Machine, targets: Array) -> Tracked:
    """From home, as far as each move stays well away from singularities and within the limits."""
    family, home = machine.family, machine.home
    least_margin = _SOUND_MARGIN * inverse_condition(_jacobians(family, home.state[None], home.q[None]))
    least_slack = np.minimum(home.slack, 0.0) - ON_LIMIT

    def allowed(states: Array, q: Array) -> Mask:
        sound: Mask = inverse_condition(np.nan_to_num(_jacobians(family, states, q))) >= least_margin
        return sound & (machine.limits.slack(states, q) >= least_slack).all(axis=-1)

    return track_many(family, home.state, home.q, targets, allowed)


def random_drives(machine: Machine, count: int, seed: int = 0) -> Array:
    """Anywhere within the strokes, and more often near their ends."""
    lower, upper = machine.stroke.T
    targets: Array = lower + (upper - lower) * np.random.default_rng(seed).beta(0.6, 0.6, (count, len(lower)))
    return targets
