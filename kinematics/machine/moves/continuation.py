"""Carrying one mode along a straight move of the drives."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.model.family import Closure, Family
from kinematics.model.limits import angular
from kinematics.solvers.crossings import growth_rates
from kinematics.solvers.results import CLOSED

LONGEST = 0.2  # of a radian, or of a length's own size
TRUSTED_CHANGE = 0.6  # the largest change of the Jacobian in one step; see `_corrected`
_SLIGHT = 0.1  # a change of less than this norm lets the next step grow as fast as it ever may
_WILD = 8.0  # a change of this norm is refused whatever its eigenvalues


class Waypoint(NamedTuple):
    fraction: float
    state: Array
    q: Array
    closure: Closure


class _Linearised(NamedTuple):
    """The equations that fix the state, which leaves out those of redundant drives."""

    error: Array
    by_step: Array
    by_drive: Array
    inverse: Array
    margin: float


def _linearised(family: Family, closure: Closure) -> _Linearised:
    size = closure.by_step.shape[-1] + family.surplus
    error, by_step, by_drive = (part[:size] for part in closure)
    left, values, right = np.linalg.svd(by_step, full_matrices=False)
    values = np.maximum(values, 1e-100)
    return _Linearised(error, by_step, by_drive, (right.T / values) @ left.T, values[-1] / values[0])


def _corrected(family: Family, state: Array, q: Array, before: _Linearised) -> tuple[Array, Closure, float] | None:
    """Newton's method from a prediction, and how much the Jacobian changed relative to the one before.

    The change is the greatest of the `growth_rates`. While it stays below one, no singularity lies between the two
    Jacobians, so the step has not passed over to another mode. An attempt that strays further is given up.
    """
    size = len(before.error)
    last, change = np.inf, 0.0
    for iteration in range(8):
        closure = family.closure(state, q)
        error, by_step = closure.error[:size], closure.by_step[:size]
        worst = np.abs(error).max()
        closed = worst < max(1e-15, 1e-12 * before.margin) or last / 2 < worst < CLOSED / 2
        if not worst < last and not closed:
            return None
        if closed or iteration == 0:
            relative = before.inverse @ (by_step - before.by_step)
            if not np.linalg.norm(relative) < _WILD:
                return None
            change = float(np.abs(growth_rates(relative, _SLIGHT)).max())
            if not change < TRUSTED_CHANGE:
                return None
        if closed:
            return state, closure, change
        last = worst
        try:
            step = np.linalg.lstsq(by_step, -error)[0] if family.surplus else np.linalg.solve(by_step, -error)
            state = family.advance(state, step)
        except np.linalg.LinAlgError:
            break
    return None


def track(family: Family, origin: Waypoint, target: Array, least_margin: float, longest: float) -> Iterator[Waypoint]:
    """Configurations along the move. The last has `fraction` 1 unless the margin runs out first.

    Steps are sized by how far the state moves, not the drives, which barely move at all close to a fold.
    """
    _, state, start, closure = origin
    redundant = list(family.redundant)
    move = target - start
    move[redundant] = 0
    if not move.any():
        yield origin._replace(fraction=1.0)
        return
    turning = angular(family.drives)
    here, fraction, q, reach = _linearised(family, closure), 0.0, start, np.inf
    while fraction < 1:
        # For the whole move, the state would go `speed` and the drives `pace`. Far away, steps may be longer.
        speed = np.abs(here.inverse @ (here.by_drive @ move)).max() + 1e-300
        pace = np.abs(move / np.where(turning, 1, np.maximum(family.size, np.abs(q - start)))).max()
        far = max(1.0, np.abs(q - start)[~turning].max(initial=0) / family.size)
        stride = min(1 - fraction, longest / pace, min(reach, far * min(longest, 50 * here.margin)) / speed)
        ahead = 1.0 if stride == 1 - fraction else fraction + stride
        if ahead < 1 and (ahead == fraction or stride * pace < 1e-16):
            return
        q_ahead = target.copy() if ahead == 1 else start + ahead * move
        q_ahead[redundant] = q[redundant]
        predicted = family.advance(state, -here.inverse @ (here.error + here.by_drive @ (q_ahead - q)))
        corrected = _corrected(family, predicted, q_ahead, here)
        if corrected is None:
            reach = stride * speed / 3
            if reach < 1e-14:
                return
            continue
        state, closure, change = corrected
        there = _linearised(family, closure)
        if there.margin < min(least_margin, here.margin):
            return
        growth = min(4.0, 0.7 * TRUSTED_CHANGE / (change + 1e-9)) * min(1, there.margin / here.margin)
        here, fraction, reach = there, ahead, stride * speed * growth
        q = family.settle(state, q_ahead)
        yield Waypoint(fraction, state, q, family.closure(state, q) if redundant else closure)
