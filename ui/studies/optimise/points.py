"""The page that holds the points which a linkage is to follow: typed, pasted, read from a file or clicked."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from kinematics import NoAnswer
from kinematics.analysis.optimisation import Optimum, fit_path, read_points
from kinematics.analysis.optimisation.default_ranges import fitting_ranges
from kinematics.analysis.optimisation.path_points import pasted_points
from kinematics.basics.arrays import EZ, Array, Points
from kinematics.basics.units import Kind, tidy
from kinematics.machine.tracing import traceable
from kinematics.text.tables import FILE_FILTER
from ui import dialogs
from ui.document import Document
from ui.scene_items import Caption, Dots, Item, Sheet
from ui.studies.optimise import NAME
from ui.studies.optimise.ranges import RangeTable
from ui.theme import theme
from ui.widgets.basics import Choice, button, form, row, stack
from ui.widgets.tables import NumberTable

Rows = list[list[float]]
_ROWS_ON_SHOW = 5
_MOST_NUMBERED = 30  # points in the viewport


def lifted(points: Array) -> Points:
    return np.column_stack([points, np.zeros(len(points))])


class PointPage(QWidget):
    """Its setting has x, y and perhaps the crank's angle for each point, in the design's units."""

    changed = Signal()  # what it draws

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._joint = Choice("Traced point", meaning="The joint or point that is to follow the path")
        self._joint.activated.connect(lambda: document.configure(NAME, joint=self._joint.currentData()))
        self._table = NumberTable("Points to follow", blank="–")
        self._table.edited.connect(self._typed)
        self._table.refused.connect(self._refuse)
        self._table.pasted.connect(lambda text: self._take(partial(pasted_points, document.machine, text)))
        self._clicking = button("Click points", "Add a point wherever the viewport is clicked", self.changed.emit)
        self._clicking.setCheckable(True)
        opening = button("Open…", "Read a table with x, y and perhaps the crank's angle", self._open)
        clear = button("Remove all", "Remove every point", lambda: self._enter([]))
        self.ranges = RangeTable(document, "fit_ranges", "Fit", lambda machine: fitting_ranges(machine, self._places()))
        buttons = row(self._clicking, opening, clear)
        stack(self, form(("Point", self._joint)), self._table, buttons, self.ranges)

    def search(self) -> Callable[..., Optimum]:
        """Raises `ValueError` if only some points have crank angles."""
        machine, rows = self._document.machine, self._rows()
        timed = [len(each) > 2 for each in rows]
        if any(timed) and not all(timed):
            raise ValueError(
                f"Point {timed.index(False) + 1} has no crank angle. Give one for every point, or for none."
            )
        angles = np.array([each[2] for each in rows]) * machine.units.scale(Kind.ANGLE) if any(timed) else None
        self._clicking.setChecked(False)
        self.changed.emit()
        vary = self.ranges.vary() if rows else None
        return partial(fit_path, machine, self._places(), angles, joint=self._joint.currentData(), vary=vary)

    def items(self) -> list[Item]:
        places = lifted(self._places())
        items: list[Item] = [Dots(places, theme.colours.danger, 8)] if len(places) else []
        if len(places) <= _MOST_NUMBERED:
            items += [Caption(place, str(number)) for number, place in enumerate(places, 1)]
        return [*items, Sheet(np.zeros(3), EZ, self._add_clicked)] if self._clicking.isChecked() else items

    def show_settings(self) -> None:
        machine, rows, table = self._document.machine, self._rows(), self._table
        try:
            joints = traceable(machine)
        except (NoAnswer, ValueError):  # which a fit will say
            joints = []
        self._joint.offer({joint: joint for joint in joints}, self._document.setting(NAME, "joint", ""))
        headings = [
            *(machine.units.titled(axis, Kind.LENGTH) for axis in "xy"),
            machine.units.titled("Crank", Kind.ANGLE),
        ]
        table.set_columns(
            headings, [*["In the order in which they are passed"] * 2, "Optional: its angle at the point"]
        )
        table.set_row_names([*map(str, range(1, len(rows) + 1)), "+"])
        table.show_values([[*each, None, None, None][:3] for each in (*rows, [])])
        hidden = max(table.rowCount() - _ROWS_ON_SHOW, 0) * table.verticalHeader().defaultSectionSize()
        table.setFixedHeight(table.maximumHeight() - hidden)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.ranges.show_settings()
        self.changed.emit()

    def _rows(self) -> Rows:
        def is_sound(each: object) -> bool:
            return isinstance(each, list) and len(each) in (2, 3) and all(isinstance(v, int | float) for v in each)

        return [list(each) for each in self._document.setting(NAME, "points", []) if is_sound(each)]

    def _places(self) -> Array:
        return np.array([each[:2] for each in self._rows()], dtype=float).reshape(-1, 2)

    def _enter(self, rows: Rows) -> None:
        self._document.configure(NAME, points=rows or None)
        self.show_settings()

    def _typed(self, line: int, column: int, value: float | None) -> None:
        """Emptying x or y removes the point."""
        rows = self._rows()
        if value is None:
            rows[line : line + 1] = [each[:2] for each in rows[line : line + 1] if column == 2]
        else:
            rows += [[0.0, 0.0]] * (line == len(rows))
            rows[line][column : column + 1] = [value]
        self._enter(rows)

    def _refuse(self, cause: str) -> None:
        self._document.notify(cause)
        self.show_settings()

    def _add_clicked(self, point: Points) -> None:
        digits = self._document.machine.digits(Kind.LENGTH).plain()
        self._enter([*self._rows(), [digits.rounded(each) for each in point[:2].tolist()]])

    def _open(self) -> None:
        if file := dialogs.choose_file(self, "Open points to follow", FILE_FILTER):
            self._take(partial(read_points, self._document.machine, file))

    def _take(self, read: Callable[[], tuple[Array, Array | None]]) -> None:
        try:
            points, angles = read()
        except (ValueError, OSError) as error:
            self._document.notify(dialogs.cause_of(error))
            return
        scale = self._document.machine.units.scale(Kind.ANGLE)
        rows = points if angles is None else np.column_stack([points, angles / scale])
        self._enter([[tidy(value) for value in each] for each in rows.tolist()])
        self._document.fit_wanted.emit()
