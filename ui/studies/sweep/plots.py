"""Each design's volume, and its worst margin or a line of its check, as curves over one dimension or maps over two."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.sweep import Sweep
from kinematics.analysis.sweep_wording import volume_axis
from kinematics.analysis.swept_lines import SweptLine
from kinematics.analysis.variables import variables
from kinematics.basics.arrays import Array
from ui.theme import theme
from ui.widgets.basics import hint, row
from ui.widgets.plots import Plot


class SweepPlots(QWidget):
    chosen = Signal(list)  # a design's place in the sweep's arrays

    def __init__(self) -> None:
        super().__init__()
        self._values: list[Array] = []
        self._titles: list[str] = []
        self._here: list[float] = []  # the open design's values
        self._failed = np.zeros(0, dtype=bool)
        self._line = Plot("Line of each design")
        self._volume, self._margin = Plot("Volume of each design"), Plot("Worst margin of each design")
        self._hint = hint("Press Sweep to plot the workspace and the worst margin of each design.")
        self.setLayout(layout := row(self._hint, self._volume, self._margin, self._line))
        layout.setContentsMargins(0, 4, 8, 0)
        for plot in (self._volume, self._margin, self._line):
            plot.prepare_heat_map()
            plot.setToolTip("Click to load that design")
            plot.clicked.connect(self._choose)

    def show_result(self, machine: Machine, result: Sweep | None, line: str | None = None) -> None:
        """One of its `lines` takes the place of the worst margin."""
        shown = result.lines.get(line or "") if result else None
        has_workspace = result is not None and bool(np.isfinite(result.volume).any())
        self._hint.setVisible(result is None)
        self._volume.setVisible(has_workspace)
        self._margin.setVisible(has_workspace and not shown)
        self._line.setVisible(shown is not None)
        if result is None:
            return
        units, known = machine.units, variables(machine)
        self._values, self._titles = result.written(units), result.headings(units)
        self._here = [known[name].value / units.scale(known[name].kind) for name in result.names if name in known]
        self._failed = result.failed
        if has_workspace:
            scale, title = volume_axis(result)
            self._draw(self._volume, result.volume / scale, title, from_zero=True)
        if shown:
            self._draw_line(shown)
        elif has_workspace:
            self._draw(self._margin, result.worst_margin, "worst margin", from_zero=True)

    def _draw_line(self, line: SweptLine) -> None:
        """Whichever of what is needed and what is available changes more, with the other as a dashed line."""
        if line.is_need:
            self._draw(self._line, line.needed, line.heading(line.title))
        elif len(self._values) > 1:
            self._draw(self._line, line.spare, line.heading(f"{line.title}: to spare"))
        else:
            parts = {"needed": line.needed, "available": line.available}
            level, changing = sorted(parts, key=lambda name: np.nansum(np.abs(np.diff(parts[name]))))
            self._draw(self._line, parts[changing], line.heading(line.title), changing)
            self._line.curve(self._values[0], parts[level], theme.colours.muted, level, dashed=True)

    def _draw(self, plot: Plot, figures: Array, title: str, name: str = "", *, from_zero: bool = False) -> None:
        values, here, colours = self._values, np.array(self._here), theme.colours
        if len(values) == 1:
            known = np.isfinite(figures)
            plot.reset(self._titles[0], title)
            plot.curve(values[0], figures, colours.accent, name)
            for failed, colour in ((False, colours.accent), (True, colours.warning)):
                marked = known & (self._failed == failed)
                plot.markers(values[0][marked], figures[marked], colour)
            if from_zero:
                plot.item.setYRange(0, np.nan_to_num(figures).max() or 1)
            if len(here):
                plot.set_cursor(float(here[0]))
        else:
            plot.reset(*self._titles)
            plot.heat_map(figures, values[0].tolist(), values[1].tolist(), title)
            rows, columns = self._failed.nonzero()
            plot.markers(values[0][rows], values[1][columns], colours.warning, 5)
            if len(here) == 2:
                plot.markers(here[:1], here[1:], colours.danger)

    def _choose(self, *clicked: float) -> None:
        self.chosen.emit([int(np.abs(each - at).argmin()) for each, at in zip(self._values, clicked, strict=False)])
