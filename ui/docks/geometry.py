"""The form of a design's parameters, made from what its family declares. Every edit applies at once."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from kinematics.machine.editing import has_expressions
from kinematics.model.family import Key
from ui.docks.connections import ConnectionsForm
from ui.docks.editors import Editors, shape_of
from ui.document import Document
from ui.widgets.basics import button, column, form, label, replace_content, scrolling, sentence, stack


def _heading(section: Key) -> str:
    words = (str(step + 1) if isinstance(step, int) else step for step in section if step != "geometry")
    return sentence(" · ".join(words).replace("_", " "))


class GeometryForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._area = scrolling()
        self._built_for: object = None
        self._setters: dict[Key, Callable[[Any], None]] = {}
        self._buttons: list[QPushButton] = []
        self._editors = Editors(document, self._edit, self._refuse)
        self._connections = ConnectionsForm(self._editors)
        self._connections_area = scrolling(self._connections)
        stack(self, self._area, self._connections_area)
        document.machine_changed.connect(self._show)

    def _show(self) -> None:
        machine = self._document.machine
        listed = has_expressions(machine)
        self._area.setVisible(not listed)
        self._connections_area.setVisible(listed)
        if listed:
            self._connections.show_design()
            return
        rewrites = machine.family.rewrites(machine.units)
        layout = [(p.key, p.label, shape_of(p.value)) for p in machine.parameters], list(rewrites), machine.units
        if layout != self._built_for:
            self._built_for = layout
            self._build(rewrites)
        for parameter in machine.parameters:
            self._setters[parameter.key](parameter.value)

    def _build(self, rewrites: Mapping[str, Mapping[Key, Any]]) -> None:
        """A rewrite's button follows the first table of the design that it changes."""
        self._setters, self._buttons = {}, [button(text, text, partial(self._rewrite, text)) for text in rewrites]
        fields, heading, unplaced = form(), "", dict(zip(rewrites, self._buttons, strict=True))
        for table, parameters in groupby(self._document.machine.parameters, lambda parameter: parameter.key[0]):
            for parameter in parameters:
                if heading != (heading := _heading(parameter.key[:-1])) and heading:
                    fields.addRow(label(heading, "heading"))
                self._setters[parameter.key] = self._editors.add(fields, parameter)
            for text in [text for text in unplaced if any(key[0] == table for key in rewrites[text])]:
                fields.addRow(unplaced.pop(text))
        content = QWidget()
        column(content, fields, *unplaced.values(), None)
        replace_content(self._area, content)

    def _rewrite(self, text: str) -> None:
        machine, bar = self._document.machine, self._area.verticalScrollBar()
        rewrites, scrolled = machine.family.rewrites(machine.units), bar.value()
        self._edit(rewrites[text], text)
        if self._buttons:  # the form has been rebuilt, and the button that had the focus is gone
            self._buttons[min(list(rewrites).index(text), len(self._buttons) - 1)].setFocus()
        QTimer.singleShot(0, self, lambda: bar.setValue(scrolled))

    def _edit(self, changes: Mapping[Key, Any], text: str) -> None:
        before = self._document.machine
        self._document.edit(changes, text)
        if self._document.machine is before:  # refused, or the same value in other words
            self._show()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()
