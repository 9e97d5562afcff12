"""Evaluating a field at many points, in pieces short enough to cancel, and finding where it is zero."""

import time
from collections.abc import Callable

import numpy as np

from kinematics.analysis.pooling import Workers
from kinematics.basics.arrays import Array, Indices

CLOSE = 0.01
"""How well a crossing is placed, as a fraction of the edge that it lies on."""

_PIECE_SECONDS = 0.008
_LEAST_POSES, _LARGEST_PIECE = 512, 8192
_MOST_ATTEMPTS = 14


class Sampler:
    """`slacks` maps points (n, axes) to (n, causes). The field is their least, and is positive inside."""

    def __init__(self, slacks: Callable[[Array], Array], workers: Workers, poses_per_point: int = 1) -> None:
        self._slacks, self._workers = slacks, workers
        self._least_piece = max(_LEAST_POSES // poses_per_point, 1)
        self._pieces: dict[object, int] = {}

    def report(self) -> None:
        """Give the caller the chance to cancel."""
        self._workers.report()

    def map(self, function: Callable[[Array], Array], points: Array) -> Array:
        """The function of each row. Its first calls are timed, to find how many rows make a piece."""
        parts: list[Array] = []
        trial = self._least_piece
        while function not in self._pieces and len(points) > trial:
            began = time.thread_time()
            parts.append(self._workers.call(function, points[:trial]))
            seconds, points = time.thread_time() - began, points[trial:]
            if seconds > _PIECE_SECONDS or trial == _LARGEST_PIECE:
                self._pieces[function] = trial
            trial = min(trial * (4 if seconds < _PIECE_SECONDS / 3 else 2), _LARGEST_PIECE)
        piece = self._pieces.get(function, trial)
        if len(points) > piece:
            rest = self._workers.map(function, points, piece)
        else:
            rest = self._workers.call(function, points)
        return np.concatenate([*parts, rest]) if parts else rest

    def slacks(self, points: Array) -> Array:
        return self.map(self._slacks, points)

    def values(self, points: Array) -> Array:
        return self.map(self._least, points)[:, 0]

    def crossings(
        self, inner: Array, outer: Array, ends: Array | None = None, attempts: int = _MOST_ATTEMPTS
    ) -> tuple[Array, Indices]:
        """How far from each inner point to its outer one the field is zero, and which cause makes it so.

        `ends` (2, n) holds the field at both, if that is known. The rule of false position finds most crossings
        in one step; bisection takes over where the field has a fold or a jump.
        """
        if ends is None:
            ends = self.values(np.concatenate([inner, outer])).reshape(2, -1)
        above, below = np.maximum(ends[0], 1e-30), np.minimum(ends[1], -1e-30)
        low, high = np.zeros(len(inner)), np.ones(len(inner))
        shares, causes, active = above / (above - below), np.zeros(len(inner), dtype=int), np.arange(len(inner))
        for attempt in range(attempts):
            span = high - low
            trial = np.clip(shares[active], low + 1e-3 * span, high - 1e-3 * span)
            trial = low + span / 2 if attempt > 1 and attempt % 2 == 0 else trial
            value, causes[active] = self.map(self._least, inner + trial[:, None] * (outer - inner)).T
            slope = np.minimum((above - value) / (trial - low), (value - below) / (high - trial))
            inside = value >= 0
            low, above = np.where(inside, trial, low), np.where(inside, value, above)
            high, below = np.where(inside, high, trial), np.where(inside, below, value)
            shares[active] = low + (high - low) * above / (above - below)
            going = (np.abs(value) > CLOSE * slope) & (high - low > CLOSE)
            if not going.any():
                break
            active, inner, outer, low, high, above, below = (
                each[going] for each in (active, inner, outer, low, high, above, below)
            )
        return shares, causes

    def _least(self, points: Array) -> Array:
        """The field and its cause, side by side."""
        slacks = self._slacks(points)
        if not slacks.shape[1]:
            return np.tile([1.0, 0.0], (len(points), 1))
        causes = slacks.argmin(axis=1)
        return np.column_stack([slacks[np.arange(len(slacks)), causes], causes])
