"""What came of a simulation: its peaks and playback, with its plots and its trace."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.drive_summary import summarise_simulation
from kinematics.analysis.dynamics.experiment import PID_GAINS
from kinematics.analysis.dynamics.headline import force_headline, tuning_lines
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.tuning import Tuning
from kinematics.analysis.paths.breaches import breaches
from kinematics.basics.units import figure
from kinematics.model.limits import scales
from ui import dialogs
from ui.document import Document
from ui.scene_items import Item, Legend
from ui.studies.dynamics.playback import Playback
from ui.studies.dynamics.plots import NAME, SimulationPlots
from ui.theme import theme
from ui.viewport.traces import seen_through, trace_of
from ui.widgets.basics import button, label, row, stack
from ui.widgets.drive_table import DriveTable
from ui.widgets.marks import MarkChoice
from ui.widgets.tables import FittedTable


def _peaks(machine: Machine, result: Simulation) -> str:
    """Lengths are compared with angles by way of the machine's size."""
    family, units = machine.family, machine.units
    errors = np.abs(result.error).max(axis=0)
    worst = int((errors / scales(family.pose, family.size)).argmax())
    coordinate = family.pose[worst]
    error = figure(machine.written(family.pose, errors)[worst], 3) + units.suffix(coordinate.kind)
    forces = np.abs(np.nan_to_num(result.force)).max(axis=0)
    lines = [
        f"Peak {'travel' if result.target is None else 'error'} {error} in {coordinate.symbol}",
        *force_headline(machine, result),
    ]
    if limited := [family.drives[index].symbol for index in np.flatnonzero(forces >= result.force_limit)]:
        lines.append(f"Force limit reached in {', '.join(limited)}")
    return "\n".join([*lines, *tuning_lines(result)])


def _warning(result: Simulation) -> str:
    return " ".join(filter(None, (result.summary if result.stop else "", breaches(result.marks))))


def _trace(machine: Machine, result: Simulation) -> list[Item]:
    trace, colour = trace_of(machine, result.time, result.state), theme.colours.text
    if np.ptp(trace.points, axis=0).max() <= 1e-6 * machine.family.size:
        return []
    return [*seen_through(trace.segments, colour), Legend(trace.title, [(colour, "simulated")])]


class Outcome(QWidget):
    """Hidden while there is no result. Its owner finds a place for `plots`."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._warning, self._peaks = label(role="warning", wrap=True), label(role="figure", wrap=True)
        self.playback, self.plots = Playback(document), SimulationPlots(document)
        self.plots.sought.connect(self.playback.seek)
        self.playback.time_shown.connect(self.plots.set_cursor)
        self._marks = MarkChoice(document, self.plots)
        self._marks.sought.connect(self.playback.seek)
        headline = row(self._peaks, button("Export…", "Save every sample of the run as a CSV file", self._save))
        headline.setStretch(0, 1)
        self._drives = DriveTable()
        self._gains = FittedTable("Gains used")
        self._gains.setToolTip("The PID gains of this run, in the units of the Control page")
        self._gains.set_columns(("Gains used", *PID_GAINS))
        stack(self, self.playback, self._warning, headline, self._marks, self._drives, self._gains)
        document.results_changed.connect(self._show)
        document.opened.connect(self._show)
        theme.changed.connect(self._draw_trace)
        self._show()

    @property
    def _result(self) -> Simulation | None:
        return self._document.result(NAME, Simulation)

    def _show(self, name: str = NAME) -> None:
        if name != NAME:
            return
        result = self._result
        self.setVisible(result is not None)
        if result:
            self._peaks.setText(_peaks(self._document.machine, result))
            self._warning.setText(warning := _warning(result))
            self._warning.setVisible(bool(warning))
            self._marks.show_marks(result.marks)
            self._drives.show_summary(summarise_simulation(self._document.machine, result))
            self._show_gains(result.tuning)
        self.playback.set_result(result)
        self.plots.refresh()
        self._draw_trace()

    def _show_gains(self, tuning: Tuning | None) -> None:
        self._gains.setVisible(tuning is not None)
        if tuning:
            rows = zip(self._document.machine.family.drives, tuning.kp, tuning.ki, tuning.kd, strict=True)
            self._gains.set_rows([(drive.symbol, *(figure(gain, 4) for gain in gains)) for drive, *gains in rows])
            self._gains.fit_height()

    def _draw_trace(self) -> None:
        self._document.set_layer(NAME, _trace(self._document.machine, result) if (result := self._result) else [])

    def _save(self) -> None:
        if result := self._result:
            machine = self._document.machine
            name, write = f"{machine.name} simulation", partial(result.save_csv, machine)
            dialogs.save_file(
                self, with_caveat("Export the run", force_caveat(machine)), name, "CSV tables (*.csv)", write
            )
