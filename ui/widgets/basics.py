"""Small pieces from which panels are put together, each with its accessible name and tooltip."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QVBoxLayout,
    QWidget,
)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Plain text, whatever it holds. Roles are styled in the style sheet: heading, muted, figure and warning."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


class ShortLabel(QLabel):
    """A name that a user chose. A long one loses its middle, so that it leaves room for the field beside it."""

    def __init__(self, text: str, widest: int = 7) -> None:
        """`widest` is in lines of text."""
        super().__init__()
        metrics = self.fontMetrics()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, widest * metrics.height()))
        self.setToolTip(tooltip(text) if self.text() != text else "")


def hint(text: str) -> QLabel:
    """What stands in the middle of an area that has nothing to show yet."""
    widget = label(text, "muted", wrap=True)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return widget


def finish_typing() -> None:
    """Apply what has been typed into the focused field, before a shortcut or a tool button acts without it."""
    if (field := QApplication.focusWidget()) and isinstance(field, QAbstractSpinBox | QLineEdit):
        field.clearFocus()
        if field.isVisible():
            field.setFocus()


def keep_room(widget: QWidget) -> None:
    """Leave the widget's place empty while it is hidden, so that its neighbours do not move."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    """Text that Qt will show as it is, even if it looks like HTML."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>" if text else ""


def sentence(text: str) -> str:
    """The text with a capital first letter, and the rest left alone."""
    return text[:1].upper() + text[1:]


def button(text: str, meaning: str, pressed: Callable[[], object], *, primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setAccessibleName(text)
    widget.setToolTip(meaning)
    widget.setProperty("role", "primary" if primary else "")
    widget.clicked.connect(lambda: pressed())
    return widget


def check_box(text: str, meaning: str) -> QCheckBox:
    widget = QCheckBox(text)
    widget.setAccessibleName(text)
    widget.setToolTip(meaning)
    return widget


class Choice(QComboBox):
    """A combo box that shrinks to fit its panel, and that the wheel changes only when it has the focus."""

    def __init__(self, name: str, options: Iterable[str] = (), meaning: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(meaning or name)
        self.addItems(list(options))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(3)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def offer(self, options: Mapping[Any, str], chosen: object) -> None:
        """List texts with their keys as item data, and select the key `chosen`, or else the first."""
        if [(self.itemData(index), self.itemText(index)) for index in range(self.count())] != list(options.items()):
            self.clear()
            for key, text in options.items():
                self.addItem(text, key)
        self.setCurrentIndex(next((index for index, key in enumerate(options) if key == chosen), 0))

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt's own, but a text that is too long ends in an ellipsis."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width()
        text = self.currentText() or self.placeholderText()
        option.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            self.style().drawComplexControl(box, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def _filled(layout: QVBoxLayout | QHBoxLayout, items: Sequence[QWidget | QLayout | None]) -> None:
    layout.setSpacing(6)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)


def row(*items: QWidget | QLayout | None) -> QHBoxLayout:
    """Items side by side. None is a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    _filled(layout, items)
    return layout


def column(parent: QWidget, *items: QWidget | QLayout | None) -> QVBoxLayout:
    """Lay a panel out from top to bottom. None is a stretch."""
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(10, 8, 10, 8)
    _filled(layout, items)
    return layout


def stack(parent: QWidget, *items: QWidget | QLayout | None) -> QVBoxLayout:
    """A column without margins, for a part of a panel."""
    layout = column(parent, *items)
    layout.setContentsMargins(0, 0, 0, 0)
    return layout


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setHorizontalSpacing(10)
    layout.setVerticalSpacing(4)
    for text, field in rows:
        layout.addRow(label(text), field)
    return layout


def scrolling(content: QWidget | None = None) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if content:
        area.setWidget(content)
    return area


def replace_content(area: QScrollArea, content: QWidget) -> None:
    """Unlike `setWidget`, this is safe while a signal of the old content is being handled."""
    if old := area.takeWidget():
        old.setParent(area)
        old.hide()
        old.deleteLater()
    area.setWidget(content)
