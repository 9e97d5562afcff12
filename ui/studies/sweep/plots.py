"""The volume and the worst margin of each design, as curves over one dimension or maps over two."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.dimensions import dimensions
from kinematics.analysis.sweep import Sweep
from kinematics.analysis.sweep_wording import volume_axis
from kinematics.basics.arrays import Array
from ui.theme import theme
from ui.widgets.basics import hint, row
from ui.widgets.plots import Plot


class SweepPlots(QWidget):
    chosen = Signal(list)  # a design's place in the sweep's arrays

    def __init__(self) -> None:
        super().__init__()
        self._values: list[Array] = []
        self._volume, self._margin = Plot("Volume of each design"), Plot("Worst margin of each design")
        self._hint = hint("Press Sweep to plot the workspace and the worst margin of each design.")
        self.setLayout(layout := row(self._hint, self._volume, self._margin))
        layout.setContentsMargins(0, 4, 8, 0)
        for plot in (self._volume, self._margin):
            plot.prepare_heat_map()
            plot.setToolTip("Click to load that design")
            plot.clicked.connect(self._choose)

    def show_result(self, machine: Machine, result: Sweep | None) -> None:
        self._hint.setVisible(result is None)
        for plot in (self._volume, self._margin):
            plot.setVisible(result is not None)
        if result is None:
            return
        units, known, colours = machine.units, dimensions(machine), theme.colours
        self._values = values = result.written(units)
        here = [np.array([known[name].value / units.scale(known[name].kind)]) for name in result.names if name in known]
        titles, (scale, volume_title) = result.headings(units), volume_axis(result)
        for plot, figures, title in (
            (self._volume, result.volume / scale, volume_title),
            (self._margin, result.worst_margin, "worst margin"),
        ):
            if len(values) == 1:
                plot.reset(titles[0], title)
                plot.curve(values[0], figures, colours.accent)
                plot.markers(values[0][np.isfinite(figures)], figures[np.isfinite(figures)], colours.accent)
                plot.item.setYRange(0, np.nan_to_num(figures).max() or 1)
                if here:
                    plot.set_cursor(float(here[0][0]))
            else:
                plot.reset(*titles)
                plot.heat_map(figures, values[0].tolist(), values[1].tolist(), title)
                if len(here) == 2:
                    plot.markers(here[0], here[1], colours.danger)

    def _choose(self, *clicked: float) -> None:
        self.chosen.emit([int(np.abs(each - at).argmin()) for each, at in zip(self._values, clicked, strict=False)])
