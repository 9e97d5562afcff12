"""The polar plot of one pin's load."""

import numpy as np
from PySide6.QtWidgets import QGraphicsLineItem, QWidget

from kinematics.analysis.cycle import Cycle
from kinematics.basics.arrays import Array, norm
from kinematics.basics.units import Kind
from kinematics.families.linkage.dyads import Plane
from ui.document import Document
from ui.studies.cycle.curves import ordinary_range, plotted
from ui.studies.cycle.survey import NAME
from ui.theme import leg_colour, theme
from ui.widgets.basics import Choice, column, label, row
from ui.widgets.plots import Plot, pen
from ui.widgets.readers import Loops, Trace

_FURTHEST = 4  # radii; a line that runs far off the plot is slow to paint


def _grid(radius: float) -> Plane:
    """Rings at round values and spokes every 45°, as one line of complex points with gaps."""
    widest = radius / 1.5  # so that there are at least two rings
    power = 10 ** np.floor(np.log10(widest))
    spacing = power * max(step for step in (1, 2, 5) if step * power <= 1.001 * widest)
    radii = spacing * np.arange(1, np.ceil(radius / spacing) + 1)
    rings = np.outer(radii, np.append(np.exp(1j * np.linspace(0, 2 * np.pi, 61)), np.nan))
    spokes = np.outer(np.exp(1j * np.pi / 4 * np.arange(4)), [-radii[-1], radii[-1], np.nan])
    return np.concatenate([rings.reshape(-1), spokes.reshape(-1)])


def _polar_values(cycle: Cycle, force: Array) -> list[tuple[str, Array]]:
    units = cycle.machine.units
    direction = np.arctan2(force[:, 1], force[:, 0]) / units.scale(Kind.ANGLE)
    return [
        ("load (N)", norm(force)),
        (units.titled("direction", Kind.ANGLE), direction),
        (units.titled("crank angle", Kind.ANGLE), plotted(cycle, cycle.angle)),
    ]


class PolarPlot(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._pin = Choice("Pin", (), "The pin, and the link on which its force is plotted")
        self._pin.activated.connect(lambda: document.remember(NAME, pin=self._pin.currentData()))
        self._plot = plot = Plot("Polar plot of pin load")
        plot.reset("Fx (N)", "Fy (N)", equal=True)
        plot.item.showGrid(x=False, y=False)
        for side in ("left", "bottom"):
            plot.item.getAxis(side).setStyle(maxTickLevel=1)
        self._grid, self._loop = (plot.curve(np.zeros(0), np.zeros(0), theme.colours.text) for _ in range(2))
        self._pointer = QGraphicsLineItem()  # far cheaper to move than a curve
        plot.item.getViewBox().addItem(self._pointer, ignoreBounds=True)
        column(self, row(label("Load of pin"), self._pin), plot).setContentsMargins(0, 4, 6, 0)

    def show_cycle(self, cycle: Cycle, pin: str, link: str) -> None:
        options = [[each, bearer] for each in cycle.pins for bearer in cycle.joints[each].reaction]
        self._pin.clear()
        for option in options:
            self._pin.addItem(" on ".join(option), option)
        self._pin.setCurrentIndex(options.index([pin, link]))

        force, colours = cycle.joints[pin].reaction[link], theme.colours
        bounded = np.isfinite(cycle.pins[pin].peak)
        radius = (float(norm(force).max()) if bounded else ordinary_range(norm(force))[1]) or 1.0
        grid, closed = _grid(radius), np.concatenate([force, force[:1]])
        closed /= np.maximum(1, norm(closed) / (_FURTHEST * radius))[:, None]
        self._grid.setData(grid.real, grid.imag, pen=pen(colours.line))
        colour = leg_colour(list(cycle.pins).index(pin))
        self._loop.setData(*closed.T, pen=pen(colour, 1.6))
        self._plot.read_with(Loops(*self._plot.labels, [Trace("", colour, *force.T)], _polar_values(cycle, force)))
        self._pointer.setPen(pen(colours.text, 2))
        rim = float(np.nanmax(grid.real))
        self._plot.item.setRange(xRange=(-rim, rim), yRange=(-rim, rim), padding=0.03)

    def point_to(self, x: float, y: float) -> None:
        self._pointer.setLine(0, 0, x, y)
