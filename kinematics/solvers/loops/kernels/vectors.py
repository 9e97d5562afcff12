"""Vectors as tuples of three real or complex numbers. Products are bilinear: nothing is conjugated."""

from typing import Any, TypeAlias

from kinematics.solvers.loops.kernels.tables import Numbers
from kinematics.solvers.portable import helper

Number: TypeAlias = Any
Vector: TypeAlias = tuple[Number, Number, Number]


@helper
def load(table: Numbers, row: int, first: int) -> Vector:
    return table[row, first], table[row, first + 1], table[row, first + 2]


@helper
def store(table: Numbers, row: int, first: int, v: Vector) -> None:
    table[row, first], table[row, first + 1], table[row, first + 2] = v


@helper
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@helper
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def times(factor: Number, v: Vector) -> Vector:
    return factor * v[0], factor * v[1], factor * v[2]


@helper
def dot(a: Vector, b: Vector) -> Number:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def turned(frames: Numbers, frame: int, v: Vector) -> Vector:
    """A frame is the three columns of its rotation, and then its shift."""
    return (
        frames[frame, 0] * v[0] + frames[frame, 3] * v[1] + frames[frame, 6] * v[2],
        frames[frame, 1] * v[0] + frames[frame, 4] * v[1] + frames[frame, 7] * v[2],
        frames[frame, 2] * v[0] + frames[frame, 5] * v[1] + frames[frame, 8] * v[2],
    )


@helper
def squared_size(z: Number) -> float:
    size: float = z.real * z.real + z.imag * z.imag
    return size


@helper
def reciprocal(z: Number) -> Number:
    """Compiled complex division is slow, and raises on zero."""
    return z.conjugate() * (1 / squared_size(z))
