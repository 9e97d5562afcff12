"""The largest box and cylinder inside a workspace, with their sides along its axes.

A shape that stands on some columns is as tall as the least room among them. So for each of a few levels, every base is
tried on blocks of columns, and the best is then moved about on the columns themselves.
"""

import itertools
import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from kinematics.analysis.workspace.result import Fit
from kinematics.analysis.workspace.runs import Runs
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.basics.arrays import Array, Indices, norm

_LEVELS = 7
_BLOCKS = 12  # along each side, in the search through all placements
_FINEST = 128  # columns along each side, in the search that follows it
_CIRCLE_CENTRES = 40  # tried along each side
_Place = tuple[int, ...]


class _Room(NamedTuple):
    """For each column, how far the run through one level goes down and up from it, in cells; −∞ without one."""

    level: float
    clear: Array  # (2, rows, columns); in two dimensions there is one column

    def in_blocks(self, block: int) -> Array:
        clear = self.clear
        for axis in (1, 2):
            clear = np.minimum.reduceat(clear, np.arange(0, clear.shape[axis], block), axis)
        return clear


def largest_fits(runs: Runs, outline: Array, sampler: Sampler, round_base: bool) -> tuple[Fit, Fit | None]:
    """The box, and the cylinder along the last axis; in two dimensions, the rectangle and the circle.

    `outline` holds points on the boundary. `round_base` says that the first two axes have the same unit.
    """
    lattice, stride = runs.lattice, math.ceil(runs.lattice.grid / _FINEST) if len(runs.plan) == 2 else 1
    rooms = _rooms(runs, stride)
    cell = lattice.spacing * np.append([stride] * len(runs.plan), 1)
    block = math.ceil(rooms[0].clear.shape[1] / _BLOCKS)

    def fit(corners: Array, *, rounded: bool) -> Fit:
        lower, upper = lattice.origin + cell * corners
        sampler.report()
        return _shrunk_to_fit(Fit(centre=(lower + upper) / 2, size=upper - lower, rounded=rounded), sampler)

    box = fit(_box(rooms, block)[:, [0, 2] if lattice.dimensions == 2 else [0, 1, 2]], rounded=False)
    if not round_base:
        return box, None
    if lattice.dimensions == 2:
        return box, _shrunk_to_fit(_circle(runs, outline), sampler)
    return box, fit(_cylinder(rooms, block, cell[:2]), rounded=True)


def _rooms(runs: Runs, stride: int) -> list[_Room]:
    """At levels through the middles of the runs, chosen to split the volume evenly."""
    width = runs.plan[1] if len(runs.plan) == 2 else 1
    rows, columns = np.divmod(runs.columns, width)
    kept = (rows % stride == 0) & (columns % stride == 0)
    rows, columns, ends = rows[kept] // stride, columns[kept] // stride, runs.ends[kept]
    plan = math.ceil(runs.plan[0] / stride), math.ceil(width / stride)
    middles, lengths = (ends[:, 0] + ends[:, 1]) / 2, ends[:, 1] - ends[:, 0]
    shares = (np.arange(_LEVELS) + 0.5) / _LEVELS
    levels = np.quantile(middles.round(6), shares, weights=lengths + 1e-9, method="inverted_cdf")
    rooms = []
    for level in np.unique(levels):
        through = np.flatnonzero((ends[:, 0] <= level) & (level <= ends[:, 1]))
        clear = np.full((2, *plan), -np.inf, dtype=np.float32)
        clear[:, rows[through], columns[through]] = np.abs(ends[through] - level).T
        rooms.append(_Room(level, clear))
    return rooms


def _climbed(score: Callable[[_Place], float], place: _Place, moves: Indices, step: int) -> _Place:
    """The best place that moves of a shrinking step lead to."""
    score = cache(score)
    while step:
        best = max((place, *map(tuple, (place + step * moves).tolist())), key=score)
        place, step = best, step // 2 if best == place else step
    return place


def _span_minima(values: Array) -> Array:
    """The least value from each index to each later one of the first axis, as two new last axes."""
    count = len(values)
    minima = np.full((count, count, *values.shape[1:]), -np.inf, dtype=values.dtype)
    running = values
    for span in range(count):
        minima[np.arange(count - span), np.arange(span, count)] = running
        running = np.minimum(running[:-1], values[span + 1 :])
    return np.moveaxis(minima, (0, 1), (-2, -1))


def _box(rooms: list[_Room], block: int) -> Array:
    """Its two corners (2, 3), in columns and cells. A place is its first and last row, and first and last column."""
    rows, columns = rooms[0].clear.shape[1:]
    blocks = np.array([room.in_blocks(block) for room in rooms]).transpose(2, 3, 0, 1)
    heights = _span_minima(_span_minima(blocks)).sum(axis=1).clip(0)
    widths = [np.arange(count) - np.arange(count)[:, None] + 1 for count in blocks.shape[:2]]
    volumes = (heights * np.multiply.outer(*widths)).reshape(len(rooms), -1)
    moves = np.array([move for move in itertools.product((-1, 0, 1), repeat=4) if 0 < np.count_nonzero(move) <= 2])

    def refined(index: int) -> tuple[float, Array]:
        room = rooms[index]

        def clear(place: _Place) -> Array:
            least: Array = room.clear[:, place[0] : place[1] + 1, place[2] : place[3] + 1].min(axis=(1, 2))
            return least

        def score(place: _Place) -> float:
            if not (0 <= place[0] <= place[1] < rows and 0 <= place[2] <= place[3] < columns):
                return -np.inf
            return float((place[1] - place[0] + 1e-3) * (place[3] - place[2] + 1e-3) * clear(place).sum())

        if volumes[index].max() > 0:
            first = np.array(np.unravel_index(volumes[index].argmax(), heights.shape[1:])) * block
            start = np.minimum(first + np.tile([0, block - 1], 2), np.repeat([rows, columns], 2) - 1)
        else:
            start = np.repeat(np.unravel_index(room.clear.sum(axis=0).argmax(), (rows, columns)), 2)
        place = _climbed(score, tuple(start.tolist()), moves, math.ceil(block / 2))
        return score(place), np.column_stack([place[:2], place[2:], room.level + clear(place).clip(0) * [-1, 1]])

    return max(map(refined, volumes.max(axis=1).argsort()[-2:]), key=lambda found: found[0])[1]


