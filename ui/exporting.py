"""File > Export."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from kinematics import NoAnswer
from kinematics.exchange.export import FORMATS, export
from ui import dialogs
from ui.document import Document, Tone
from ui.jobs import Job
from ui.widgets.basics import finish_typing, sentence

Outcome = tuple[str, ...] | Exception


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

        def write(job: Job[Outcome]) -> Outcome:
            try:
                return waiting + export(work, path, progress=job.progress)
            except (NoAnswer, OSError, ValueError) as error:
                return error

        label = f"Exporting {path.suffix.lower()}"
        document.jobs.start(f"export {path}", write, partial(self._show_outcome, path), label, lasting=True)

    def _show_outcome(self, path: Path, outcome: Outcome) -> None:
        if isinstance(outcome, Exception):
            dialogs.report(self._window, f"{path.name} was not exported.", outcome)
            return
        self._document.notify(f"Exported {path.name}.", Tone.INFO)
        if outcome:
            dialogs.inform(self._window, f"Exported {path.name}.", "\n\n".join(outcome))
