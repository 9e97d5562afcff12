"""The mark on a value that is entered but not applied, because the design is not valid with it yet."""

from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QTableWidget, QWidget

from ui.theme import theme
from ui.widgets.basics import set_role

WAITING = "Not applied yet"
_TINT = 50  # of 255: plain to see, and the text stays legible in both themes


def mark_field(field: QWidget, waiting: bool) -> None:
    if waiting != (field.accessibleDescription() == WAITING):
        field.setAccessibleDescription(WAITING if waiting else "")
        set_role(field, "waiting" if waiting else "")


def mark_cells(table: QTableWidget, waiting: Any) -> None:
    """`waiting` is one truth value for all cells, or rows of them."""
    role, tint, italic = Qt.ItemDataRole, QColor(theme.colours.warning), QFont(table.font())
    tint.setAlpha(_TINT)
    italic.setItalic(True)
    look = {role.AccessibleDescriptionRole: WAITING, role.BackgroundRole: tint, role.FontRole: italic}
    with QSignalBlocker(table):
        for (r, c), marked in np.ndenumerate(np.broadcast_to(waiting, (table.rowCount(), table.columnCount()))):
            if (item := table.item(r, c)) and marked != bool(item.data(role.AccessibleDescriptionRole)):
                for each, value in look.items():
                    item.setData(each, value if marked else None)
