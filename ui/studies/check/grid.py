"""A grid of the sheet's cells, and which cells each part of the sheet has."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QTableWidgetItem

from kinematics import Machine
from kinematics.basics.units import Kind
from kinematics.machine.requirements import DIRECTIONS, TURNS
from kinematics.model.requirements import OF_THE_TOOL, WEAKEST, RequirementTable
from kinematics.model.structure import CARTESIAN
from ui.studies.check.cells import Cell, Sort
from ui.studies.check.sheet import value_at
from ui.widgets.basics import sentence
from ui.widgets.tables import FittedTable, NumberTable

_LONGEST_NAME = 9  # lines of text: a longer name of a row would leave its cells no room


class Row(NamedTuple):
    name: str
    meaning: str
    cells: Sequence[Cell]


class Layout(NamedTuple):
    columns: Mapping[str, str]  # meanings, by heading
    rows: Sequence[Row]


def motions(machine: Machine) -> Layout:
    span = "One number means ±; or type two, such as -80 to 100"
    columns = {
        "Travel\nalone": f"From home, one coordinate at a time. {span}",
        "Travel\ntogether": f"From home, in every combination with the others of this column. {span}",
        "Speed\n(per s)": "Either way, at every required pose, one coordinate at a time",
        "Accel.\n(per s²)": "Either way, at every required pose and speed. A length's may be typed as 0.7 g",
    }
    sorts = {"travel": Sort.SPAN, "together": Sort.SPAN, "speed": Sort.SPEED, "acceleration": Sort.ACCELERATION}
    rows, units = [], machine.units
    for each in machine.family.pose:
        unit = getattr(units, each.kind)
        cells = [Cell((key, each.name), f"{each.symbol}, {key}", unit, sort) for key, sort in sorts.items()]
        rows.append(Row(units.heading(each), sentence(each.meaning), cells))
    return Layout(columns, rows)


def loads(machine: Machine) -> Layout:
    span = "One number means ±; a steady load is such as -500 to -500"
    rows = [
        Row(
            axis,
            f"Along or about the base's {axis} axis",
            [
                Cell(("load", f"f{axis}"), f"Force along {axis}", "N", Sort.SPAN),
                Cell(("load", f"m{axis}"), f"Moment about {axis}", "N·m", Sort.SPAN),
            ],
        )
        for axis in "xyz"
    ]
    return Layout({"Force (N)": span, "Moment (N·m)": span}, rows)


def _row(title: str, meaning: str, unit: str, *key: str, symbol: str = "") -> Row:
    return Row(f"{title} ({symbol or unit})" if unit else title, meaning, [Cell(key, title, unit)])


def _measured(machine: Machine, title: str, meaning: str, kind: Kind, *key: str) -> Row:
    return _row(title, meaning, getattr(machine.units, kind), *key, symbol=machine.units.symbol(kind))


def margins(machine: Machine) -> Layout:
    rows = [
        _row("Forward margin", "From a singularity, between 0 and 1, as in the status bar", "", "least_margin"),
        _measured(machine, "Clearance", "Between the bodies' surfaces", Kind.LENGTH, "clearance"),
    ]
    return Layout({"At least": "At every required pose"}, rows)


def stiffnesses(machine: Machine) -> Layout:
    rows = [
        _row("Frequency", "The lowest natural frequency, with the drives held", "Hz", "least_frequency"),
        _row("Any direction", "The tool's stiffness in its weakest direction", "N/m", "least_stiffness", WEAKEST),
    ]
    for index, (name, words) in enumerate(zip(CARTESIAN, DIRECTIONS, strict=True)):
        unit = "N·m/rad" if index in TURNS else "N/m"
        rows.append(_row(sentence(words), "The tool's stiffness, by the base's axes", unit, "least_stiffness", name))
    return Layout({"At least": "At every required pose. Type a number such as 5e6, or 5 N/µm"}, rows)


def accuracies(machine: Machine) -> Layout:
    rows = [
        _measured(machine, sentence(name), f"The error of the tool's {name}, in any direction", kind, "accuracy", name)
        for name, kind in OF_THE_TOOL.items()
    ]
    for each in machine.family.pose:
        rows.append(_measured(machine, each.symbol, f"The error of {each.meaning}", each.kind, "accuracy", each.name))
    return Layout({"Error at most": "At every required pose"}, rows)


def tolerances(machine: Machine) -> Layout:
    errors = (
        ("Lengths", "length", Kind.LENGTH, "Of each joint's place, each link's length and each sliding drive's zero"),
        ("Angles", "angle", Kind.ANGLE, "Of each joint's axis and each turning drive's zero"),
        ("Play", "play", Kind.LENGTH, "The radial clearance of each joint"),
        ("Backlash", "backlash", Kind.LENGTH, "The whole lost motion of each sliding drive"),
        ("Backlash", "backlash_angle", Kind.ANGLE, "The whole lost motion of each turning drive"),
    )
    rows = [_measured(machine, title, meaning, kind, "tolerances", key) for title, key, kind, meaning in errors]
    return Layout({"If built to": "The building errors that the accuracy assumes"}, rows)


class SheetGrid(NumberTable, FittedTable):
    """Its cells take ranges and units too. What is typed goes into all the selected cells."""

    entered = Signal(object)  # values by their keys

    def __init__(self, name: str) -> None:
        super().__init__(name, blank=" ")
        self._layout = Layout({}, [])
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setProperty("role", "fitted")  # whose headings have less padding
        self.filled = 0  # how many cells hold something
        self.edited.connect(lambda r, c, _: self._enter(dict.fromkeys(self.chosen_with(r, c), "")))
        self.pasted.connect(self._paste_block)

    def show_sheet(self, layout: Layout, table: RequirementTable) -> None:
        if layout != self._layout:
            self._layout, metrics = layout, self.fontMetrics()
            widest = _LONGEST_NAME * metrics.height()
            names = [metrics.elidedText(row.name, Qt.TextElideMode.ElideMiddle, widest) for row in layout.rows]
            self.set_columns(list(layout.columns), list(layout.columns.values()))
            self.set_row_names(names, [row.meaning for row in layout.rows])
        texts = [[cell.text(value_at(table, cell.key)) for cell in row.cells] for row in layout.rows]
        self.filled = sum(bool(text) for line in texts for text in line)
        self.set_rows(texts)
        self.fit_height()

    def _typed(self, item: QTableWidgetItem) -> None:
        self._enter(dict.fromkeys(self.chosen_with(item.row(), item.column()), item.text()))

    def _paste_block(self, text: str) -> None:
        (top, left), lines = self.corner(), [line.split("\t") for line in text.splitlines()]
        texts = {(top + r, left + c): each for r, line in enumerate(lines) for c, each in enumerate(line)}
        if any(r >= self.rowCount() or c >= self.columnCount() for r, c in texts):
            self.refused.emit("The pasted cells do not fit from here. Copy them without their headings.")
        else:
            self._enter(texts)

    def _enter(self, texts: Mapping[tuple[int, int], str]) -> None:
        values = {}
        for (r, c), text in texts.items():
            cell = self._layout.rows[r].cells[c]
            try:
                values[cell.key] = cell.value(text)
            except ValueError as error:
                self.refused.emit(f"{cell.title}: {error}")
                return
        self.entered.emit(values)
