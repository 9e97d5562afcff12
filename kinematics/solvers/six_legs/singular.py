"""The real solutions of a platform whose paths did not all end at simple ones.

A multiple solution is approached by several paths, each only roughly. A curve of solutions is met by some path,
but at a complex point. So real least squares starts from the paths' ends and from all around. What it finds
is a continuum if nudging it gives more solutions than a platform can have apart.
"""

import numpy as np

from kinematics.basics.arrays import Array, Indices, norm, unit
from kinematics.basics.rotations import orthonormal
from kinematics.solvers.results import CLOSED
from kinematics.solvers.six_legs.descent import Frames, Legs
from kinematics.solvers.six_legs.quadrics import PATHS

LONGEST = 500
"""With legs of more sizes than this, rounding can hide a solution or feign a continuum."""

_SCATTERED = 96
_NUDGED, _NUDGES = 4, 64
_SAMPLES = 12


def cannot_meet(legs: Legs) -> bool:
    """Whether some two legs, with the plates between their ends, have one side too long for a quadrilateral."""
    below, above = (norm(joints[:, None] - joints) for joints in (legs.base, legs.platform))
    sides = np.array(np.broadcast_arrays(below, above, legs.lengths, legs.lengths[:, None]))
    return bool((2 * sides.max(axis=0) > sides.sum(axis=0) * (1 + 1e-14) + CLOSED).any())


def examine(legs: Legs, seeds: Frames, always_singular: bool) -> tuple[Frames, bool]:
    """The real solutions, and whether they are only samples of a continuum. The first seed is kept if it closes."""
    starts = seeds.joined(_centres(seeds)).joined(legs.scattered(_SCATTERED * (1 + 2 * always_singular)))
    found, errors = _closing(legs, starts)
    if always_singular and len(errors):
        return _spread_out(found), True
    distinct = _distinct(legs, found, errors, 1e-2)
    _, values, directions = np.linalg.svd(legs.linearised(found.at(distinct))[1])
    weak = np.flatnonzero(values[:, -1] < 1e-4)[:_NUDGED].repeat(_NUDGES)
    if len(weak) and legs.lengths.mean() <= LONGEST:
        mixtures = np.random.default_rng(0).normal(size=(len(weak), 6)) * (values[weak] < 1e-4)
        sizes = np.resize(np.linspace(0.002, 0.2, _NUDGES), len(weak))[:, None]
        steps = sizes * (unit(mixtures)[:, None] @ directions[weak])[:, 0]
        more, more_errors = _closing(legs, legs.moved(found.at(distinct[weak]), steps))
        found, errors = found.joined(more), np.concatenate([errors, more_errors])
        exact = errors < max(1e-12, 10 * legs.rounding)
        if len(_distinct(legs, found.at(exact), errors[exact], 1e-3)) > PATHS:
            return _spread_out(found), True
        distinct = _distinct(legs, found, errors, 1e-2)
    return found.at(distinct[-PATHS:]), False


def _centres(seeds: Frames) -> Frames:
    """The mean of each cluster. Paths approach a multiple solution evenly from all sides, so their errors cancel."""
    near = seeds.gaps() < 1e-2
    weights = near / near.sum(axis=1, keepdims=True)
    return Frames(weights @ seeds.position, orthonormal(orthonormal(np.tensordot(weights, seeds.rotation, 1))))


def _closing(legs: Legs, starts: Frames) -> tuple[Frames, Array]:
    """The solutions that descent reaches, with their errors."""
    frames, errors = legs.descend(starts, 30)
    unfinished = (errors > 10 * legs.rounding) & (errors < 1e-4)
    (frames.position[unfinished], frames.rotation[unfinished]), errors[unfinished] = legs.descend(
        frames.at(unfinished), 25, exact=True
    )
    closed = errors < CLOSED / 4
    return frames.at(closed), errors[closed]


def _distinct(legs: Legs, frames: Frames, errors: Array, widest: float) -> Indices:
    """The best of each set of frames that lie within their own uncertainty, up to `widest`, of one another.

    Among those that close to rounding, the most singular is the nearest to a multiple solution. Newton's step from
    one of those covers only part of the way there, so the uncertainty is several times that step.
    """
    weakest = np.linalg.svd(legs.linearised(frames)[1], compute_uv=False)[:, -1]
    blur = np.minimum((10 * errors + 4 * (legs.rounding + legs.roughness)) / (weakest + 1e-30) + 3e-8, widest)
    same = frames.gaps() < np.maximum(blur[:, None], blur)
    kept: list[int] = []
    for index in np.lexsort((weakest, np.maximum(errors, legs.rounding))):
        if not same[index, kept].any():
            kept.append(index)
    return np.array(kept, dtype=int)


def _spread_out(frames: Frames) -> Frames:
    """The first frame, and then again and again the one farthest from those chosen."""
    gaps, chosen = frames.gaps(), [0]
    while len(chosen) < _SAMPLES and (apart := gaps[chosen].min(axis=0)).max() > 1e-3:
        chosen.append(int(apart.argmax()))
    return frames.at(np.array(chosen))
