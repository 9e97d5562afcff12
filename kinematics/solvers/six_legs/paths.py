"""The kernel: every path from s = 1 to its end, with a step size and a verdict for each.

Close to s = 0 a path either looks regular and steps straight there, or goes down by powers of ten. It stops only
at one of those powers, so two paths that have run together stop at the same point and can be found out.
"""

import math

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.solvers.compiled import inner, kernel
from kinematics.solvers.six_legs.lanes import LANES, Packs, packs
from kinematics.solvers.six_legs.quadrics import Complex
from kinematics.solvers.six_legs.steps import (
    DETERMINANT,
    END,
    END_RATE,
    FIRST,
    MIDDLE,
    MIDDLE_RATE,
    SECOND,
    SPEED,
    START_RATE,
    step,
)

# How a path ends.
REGULAR = 0  # at a simple solution
INFINITE = 1  # on its way to eᵀe = 0, where there is no pose
SINGULAR = 2  # near a multiple solution, or a curve of them
LOST = 3  # too early to tell, or on another path
_GOING = -1

# The columns of `logs`, which has a row for each path.
FATE = 0
STOPPED = 1  # the last power of ten that it reached, or 0
_ERROR = 2  # its last correction there
_FINITE = 3  # |eᵀe| there
_FALLS = 4  # for how many decades that has fallen
_MOVE = 5  # |dx / d log s| there
_S, _STRIDE, _NEXT_STOP = 6, 7, 8
_VOLUME = 9  # the squared determinant
_DECAY = 10  # the power of s with which the determinant falls: 0 near a regular end, at least ½ near any other
STEPS = 11
COLUMNS = 12

_ENDGAME = 1e-2  # the first power of ten
_DEEPEST = 2e-13
_LATE = 2e-5  # from here on, a path that has come to rest and can go no further has met a singular end
_NOISE = 1e-7  # a correction this small may be rounding alone
_MOST_STEPS = 300

_Rows = tuple[Packs, Packs, Packs, Packs]


@inner
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner
def _plan(log: Array, lane: int, plan: Packs) -> None:
    """Choose the lane's next step: straight in s, or in log s towards an end that does not look regular."""
    s, stride, stop = log[_S], log[_STRIDE], log[_NEXT_STOP]
    if log[STEPS] == 0 or s == 0:
        end = s  # to find the first tangent, or to sharpen the end
    elif stride >= s and log[_DECAY] < 0.3:
        end = 0.0
    elif s > 1.5 * _ENDGAME:
        end = stop if s - stop < 1.1 * stride else s - min(stride, (s - stop) / 2)
    else:
        left, stride = math.log(s / stop), stride / s
        end = stop if left < 1.1 * stride else s * math.exp(-min(stride, left / 2))
        middle, rate = math.sqrt(s * end), math.log(end / s)
        plan[MIDDLE, lane], plan[END, lane] = middle, end
        plan[START_RATE, lane], plan[MIDDLE_RATE, lane], plan[END_RATE, lane] = s * rate, middle * rate, end * rate
        return
    plan[MIDDLE, lane], plan[END, lane] = (s + end) / 2, end
    plan[START_RATE, lane] = plan[MIDDLE_RATE, lane] = plan[END_RATE, lane] = end - s


@inner
def _judge(log: Array, lane: int, plan: Packs, report: Packs, tolerance: float) -> bool:
    """Whether to take the step just tried. Sets the next stride, so that the correction comes near `tolerance`."""
    s, end = log[_S], plan[END, lane].real
    first, second = math.sqrt(report[FIRST, lane].real), math.sqrt(report[SECOND, lane].real)
    volume = _square(report[DETERMINANT, lane])
    excess = (first if first < _NOISE or first * first > 0.25 * second else 0.25 * second / first) / tolerance
    growth = min(2.5, max(0.25, (excess + 1e-9) ** -0.2)) if excess < np.inf else 0.25
    log[STEPS] += 1
    if not excess < 5:
        log[_STRIDE] = -plan[START_RATE, lane].real * growth
        return False
    if end == 0 and not (0.01 < volume / log[_VOLUME] < 100 and second < 0.05 * first + 1e-11):
        log[_DECAY] = 1.0
        return False
    if s > end > 0:
        log[_DECAY] = 0.5 * math.log(volume / log[_VOLUME]) / math.log(end / s)
        log[_STRIDE] = -plan[END_RATE, lane].real * growth
    log[_S], log[_VOLUME] = end, volume
    return True


