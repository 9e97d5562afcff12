"""The first singularity along straight moves of the pose."""

import numpy as np

from kinematics.analysis.pooling import Workers
from kinematics.analysis.singularity.margins import PIECE, Loss, Probe
from kinematics.basics.arrays import Array, Mask, unit
from kinematics.machine.machine import Configuration
from kinematics.solvers.crossings import clearance, doubtful_steps
from kinematics.solvers.results import SINGULAR

ROUGH, FINE, EXACT = 3, 5, 10
"""Rounds of narrowing, each by a factor of eight."""

_CUTS = np.linspace(0, 1, 9)
_NOISE = 1e-12  # an inverse margin below this is lost in rounding
_LAST_STRETCH = 1e-4  # of a ray: over so little of it, the Jacobian is as good as linear


def first_stops(start: Configuration, rays: Array, samples: int, rounds: int, workers: Workers) -> Array:
    """The fraction of each ray (n, pose) at which it first meets a singularity or leaves reach, or else infinity.

    Every step that may hold either is cut up, round after round. The first that is still in doubt is the stop.
    """
    owners, stops = np.arange(len(rays)), np.full(len(rays), np.inf)
    fractions = np.tile(np.linspace(0, 1, samples + 1), (len(rays), 1))
    for _ in range(rounds + 1):
        poses = start.pose + fractions[..., None] * rays[owners, None]
        doubtful = workers.map(lambda some: _doubtful(start, some).astype(float), poses, PIECE // poses.shape[1])
        rows, steps = np.nonzero(doubtful)
        if not len(rows):
            return stops
        low, high = fractions[rows, steps, None], fractions[rows, steps + 1, None]
        owners, fractions = owners[rows], low + _CUTS * (high - low)
    np.minimum.at(stops, owners, fractions[:, 0])
    if rounds == EXACT:
        stopped = np.isfinite(stops)
        stops[stopped] += _left_to_root(start, rays[stopped], stops[stopped])
    return stops


def _doubtful(start: Configuration, poses: Array) -> Mask:
    """Which steps between evenly spaced poses (runs, n, pose) may hold the first stop, shape (runs, n − 1)."""
    probe, places = Probe(start, poses), np.arange(poses.shape[1], dtype=float)
    free = np.logical_and.accumulate(probe.reached, axis=1)
    if not free.any():
        return np.broadcast_to(places[:-1] == 0, free[:, 1:].shape)
    probe = probe.among(free)
    regular = (probe.of(Loss.CONTROL) > SINGULAR) & (probe.of(Loss.LEG) > _NOISE) & (probe.of(Loss.CHAIN) > _NOISE)

    def in_runs(values: Array) -> Array:
        whole = np.full((*free.shape, *values.shape[1:]), np.nan)
        whole[free] = values
        return whole

    ended = ~np.logical_and.accumulate(in_runs(regular.astype(float)) == 1, axis=1)
    doubtful: Mask = ended[:, 1:].copy()
    for loss in (Loss.CONTROL, Loss.CHAIN):
        matrices, rank = probe.matrix(loss)
        doubtful |= doubtful_steps(places, in_runs(matrices), in_runs(probe.of(loss)), rank)
    legs = np.maximum(np.column_stack([probe.drives, probe.reach_margin]), _NOISE)
    legs = np.moveaxis(in_runs(legs), -1, 0)  # each is judged as a matrix of one entry
    doubtful |= doubtful_steps(places, legs[..., None, None], np.ones_like(legs)).any(axis=0)
    doubtful &= ~ended[:, :-1]
    doubtful[:, 0] |= ended[:, 0]
    return doubtful


def _left_to_root(start: Configuration, rays: Array, fractions: Array) -> Array:
    """How much further each ray's forward singularity is, where it stopped just short of one as a move does."""
    ends = fractions[:, None] + [-_LAST_STRETCH / 100, 0, _LAST_STRETCH]
    probe = Probe(start, start.pose + ends[..., None] * rays[:, None])
    jacobians = probe.matrix(Loss.CONTROL)[0]
    left = clearance(jacobians[:, 0], jacobians[:, 1])
    further = _LAST_STRETCH / 100 * left / np.maximum(1 - left, _NOISE)
    return np.where(probe.reached.all(axis=1) & (further > 0) & (further < _LAST_STRETCH), further, 0.0)


def spread_directions(dimensions: int) -> Array:
    """Unit vectors about 0.3 rad apart, or closer."""
    if dimensions == 1:
        return np.array([[-1.0], [1.0]])
    if dimensions == 2:
        turns = np.arange(48) * np.pi / 24
        return np.stack([np.cos(turns), np.sin(turns)], axis=-1)
    if dimensions > 3:
        return unit(np.random.default_rng(0).normal(size=(150 * dimensions, dimensions)))
    heights, turns = np.linspace(-1, 1, 140), np.arange(140) * np.pi * (3 - np.sqrt(5))  # a Fibonacci spiral
    return np.stack([np.sqrt(1 - heights**2) * np.cos(turns), np.sqrt(1 - heights**2) * np.sin(turns), heights], -1)
