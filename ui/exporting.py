"""File > Export."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from kinematics import NoAnswer
from kinematics.analysis.result import Progress
from kinematics.exchange.export import FORMATS, export
from ui import dialogs
from ui.document import Document, Tone
from ui.jobs import Job
from ui.widgets.basics import finish_typing, sentence

Outcome = tuple[str, ...] | Exception
Writer = Callable[[Path, Progress], tuple[str, ...] | None]  # it may return notes for the user


class ExportMenu(QMenu):
    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__("&Export", window)
        self._document, self._window = document, window
        self.setToolTipsVisible(True)
        for suffix, each in FORMATS.items():
            action = self.addAction(f"{each.title} ({suffix})…")
            action.setToolTip(sentence(each.meaning))
            action.triggered.connect(lambda _=False, suffix=suffix: self.choose_file(suffix))
        document.opened.connect(self._show_state)
        document.draft_changed.connect(self._show_state)

    def _show_state(self) -> None:
        self.menuAction().setEnabled(self._document.has_machine)

    def choose_file(self, suffix: str) -> None:
        finish_typing()
        chosen = FORMATS[suffix]
        patterns = " ".join(f"*{each}" for each in (suffix, *chosen.other_suffixes))
        dialogs.save_file(self._window, "Export", self._document.name, f"{chosen.title} ({patterns})", self.start)

    def start(self, path: Path) -> None:
        """The work is exported as it is now, so it may be edited meanwhile."""
        document = self._document
        work = document.snapshot(document.name, b"")
        waiting = ("Some values do not fit the others yet, so this is the last valid machine.",) * bool(document.draft)
        start_export(document, self._window, lambda to, progress: waiting + export(work, to, progress=progress), path)


def start_export(document: Document, parent: QWidget, write: Writer, path: Path) -> None:
    """Write a file in the background, and then say how it went."""

    def work(job: Job[Outcome]) -> Outcome:
        try:
            return write(path, job.progress) or ()
        except (NoAnswer, OSError, ValueError) as error:
            return error

    def show(outcome: Outcome) -> None:
        if isinstance(outcome, Exception):
            dialogs.report(parent, f"{path.name} was not exported.", outcome)
            return
        document.notify(f"Exported {path.name}.", Tone.INFO)
        if outcome:
            dialogs.inform(parent, f"Exported {path.name}.", "\n\n".join(outcome))

    document.jobs.start(f"export {path}", work, show, f"Exporting {path.suffix.lower()}", lasting=True)
