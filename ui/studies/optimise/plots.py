"""Under the viewport: the trade-off of two aims, a fitted path, or the lines that the nearest design fails."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics.analysis.optimisation import Candidate, Optimum
from kinematics.analysis.optimisation.result import Trace
from kinematics.analysis.optimisation.wording import heading
from kinematics.analysis.requirements.wording import LINE_HEADINGS, line_cells
from kinematics.basics.units import Kind, Units
from ui.theme import theme
from ui.widgets.basics import hint, row
from ui.widgets.plots import Plot
from ui.widgets.tables import FittedTable


class OptimumPlots(QWidget):
    chosen = Signal(int)  # a design's place on the trade-off curve

    def __init__(self) -> None:
        super().__init__()
        self._figures = np.empty((0, 2))
        self._hint = hint("With two aims, their trade-off is plotted here. So is the path of a fitted linkage.")
        self._curve, self._path, self._failed = Plot("Trade-off"), Plot("Fitted path"), FittedTable("Lines that fail")
        self._curve.setToolTip("Click to load that design")
        self._curve.clicked.connect(self._choose)
        self.setLayout(layout := row(self._hint, self._curve, self._path, self._failed))
        layout.setContentsMargins(0, 4, 8, 0)

    def show_result(self, found: Optimum | None, design: Candidate | None, units: Units) -> bool:
        """Whether there is anything to see."""
        shown: list[QWidget] = []
        if found and design and design.passed and len(found.aims) > 1:
            shown.append(self._show_trade_off(found, design))
        if design and design.trace:
            shown.append(self._show_path(design.trace, units))
        if design and design.failed:
            shown.append(self._show_failures(design))
        for each in (self._hint, self._curve, self._path, self._failed):
            each.setVisible(each in (shown or [self._hint]))
        return bool(shown)

    def _show_trade_off(self, found: Optimum, design: Candidate) -> QWidget:
        """The first aim is upwards."""
        aims, plot, colours = found.aims[::-1], self._curve, theme.colours
        self._figures = np.array([[each.figures[aim.name] / aim.scale for aim in aims] for each in found.designs])
        x, y = self._figures[self._figures[:, 0].argsort()].T
        plot.reset(*map(heading, aims))
        plot.curve(x, y, colours.accent)
        plot.markers(x, y, colours.accent)
        marked_x, marked_y = self._figures[[each is design for each in found.designs]].T
        plot.markers(marked_x, marked_y, colours.danger, 12)
        return plot

    def _show_path(self, trace: Trace, units: Units) -> QWidget:
        plot, colours = self._path, theme.colours
        plot.reset(units.titled("x", Kind.LENGTH), units.titled("y", Kind.LENGTH), equal=True)
        plot.curve(trace.curve[:, 0], trace.curve[:, 1], colours.accent, f"Path of {trace.joint}")
        plot.markers(trace.wanted[:, 0], trace.wanted[:, 1], colours.danger)
        plot.markers(trace.reached[:, 0], trace.reached[:, 1], colours.accent, 4)
        return plot

    def _show_failures(self, design: Candidate) -> QWidget:
        self._failed.set_columns(LINE_HEADINGS[1:])
        self._failed.set_row_names([line.title for line in design.failed], [line.remark for line in design.failed])
        self._failed.set_rows([line_cells(line)[1:] for line in design.failed])
        for index in range(len(design.failed)):
            self._failed.colour_cell(index, 0, theme.colours.danger)
        return self._failed

    def _choose(self, *clicked: float) -> None:
        gaps = (self._figures - clicked) / np.maximum(np.ptp(self._figures, axis=0), 1e-300)
        self.chosen.emit(int(np.hypot(*gaps.T).argmin()))
