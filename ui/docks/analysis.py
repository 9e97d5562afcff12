"""The dock that holds the studies, and the one that shows the current study's plots."""

import math
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QPushButton, QScrollArea, QStackedWidget, QWidget

from ui.document import Document
from ui.studies import StudyPanel, build_panel, studies
from ui.widgets.basics import hint, row, scrolling, stack

_ACROSS = 5


class AnalysisPanel(QWidget):
    plots_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._panels: dict[str, tuple[StudyPanel, QScrollArea]] = {}
        self.current = self._first = ""  # the study on show, and the first that the machine is offered
        self.plots = QStackedWidget()
        self._no_plots = hint("Plots of the current analysis appear here.")
        self.plots.addWidget(self._no_plots)
        self._pages = QStackedWidget()
        self._rows = [row() for _ in range(0, len(studies()), _ACROSS)]
        for line in self._rows:
            line.setSpacing(0)
            line.setContentsMargins(8, 2, 8, 0)
        self._buttons: dict[str, QPushButton] = {}
        group = QButtonGroup(self)
        for name, study in studies().items():
            self._buttons[name] = tab = QPushButton(study.title, self)
            tab.setCheckable(True)
            tab.setProperty("role", "tab")
            tab.setAccessibleName(study.title)
            tab.setToolTip(study.meaning)
            tab.clicked.connect(partial(self.choose, name))
            group.addButton(tab)
        stack(self, *self._rows, self._pages).setSpacing(0)
        document.machine_changed.connect(self._adapt)
        document.opened.connect(self._restore)
        document.entry_restored.connect(self._show_restored)

    def offered(self) -> list[str]:
        return [name for name, study in studies().items() if study.applies(self._document.machine)]

    def show_study(self, name: str) -> StudyPanel:
        panel = self._turn_to(name)
        self._document.configure("analysis", study=name)
        return panel

    def run_current(self) -> None:
        self.show_study(self.current).run()

    def choose(self, name: str) -> None:
        """Show a study, with its plots in front if it has results."""
        if self.show_study(name).plots and name in self._with_results():
            self.plots_wanted.emit()

    def _show_restored(self, name: str) -> None:
        """Turn to the study, so that Undo never changes something out of sight."""
        if name in self.offered():
            self.show_study(name).show_settings()

    def _with_results(self) -> list[str]:
        names = {result.partition(".")[0] for result in self._document.results}
        return [name for name in self.offered() if name in names]

    def _turn_to(self, name: str) -> StudyPanel:
        panel, page = self._built(name)
        self.current = name
        self._buttons[name].setChecked(True)
        self._pages.setCurrentWidget(page)
        self.plots.setCurrentWidget(panel.plots or self._no_plots)
        return panel

    def _built(self, name: str) -> tuple[StudyPanel, QScrollArea]:
        if name not in self._panels:
            panel = build_panel(name, self._document)
            self._panels[name] = panel, scrolling(panel)
            self._pages.addWidget(self._panels[name][1])
            panel.plots_wanted.connect(self.plots_wanted)
            if panel.plots:
                self.plots.addWidget(panel.plots)
        return self._panels[name]

    def _adapt(self) -> None:
        offered = self.offered()
        for name, tab in self._buttons.items():
            for line in self._rows:
                line.removeWidget(tab)
            tab.setVisible(name in offered)
        across = math.ceil(len(offered) / math.ceil(len(offered) / _ACROSS))
        for place, name in enumerate(offered):
            self._rows[place // across].addWidget(self._buttons[name], len(studies()[name].title) + 2)
        if self.current and (self.current not in offered or offered[0] != self._first):
            self._turn_to(offered[0])  # a snapshot that is being opened may yet ask for another
        self._first = offered[0]

    def _restore(self) -> None:
        """Build the panels that have results to draw, and return to the study that was showing."""
        offered, wanted = self.offered(), self._document.setting("analysis", "study", self.current)
        for name in self._with_results():
            self._built(name)
        self.show_study(wanted if wanted in offered else offered[0])
