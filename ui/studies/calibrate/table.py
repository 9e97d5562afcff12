"""The table of measurements, and how its rows are weighed."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics.analysis.calibration.columns import Sort, measurable
from kinematics.analysis.calibration.measurements import row_numbers
from kinematics.basics.units import Kind
from kinematics.text.tables import FILE_FILTER
from ui import dialogs
from ui.document import Document
from ui.studies.calibrate import NAME
from ui.widgets.basics import button, check_box, form, label, row, stack, tooltip
from ui.widgets.numbers import NumberBox


class TableForm(QWidget):
    chosen = Signal()  # the user has picked a file

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._name, self._columns = label(wrap=True), label(role="muted", wrap=True)
        line = row(button("Choose table…", "Choose the table of readings and measurements", self._choose), self._name)
        line.setStretch(1, 1)
        self._sigmas = {kind: NumberBox(f"Noise of {kind}s") for kind in Kind}
        for kind, box in self._sigmas.items():
            box.setToolTip(f"The standard deviation of a measured {kind}. With 0 it is estimated from the residuals")
            box.setMinimum(0)
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.valueChanged.connect(partial(self._set_sigma, kind))
        self._rows = QLineEdit()
        self._rows.setAccessibleName("Rows to leave out")
        self._rows.setToolTip("Rows not to use, counting the first below the headings as 1")
        self._rows.setPlaceholderText("such as 3, 10-12")
        self._rows.editingFinished.connect(
            lambda: document.configure(NAME, leave_out=self._rows.text().strip() or None)
        )
        self._slips = check_box("Leave out rows that look mistyped", "They are named either way")
        self._slips.clicked.connect(lambda: document.configure(NAME, keep_all=not self._slips.isChecked()))
        fields = form(("Noise, if known", row(*self._sigmas.values())), ("Leave out rows", self._rows))
        stack(self, line, self._columns, fields, self._slips)

    @property
    def file(self) -> str:
        return str(self._document.setting(NAME, "file", ""))

    def options(self) -> dict[str, Any]:
        """For `calibrate`. Raises `ValueError` if the rows are not numbers."""
        setting, units = partial(self._document.setting, NAME), self._document.machine.units
        sigmas = {kind.value: setting(f"sigma_{kind}", 0.0) * units.scale(kind) for kind in Kind}
        return {
            "sigmas": {kind: sigma for kind, sigma in sigmas.items() if sigma},
            "leave_out": row_numbers(setting("leave_out", "")),
            "keep_all": setting("keep_all", False),
        }

    def show_settings(self) -> None:
        setting, machine = partial(self._document.setting, NAME), self._document.machine
        self._name.setText(self.fontMetrics().elidedText(Path(self.file).name, Qt.TextElideMode.ElideMiddle, 170))
        self._name.setToolTip(tooltip(self.file))
        drives = ", ".join(each.name for each in machine.family.drives)
        others = ", ".join(each.name for each in measurable(machine) if each.sort is not Sort.DRIVE)
        self._columns.setText(f"Columns: {drives}, and any of {others}.")
        for kind, box in self._sigmas.items():
            box.setSuffix(machine.units.suffix(kind))
            box.setSingleStep(machine.digits(kind).resolution)
            box.show_value(setting(f"sigma_{kind}", 0.0))
        if not self._rows.hasFocus() or not self._rows.isModified():
            self._rows.setText(setting("leave_out", ""))
        self._slips.setChecked(not setting("keep_all", False))

    def _set_sigma(self, kind: Kind, value: float) -> None:
        self._document.configure(NAME, **{f"sigma_{kind}": value})

    def _choose(self) -> None:
        if file := dialogs.choose_file(self, "Open a table of measurements", FILE_FILTER):
            self._document.configure(NAME, file=str(file), **({} if str(file) == self.file else {"leave_out": None}))
            self.chosen.emit()