class _Discs:
    """Discs of every radius round any column of a plan."""

    def __init__(self, count: int, cell: Array, widest: float) -> None:
        self._border = int(min(count // 2, widest / cell.min())) + 1
        offsets = np.indices((2 * self._border + 1,) * 2).reshape(2, -1).T - self._border
        radii = norm(offsets * cell)
        order = radii.argsort()[: np.count_nonzero(radii <= self._border * cell.min())]
        self._width = count + 2 * self._border
        self._offsets, self.radii = offsets[order] @ [self._width, 1], radii[order]

    def padded(self, clear: Array) -> Array:
        border = (self._border, self._border)
        return np.pad(clear, ((0, 0), border, border), constant_values=-np.inf).reshape(2, -1)

    def clear(self, padded: Array, centres: Indices) -> Array:
        """The room down and up within each radius, shape (2, ..., radii)."""
        nodes: Indices = np.add.outer((centres + self._border) @ np.array([self._width, 1]), self._offsets)
        return np.minimum.accumulate(padded.take(nodes, axis=1), axis=-1)


def _cylinder(rooms: list[_Room], block: int, cell: Array) -> Array:
    """The corners (2, 3) of the box round it, in columns and cells."""
    count = rooms[0].clear.shape[1]
    blocks = [room.clear[:, block // 2 :: block, block // 2 :: block] for room in rooms]
    coarse = _Discs(len(blocks[0][0]), cell, np.inf)
    centres = np.indices(blocks[0].shape[1:]).reshape(2, -1).T
    areas = (coarse.radii + cell.min() / 2) ** 2
    rough = np.array([coarse.clear(coarse.padded(b), centres).sum(axis=0) * areas for b in blocks])
    volumes, widest = rough.max(axis=-1), coarse.radii[rough.max(axis=(0, 1)).argmax()]
    fine = _Discs(count, cell, (widest + 2 * cell.max()) * block)
    moves = np.array([move for move in itertools.product((-1, 0, 1), repeat=2) if any(move)])

    def refined(index: int) -> tuple[float, Array]:
        room = rooms[index]
        padded = fine.padded(room.clear)

        def sizes(place: _Place) -> Array:
            return np.asarray(fine.clear(padded, np.array(place)).sum(axis=0).clip(0) * fine.radii**2)

        def score(place: _Place) -> float:
            return float(sizes(place).max()) if 0 <= min(place) <= max(place) < count else -np.inf

        start = centres[volumes[index].argmax()] * block + block // 2
        place = _climbed(score, tuple(start.tolist()), moves, math.ceil(block / 2))
        best = sizes(place).argmax()
        sides = place + np.outer([-1, 1], fine.radii[best] / cell)
        clear = fine.clear(padded, np.array(place))[:, best].clip(0)
        return score(place), np.column_stack([sides, room.level + clear * [-1, 1]])

    return max(map(refined, volumes.max(axis=1).argsort()[-2:]), key=lambda found: found[0])[1]


def _circle(runs: Runs, outline: Array) -> Fit:
    """Round the inner point that is furthest from the outline."""
    lattice = runs.lattice
    ticks = np.arange(0, lattice.grid, math.ceil(lattice.grid / _CIRCLE_CENTRES))
    nodes: Array = np.concatenate(
        [ticks[np.argwhere(runs.mask(ticks))], runs.places(runs.ends.mean(axis=1))[:: ticks[1]]]
    )
    centres, step = lattice.points(nodes), lattice.spacing * ticks[1]
    for _ in range(8):
        radii = norm(centres[:, None] - outline).min(axis=1)
        centre, step = centres[radii.argmax()], np.minimum(step, radii.max()) / 2
        centres = centre + step * (np.indices((3, 3)).reshape(2, -1).T - 1)
    return Fit(centre=centre, size=np.full(2, 2 * radii.max()), rounded=True)


def _shrunk_to_fit(fit: Fit, sampler: Sampler) -> Fit:
    """The shape was fitted to columns. Check its skin against the limits themselves, and shrink it until it passes."""
    skin = np.indices((9,) * len(fit.size)).reshape(len(fit.size), -1).T / 4 - 1
    skin = skin[np.abs(skin).max(axis=1) == 1]
    if fit.rounded:
        skin[:, :2] *= (np.abs(skin[:, :2]).max(axis=1) / np.maximum(norm(skin[:, :2]), 1e-9))[:, None]
    for scale in 1 - np.geomspace(5e-4, 1, 16):
        if sampler.values(fit.centre + scale * fit.size / 2 * skin).min() >= 0:
            break
    return fit.model_copy(update={"size": scale * fit.size})
