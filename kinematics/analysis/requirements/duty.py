"""Each drive's RMS force, and the duty that it assumes."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.paths.sources import PoseMotion
from kinematics.analysis.requirements.drives import DriveForces
from kinematics.analysis.requirements.motion_terms import MotionTerms
from kinematics.analysis.requirements.regions import Batch, Paths, reach_from_start
from kinematics.analysis.requirements.search import FINE, Search
from kinematics.basics.arrays import Array
from kinematics.basics.errors import listed

_PHASES = np.pi * (np.arange(24) + 0.5) / 24  # of the stroke out. The stroke back passes the same poses


class Duty(NamedTuple):
    rms_force: Array
    text: str


def duty(search: Search) -> Duty:
    """The required paths, or else each drive's hardest stroke. Any required load is taken at its worst throughout."""
    if search.paths:
        text = f"the path{'s' * (len(search.paths.names) > 1)} {listed(search.paths.names)}, run without a pause"
        return Duty(_over_paths(search, search.paths), text)
    required = search.machine.requirements
    spans = np.where(required.travel.any(axis=1, keepdims=True), required.travel, required.together)
    if not np.ptp(spans, axis=1).any():
        at = search.samples(search.boxes, FINE).batch
        return Duty(np.sqrt(_squares(MotionTerms.own(search.start, at)).max(axis=0)), "holding still")
    pace = "as fast as its speed and acceleration allow" if (required.speed + required.acceleration).any() else "slowly"
    text = f"a sinusoid over the whole travel of one coordinate, {pace}; each drive's worst"
    return Duty(_over_strokes(search, spans), text)


def _squares(terms: MotionTerms) -> Array:
    squares: Array = DriveForces.of(terms).at_full()[0] ** 2
    return squares


def _mean(squares: Array, weights: Array) -> Array:
    """Over the last axis but one, leaving out what is not in reach."""
    weights = np.isfinite(squares) * weights
    with np.errstate(invalid="ignore"):
        mean: Array = (np.nan_to_num(squares) * weights).sum(axis=-2) / weights.sum(axis=-2)
    return mean


def _over_paths(search: Search, paths: Paths) -> Array:
    samples, piece = search.samples(paths, FINE), search.at_once
    pieces = (samples.batch.taken(slice(first, first + piece)) for first in range(0, len(samples.region), piece))
    squares = np.concatenate([_squares(MotionTerms.own(search.start, each)) for each in pieces])
    at_ends = (samples.points == 0) | (samples.points == 1)
    seconds = samples.spacing * paths.durations[samples.region, None] / np.where(at_ends, 2, 1)
    return np.sqrt(_mean(squares, seconds))


def _over_strokes(search: Search, spans: Array) -> Array:
    """A speed or an acceleration that is not required does not limit the pace, and asks for no force."""
    start, required = search.start, search.machine.requirements
    moving = np.flatnonzero(np.ptp(spans, axis=1))
    middle, amplitude = spans[moving].mean(axis=1), np.ptp(spans[moving], axis=1) / 2
    speed, acceleration = required.speed[moving], required.acceleration[moving]
    paces = np.array([speed / amplitude, np.sqrt(acceleration / amplitude)])
    pace = np.where(paces.all(axis=0), paces.min(axis=0), paces.max(axis=0))

    along = np.eye(len(start.pose))[moving, None]
    on_own_line = np.count_nonzero(required.travel[moving], axis=1)[:, None, None] > 0
    others = np.where(on_own_line, 0.0, np.clip(0.0, *required.together.T)) * (1 - along)

    def wave(sizes: Array, shape: Array) -> Array:
        return np.outer(sizes, np.tile(shape, 2))[..., None] * along

    poses = start.pose + others + middle[:, None, None] * along - wave(amplitude, np.cos(_PHASES))
    rates = wave(np.minimum(amplitude * pace, speed), np.sin(_PHASES)) * np.repeat([1, -1], len(_PHASES))[:, None]
    accelerations = wave(np.minimum(amplitude * pace**2, acceleration), np.cos(_PHASES))
    motion = PoseMotion(*(part.reshape(-1, len(start.pose)) for part in (poses, rates, accelerations)))
    at = Batch(motion, *reach_from_start(start, motion.pose))
    squares = _squares(MotionTerms.own(start, at)).reshape(len(moving), 2 * len(_PHASES), -1)
    hardest: Array = np.fmax.reduce(_mean(squares, np.ones(1)), axis=0)
    return np.sqrt(hardest)
