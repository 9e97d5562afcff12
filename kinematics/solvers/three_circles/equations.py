"""The three equations, and a record of their distinct solutions.

Corner i lies at angle tᵢ on its circle. Side e joins corner e to corner e + 1, and its squared length minus
the wanted one is

    F[e] = (1, cos tₑ, sin tₑ) · forms[e] · (1, cos tₑ₊₁, sin tₑ₊₁)ᵀ

Lengths are scaled so that the largest circle or side is 1.
"""

import math

from kinematics.basics.arrays import Array
from kinematics.solvers.compiled import inner

MOST = 16
"""The greatest number of isolated solutions."""

CROWD = 24
"""More recorded solutions than this are a continuum. A fourfold one can be recorded five times, until `merged`."""

_WIDEST_BLUR = 1e-4
_FOURFOLD = 1e-3  # how far rounding spreads such a solution: a few times the fourth root of the noise

Triple = tuple[float, float, float]


@inner
def side(forms: Array, e: int, cos_i: float, sin_i: float, cos_j: float, sin_j: float) -> Triple:
    """F[e] and its derivatives by the angles at the side's start and end."""
    level = forms[e, 0, 0] + forms[e, 1, 0] * cos_i + forms[e, 2, 0] * sin_i
    by_cos_j = forms[e, 0, 1] + forms[e, 1, 1] * cos_i + forms[e, 2, 1] * sin_i
    by_sin_j = forms[e, 0, 2] + forms[e, 1, 2] * cos_i + forms[e, 2, 2] * sin_i
    by_cos_i = forms[e, 1, 0] + forms[e, 1, 1] * cos_j + forms[e, 1, 2] * sin_j
    by_sin_i = forms[e, 2, 0] + forms[e, 2, 1] * cos_j + forms[e, 2, 2] * sin_j
    value = level + by_cos_j * cos_j + by_sin_j * sin_j
    return value, by_sin_i * cos_i - by_cos_i * sin_i, by_sin_j * cos_j - by_cos_j * sin_j


@inner
def lines(forms: Array, cos: float, sin: float) -> tuple[Triple, Triple]:
    """Given the first angle, each of the others obeys level + a·cos t + b·sin t = 0. Returns both triples."""
    return (
        forms[0, 0, 0] + forms[0, 1, 0] * cos + forms[0, 2, 0] * sin,
        forms[0, 0, 1] + forms[0, 1, 1] * cos + forms[0, 2, 1] * sin,
        forms[0, 0, 2] + forms[0, 1, 2] * cos + forms[0, 2, 2] * sin,
    ), (
        forms[2, 0, 0] + forms[2, 0, 1] * cos + forms[2, 0, 2] * sin,
        forms[2, 1, 0] + forms[2, 1, 1] * cos + forms[2, 1, 2] * sin,
        forms[2, 2, 0] + forms[2, 2, 1] * cos + forms[2, 2, 2] * sin,
    )


@inner
def _turn(point: Array, corner: int, angle: float) -> None:
    """Turn a corner by 2·atan(angle / 2), which is the angle to third order and needs no trigonometry."""
    half = 0.5 * angle
    cos, sin = (1 - half * half) / (1 + half * half), angle / (1 + half * half)
    x, y = point[2 * corner], point[2 * corner + 1]
    point[2 * corner], point[2 * corner + 1] = cos * x - sin * y, sin * x + cos * y


@inner
def polish(forms: Array, point: Array, noise: float) -> float:
    """Run Newton's method on `point`, the three (cos, sin) pairs.

    Returns the blur: how far rounding leaves the angles uncertain. It is negative if the point does not close.
    """
    refined = False
    for _ in range(12):
        f0, a0, b0 = side(forms, 0, point[0], point[1], point[2], point[3])
        f1, a1, b1 = side(forms, 1, point[2], point[3], point[4], point[5])
        f2, a2, b2 = side(forms, 2, point[4], point[5], point[0], point[1])
        determinant = a0 * a1 * a2 + b0 * b1 * b2 + 1e-300
        step0 = (a2 * b0 * f1 - a1 * a2 * f0 - b0 * b1 * f2) / determinant
        step1 = (a0 * b1 * f2 - a2 * a0 * f1 - b1 * b2 * f0) / determinant
        step2 = (a1 * b2 * f0 - a0 * a1 * f2 - b2 * b0 * f1) / determinant
        if abs(f0) <= noise and abs(f1) <= noise and abs(f2) <= noise:
            # The noise is a cautious bound, so one more short step still helps an ill-conditioned solution.
            if refined or not 1e-13 < abs(step0) + abs(step1) + abs(step2) < 1e-6:
                slope = max(abs(a0), abs(a1), abs(a2), abs(b0), abs(b1), abs(b2))
                return min(_WIDEST_BLUR, 4 * noise * (slope * slope + noise) / abs(determinant))
            refined = True
        _turn(point, 0, step0)
        _turn(point, 1, step1)
        _turn(point, 2, step2)
    return -1.0


@inner
def _gap(first: Array, second: Array, radii: Array) -> float:
    gap = 0.0
    for k in range(6):
        gap = max(gap, radii[k // 2] * abs(first[k] - second[k]))
    return gap


@inner
def record(found: Array, count: int, point: Array, blur: float, radii: Array) -> int:
    """Add a solution to `found` unless it is there already, and return the new count.

    A row holds the three (cos, sin) pairs and then the blur. Two points are one solution when their blurs
    overlap, so modes that have merged as far as rounding can tell are counted once.
    """
    for row in range(count):
        if _gap(found[row], point, radii) <= found[row, 6] + blur + 1e-11:
            return count
    for k in range(6):
        found[count, k] = point[k]
    found[count, 6] = blur
    return count + 1


@inner
def merged(found: Array, count: int, radii: Array) -> int:
    """Keep one of each cluster of fully blurred solutions, and return the new count."""
    kept = 0
    for row in range(count):
        repeats = False
        for other in range(kept if found[row, 6] == _WIDEST_BLUR else 0):
            repeats |= found[other, 6] == _WIDEST_BLUR and _gap(found[row], found[other], radii) < _FOURFOLD
        for k in range(7):
            found[kept, k] = found[row, k]
        kept += not repeats
    return kept


@inner
def place(point: Array, t0: float, t1: float, t2: float) -> None:
    point[0], point[1] = math.cos(t0), math.sin(t0)
    point[2], point[3] = math.cos(t1), math.sin(t1)
    point[4], point[5] = math.cos(t2), math.sin(t2)
