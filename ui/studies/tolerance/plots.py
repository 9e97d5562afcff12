"""Under the viewport: what the errors add up to, their spread in random builds, and their map over the workspace."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.slices import CAP
from kinematics.analysis.tolerance import Tolerances, wording
from kinematics.basics.arrays import Array
from ui.document import Document
from ui.studies.tolerance import NAME
from ui.theme import theme
from ui.widgets.basics import hint, label, row, stack
from ui.widgets.plots import Plot
from ui.widgets.readers import Bars, Trace
from ui.widgets.slice_map import SliceMap
from ui.widgets.tables import Table


class TolerancePlots(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._result: Tolerances | None = None
        self._totals = Table("Errors of the pose")
        self._totals.set_columns(list(wording.TOTALS), list(wording.TOTALS.values()))
        self._totals.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._totals.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._totals.setToolTip("Choose a row to rank its sources and plot it")
        self._totals.currentCellChanged.connect(self._choose_measure)
        self._figures = QWidget()
        self._heading = label(role="heading", wrap=True)
        stack(self._figures, self._heading, self._totals).setSpacing(2)
        self._spread, self._map = Plot("Spread of random builds"), SliceMap(document, "Error map")
        self._map.setToolTip(
            f"The root sum of squares at each pose, capped at {CAP} times its median. Click to go there"
        )
        self._hint = hint("Press Analyse to compute the error budget and its map.")
        self.setLayout(layout := row(self._hint, self._figures, self._spread, self._map))
        layout.setContentsMargins(6, 4, 4, 2)
        layout.setStretchFactor(self._spread, 2)
        layout.setStretchFactor(self._map, 3)

    def show_result(self, result: Tolerances | None, measure: int) -> None:
        self._result = result
        self._hint.setVisible(result is None)
        self._figures.setVisible(result is not None)
        self._map.setVisible(result is not None)
        if result is None:
            self._spread.hide()
            return
        units, chosen = self._document.machine.units, result.measures[measure]
        self._heading.setText(with_caveat("Errors of the pose", wording.caveat(self._document.machine, result)))
        self._totals.set_row_names([units.heading(each) for each in result.measures])
        self._totals.set_rows(wording.totals(result, units))
        self._totals.resizeColumnsToContents()
        names, figures = self._totals.verticalHeader().sizeHint().width(), self._totals.horizontalHeader().length()
        bar = self._totals.verticalScrollBar().sizeHint().width()
        self._figures.setFixedWidth(names + figures + bar + 2 * self._totals.frameWidth())
        with QSignalBlocker(self._totals):
            self._totals.selectRow(measure)
        scale, title = units.scale(chosen.kind), units.heading(chosen)
        self._show_spread(result.assembled[:, measure] / scale, float(result.rss[measure]) / scale, title)
        mapped = result.map
        self._map.show_slice(
            result.pose, mapped.axes, mapped.ticks, mapped.rss[..., measure] / scale, f"RSS of {title}"
        )

    def show_pose(self) -> None:
        if self._result:
            self._map.show_pose()

    def _show_spread(self, errors: Array, rss: float, title: str) -> None:
        """A histogram, beside the normal curve that has the RSS as three standard deviations."""
        self._spread.setVisible(len(errors) > 0 and rss > 0)
        if self._spread.isHidden():
            return
        self._spread.reset(f"error of {title}", "builds")
        edges, counts, x, expected = wording.spread(errors, rss)
        self._spread.curve(edges.repeat(2), np.r_[0, counts.repeat(2), 0], theme.colours.accent, "exact")
        self._spread.curve(x, expected, theme.colours.warning, "linear", dashed=True)
        middles = (edges[:-1] + edges[1:]) / 2
        exact = Trace("exact", theme.colours.accent, middles, counts)
        linear = Trace("linear", theme.colours.warning, middles, np.interp(middles, x, expected).round(1))
        self._spread.read_with(Bars(*self._spread.labels, edges, [exact, linear]))
        mark = float(f"{0.6 * edges[-1]:.1g}")  # the plot is too narrow for the ticks that it would choose
        self._spread.item.getAxis("bottom").setTicks([[(tick, f"{tick:g}") for tick in (-mark, 0, mark)]])

    def _choose_measure(self, line: int) -> None:
        if self._result and line >= 0:
            self._document.remember(NAME, measure=self._result.measures[line].name)