@inner
def _verdict_at_stop(log: Array, point: Complex, speed: float, depth: float) -> int:
    """|eᵀe| is at least ½ at any real pose.

    A path is given up when that has all but vanished; or when it has fallen steadily for two decades, and would
    stay well short of ½ even if the path went on for ten times its present move in one unit of log s.
    """
    s = log[_S]
    finite = math.sqrt(_square(point[4] * point[4] + point[5] * point[5] + point[6] * point[6] + point[7] * point[7]))
    log[_FALLS] = log[_FALLS] + 1 if finite < 0.8 * log[_FINITE] else 0.0
    log[_FINITE], log[_MOVE], log[_NEXT_STOP] = finite, s * speed, s / 10
    if s == 0:
        return REGULAR
    if s < 200 * depth and finite < 1e-4 and s * speed < 0.1:
        return INFINITE
    if s < 2 * depth and log[_FALLS] >= 2 and finite + 10 * s * speed < 0.25:
        return INFINITE
    return _verdict_when_stuck(log) if s < _DEEPEST else _GOING


@inner
def _verdict_when_stuck(log: Array) -> int:
    if log[STOPPED] > _LATE or log[_MOVE] > 0.02:
        return LOST
    return INFINITE if log[_FALLS] >= 2 and log[_FINITE] < 0.05 else SINGULAR


@inner
def _are_twins(a: Complex, b: Complex, mirror: Array, within: float) -> bool:
    """Whether the point `a` is the image of `b`, which has length 1."""
    along, apart = 0j, 0.0
    for measuring in (False, True):
        for i in range(8):
            image = 0j
            for j in range(8):
                image += mirror[i, j] * b[j]
            if measuring:
                apart += _square(a[i] - along * image)
            else:
                along += a[i] * image.conjugate()
    return apart < within * within


@inner
def _find_twins(ends: Complex, logs: Array, mirrors: Array) -> None:
    """Mark a path as lost if it stopped where an earlier one did. Twins have the same |eᵀe|, which is quick to see."""
    for a in range(len(ends)):
        for b in range(a):
            within = logs[a, _ERROR] + logs[b, _ERROR] + 1e-9
            if logs[a, STOPPED] == logs[b, STOPPED] and abs(logs[a, _FINITE] - logs[b, _FINITE]) < 4 * within:
                for m in range(len(mirrors)):
                    if _are_twins(ends[a], ends[b], mirrors[m], within):
                        logs[a, FATE] = LOST


@inner
def _advance(log: Array, end: Complex, lane: int, rows: _Rows, tolerance: float, depth: float) -> int:
    """Take or refuse the lane's step, and give its path's fate so far. `end` gets the point at each stop."""
    x, ahead, plan, report = rows
    if log[_S] == 0 or _judge(log, lane, plan, report, tolerance):
        square = 0.0
        for j in range(8):
            square += _square(ahead[j, lane])
        for j in range(16):
            x[j, lane] = ahead[j, lane] * (1 / math.sqrt(square))
        if log[_S] <= log[_NEXT_STOP]:
            for j in range(8):
                end[j] = x[j, lane]
            log[STOPPED], log[_ERROR] = log[_S], math.sqrt(report[SECOND, lane].real)
            return _verdict_at_stop(log, end, math.sqrt(report[SPEED, lane].real), depth)
    stuck = log[_STRIDE] < (0.02 if log[STOPPED] < _LATE else 1e-7) * log[_S] or log[STEPS] > _MOST_STEPS
    return _verdict_when_stuck(log) if stuck else _GOING


@kernel
def track_all(
    targets: Complex, drifts: Complex, mirrors: Array, tolerance: float, depths: Array, ends: Complex, logs: Array
) -> None:
    """For each of n homotopies (n, 6, 17), move its points `ends` (n, paths, 8) from s = 1 towards 0.

    A point stands for its images in all the `mirrors` (k, 8, 8). No path is given up as infinite much before s is
    down to its homotopy's depth. `logs` (n, paths, COLUMNS) starts as zeros.

    A lane takes the next path as soon as its own is done. A second pass, with no predictor, sharpens regular ends.
    """
    x, ahead, plan, report = rows = packs(16), packs(16), packs(5), packs(4)
    paths, count = np.empty(LANES, dtype=np.int64), ends.shape[1]
    for lane in range(LANES):
        paths[lane] = -1
    for n in range(len(targets)):
        for log in logs[n]:
            log[_S], log[STOPPED], log[_STRIDE], log[_NEXT_STOP] = 1.0, 1.0, 0.15, _ENDGAME
        for stages in (3, 0):
            waiting = busy = 0
            while busy or waiting < count:
                for lane in range(LANES):
                    while paths[lane] < 0 and waiting < count:
                        if logs[n, waiting, FATE] == REGULAR:
                            paths[lane], busy = waiting, busy + 1
                            for j in range(8):
                                x[j, lane], x[8 + j, lane] = ends[n, waiting, j], 0j
                        waiting += 1
                    if paths[lane] >= 0:
                        _plan(logs[n, paths[lane]], lane, plan)
                step(targets[n], drifts[n], plan, stages, x, ahead, report)
                for lane in range(LANES):
                    path = paths[lane]
                    if path >= 0:
                        fate = _advance(logs[n, path], ends[n, path], lane, rows, tolerance, depths[n])
                        if fate != _GOING:
                            logs[n, path, FATE], paths[lane], busy = fate, -1, busy - 1
        _find_twins(ends[n], logs[n], mirrors)
