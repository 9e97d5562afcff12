"""The page on which aims are chosen."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from kinematics.analysis.optimisation import Optimum, optimise
from kinematics.analysis.optimisation.aims import AIMS
from kinematics.analysis.optimisation.default_ranges import usual_ranges
from kinematics.analysis.optimisation.trials import keeps_apart
from ui.document import Document
from ui.studies.optimise import NAME
from ui.studies.optimise.ranges import RangeTable
from ui.widgets.basics import Choice, check_box, form, stack

_TEXTS = {name: f"{'Least' if aim.least else 'Greatest'} {name}" for name, aim in AIMS.items()}
_NONE = {"": "None"}
_APART = "Let no bodies overlap in any required pose. The search takes longer"


class AimPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._first, self._second = Choice("Aim"), Choice("Second aim")
        self._first.activated.connect(lambda: self._enter(aim=self._first.currentData()))
        self._second.activated.connect(lambda: self._enter(second=self._second.currentData()))
        self._apart = check_box("Keep bodies apart", _APART)
        self._apart.clicked.connect(lambda on: self._enter(apart=on))
        self.ranges = RangeTable(document, "ranges", "Optimiser", usual_ranges)
        stack(self, form(("Aim", self._first), ("Second aim", self._second)), self.ranges, self._apart)

    def search(self) -> Callable[..., Optimum]:
        aims = [aim for each in (self._first, self._second) if (aim := each.currentData())]
        return partial(optimise, self._document.machine, self.ranges.vary(), aims, keep_apart=self._apart.isChecked())

    def show_settings(self) -> None:
        machine, setting = self._document.machine, self._document.setting
        usual = "margin" if AIMS["force"].obstacle(machine) else "force"
        self._first.offer(_TEXTS, setting(NAME, "aim", usual))
        others = {name: text for name, text in _TEXTS.items() if name != self._first.currentData()}
        self._second.offer(_NONE | others, setting(NAME, "second", ""))
        self._first.setToolTip(AIMS[self._first.currentData()].meaning)
        second = AIMS.get(self._second.currentData())
        self._second.setToolTip(second.meaning if second else "A second aim gives the trade-off between the two")
        by_design = keeps_apart(machine)
        self._apart.setChecked(by_design or setting(NAME, "apart", True))
        self._apart.setEnabled(not by_design)
        self._apart.setToolTip("The design's own clearance or gap between bodies does this" if by_design else _APART)
        self.ranges.show_settings()

    def _enter(self, **values: object) -> None:
        self._document.configure(NAME, **values)
        self.show_settings()
