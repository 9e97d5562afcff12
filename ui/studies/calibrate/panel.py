"""Fitting the design to a table of measurements, and taking the result."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics import Configuration
from kinematics.analysis.calibration import Calibration, calibrate, wording
from ui import dialogs
from ui.document import Document, Tone
from ui.history import State
from ui.studies import StudyPanel
from ui.studies.calibrate import NAME
from ui.studies.calibrate.planning import PlanningForm
from ui.studies.calibrate.plots import CalibrationPlots
from ui.studies.calibrate.table import TableForm
from ui.studies.calibrate.unknowns import UnknownsForm
from ui.theme import theme
from ui.widgets.basics import button, column, label, row, stack
from ui.widgets.pages import Pages
from ui.widgets.stopping import CancelOrClear

_OF_VIEW_OR_PLAN = "column", "count", "measure"  # settings that no fit depends on


class CalibratePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._unknowns, self._table = UnknownsForm(document), TableForm(document)
        self._table.chosen.connect(self.run)
        self._planning = PlanningForm(document, self._unknowns)
        self._fitted_with: dict[str, object] | None = None  # the settings of the last fit made here
        self._headline = label(role="figure", wrap=True)
        self._headline.setAccessibleName("Residual")
        self._warnings, self._remarks = label(role="warning", wrap=True), label(role="muted", wrap=True)
        self._warnings.setAccessibleName("Warnings")
        self._remarks.setAccessibleName("Remarks")
        self._apply = button("Apply", "Replace the design by the fitted one, as one step of Undo", self._take)
        self._save = button("Save as…", "Save the fitted design as a file of its own", self._save_as)
        fit = button("Fit", "Fit the design to the table", self.run, primary=True)
        buttons, fitting = row(fit, CancelOrClear(document, NAME), self._apply, self._save), QWidget()
        stack(fitting, self._table, buttons, self._headline, self._warnings, self._remarks)
        pages = Pages("Steps of a calibration", {"Measurements": fitting, "Poses to measure": self._planning})
        column(self, self._unknowns, pages, None)
        self.plots = self._plots = CalibrationPlots(document)
        for signal in (document.opened, document.machine_changed, theme.changed):
            signal.connect(self._show)
        for named in (document.results_changed, document.settings_changed):
            named.connect(self._show_if_ours)
        document.opened.connect(self._forget_settings)

    def run(self) -> None:
        document, machine, file = self.document, self.document.machine, self._table.file
        if not file:
            document.notify("Choose a table of measurements first.", Tone.INFO)
            return
        try:
            options = self._table.options()
        except ValueError as error:
            document.notify(str(error))
            return
        options.update((key, self._unknowns.is_on(key)) for key in ("instrument", "target"))
        fit, self._fitted_with = self._unknowns.fit(), self._settings()
        document.notify("")
        document.set_result(NAME, None)  # or a table that is refused would seem to have given it
        document.jobs.start(
            NAME,
            lambda job: calibrate(machine, file, fit, progress=job.progress, **options),
            self._deliver,
            "Calibrating",
        )

    def show_settings(self) -> None:
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _settings(self) -> dict[str, object]:
        return {
            key: value for key, value in self.document.settings.get(NAME, {}).items() if key not in _OF_VIEW_OR_PLAN
        }

    def _forget_settings(self) -> None:
        self._fitted_with = None
        self._show()

    def _deliver(self, found: Calibration) -> None:
        self.document.set_result(NAME, found)
        self.plots_wanted.emit()

    def _take(self) -> None:
        if found := self.document.result(NAME, Calibration):
            self.document.jobs.start(f"{NAME}.apply", lambda _: found.machine.home, self._adopt, "Applying the fit")

    def _adopt(self, home: Configuration) -> None:
        self.document.adopt(State(home), "Apply the calibration")
        self.document.notify("The design is now the machine as built. Undo brings back the nominal one.", Tone.INFO)

    def _save_as(self) -> None:
        if found := self.document.result(NAME, Calibration):
            dialogs.save_file(self, "Save the fitted design", f"{found.name} fitted", "Designs (*.toml)", found.save)

    def _show_if_ours(self, name: str) -> None:
        if name == NAME:
            self._show()

    def _show(self) -> None:
        """The plots can be on show while the panel's own dock is closed."""
        found, units = self.document.result(NAME, Calibration), self.document.machine.units
        self._plots.show_result(found)
        if not self.isVisible():
            return
        for part in (self._unknowns, self._table, self._planning):
            part.show_settings()
        for action in (self._apply, self._save):
            action.setEnabled(found is not None)
        texts = "", "", ""
        if found:
            outdated = ["The settings have changed. Fit again."] * (self._fitted_with not in (None, self._settings()))
            warnings = "\n".join([*outdated, *wording.warnings(found, units)])
            texts = (
                wording.headline(found, units),
                warnings,
                " ".join([wording.summary(found, units), *wording.remarks(found)]),
            )
        for line, text in zip((self._headline, self._warnings, self._remarks), texts, strict=True):
            line.setText(text)
            line.setVisible(bool(text))


PANEL = CalibratePanel
