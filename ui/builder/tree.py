"""The tree of bodies. Under each are the joints and rods that lead from it."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from kinematics.machine.building.fields import PARAMETERS
from kinematics.machine.building.sketch import Drawn, Sketch
from kinematics.model.structure import BASE, Joint
from ui.builder.state import BuilderState, Noun, Selection
from ui.theme import theme
from ui.widgets.basics import tooltip

_ROWS, _PADDING = 8.5, 3  # half a row shows that there are more; and pixels added to each row


class _Row(NamedTuple):
    selection: Selection
    text: str
    faulty: bool = False


def _connection_row(name: str, part: Drawn) -> _Row:
    each = part.connection
    kind = each.type if isinstance(each, Joint) else "rod"
    return _Row(Selection(Noun.CONNECTION, name), f"{'driven ' * each.drive}{kind} to {each.bodies[1]}", part.faulty)


def _rows(sketch: Sketch) -> list[_Row]:
    rows = []
    for body in sketch.bodies:
        rows.append(_Row(Selection(Noun.BODY, body), {sketch.output: "output", BASE: "fixed"}.get(body, "")))
        rows += [_connection_row(name, p) for name, p in sketch.parts.items() if p.connection.bodies[0] == body]
    for key, places in zip(sketch.holders[1:], sketch.legs.values(), strict=True):
        rows.append(_Row(Selection(Noun.TABLE, str(key[-1]), key), f"repeated leg, × {len(places)}"))
    rows += [_Row(Selection(Noun.TABLE, str(key[-1]), key), "stated length") for key in sketch.keys("links")]
    return [*rows, _Row(Selection(Noun.TABLE, "Parameters", PARAMETERS), "")]


class BodyTree(QTreeWidget):
    def __init__(self, state: BuilderState) -> None:
        super().__init__()
        self._state = state
        self._shown: object = None
        self._items: dict[Selection, QTreeWidgetItem] = {}
        self.setAccessibleName("Bodies and joints")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.header().setMaximumSectionSize(9 * self.fontMetrics().height())
        self.setFixedHeight(round(_ROWS * (self.fontMetrics().height() + _PADDING)))
        self.currentItemChanged.connect(self._choose)
        state.changed.connect(self._show)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if selection := next((selection for selection, each in self._items.items() if each is item), None):
            self._state.select(selection)

    def _show(self) -> None:
        rows = _rows(self._state.sketch)
        with QSignalBlocker(self):
            if (rows, theme.colours) != self._shown:
                self._shown = rows, theme.colours
                self._fill(rows)
            if (item := self._items[self._state.selection]) is not self.currentItem():
                self.setCurrentItem(item)

    def _fill(self, rows: list[_Row]) -> None:
        scrolled, colours = self.verticalScrollBar().value(), theme.colours
        self.clear()
        self._items, body = {}, self.invisibleRootItem()
        for selection, text, faulty in rows:
            parent = body if selection.noun is Noun.CONNECTION else self.invisibleRootItem()
            self._items[selection] = item = QTreeWidgetItem(parent, [selection.name, text])
            item.setSizeHint(1, QSize(0, self.fontMetrics().height() + _PADDING))
            item.setForeground(1, QColor(colours.danger if faulty else colours.muted))
            for column in range(2):
                item.setToolTip(column, tooltip(f"{selection.name}: {text}" if text else selection.name))
            if selection.noun is Noun.BODY:
                body, font = item, item.font(0)
                font.setBold(True)
                item.setFont(0, font)
        self.expandAll()
        self.verticalScrollBar().setValue(scrolled)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self._state.delete_selected()
        else:
            super().keyPressEvent(event)
