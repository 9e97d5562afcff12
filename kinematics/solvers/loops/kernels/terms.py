"""The equations' errors and their Jacobian.

The gradient of each term is a wrench on its second frame, so an entry of the Jacobian is the work of that wrench on a
joint's screw. No polynomial is formed.
"""

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.kernels.placement import SHIFT, place
from kinematics.solvers.loops.kernels.tables import (
    ALIGNMENT,
    DIRECTION_A,
    DIRECTION_B,
    DISTANCE,
    FIRST,
    FRAME_A,
    FRAME_B,
    KIND,
    LAST,
    LEVEL,
    PLANE,
    POINT_A,
    POINT_B,
    ROW,
    SQUARED,
    TWIST,
    WEIGHT,
    Numbers,
    Tables,
)
from kinematics.solvers.loops.kernels.vectors import (
    Number,
    Vector,
    cross,
    dot,
    load,
    minus,
    plus,
    reciprocal,
    rotation_of,
    times,
    turned,
)
from kinematics.solvers.portable import helper, inlined, portable


@inlined
def _term(tables: Tables, term: int, frames: Numbers) -> tuple[Number, Vector, Vector]:
    """Its value before weighting, and the force and the moment about the origin that are its gradient."""
    numbers = tables.numbers
    kind, a, b = tables.terms[term, KIND], tables.terms[term, FRAME_A], tables.terms[term, FRAME_B]
    level = numbers[term, LEVEL]
    none = load(frames, 0, SHIFT)
    if kind == TWIST:
        u = turned(rotation_of(frames, a), load(numbers, term, DIRECTION_A))
        sines, cosines = none, frames[0, 0]
        for k in range(0, SHIFT, 3):
            sines = plus(sines, cross(load(frames, a, k), load(frames, b, k)))
            cosines += dot(load(frames, a, k), load(frames, b, k))
        gibbs = times(reciprocal(cosines), sines)
        part = dot(gibbs, u)
        return part + part, none, plus(plus(u, cross(gibbs, u)), times(part, gibbs))
    if kind == ALIGNMENT:
        u = turned(rotation_of(frames, a), load(numbers, term, DIRECTION_A))
        v = turned(rotation_of(frames, b), load(numbers, term, DIRECTION_B))
        return dot(u, v) - level, none, cross(v, u)

    point = plus(turned(rotation_of(frames, b), load(numbers, term, POINT_B)), load(frames, b, SHIFT))
    gap = minus(point, plus(turned(rotation_of(frames, a), load(numbers, term, POINT_A)), load(frames, a, SHIFT)))
    if kind == SQUARED:
        return 0.5 * (dot(gap, gap) - level * level), gap, cross(point, gap)
    if kind == DISTANCE:  # real numbers only
        length = np.sqrt(dot(gap, gap).real)
        pull = times(1 / max(length, 1e-300), gap)
        return dot(gap, pull) - level, pull, cross(point, pull)
    u = turned(rotation_of(frames, a), load(numbers, term, DIRECTION_A))
    if kind == PLANE:
        return dot(u, gap), u, cross(point, u)
    v = turned(rotation_of(frames, b), load(numbers, term, DIRECTION_B))
    normal = cross(u, v)
    return dot(normal, gap), normal, plus(cross(point, normal), cross(v, cross(gap, u)))


@inlined
def add_terms(tables: Tables, columns: int, frames: Numbers, screws: Numbers, system: Numbers) -> None:
    """Write the first `columns` of the Jacobian into those of `system`, and the errors into its last."""
    terms, entries, last = tables.terms, tables.entries, system.shape[1] - 1
    for row in range(len(system)):
        for column in range(columns):
            system[row, column] = 0.0
        system[row, last] = 0.0
    for term in range(len(terms)):
        value, force, moment = _term(tables, term, frames)
        row, weight = terms[term, ROW], tables.numbers[term, WEIGHT]
        system[row, last] += weight * value
        for entry in range(terms[term, FIRST], terms[term, LAST]):
            column = entries[entry, 0]
            if column >= columns:  # entries are in order
                break
            work = dot(load(screws, column, 0), moment) + dot(load(screws, column, 3), force)
            system[row, column] += (weight * entries[entry, 1]) * work


@helper
def linearise(tables: Tables, columns: int, x: Numbers, frames: Numbers, screws: Numbers, system: Numbers) -> None:
    place(tables, 0, columns, x, frames, screws)
    add_terms(tables, columns, frames, screws, system)


@portable
def linearise_all(tables: Tables, xs: Array, systems: Array) -> None:
    """Shapes (n, values) and (n, rows, some columns and the error)."""
    frames, screws = np.empty((len(tables.nodes) + 1, 12)), np.empty((3 * len(tables.nodes), 6))
    for row in range(len(xs)):
        linearise(tables, systems.shape[2] - 1, xs[row], frames, screws, systems[row])
