"""The furthest points of a workspace along each axis, which often lie on tips that are thinner than a cell."""

from collections.abc import Callable

import numpy as np

from kinematics.analysis.workspace.ascent import least, linear_best
from kinematics.analysis.workspace.runs import Runs
from kinematics.analysis.workspace.sampler import CLOSE, Sampler
from kinematics.basics.arrays import Array, dot, norm

_SEEDS = 6  # for each direction
_APART, _BEHIND = 1 / 6, 1 / 4  # of the grid: how far seeds are from each other, and at most behind the first
_MOST_CANDIDATES = 2000
_ROUNDS, _LINEAR_STEPS = 24, 8
_LONGEST, _LONGEST_PARTED = 1 / 24, 1 / 128  # step, as a share of the grid; `parted` can judge only close points
_CLEARANCE = 0.03  # from every limit, for each cell gained
_GROWTH = 30  # the next step's box is at most this many times the last gain
_OUT_OF_BOX = 9  # a limit this many boxes away plays no part
_NUDGE, _SETTLED = 1e-4, 1e-3  # cells


def furthest_points(runs: Runs, sampler: Sampler, parted: Callable[[Array], Array] | None = None) -> Array:
    """Inner points (n, axes) that have walked from the outermost runs as far as they can go along an axis.

    This is Huard's method of centres. Each step is the best that the limits' tangents allow within a box, which
    shrinks whenever the step fails. `parted` tells which pairs of points (n, 2, axes) are not joined.
    """
    lattice, dimensions = runs.lattice, runs.lattice.dimensions
    nudges = np.vstack([np.zeros(dimensions), _NUDGE * np.eye(dimensions)])

    def tangents_at(places: Array) -> Array:
        """Each limit's distance in cells and then its inward normal, shape (n, causes, 1 + axes)."""
        points = lattice.points(places[:, None] + nudges).reshape(-1, dimensions)
        slacks = sampler.slacks(points).reshape(len(places), len(nudges), -1).mT
        slopes = (slacks[..., 1:] - slacks[..., :1]) / _NUDGE
        tangents: Array = np.concatenate([slacks[..., :1], slopes], axis=-1)
        return tangents / np.maximum(norm(slopes), 1e-12)[..., None]

    places, directions = _seeds(runs)
    longest = (_LONGEST_PARTED if parted else _LONGEST) * lattice.grid
    tangents, reach = tangents_at(places), np.full(len(places), min(longest, 1.0))
    for _ in range(_ROUNDS):
        if not len(going := np.flatnonzero(reach > _SETTLED)):
            break
        here, ahead = places[going], directions[going]
        steps = _best_steps(tangents[going], ahead, np.zeros(len(going)), reach[going])
        found = tangents_at(here + steps)
        if (strayed := least(found[..., 0]) < 0).any():  # a straight step leaves a curved tip; draw it back
            back = np.minimum(-4 * least(found[strayed, :, 0]), reach[going[strayed]])
            steps[strayed] += _best_steps(found[strayed], ahead[strayed], dot(steps, ahead)[strayed], back)
            found[strayed] = tangents_at((here + steps)[strayed])
        taken = (dot(steps, ahead) > 0) & (least(found[..., 0]) >= 0)
        if parted:
            taken &= sampler.map(parted, lattice.points(np.stack([here, here + steps], axis=1))) == 0
        places[going[taken]], tangents[going[taken]] = (here + steps)[taken], found[taken]
        gained = np.minimum(2 * np.abs(steps).max(axis=1), _GROWTH * dot(steps, ahead))
        reach[going] = np.where(taken, np.minimum(gained, longest), reach[going] / 3)
    return lattice.points(places)


def _seeds(runs: Runs) -> tuple[Array, Array]:
    """Inner places (n, axes) in cells, and the direction (n, axes) in which each is among the outermost."""
    dimensions, apart = runs.lattice.dimensions, _APART * runs.lattice.grid
    middles = runs.ends @ [0.55, 0.45]  # on a plane of symmetry, a walk could not choose its way round a hole
    inset = np.minimum(runs.ends[:, 1] - middles, 5 * CLOSE)
    places = runs.places(middles)
    seeds, directions = [], []
    for direction in np.vstack([-np.eye(dimensions), np.eye(dimensions)]):
        if upwards := direction[-1]:
            places[:, -1] = runs.ends[:, int(upwards > 0)] - upwards * inset
        else:
            places[:, -1] = middles
        advance = places @ direction
        outer = np.flatnonzero(advance > advance.max() - _BEHIND * runs.lattice.grid)
        candidates = places[np.append(advance.argmax(), outer[:: 1 + len(outer) // _MOST_CANDIDATES])]
        for _ in range(_SEEDS):
            if len(candidates):
                seeds.append(seed := candidates[(candidates @ direction).argmax()])
                directions.append(direction)
                candidates = candidates[norm(candidates - seed) > apart]
    return np.array(seeds), np.array(directions)


def _best_steps(tangents: Array, directions: Array, gained: Array, reach: Array) -> Array:
    """Steps of up to `reach` cells. The gain counts as one more slack, so the best both gain and keep clear."""
    gain = _CLEARANCE * np.column_stack([gained, directions])
    rows, box = np.concatenate([tangents, gain[:, None]], axis=1), np.ones_like(directions)
    depths = (rows[..., 0] / reach[:, None]).clip(-_OUT_OF_BOX, _OUT_OF_BOX)
    steps: Array = reach[:, None] * linear_best(depths, rows[..., 1:], -box, box, _LINEAR_STEPS)
    return steps
