"""The kernels: from circles to equations, through both paths, and back to the triangle's frames."""

import math

import numpy as np

from kinematics.basics.arrays import Array, Indices
from kinematics.solvers.compiled import inner, kernel
from kinematics.solvers.results import STATUSES, Status
from kinematics.solvers.three_circles import eliminant
from kinematics.solvers.three_circles.boxes import DEPTH, search
from kinematics.solvers.three_circles.eliminant import NOISE, NONE, ONE, START, TERMS
from kinematics.solvers.three_circles.equations import CROWD, MOST, merged, place, polish, record

_COMPLETE, _PARTIAL, _CONTINUUM = (STATUSES.index(s) for s in (Status.COMPLETE, Status.PARTIAL, Status.CONTINUUM))
_HALVINGS = 12  # roots that are still together after this many go to the box search
_EPSILON = 2.3e-16

_Scratch = tuple[Array, Array, Array]


@inner
def _set_up(circles: Array, sides: Array, forms: Array, radii: Array) -> float:
    """Fill in the scaled forms and radii. Returns the rounding noise of the equations, NaN for bad input."""
    for i in range(3):
        radii[i] = math.sqrt(circles[i, 1, 0] ** 2 + circles[i, 1, 1] ** 2 + circles[i, 1, 2] ** 2)
    scale = max(radii[0], radii[1], radii[2], sides[0], sides[1], sides[2])
    total = 0.0
    for i in range(3):
        j = (i + 1) % 3
        for row in range(3):
            for column in range(3):
                forms[i, row, column] = 0.0
        forms[i, 0, 0] = radii[i] ** 2 + radii[j] ** 2 - sides[i] ** 2
        for axis in range(3):
            apart = circles[i, 0, axis] - circles[j, 0, axis]
            forms[i, 0, 0] += apart * apart
            for row in range(1, 3):
                forms[i, row, 0] += 2 * apart * circles[i, row, axis]
                forms[i, 0, row] -= 2 * apart * circles[j, row, axis]
                for column in range(1, 3):
                    forms[i, row, column] -= 2 * circles[i, row, axis] * circles[j, column, axis]
        for row in range(3):
            for column in range(3):
                forms[i, row, column] /= scale * scale
                total += abs(forms[i, row, column])
    for i in range(3):
        radii[i] /= scale
    # A small radius is the root of a difference of squares, so it is that much less certain.
    smallest: float = min(radii[0], radii[1], radii[2])
    return _EPSILON * (total + 8 / max(smallest, 2e-8))


@inner
def _angle(half: float, s: float) -> float:
    """The first corner's angle at s, from 0 to 1, along the upper (1) or lower (−1) half of its circle."""
    return START + 2 * half * math.atan2(s, 1 - s)


@inner
def _place_on_half(half: float, cos: float, sin: float) -> float:
    """The inverse of `_angle`, from the angle's cosine and sine."""
    across = half * (sin * math.cos(START) - cos * math.sin(START))
    return across / (across + 1 + cos * math.cos(START) + sin * math.sin(START))


@inner
def _isolate(
    forms: Array, radii: Array, noise: float, found: Array, pieces: Array, scratch: _Scratch
) -> tuple[int, bool]:
    """Record every solution. Returns their number, and whether every interval was accounted for.

    A simple real root belongs to exactly one real solution, because a complex one would share it with its
    conjugate. Intervals that hold anything else are joined to their neighbours and searched in full.
    A row of `pieces` is an interval's coefficients, its start and its width; the last row keeps the whole.
    """
    point, count = scratch[1], 0
    uncertainty = eliminant.expand(forms, pieces[-1], noise)
    for half in (1.0, -1.0):
        sign = 1.0
        for k in range(TERMS):
            pieces[0, k] = sign * pieces[-1, k]
            sign *= half
        pieces[0, TERMS], pieces[0, TERMS + 1] = 0.0, 1.0
        top, doubt_from = 0, -1.0
        while top >= 0:
            low, width = pieces[top, TERMS], pieces[top, TERMS + 1]
            verdict = eliminant.verdict(pieces, top, uncertainty)
            settled = verdict == NONE
            if verdict == ONE:
                angle = _angle(half, low + width * eliminant.only_root(pieces, top))
                blur = eliminant.complete(forms, point, angle, noise)
                settled = blur >= 0 and low <= _place_on_half(half, point[0], point[1]) <= low + width
                if settled:
                    count = record(found, count, point, blur, radii)
            if not settled and verdict != NOISE and width > 0.5**_HALVINGS:
                eliminant.halve(pieces, top)
                pieces[top, TERMS], pieces[top + 1, TERMS] = low + width / 2, low
                pieces[top, TERMS + 1] = pieces[top + 1, TERMS + 1] = width / 2
                top += 1
                continue
            top -= 1
            if not settled and doubt_from < 0:
                doubt_from = low
            if doubt_from >= 0 and (settled or top < 0):
                first = _angle(half, doubt_from), _angle(half, low if settled else 1.0)
                count, finished = search(forms, radii, noise, first, found, count, scratch)
                doubt_from = -1.0
                if not finished:
                    return count, False
            if count > CROWD:
                return count, False
    return count, True


