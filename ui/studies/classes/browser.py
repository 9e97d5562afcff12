"""Lists from which a machine is opened: the 78 classes, and the machines proposed among them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QSizePolicy, QWidget

from kinematics import Machine
from kinematics.machine.classes import MOST_SLIDES, PLACES, PROPOSED, HybridClass, Module, classes, find_class
from kinematics.machine.design import preset_design
from ui.document import Document
from ui.studies.classes import NAME
from ui.widgets.basics import Choice, button, column, label, row, sentence
from ui.widgets.tables import Table

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WORD = "The joints from base to tool: r is a pivot and p a slide. Capitals mark the parallel module"
_FILTERS: dict[str, tuple[str, dict[Any, str]]] = {  # each argument of `classes`, with its meaning and its options
    "module": ("The kind of parallel module", {each.value: sentence(each) for each in Module}),
    "place": ("Where the module is in the chain", {each: sentence(each) for each in PLACES}),
    "slides": (
        "How many of the five joints are prismatic",
        {count: f"{count} slide{'s' * (count != 1)}" for count in range(MOST_SLIDES + 1)},
    ),
}


class _List(Table):
    """Rows of words. The last column takes the spare width, and the panel decides the height."""

    def __init__(self, name: str, headings: Sequence[str], meanings: Sequence[str]) -> None:
        super().__init__(name)
        self.setToolTip("Double-click a row, or press Enter, to open a working machine")
        self.set_columns(headings, meanings)
        header = self.horizontalHeader()
        header.setDefaultAlignment(_LEFT)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(len(headings) - 1, QHeaderView.ResizeMode.Stretch)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(5 * self.verticalHeader().defaultSectionSize())

    def show_rows(self, rows: Sequence[Sequence[str]], current: int) -> None:
        with QSignalBlocker(self):
            self.set_rows(rows)
            for line, cells in enumerate(rows):
                for place in range(len(cells)):
                    if item := self.item(line, place):
                        item.setTextAlignment(_LEFT)
            self.setCurrentCell(current, 0)


class Browser(QWidget):
    title, meaning = "Browse", "Every way to build five freedoms from one parallel module and two serial joints"

    def __init__(self, document: Document, open_machine: Callable[[Machine], None]) -> None:
        super().__init__()
        self._document, self._open_machine = document, open_machine
        self._found: list[HybridClass] = []
        self._search = QLineEdit(placeholderText="4.2 or PRP", clearButtonEnabled=True)
        self._search.setAccessibleName("Find a class")
        self._search.setToolTip("The start of a label, or part of a word")
        self._filters = {key: Choice(sentence(key), meaning=meaning) for key, (meaning, _) in _FILTERS.items()}
        self._table = _List(
            "Hybrid classes",
            ("Class", "Word", "Module", "Proposed"),
            (
                "The class's label",
                _WORD,
                "The kind of parallel module",
                "The thesis's figures of the machines proposed in this class",
            ),
        )
        self._about, self._count = label(wrap=True), label(role="muted")
        self._open = button("Open", "Open a working machine of this class", self.run, primary=True)
        module, place, slides = self._filters.values()
        filters = row(self._search, module), row(place, slides)
        for line in filters:
            line.setStretch(0, 1)
            line.setStretch(1, 1)
        layout = column(self, *filters, self._table, self._about, row(self._count, None, self._open))
        layout.setSpacing(4)
        layout.setStretchFactor(self._table, 1)
        self._search.textEdited.connect(lambda text: self._filter(match=text))
        self._search.returnPressed.connect(self.run)
        for key, choice in self._filters.items():
            choice.activated.connect(partial(self._choose_filter, key))
        self._table.currentCellChanged.connect(self._choose)
        self._table.activated.connect(self.run)

    def run(self) -> None:
        if self._found:
            self._open_machine(self._found[self._table.currentRow()].machine())

    def show_settings(self) -> None:
        if self._search.text() != (match := self._document.setting(NAME, "match", "")):
            self._search.setText(match)
        for key, choice in self._filters.items():
            choice.offer({None: f"Any {key}", **_FILTERS[key][1]}, self._document.setting(NAME, key, None))
        filters = {key: choice.currentData() for key, choice in self._filters.items()}
        self._found = found = classes(match=self._search.text(), **filters)
        chosen = self._document.setting(NAME, "chosen", "")
        self._table.show_rows(
            [(each.label, each.word, each.module, ", ".join(m.figure for m in each.proposed)) for each in found],
            next((line for line, each in enumerate(found) if each.label == chosen), 0),
        )
        self._count.setText(f"{len(found)} of {len(classes())} classes")
        self._open.setEnabled(bool(found))
        self._describe()

    def _choose_filter(self, key: str, _index: int) -> None:
        self._filter(**{key: self._filters[key].currentData()})

    def _filter(self, **settings: object) -> None:
        self._document.remember(NAME, **settings)
        self.show_settings()

    def _choose(self, line: int) -> None:
        if line >= 0:
            self._document.remember(NAME, chosen=self._found[line].label)
            self._describe()

    def _describe(self) -> None:
        if not self._found:
            self._about.setText("No class passes all these filters.")
            return
        each = self._found[self._table.currentRow()]
        presets = " and ".join(machine.preset for machine in each.proposed)
        self._about.setText(
            f"{sentence(each.structure)}." + (f" See also {presets}, under Proposed." if presets else "")
        )
        self._about.setToolTip(f"The module gives {each.module.motion}")


class Proposals(QWidget):
    title, meaning = "Proposed", "The machines that Filippov's thesis proposes, by its figures"

    def __init__(self, document: Document, open_machine: Callable[[Machine], None]) -> None:
        super().__init__()
        self._document, self._open_machine = document, open_machine
        self._table = _List(
            "Proposed machines",
            ("Figure", "Class", "Word", "Preset"),
            ("Its figure in the thesis", "The class's label", _WORD, "The preset of this machine"),
        )
        self._about = label(wrap=True)
        preset = button("Open preset", "Open this machine's preset", self.run, primary=True)
        self._class = button("Open class", "Open a generic machine of the same class", self._open_class)
        column(self, self._table, self._about, row(None, self._class, preset)).setStretchFactor(self._table, 1)
        self._table.currentCellChanged.connect(self._choose)
        self._table.activated.connect(self.run)

    def run(self) -> None:
        self._open_machine(Machine(preset_design(PROPOSED[self._table.currentRow()].preset)))

    def show_settings(self) -> None:
        rows = [(each.figure, each.label or "none", each.word, each.preset) for each in PROPOSED]
        chosen = self._document.setting(NAME, "figure", "")
        self._table.show_rows(rows, next((line for line, each in enumerate(PROPOSED) if each.figure == chosen), 0))
        self._describe()

    def _open_class(self) -> None:
        if name := PROPOSED[self._table.currentRow()].label:
            self._open_machine(find_class(name).machine())

    def _choose(self, line: int) -> None:
        self._document.remember(NAME, figure=PROPOSED[line].figure)
        self._describe()

    def _describe(self) -> None:
        each = PROPOSED[self._table.currentRow()]
        outside = "" if each.label else " It is outside the 78 classes."
        self._about.setText(f"{each.structure}.{outside}")
        self._class.setEnabled(each.label is not None)
