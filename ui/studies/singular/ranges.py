"""The ranges that are free of singularities, as a table and in a sentence."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.singularity.free_range import FreeRanges, Stop
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from ui.theme import theme
from ui.widgets.basics import label, sentence, stack
from ui.widgets.tables import Table

_NAMES_AND_PADDING = 90  # pixels


class _End(NamedTuple):
    """One cell of the table."""

    text: str
    stop: Stop | None = None

    @property
    def colour(self) -> str:
        if not (self.stop and self.stop.cause):
            return theme.colours.muted
        return theme.colours.danger if self.stop.within_limits else theme.colours.text


def _end(machine: Machine, stop: Stop, value: float, quantity: Coordinate | Kind) -> _End:
    place = machine.digits(quantity).at_margin(0).text(value)
    if not stop.cause:
        return _End(f"beyond {place}", stop)
    return _End(f"{place}  {f'{len(stop.legs)} legs' if len(stop.legs) > 1 else stop.text}", stop)


def headline(machine: Machine, free: FreeRanges) -> str:
    """Empty for a machine that can neither tilt nor shift."""
    parts = [
        f"{'' if stop.cause else 'over '}{machine.digits(kind).for_headline().text(stop.distance)} of {what}"
        for stop, kind, what in ((free.tilt, Kind.ANGLE, "tilt"), (free.position, Kind.LENGTH, "shift"))
        if stop
    ]
    return f"Singularity-free for {' or '.join(parts)}" if parts else ""


class RangeTable(QWidget):
    chosen = Signal(object, object)  # the configuration that was measured from, and the pose to go to

    def __init__(self) -> None:
        super().__init__()
        self._ends: list[tuple[_End, _End]] = []
        self._table = table = Table("Ranges free of singularities")
        table.setToolTip("How far the platform can go before a singularity, and its kind")
        table.setSelectionBehavior(Table.SelectionBehavior.SelectItems)
        table.set_columns(
            ("Free from", "To"), ("The lower end, and what limits it", "The upper end, and what limits it")
        )
        table.cellClicked.connect(self._choose)
        table.cellActivated.connect(self._choose)
        stack(self, table, label("Click an end to go there. Red ones lie within the limits.", "muted", wrap=True))
        self._fit_width(["−000.00 mm  forward"])

    def _fit_width(self, texts: Iterable[str]) -> None:
        self.setFixedWidth(2 * max(map(self.fontMetrics().horizontalAdvance, texts)) + _NAMES_AND_PADDING)

    def show_ranges(self, machine: Machine, free: FreeRanges | None) -> None:
        self.setVisible(free is not None)
        if free is None:
            return
        self._start = free.start(machine)
        self._ends, names, meanings = [], [], []
        for name, meaning, stop, kind in (
            ("Tilt", "The tilt of the platform's z axis, in any direction", free.tilt, Kind.ANGLE),
            ("Shift", "The distance from the position, in any direction", free.position, Kind.LENGTH),
        ):
            if stop:
                names.append(name)
                meanings.append(meaning)
                self._ends.append((_End("any direction"), _end(machine, stop, stop.distance, kind)))
        for index, (each, stops) in enumerate(zip(machine.family.pose, free.coordinates, strict=False)):
            names.append(each.symbol)
            meanings.append(f"{sentence(each.meaning)}, alone")
            lower, upper = (_end(machine, stop, stop.pose[index], each) for stop in stops)
            self._ends.append((lower, upper))
        self._table.set_row_names(names, meanings)
        self._table.set_rows([[end.text for end in ends] for ends in self._ends])
        self._fit_width(["any direction", *(end.text for ends in self._ends for end in ends)])
        for line, ends in enumerate(self._ends):
            for place, end in enumerate(ends):
                self._table.colour_cell(line, place, end.colour)

    def _choose(self, line: int, place: int) -> None:
        if stop := self._ends[line][place].stop:
            self.chosen.emit(self._start, stop.pose)
