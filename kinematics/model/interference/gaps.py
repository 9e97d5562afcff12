"""The gaps between a machine's bodies in any configurations."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask
from kinematics.model.interference.pairs import Pairs
from kinematics.model.structure import Frame
from kinematics.solvers.distances.nearest import furthest_moves, least_distances

Pair: TypeAlias = tuple[str, str]

_OVERLAP = 2e-9  # in sizes: bodies that a move has stopped at a gap of zero do not yet overlap
_HORIZON = 0.05  # in sizes: a search for a limit needs no gap that is wider than this beyond it
_DEEPEST = 0.005  # nor any overlap that is deeper than this, which would be dear to measure
_THINNEST = 1e-5  # in sizes: no move is looked at more closely than this
_MOST_LOOKS = 4000  # between two samples of a move
_STEEPER = 5.0  # solids beside a joint are always close, so their gap counts for this much more in that search


class LeastGap(NamedTuple):
    """For each configuration."""

    distance: Array  # in the design's unit: negative for an overlap, and infinite if nothing can meet
    pair: Indices  # among `Gaps.pairs`; −1 if nothing can meet
    beside_joint: Mask  # whether that pair share a joint and meet beside it, where they need keep no gap


class Gaps:
    """Every method takes states and drives with any leading axes."""

    def __init__(self, pairs: Pairs, link_frames: Callable[[Array, Array], Frame], size: float) -> None:
        """`link_frames` says how each link has moved from the drawing, with the links along the last leading axis."""
        self._search, self.pairs, self._named, beside_joint = pairs
        self._kinds, self._link_frames, self._size = beside_joint.astype(int), link_frames, size
        self._named_or_none = np.append(self._named, -1)
        self._frames_of_one = lru_cache(maxsize=4)(self._frames_from_bytes)
        self._thinnest = max(self._search.solids.thinnest, _THINNEST)

    def overlaps(self, state: Array, q: Array) -> list[tuple[Pair, ...]]:
        """The pairs of bodies that overlap in each configuration, in one flat list."""
        least, _ = self._measure(self._frames(state, q), self._named, np.full(len(self.pairs), -_OVERLAP), -_OVERLAP)
        rows = least.reshape(int(np.prod(least.shape[:-1])), len(self.pairs)) < -_OVERLAP
        return [tuple(self.pairs[index] for index in np.flatnonzero(row)) for row in rows]

    def least(self, state: Array, q: Array) -> LeastGap:
        """The least distance between two surfaces. Bodies beside a joint that they share count only if they overlap."""
        least, which = self._measure(self._frames(state, q), self._kinds, np.array([np.inf, -_OVERLAP]))
        least[..., 1] = np.where(which[..., 1] < 0, np.inf, least[..., 1])
        return self._lesser(least * self._size, which)

    def against(self, wanted: float, state: Array, q: Array) -> LeastGap:
        """As a limit sees it: continuous, and `wanted` where bodies touch beside a joint. It is cut off both ways."""
        return self._against(wanted, self._frames(state, q))

    def dips(self, wanted: float, state: Array, q: Array, distances: Array) -> Array:
        """Where between the close samples of a move, as row numbers with fractions, bodies first come too near.

        `distances` are `against` the gap at each row. A step is looked into if a link moves far enough in it to use up
        what there is to spare, and to pass through another. The links are then taken to move evenly.
        """
        frames, spare = self._frames(state, q), (distances - wanted) / self._size
        moves = furthest_moves(self._search, frames)
        finest = wanted / self._size + self._thinnest
        found = []
        for row in np.flatnonzero((moves > finest) & (2 * moves > spare[:-1] + spare[1:])):
            shares = np.linspace(0, 1, 2 + min(int(moves[row] / finest), _MOST_LOOKS))[1:-1]
            between = frames[row] + shares[:, None, None] * (frames[row + 1] - frames[row])
            near = self._against(wanted, between).distance
            broken = np.flatnonzero(near < min(wanted, distances[row]))
            if len(broken):
                first_stretch = np.split(broken, np.flatnonzero(np.diff(broken) > 1) + 1)[0]
                found.append(row + shares[first_stretch[near[first_stretch].argmin()]])
        return np.array(found)

    def _against(self, wanted: float, frames: Array) -> LeastGap:
        horizons = np.array([wanted / self._size + _HORIZON, _HORIZON / _STEEPER])
        least, which = self._measure(frames, self._kinds, horizons, enough=-_DEEPEST)
        least = np.maximum(least, -_DEEPEST)
        return self._lesser(least * [self._size, _STEEPER * self._size] + [0.0, wanted], which)

    def _lesser(self, least: Array, which: Indices) -> LeastGap:
        beside_joint = (least[..., 1] < least[..., 0]) & (which[..., 1] >= 0)
        bundle = np.where(beside_joint, which[..., 1], which[..., 0])
        return LeastGap(np.minimum(least[..., 0], least[..., 1]), self._named_or_none[bundle], beside_joint)

    def _frames(self, state: Array, q: Array) -> Array:
        """Shape (..., links, 12), as `least_distances` reads them. A step of a move asks for its two ends again."""
        if state.ndim == q.ndim == 1:
            return self._frames_of_one(state.astype(float).tobytes(), q.astype(float).tobytes())
        if state.shape[:-1] == q.shape[:-1] == (2,):
            return np.array([self._frames(*end) for end in zip(state, q, strict=True)])
        return self._worked_out_frames(state, q)

    def _frames_from_bytes(self, state: bytes, q: bytes) -> Array:
        return self._worked_out_frames(np.frombuffer(state).copy(), np.frombuffer(q).copy())

    def _worked_out_frames(self, state: Array, q: Array) -> Array:
        shape = np.broadcast_shapes(state.shape[:-1], q.shape[:-1])
        state, q = (np.broadcast_to(each, (*shape, each.shape[-1])).reshape(-1, each.shape[-1]) for each in (state, q))
        position, rotation = self._link_frames(state, q)
        frames = np.empty((len(q), position.shape[-2], 4, 3))
        frames[..., :3, :], frames[..., 3, :] = rotation.mT, position / self._size
        return frames.reshape(*shape, frames.shape[1], 12)

    def _measure(
        self, frames: Array, slots: Indices, horizons: Array, enough: float = -np.inf
    ) -> tuple[Array, Indices]:
        shape, rows = frames.shape[:-2], frames.reshape(-1, *frames.shape[-2:])
        least, which = least_distances(self._search, rows, slots, horizons, enough)
        return least.reshape(*shape, len(horizons)), which.reshape(*shape, len(horizons))
