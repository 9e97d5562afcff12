"""Many local searches at once, each for the greatest value of its own figure within a unit box.

Each round fits a quadratic round a point and moves towards its top. On a face of the box, one short step inwards tells
whether the slope leads off it. So a peak at a corner, which most are, is confirmed in a single round.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, dot

_INWARDS = 1e-4  # the step off a face. A peak that is nearer to it than this differs from it by nothing that counts
_MOST_ROUNDS = 20
_MOST_ROUNDS_TO_ZERO = 40  # a figure with a crease at zero is closed in on only by halves
_HOPE = 4  # a climb goes on while so many times the gain that it foresees would make it the highest
_DAMPINGS = np.array([1e-4, 0.03, 0.3])  # of the greatest bend, to shorten Newton's move along a ridge

Heights = Callable[[Indices, Array], Array]
"""The height of each of some climbers' own figure, at a point (axes,) each. It is −inf where there is none."""


class _Quadratic(NamedTuple):
    """For each climber, a move d gains slope · d + d · bend · d. It has no bend along an axis on a face."""

    slope: Array
    bend: Array
    unevenness: Array  # the most by which a step along an axis changes the height

    def gain(self, moves: Array) -> Array:
        return dot(self.slope + np.matvec(self.bend, moves), moves)


def climb(
    heights: Heights,
    points: Array,
    steps: Array,
    tolerances: Array,
    highest: Callable[[], Array],
    *,
    to_zero: bool = False,
) -> None:
    """Climb from points (climbers, axes). `heights` must keep what it finds, and `highest` give that for each climber.

    `steps` are zero along an axis that is not free. With `to_zero`, a climb also goes on while its figure, which is
    negative, might touch zero between the points that have been tried.
    """
    first_steps, steps = steps, steps.copy()
    trials, best_points, best = points.copy(), points.copy(), np.full(len(points), -np.inf)
    active = np.flatnonzero(steps.any(axis=1))
    for _ in range(_MOST_ROUNDS_TO_ZERO if to_zero else _MOST_ROUNDS):
        if not len(active):
            return
        here, step, tolerance = trials[active], steps[active], tolerances[active]
        on_face = (here == 0) | (here == 1)
        reach = np.where(on_face, np.minimum(_INWARDS, step), step)
        down, up = np.minimum(reach, here), np.minimum(reach, 1 - here)
        stencil, found = _tried(heights, active, here, down, up)

        has_fallen = found[:, 0] < best[active] - tolerance
        rows, top = np.arange(len(active)), found.argmax(axis=1)
        has_risen = found[rows, top] > best[active]
        best_points[active[has_risen]] = stencil[rows, top][has_risen]
        best[active] = np.maximum(best[active], found[rows, top])

        fit, furthest = _fitted(found, down, up), np.where(on_face, step / 2, 2 * step)
        move = _best_move(fit, -np.minimum(furthest, here), np.minimum(furthest, 1 - here))
        gain = fit.gain(move)
        goes_back, is_level = ~(found[:, 0] + gain >= best[active] - tolerance), gain < tolerance
        trials[active] = _snapped(np.where(goes_back[:, None], best_points[active], here + move))
        suited = np.where(on_face, step, np.abs(move).clip(step / 4, first_steps[active]))
        steps[active] = np.where((has_fallen | goes_back | is_level)[:, None], np.minimum(suited, step) / 2, suited)

        is_fine = (on_face | (step <= first_steps[active] / 3)).all(axis=1) | (fit.unevenness < tolerance)
        has_arrived = is_level & is_fine & ~goes_back
        may_win = best[active] + _HOPE * gain + fit.unevenness >= highest()[active] - tolerance
        goes_on = ~has_arrived & (may_win | goes_back)
        if to_zero:
            goes_on |= (highest()[active] < -tolerance) & (best[active] + 2 * fit.unevenness > 0)
        active = active[goes_on & np.isfinite(best[active])]


def _tried(heights: Heights, climbers: Indices, here: Array, down: Array, up: Array) -> tuple[Array, Array]:
    """Each point; a step down every axis; a step up; and one up each two axes that have room both ways.

    The heights there come too, with −inf for a step that is not taken.
    """
    axes, (first, second) = np.eye(here.shape[1]), np.triu_indices(here.shape[1], 1)
    ups, inside = up[..., None] * axes, (down > 0) & (up > 0)
    offsets = [np.zeros_like(here)[:, None], -down[..., None] * axes, ups, ups[:, first] + ups[:, second]]
    stencil = (here[:, None] + np.concatenate(offsets, axis=1)).clip(0, 1)
    wanted = np.column_stack([np.ones(len(here), dtype=bool), down > 0, up > 0, inside[:, first] & inside[:, second]])
    found = np.full(wanted.shape, -np.inf)
    found[wanted] = heights(climbers[wanted.nonzero()[0]], stencil[wanted])
    return stencil, found


def _fitted(found: Array, down: Array, up: Array) -> _Quadratic:
    """From the heights that `_tried` gives."""
    axes = down.shape[1]
    first, second = np.triu_indices(axes, 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        below, above, across = np.split(found[:, 1:] - found[:, :1], [axes, 2 * axes], axis=1)
        has_below, has_above = np.isfinite(below), np.isfinite(above)
        slope_below, slope_above = np.where(has_below, -below / down, 0.0), np.where(has_above, above / up, 0.0)
        has_both = has_below & has_above
        along = np.where(has_both, (slope_above - slope_below) / (down + up), 0.0)
        twist = (across - above[:, first] - above[:, second]) / (2 * up[:, first] * up[:, second])
    bend = along[..., None] * np.eye(axes)
    bend[:, first, second] = bend[:, second, first] = np.where(np.isfinite(twist), twist, 0.0)
    slope = slope_below + np.where(has_both, along * down, slope_above)
    rises = np.hstack([np.where(has_below, below, 0.0), np.where(has_above, above, 0.0)])
    return _Quadratic(slope, bend, np.abs(rises).max(axis=1))


def _best_move(fit: _Quadratic, least: Array, most: Array) -> Array:
    """To the top along each axis by itself or, where axes are coupled and that gains more, a damped Newton's move."""
    along = fit.bend.diagonal(axis1=1, axis2=2)
    uphill = np.where(fit.slope > 0, most, least * (fit.slope < 0))
    move: Array = np.where(along < 0, -fit.slope / np.minimum(2 * along, -1e-300), uphill).clip(least, most)
    coupled = np.flatnonzero(np.count_nonzero(fit.bend, axis=(1, 2)) > np.count_nonzero(along, axis=1))
    if len(coupled):
        some, inside, plain = _Quadratic(*(part[coupled] for part in fit)), along[coupled] != 0, move[coupled]
        bends, ways = np.linalg.eigh(some.bend)
        softened = np.abs(bends.clip(max=0)) + _DAMPINGS[:, None, None] * np.abs(bends).max(axis=1, keepdims=True)
        newton = np.matvec(ways, np.vecmat(some.slope * inside, ways) / (2 * softened))
        moves = np.where(inside, [plain, plain / 2, *newton], plain).clip(least[coupled], most[coupled])
        move[coupled] = moves[some.gain(moves).argmax(axis=0), np.arange(len(coupled))]
    return move


def _snapped(points: Array) -> Array:
    """A point that is all but on a face goes onto it, since a parabola needs room on both sides."""
    return np.where(points < _INWARDS / 2, 0.0, np.where(points > 1 - _INWARDS / 2, 1.0, points))
