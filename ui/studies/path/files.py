"""The sources that are files: a path of poses, and a log of the drives."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt

from kinematics import Configuration
from kinematics.analysis.paths import read_log, read_path, replay_log
from kinematics.model.family import Coordinate
from kinematics.text.tables import FILE_FILTER
from ui import dialogs
from ui.document import Document
from ui.studies.path.source import NAME, PathWork, Source, Work
from ui.widgets.basics import button, label, row, tooltip


class _File(Source):
    advice = ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._name, self._columns = label(wrap=True), label(role="muted", wrap=True)
        choose = button("Choose file…", "Choose the table to read", self._choose_and_run)
        line = row(choose, self._name)
        line.setStretch(1, 1)
        self.lay_out(line, self._columns)

    def coordinates(self) -> Sequence[Coordinate]:
        raise NotImplementedError

    def refresh(self) -> None:
        file, units = self.setting("file", ""), self.document.machine.units
        self._name.setText(self.fontMetrics().elidedText(Path(file).name, Qt.TextElideMode.ElideMiddle, 170))
        self._name.setToolTip(tooltip(file))
        columns = ", ".join(f"{c.name}\u00a0({getattr(units, c.kind)})" for c in self.coordinates())
        self._columns.setText(f"Columns: time\u00a0(s), {columns}. A heading may name another unit.{self.advice}")

    def ready(self) -> bool:
        return bool(self.setting("file", ""))

    def file(self) -> str:
        """The file chosen before, or else one that the user is asked for now. Empty if they decline."""
        return str(self.setting("file", "")) or self._choose()

    def _choose(self) -> str:
        file = dialogs.choose_file(self, f"Open a {self.title.lower()}", FILE_FILTER)
        if file:
            self.document.configure(NAME, **{f"{self.key}_file": str(file)})
            self.refresh()
        return str(file or "")

    def _choose_and_run(self) -> None:
        if self._choose():
            self.document.set_result(NAME, None)  # or a file that is refused would seem to have given it
            self.chosen.emit()


class PathFile(_File):
    key, title = "table", "Path file"

    def coordinates(self) -> Sequence[Coordinate]:
        return self.document.machine.family.pose

    def path(self, start: Configuration) -> PathWork | None:
        file = self.file()
        return (lambda _: read_path(start.machine, file)) if file else None


class DriveLog(_File):
    key, title = "log", "Drive log"
    advice = " The poses are solved in the current mode."

    def coordinates(self) -> Sequence[Coordinate]:
        return self.document.machine.family.drives

    def path(self, start: Configuration) -> None:
        self.document.notify("A drive log is no path of poses. Choose another source on the Path page.")

    def work(self, start: Configuration) -> Work | None:
        machine, file = start.machine, self.file()
        if not file:
            return None
        return lambda progress: replay_log(machine, *read_log(machine, file), start=start, progress=progress)
