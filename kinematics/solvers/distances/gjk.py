"""The signed distance between two convex solids, by the method of Gilbert, Johnson and Keerthi (GJK).

Solids that overlap are shrunk towards their cores, a line for a rod and a sheet for a plate, until they only touch.
What they lose in thickness is their depth. It is continuous with the distance, and grows no more once the cores meet.

Lengths are in sizes of the machine, so that the tolerances can be constants.
"""

import math
from typing import TypeAlias

from kinematics.basics.arrays import Array, Indices
from kinematics.solvers.distances.solids import BALL, BORDER, CENTRE, HALF, SHRINKING, THICKNESS
from kinematics.solvers.loops.kernels.vectors import Matrix, Vector, cross, dot, minus, plus, times, turned
from kinematics.solvers.portable import helper, inlined

Placed: TypeAlias = tuple[Vector, Matrix, float, float, Vector, int, int]
"""A solid's centre, axes, half height, border, rates of shrinking, and the span of its corners."""

Simplex: TypeAlias = tuple[Vector, int, Vector, Vector]
"""The point of a simplex that is nearest to the origin, and how many and which older vertices it needs."""

_PRECISION = 1e-12  # a move may pass a limit by 1e-11, and must not be stopped by noise
_TOUCHING = 1e-10  # a shorter vector has no direction to speak of
_MOST_STEPS = 64  # each one on a round surface gains a factor of about four
_MOST_SHRINKS = 12


@inlined
def vector(table: Array, row: int, first: int) -> Vector:
    """As plain floats, which are interpreted several times faster than numpy's."""
    return float(table[row, first]), float(table[row, first + 1]), float(table[row, first + 2])


@inlined
def placed(numbers: Array, starts: Indices, solid: int, shift: Vector, turn: Matrix) -> Placed:
    x, y, z = vector(numbers, solid, 0), vector(numbers, solid, 3), vector(numbers, solid, 6)
    centre = plus(shift, turned(turn, vector(numbers, solid, CENTRE)))
    axes = turned(turn, x), turned(turn, y), turned(turn, z)
    half, border = float(numbers[solid, HALF]), float(numbers[solid, BORDER])
    return centre, axes, half, border, vector(numbers, solid, SHRINKING), starts[solid], starts[solid + 1]


@inlined
def _support(solid: Placed, corners: Array, direction: Vector, shrunk: float) -> Vector:
    """Its furthest point in a direction, when it has shrunk by that share of the way to its core."""
    centre, axes, half, border, rates, first, last = solid
    dx, dy = dot(axes[0], direction), dot(axes[1], direction)
    x, y, furthest = 0.0, 0.0, -math.inf
    for corner in range(first, last):
        cx, cy = float(corners[corner, 0]), float(corners[corner, 1])
        if cx * dx + cy * dy > furthest:
            x, y, furthest = cx, cy, cx * dx + cy * dy
    sideways = math.sqrt(dx * dx + dy * dy)
    if sideways > 0:
        x, y = x + border / sideways * dx, y + border / sideways * dy
    z = half if dot(axes[2], direction) > 0 else -half
    local = x * (1 - shrunk * rates[0]), y * (1 - shrunk * rates[1]), z * (1 - shrunk * rates[2])
    return plus(centre, turned(axes, local))


@helper
def _least_difference(a: Placed, b: Placed, corners: Array, direction: Vector, shrunk: float) -> Vector:
    """The point of a − b that is least far in a direction."""
    return minus(_support(a, corners, times(-1.0, direction), shrunk), _support(b, corners, direction, shrunk))


@inlined
def _square_to(point: Vector, line: Vector, square: float) -> Vector:
    """Without its part along a line. Close to touching, rounding leaves enough of that to spoil its direction."""
    return minus(point, times(dot(point, line) / square, line))


@inlined
def _on_edge(new: Vector, p: Vector) -> Simplex:
    edge = minus(p, new)
    ahead, square = -dot(new, edge), dot(edge, edge)
    if ahead <= 0 or square == 0:
        return new, 0, p, p
    if ahead >= square:
        return p, 1, p, p
    return _square_to(_square_to(new, edge, square), edge, square), 1, p, p


@inlined
def _nearer(first: Simplex, second: Simplex) -> Simplex:
    return first if dot(first[0], first[0]) <= dot(second[0], second[0]) else second


