"""The page of the links' lengths."""

from collections.abc import Callable
from typing import TypeAlias

from PySide6.QtWidgets import QWidget

from kinematics import Configuration
from kinematics.analysis.cycle import Cycle
from kinematics.basics.units import Kind
from kinematics.families.linkage.redrawing import Span, spans
from kinematics.machine.linkages import linkage_of, with_length
from ui.document import Document
from ui.widgets.basics import stack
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
        stack(self, self._table)

    def show_cycle(self, cycle: Cycle | None = None) -> None:
        machine = self._document.machine
        linkage = linkage_of(machine)
        self._spans = spans(linkage)
        self._table.set_columns([machine.units.titled("Length", Kind.LENGTH)])
        self._table.set_row_names([f"{span.link}  {span.start}–{span.end}" for span in self._spans])
        self._table.show_values([[float(f"{span.length:.6g}")] for span in self._spans])

    def _change(self, line: int, _: int, length: float) -> None:
        span = self._spans[line]._replace(length=length)
        self._redraw(lambda c: with_length(c, span), f"Edit the length {span.start}–{span.end}")

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.show_cycle()
