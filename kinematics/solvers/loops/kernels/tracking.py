"""Following complex solutions of F(x, p) = c while the parameters p and the constants c move in a straight line.

A path runs from s = 1 to s = 0. Each step is a Runge–Kutta prediction and two Newton corrections.
"""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.kernels.elimination import eliminate
from kinematics.solvers.loops.kernels.placement import rates_of, steps_of
from kinematics.solvers.loops.kernels.tables import Numbers, Tables
from kinematics.solvers.loops.kernels.terms import linearise
from kinematics.solvers.loops.kernels.vectors import squared_size
from kinematics.solvers.portable import helper

# The columns of a path's report: where it ended, how many steps it tried and, at s = 0, the last correction's length
# and the least pivot over the greatest. Both of those are relative to the rounding there.
END, STEPS, CORRECTION, PIVOTS = range(4)

_CONTRACTION = 0.05  # what the second correction should be of the first. Towards another path, it would be more
_NOISE = 1e-7  # a second correction this short, times `_rounding`, is accepted whatever the first
_NEAREST = 1e-13  # how close to s = 0 a path with a singular end is followed
_SHORTEST = 1e-5  # the least stride, as a share of s
_MOST_STEPS = 400


class Homotopy(NamedTuple):
    """Rows past the first `columns` are surplus: they are added to the others with the weights in `mixing`."""

    columns: int  # of the unknowns
    every: int  # those and the parameters'
    unknown: int  # how many values the unknowns have
    mixing: Array  # (columns, surplus rows)
    constants: Numbers  # (2, columns): at s = 0, and their change up to s = 1
    tolerance: float  # the length that the first correction should have


class _Scratch(NamedTuple):
    frames: Numbers
    screws: Numbers
    system: Numbers
    step: Numbers
    target: Numbers  # the parameters at s = 0
    drift: Numbers  # and their change up to s = 1
    tangent: Numbers  # −dx/ds
    correction: Numbers


@helper
def _solve_at(tables: Tables, homotopy: Homotopy, s: float, x: Numbers, scratch: _Scratch, correct: bool) -> float:
    """Work out the tangent at `x`. If asked to, also take Newton's step, and return its length."""
    size, system, step = homotopy.columns, scratch.system, scratch.step
    every, last = len(step), system.shape[1] - 1
    for k in range(homotopy.unknown, len(x)):
        x[k] = scratch.target[k] + s * scratch.drift[k]
    linearise(tables, every, x, scratch.frames, scratch.screws, system)
    steps_of(tables, size, x, scratch.drift, step)
    for row in range(len(system)):
        rate = 0j
        for column in range(size, every):
            rate += system[row, column] * step[column]
        system[row, size], system[row, size + 1] = rate, system[row, last]
    for row in range(size):
        system[row, size] -= homotopy.constants[1, row]
        system[row, size + 1] -= homotopy.constants[0, row] + s * homotopy.constants[1, row]
        for surplus in range(homotopy.mixing.shape[1]):
            for column in range(size + 2):
                system[row, column] += homotopy.mixing[row, surplus] * system[size + surplus, column]
    eliminate(system, size, size + 1 + correct)
    length = 0.0
    if correct:
        for k in range(size):
            step[k] = system[k, size + 1]
        length = rates_of(tables, size, x, step, scratch.correction) ** 0.5
        for k in range(homotopy.unknown):
            x[k] -= scratch.correction[k]
    for k in range(size):
        step[k] = system[k, size]
    rates_of(tables, size, x, step, scratch.tangent)
    return length


@helper
def _rounding(frames: Numbers) -> float:
    """How much more a point is rounded than a real one. It grows as the square of the frames' entries."""
    greatest = 0.0
    for frame in range(1, len(frames)):
        for k in range(12):
            greatest = max(greatest, squared_size(frames[frame, k]))
    return min(max(1.0, greatest / 1e4), 300.0)


