"""The fast path: one polynomial of degree 16 in the first corner's angle.

Eliminating the other two angles leaves a trigonometric polynomial of degree 8. Seventeen samples fix it, and
a constant matrix turns them into Bernstein coefficients over each half of the circle, where

    t = START ± 2·atan2(s, 1 − s),    0 ≤ s ≤ 1.

No angle is at infinity in that form, and sign changes of the coefficients bound the number of real roots.
"""

import math

import numpy as np
from numpy.polynomial import polynomial

from kinematics.basics.arrays import Array
from kinematics.solvers.compiled import inner
from kinematics.solvers.three_circles.equations import Triple, lines, polish, side

TERMS = 17
START = 0.4321  # not a round angle, so that typed inputs put no root on a dividing point

NONE, ONE, UNSURE, NOISE = range(4)
"""What coefficients say about their interval: no root, one simple root, divide it further, or nothing."""

_BINOMIALS = np.array([math.comb(TERMS - 1, k) for k in range(TERMS)], dtype=float)
_SAMPLES = 2 * np.pi * np.arange(TERMS) / TERMS
_COS, _SIN = np.cos(START + _SAMPLES), np.sin(START + _SAMPLES)


def _samples_to_bernstein() -> Array:
    """With x = s / (1 − s), the harmonic e^(ikt) times (1 + x²)⁸ is (1 + ix)^(8+k) · (1 − ix)^(8−k)."""
    harmonics = np.arange(-8, 9)
    powers = [
        polynomial.polymul(polynomial.polypow([1, 1j], 8 + k), polynomial.polypow([1, -1j], 8 - k))
        for k in range(-8, 9)
    ]
    fourier = np.exp(-1j * np.outer(_SAMPLES, harmonics)) / TERMS
    return np.ascontiguousarray((fourier @ np.array(powers)).real / _BINOMIALS)


_TO_BERNSTEIN = _samples_to_bernstein()


@inner
def _meet(forms: Array, row: int, line: Triple) -> Triple:
    """The cross product of a row of the far side's form with a line."""
    level, a, b = forms[1, row, 0], forms[1, row, 1], forms[1, row, 2]
    return a * line[2] - b * line[1], b * line[0] - level * line[2], level * line[1] - a * line[0]


@inner
def _on_circle(p: Triple, q: Triple) -> float:
    """The bilinear form that vanishes for p = q when that homogeneous point lies on the unit circle."""
    return p[1] * q[1] + p[2] * q[2] - p[0] * q[0]


@inner
def _resultant(forms: Array, cos: float, sin: float) -> tuple[float, float]:
    """The eliminant at one first angle, and the size of the terms that cancel in it.

    The third corner is where two lines meet, one from each other corner. That it lies on its circle is a conic
    G in the second corner's (1, cos, sin). The second corner's own line l must pass through a common point of
    G and the unit circle C, and the resultant of those three is Φ² − 4·(lᵀ adj(C) l)·(lᵀ adj(G) l), where Φ is
    the mixed term of lᵀ adj(G + λC) l.
    """
    (x, y, z), third = lines(forms, cos, sin)
    p, q, r = _meet(forms, 0, third), _meet(forms, 1, third), _meet(forms, 2, third)
    g00, g11, g22 = _on_circle(p, p), _on_circle(q, q), _on_circle(r, r)
    g01, g02, g12 = _on_circle(p, q), _on_circle(p, r), _on_circle(q, r)
    circle = x * x - y * y - z * z
    conic = (
        x * x * (g11 * g22 - g12 * g12)
        + y * y * (g00 * g22 - g02 * g02)
        + z * z * (g00 * g11 - g01 * g01)
        + 2 * x * y * (g02 * g12 - g01 * g22)
        + 2 * x * z * (g01 * g12 - g02 * g11)
        + 2 * y * z * (g01 * g02 - g00 * g12)
    )
    mixed = (
        x * x * (g11 + g22) + y * y * (g00 - g22) + z * z * (g00 - g11) + 2 * (y * z * g12 - x * y * g01 - x * z * g02)
    )
    terms = 0.0
    for k in range(3):
        terms += p[k] * p[k] + q[k] * q[k] + r[k] * r[k]
    return mixed * mixed - 4 * circle * conic, (terms * (x * x + y * y + z * z)) ** 2


