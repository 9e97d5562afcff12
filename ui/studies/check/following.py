"""Keeping the check up with the design, for as long as anything that shows it is in sight."""

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine, NoAnswer
from kinematics.analysis.requirements import Check, check
from kinematics.analysis.result import Progress
from kinematics.model.requirements import RequirementTable
from ui.document import Document
from ui.studies.check import NAME

_PAUSE = 150  # milliseconds for which a drag must rest, since each of its steps would cancel the check


def _checked(machine: Machine, progress: Progress) -> Check | str:
    """Or why there is no answer."""
    try:
        return check(machine, progress=progress)
    except (NoAnswer, ValueError) as error:
        return str(error)


def _requires_anything(machine: Machine) -> bool:
    table = machine.requirements.table
    return any(getattr(table, key) not in (None, {}) for key in RequirementTable.model_fields if key != "tolerances")


class Follower(QObject):
    """Several may follow one document. They share its job and its result."""

    changed = Signal()  # the result, or the reason why there is none

    def __init__(self, document: Document, *widgets: QWidget) -> None:
        super().__init__(widgets[0])
        self._document, self._widgets = document, widgets
        self._fault = ""
        self._rest = QTimer(self, singleShot=True, interval=_PAUSE)
        self._rest.timeout.connect(self._follow)
        document.machine_changed.connect(self._follow_edit)
        document.jobs.changed.connect(self._tell)
        document.results_changed.connect(self._tell)
        for widget in widgets:
            widget.installEventFilter(self)

    @property
    def result(self) -> Check | None:
        return self._document.result(NAME, Check)

    @property
    def has_sheet(self) -> bool:
        return self._document.has_machine and _requires_anything(self._document.machine)

    @property
    def working(self) -> bool:
        return NAME in self._document.jobs.active() or self._rest.isActive()

    @property
    def excuse(self) -> str:
        """Why a design that has a sheet has no result."""
        return "Checking…" if self.working else self._fault or "The check was cancelled."

    def run(self) -> None:
        machine, self._fault = self._document.machine, ""
        self._document.jobs.start(NAME, lambda job: _checked(machine, job.progress), self._arrive, "Checking")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._follow()
        return False

    def _in_sight(self) -> bool:
        return any(widget.isVisible() for widget in self._widgets)

    def _follow_edit(self) -> None:
        self._fault = ""
        if self._document.history.dragging and self.has_sheet:
            self._rest.start()
        self._follow()

    def _follow(self) -> None:
        if self._in_sight() and self.has_sheet and self.result is None and not self.working:
            self.run()
        self._tell()

    def _tell(self) -> None:
        if self._in_sight():
            self.changed.emit()

    def _arrive(self, found: Check | str) -> None:
        if isinstance(found, str):
            self._fault = found
            self._tell()
        else:
            self._document.set_result(NAME, found, automatic=True)
