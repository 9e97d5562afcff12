"""The page of the links' lengths."""

from collections.abc import Callable
from typing import TypeAlias

from PySide6.QtWidgets import QWidget

from kinematics import Configuration
from kinematics.analysis.cycle import Cycle
from kinematics.basics.units import Kind
from kinematics.families.linkage.building import point_added
from kinematics.families.linkage.redrawing import Span, spans
from kinematics.machine.linkages import linkage_of, with_length
from ui.document import Document
from ui.widgets.basics import Choice, button, row, stack
from ui.widgets.tables import NumberTable

Redraw: TypeAlias = Callable[[Callable[[Configuration], Configuration], str], None]
"""Applies a change of dimensions to the current configuration, as an undo step with that text."""


class LinksPage(QWidget):
    def __init__(self, document: Document, redraw: Redraw) -> None:
        super().__init__()
        self._document, self._redraw = document, redraw
        self._spans: list[Span] = []
        self._table = NumberTable("Link lengths")
        self._table.setToolTip("Type a length. The other lengths are kept")
        self._table.edited.connect(self._change)
        self._table.refused.connect(self._refuse)
        self._link = Choice("Link for a new point", (), "The link that is to carry the point")
        add = button("Add point", "Add a traced point to that link, to drag into place", self._add_point)
        stack(self, self._table, row(self._link, add))

    def show_cycle(self, cycle: Cycle | None = None) -> None:
        machine = self._document.machine
        linkage = linkage_of(machine)
        self._spans = spans(linkage)
        self._table.set_columns([f"Length {machine.units.symbol(Kind.LENGTH)}"])
        self._table.set_row_names([f"{span.link}  {span.start}–{span.end}" for span in self._spans])
        self._table.show_values([[float(f"{span.length:.6g}")] for span in self._spans])
        links, kept = linkage.graph.written, self._link.currentText()
        self._link.clear()
        self._link.addItems(links)
        self._link.setCurrentText(kept if kept in links else links[-1])

    def _change(self, line: int, _: int, length: float) -> None:
        span = self._spans[line]._replace(length=length)
        self._redraw(lambda c: with_length(c, span), f"Edit the length {span.start}–{span.end}")

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.show_cycle()

    def _add_point(self) -> None:
        self._document.edit(point_added(linkage_of(self._document.machine), self._link.currentText()), "Add a point")