@helper
def _on_triangle(new: Vector, p: Vector, q: Vector) -> Simplex:
    """The foot on its plane is found along two edges made square to each other, which is precise for a sliver too."""
    u, v = minus(p, new), minus(q, new)
    square = dot(u, u)
    if square > 0:
        lean = dot(u, v) / square
        upright = minus(v, times(lean, u))
        height = dot(upright, upright)
        if height > 0:
            along = -dot(new, u) / square
            foot = plus(new, times(along, u))
            of_q = -dot(foot, upright) / height
            of_p = along - of_q * lean
            if of_p > 0 and of_q > 0 and of_p + of_q <= 1:
                foot = plus(foot, times(of_q, upright))
                return _square_to(_square_to(foot, u, square), upright, height), 2, p, q
    return _nearer(_on_edge(new, p), _on_edge(new, q))


@inlined
def _holds_origin(new: Vector, p: Vector, q: Vector, r: Vector) -> bool:
    u, v, w = minus(p, new), minus(q, new), minus(r, new)
    volume = dot(u, cross(v, w))
    of_p, of_q, of_r = -dot(new, cross(v, w)), -dot(new, cross(w, u)), -dot(new, cross(u, v))
    inside: bool = min(of_p * volume, of_q * volume, of_r * volume) > 0 and abs(of_p + of_q + of_r) < abs(volume)
    return inside


@helper
def _distance(
    a: Placed, b: Placed, corners: Array, direction: Vector, shrunk: float, far: float
) -> tuple[float, Vector]:
    """Zero if they overlap, and a lower bound if that is `far` or more. With it comes the direction from b to a."""
    p = q = r = nearest = direction
    count, length, least = 0, math.sqrt(dot(direction, direction)), -math.inf
    for step in range(_MOST_STEPS):
        new = _least_difference(a, b, corners, nearest, shrunk)
        least = max(least, dot(new, nearest) / length)
        if least >= far:
            return least, nearest
        if step and length - least <= _PRECISION:
            break
        if count == 0:
            found = new, 0, new, new
        elif count == 1:
            found = _on_edge(new, p)
        elif count == 2:
            found = _on_triangle(new, p, q)
        elif least <= 0 and _holds_origin(new, p, q, r):
            return 0.0, nearest
        else:
            found = _nearer(_nearer(_on_triangle(new, p, q), _on_triangle(new, p, r)), _on_triangle(new, q, r))
        shorter = math.sqrt(dot(found[0], found[0]))
        if shorter < _TOUCHING:
            return 0.0, nearest
        if step and shorter >= length:  # rounding has the last word
            break
        nearest, length = found[0], shorter
        count, p, q, r = found[1] + 1, new, found[2], found[3]
    return length, nearest


@helper
def _shrinking_to_touch(a: Placed, b: Placed, corners: Array, direction: Vector) -> float:
    """The share of the way to their cores at which they part, by Newton's method from the cores outwards."""
    shrunk = 1.0
    for _ in range(_MOST_SHRINKS):
        apart, direction = _distance(a, b, corners, direction, shrunk, math.inf)
        if apart == 0:
            break
        gap = dot(_least_difference(a, b, corners, direction, shrunk), direction)
        overlap = -dot(_least_difference(a, b, corners, direction, 0.0), direction)
        if overlap <= 0:
            return 0.0
        if gap <= 0:
            break
        shrunk *= overlap / (overlap + gap)
    return shrunk


@helper
def signed_distance(
    a: Placed, b: Placed, corners: Array, numbers: Array, first: int, second: int, direction: Vector, far: float
) -> float:
    """Between the solids of those two rows, as placed. From `far` on it is only a lower bound.

    `direction` is a guess at that from b to a. Only b may be a half-space.
    """
    balls = float(numbers[first, BALL] + numbers[second, BALL])
    if b[2] == math.inf:
        up = b[1][2]
        height: float = dot(minus(_support(a, corners, times(-1.0, up), 0.0), b[0]), up)
        return height - balls
    if dot(direction, direction) < _TOUCHING**2:
        direction = 0.0, 0.0, 1.0
    apart, direction = _distance(a, b, corners, direction, 0.0, max(far + balls, _TOUCHING))
    if apart > 0:
        return apart - balls
    thickness = float(numbers[first, THICKNESS] + numbers[second, THICKNESS])
    return -thickness * _shrinking_to_touch(a, b, corners, direction) - balls
