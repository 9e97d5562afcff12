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
    Matrix,
    Number,
    Vector,
    cross,
    load,
    minus,
    plus,
    reciprocal,
    rotation_of,
    squared_size,
    store,
    times,
    turned,
)
from kinematics.solvers.portable import inlined, portable

SHIFT = 9  # where a frame's shift starts


@inlined
def _rotation(w: Number, vector: Vector) -> Matrix:
    """That of a quaternion of any length."""
    i, j, k = vector
    ww, ii, jj, kk = w * w, i * i, j * j, k * k
    inverse = reciprocal(ww + ii + jj + kk)
    twice = inverse + inverse
    return (
        (inverse * (ww + ii - jj - kk), twice * (i * j + w * k), twice * (i * k - w * j)),
        (twice * (i * j - w * k), inverse * (ww - ii + jj - kk), twice * (j * k + w * i)),
        (twice * (i * k + w * j), twice * (j * k - w * i), inverse * (ww - ii - jj + kk)),
    )


@inlined
def place(tables: Tables, first: int, columns: int, x: Numbers, frames: Numbers, screws: Numbers) -> None:
    """Fill in the frames of the nodes from `first` on, and the screws of the first `columns`.

    A screw is a column's angular velocity, and the velocity that it gives the origin.
    """
    nodes, lines = tables.nodes, tables.lines
    for k in range(12):
        frames[0, k] = 1.0 if k % 4 == 0 else 0.0
    for node in range(first, len(nodes)):
        kind, parent, at, column = nodes[node, KIND], nodes[node, PARENT], nodes[node, VALUE], nodes[node, COLUMN]
        axis, anchor = load(lines, node, AXIS), load(lines, node, ANCHOR)
        rotation, shift = rotation_of(frames, parent), load(frames, parent, SHIFT)
        if kind == SLIDE:
            along = turned(rotation, axis)
            shift = plus(shift, times(x[at], along))
            if column < columns:
                screws[column, 0] = screws[column, 1] = screws[column, 2] = 0.0
                store(screws, column, 3, along)
        else:
            centre = plus(turned(rotation, anchor), shift)
            if column < columns:
                for k in range(1 if kind == TURN else 3):
                    spin = turned(rotation, axis) if kind == TURN else load(frames, parent, 3 * k)
                    store(screws, column + k, 0, spin)
                    store(screws, column + k, 3, cross(centre, spin))
            own = _rotation(x[at], times(x[at + 1], axis) if kind == TURN else (x[at + 1], x[at + 2], x[at + 3]))
            rotation = turned(rotation, own[0]), turned(rotation, own[1]), turned(rotation, own[2])
            shift = minus(centre, turned(rotation, anchor))
        store(frames, node + 1, 0, rotation[0])
        store(frames, node + 1, 3, rotation[1])
        store(frames, node + 1, 6, rotation[2])
        store(frames, node + 1, SHIFT, shift)


@inlined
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


@inlined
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
    """Shapes (n, values), (n, some columns, 6) and (n, frames, 12)."""
    for row in range(len(xs)):
        place(tables, 0, screws.shape[1], xs[row], frames[row], screws[row])