@inner
def expand(forms: Array, coefficients: Array, noise: float) -> float:
    """Fill in the Bernstein coefficients for the upper half of the circle, and return their uncertainty.

    The lower half has the same ones with every other sign changed.
    """
    largest = 0.0
    for k in range(TERMS):
        coefficients[k] = 0.0
    for sample in range(TERMS):
        value, terms = _resultant(forms, _COS[sample], _SIN[sample])
        largest = max(largest, terms)
        for k in range(TERMS):
            coefficients[k] += value * _TO_BERNSTEIN[sample, k]
    return noise * largest


@inner
def verdict(pieces: Array, row: int, uncertainty: float) -> int:
    """Descartes' rule of signs for one row of coefficients, trusting only those above the uncertainty."""
    changes, doubtful = 0, int(abs(pieces[row, 0]) <= uncertainty)
    for k in range(1, TERMS):
        changes += int((pieces[row, k] > 0) != (pieces[row, k - 1] > 0))
        doubtful += int(abs(pieces[row, k]) <= uncertainty)
    if doubtful == TERMS:
        return NOISE
    return UNSURE if doubtful or changes > 1 else changes


@inner
def halve(pieces: Array, row: int) -> None:
    """De Casteljau's split: the upper half replaces the row, and the lower half goes in the next."""
    for level in range(TERMS):
        pieces[row + 1, level] = pieces[row, 0]
        for k in range(TERMS - 1 - level):
            pieces[row, k] = 0.5 * (pieces[row, k] + pieces[row, k + 1])


@inner
def only_root(pieces: Array, row: int) -> float:
    """Where in [0, 1] a row with one sign change is zero, by Newton's method kept inside a bracket."""
    k = 0
    while (pieces[row, k + 1] > 0) == (pieces[row, 0] > 0):
        k += 1
    low, high = 0.0, 1.0
    u: float = (k + pieces[row, k] / (pieces[row, k] - pieces[row, k + 1])) / (TERMS - 1)
    for _ in range(50):
        x = u / (1 - u)
        value, slope = 0.0, 0.0
        for k in range(TERMS - 1, -1, -1):
            slope = slope * x + value
            value = value * x + _BINOMIALS[k] * pieces[row, k]
        if (value > 0) == (pieces[row, 0] > 0):
            low = u
        else:
            high = u
        step: float = value * (1 - u) / ((TERMS - 1) * value - slope / (1 - u))
        if abs(step) < 1e-5:
            return u + step
        u = u + step if low < u + step < high else 0.5 * (low + high)
    return u


@inner
def _crossing(line: Triple, sign: float) -> tuple[float, float]:
    """One of the two (cos, sin) on a line. If the line just misses the circle, the nearest one."""
    level, a, b = line
    chord = sign * math.sqrt(max(0.0, a * a + b * b - level * level))
    cos, sin = -level * a - chord * b, -level * b + chord * a
    length = math.sqrt(cos * cos + sin * sin)
    return cos / length, sin / length


@inner
def complete(forms: Array, point: Array, angle: float, noise: float) -> float:
    """Make `point` the solution that belongs to a simple root. Returns its blur, as `polish` does."""
    point[0], point[1] = math.cos(angle), math.sin(angle)
    second, third = lines(forms, point[0], point[1])
    least = math.inf
    for choice in range(4):
        cos_1, sin_1 = _crossing(second, 1.0 - 2 * (choice & 1))
        cos_2, sin_2 = _crossing(third, 1.0 - (choice & 2))
        error = abs(side(forms, 1, cos_1, sin_1, cos_2, sin_2)[0])
        if error < least:
            least = error
            point[2], point[3], point[4], point[5] = cos_1, sin_1, cos_2, sin_2
    return polish(forms, point, noise) if least < math.inf else -1.0
