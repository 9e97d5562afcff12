"""The classification of hybrid machines: a browser, the proposed machines, and a mobility calculator."""

from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabWidget

from kinematics import Machine
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.classes import NAME
from ui.studies.classes.browser import Browser, Proposals
from ui.studies.classes.calculator import Calculator
from ui.widgets.basics import stack


class ClassesPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._carried: dict[str, Any] | None = None  # this study's settings, while it opens another machine
        self._pages = Browser(document, self._open), Proposals(document, self._open), Calculator(document)
        self._tabs = QTabWidget()
        self._tabs.setAccessibleName("Classification")
        self._tabs.setDocumentMode(True)
        for page in self._pages:
            self._tabs.setTabToolTip(self._tabs.addTab(page, page.title), page.meaning)
        self._tabs.currentChanged.connect(lambda index: document.remember(NAME, page=self._pages[index].title.lower()))
        stack(self, self._tabs)
        document.machine_changed.connect(self._stay)
        document.opened.connect(self.show_settings)
        self.show_settings()

    def run(self) -> None:
        self._pages[self._tabs.currentIndex()].run()

    def _open(self, machine: Machine) -> None:
        self._carried = self.document.settings.get(NAME, {})
        self.document.open_requested.emit(machine)
        self._carried = None

    def _stay(self) -> None:
        """Other work starts with fresh settings, but a browser must keep its place from one class to the next."""
        if self._carried is not None:
            self.document.remember(NAME, **self._carried)
            self.document.remember("analysis", study=NAME)

    def show_settings(self) -> None:
        titles, chosen = [page.title.lower() for page in self._pages], self.document.setting(NAME, "page", "")
        with QSignalBlocker(self._tabs):
            self._tabs.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
        for page in self._pages:
            page.show_settings()


PANEL = ClassesPanel
