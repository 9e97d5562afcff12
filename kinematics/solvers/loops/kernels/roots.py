"""One equation in one joint's value, in closed form: a·cos + b·sin + c for a turn, and a·x² + b·x + c for a slide.

The coefficients come from the equation itself, at two values of the joint.
"""

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.loops.kernels.placement import place
from kinematics.solvers.loops.kernels.tables import KIND, SLIDE, VALUE, Tables
from kinematics.solvers.loops.kernels.terms import add_terms
from kinematics.solvers.portable import inlined, portable

ANY_VALUE = 1e-11
"""An equation whose coefficients are all smaller holds for every value."""

# The columns of a result: the reach margin, and the sizes of the coefficients a, b and c.
MARGIN, A, B, C = range(4)


@inlined
def _turn(a: float, b: float, c: float, sign: float, x: Array, at: int) -> float:
    amplitude = np.sqrt(a * a + b * b)
    margin: float = amplitude - abs(c)
    slope = sign * np.sqrt(max(margin, 0.0) * (amplitude + abs(c)))
    cosine, sine = b * slope - a * c, -b * c - a * slope
    radius = np.sqrt(cosine * cosine + sine * sine) + 1e-150
    scale = 1 / np.sqrt(2 * radius * (radius + abs(cosine)))
    x[at] = scale * (radius + cosine if cosine >= 0 else sine)
    x[at + 1] = scale * (sine if cosine >= 0 else radius - cosine)
    return margin


@inlined
def _slide(a: float, b: float, c: float, sign: float, x: Array, at: int) -> float:
    if abs(a) < ANY_VALUE:
        x[at] = 0.0 if abs(b) < ANY_VALUE else -c / b
        return -abs(c) if abs(b) < ANY_VALUE else abs(b)
    discriminant = b * b - 4 * a * c
    x[at] = (sign * np.sqrt(max(discriminant, 0.0)) - b) / (2 * a)
    return discriminant / abs(4 * a)


@portable
def roots_all(tables: Tables, node: int, signs: Array, xs: Array, results: Array) -> None:
    """Give that node, in each of `xs`, the root at which the slope has the row's sign, or the only sign."""
    slides, at = tables.nodes[node, KIND] == SLIDE, tables.nodes[node, VALUE]
    frames, screws = np.empty((len(tables.nodes) + 1, 12)), np.empty((3 * len(tables.nodes), 6))
    system = np.empty((1, 2))
    for row in range(len(xs)):
        x = xs[row]
        if slides:
            x[at] = 0.0
        else:
            x[at], x[at + 1] = 1.0, 0.0
        place(tables, 0, 1, x, frames, screws)
        add_terms(tables, 1, frames, screws, system)
        b, at_zero = system[0, 0], system[0, 1]
        if slides:
            x[at] = 1.0
        else:
            x[at], x[at + 1] = 0.0, 1.0
        place(tables, node, 0, x, frames, screws)
        add_terms(tables, 0, frames, screws, system)
        elsewhere, sign = system[0, 1], signs[row if len(signs) > 1 else 0]
        if slides:
            a, c = elsewhere - at_zero - b, at_zero
            results[row, MARGIN] = _slide(a, b, c, sign, x, at)
        else:
            a, c = (at_zero - elsewhere) / 2, (at_zero + elsewhere) / 2
            results[row, MARGIN] = _turn(a, b, c, sign, x, at)
        results[row, A], results[row, B], results[row, C] = abs(a), abs(b), abs(c)
