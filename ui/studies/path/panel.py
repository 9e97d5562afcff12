"""Choosing where a path comes from, and running it."""

from PySide6.QtGui import QShowEvent

from kinematics.analysis.paths import Motion, Replay
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.path.choice import SOURCES, chosen_source
from ui.studies.path.files import DriveLog
from ui.studies.path.outcome import Outcome
from ui.studies.path.source import NAME, Source
from ui.widgets.basics import Choice, button, check_box, column, row
from ui.widgets.payload_line import PayloadLine
from ui.widgets.stopping import CancelOrClear


class PathPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._sources = [kind(document) for kind in SOURCES]
        self._offered: list[Source] = []
        self._choice = Choice("Path source", meaning="Where the path comes from")
        self._choice.activated.connect(self._choose)
        self._outcome = Outcome(document, self)
        self.plots = self._outcome.plots
        self._through = check_box(
            "Go on through singularities", "Mark each singularity and go on, instead of stopping at the first"
        )
        self._through.clicked.connect(self._set_through)
        self._loads = check_box(
            "Joint loads", "Also find the loads in the joints and rods, and the shaking of the base"
        )
        self._loads.clicked.connect(self._set_loads)
        run = button("Run", "Compute the drives' positions, speeds and forces along the path", self.run, primary=True)
        top = row(self._choice, run, CancelOrClear(document, NAME))
        column(self, top, *self._sources, self._through, self._loads, PayloadLine(document), self._outcome, None)
        for source in self._sources:
            source.edited.connect(self._run_again)
            source.chosen.connect(self.run)
        document.opened.connect(self._adapt)
        document.machine_changed.connect(self._adapt)

    def run(self) -> None:
        document = self.document
        if work := self._source().work(document.configuration):
            document.notify("")  # of a run that was refused
            document.jobs.start(NAME, lambda job: work(job.progress), self._arrive, "Following the path")

    def show_settings(self) -> None:
        self._adapt()
        if not self._source().ready():
            self.document.jobs.cancel(NAME)
            self.document.set_result(NAME, None)
        self._run_again()

    def showEvent(self, event: QShowEvent) -> None:
        self._adapt()

    def _source(self) -> Source:
        return chosen_source(self.document, self._sources)

    def _arrive(self, result: Motion | Replay) -> None:
        self.document.set_result(NAME, result)
        self.plots_wanted.emit()

    def _run_again(self) -> None:
        """Once there is a result, it follows the settings."""
        if self._outcome.result and self._source().ready():
            self.run()

    def _choose(self, index: int) -> None:
        self.document.jobs.cancel(NAME)
        self.document.configure(NAME, source=self._offered[index].key)
        self.document.set_result(NAME, None)
        self._adapt()

    def _set_through(self, through: bool) -> None:
        self.document.configure(NAME, through=through)
        self._run_again()

    def _set_loads(self, wanted: bool) -> None:
        self.document.configure(NAME, loads=wanted)
        if wanted:
            self.document.remember(NAME, plot="loads")
        self._outcome.follow_loads()

    def _adapt(self) -> None:
        if not self.isVisible():
            return
        self._offered, current = [source for source in self._sources if source.applies()], self._source()
        self._choice.clear()
        self._choice.addItems([source.title for source in self._offered])
        self._choice.setCurrentIndex(self._offered.index(current))
        current.refresh()
        for source in sorted(self._sources, key=lambda source: source is current):  # two at once would widen the dock
            source.setVisible(source is current)
        self._through.setVisible(not isinstance(current, DriveLog))
        self._through.setChecked(self.document.setting(NAME, "through", False))
        self._loads.setVisible(not isinstance(current, DriveLog))
        self._loads.setChecked(self.document.setting(NAME, "loads", False))


PANEL = PathPanel
