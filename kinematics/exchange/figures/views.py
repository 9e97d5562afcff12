"""Orthographic views: where a point of space is on paper."""

import math
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.basics.errors import suggestion
from kinematics.model.standard_views import STANDARD_VIEWS, view_axes

Direction: TypeAlias = str | tuple[float, float]
"""One of `STANDARD_VIEWS` in any letter case, or an azimuth and an elevation in degrees."""


def axes_of(direction: Direction) -> Array:
    if not isinstance(direction, str):
        return view_axes(*direction)
    if direction.capitalize() not in STANDARD_VIEWS:
        raise ValueError(f"{direction!r} is not a standard view. {suggestion(direction, STANDARD_VIEWS)}")
    return view_axes(*STANDARD_VIEWS[direction.capitalize()])


class View(NamedTuple):
    axes: Array  # rows: right, up, and back towards the viewer
    scale: float  # points of paper to one unit of length
    origin: Array  # where the base frame's is on paper

    @classmethod
    def centred(cls, axes: Array, scale: float, points: Points, middle: Array) -> Self:
        corners = cls(axes, scale, np.zeros(2)).box(points)
        return cls(axes, scale, middle - corners.mean(axis=0))

    @classmethod
    def fitted(cls, axes: Array, points: Points, size: Array, margin: float) -> Self:
        """As large as leaves that margin round the points, on paper of that size."""
        spans = np.ptp(points @ axes[:2].T, axis=0)
        scale = min((room / span for room, span in zip(size - 2 * margin, spans, strict=True) if span), default=1.0)
        return cls.centred(axes, scale, points, size / 2)

    def paper(self, points: Points) -> Array:
        on_paper: Array = self.origin + self.scale * self.along(points)
        return on_paper

    def along(self, directions: Points) -> Array:
        """On paper, and as much shortened as they point at the viewer."""
        flat: Array = directions @ self.axes[:2].T * [1, -1]
        return flat

    def box(self, points: Points) -> Array:
        """The top left and bottom right corners of the points on paper."""
        flat = self.paper(points)
        return np.array([flat.min(axis=0), flat.max(axis=0)])


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… times a power of ten that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))
