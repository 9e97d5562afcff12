"""The plots of a run: one quantity at a time, with lengths and angles side by side, and a cursor."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import cycle

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QButtonGroup, QPushButton, QStackedLayout, QWidget

from kinematics.analysis.paths.marks import Mark
from kinematics.basics.arrays import Mask
from ui.document import Document
from ui.theme import icon, theme
from ui.widgets.basics import column, hint, row
from ui.widgets.charts import TIME, Chart, Frame
from ui.widgets.plots import Plot, pen
from ui.widgets.readers import Loops, Trace

_MOST_DRAWN = 5000  # points in a curve against time; of more, only the peaks at each pixel are drawn
_BANDS = 300  # marks nearer to each other than this share of the run are drawn as one


class RunPlots(QWidget):
    """A study fills in `refresh`. The quantity on show is its setting "plot"."""

    sought = Signal(float)  # the time that was clicked

    def __init__(self, document: Document, study: str, meanings: Mapping[str, str], empty: str, aside: QWidget) -> None:
        """`meanings` has a tooltip for each quantity. `empty` stands in for a run, and `aside` follows the tabs."""
        super().__init__()
        self.document, self._study, self._time = document, study, 0.0
        self._quantity = ""
        self._marks: Sequence[Mark] = ()
        self._tabs = {quantity: self._tab(quantity, meaning) for quantity, meaning in meanings.items()}
        group = QButtonGroup(self)
        for tab in self._tabs.values():
            group.addButton(tab)
        self._plots = Plot(f"{study.title()} plot"), Plot(f"{study.title()} plot of angles")
        self._timed: Sequence[Plot] = ()  # those that are against time
        for plot in self._plots:
            plot.clicked.connect(partial(self._click, plot))
        self._empty, self._full = hint(empty), QWidget()
        tabs = row(*self._tabs.values(), None, aside)
        tabs.setSpacing(2)
        layout = column(self._full, tabs, row(*self._plots))
        layout.setContentsMargins(6, 2, 6, 0)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._empty)
        self._pages.addWidget(self._full)
        theme.changed.connect(self.refresh)

    def refresh(self) -> None:
        """Draw the study's result, by `offer` and `draw`, or else `clear`."""
        raise NotImplementedError

    def choose(self, quantity: str) -> None:
        self.document.remember(self._study, plot=quantity)
        self.refresh()

    def explain(self, mark: Mark) -> None:
        self.choose(_quantity_of(mark))

    def set_cursor(self, time: float) -> None:
        self._time = time
        for plot in self._timed:
            plot.set_cursor(time)

    def offer(self, quantities: Collection[str], usual: str, marks: Sequence[Mark]) -> str:
        """Show the tabs of those quantities, and return the one that is chosen."""
        warned = {_quantity_of(mark) for mark in marks}
        for quantity, tab in self._tabs.items():
            tab.setVisible(quantity in quantities)
            tab.setIcon(icon("warning") if quantity in warned else QIcon())
        chosen: str = self.document.setting(self._study, "plot", usual)
        chosen = chosen if chosen in quantities else usual
        self._tabs[chosen].setChecked(True)
        self._quantity, self._marks = chosen, marks
        return chosen

    def draw(self, charts: Sequence[Chart], framed: Mask | None = None) -> None:
        """One chart or two. `framed` picks the samples that must be in view."""
        first, second = self._plots
        used, against_time = self._plots[: len(charts)], charts[0].x_label == TIME
        self._timed = used if against_time else ()
        second.item.setXLink(None)
        second.item.clear()
        second.setVisible(second in used)
        for plot, chart in zip(used, charts, strict=True):
            _draw(plot, chart, chart.frame(framed))
            if against_time:
                _mark(plot, self._marks, self._quantity, float(np.ptp(chart.curves[0].x)))
        if second in self._timed:
            second.item.setXLink(first.item)
        self.set_cursor(self._time)
        self._pages.setCurrentWidget(self._full)

    def clear(self) -> None:
        self._timed = ()
        for plot in self._plots:
            plot.reset("", "")
        self._pages.setCurrentWidget(self._empty)

    def _tab(self, quantity: str, meaning: str) -> QPushButton:
        tab = QPushButton(quantity.replace("_", " ").capitalize())
        tab.setCheckable(True)
        tab.setProperty("role", "tab")
        tab.setStyleSheet("QPushButton { padding: 3px 6px; }")
        tab.setAccessibleName(f"Plot {quantity}")
        tab.setToolTip(meaning)
        tab.clicked.connect(partial(self.choose, quantity))
        return tab

    def _click(self, plot: Plot, x: float, _: float) -> None:
        if plot in self._timed:
            self.sought.emit(x)


def _draw(plot: Plot, chart: Chart, frame: Frame) -> None:
    colours, against_time = theme.colours, chart.x_label == TIME
    plot.reset(chart.x_label, chart.y_label)
    plot.setToolTip("Click to see the machine at that moment" if against_time else "")
    lines = [plot.curve(c.x, c.y, c.colour, c.name, dashed=c.dashed) for c in chart.curves]
    targets = [Trace(f"{c.name} target", colours.muted, c.x, c.target) for c in chart.curves if c.target is not None]
    for index, target in enumerate(targets):
        lines.append(
            plot.curve(target.x, target.y, target.colour, "" if index else "target", dashed=True, exact=target)
        )
        lines[-1].setZValue(-1)
    if chart.time is not None:
        traces = [Trace(c.name, c.colour, c.x, c.y) for c in chart.curves]
        plot.read_with(Loops(*plot.labels, traces, [(TIME, chart.time)]))
    for line in lines:
        line.setDownsampling(auto=against_time and len(chart.curves[0].x) > _MOST_DRAWN, method="peak")
    plot.item.setYRange(frame.low, frame.high, padding=0)
    for (limit, caption), end in zip(sorted(frame.limits.items()), cycle((1, 0))):  # so that neighbours do not collide
        style = {"color": colours.danger, "fill": colours.panel + "d0", "position": end, "anchors": [(end, 0.5)] * 2}
        level = pg.InfiniteLine(limit, angle=0, pen=pen(colours.danger, dashed=True), label=caption, labelOpts=style)
        plot.item.addItem(level, ignoreBounds=True)


def _quantity_of(mark: Mark) -> str:
    """The plot that shows why."""
    plots = {"singularity": "margin", "reach": "margin", "tension": "force", "body_gap": "position"}
    return plots.get(mark.kind, mark.kind)


def _mark(plot: Plot, marks: Sequence[Mark], quantity: str, duration: float) -> None:
    """Bands where this quantity's limits are broken, and on every plot a line at each singularity or stop."""
    colours, gap = theme.colours, duration / _BANDS
    broken = [mark for mark in marks if _quantity_of(mark) == quantity != "margin"]
    moments = [mark for mark in marks if _quantity_of(mark) == "margin"]
    for chosen, colour, edge in (
        (broken, colours.danger, pen(colours.danger + "70")),
        (moments, colours.warning, pen(colours.warning, 2)),
    ):
        for stretch in _merged(chosen, gap):
            band = pg.LinearRegionItem(stretch, movable=False, brush=pg.mkBrush(colour + "22"), pen=edge)
            band.setZValue(-10)
            plot.item.addItem(band, ignoreBounds=True)


def _merged(marks: Sequence[Mark], gap: float) -> list[list[float]]:
    stretches: list[list[float]] = []
    for mark in marks:
        if stretches and mark.start <= stretches[-1][1] + gap:
            stretches[-1][1] = max(stretches[-1][1], mark.end)
        else:
            stretches.append([mark.start, mark.end])
    return stretches
