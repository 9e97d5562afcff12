"""Under the viewport: the residuals before and after, and the fitted values."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from kinematics.analysis.calibration import Calibration, wording
from kinematics.basics.arrays import Array
from ui.document import Document
from ui.studies.calibrate import NAME
from ui.theme import theme
from ui.widgets.basics import hint, row, sentence
from ui.widgets.pages import Pages
from ui.widgets.plots import Plot
from ui.widgets.readers import Curves, Trace
from ui.widgets.tables import Table

_HEADROOM = 1.2


class CalibrationPlots(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._totals, self._values = Table("RMS residuals"), Table("Fitted values")
        self._totals.set_columns(list(map(sentence, wording.STAGES)), list(wording.STAGES.values()))
        self._totals.setToolTip("The RMS residual of each column. Choose a row to plot it")
        self._totals.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._totals.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._totals.currentCellChanged.connect(self._choose_column)
        self._values.set_columns(list(map(sentence, wording.VALUES)), list(wording.VALUES.values()))
        self._before, self._after = Plot("Residuals before the fit"), Plot("Residuals after the fit")
        residuals = QWidget()
        residuals.setLayout(row(self._totals, self._before, self._after))
        self._pages = Pages("Results of the calibration", {"Residuals": residuals, "Fitted values": self._values})
        self._hint = hint("Choose a table of measurements to fit the design to.")
        self.setLayout(layout := row(self._hint, self._pages))
        layout.setContentsMargins(6, 4, 4, 2)

    def show_result(self, found: Calibration | None) -> None:
        self._hint.setVisible(found is None)
        self._pages.setVisible(found is not None)
        if found is None:
            return
        units, names = self._document.machine.units, [each.name for each in found.columns]
        chosen = self._document.setting(NAME, "column", "")
        column = names.index(chosen) if chosen in names else int(found.headline.argmax())
        with QSignalBlocker(self._totals):
            self._totals.set_row_names([units.heading(each) for each in found.columns])
            self._totals.set_rows(wording.residual_rows(found, units))
            self._totals.selectRow(column)
        self._totals.resizeColumnsToContents()
        headers = self._totals.verticalHeader().sizeHint().width() + self._totals.horizontalHeader().length()
        self._totals.setFixedWidth(
            headers + 2 * self._totals.frameWidth() + self._totals.verticalScrollBar().sizeHint().width()
        )
        titles = [*(units.titled(each.name, each.kind) for each in found.parameters), *found.undetermined]
        meanings = [sentence(each.meaning) for each in found.parameters]
        self._values.set_row_names(titles, [*meanings, *["It keeps its nominal value"] * len(found.undetermined)])
        self._values.set_rows(
            [*wording.value_rows(found, units), *[["", "undetermined", "", ""]] * len(found.undetermined)]
        )
        own = found.columns[column]
        for plot, residuals, when in ((self._before, found.before, "before"), (self._after, found.after, "after")):
            plot.reset("row", units.titled(f"{own.name} {when}", own.kind))
            self._draw(plot, found, residuals[:, column] / units.scale(own.kind))

    def _draw(self, plot: Plot, found: Calibration, residuals: Array) -> None:
        """A row that is left out may be far off, so it is drawn at the edge."""
        known, colours = np.isfinite(residuals), theme.colours
        if not known.any():
            return
        rows, residuals, used = found.rows[known], residuals[known], found.used[known]
        reach = _HEADROOM * np.abs(residuals[used]).max(initial=0) or 1.0
        doubted = ~used | np.isin(rows, [slip.row for slip in found.suspects])
        plot.markers(rows[~doubted].astype(float), residuals[~doubted], colours.accent, 6)
        plot.markers(rows[doubted].astype(float), residuals[doubted].clip(-reach, reach), colours.warning, 9)
        plot.item.setYRange(-reach, reach)
        plot.read_with(Curves(*plot.labels, [Trace("", colours.accent, rows, residuals)]))  # type: ignore[arg-type]

    def _choose_column(self, line: int) -> None:
        if line >= 0 and (found := self._document.result(NAME, Calibration)):
            self._document.remember(NAME, column=found.columns[line].name)
