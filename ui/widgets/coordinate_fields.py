"""A block of number fields, one for each of some coordinates."""

import itertools
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from kinematics.model.family import Coordinate
from ui.widgets.basics import label, sentence
from ui.widgets.numbers import NumberBox

_LARGEST = 1e9  # rate or load that can be typed


def listed_values(stored: Mapping[str, object], coordinates: Sequence[Coordinate]) -> list[float]:
    """From what `edited` gave, with 0 for whatever is missing or could not be typed."""
    values = (stored.get(each.name) for each in coordinates)
    return [float(value) if isinstance(value, int | float) and abs(value) <= _LARGEST else 0.0 for value in values]


def _on_the_left(coordinates: Sequence[Coordinate]) -> int:
    """How many go in the left column: those of the first kind if that parts lengths from angles, or else half."""
    runs = [len(list(run)) for _, run in itertools.groupby(each.kind for each in coordinates)]
    return runs[0] if len(runs) == 2 and max(runs) <= 3 else (len(coordinates) + 1) // 2


class CoordinateFields(QWidget):
    """In two columns, filled downwards."""

    edited = Signal(dict)  # every field's value by its coordinate's name

    def __init__(self, name: str) -> None:
        """`name` starts each field's accessible name, as in "Rate of"."""
        super().__init__()
        self._name = name
        self._made_for: object = None
        self._boxes: dict[str, NumberBox] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        for place in (0, 2):
            self._grid.setColumnMinimumWidth(place, self.fontMetrics().horizontalAdvance("pitch" if place else "Fx"))
            self._grid.setColumnStretch(place + 1, 1)

    def show_values(self, coordinates: Sequence[Coordinate], suffixes: Sequence[str], values: Sequence[float]) -> None:
        if self._made_for != (wanted := (list(coordinates), list(suffixes))):
            self._made_for = wanted
            self._rebuild(coordinates, suffixes)
        for box, value in zip(self._boxes.values(), values, strict=True):
            box.show_value(value)

    def _rebuild(self, coordinates: Sequence[Coordinate], suffixes: Sequence[str]) -> None:
        while (item := self._grid.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        self._boxes, left = {}, _on_the_left(coordinates)
        for place, (each, suffix) in enumerate(zip(coordinates, suffixes, strict=True)):
            across, down = (0, place) if place < left else (1, place - left)
            self._boxes[each.name] = box = NumberBox(f"{self._name} {each.symbol}", suffix)
            box.setToolTip(sentence(each.meaning))
            box.setRange(-_LARGEST, _LARGEST)
            box.valueChanged.connect(self._emit)
            self._grid.addWidget(label(each.symbol), down, 2 * across)
            self._grid.addWidget(box, down, 2 * across + 1)

    def _emit(self) -> None:
        self.edited.emit({name: box.value() for name, box in self._boxes.items()})
