"""The error over a slice of the workspace."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.pooling import in_pieces
from kinematics.analysis.ranges import pose_ranges
from kinematics.analysis.result import Progress, Record
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.basics.arrays import Array, Mask, norm
from kinematics.basics.errors import suggestion
from kinematics.machine.machine import Configuration
from kinematics.model.family import Family
from kinematics.model.limits import ON_LIMIT, angular

_TICKS = 61
_PIECE = 512


class ErrorMap(Record):
    axes: tuple[int, ...]  # two pose coordinates, or the only one
    ticks: Array  # (axes, n)
    rss: Array  # (n, n, measures) or (n, measures); NaN outside the workspace


def map_axes(family: Family, names: Sequence[str] = ()) -> tuple[int, ...]:
    """The pose coordinates of those names; by default x and y, or else the last two."""
    known = [coordinate.name for coordinate in family.pose]
    names = names or (("x", "y") if {"x", "y"} <= set(known) else known[-2:])
    for name in names:
        if name not in known:
            raise ValueError(f"{name!r} is not a pose coordinate. {suggestion(name, known)}")
    if len(set(names)) != min(2, len(known)) or len(names) > 2:
        raise ValueError(f"The map needs {min(2, len(known))} different pose coordinates, of {', '.join(known)}.")
    return tuple(known.index(name) for name in names)


def error_map(
    model: ErrorModel, c: Configuration, tolerances: Array, axes: tuple[int, ...], progress: Progress
) -> ErrorMap:
    """The slice through `c`, widened until it holds all of the workspace or reaches far."""
    family, chosen = c.machine.family, list(axes)
    furthest = np.where(angular(family.pose), np.pi, 2 * family.size)[chosen]
    spans = pose_ranges(c)[chosen] - c.pose[chosen, None]
    spans += np.array([-1, 1]) * np.maximum(0.05 * np.ptp(spans, axis=1), 1e-3 * furthest)[:, None]
    for _ in range(8):
        lower, upper = np.clip(spans.T, -furthest, furthest)
        ticks = c.pose[chosen, None] + np.linspace(lower, upper, _TICKS).T
        state, q, inside = _slice(c, chosen, ticks)
        touched = np.array([[inside.take(end, axis).any() for end in (0, -1)] for axis in range(len(axes))])
        if not touched.any():
            break
        spans += 0.2 * np.ptp(spans, axis=1)[:, None] * touched * [-1, 1]
    state, q = state[inside], q[inside]

    def root_sum_of_squares(rows: slice) -> Array:
        with np.errstate(invalid="ignore", over="ignore"):  # at a singular sample
            return norm(model.sensitivity(state[rows], q[rows]) * tolerances)

    rss = np.full((*inside.shape, len(model.measures)), np.nan)
    if len(q):
        rss[inside] = np.concatenate(in_pieces(root_sum_of_squares, len(q), _PIECE, progress))
    return ErrorMap(axes=axes, ticks=ticks, rss=rss)


def _slice(c: Configuration, axes: list[int], ticks: Array) -> tuple[Array, Array, Mask]:
    grid = np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1)
    poses = np.tile(c.pose, (*grid.shape[:-1], 1))
    poses[..., axes] = grid
    state, q, reach_margin = c.machine.reach(poses, c.inverse_hints)
    slack = c.machine.limits.slack(state, q, any_turn=True)
    return state, q, np.asarray((reach_margin >= 0).all(axis=-1) & (slack >= -ON_LIMIT).all(axis=-1))
