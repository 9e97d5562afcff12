"""Vectors as tuples of three real or complex numbers. Products are bilinear: nothing is conjugated."""

from typing import Any, TypeAlias

from kinematics.solvers.loops.kernels.tables import Numbers
from kinematics.solvers.portable import inlined

Number: TypeAlias = Any
Vector: TypeAlias = tuple[Number, Number, Number]
Matrix: TypeAlias = tuple[Vector, Vector, Vector]  # by columns


@inlined
def load(table: Numbers, row: int, first: int) -> Vector:
    return table[row, first], table[row, first + 1], table[row, first + 2]


@inlined
def store(table: Numbers, row: int, first: int, v: Vector) -> None:
    table[row, first], table[row, first + 1], table[row, first + 2] = v


@inlined
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def times(factor: Number, v: Vector) -> Vector:
    return factor * v[0], factor * v[1], factor * v[2]


@inlined
def dot(a: Vector, b: Vector) -> Number:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def rotation_of(frames: Numbers, frame: int) -> Matrix:
    """A frame is the three columns of its rotation, and then its shift."""
    return load(frames, frame, 0), load(frames, frame, 3), load(frames, frame, 6)


@inlined
def turned(m: Matrix, v: Vector) -> Vector:
    return (
        m[0][0] * v[0] + m[1][0] * v[1] + m[2][0] * v[2],
        m[0][1] * v[0] + m[1][1] * v[1] + m[2][1] * v[2],
        m[0][2] * v[0] + m[1][2] * v[1] + m[2][2] * v[2],
    )


@inlined
def squared_size(z: Number) -> float:
    size: float = z.real * z.real + z.imag * z.imag
    return size


@inlined
def reciprocal(z: Number) -> Number:
    """Compiled complex division is slow, and raises on zero."""
    return z.conjugate() * (1 / squared_size(z))
