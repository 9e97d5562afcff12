"""Tables of figures: one to read, and one to edit."""

from collections.abc import Sequence

from PySide6.QtCore import QMetaMethod, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QHelpEvent, QKeyEvent, QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QHeaderView,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QToolTip,
)

from kinematics.basics.digits import entry
from ui.widgets.numbers import parse_number

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 8  # pixels of a cell's width that the style keeps clear
_SQUEEZE = 3  # of those pixels, which a fitted table gives up before it scrolls
_FOR_SPREADSHEETS = str.maketrans({"\n": " ", "\u202f": None})  # a heading's line breaks; the gaps between thousands


class Table(QTableWidget):
    """Read-only text in rows, set to the right. Ctrl+C copies all of it, with its headings, for a spreadsheet.

    A unit stands in brackets in the heading of its column or row. Only where neither has one unit do cells hold it.
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.caveat = ""  # what the figures leave out. A copy has it in its corner
        self._has_fitted_height = False
        self.setAccessibleName(name)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy table", self.copy)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        for corner in self.findChildren(QAbstractButton):  # Qt 6.8 leaves it without any name
            corner.setAccessibleName("Table corner")
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(24)

    def set_columns(self, headings: Sequence[str], meanings: Sequence[str] = ()) -> None:
        self.setColumnCount(len(headings))
        for index, heading in enumerate(headings):
            item = QTableWidgetItem(heading)
            item.setToolTip(meanings[index] if meanings else heading)
            self.setHorizontalHeaderItem(index, item)

    def set_row_names(self, names: Sequence[str], meanings: Sequence[str] = ()) -> None:
        self.setRowCount(len(names))
        for index, name in enumerate(names):
            item = QTableWidgetItem(name)
            item.setToolTip(meanings[index] if meanings else "")
            self.setVerticalHeaderItem(index, item)
        self.verticalHeader().show()

    def set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """Only the cells that differ are touched, so this is cheap enough for every step of a drag."""
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for r, cells in enumerate(rows):
                for c, text in enumerate(cells):
                    if (item := self.item(r, c)) is None:
                        item = QTableWidgetItem()
                        item.setTextAlignment(_RIGHT)
                        self.setItem(r, c, item)
                    item.setText(text)

    def colour_cell(self, r: int, c: int, colour: str) -> None:
        if item := self.item(r, c):
            item.setForeground(QColor(colour))

    def rows(self) -> list[list[str]]:
        cells = ([self.item(r, c) for c in range(self.columnCount())] for r in range(self.rowCount()))
        return [[item.text() if item else "" for item in line] for line in cells]

    def fit_height(self) -> None:
        """Show every row, for a table inside a panel that scrolls by itself."""
        header = self.horizontalHeader().sizeHint().height()
        bar = self.horizontalScrollBar().sizeHint().height() if self._is_too_narrow() else 0
        self._has_fitted_height = True
        self.setFixedHeight(header + self.verticalHeader().length() + bar + 2 * self.frameWidth())
        self.setSizePolicy(
            self.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Fixed
        )  # or its form is pulled apart
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _is_too_narrow(self) -> bool:
        return self.isVisible() and self.horizontalHeader().length() > self.viewport().width()

    def copy(self) -> None:
        headings = (self.horizontalHeaderItem(c) for c in range(self.columnCount()))
        lines = [[item.text() if item else "" for item in headings], *self.rows()]
        if not self.verticalHeader().isHidden():
            names = (self.verticalHeaderItem(r) for r in range(self.rowCount()))
            lines = [[item.text() if item else "", *line] for item, line in zip((None, *names), lines, strict=True)]
            lines[0][0] = self.caveat
        text = "".join("\t".join(cell.translate(_FOR_SPREADSHEETS) for cell in line) + "\n" for line in lines)
        QGuiApplication.clipboard().setText(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


class FittedTable(Table):
    """Its columns share the width by what they hold. If that is too little it scrolls, and cuts no figure short."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._lengths: list[int] = []  # of each column's longest text so far, so that widths hold still in a drag
        self._needs: list[int] = []  # in pixels
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setMinimumSectionSize(0)
        self.setProperty("role", "fitted")
        self.setTextElideMode(Qt.TextElideMode.ElideNone)  # a text no longer than the last may be a few pixels wider
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)

    def set_columns(self, headings: Sequence[str], meanings: Sequence[str] = ()) -> None:
        super().set_columns(headings, meanings)
        self._lengths = [0] * len(headings)
        self._needs = [max(map(self._width_of, heading.split("\n"))) for heading in headings]
        self._share_width()

    def set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        super().set_rows(rows)
        for index, cells in enumerate(zip(*rows, strict=True)):
            length = max(map(len, cells))
            if index < len(self._lengths) and length > self._lengths[index]:
                self._lengths[index] = length
                self._needs[index] = max(self._needs[index], *map(self._width_of, cells))
                self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _width_of(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + _PADDING + 1

    def _share_width(self) -> None:
        spare = max(self.viewport().width() - sum(self._needs), -_SQUEEZE * len(self._needs))
        for index, need in enumerate(self._needs):
            self.setColumnWidth(index, need + spare // len(self._needs))
        if self._has_fitted_height:  # or a scroll bar would cover the last row
            self.fit_height()


class _Rounding(QStyledItemDelegate):
    """A number too long for its cell is shown with fewer decimals. Its tooltip, editing and copying give all."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        if (value := parse_number(option.text)) is None:
            return
        for digits in range(7, 1, -1):
            fits = option.fontMetrics.horizontalAdvance(option.text) <= option.rect.width() - _PADDING
            if fits or 10**digits <= abs(value) < 1e8:
                return
            option.text = f"{value:.{digits}g}"

    def helpEvent(
        self,
        event: QHelpEvent,
        view: QAbstractItemView,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> bool:
        self.initStyleOption(option, index)
        if index.data() and option.text != index.data():
            QToolTip.showText(event.globalPos(), index.data(), view)
            return True
        return super().helpEvent(event, view, option, index)


class NumberTable(Table):
    """An editable grid. It only reports what was typed; its owner shows what was accepted."""

    edited = Signal(int, int, object)  # row, column, and the number or None for a cell left empty
    refused = Signal(str)
    pasted = Signal(str)

    def __init__(self, name: str, blank: str = "") -> None:
        super().__init__(name)
        self._blank = blank
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            trigger.DoubleClicked | trigger.SelectedClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed
        )
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setShowGrid(True)
        self.setItemDelegate(_Rounding(self))
        self.setProperty("role", "numbers")
        self.itemChanged.connect(self._typed)
        self._paste_action = self.addAction("Paste", self.paste)

    def showEvent(self, event: QShowEvent) -> None:
        """Paste is offered only where an owner takes it up."""
        self._paste_action.setVisible(self.isSignalConnected(QMetaMethod.fromSignal(self.pasted)))
        super().showEvent(event)

    def corner(self) -> tuple[int, int]:
        """The cell at which a pasted block starts."""
        return min(self.chosen_with(max(self.currentRow(), 0), max(self.currentColumn(), 0)))

    def chosen_with(self, r: int, c: int) -> list[tuple[int, int]]:
        """The selected cells if that is one of them, and otherwise it alone."""
        selected = [(index.row(), index.column()) for index in self.selectedIndexes()]
        return selected if (r, c) in selected else [(r, c)]

    def paste(self) -> None:
        self.pasted.emit(QGuiApplication.clipboard().text())

    def show_values(self, rows: Sequence[Sequence[float | None]]) -> None:
        self.set_rows([[self._blank if value is None else entry(value) for value in line] for line in rows])
        self.fit_height()

    def lock_column(self, column: int) -> None:
        with QSignalBlocker(self):
            for item in filter(None, (self.item(line, column) for line in range(self.rowCount()))):
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable & ~Qt.ItemFlag.ItemIsSelectable)

    def read_number(self, text: str, line: int) -> float:
        """What was typed in that row. Raises `ValueError`."""
        if (value := parse_number(text)) is None:
            raise ValueError(f"{text!r} is not a number.")
        return value

    def _typed(self, item: QTableWidgetItem) -> None:
        text, line = item.text().strip(), item.row()
        is_blank = self._blank and text.lower() in ("", self._blank, "inf", "-inf")
        try:
            value = None if is_blank else self.read_number(text, line)
        except ValueError as error:
            heading = self.verticalHeaderItem(line)
            self.refused.emit(f"{self.accessibleName()}, {heading.text() if heading else f'row {line + 1}'}: {error}")
        else:
            self.edited.emit(line, item.column(), value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete) and self._blank and self.currentItem():
            self.edited.emit(self.currentRow(), self.currentColumn(), None)
        else:
            super().keyPressEvent(event)
