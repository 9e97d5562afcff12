"""Finding room on a drawing for each label, clear of the others and where it hides least."""

import numpy as np

from kinematics.basics.arrays import Array, norm, unit
from kinematics.exchange.figures.marks import (
    INK,
    MUTED,
    SMALL,
    WHITE,
    Figure,
    Patch,
    Raster,
    rectangle,
    rough_width,
    shortened,
)

_TURNS = np.arange(16) * np.pi / 8
_WAYS = np.tile(np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]), (6, 1))
_REACHES = np.repeat([9.0, 14.0, 20.0, 29.0, 40.0, 54.0], len(_TURNS))
_WIDEST = 110.0
_TAKEN, _INKED, _INWARDS = 600.0, 22.0, 5.0  # what each costs, as so many points of a leader's length


class Lettering:
    """It keeps a map of a figure, with one cell to a point, of what it would cost to cover each."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self._size = np.array([figure.width, figure.height])
        self._cost = np.zeros(np.ceil(self._size).astype(int) + 1)
        for mark in figure.marks:
            if isinstance(mark, Raster):
                rows, columns = np.nonzero(mark.pixels[::2, ::2, 2] < 250)
                shares = 2 * np.column_stack([columns, rows]) / mark.pixels.shape[1::-1]
                self._cost[*self._cells(mark.points[0] + shares * (mark.points[1] - mark.points[0])).T] = _INKED

    def _cells(self, points: Array) -> np.ndarray:
        return np.asarray(np.rint(points.clip(0, self._size)), dtype=int)

    def take(self, corners: Array) -> None:
        """Keep labels off the box round some points."""
        (left, top), (right, bottom) = self._cells(np.array([corners.min(axis=0), corners.max(axis=0)]))
        self._cost[left : right + 1, top : bottom + 1] = _TAKEN

    def take_line(self, start: Array, end: Array) -> None:
        self._cost[*self._cells(np.linspace(start, end, int(norm(end - start)) + 2)).T] = _TAKEN

    def cost(self, middle: Array, half: Array) -> float:
        """Of a box with that middle and half that size."""
        (left, top), (right, bottom) = self._cells(np.array([middle - half, middle + half]))
        outside = np.maximum(half - middle, middle + half - self._size).clip(0).sum()
        return float(self._cost[left : right + 1, top : bottom + 1].mean() + _TAKEN * outside)

    def label(self, point: Array, text: str, outwards: Array, colour: str = INK) -> None:
        """Beside a point, with a leader to it, and if possible on the side that `outwards` gives."""
        text = shortened(text, _WIDEST)
        half = np.array([rough_width(text) / 2 + 1, SMALL / 2 + 1])
        ends = point + _REACHES[:, None] * _WAYS
        middles = ends + half * (_WAYS / np.abs(_WAYS).max(axis=1, keepdims=True))
        costs = _REACHES - _INWARDS * (_WAYS @ unit(outwards)) + [self.cost(middle, half) for middle in middles]
        best = int(costs.round(6).argmin())
        self.figure.line(point, ends[best], colour=MUTED, width=0.35)
        self.take_line(point, ends[best])
        self.write(middles[best], text, colour=colour)

    def write(self, middle: Array, text: str, angle: float = 0.0, colour: str = INK) -> None:
        """On a white ground, centred there and turned clockwise by `angle` radians."""
        width = rough_width(text) + 1
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        ground = middle + rectangle(-width / 2, -SMALL / 2, width, SMALL)[:4] @ turn
        self.figure.add(Patch(ground, WHITE))
        x, y = middle + 0.35 * SMALL * turn[1]
        self.figure.write(x, y, text, colour=colour, anchor="middle", angle=float(np.degrees(angle)))
        self.take(ground)
