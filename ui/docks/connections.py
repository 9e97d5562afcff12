"""The form of a design that lists its joints: its parameters, a table of its parts, and the fields of one of them.

Only the chosen part has editors, so that a design of many bodies is as quick as a small one.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from kinematics.machine.parameters import Parameter
from kinematics.model.family import Key
from ui.docks.editors import Editors, Shower
from ui.docks.expression_editors import ExpressionEditors
from ui.widgets.basics import column, form, label, stack, tooltip
from ui.widgets.tables import Table
from ui.widgets.waiting import mark_cells

_PARAMETERS, _OUTPUT = ("parameters",), ("geometry",)
_IN_TABLE = "type", "bodies", "joints", "count"  # fields that the heading of a part gives
_MOST_ROWS = 7  # of the table, before it scrolls
_OVERRIDDEN = "A range on the Limits tab applies in place of the one here."


class _Part:
    """One table of the design: a joint, a rod, a link, a repeated leg, or the output frame."""

    def __init__(self, key: Key, parameters: Sequence[Parameter]) -> None:
        self.key = key
        self.values: dict[object, Any] = {each.key[-1]: each.value for each in parameters}
        self.name = "Output frame" if key == _OUTPUT else str(key[-1])
        noun = "frame" if key == _OUTPUT else str(key[-2]).removesuffix("s")
        self.kind = self.values.get("type", noun)
        self.waiting = any(np.any(each.waiting) for each in parameters)
        drivable = self.kind in ("revolute", "prismatic", "rod")
        self.fields = [p for p in parameters if p.key[-1] not in _IN_TABLE and (drivable or p.key[-1] != "drive")]

    @property
    def cells(self) -> tuple[str, str]:
        indent = "    " * (len(self.key) > 3)  # within a repeated leg
        return indent + self.name, self._what

    @property
    def _what(self) -> str:
        if self.kind == "leg":
            copies = self.values.get("count") or len(self.values.get("angles", [0]))
            return f"{copies * (1 + ('mirror' in self.values))} legs alike"
        return f"{self.kind}, driven" if self.values.get("drive") else str(self.kind)

    @property
    def summary(self) -> str:
        ends = self.values.get("bodies") or self.values.get("joints")
        if self.key == _OUTPUT:
            return self.name
        return f"{self.name}: {self._what}" + (f", from {ends[0]} to {ends[1]}" if ends else "")


class _Fields(QWidget):
    """Editors for some parameters. They are rebuilt only if those are of other shapes."""

    def __init__(self, editors: ExpressionEditors) -> None:
        super().__init__()
        self._editors, self._layout, self._content = editors, stack(self), QWidget(self)
        self._layout.addWidget(self._content)
        self._built_for: object = None
        self._showers: list[Shower] = []

    def show_parameters(self, parameters: Sequence[Parameter], owner: str, units: object) -> None:
        if (layout := ([(p.key, p.kind, np.shape(p.value)) for p in parameters], units)) != self._built_for:
            self._built_for, fields = layout, form()
            self._content.hide()
            self._content.deleteLater()
            self._content = QWidget(self)
            stack(self._content, fields)
            self._showers = [self._editors.add(fields, p, f"{owner} {p.label}".strip()) for p in parameters]
            self._layout.addWidget(self._content)
        for show, parameter in zip(self._showers, parameters, strict=True):
            show(parameter)
        self._content.show()


class ConnectionsForm(QWidget):
    def __init__(self, editors: Editors) -> None:
        super().__init__()
        self._document, self._editors = editors.document, editors
        own = ExpressionEditors(editors)
        self._heading, self._parameters, self._fields = label("Parameters", "heading"), _Fields(own), _Fields(own)
        self._parts: list[_Part] = []
        self._chosen: Key = ()
        self._table = Table("Joints, rods and links")
        self._table.set_columns(("Name", "Kind"))
        self._table.horizontalHeader().hide()
        self._table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self._table.currentCellChanged.connect(self._choose)
        self._summary, self._note = label(role="figure", wrap=True), label(_OVERRIDDEN, "muted", wrap=True)
        self._summary.setMinimumWidth(1)  # or a long name would widen the whole form
        parts = label("Joints, rods and links", "heading"), self._table, self._summary, self._fields, self._note
        column(self, self._heading, self._parameters, *parts, None).setContentsMargins(10, 4, 10, 8)

    def show_design(self) -> None:
        machine, tables = self._document.machine, dict[Key, list[Parameter]]()
        for parameter in self._editors.parameters():
            tables.setdefault(parameter.key[:-1], []).append(parameter)
        named = tables.pop(_PARAMETERS, [])
        self._heading.setVisible(bool(named))
        self._parameters.setVisible(bool(named))
        self._parameters.show_parameters(named, "", machine.units)
        self._show_parts(tables)
        self._show_chosen()

    def _show_parts(self, tables: Mapping[Key, Sequence[Parameter]]) -> None:
        """Each leg comes before its own joints, and the output frame last."""
        legs: list[Key] = [key for key in tables if key[1:2] == ("legs",) and len(key) == 3]
        order = sorted(
            tables, key=lambda key: (key == _OUTPUT, legs.index(key[:3]) if key[:3] in legs else -1, len(key))
        )
        before, self._parts = self._parts, [_Part(key, tables[key]) for key in order]
        if [(part.cells, part.summary) for part in before] != [(part.cells, part.summary) for part in self._parts]:
            table = self._table
            table.set_rows([part.cells for part in self._parts])
            for line, part in enumerate(self._parts):
                for item in filter(None, (table.item(line, 0), table.item(line, 1))):
                    item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
                    item.setToolTip(tooltip(part.summary))
            rows = min(len(order), _MOST_ROWS + 0.5)  # half a row shows that there are more
            table.setFixedHeight(round(rows * table.verticalHeader().defaultSectionSize()) + 2 * table.frameWidth())
        mark_cells(self._table, [[part.waiting] for part in self._parts])
        if self._chosen not in order:
            self._chosen = order[0]
        with QSignalBlocker(self._table):
            if self._table.currentRow() != (line := order.index(self._chosen)):
                self._table.setCurrentCell(line, 0)

    def _choose(self, line: int) -> None:
        if line >= 0:
            self._chosen = self._parts[line].key
            self._show_chosen()

    def _show_chosen(self) -> None:
        part = next(part for part in self._parts if part.key == self._chosen)
        self._summary.setText(part.summary)
        self._fields.show_parameters(part.fields, part.name, self._document.machine.units)
        self._note.setVisible(self._is_overridden(part))

    def _is_overridden(self, part: _Part) -> bool:
        """Whether [limits] bounds it, or one of its copies, otherwise than it does itself."""
        limits = self._document.machine.limits
        bounds = zip(limits.coordinates, limits.lower, limits.upper, strict=True)
        own = re.compile(rf"{re.escape(part.name)}(_?\d+)?(_2|_end\d)?")
        return any(own.fullmatch(c.name) and not np.allclose((c.least, c.most), ends) for c, *ends in bounds)
