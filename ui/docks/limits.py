"""The tables of limits: the ranges of drives and passive joints, and the drives' ratings."""

import math
from typing import Any, TypeAlias

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QWidget

from kinematics import DesignError
from kinematics.analysis.forces import force_unit
from kinematics.basics.arrays import Array
from kinematics.basics.units import tidy
from kinematics.machine.pasting import pasted_numbers, placed
from kinematics.model.family import Key
from kinematics.model.limits import POSE
from ui.document import Document
from ui.widgets.basics import column, label, sentence
from ui.widgets.tables import NumberTable

_WIDEST_NAME = 10  # in lines of text; a longer one would leave no room for the numbers
_Cells: TypeAlias = dict[tuple[int, int], float | None]
"""New values by row and column. None removes a limit."""


def _written(values: Array) -> list[list[float]]:
    return [[tidy(value) for value in line] for line in values]


class _LimitTable(NumberTable):
    """Two columns of limits, typed or pasted. What is typed fills every selected cell."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(name, blank="none")
        self._document = document
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.edited.connect(lambda r, c, value: self._apply(dict.fromkeys(self.chosen_with(r, c), value)))
        self.pasted.connect(self._paste)
        self.refused.connect(self._refuse)
        self.verticalHeader().setMaximumWidth(_WIDEST_NAME * self.fontMetrics().height())
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        document.machine_changed.connect(self._show)

    def _show(self) -> None:
        raise NotImplementedError

    def _changes(self, cells: _Cells) -> dict[Key, Any]:
        raise NotImplementedError

    def _show_limits(self, lines: list[list[float]]) -> None:
        self.show_values([[value if math.isfinite(value) else None for value in line] for line in lines])

    def _apply(self, cells: _Cells) -> None:
        self._document.edit(self._changes(cells), "Edit limits")
        self._show()

    def _paste(self, text: str) -> None:
        try:
            block = pasted_numbers(text, (), None, self._document.machine.units)
            top, left = placed(block, (self.rowCount(), 2), self.corner())
        except DesignError as error:
            self._refuse(str(error))
        else:
            self._apply({(top + r, left + c): float(value) for (r, c), value in np.ndenumerate(block)})

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()


class _Ranges(_LimitTable):
    """A row for each drive, and one for each kind of passive joint if all of that kind are alike."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Limits")
        self.set_columns(("Min", "Max"))
        self._rows: list[tuple[str, list[int]]] = []  # each row's key under [limits], and what it bounds

    def _ranges(self) -> list[list[float]]:
        """Every coordinate's range in the file's units."""
        limits, units = self._document.machine.limits, self._document.machine.units
        return _written(np.column_stack([limits.lower, limits.upper]) / units.scales(limits.coordinates)[:, None])

    def _show(self) -> None:
        machine, ranges = self._document.machine, self._ranges()
        self._rows, names, meanings = [], [], []
        for key, members in machine.limits.groups.items():
            if key == POSE:
                continue
            alike = key != "q" and all(ranges[member] == ranges[members[0]] for member in members)
            for bounded in [members] if alike else [[member] for member in members]:
                first = machine.limits.coordinates[bounded[0]]
                name = key.replace("_", " ") if alike and key != first.name.lower() else first.symbol
                self._rows.append((key, bounded))
                names.append(f"{name} ({machine.units.symbol(first.kind)})")
                meanings.append(sentence(first.meaning) + (", and likewise the others" if len(bounded) > 1 else ""))
        self.set_row_names(names, meanings)
        self._show_limits([ranges[bounded[0]] for _, bounded in self._rows])

    def _changes(self, cells: _Cells) -> dict[Key, Any]:
        """A key is left out where it would only repeat the ranges that the geometry gives."""
        ranges, limits, units = self._ranges(), self._document.machine.limits, self._document.machine.units
        own = _written(
            np.array([(c.least, c.most) for c in limits.coordinates]) / units.scales(limits.coordinates)[:, None]
        )
        changes: dict[Key, Any] = {}
        for (line, side), value in cells.items():
            key, bounded = self._rows[line]
            for member in bounded:
                ranges[member][side] = (-math.inf, math.inf)[side] if value is None else value
            group = [ranges[member] for member in limits.groups[key]]
            as_designed = group == [own[member] for member in limits.groups[key]]
            shared = key != "q" and len(bounded) == len(group)
            changes["limits", key] = None if as_designed else group[0] if shared else group
        return changes


class _Ratings(_LimitTable):
    """Each drive's top rate and force."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Drive ratings")
        self.set_columns(("Rate", "Force"), ("The drive's greatest speed", "The drive's greatest force or torque"))

    def _ratings(self) -> list[list[float]]:
        machine = self._document.machine
        rates = machine.limits.rate / machine.units.scales(machine.family.drives)
        return _written(np.column_stack([rates, machine.limits.force]))

    def _show(self) -> None:
        units, drives = self._document.machine.units, self._document.machine.family.drives
        self.set_row_names(
            [f"{d.symbol} ({units.symbol(d.kind)}/s, {force_unit(d)})" for d in drives], [d.symbol for d in drives]
        )
        self._show_limits(self._ratings())

    def _changes(self, cells: _Cells) -> dict[Key, Any]:
        ratings = self._ratings()
        changes: dict[Key, Any] = {}
        for (drive, which), value in cells.items():
            ratings[drive][which] = math.inf if value is None else value
            values = [line[which] for line in ratings]
            changes["limits", ("rate", "force")[which]] = values if np.isfinite(values).any() else None
        return changes


class LimitsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        advice = label(
            "Select several cells to type one value into all. Clear a cell to remove that limit.", "muted", wrap=True
        )
        column(self, _Ranges(document), advice, label("Drive ratings", "heading"), _Ratings(document), None)
