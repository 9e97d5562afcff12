"""Setting tolerances, and reading what they add up to."""

import numpy as np
from PySide6.QtGui import QShowEvent

from kinematics.analysis.tolerance import Tolerances, study_tolerances, wording
from kinematics.analysis.tolerance.sources import Catalogue, Defaults
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.tolerance import NAME
from ui.studies.tolerance.form import ToleranceForm
from ui.studies.tolerance.plots import TolerancePlots
from ui.studies.tolerance.sources import SourceList, matters
from ui.theme import theme
from ui.widgets.basics import button, column, label, row, set_role
from ui.widgets.live import Live
from ui.widgets.stopping import CancelOrClear


def _foremost(result: Tolerances) -> int:
    """The first measure that several sources disturb. A linkage's crank angle, for one, has only its drive."""
    return int((matters(result).sum(axis=1) > 1).argmax())


class TolerancePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._form, self._sources = ToleranceForm(document), SourceList(document)
        self._sources.table.refused.connect(self._refuse)
        self._catalogue: Catalogue | None = None
        self._is_outdated = False
        self._remarks = label(role="muted", wrap=True)
        self._remarks.setAccessibleName("Remarks")
        self.plots = self._plots = TolerancePlots(document)
        analyse = button("Analyse", "Study the errors at the present pose", self.run, primary=True)
        column(self, self._form, row(analyse, CancelOrClear(document, NAME)), self._sources, self._remarks, None)
        self._live = Live(self, document, self._show_pose, lambda: None)
        for signal in (document.opened, document.machine_changed, theme.changed):
            signal.connect(self._show)
        for named in (document.results_changed, document.settings_changed):
            named.connect(self._show_if_ours)

    def run(self) -> None:
        self._form.show_settings()
        c, samples, axes = self.document.configuration, self._form.samples(), self._form.axes()
        own, usual = self._tolerances()
        self.document.jobs.start(
            NAME,
            lambda job: study_tolerances(c, own, samples=samples, axes=axes, progress=job.progress, **usual._asdict()),
            self._deliver,
            "Studying tolerances",
        )

    def show_settings(self) -> None:
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _listed(self) -> Catalogue:
        if self._catalogue is None or self._catalogue.machine is not self.document.machine:
            self._catalogue = Catalogue(self.document.machine)
        return self._catalogue

    def _tolerances(self) -> tuple[dict[str, float], Defaults]:
        return self._listed().from_settings(self.document.settings.get(NAME, {}))

    def _has_changed(self, result: Tolerances) -> bool:
        """Whether the tolerances are other than those of the result."""
        catalogue = self._listed()
        counted = catalogue.tolerances(*self._tolerances())
        now = {catalogue.sources[index].name: value for index, value in counted.items()}
        then = dict(zip((each.name for each in result.sources), result.tolerances, strict=True))
        if now.keys() - {*result.replaced} != then.keys():
            return True
        return not np.allclose([now[name] for name in then], list(then.values()), atol=0)

    def _deliver(self, result: Tolerances) -> None:
        self.document.set_result(NAME, result)
        self.plots_wanted.emit()

    def _refuse(self, message: str) -> None:
        self.document.notify(message)
        self._show()

    def _measure(self, result: Tolerances) -> int:
        names, chosen = [each.name for each in result.measures], self.document.setting(NAME, "measure", "")
        return names.index(chosen) if chosen in names else _foremost(result)

    def _show_if_ours(self, name: str) -> None:
        if name == NAME:
            self._show()

    def _show(self) -> None:
        """The plots can be on show while the panel's own dock is closed."""
        result = self.document.result(NAME, Tolerances)
        measure = self._measure(result) if result else 0
        self._plots.show_result(result, measure)
        if self.isVisible():
            self._form.show_settings()
            self._sources.show_sources(self._listed().sources, result, measure)
            self._is_outdated = result is not None and self._has_changed(result)
            self._show_pose()

    def _show_pose(self) -> None:
        self._plots.show_pose()
        text, role = self._remark(self.document.result(NAME, Tolerances))
        self._remarks.setText(text)
        set_role(self._remarks, role)

    def _remark(self, result: Tolerances | None) -> tuple[str, str]:
        """The line below the sources, and its role."""
        if result is None:
            return "Any source can have its own tolerance. Select several to type one for all.", "muted"
        if self._is_outdated:
            return "The tolerances have changed. Analyse again.", "warning"
        if not np.allclose(self.document.configuration.pose, result.pose):
            return "The machine has moved. Analyse again.", "warning"
        ranked = f"Ranked by their effect on {result.measures[self._measure(result)].symbol}."
        return " ".join([ranked, *wording.remarks(result)]), "muted"


PANEL = TolerancePanel
