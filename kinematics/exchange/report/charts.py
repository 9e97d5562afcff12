"""The plots that several sections have in common."""

from collections.abc import Mapping, Sequence

import numpy as np

from kinematics.analysis.forces import force_unit, force_word
from kinematics.analysis.slices import capped
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.exchange.figures.marks import Figure, grid
from kinematics.exchange.figures.plots import Curve, Heat, plot
from kinematics.exchange.report.content import Picture
from kinematics.machine.machine import Machine
from kinematics.model.colours import leg_colour
from kinematics.model.family import Coordinate

TIME = "time (s)"
_MOST_PLOTS = 6  # in one figure, which has to fit a page
_NOISE = 1e-9  # of the greatest value in a plot


def pictures(plots: Sequence[Figure], caption: str) -> list[Picture]:
    """Two abreast, in as many figures as it takes."""
    starts = range(0, len(plots), _MOST_PLOTS)
    return [Picture(grid(plots[k : k + _MOST_PLOTS]), f"Continued. {caption}" if k else caption) for k in starts]


def named_curves(x: Array, series: Mapping[str, Array]) -> list[Curve]:
    return [Curve(x, values, leg_colour(k), name) for k, (name, values) in enumerate(series.items())]


def histories(
    machine: Machine, time: Array, coordinates: Sequence[Coordinate], values: Array, title: str, per: str | None = ""
) -> list[Figure]:
    """A plot of the lengths and one of the angles. `values` are in the library's units; `per` None is for forces."""
    plots = []
    for kind in Kind:
        if chosen := [k for k, each in enumerate(coordinates) if each.kind is kind]:
            own = [coordinates[k] for k in chosen]
            shown = values[:, chosen] if per is None else machine.written(own, values[:, chosen])
            shown = np.where(np.abs(shown) < _NOISE * np.abs(shown[np.isfinite(shown)]).max(initial=0), 0.0, shown)
            unit = force_unit(own[0]) if per is None else machine.units.symbol(kind) + per
            colours = _colours(coordinates)
            curves = [Curve(time, y, colours[k], coordinates[k].symbol) for k, y in zip(chosen, shown.T, strict=True)]
            plots.append(plot(TIME, f"{title.format(force=force_word(kind))} ({unit})", curves))
    return plots


def _colours(coordinates: Sequence[Coordinate]) -> list[str]:
    """Each has its leg's, unless that would give two of a kind the same."""
    legs = [(each.kind, each.leg) for each in coordinates]
    by_leg = len(set(legs)) == len(legs)
    return [leg_colour(each.leg if by_leg and each.leg is not None else k) for k, each in enumerate(coordinates)]


def slice_plot(machine: Machine, axes: Sequence[int], ticks: Array, values: Array, title: str) -> Figure:
    """A figure over one or two pose coordinates. `values` are as they are to be shown."""
    coordinates = [machine.family.pose[axis] for axis in axes]
    places, names = ticks / machine.units.scales(coordinates)[:, None], [*map(machine.units.heading, coordinates)]
    drawn, title = capped(values, title)
    if len(axes) == 1:
        return plot(names[0], title, [Curve(places[0], drawn)], from_zero=True)
    return plot(names[0], names[1], heat=Heat(places[0], places[1], drawn, title), size=(245.0, 190.0))
