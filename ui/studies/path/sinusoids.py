"""The editor of a path on which each pose coordinate is a sinusoid."""

import numpy as np

from kinematics import Configuration
from kinematics.analysis.paths import sinusoids
from kinematics.analysis.paths.required import waves_table
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from ui.document import Document
from ui.studies.path.source import PathWork, Source, TableWork, small_moves, written
from ui.widgets.basics import button, form, row, sentence
from ui.widgets.tables import NumberTable

_PHASES = (90, 0, 0, 180, 90, 0)  # on six freedoms, a circle with the platform banking into it
_FREQUENCIES = (0.5, 0.5, 1.0, 0.5, 0.5, 0.25)


class Sinusoids(Source):
    key, title = "sinusoids", "Sinusoids"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._table = NumberTable("Sinusoids")
        self._table.edited.connect(self._typed)
        self._table.refused.connect(self.refuse)
        duration = self.box("duration", "Duration", "How long the path lasts", lambda: 4.0, " s")
        here = button("Centre here", "Oscillate about the current pose", self._centre_here)
        self.lay_out(self._table, form(("Duration", row(duration, here)), ("Time step", self.step_box())))

    def path(self, start: Configuration) -> PathWork:
        units, (centre, amplitude, frequency, phase) = start.machine.units, self._waves().T
        scales, duration, step = units.scales(start.machine.family.pose), self.number("duration"), self.number("step")
        waves = centre * scales, amplitude * scales, frequency, phase * units.scale(Kind.ANGLE)
        return lambda _: sinusoids(*waves, duration=duration, step=step)

    def required(self, start: Configuration) -> TableWork:
        waves, duration = self._waves(), self.number("duration")
        waves[:, 0] -= written(self.home())
        return lambda _: waves_table(start.machine, waves, duration)

    def refresh(self) -> None:
        super().refresh()
        units, pose = self.document.machine.units, self.document.machine.family.pose
        self._table.set_columns(
            ("Centre", "Swing", "Hz", "Phase\n(°)" if units.angle == "deg" else "Phase\n(rad)"),
            (
                "The mean value",
                "The amplitude: how far it goes to each side",
                "The frequency",
                "The phase at the start",
            ),
        )
        self._table.set_row_names([units.heading(c) for c in pose], [sentence(c.meaning) for c in pose])
        self._table.show_values(self._waves().tolist())

    def _waves(self) -> Array:
        """Centre, amplitude, frequency and phase, shape (pose, 4)."""
        machine, centre = self.document.machine, written(self.home())
        phases = (np.radians(np.resize(_PHASES, len(centre))) / machine.units.scale(Kind.ANGLE)).round(4)
        return self.table(
            "waves", np.column_stack([centre, small_moves(machine), np.resize(_FREQUENCIES, len(centre)), phases])
        )

    def _typed(self, line: int, column: int, value: float) -> None:
        waves = self._waves()
        waves[line, column] = value
        self.store(waves=waves.tolist())

    def _centre_here(self) -> None:
        self.store(waves=np.column_stack([written(self.document.configuration), self._waves()[:, 1:]]).tolist())
