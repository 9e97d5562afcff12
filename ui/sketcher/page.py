"""The Sketch page: the tools, how far the linkage has got, and the form of what is selected."""

import re
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from kinematics.basics.units import Kind
from kinematics.families.linkage.sketch import Sketch
from kinematics.families.linkage.sketch_mobility import freedoms, next_step
from kinematics.machine.draft import Draft
from kinematics.machine.linkages import linkage_of
from ui.document import Document
from ui.sketcher.board import SketchBoard
from ui.sketcher.editor import SketchEditor
from ui.sketcher.forms import PieceForm
from ui.sketcher.tools import TOOLS, Click
from ui.theme import icon
from ui.widgets.basics import Choice, button, column, label, row, sentence, set_role, stack
from ui.widgets.numbers import NumberBox

_COLUMNS = 4
_TYPED_REACH = 1e-3  # half widths: a typed point is on a bar only if it was meant to be


def _in_words(draft: Draft) -> str:
    """Its fault, without the name and the keys of the file."""
    text = draft.design.without_origin(draft.fault)
    text = re.sub(r"^geometry\.(?:joints|links|sliders)\.", "", text)
    return re.sub(r"^(?:geometry\.(\w+)|(drive)(?:\.\w+)?)", r"The \1\2", text)


class SketchPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editor = editor = SketchEditor(document, self)
        self._board = SketchBoard(editor, self)
        self._tools = {name: self._tool_button(name) for name in TOOLS}
        tools = QGridLayout()
        tools.setSpacing(0)
        for index, tool in enumerate(self._tools.values()):
            tools.addWidget(tool, *divmod(index, _COLUMNS))
        self._how = label(role="muted", wrap=True)
        self._how.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._how.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._at = [NumberBox(f"Click at {axis}") for axis in "xy"]
        for box, axis in zip(self._at, "xy", strict=True):
            box.make_entry(axis)
            box.setToolTip("A point for the tool, typed in place of a click")
        place = button("Click here", "Use the tool at the typed point", self._click_typed)
        self._count, self._advice = label(role="figure"), label(wrap=True)
        self._count.setAccessibleName("Freedoms")
        self._advice.setAccessibleName("Next step")
        self._cycle = button("Show cycle", "Show its motion, torque and pin loads", self._show_cycle)
        self._chosen = Choice("Selected piece", (), "The joint, link, drive, mass or load to edit")
        self._chosen.activated.connect(self._choose)
        self._delete = button("Remove", "Delete what is selected (Del)", editor.delete_selected)
        self._form: PieceForm | None = None
        self._form_for: object = None
        holder = QWidget()
        self._form_layout = stack(holder)
        column(
            self,
            tools,
            self._how,
            row(*self._at, place),
            row(self._count, None, self._cycle),
            self._advice,
            row(self._chosen, self._delete),
            holder,
            None,
        )
        editor.changed.connect(self._show)
        editor.added.connect(self._offer_typing)

    def showEvent(self, event: QShowEvent) -> None:
        self._board.draw()
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._board.draw()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() in self._at:
            self._click_typed()
            self._at[0].setFocus()
            self._at[0].selectAll()
        else:
            super().keyPressEvent(event)

    def _tool_button(self, name: str) -> QToolButton:
        tool = QToolButton()
        tool.setText(name)
        tool.setAccessibleName(f"{name} tool")
        tool.setToolTip(TOOLS[name].how)
        tool.setIcon(icon(f"sketch-{name.lower()}"))
        tool.setIconSize(QSize(20, 20))
        tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        tool.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        tool.setCheckable(True)
        tool.clicked.connect(partial(self._take_tool, name))
        return tool

    def _take_tool(self, name: str, *_: object) -> None:
        self.editor.choose_tool(name)

    def _click_typed(self) -> None:
        half_width = self._board.half_width
        place = complex(*(box.value() for box in self._at))
        self.editor.click(Click(place, _TYPED_REACH * half_width, half_width), typed=True)

    def _choose(self, index: int) -> None:
        if sketch := self.editor.sketch:
            self.editor.select([None, *sketch.pieces][index])

    def _show_cycle(self) -> None:
        self._document.page_requested.emit("cycle")

    def _offer_typing(self) -> None:
        """What has just been drawn takes its length, mass or force at once."""
        if self._form and (box := self._form.first_number):
            box.setFocus()
            box.selectAll()

    def _show(self) -> None:
        if not self.isVisible():
            return
        editor, sketch = self.editor, self.editor.sketch
        for name, tool in self._tools.items():
            tool.setChecked(name == editor.tool)
            tool.setEnabled(sketch is not None)
        self._how.setText(TOOLS[editor.tool].how)
        for box in self._at:
            if box.suffix() != (unit := self._document.machine.units.suffix(Kind.LENGTH)):
                box.setSuffix(unit)
        self._show_progress(sketch)
        pieces = {piece.title: sentence(piece.title) for piece in sketch.pieces} if sketch else {}
        self._chosen.offer({"": "Nothing selected", **pieces}, editor.selected and editor.selected.title)
        self._delete.setEnabled(editor.selected is not None)
        self._show_form(sketch)

    def _show_progress(self, sketch: Sketch | None) -> None:
        draft, machine = self._document.draft, self._document.machine
        step, has_cycle = "", False
        if sketch and draft:
            free, step = freedoms(sketch), next_step(sketch)
        elif sketch:
            free, has_cycle = len(sketch.drives) - len(machine.family.redundant), bool(linkage_of(machine).graph.crank)
            step = "It is a machine, to be moved under Motion. Add masses and loads, or draw on."
        self._count.setText(f"{free} freedom{'s' * (free != 1)}, {len(sketch.drives)} driven" if sketch else "")
        self._advice.setText(step or (_in_words(draft) if draft else ""))
        set_role(self._advice, "" if step else "warning")
        self._cycle.setEnabled(has_cycle)

    def _show_form(self, sketch: Sketch | None) -> None:
        piece = self.editor.selected
        wanted = (piece, sketch.joining(), self._document.machine.units) if sketch and piece else None
        if wanted != self._form_for:
            old, self._form_for = self._form, wanted
            self._form = PieceForm(self.editor, sketch, piece) if sketch and piece else None
            if self._form:
                self._form_layout.addWidget(self._form)
                self._form.show()
            if old:
                self._retire(old)
        if self._form and sketch:
            self._form.show_values(sketch)

    def _retire(self, old: PieceForm) -> None:
        """The focus goes to the same field of the new form, if that has one."""
        focused = self.window().focusWidget()
        for field in old.findChildren(QWidget):
            field.blockSignals(True)  # or one that is half typed would finish into a sketch that has changed
        if focused and old.isAncestorOf(focused):
            fields = self._form.findChildren(QWidget) if self._form else []
            next(
                (each for each in fields if each.accessibleName() == focused.accessibleName()), self._chosen
            ).setFocus()
        old.hide()
        old.deleteLater()
