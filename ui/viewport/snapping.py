"""From a pixel to a point of a drawing: on a plane or a line, and drawn to what lies near."""

import math

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points, norm
from ui.viewport.camera import Lens

_PULL = 7  # pixels from which another point, or one of its coordinates, draws the pointer
_FINEST = 6  # pixels; a grid any finer could not be aimed at
_EDGE_ON = 1e-3  # a plane or a line seen at a smaller slope would move a point without bound for one pixel
_DIGITS = 12  # a multiple of 0.1 is rounded to these, so that a file holds 0.3


def facing_normal(lens: Lens) -> Points:
    """The normal of the coordinate plane that most nearly faces the viewer."""
    normal: Points = np.eye(3)[np.abs(lens.camera.axes[2]).argmax()]
    return normal


def on_plane(lens: Lens, pixel: Array, point: Points, normal: Points) -> Points | None:
    origin, direction = lens.ray(*pixel)
    if abs(slope := direction @ normal) < _EDGE_ON:
        return None
    reached = origin + direction * ((point - origin) @ normal) / slope
    return np.where(np.abs(normal) == 1, point, reached)  # without rounding error in a coordinate that stays


def on_line(lens: Lens, pixel: Array, point: Points, along: Points) -> Points | None:
    """The point of a line that is nearest to the line of sight."""
    origin, direction = lens.ray(*pixel)
    across = along - (along @ direction) * direction
    if (slope := across @ along) < _EDGE_ON:
        return None
    reached: Points = point + along * ((origin - point) @ across) / slope
    return reached


def grid_step(lens: Lens, spacing: float) -> float:
    """The finest round part of the floor's squares that can be aimed at."""
    power = 10.0 ** math.floor(math.log10(_FINEST * lens.pixel))
    steps = [step for step in (power, 5 * power, 10 * power) if step >= _FINEST * lens.pixel]
    return min(spacing, *steps)


def snapped(lens: Lens, point: Points, free: Mask, others: Points, step: float) -> Points:
    """Moved on to another point that it covers on the screen, or else in line with others and on to the grid.

    Only the coordinates marked in `free` change, unless it lands on another point while two of them are free.
    """
    result = np.where(free, np.round(np.round(point / step) * step, _DIGITS), point) + 0.0
    if not len(others):
        return result
    gaps = norm(lens.to_screen(others) - lens.to_screen(point))
    if free.sum() > 1 and gaps.min() < _PULL:
        covered = others[gaps < gaps.min() + 1]
        if (in_plane := (covered == point)[:, ~free].all(axis=1)).any():
            return np.array(covered[in_plane.argmax()])
        if free @ np.abs(lens.camera.axes[2]) > _EDGE_ON:  # seen square on, points that differ only in depth coincide
            return np.array(covered[0])
    nearest = others[np.abs(others - point).argmin(axis=0), np.arange(3)]
    return np.where(free & (np.abs(nearest - point) < _PULL * lens.pixel), nearest, result)
