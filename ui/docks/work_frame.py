"""The fields of the work frame, which every design may have, and its axes in the viewport."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics.machine.entered import entered_frame
from kinematics.machine.parameters import Parameter
from kinematics.model.family import Family, Key
from kinematics.model.structure import FIXED_FRAME
from ui.docks.editors import Editors, Shower
from ui.document import Document
from ui.scene_items import Arrows, Caption, Item
from ui.theme import theme
from ui.widgets.basics import check_box, column, form, stack

LAYER = "work frame"
_AXIS = 0.2  # of the machine's size
_MEANING = "Give poses from another origin and along other axes than the base's. The machine stays where it is"


class _FrameEditors(Editors):
    def parameters(self) -> list[Parameter]:
        return entered_frame(self.document.machine, self.document.design)


def _axes(family: Family) -> list[Item]:
    work, count = family.work, 2 if family.planar else 3
    tips = work.in_base(_AXIS * family.size * np.eye(3)[:count])
    arrows = Arrows(np.tile(work.position, (count, 1)), tips, theme.colours.accent, on_top=True)
    return [arrows, *(Caption(tip, f"work {axis}") for tip, axis in zip(tips, "xyz", strict=False))]


class WorkFrameForm(QWidget):
    """Folded away until it is asked for, or the design has a work frame."""

    def __init__(
        self, document: Document, edit: Callable[[Mapping[Key, Any], str], None], refuse: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._document, self._edit = document, edit
        self._editors = _FrameEditors(document, edit, refuse)
        self._used = check_box("Work frame", _MEANING)
        self._used.clicked.connect(self._switch)
        self._fields = QWidget()
        self._showers: dict[Key, Shower] = {}
        self._built_for: object = None
        self._asked_for = False
        self._layout = column(self, self._used, self._fields)
        self._layout.setContentsMargins(10, 2, 10, 4)
        document.opened.connect(self._reopen)
        theme.changed.connect(self._draw)

    def show_design(self) -> None:
        document, machine = self._document, self._document.machine
        self._draw()
        self.setVisible(document.has_machine and machine.family.pose != machine.family.drives)
        used = self._asked_for or bool(document.design.get(("frame",)))
        self._used.setChecked(used)
        self._fields.setVisible(used)
        if not (used and document.has_machine):
            return
        if (key := (machine.units, machine.name)) != self._built_for:
            self._built_for = key
            self._build()
        for parameter in self._editors.parameters():
            self._showers[parameter.key](parameter)

    def _build(self) -> None:
        old, self._fields, fields = self._fields, QWidget(), form()
        self._showers = {each.key: self._editors.add(fields, each) for each in self._editors.parameters()}
        stack(self._fields, fields)
        self._layout.replaceWidget(old, self._fields)
        self._fields.show()
        old.hide()
        old.deleteLater()

    def _switch(self, used: bool) -> None:
        self._asked_for = used
        if not used and self._document.design.get(("frame",)):
            self._edit({("frame",): None}, "Remove the work frame")
        self.show_design()

    def _reopen(self) -> None:
        self._asked_for = False
        self.show_design()

    def _draw(self) -> None:
        family = self._document.machine.family
        drawn = self._document.has_machine and family.work is not FIXED_FRAME
        self._document.set_layer(LAYER, _axes(family) if drawn else [])
