"""Choosing free values, such as an orientation or a spare drive, to leave the most slack. All work on many at once."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from kinematics.basics.arrays import Array

_NUDGE = 1e-5
_LINEAR_STEPS = 6


def least(slacks: Array) -> Array:
    """The minimum over the last axis, which is short: numpy is many times quicker across its slices."""
    return reduce(np.minimum, np.moveaxis(slacks, -1, 0), np.ones(slacks.shape[:-1]))


def best_together(slacks_at: Callable[[Array], Array], values: Array, ranges: Array, step: Array, rounds: int) -> Array:
    """Values (n, k) moved within `ranges` (2, k) to raise their least slack, at first by up to `step` (k,).

    `slacks_at` maps trials (n, m, k) to (n, m, causes). The best values lie where several limits bind at once,
    which no lattice of trials hits, so each round solves the linear programme of the slacks' tangents.
    """
    nudges = np.vstack([np.zeros(len(step)), np.diag(_NUDGE * step)])
    slacks = slacks_at(values[:, None] + nudges)
    for done in range(rounds):
        slopes = (slacks[:, 1:] - slacks[:, :1]).mT / _NUDGE
        low, high = np.clip((ranges[:, None] - values) / step, -(0.5**done), 0.5**done)
        trials = values + step * linear_best(slacks[:, 0], slopes, low, high)
        found = slacks_at(trials[:, None] + (nudges if done < rounds - 1 else nudges[:1]))
        better = least(found[:, 0]) > least(slacks[:, 0])
        values = np.where(better[:, None], trials, values)
        slacks = np.where(better[:, None, None], found, slacks)
    return values


def linear_best(slacks: Array, slopes: Array, low: Array, high: Array, steps: int = _LINEAR_STEPS) -> Array:
    """The move (n, k) between `low` and `high` that maximises the least of slacks + slopes·move (Dikin's method)."""
    (count, causes, k), move = slopes.shape, (low + high) / 2
    rows = np.zeros((count, causes + 2 * k, k + 1))  # by the move, and by the floor that every slack must clear
    scale = np.abs(slopes).max(axis=(1, 2))[:, None] + 1e-12
    rows[:, :causes, :k], rows[:, :causes, k] = slopes / scale[..., None], -1
    rows[:, causes:, :k] = np.vstack([np.eye(k), -np.eye(k)])
    tangents = (slacks + (slopes @ move[..., None])[..., 0]) / scale
    room = np.hstack([tangents - tangents.min(axis=1, keepdims=True) + 1, move - low, high - move])
    for _ in range(steps):
        scaled = rows / room[..., None]
        direction = np.linalg.solve(scaled.mT @ scaled, np.eye(k + 1)[k:].T[None])
        change = (scaled @ direction)[..., 0]
        length = 0.85 / -change.min(axis=1, keepdims=True)
        move, room = move + length * direction[:, :k, 0], room * (1 + length * change)
    return move


def best_apart(slack_at: Callable[[Array], Array], ranges: Array, halvings: int) -> Array:
    """The best values (..., k) within `ranges` (2, k), where `slack_at` gives each a slack that is its own alone."""
    trials = np.linspace(ranges[0], ranges[1], 5)
    slacks = np.array([slack_at(trial) for trial in trials])
    best: Array = trials[slacks.argmax(axis=0), np.arange(trials.shape[1])]
    most = slacks.max(axis=0)
    for step in (trials[1] - trials[0]) / 2 ** np.arange(1, halvings + 1)[:, None]:
        for trial in np.clip([best - step, best + step], *ranges):
            slack = slack_at(trial)
            best, most = np.where(slack > most, trial, best), np.maximum(slack, most)
    return best
