"""The tables of limits: the ranges of drives and passive joints, the drives' ratings, and the pose's limits."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from kinematics import DesignError, Machine
from kinematics.analysis.forces import force_unit
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.machine import entered_limits
from kinematics.machine.design import Design
from kinematics.machine.entered_limits import Cells
from kinematics.machine.pasting import pasted_numbers, placed
from kinematics.model.family import Changes
from kinematics.model.limit_sets import DRIVES, limit_sets, own_title
from kinematics.model.limits import POSE
from kinematics.model.sections import BODY_GAP
from ui.docks.cone_axes import ConeAxesForm
from ui.document import Document
from ui.widgets.basics import check_box, column, label, sentence
from ui.widgets.tables import NumberTable
from ui.widgets.waiting import mark_cells

_WIDEST_NAME = 13  # in lines of text; a longer one would leave no room for the numbers
_RATE = "Rate /s", "The greatest speed, in the row's unit per second"
_ACCELERATION = "Acc. /s²", "The greatest acceleration, in the row's unit per second squared"
_RANGE = ("Min", "The least value"), ("Max", "The greatest value")


class _LimitTable(NumberTable):
    """Limits that are typed or pasted. What is typed fills every selected cell."""

    def __init__(self, document: Document, name: str, *columns: tuple[str, str]) -> None:
        """Each column has a heading and a meaning."""
        super().__init__(name, blank="none")
        self._document = document
        self._outdated = False
        self.set_columns([heading for heading, _ in columns], [meaning for _, meaning in columns])
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.edited.connect(lambda r, c, value: self._apply(dict.fromkeys(self.chosen_with(r, c), value)))
        self.pasted.connect(self._paste)
        self.refused.connect(self._refuse)
        self.verticalHeader().setMaximumWidth(_WIDEST_NAME * self.fontMetrics().height())
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        document.machine_changed.connect(self._follow_design)
        document.draft_changed.connect(self._follow_design)

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.refresh()
        super().showEvent(event)

    def _follow_design(self) -> None:
        """Out of sight, a dragged dimension is not followed."""
        self._outdated = True
        if self.isVisible() or not self._document.history.dragging:
            self.refresh()

    def _name_rows(self, machine: Machine) -> None:
        raise NotImplementedError

    def _values(self, machine: Machine, design: Design) -> Array:
        raise NotImplementedError

    def _changes(self, machine: Machine, design: Design, cells: Cells) -> Changes:
        raise NotImplementedError

    def refresh(self) -> None:
        if not self._document.has_machine:
            return
        machine, self._outdated = self._document.machine, False
        self._name_rows(machine)
        entered = self._values(machine, self._document.design)
        self.show_values([[value if math.isfinite(value) else None for value in line] for line in entered.tolist()])
        mark_cells(self, entered != self._values(machine, machine.design))

    def _apply(self, cells: Cells) -> None:
        document = self._document
        document.propose(self._changes(document.machine, document.design, cells), "Edit limits")
        self.refresh()

    def _paste(self, text: str) -> None:
        try:
            block = pasted_numbers(text, (), None, self._document.machine.units)
            top, left = placed(block, (self.rowCount(), self.columnCount()), self.corner())
        except DesignError as error:
            self._refuse(str(error))
        else:
            self._apply({(top + r, left + c): float(value) for (r, c), value in np.ndenumerate(block)})

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.refresh()


class _Ranges(_LimitTable):
    """A row for each drive, and one for each kind of passive joint if all of that kind are alike."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Limits", *_RANGE)
        self._rows: list[tuple[int, ...]] = []  # what each bounds
        self.apart = check_box(
            "A row for each leg's joints", "List like joints one by one, to give them different ranges"
        )
        self.apart.clicked.connect(self.refresh)

    def _name_rows(self, machine: Machine) -> None:
        both = np.hstack(
            [entered_limits.joint_ranges(machine, each) for each in (machine.design, self._document.design)]
        )
        coordinates, rows, shares = machine.limits.coordinates, dict[tuple[int, ...], str](), False
        for each in limit_sets(machine.limits):
            if each.keys in ((POSE,), (BODY_GAP,)):
                continue
            alike = each.keys != (DRIVES,) and bool((both[list(each.members)] == both[each.members[0]]).all())
            shares |= alike and len(each.members) > 1
            if alike and (len(each.members) == 1 or not self.apart.isChecked()):
                rows[each.members] = each.title
            else:
                rows |= {(member,): own_title(coordinates[member]) for member in each.members}
        self._rows = list(rows)
        firsts = [coordinates[bounded[0]] for bounded in rows]
        self.set_row_names(
            [machine.units.titled(title, first.kind) for title, first in zip(rows.values(), firsts, strict=True)],
            [
                sentence(first.meaning) + (", and likewise the others" if len(bounded) > 1 else "")
                for bounded, first in zip(rows, firsts, strict=True)
            ],
        )
        self.apart.setVisible(shares)

    def _values(self, machine: Machine, design: Design) -> Array:
        return entered_limits.joint_ranges(machine, design)[[bounded[0] for bounded in self._rows]]

    def _changes(self, machine: Machine, design: Design, cells: Cells) -> Changes:
        spread = {(member, side): value for (line, side), value in cells.items() for member in self._rows[line]}
        return entered_limits.joint_range_changes(machine, design, spread)


class _Ratings(_LimitTable):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Drive ratings", _RATE, ("Force", "The greatest force or torque"), _ACCELERATION)

    def _name_rows(self, machine: Machine) -> None:
        units, drives = machine.units, machine.family.drives
        names = [f"{each.symbol} ({units.symbol(each.kind)}, {force_unit(each)})" for each in drives]
        self.set_row_names(names, [sentence(each.meaning) for each in drives])

    def _values(self, machine: Machine, design: Design) -> Array:
        return entered_limits.ratings(machine, design)

    def _changes(self, machine: Machine, design: Design, cells: Cells) -> Changes:
        return entered_limits.rating_changes(machine, design, cells)


class _PoseLimits(_LimitTable):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Pose limits", *_RANGE, _RATE, _ACCELERATION)

    def _name_rows(self, machine: Machine) -> None:
        pose = machine.family.pose
        self.set_row_names([machine.units.heading(each) for each in pose], [sentence(each.meaning) for each in pose])

    def _values(self, machine: Machine, design: Design) -> Array:
        return entered_limits.pose_limits(machine, design)

    def _changes(self, machine: Machine, design: Design, cells: Cells) -> Changes:
        return entered_limits.pose_limit_changes(machine, design, cells)


class _BodyGap(_LimitTable):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Body gap", ("Min", "The least distance between the surfaces of two bodies"))

    def _name_rows(self, machine: Machine) -> None:
        meaning = "Between any two bodies, the floor and the obstacles. Beside a shared joint, two must only not touch"
        self.set_row_names([machine.units.titled("body gap", Kind.LENGTH)], [meaning])

    def _values(self, machine: Machine, design: Design) -> Array:
        return entered_limits.body_gap(design)

    def _changes(self, machine: Machine, design: Design, cells: Cells) -> Changes:
        return entered_limits.body_gap_changes(cells)


class LimitsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        advice = label(
            "Select several cells to type one value into all. Clear a cell to remove that limit.", "muted", wrap=True
        )
        ranges = _Ranges(document)
        ratings = label("Drive ratings", "heading"), _Ratings(document)
        pose = label("Pose", "heading"), _PoseLimits(document)
        gap = label("Between bodies", "heading"), _BodyGap(document)
        column(self, ranges, ranges.apart, advice, ConeAxesForm(document), *gap, *ratings, *pose, None)
