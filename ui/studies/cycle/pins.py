"""The page of the pins' loads and size."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.cycle import Cycle, bending_stress, bounded
from kinematics.basics.units import Kind, tidy
from kinematics.machine.linkages import linkage_of
from kinematics.model.family import Changes
from ui.document import Document
from ui.studies.cycle.survey import NAME, is_sketched
from ui.widgets.basics import label, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import FittedTable


class PinsPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._cycle: Cycle | None = None
        self._table = FittedTable("Pin loads")
        self._table.setToolTip("Choose a pin to see its polar plot")
        self._table.set_columns(
            ("Pin", "Peak (N)", "Mean (N)", "Stress (MPa)"),
            (
                "The joint",
                "The greatest force on any of its links",
                "The mean over the cycle",
                "Bending stress at the peak load",
            ),
        )
        self._table.currentCellChanged.connect(self._choose)
        self._sizes = {"diameter": NumberBox("Pin diameter"), "arm": NumberBox("Pin arm")}
        self._sizes["diameter"].setToolTip("The diameter of every pin. At 0, no stress is computed")
        self._sizes["arm"].setToolTip("From the pin's support to its load; a quarter of the span in a fork")
        for key, box in self._sizes.items():
            box.setMinimum(0)
            box.valueChanged.connect(lambda value, key=key: self._resize(key, value))
        self._size_row = QWidget()
        sizes = row(label("Pin ⌀"), self._sizes["diameter"], label("Arm"), self._sizes["arm"])
        stack(self._size_row, sizes)
        stack(self, self._size_row, self._table)

    def show_cycle(self, cycle: Cycle | None) -> None:
        self._cycle, machine = cycle, self._document.machine
        pins, rows = linkage_of(machine).spec.pins if is_sketched(machine) else None, []
        self._size_row.setVisible(is_sketched(machine))
        self._table.setColumnHidden(3, not is_sketched(machine))
        for name, (peak, mean) in cycle.pins.items() if cycle else ():
            stress = bounded(bending_stress(machine, peak, pins.diameter, pins.arm) / 1e6) if pins else "–"
            rows.append((name, bounded(peak), bounded(mean), stress))
        self._table.set_rows(rows)
        self._table.fit_height()
        self._table.setVisible(bool(rows))
        for key, box in self._sizes.items():
            box.setSuffix(machine.units.suffix(Kind.LENGTH))
            box.step_as_dimension(machine, Kind.LENGTH)
            box.show_value(getattr(pins, key, 0))

    def _choose(self, line: int) -> None:
        if self._cycle and line >= 0:
            pin = list(self._cycle.pins)[line]
            self._document.remember(NAME, pin=[pin, self._cycle.joints[pin].most_loaded])

    def _resize(self, key: str, value: float) -> None:
        value = tidy(value)
        keys = [key] if linkage_of(self._document.machine).spec.pins else self._sizes
        changes: Changes = {("pins", each): value for each in keys} if value else {("pins",): None}
        self._document.edit(changes, "Edit the pins' size")
