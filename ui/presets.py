"""Choosing a preset by its picture."""

from collections import Counter
from itertools import groupby

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from kinematics.machine.catalogue import catalogue
from ui.portraits import PICTURE, Portraits
from ui.widgets.basics import Choice, column, label, row, tooltip
from ui.widgets.picture_list import picture_list

_ALL = "All"
_GROUP = Qt.ItemDataRole.UserRole


class PresetChoice(Choice):
    """The presets under their groups' headings. Each has its name as its data."""

    def __init__(self) -> None:
        super().__init__("Preset", meaning="Open one of the machines that come with Strutwork")
        self.setPlaceholderText("Presets")
        self.setMaxVisibleItems(28)
        self.setFixedWidth(16 * self.fontMetrics().height())
        model, bold = QStandardItemModel(self), self.font()
        bold.setBold(True)
        for group, presets in groupby(catalogue(), lambda preset: preset.group):
            model.appendRow(heading := QStandardItem(group))
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(bold)
            for preset in presets:
                model.appendRow(item := QStandardItem(preset.title))
                item.setData(preset.name, Qt.ItemDataRole.UserRole)
                item.setToolTip(tooltip(preset.description))
        self.setModel(model)


class PresetGallery(QDialog):
    def __init__(self, parent: QWidget, current: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Presets")
        self._presets = catalogue()
        self._search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._search.setAccessibleName("Search presets")
        self._groups, self._list = QListWidget(), picture_list("Presets", PICTURE)
        self._groups.setAccessibleName("Uses")
        self._groups.setSpacing(2)
        self._groups.setFixedWidth(14 * self.fontMetrics().height())
        self._about = label(role="muted", wrap=True)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        self._fill()
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._list.itemActivated.connect(self.accept)
        self._list.currentRowChanged.connect(self._describe)
        self._groups.currentRowChanged.connect(self._filter)
        self._search.textChanged.connect(self._search_all)
        column(self, self._search, row(self._groups, self._list), foot := row(self._about, self._buttons))
        foot.setStretch(0, 1)
        cell = self._list.gridSize()
        size = QSize(self._groups.width() + 5 * cell.width() + 50, 4 * cell.height() + 100)
        self.resize(size.boundedTo(self.screen().availableSize()))
        self._list.setCurrentRow(next((k for k, each in enumerate(self._presets) if each.name == current), 0))
        self._groups.setCurrentRow(0)
        self._portraits = Portraits(self, self._list, self._presets)

    @property
    def chosen(self) -> str:
        return self._presets[self._list.currentRow()].name

    @property
    def drawn(self) -> int:
        return self._portraits.drawn

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Down leads from the search to what it found."""
        if event.key() == Qt.Key.Key_Down and self._search.hasFocus():
            self._list.setFocus()
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        for preset in self._presets:
            item = QListWidgetItem(preset.title, self._list)
            item.setToolTip(tooltip(f"{preset.title}\n{preset.description}"))
        for group in dict.fromkeys([_ALL, *(preset.group for preset in self._presets)]):
            QListWidgetItem(group, self._groups).setData(_GROUP, group)

    def _search_all(self) -> None:
        self._groups.setCurrentRow(0)
        self._filter()

    def _filter(self) -> None:
        group = self._groups.currentItem().data(_GROUP)
        found = [preset.matches(self._search.text()) for preset in self._presets]
        counts = Counter(preset.group for preset, match in zip(self._presets, found, strict=True) if match)
        counts[_ALL] = sum(found)
        for item in map(self._groups.item, range(self._groups.count())):
            item.setText(f"{item.data(_GROUP)} ({counts[item.data(_GROUP)]})")
        shown = [k for k, preset in enumerate(self._presets) if found[k] and group in (_ALL, preset.group)]
        for index in range(len(found)):
            self._list.setRowHidden(index, index not in shown)
        if self._list.currentRow() not in shown:
            self._list.setCurrentRow(shown[0] if shown else -1)
        self._describe()

    def _describe(self) -> None:
        preset = self._presets[index] if (index := self._list.currentRow()) >= 0 else None
        self._about.setText(f"{preset.group} · {preset.description}" if preset else "No preset matches the search.")
        self._buttons.button(QDialogButtonBox.StandardButton.Open).setEnabled(preset is not None)


def choose_preset(parent: QWidget, current: str | None) -> str | None:
    gallery = PresetGallery(parent, current)
    name = gallery.chosen if gallery.exec() else None
    gallery.deleteLater()
    return name
