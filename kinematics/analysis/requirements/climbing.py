"""Many local searches at once, each for the greatest value of its own figure within a unit box.

Each round fits a parabola along every axis and moves to its top. On a face of the box, one short step inwards tells
whether the slope leads off it. So a peak at a corner, which most are, is confirmed in a single round.
"""

from collections.abc import Callable

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask

_INWARDS = 1e-4  # the step off a face. A peak that is nearer to it than this differs from it by nothing that counts
_MOST_ROUNDS = 14
_MOST_ROUNDS_TO_ZERO = 40  # a figure with a crease at zero is closed in on only by halves
_HOPE = 4  # a climb goes on while so many times the gain that it foresees would make it the highest

Heights = Callable[[Indices, Array], Array]
"""The height of each of some climbers' own figure, at a point (axes,) each. It is −inf where there is none."""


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

        move, gain, unevenness = _parabolic_move(found, here, down, up, np.where(on_face, step / 2, 2 * step))
        foreseen = found[:, 0] + gain
        goes_back = ~(foreseen >= best[active] - tolerance)
        trials[active] = _snapped(np.where(goes_back[:, None], best_points[active], here + move))
        is_level = gain < tolerance
        shorter = np.where(on_face, step, np.abs(move).clip(step / 4, step))
        steps[active] = shorter / np.where(has_fallen | goes_back | is_level, 2, 1)[:, None]

        is_fine = (on_face | (step <= first_steps[active] / 3)).all(axis=1) | (unevenness < tolerance)
        has_arrived = is_level & is_fine & ~goes_back
        may_win = best[active] + _HOPE * gain + unevenness >= highest()[active] - tolerance
        goes_on = ~has_arrived & (may_win | goes_back)
        if to_zero:
            goes_on |= (highest()[active] < -tolerance) & (best[active] + 2 * unevenness > 0)
        active = active[goes_on & np.isfinite(best[active])]


def _tried(heights: Heights, climbers: Indices, here: Array, down: Array, up: Array) -> tuple[Array, Array]:
    """Each point, then a step down every axis, then a step up; and the heights there, −inf for a step of nothing."""
    axes = np.eye(here.shape[1])
    offsets = np.concatenate([np.zeros_like(here)[:, None], -down[..., None] * axes, up[..., None] * axes], axis=1)
    stencil = (here[:, None] + offsets).clip(0, 1)
    wanted: Mask = np.column_stack([np.ones(len(here), dtype=bool), down > 0, up > 0])
    found = np.full(wanted.shape, -np.inf)
    found[wanted] = heights(climbers[wanted.nonzero()[0]], stencil[wanted])
    return stencil, found


def _parabolic_move(found: Array, here: Array, down: Array, up: Array, furthest: Array) -> tuple[Array, Array, Array]:
    """The move to the top of each axis's parabola, the gain that it foresees, and how much the heights differ."""
    with np.errstate(invalid="ignore", divide="ignore"):
        rises = found[:, 1:] - found[:, :1]
        known = np.isfinite(rises)
        (has_below, has_above), (below, above) = np.split(known, 2, axis=1), np.split(rises, 2, axis=1)
        slope_below, slope_above = np.where(has_below, -below / down, 0.0), np.where(has_above, above / up, 0.0)
        has_both = has_below & has_above
        bend = np.where(has_both, (slope_above - slope_below) / (down + up), 0.0)
        slope = slope_below + np.where(has_both, bend * down, slope_above)
        move = np.where(bend < 0, -slope / (2 * bend), np.where(slope > 0, furthest, -furthest * (slope < 0)))
    move = move.clip(-np.minimum(furthest, here), np.minimum(furthest, 1 - here))
    gain = (slope * move + bend * move**2).sum(axis=1)
    return move, gain, np.abs(np.where(known, rises, 0.0)).max(axis=1)


def _snapped(points: Array) -> Array:
    """A point that is all but on a face goes onto it, since a parabola needs room on both sides."""
    return np.where(points < _INWARDS / 2, 0.0, np.where(points > 1 - _INWARDS / 2, 1.0, points))