@helper
def _polish(tables: Tables, homotopy: Homotopy, x: Numbers, scratch: _Scratch, report: Array) -> None:
    length = report[CORRECTION]
    for _ in range(3):
        if length < 1e-8:
            break
        length = _solve_at(tables, homotopy, 0.0, x, scratch, True)
    least, greatest = np.inf, 0.0
    for k in range(homotopy.columns):
        least = min(least, squared_size(scratch.system[k, k]))
        greatest = max(greatest, squared_size(scratch.system[k, k]))
    rounding = _rounding(scratch.frames)
    report[CORRECTION], report[PIVOTS] = length / rounding, rounding * (least / max(greatest, 1.0)) ** 0.5


@helper
def _track(
    tables: Tables, homotopy: Homotopy, x: Numbers, tangent: Numbers, work: Numbers, scratch: _Scratch, report: Array
) -> None:
    unknown, trial, ahead = homotopy.unknown, work[0], work[1]
    s, stride, steps, growth = 1.0, 0.15, 0, 3.0
    for _ in range(6):  # a start may come from a machine that differs a little
        if _solve_at(tables, homotopy, s, x, scratch, True) < homotopy.tolerance / 100:
            break
    for k in range(unknown):
        tangent[k] = scratch.tangent[k]
    while s > _NEAREST and stride > _SHORTEST * s and steps < _MOST_STEPS:
        steps += 1
        stride = s if stride > 0.9 * s else stride
        for k in range(unknown):
            trial[k] = x[k] + (stride / 2) * tangent[k]
            ahead[k] = x[k] + (stride / 6) * tangent[k]
        for stage in range(3):
            _solve_at(tables, homotopy, s - (stride / 2 if stage < 2 else stride), trial, scratch, False)
            reach, weight = stride * (stage + 1) / 2, stride / (3 if stage < 2 else 6)
            for k in range(unknown):
                trial[k] = x[k] + reach * scratch.tangent[k]
                ahead[k] += weight * scratch.tangent[k]
        first = _solve_at(tables, homotopy, s - stride, ahead, scratch, True)
        strain, second = first / homotopy.tolerance, np.inf
        if strain < 5:
            second = _solve_at(tables, homotopy, s - stride, ahead, scratch, True)
            stalling = second / (_CONTRACTION * first)
            if not (stalling < strain or second < _NOISE or second < _NOISE * _rounding(scratch.frames)):
                strain = stalling
        if not strain < (5 if second < _CONTRACTION * first else 2.5):
            stride, growth = stride * (0.6 if strain < 20 else 0.4 if strain < 1e3 else 0.25), 1.0
            continue
        s, report[CORRECTION] = s - stride, second
        for k in range(unknown):
            x[k], tangent[k] = ahead[k], scratch.tangent[k]
        stride, growth = stride * min(growth, 0.9 * (strain + 1e-9) ** -0.2), 3.0
    report[END], report[STEPS] = s, steps
    if s == 0:
        _polish(tables, homotopy, x, scratch, report)


def track_all(
    tables: Tables,
    homotopy: Homotopy,
    starts: Numbers,
    targets: Numbers,
    ends: Numbers,
    tangents: Numbers,
    reports: Array,
) -> None:
    """Carry each of `starts` (paths, values) to the parameters of each of `targets` (n, values).

    The results have the leading shape (n, paths). Of `ends` and `tangents`, only the unknowns' values are meant.
    """
    nodes, values, size = len(tables.nodes), starts.shape[1], homotopy.columns
    every = homotopy.every
    vectors = np.zeros((6, values), dtype=np.complex128)
    scratch = _Scratch(
        np.empty((nodes + 1, 12), dtype=np.complex128),
        np.empty((3 * nodes, 6), dtype=np.complex128),
        np.empty((size + homotopy.mixing.shape[1], every + 2), dtype=np.complex128),
        np.empty(every, dtype=np.complex128),
        vectors[2],
        vectors[3],
        vectors[4],
        vectors[5],
    )
    for row in range(len(targets)):
        for path in range(len(starts)):
            for k in range(values):
                ends[row, path, k] = starts[path, k]
                scratch.target[k], scratch.drift[k] = targets[row, k], starts[path, k] - targets[row, k]
            _track(tables, homotopy, ends[row, path], tangents[row, path], vectors, scratch, reports[row, path])
