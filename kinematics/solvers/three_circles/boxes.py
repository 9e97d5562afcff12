"""The sure path: an interval search in all three angles at once.

It takes over wherever the polynomial cannot tell its roots apart. Modes that share their first angle are far
apart in the other two, so symmetry is no harder here than any other input.
"""

import math

from kinematics.basics.arrays import Array
from kinematics.solvers.compiled import inner
from kinematics.solvers.three_circles.equations import CROWD, Triple, lines, place, polish, record, side

DEPTH = 128  # rows of the stack: each angle is halved at most 27 times
_BUDGET = 2_000_000  # boxes; only a design within a hair of a continuum needs more
_SMALLEST = 5e-8


@inner
def _linearise(forms: Array, boxes: Array, top: int, point: Array, noise: float, linear: Array) -> bool:
    """Fill each row of `linear` with F, its two slopes, and a bound on what they leave out over the box.

    Returns False if some equation cannot be zero anywhere in the box.
    """
    place(point, boxes[top, 0], boxes[top, 1], boxes[top, 2])
    for i in range(3):
        j = (i + 1) % 3
        cos_i, sin_i, cos_j, sin_j = point[2 * i], point[2 * i + 1], point[2 * j], point[2 * j + 1]
        value, by_i, by_j = side(forms, i, cos_i, sin_i, cos_j, sin_j)
        # A quarter turn differentiates (cos, sin), so the same form gives the second derivatives.
        _, by_ii, by_ij = side(forms, i, -sin_i, cos_i, cos_j, sin_j)
        by_ij -= forms[i, 0, 2] * cos_j - forms[i, 0, 1] * sin_j
        by_jj = side(forms, i, cos_i, sin_i, -sin_j, cos_j)[2]
        wide_i, wide_j = boxes[top, 3 + i], boxes[top, 3 + j]
        coupled = math.sqrt(forms[i, 1, 1] ** 2 + forms[i, 1, 2] ** 2 + forms[i, 2, 1] ** 2 + forms[i, 2, 2] ** 2)
        cubic = (
            (abs(forms[i, 1, 0]) + abs(forms[i, 2, 0])) * wide_i**3
            + (abs(forms[i, 0, 1]) + abs(forms[i, 0, 2])) * wide_j**3
            + coupled * (wide_i + wide_j) ** 3
        )
        quadratic = abs(by_ii) * wide_i**2 + 2 * abs(by_ij) * wide_i * wide_j + abs(by_jj) * wide_j**2
        rest = quadratic / 2 + cubic / 6 + noise / 2
        if abs(value) > abs(by_i) * wide_i + abs(by_j) * wide_j + rest:
            return False
        linear[i, 0], linear[i, 1], linear[i, 2], linear[i, 3] = value, by_i, by_j, rest
    return True


@inner
def _contract(boxes: Array, top: int, linear: Array) -> bool:
    """Shrink the box to where Newton's step, with its error bound, can land. Returns False if nowhere."""
    determinant = linear[0, 1] * linear[1, 1] * linear[2, 1] + linear[0, 2] * linear[1, 2] * linear[2, 2]
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        # Row i of the Jacobian's adjugate.
        y_i, y_j, y_k = linear[j, 1] * linear[k, 1], -linear[k, 1] * linear[i, 2], linear[i, 2] * linear[j, 2]
        offset = y_i * linear[i, 0] + y_j * linear[j, 0] + y_k * linear[k, 0]
        spread = abs(y_i) * linear[i, 3] + abs(y_j) * linear[j, 3] + abs(y_k) * linear[k, 3]
        wide = boxes[top, 3 + i]
        if abs(offset) > abs(determinant) * wide + spread:
            return False
        if determinant != 0:
            low = max(-wide, -offset / determinant - spread / abs(determinant))
            high = min(wide, -offset / determinant + spread / abs(determinant))
            boxes[top, i] += 0.5 * (low + high)
            boxes[top, 3 + i] = 0.5 * abs(high - low)
    return True


@inner
def _arcs(line: Triple, play: float) -> Triple:
    """Where level + a·cos t + b·sin t is within `play` of zero: at t = middle ± offset, give or take a half-width."""
    level, a, b = line
    size = math.sqrt(a * a + b * b) + 1e-300
    near = math.acos(max(-1.0, min(1.0, (play - level) / size)))
    far = math.acos(max(-1.0, min(1.0, (-play - level) / size)))
    return math.atan2(b, a), 0.5 * (far + near), 0.5 * (far - near) + _SMALLEST


@inner
def _first_boxes(forms: Array, noise: float, centre: float, wide: float, boxes: Array) -> int:
    """Four boxes that hold every solution with its first angle in that range. Returns the row of the last.

    Each of the other corners is a side's length from the first, which leaves it two arcs of its circle.
    """
    second, third = lines(forms, math.cos(centre), math.sin(centre))
    slope_1 = slope_2 = 0.0  # bounds on how fast those two equations change with the first angle
    for k in range(3):
        slope_1 += abs(forms[0, 1, k]) + abs(forms[0, 2, k])
        slope_2 += abs(forms[2, k, 1]) + abs(forms[2, k, 2])
    middle_1, offset_1, wide_1 = _arcs(second, slope_1 * wide + 2 * noise)
    middle_2, offset_2, wide_2 = _arcs(third, slope_2 * wide + 2 * noise)
    for row in range(4):
        boxes[row, 0], boxes[row, 3] = centre, wide
        boxes[row, 1], boxes[row, 4] = middle_1 + (offset_1 if row & 1 else -offset_1), wide_1
        boxes[row, 2], boxes[row, 5] = middle_2 + (offset_2 if row & 2 else -offset_2), wide_2
    return 3


@inner
def search(
    forms: Array,
    radii: Array,
    noise: float,
    first: tuple[float, float],
    found: Array,
    count: int,
    scratch: tuple[Array, Array, Array],
) -> tuple[int, bool]:
    """Record every solution whose first angle lies between the two `first`.

    Returns the new count, and whether the search came to its end. It gives up when it has more solutions than
    can be isolated, or has spent its budget. A box is three centres and then three half-widths.
    """
    boxes, point, linear = scratch
    top = _first_boxes(forms, noise, 0.5 * (first[0] + first[1]), 0.5 * abs(first[1] - first[0]), boxes)
    for _ in range(_BUDGET):
        if top < 0 or count > CROWD:
            break
        before = max(radii[0] * boxes[top, 3], radii[1] * boxes[top, 4], radii[2] * boxes[top, 5])
        if not (_linearise(forms, boxes, top, point, noise, linear) and _contract(boxes, top, linear)):
            top -= 1
            continue
        widest = 0
        for i in range(1, 3):
            if radii[i] * boxes[top, 3 + i] > radii[widest] * boxes[top, 3 + widest]:
                widest = i
        after = radii[widest] * boxes[top, 3 + widest]
        if after < _SMALLEST:
            place(point, boxes[top, 0], boxes[top, 1], boxes[top, 2])
            blur = polish(forms, point, noise)
            if blur >= 0:
                count = record(found, count, point, blur, radii)
            top -= 1
        elif after > 0.5 * before:
            boxes[top, 3 + widest] *= 0.5
            for k in range(6):
                boxes[top + 1, k] = boxes[top, k]
            boxes[top, widest] += boxes[top, 3 + widest]
            boxes[top + 1, widest] -= boxes[top, 3 + widest]
            top += 1
    return count, top < 0