@inner
def _sample(forms: Array, radii: Array, noise: float, found: Array, count: int, point: Array) -> int:
    """Add what Newton's method finds from a grid of starts, when the solutions cannot all be listed."""
    for start in range(216):
        place(point, 1.05 * (start % 6) + 0.3, 1.05 * (start // 6 % 6) + 0.2, 1.05 * (start // 36) + 0.1)
        blur = polish(forms, point, noise)
        if blur >= 0 and count < MOST:
            count = record(found, count, point, blur, radii)
    return count


@inner
def _write_frame(circles: Array, point: Array, local: Array, work: Array, frame: Array) -> None:
    """Write the position and then the rotation, row by row, that carry the triangle onto its circles.

    `local` holds the triangle's own axes, as `work` comes to hold the placed ones, and then its centroid.
    """
    for axis in range(3):
        for i in range(3):
            work[i, axis] = (
                circles[i, 0, axis] + circles[i, 1, axis] * point[2 * i] + circles[i, 2, axis] * point[2 * i + 1]
            )
    for axis in range(3):  # only now, since `frame` may be `point`
        frame[axis] = (work[0, axis] + work[1, axis] + work[2, axis]) / 3
        work[0, axis], work[1, axis] = work[1, axis] - work[0, axis], work[2, axis] - work[0, axis]
    for row in (2, 1):
        a, b = (row + 1) % 3, (row + 2) % 3
        for axis in range(3):
            j, k = (axis + 1) % 3, (axis + 2) % 3
            work[row, axis] = work[a, j] * work[b, k] - work[a, k] * work[b, j]
    for row in range(3):
        shrink = 1 / math.sqrt(work[row, 0] ** 2 + work[row, 1] ** 2 + work[row, 2] ** 2)
        for axis in range(3):
            work[row, axis] *= shrink
    for i in range(3):
        for j in range(3):
            entry = work[0, i] * local[0, j] + work[1, i] * local[1, j] + work[2, i] * local[2, j]
            frame[3 + 3 * i + j] = entry
            frame[i] -= entry * local[3, j]


@kernel
def set_up_all(circles: Array, sides: Array, forms: Array, radii: Array, noise: Array) -> None:
    for n in range(len(circles)):
        noise[n] = _set_up(circles[n], sides, forms[n], radii[n])


@kernel
def solve_all(forms: Array, radii: Array, noise: Array, points: Array, counts: Indices, status: Indices) -> None:
    """Write each system's solutions, as three (cos, sin) pairs, at the start of its rows of `points` (n, MOST, ≥ 6)."""
    found, pieces = np.empty((CROWD + 2, 7)), np.empty((_HALVINGS + 3, TERMS + 2))
    scratch = np.empty((DEPTH, 6)), np.empty(6), np.empty((3, 4))
    for n in range(len(forms)):
        count, status[n] = 0, _COMPLETE
        if noise[n] < 1:
            count, finished = _isolate(forms[n], radii[n], noise[n], found, pieces, scratch)
            count = count if count > CROWD else merged(found, count, radii[n])
            if count > MOST or not finished:
                status[n] = _CONTINUUM if count > MOST else _PARTIAL
                count = _sample(forms[n], radii[n], noise[n], found, 1 if count > MOST else count, scratch[1])
        counts[n] = count
        for mode in range(count):
            for k in range(6):
                points[n, mode, k] = found[mode, k]


@kernel
def write_frames(circles: Array, local: Array, counts: Indices, frames: Array) -> None:
    """Replace each solution in `frames` by the triangle's frame there."""
    work = np.empty((3, 4))
    for n in range(len(circles)):
        for mode in range(counts[n]):
            _write_frame(circles[n], frames[n, mode], local, work, frames[n, mode])
