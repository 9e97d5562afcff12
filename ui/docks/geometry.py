"""The form of a design's parameters, made from what its family declares. A value that does not fit waits."""

from collections.abc import Mapping
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from kinematics.machine.form_wording import has_expressions, heading
from kinematics.model.family import Key
from ui.docks.connections import ConnectionsForm
from ui.docks.editors import Editors, Shower, shape_of
from ui.docks.work_frame import WorkFrameForm
from ui.document import Document
from ui.manual.pages import place_of_figure
from ui.manual.window import show_manual
from ui.resizing import ResizingButtons
from ui.widgets.basics import button, column, form, label, replace_content, scrolling, stack


class GeometryForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._area = scrolling()
        self._built_for: object = None
        self._showers: dict[Key, Shower] = {}
        self._buttons: list[QPushButton] = []
        self._editors = Editors(document, self._edit, self._refuse)
        self._connections = ConnectionsForm(self._editors)
        self._connections_area = scrolling(self._connections)
        self._frame = WorkFrameForm(document, self._edit, self._refuse)
        stack(self, self._area, self._connections_area, self._frame, ResizingButtons(document)).setSpacing(0)
        document.machine_changed.connect(self._show)
        document.draft_changed.connect(self._show)

    def _show(self) -> None:
        self._frame.show_design()
        if not self._document.has_machine:
            return
        machine = self._document.machine
        listed = has_expressions(machine)
        self._area.setVisible(not listed)
        self._connections_area.setVisible(listed)
        if listed:
            self._connections.show_design()
            return
        rewrites, parameters = machine.family.rewrites(machine.units), self._editors.parameters()
        layout = [(p.key, p.label, shape_of(p.value)) for p in parameters], list(rewrites), machine.units
        if layout != self._built_for:
            self._built_for = layout
            self._build(rewrites)
        for parameter in parameters:
            self._showers[parameter.key](parameter)
        for each in self._buttons:  # they rewrite the last valid design, and so would lose what is waiting
            each.setEnabled(self._document.draft is None)

    def _build(self, rewrites: Mapping[str, Mapping[Key, Any]]) -> None:
        """A rewrite's button follows the first table of the design that it changes."""
        self._showers, self._buttons = {}, [button(text, text, partial(self._rewrite, text)) for text in rewrites]
        fields, title, unplaced = form(), "", dict(zip(rewrites, self._buttons, strict=True))
        for table, parameters in groupby(self._editors.parameters(), lambda parameter: parameter.key[0]):
            for parameter in parameters:
                if title != (title := heading(parameter.key[:-1])) and title:
                    fields.addRow(label(title, "heading"))
                self._showers[parameter.key] = self._editors.add(fields, parameter)
            for text in [text for text in unplaced if any(key[0] == table for key in rewrites[text])]:
                fields.addRow(unplaced.pop(text))
        content = QWidget()
        figure = button("Show figure", "Open the manual at a drawing of these dimensions and signs", self._show_figure)
        column(content, fields, *unplaced.values(), figure, None)
        replace_content(self._area, content)

    def _show_figure(self) -> None:
        show_manual(self, place_of_figure(self._document.machine.spec.family) or "describe.md")

    def _rewrite(self, text: str) -> None:
        machine, bar = self._document.machine, self._area.verticalScrollBar()
        rewrites, scrolled = machine.family.rewrites(machine.units), bar.value()
        self._document.edit(rewrites[text], text)
        if self._buttons:  # the form has been rebuilt, and the button that had the focus is gone
            self._buttons[min(list(rewrites).index(text), len(self._buttons) - 1)].setFocus()
        QTimer.singleShot(0, self, lambda: bar.setValue(scrolled))

    def _edit(self, changes: Mapping[Key, Any], text: str) -> None:
        before = self._document.design
        self._document.propose(changes, text)
        if self._document.design is before:  # the same value in other words
            self._show()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()
