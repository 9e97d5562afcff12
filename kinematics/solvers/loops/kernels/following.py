"""Carrying one real solution of a group along a straight move of the values that it depends on."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.kernels.elimination import eliminate
from kinematics.solvers.loops.kernels.placement import rates_of
from kinematics.solvers.loops.kernels.tables import Tables
from kinematics.solvers.loops.kernels.terms import linearise
from kinematics.solvers.portable import helper, portable

_LONGEST = 0.6  # the longest correction that is trusted to stay on its branch, in radians or sizes
_CONTRACTION = 0.5  # each correction must be this much shorter than the last
_ON_THE_WAY, _AT_THE_END = 1e-3, 1e-7  # corrections after which the next is not needed: it is about their square
_STUCK = 2e-3  # a stride this much shorter than the way left means a fold, if the determinant is falling
_TOWARDS_A_FOLD = 0.85  # the share of the way to a foreseen fold that Newton's method manages in one stride
_FORESEEN = 0.1  # a fold is there if a stride moves its estimate by less than this share; a mere dip recedes by half
_LONGEST_PREDICTION = 0.3  # in the values, where a turn goes by half its angle
_MOST_ATTEMPTS = 120
_NEARBY, _AMPLE = 0.3, 0.05  # how close a solution must be to start another, and how much reach margin both need


class _Scratch(NamedTuple):
    frames: Array
    screws: Array
    system: Array  # (rows, unknowns and the error)
    square: Array  # the normal equations, where there are more rows than unknowns
    step: Array
    rates: Array
    slope: Array  # of the unknowns over the latest stride, from which the next is predicted


@helper
def _newton_step(tables: Tables, x: Array, scratch: _Scratch) -> float:
    """Leave the least-squares step in `scratch.step`, and return the determinant, or for a tall system its size."""
    system, square, size = scratch.system, scratch.square, len(scratch.step)
    linearise(tables, size, x, scratch.frames, scratch.screws, system)
    tall = len(system) > size
    if tall:
        for i in range(size):
            for j in range(size + 1):
                square[i, j] = 0.0
                for row in range(len(system)):
                    square[i, j] += system[row, i] * system[row, j]
    solved = square if tall else system
    determinant: float = eliminate(solved, size, size + 1)
    for k in range(size):
        scratch.step[k] = -solved[k, size]
    return abs(determinant) ** 0.5 if tall else determinant


@helper
def _correct(tables: Tables, unknown: int, x: Array, side: float, enough: float, scratch: _Scratch) -> float:
    """Newton's method on the first `unknown` values. It returns the determinant, or 0 if it left that side."""
    allowed = _LONGEST
    for _ in range(12):
        determinant = _newton_step(tables, x, scratch)
        length = rates_of(tables, len(scratch.step), x, scratch.step, scratch.rates) ** 0.5
        if not (determinant * side >= 0 and length <= allowed):
            break
        for k in range(unknown):
            x[k] += scratch.rates[k]
        if length < enough * min(1.0, 10 * abs(determinant / side)):
            return determinant
        allowed = max(_CONTRACTION * length, 1e-13)
    return 0.0


@helper
def _from_seed(
    tables: Tables, unknown: int, seed: Array, first: float, x: Array, trial: Array, scratch: _Scratch
) -> float:
    """Carry the unknowns of `x` from those of the seed, whose determinant is `first`, and return the reach margin."""
    distance = 0.0
    for k in range(len(x)):
        x[k] = seed[k] if k < unknown else x[k]
        distance += (x[k] - seed[k]) ** 2
        scratch.slope[k] = 0.0
    done, stride = 0.0, 1.0
    latest, falling, fold = first, False, np.inf
    for _ in range(_MOST_ATTEMPTS if distance < np.inf else 0):
        ahead = min(1.0, done + stride)
        taken = ahead - done
        for k in range(unknown):
            trial[k] = x[k] + taken * scratch.slope[k]
        for k in range(unknown, len(x)):
            trial[k] = x[k] if ahead == 1 else seed[k] + ahead * (x[k] - seed[k])
        determinant = _correct(tables, unknown, trial, first, _AT_THE_END if ahead == 1 else _ON_THE_WAY, scratch)
        if determinant == 0:
            stride = taken / 3
            if stride < (_STUCK * (1 - done) if falling else 1e-14):
                break
            continue
        moved = 1e-30
        for k in range(unknown):
            moved = max(moved, abs(trial[k] - x[k]) / max(1.0, abs(x[k])))
            scratch.slope[k] = (trial[k] - x[k]) / max(taken, 1e-30)
            x[k] = trial[k]
        if ahead == 1:
            return min(1.0, (determinant / first) ** 2)
        falling = abs(determinant) < min(abs(latest), 0.2 * abs(first))
        # Towards a fold the determinant's square falls in a straight line, which shows where that is.
        drop, foreseen = latest**2 - determinant**2, fold
        fold = ahead + taken * determinant**2 / drop if drop > 0 else np.inf
        done, latest = ahead, determinant
        stride = taken * min(2.0, _LONGEST_PREDICTION / moved)
        if fold < 1:
            if falling and abs(fold - foreseen) < _FORESEEN * min(taken, 1 - fold):
                done = fold
                break
            stride = min(stride, max(_TOWARDS_A_FOLD * (fold - done), _STUCK * (1 - done)))
    way_left: float = (1 - done) * distance**0.5
    return -way_left - 1e-11


@helper
def _from_neighbour(tables: Tables, unknown: int, near: Array, first: float, x: Array, scratch: _Scratch) -> float:
    """As `_from_seed`, from a solution close by. It gives 0 unless that is so plainly right that it needs no check."""
    distance = 0.0
    for k in range(len(x)):
        x[k] = near[k] if k < unknown else x[k]
        distance += (x[k] - near[k]) ** 2
    if not distance < _NEARBY**2:
        return 0.0
    margin = min(1.0, (_correct(tables, unknown, x, first, _AT_THE_END, scratch) / first) ** 2)
    return margin if margin > _AMPLE else 0.0


@portable
def follow_all(
    tables: Tables, rows: int, columns: int, unknown: int, seeds: Array, xs: Array, reach_margin: Array
) -> None:
    """Solve for the first `unknown` values of each of `xs`, which make `columns`, from its seed or the only one.

    Where that succeeds, `reach_margin` is the square of the determinant over the seed's, at most 1, and elsewhere it is
    minus the distance left. Both go to zero in proportion to the distance from a fold.

    The rows of a scan follow each other closely, so one that is far from any fold starts the next.
    """
    nodes, values = len(tables.nodes), xs.shape[1]
    scratch = _Scratch(
        np.empty((nodes + 1, 12)),
        np.empty((3 * nodes, 6)),
        np.empty((rows, columns + 1)),
        np.empty((columns, columns + 1)),
        np.empty(columns),
        np.empty(values),
        np.empty(values),
    )
    trial, first = np.empty(values), 0.0
    for row in range(len(xs)):
        x, seed = xs[row], seeds[row % len(seeds)]
        if row < len(seeds):
            first = _newton_step(tables, seed, scratch)
            first = first if abs(first) > 1e-300 else 1e-300
        margin = 0.0
        if row >= len(seeds) and reach_margin[row - 1] > _AMPLE:
            margin = _from_neighbour(tables, unknown, xs[row - 1], first, x, scratch)
        reach_margin[row] = margin or _from_seed(tables, unknown, seed, first, x, trial, scratch)
