"""Curves and heat maps. Values are as they are to be shown, and what is not finite is left out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.digits import tick_labels
from kinematics.exchange.figures.marks import (
    ACCENT,
    INK,
    MUTED,
    SMALL,
    WHITE,
    Dots,
    Figure,
    Pixels,
    Raster,
    Stroke,
    rectangle,
    rough_width,
    shortened,
)
from kinematics.exchange.figures.views import round_step
from kinematics.model.colours import rgb

HALF = (245.0, 165.0)  # the size of a plot that shares the page's width with another
_GRID, _LINE = "#e6e9ee", 10.0
_VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_MOST_POINTS = 1200  # of a curve; a longer one keeps the least and the greatest of each stretch
_MOST_ENTRIES = 16  # of a legend
_FLAT = 1e-9  # a range that is this small beside its values is rounding noise


class Curve(NamedTuple):
    x: Array
    y: Array
    colour: str = ACCENT
    name: str = ""  # for the legend
    dashed: bool = False
    dots: float = 0.0  # the radius of a dot at each point, in place of the line


class Heat(NamedTuple):
    x: Array  # the centres of its cells
    y: Array
    values: Array  # (x, y)
    title: str


def segments(ends: Array, colour: str, name: str = "") -> Curve:
    """Separate lines (n, 2, 2)."""
    x, y = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    return Curve(x, y, colour, name)


def plot(
    x_title: str,
    y_title: str,
    curves: Sequence[Curve] = (),
    heat: Heat | None = None,
    *,
    size: tuple[float, float] = HALF,
    equal: bool = False,
    from_zero: bool = False,
) -> Figure:
    """`equal` gives both axes one scale. The figure is taller than `size` by any legend of more than one line."""
    key = legend([(curve.colour, curve.name) for curve in curves if curve.name], size[0] - 8)
    top = max(key.height, _LINE) + 3
    figure = Figure(size[0], size[1] + top - _LINE - 3)
    figure.place(key, figure.width - key.width - 4, 0)
    heights = [*(each.y for each in curves), *[np.zeros(1)] * from_zero]
    ranges = np.array(
        [_range([each.x for each in curves], heat.x if heat else None), _range(heights, heat.y if heat else None)]
    )
    levels = _range([heat.values], None, 0.0) if heat else None
    left = 17 + max(map(rough_width, _ticks(ranges[1], size[1] - 40, 15)[1]), default=0)
    right = 9 if levels is None else 30 + max(map(rough_width, _ticks(levels, size[1] - 40, 15)[1]), default=0)
    box = np.array([[left, figure.height - 25], [figure.width - right, top]])  # the corners of least and greatest
    room = np.abs(box[1] - box[0])
    if equal:
        scale = (room / np.ptp(ranges, axis=1)).min()
        ranges = ranges.mean(axis=1, keepdims=True) + np.outer(room / scale, [-0.5, 0.5])

    def paper(x: Array, y: Array) -> Array:
        places: Array = box[0] + (np.column_stack([x, y]) - ranges[:, 0]) / np.ptp(ranges, axis=1) * (box[1] - box[0])
        return places

    if heat and levels is not None:
        figure.add(Raster(np.array([[left, top], [box[1, 0], box[0, 1]]]), _heat_pixels(heat, ranges, room, levels)))
        _colour_bar(figure, box, levels, heat.title)
    _axes(figure, box, ranges, (x_title, y_title), ruled=heat is None)
    for curve in curves:
        points = paper(*_thinned(curve))
        if curve.dots:
            points = np.unique(points[np.isfinite(points).all(axis=1)].round(1), axis=0)
            figure.add(*[Dots(points, curve.dots + 0.7, WHITE)] * bool(heat), Dots(points, curve.dots, curve.colour))
        else:
            figure.add(Stroke(points, curve.colour, 0.9, (3.0, 2.0) * curve.dashed))
    return figure


def legend(entries: Sequence[tuple[str, str]], width: float) -> Figure:
    """Of colours and names, in as many lines as it takes."""
    figure, x, entries = Figure(0.0, _LINE * bool(entries)), 0.0, list(dict.fromkeys(entries))
    if len(entries) > _MOST_ENTRIES:
        entries[_MOST_ENTRIES - 1 :] = [(WHITE, f"and {len(entries) - _MOST_ENTRIES + 1} more")]
    for colour, name in entries:
        text = shortened(name, width - 16)
        if x and x + 11 + rough_width(text) > width:
            x, figure.height = 0.0, figure.height + _LINE
        figure.fill(x, figure.height - 6, 8, 2.5, colour)
        figure.write(x + 10.5, figure.height - 2, text)
        figure.width = max(figure.width, x + 11 + rough_width(text))
        x += 16 + rough_width(text)
    return figure


def _range(series: Sequence[Array], cells: Array | None, padding: float = 0.04) -> Array:
    values = np.concatenate([np.empty(0), *(np.ravel(each) for each in series)])
    if cells is not None:
        cells = np.sort(cells)
        halves = np.diff(cells)[[0, -1]] / 2 if len(cells) > 1 else np.zeros(2)
        values, padding = np.r_[values, cells[0] - halves[0], cells[-1] + halves[1]], 0.0
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    is_flat = high - low <= _FLAT * max(abs(low), abs(high))
    margin = (0.1 * abs(low) or 1.0) if is_flat else padding * (high - low)
    return np.array([low - margin, high + margin])


def _ticks(ends: Array, room: float, apart: float) -> tuple[list[float], list[str]]:
    step = round_step(float(np.ptp(ends)) * min(apart / room, 0.15))
    values = [step * k for k in range(math.ceil(ends[0] / step - _FLAT), math.floor(ends[1] / step + _FLAT) + 1)]
    return values, [label.replace("-", "−") for label in tick_labels(values, step)]


def _axes(figure: Figure, box: Array, ranges: Array, titles: tuple[str, str], *, ruled: bool) -> None:
    (left, bottom), (right, top) = box.tolist()
    values, labels = _ticks(ranges[0], right - left, 24)
    every = math.ceil((max(map(rough_width, labels), default=0) + 6) * len(labels) / (right - left))
    for value, label in list(zip(values, labels, strict=True))[:: max(every, 1)]:
        x = float(np.interp(value, ranges[0], [left, right]))
        figure.line((x, top if ruled else bottom), (x, bottom + 2), colour=_GRID if ruled else MUTED)
        figure.write(min(x, figure.width - rough_width(label) / 2), bottom + 10, label, 7.0, MUTED, "middle")
    for value, label in zip(*_ticks(ranges[1], bottom - top, 15), strict=True):
        y = float(np.interp(value, ranges[1], [bottom, top]))
        figure.line((left - 2, y), (right if ruled else left, y), colour=_GRID if ruled else MUTED)
        figure.write(left - 4, y + 2.5, label, 7.0, MUTED, "end")
    figure.add(Stroke(rectangle(left, top, right - left, bottom - top), MUTED, 0.5))
    figure.write((left + right) / 2, figure.height - 4, shortened(titles[0], figure.width - left), anchor="middle")
    figure.write(SMALL, (top + bottom) / 2, shortened(titles[1], figure.height - 10), anchor="middle", angle=-90)


def _colours(shares: Array) -> Pixels:
    anchors = np.array([rgb(each) for each in _VIRIDIS]).T
    channels = [np.interp(shares, np.linspace(0, 1, len(_VIRIDIS)), channel) for channel in anchors]
    return (255 * np.where(np.isfinite(shares)[..., None], np.stack(channels, axis=-1), 1)).astype(np.uint8)


def _heat_pixels(heat: Heat, ranges: Array, room: Array, levels: Array) -> Pixels:
    """Each pixel takes its nearest cell, since the cells need not be even."""
    nearest, outside = [], []
    for centres, ends, points in zip((heat.x, heat.y), ranges, room, strict=True):
        places, (low, high) = np.linspace(ends[0], ends[1], int(2 * points)), _range([], centres)
        nearest.append(np.abs(places[:, None] - centres).argmin(axis=1))
        outside.append((places < low) | (places > high))
    pixels = _colours((heat.values - levels[0]) / np.ptp(levels))[np.ix_(*nearest)]
    pixels[outside[0][:, None] | outside[1]] = 255
    return np.ascontiguousarray(pixels.transpose(1, 0, 2)[::-1])


def _colour_bar(figure: Figure, box: Array, levels: Array, title: str) -> None:
    left, top, bottom = box[1, 0] + 6, box[1, 1], box[0, 1]
    figure.add(Raster(np.array([[left, top], [left + 7, bottom]]), _colours(np.linspace([1, 1], [0, 0], 64))))
    for value, label in zip(*_ticks(levels, bottom - top, 15), strict=True):
        figure.write(left + 9.5, float(np.interp(value, levels, [bottom, top])) + 2.5, label, 7.0, MUTED)
    title = shortened(title, figure.height - 10)
    figure.write(figure.width - 3, (top + bottom) / 2, title, colour=INK, anchor="middle", angle=-90)


def _thinned(curve: Curve) -> tuple[Array, Array]:
    """Only a history is thinned, and it keeps every peak."""
    x, y = curve.x, np.where(np.isfinite(curve.y), curve.y, np.nan)
    if len(x) <= _MOST_POINTS or not (np.diff(x) >= 0).all():
        return x, y
    stretch = math.ceil(2 * len(x) / _MOST_POINTS)
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    extremes = np.nan_to_num(rows, nan=np.inf).argmin(axis=1), np.nan_to_num(rows, nan=-np.inf).argmax(axis=1)
    kept = np.unique(np.r_[0, (stretch * np.arange(len(rows)) + extremes).ravel(), len(x) - 1].clip(0, len(x) - 1))
    return x[kept], y[kept]
