"""Fitting the pose to twelve measured lengths."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent

from kinematics import DesignError
from kinematics.analysis.sensors import (
    SensorFit,
    checked_anchors,
    fit_lengths,
    residual_text,
    sensor_lengths,
    sensor_lines,
    takes_sensors,
    usual_anchors,
)
from kinematics.basics.arrays import Array, Indices
from kinematics.basics.units import Kind
from kinematics.machine.pasting import pasted_numbers, placed
from ui.document import Document
from ui.scene_items import Lines
from ui.studies import StudyPanel
from ui.studies.sensors import NAME
from ui.studies.sensors.fits import Fits
from ui.theme import leg_colour
from ui.widgets.basics import button, column, label, row, set_role
from ui.widgets.stopping import CancelOrClear
from ui.widgets.tables import NumberTable

_DRIVE, _SENSOR, _ANCHOR = range(3)
_INVITATION = (
    "Type or paste what the rig reads, then fit. Each sensor runs from a platform joint to its anchor, "
    "a base joint, and is drawn as a thin line."
)
_DOUBTFUL = 0.005  # a misfit of this many sizes is more than a rig's sensors would be off by


class SensorsPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._readings = NumberTable("Measured lengths")
        self._readings.setToolTip("A row for each platform joint: its leg's drive, and its sensor")
        self._readings.edited.connect(self._edit)
        self._readings.pasted.connect(self._paste)
        self._readings.refused.connect(self._refuse)
        self._misfit = label(role="figure", wrap=True)
        self._misfit.setAccessibleName("Misfit")
        self._misfit.setToolTip("The largest difference between a fitted and a measured length")
        self._remark = label(role="muted", wrap=True)
        self.plots = self._fits = Fits()
        self._fits.chosen.connect(self._choose)
        self._values: Array = np.zeros((6, 3))  # what the table of readings shows
        fit = button("Fit", "Find the pose that agrees best with all twelve lengths", self.run, primary=True)
        read = button("Read from model", "Fill in the lengths of the pose that is shown", self._read)
        column(self, self._readings, row(fit, CancelOrClear(document, NAME), read), self._misfit, self._remark, None)
        document.machine_changed.connect(self._show)
        document.results_changed.connect(self._result_changed)
        document.moved.connect(self._draw)
        self._show()

    def run(self) -> None:
        machine, readings = self.document.machine, self._values
        self.document.remember(NAME, readings=readings.tolist())
        self._drop_fit()
        self.document.jobs.start(
            NAME,
            lambda _: fit_lengths(machine, readings[:, _DRIVE], readings[:, _SENSOR], readings[:, _ANCHOR] - 1),
            self._fitted,
            "Fitting the pose",
        )

    def show_settings(self) -> None:
        self._drop_fit()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self.document.set_layer(NAME, [])

    @property
    def _anchors(self) -> Indices:
        anchors: Indices = self._values[:, _ANCHOR].astype(int) - 1
        return anchors

    def _from_model(self, anchors: Indices) -> Array:
        c = self.document.configuration
        places = c.machine.digits(c.machine.family.drives[0]).places + 2
        return np.column_stack([c.q, sensor_lengths(c, anchors), anchors + 1]).round(places)

    def _stored(self) -> Array:
        """The readings (6, 3) as stored, or else the model's own."""
        try:
            readings = np.array(self.document.setting(NAME, "readings", []), dtype=float).reshape(6, 3)
            checked_anchors(self.document.machine, readings[:, _ANCHOR] - 1)
        except (TypeError, ValueError):
            return self._from_model(usual_anchors(self.document.machine))
        return readings

    def _store(self, readings: Array) -> None:
        try:
            checked_anchors(self.document.machine, readings[:, _ANCHOR] - 1)
        except ValueError as error:
            self._refuse(str(error))
            return
        self.document.configure(NAME, readings=readings.tolist())
        self._drop_fit()

    def _drop_fit(self) -> None:
        """A fit belongs to its readings. Dropping it also shows the new ones."""
        self.document.jobs.cancel(NAME)
        self.document.set_result(NAME, None)

    def _edit(self, line: int, place: int, value: float) -> None:
        readings = self._values.copy()
        readings[line, place] = value
        self._store(readings)

    def _paste(self, text: str) -> None:
        readings, table = self._values.copy(), self._readings
        try:
            block = pasted_numbers(text, ("drive", "sensor", "anchor"), Kind.LENGTH, self.document.machine.units)
            top, left = placed(block, readings.shape, (table.currentRow(), table.currentColumn()))
        except DesignError as error:
            self._refuse(str(error))
        else:
            readings[top : top + block.shape[0], left : left + block.shape[1]] = block
            self._store(readings)

    def _read(self) -> None:
        self._store(self._from_model(self._anchors))

    def _refuse(self, message: str) -> None:
        self.document.notify(message)
        self._show()

    def _nearest(self, fit: SensorFit) -> int:
        """Which of the fit's poses is nearest to where the machine is."""
        c = self.document.configuration
        return int(c.machine.distance(fit.states, fit.q, c.state, c.q).argmin())

    def _fitted(self, fit: SensorFit) -> None:
        self.document.set_result(NAME, fit)
        self._choose(self._nearest(fit))
        self.plots_wanted.emit()

    def _choose(self, index: int) -> None:
        if fit := self.document.result(NAME, SensorFit):
            c = fit.configurations(self.document.machine)[index]
            if not np.array_equal(c.state, self.document.configuration.state):
                self.document.go_to(replace(c, misfit=0.0), "Go to the fitted pose")
            self._show_fit()

    def _result_changed(self, name: str) -> None:
        if name == NAME:
            self._show()

    def _show(self) -> None:
        machine = self.document.machine
        if not takes_sensors(machine):
            self.document.set_layer(NAME, [])
            return
        unit, self._values = machine.units.symbol(Kind.LENGTH), self._stored()
        self._readings.set_columns(
            (f"Drive ({unit})", f"Sensor ({unit})", "Anchor"),
            ("The leg's drive", "The measured length from this platform joint", "The base joint where the sensor ends"),
        )
        self._readings.set_row_names("123456")
        self._readings.show_values(self._values.tolist())
        self._draw()
        self._show_fit()

    def _show_fit(self) -> None:
        machine, fit = self.document.machine, self.document.result(NAME, SensorFit)
        current = self._nearest(fit) if fit else 0
        self._fits.show_fit(machine, fit, current)
        self._misfit.setVisible(fit is not None)
        if fit is None:
            text, role = _INVITATION, "muted"
        else:
            misfit, count = np.abs(fit.residuals[current]).max(), len(fit.states)
            self._misfit.setText(f"Misfit {residual_text(machine, misfit)}{machine.units.suffix(Kind.LENGTH)}")
            text, role = "One pose fits." if count == 1 else f"{count} poses fit about equally well.", "muted"
            if misfit > _DOUBTFUL * machine.family.size:
                text, role = "No pose fits these lengths well. Check the readings, anchors and geometry.", "warning"
        self._remark.setText(text)
        set_role(self._remark, role)

    def _draw(self) -> None:
        if self.isVisible() and takes_sensors(self.document.machine):
            lines = sensor_lines(self.document.configuration, self._anchors)
            self.document.set_layer(NAME, [Lines(lines[leg, None], leg_colour(leg)) for leg in range(6)])


PANEL = SensorsPanel
