"""Where a tree's frames are, how its joints move them, and how a step changes its values."""

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.kernels.tables import (
    ANCHOR,
    AXIS,
    BALL,
    COLUMN,
    KIND,
    PARENT,
    SLIDE,
    TURN,
    VALUE,
    Numbers,
    Tables,
)
from kinematics.solvers.loops.kernels.vectors import (
    cross,
    load,
    minus,
    plus,
    reciprocal,
    squared_size,
    store,
    times,
    turned,
)
from kinematics.solvers.portable import helper, portable

SHIFT = 9  # where a frame's shift starts


@helper
def place(tables: Tables, x: Numbers, frames: Numbers, screws: Numbers) -> None:
    """Fill in each frame, and each column's screw: its angular velocity, and the velocity that it gives the origin."""
    nodes, lines = tables.nodes, tables.lines
    for k in range(12):
        frames[0, k] = 1.0 if k % 4 == 0 else 0.0
    for node in range(len(nodes)):
        parent, at, column = nodes[node, PARENT], nodes[node, VALUE], nodes[node, COLUMN]
        axis, anchor = load(lines, node, AXIS), load(lines, node, ANCHOR)
        if nodes[node, KIND] == SLIDE:
            along = turned(frames, parent, axis)
            for k in range(SHIFT):
                frames[node + 1, k] = frames[parent, k]
            store(frames, node + 1, SHIFT, plus(load(frames, parent, SHIFT), times(x[at], along)))
            screws[column, 0] = screws[column, 1] = screws[column, 2] = 0.0
            store(screws, column, 3, along)
            continue

        centre = plus(turned(frames, parent, anchor), load(frames, parent, SHIFT))
        if nodes[node, KIND] == TURN:
            w, (i, j, k_) = x[at], times(x[at + 1], axis)
            spin = turned(frames, parent, axis)
            store(screws, column, 0, spin)
            store(screws, column, 3, cross(centre, spin))
        else:
            w, i, j, k_ = x[at], x[at + 1], x[at + 2], x[at + 3]
            for k in range(3):
                spin = load(frames, parent, 3 * k)
                store(screws, column + k, 0, spin)
                store(screws, column + k, 3, cross(centre, spin))
        ww, ii, jj, kk = w * w, i * i, j * j, k_ * k_
        inverse = reciprocal(ww + ii + jj + kk)
        twice = inverse + inverse
        first = inverse * (ww + ii - jj - kk), twice * (i * j + w * k_), twice * (i * k_ - w * j)
        second = twice * (i * j - w * k_), inverse * (ww - ii + jj - kk), twice * (j * k_ + w * i)
        third = twice * (i * k_ + w * j), twice * (j * k_ - w * i), inverse * (ww - ii - jj + kk)
        store(frames, node + 1, 0, turned(frames, parent, first))
        store(frames, node + 1, 3, turned(frames, parent, second))
        store(frames, node + 1, 6, turned(frames, parent, third))
        store(frames, node + 1, SHIFT, minus(centre, turned(frames, node + 1, anchor)))


@helper
def rates_of(tables: Tables, columns: int, x: Numbers, step: Numbers, rates: Numbers) -> float:
    """How fast the values change for a step of the first `columns`, and the square of the greatest relative rate."""
    nodes, greatest = tables.nodes, 0.0
    for node in range(len(nodes)):
        kind, at, column = nodes[node, KIND], nodes[node, VALUE], nodes[node, COLUMN]
        if column >= columns:
            continue
        if kind == SLIDE:
            rates[at] = step[column]
            size = squared_size(step[column]) / (1 + squared_size(x[at]))
        elif kind == TURN:
            half = 0.5 * step[column]
            rates[at], rates[at + 1] = -half * x[at + 1], half * x[at]
            size = squared_size(step[column])
        else:
            a, b, c = 0.5 * step[column], 0.5 * step[column + 1], 0.5 * step[column + 2]
            w, i, j, k = x[at], x[at + 1], x[at + 2], x[at + 3]
            rates[at] = -a * i - b * j - c * k
            rates[at + 1] = a * w + b * k - c * j
            rates[at + 2] = b * w + c * i - a * k
            rates[at + 3] = c * w + a * j - b * i
            moved = length = 0.0
            for index in range(at, at + 4):
                moved += squared_size(rates[index])
                length += squared_size(x[index])
            size = 4 * moved / length
        if not size <= greatest:  # NaN wins
            greatest = size if size == size else np.inf
    return greatest


@helper
def steps_of(tables: Tables, columns: int, x: Numbers, rates: Numbers, step: Numbers) -> None:
    """The inverse of `rates_of`, for the columns after the first `columns`."""
    nodes = tables.nodes
    for node in range(len(nodes)):
        kind, at, column = nodes[node, KIND], nodes[node, VALUE], nodes[node, COLUMN]
        if column < columns:
            continue
        if kind == SLIDE:
            step[column] = rates[at]
        elif kind == BALL:
            w, vector = x[at], (x[at + 1], x[at + 2], x[at + 3])
            rate = rates[at + 1], rates[at + 2], rates[at + 3]
            twice = 2 * reciprocal(w * w + vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2])
            spin = plus(minus(times(w, rate), times(rates[at], vector)), cross(vector, rate))
            step[column], step[column + 1], step[column + 2] = times(twice, spin)
        else:
            c, s = x[at], x[at + 1]
            step[column] = 2 * (c * rates[at + 1] - s * rates[at]) * reciprocal(c * c + s * s)


@portable
def place_all(tables: Tables, xs: Array, screws: Array, frames: Array) -> None:
    """Shapes (n, values), (n, columns, 6) and (n, frames, 12)."""
    for row in range(len(xs)):
        place(tables, xs[row], frames[row], screws[row])
