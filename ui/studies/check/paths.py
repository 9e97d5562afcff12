"""The paths that the machine must run."""

from itertools import count
from typing import Any

from PySide6.QtWidgets import QWidget

from kinematics.basics.digits import entry
from kinematics.model.requirements import PathTable, RequirementTable
from ui.document import Document
from ui.studies.check import NAME
from ui.studies.check.sheet import enter, entered
from ui.studies.path.choice import SOURCES, chosen_source
from ui.widgets.basics import button, row, stack
from ui.widgets.tables import FittedTable

_JOB = f"{NAME}.path"


def _described(path: PathTable) -> list[str]:
    """Under Sort and Lasts."""
    if path.time:
        return [f"{len(path.time)} key poses", entry(path.time[-1] - path.time[0], 4)]
    return ["sinusoids", entry(path.duration or 1 / min(path.frequency.values()), 4)]


class RequiredPaths(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._names = document, list[str]()
        self._table = FittedTable("Required paths")
        self._table.set_columns(["Name", "Sort", "Lasts (s)"])
        add = button("Add from Path", "Require the path that the Path page has now", self._add)
        edit = button("Path…", "Make a path on the Path page", lambda: document.page_requested.emit("path"))
        self._remove = button("Remove", "Remove the selected path, or else the last", self._remove_one)
        stack(self, self._table, row(add, edit, self._remove))

    def show_sheet(self, table: RequirementTable) -> None:
        self._names = list(table.paths)
        self._table.set_rows([[name, *_described(path)] for name, path in table.paths.items()])
        self._table.fit_height()
        self._table.setVisible(bool(table.paths))
        self._remove.setEnabled(bool(table.paths))

    def _add(self) -> None:
        document, sources = self._document, [kind(self._document) for kind in SOURCES]
        work = chosen_source(document, sources).required(document.configuration)
        for source in sources:
            source.deleteLater()
        if work:
            document.jobs.start(_JOB, lambda job: work(job.progress), self._require, "Making the path")

    def _require(self, path: dict[str, Any]) -> None:
        paths = entered(self._document).paths
        if name := next((name for name, each in paths.items() if dict(each) == dict(PathTable(**path))), None):
            self._document.notify(f"That path is required already, as {name}. Make another on the Path page.")
            return
        name = next(f"path{n}" for n in count(1) if f"path{n}" not in map(str.lower, paths))
        enter(self._document, {("paths", name): path}, "Require a path")

    def _remove_one(self) -> None:
        chosen = next((index.row() for index in self._table.selectedIndexes()), -1)
        enter(self._document, {("paths", self._names[chosen]): None}, "Remove a required path")
