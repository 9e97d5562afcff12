"""A slice of the workspace along one or two pose coordinates, over which a study maps its figures."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.analysis.pooling import in_pieces
from kinematics.analysis.ranges import pose_ranges
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, Mask
from kinematics.basics.errors import suggestion
from kinematics.machine.machine import Configuration
from kinematics.model.family import Family
from kinematics.model.limits import ON_LIMIT, angular

CAP = 4  # times the median: a figure that grows without bound at a singularity would wash the rest of the map out
TICKS = 61
_PIECE = 512
_MOST_WIDENINGS = 8


class Slice(NamedTuple):
    ticks: Array  # (axes, n)
    inside: Mask  # (n, n) or (n,): in reach and within the limits
    state: Array  # with `q`, one row for each node that is inside
    q: Array

    def mapped(self, measure: Callable[[Array, Array], Array], width: int, progress: Progress) -> Array:
        """`measure` turns states and drives into (rows, width). Nodes outside the workspace get NaN."""
        values = np.full((*self.inside.shape, width), np.nan)
        if len(self.q):
            pieces = in_pieces(lambda rows: measure(self.state[rows], self.q[rows]), len(self.q), _PIECE, progress)
            values[self.inside] = np.concatenate(pieces)
        return values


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


def slice_through(c: Configuration, axes: Sequence[int], count: int = TICKS) -> Slice:
    """With `count` nodes each way, and widened until it holds all of the workspace or reaches far."""
    family, chosen = c.machine.family, list(axes)
    furthest = np.where(angular(family.pose), np.pi, 2 * family.size)[chosen]
    spans = pose_ranges(c)[chosen] - c.pose[chosen, None]
    spans += np.array([-1, 1]) * np.maximum(0.05 * np.ptp(spans, axis=1), 1e-3 * furthest)[:, None]
    for _ in range(_MOST_WIDENINGS):
        lower, upper = np.clip(spans.T, -furthest, furthest)
        ticks = c.pose[chosen, None] + np.linspace(lower, upper, count).T
        state, q, inside = _nodes(c, chosen, ticks)
        touched = np.array([[inside.take(end, axis).any() for end in (0, -1)] for axis in range(len(axes))])
        if not touched.any():
            break
        spans += 0.2 * np.ptp(spans, axis=1)[:, None] * touched * [-1, 1]
    return Slice(ticks, inside, state[inside], q[inside])


def _nodes(c: Configuration, axes: list[int], ticks: Array) -> tuple[Array, Array, Mask]:
    grid = np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1)
    poses = np.tile(c.pose, (*grid.shape[:-1], 1))
    poses[..., axes] = grid
    state, q, reach_margin = c.machine.reach(poses, c.inverse_hints)
    slack = c.machine.limits.slack(state, q, any_turn=True)
    return state, q, np.asarray((reach_margin >= 0).all(axis=-1) & (slack >= -ON_LIMIT).all(axis=-1))


def capped(values: Array, title: str) -> tuple[Array, str]:
    """A map as it is drawn, and a title that says if `CAP` has cut it."""
    finite = values[np.isfinite(values)]
    if finite.size and np.nanmax(values) > (cap := CAP * np.median(finite)) > 0:
        return np.minimum(values, cap), f"{title}, capped"
    return values, title
