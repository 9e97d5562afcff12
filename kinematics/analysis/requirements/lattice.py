"""Samples of a box that include all its corners, with each one's neighbours."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices

_FEWEST_ON_A_LINE = 9


class Lattice(NamedTuple):
    points: Array  # (n, axes), from 0 to 1
    neighbours: Indices  # (n, 2 · axes): the next point each way, or itself where there is none
    spacing: Array  # (axes,)


def lattice(extents: Array, spacing: float, most: int) -> Lattice:
    """Over a box of those extents: that finely spaced, or as nearly so as about `most` points allow.

    An axis with no extent has the single value 0. The others have odd counts, so that their middles are sampled.
    """
    free = extents > 0
    counts = np.where(free, _FEWEST_ON_A_LINE if free.sum() == 1 else 3, 1)
    wanted = np.where(free, np.maximum(extents / spacing + 1, 5), 1)
    while (counts < wanted).any():
        coarsest = (wanted / counts).argmax()
        if math.prod(counts.tolist()) * (1 + 2 / counts[coarsest]) > most:
            break
        counts[coarsest] += 2
    return _lattice(tuple(counts.tolist()), most)


@lru_cache(maxsize=64)
def _lattice(counts: tuple[int, ...], most: int) -> Lattice:
    last = np.array(counts) - 1
    places: Indices = np.indices(counts).reshape(len(counts), -1).T
    if len(places) > most:
        places = _thinned(places, last, most)
    number = np.full(counts, -1)
    number[tuple(places.T)] = own = np.arange(len(places))
    steps = np.vstack([np.eye(len(counts), dtype=int), -np.eye(len(counts), dtype=int)])
    beside = number[tuple(np.moveaxis((places[:, None] + steps).clip(0, last), -1, 0))]
    spacing = 1 / np.maximum(last, 1)
    return Lattice(places / np.maximum(last, 1), np.where(beside < 0, own[:, None], beside), spacing)


def _thinned(places: Indices, last: Indices, most: int) -> Indices:
    """The corners, the centre and the middles of the faces; and those of the edges, if there is room."""
    inner, axes = ((places > 0) & (places < last)).sum(axis=1), np.count_nonzero(last)
    with_edges = (inner <= 1) | (inner >= axes - 1)
    kept: Indices = places[with_edges if with_edges.sum() <= most else (inner == 0) | (inner >= axes - 1)]
    return kept
