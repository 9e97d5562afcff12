"""The sheet: the motions in sight, and the rarer requirements folded away."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.basics.digits import entry
from ui.document import Document, Tone
from ui.studies.check import grid
from ui.studies.check.grid import Layout, SheetGrid
from ui.studies.check.paths import RequiredPaths
from ui.studies.check.sheet import Entries, enter, entered
from ui.widgets.basics import button, check_box, label, row, stack
from ui.widgets.fold import Fold
from ui.widgets.payload_line import PayloadLine

_USUAL_TOLERANCE = 1e-4  # of the machine's size: ordinary machining
_HOW = (
    "Type 150 for ±150, or -80 to 100, or with a unit: 0.5\u00a0m/s, 0.7\u00a0g. Select several cells to fill them all."
)


class SheetForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._grids: dict[SheetGrid, Callable[[Machine], Layout]] = {}
        motions = self._grid("Required motions", grid.motions)
        loads, margins = self._grid("Required loads", grid.loads), self._grid("Required margins", grid.margins)
        stiffness = self._grid("Required stiffness", grid.stiffnesses)
        accuracy = self._grid("Required accuracy", grid.accuracies)
        tolerances = self._grid("Assumed tolerances", grid.tolerances)
        self._paths = RequiredPaths(document)
        self._rss = check_box("Errors are independent", "Add them as 3σ, by root sum square, and not at their worst")
        self._rss.clicked.connect(lambda checked: self._enter({("tolerances", "rss"): checked or None}))
        springs = button(
            "Drives and rods…",
            "Their stiffness is entered on the Stiffness page",
            lambda: document.page_requested.emit("stiffness"),
        )
        self._of_paths = Fold("Paths to run", "Every line covers these too, and they are the duty for RMS", self._paths)
        self._folds = {
            loads: Fold("Loads on the tool", "Besides the payload, in every combination", loads),
            margins: Fold("Margin and clearance", "How far from singularities and collisions", margins),
            stiffness: Fold("Stiffness and frequency", "The least, at the tool", stiffness, row(springs, None)),
            accuracy: Fold("Accuracy", "The greatest error, for given tolerances", accuracy, tolerances, self._rss),
        }
        first, *rest = self._folds.values()
        top = label("Motion from home", "heading"), motions, label(_HOW, "muted", wrap=True), PayloadLine(document)
        stack(self, *top, first, self._of_paths, *rest).setSpacing(3)

    def show_sheet(self) -> None:
        machine, table = self._document.machine, entered(self._document)
        for each, layout in self._grids.items():
            each.show_sheet(layout(machine), table)
        for each, fold in self._folds.items():
            fold.summarise(f"{each.filled} required" if each.filled else "")
        self._paths.show_sheet(table)
        self._of_paths.summarise(f"{len(table.paths)} required" if table.paths else "")
        self._rss.setChecked(table.tolerances.rss)

    def _grid(self, name: str, layout: Callable[[Machine], Layout]) -> SheetGrid:
        made = SheetGrid(name)
        made.entered.connect(self._enter)
        made.refused.connect(self._refuse)
        self._grids[made] = layout
        return made

    def _enter(self, entries: Entries) -> None:
        """An accuracy means nothing without tolerances, so the first brings one."""
        document, machine = self._document, self._document.machine
        has_tolerances = any(value for key, value in entered(document).tolerances if key != "rss")
        if has_tolerances or not any(key[0] == "accuracy" and value for key, value in entries.items()):
            enter(document, entries)
        else:
            usual = float(f"{_USUAL_TOLERANCE * machine.family.size:.1g}")
            if enter(document, {**entries, ("tolerances", "length"): usual}):
                length = f"{entry(usual)} {machine.units.length}"
                document.notify(f"Lengths are taken to be built to {length}. Enter your own tolerances.", Tone.INFO)
        self.show_sheet()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.show_sheet()
