"""From joints and lengths to real frames, with a status that says what is known."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, Points, Rotations, norm
from kinematics.solvers.results import STATUSES, Assembled, Status
from kinematics.solvers.six_legs.descent import Frames, Legs
from kinematics.solvers.six_legs.homotopy import follow, orthonormal_rows, start_system
from kinematics.solvers.six_legs.paths import FATE, INFINITE, LOST, REGULAR
from kinematics.solvers.six_legs.plates import Plates
from kinematics.solvers.six_legs.quadrics import PATHS, frame_of, leg_rows
from kinematics.solvers.six_legs.singular import LONGEST, cannot_meet, examine

# Each way of tracking that is tried in turn: the start system's seed, the corrector's tolerance, and the detour.
# Any seed works; these give short paths.
_ATTEMPTS = ((8, 0.006, 1 + 0j), (8, 0.003, 0.8 + 0.6j), (3, 0.001, 0.6 - 0.8j), (4, 0.0003, 1j))
_AT_ONCE = 256  # rows, to bound the memory that a long batch takes
_REAL, _NEARLY_REAL = 1e-8, 1e-4


class _Ends(NamedTuple):
    """The real frame nearest to the end of each path, shape (n, PATHS, ...), and what to make of it."""

    position: Points
    rotation: Rotations
    real: Mask  # a simple real solution
    doubtful: Mask  # perhaps near a real solution
    lost: Mask  # (n,): some path is not accounted for


def platform_frames(
    base: Points,
    platform: Points,
    lengths: Array,
    size: float,
    roughness: float,
    near: Array | None,
    always_singular: Mask,
) -> Assembled:
    """The frames that give the legs each row of `lengths` (n, 6), as a position and then the rows of a rotation.

    `base` is (6, 3) or (n, 6, 3), and `platform` (6, 3). `roughness` is the error, in sizes, that they and the lengths
    already have. Where the answer is only samples, the frame `near` is among them if it closes. `always_singular`,
    for all rows or for each, marks joints that are singular at every pose.
    """
    joints, singular = np.empty((len(lengths), 2, 6, 3)), np.empty(len(lengths), dtype=bool)
    joints[:, 0], joints[:, 1], singular[:] = base, platform, always_singular
    real, status = np.empty((len(lengths), PATHS), dtype=bool), np.empty(len(lengths), dtype=int)
    found: list[Array] = [np.empty((0, 12))]
    for first in range(0, len(lengths), _AT_ONCE):
        rows = slice(first, first + _AT_ONCE)
        plates = Plates.of(joints[rows], lengths[rows], size, roughness)
        ends, status[rows] = _solved(plates, near, singular[rows])
        real[rows] = ends.real
        found.append(plates.restored(ends.real.nonzero()[0], ends.position[ends.real], ends.rotation[ends.real]))
    counts = real.sum(axis=1)
    frames = np.full((len(lengths), counts.max(initial=0), 12), np.nan)
    frames[np.arange(frames.shape[1]) < counts[:, None]] = np.concatenate(found)
    return Assembled(frames, counts, status)


def _solved(plates: Plates, near: Array | None, always_singular: Mask) -> tuple[_Ends, Indices]:
    """Ends whose real ones are all the solutions that are known, and each row's status."""
    ends = _tracked(plates, 0)
    possible = plates.possible
    ends.real[~possible] = False
    status = np.full(len(possible), STATUSES.index(Status.COMPLETE))
    for row in np.flatnonzero(possible & (ends.lost | ends.doubtful.any(axis=1) | always_singular)):
        one = plates.row(int(row))
        seeds = one.reduced(np.empty((0, 12)) if near is None else near[None])
        found, known = _resolve_doubtful_paths(
            one, _Ends._make(part[row, None] for part in ends), seeds, always_singular[row]
        )
        count, status[row] = len(found.position), STATUSES.index(known)
        ends.position[row, :count], ends.rotation[row, :count] = found
        ends.real[row] = np.arange(PATHS) < count
    return ends, status


def _tracked(plates: Plates, attempt: int) -> _Ends:
    seed, tolerance, detour = _ATTEMPTS[attempt]
    start = start_system(seed, plates.flat and attempt < 2)
    # No real pose has its centroids further apart than the legs' mean length, so in this unit |eᵀe| ≥ ½ at all.
    scale = np.maximum(plates.lengths.sum(axis=1) / 6, 0.5)
    joints, lengths = plates.joints @ start.turns.mT / scale[:, None, None, None], plates.lengths / scale[:, None]
    targets = orthonormal_rows(leg_rows(joints[:, 0], joints[:, 1], lengths))
    points, logs = follow(start, targets, tolerance, 1e-4 / np.maximum(scale, 1) ** 2, detour)
    points, fates = start.images(points), np.tile(logs[..., FATE], len(start.mirrors))

    points *= np.exp(-0.5j * np.angle((points[..., 4:] ** 2).sum(axis=-1, keepdims=True)))
    imaginary, regular = norm(points.imag), fates == REGULAR
    position, rotation = frame_of(points.real)
    errors = norm(position[:, :, None] + joints[:, 1:] @ rotation.mT - joints[:, :1]) - lengths[:, None]
    real = regular & (imaginary < _REAL) & (norm(errors) < 1e-12)
    doubtful = ~real & np.where(regular, ~(imaginary > _NEARLY_REAL), fates != INFINITE)
    position, rotation = position @ start.turns[0] * scale[:, None, None], start.turns[0].T @ rotation @ start.turns[1]
    return _Ends(position, rotation, real, doubtful, (fates == LOST).any(axis=1) | (scale > LONGEST))


def _resolve_doubtful_paths(plates: Plates, ends: _Ends, seeds: Frames, always_singular: bool) -> tuple[Frames, Status]:
    """The solutions of one platform for which the first tracking left something open."""
    legs = Legs(plates.joints[0, 0], plates.joints[0, 1], plates.lengths[0], plates.roughness)
    if cannot_meet(legs):
        return seeds.at(slice(0)), Status.COMPLETE
    for attempt in range(1, len(_ATTEMPTS) + 1):
        hopeful = (ends.real | ends.doubtful) & (norm(ends.position) < 2 * legs.lengths.mean() + 1)
        seeds = seeds.joined(Frames(ends.position[hopeful], ends.rotation[hopeful]))
        if not ends.lost[0] or always_singular or attempt == len(_ATTEMPTS):
            break
        ends = _tracked(plates, attempt)
    if not (ends.lost[0] or ends.doubtful.any() or always_singular):
        return Frames(ends.position[ends.real], ends.rotation[ends.real]), Status.COMPLETE
    found, moving = examine(legs, seeds, always_singular)
    if moving:
        return found, Status.CONTINUUM
    return found, Status.PARTIAL if ends.lost[0] and not always_singular else Status.COMPLETE
