"""The snapshots in one folder, by their pictures."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QFile, QFileSystemWatcher, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence, QPixmap
from PySide6.QtWidgets import (
    QFileDialog,
    QInputDialog,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from kinematics import DesignError
from kinematics.exchange.snapshot import SUFFIX, load_snapshot, read_cover, save_snapshot
from ui import preferences
from ui.dialogs import Answer, ask, report
from ui.theme import icon
from ui.widgets.basics import button, column, hint, row, tooltip
from ui.widgets.picture_list import picture_list, untinted

_PICTURE = QSize(112, 76)
_PATH = Qt.ItemDataRole.UserRole


class Gallery(QWidget):
    chosen = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        self._list = picture_list("Snapshots", _PICTURE)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._list.setMinimumHeight(self._list.gridSize().height() + 4)
        self._list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._list.itemActivated.connect(self._open)
        for text, keys, act in (
            ("Open", "", self._open),
            ("Rename…", "F2", self._rename),
            ("Delete", "Del", self._delete),
        ):
            action = QAction(
                text, self._list, shortcut=QKeySequence(keys), shortcutContext=Qt.ShortcutContext.WidgetShortcut
            )
            action.triggered.connect(act)
            self._list.addAction(action)
        self._empty = hint("No snapshots yet. Press Snapshot to keep the design, pose, view and results.")
        QVBoxLayout(self._list.viewport()).addWidget(self._empty)
        self._open_button = button("Open", "Restore the selected snapshot", self._open)
        self._folder_button = button("Folder…", "", self._choose_folder)
        side = QVBoxLayout()
        self._list.setToolTip("Double-click a snapshot to open it. Right-click to rename or delete it")
        for widget in (self._open_button, self._folder_button):
            side.addWidget(widget)
        side.addStretch()
        self._list.itemSelectionChanged.connect(self._update_buttons)
        column(self, row(self._list, side)).setContentsMargins(8, 4, 8, 6)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.directoryChanged.connect(self.refresh)
        QTimer.singleShot(0, self, self.refresh)

    def refresh(self) -> None:
        folder = preferences.snapshot_folder()
        if folder.is_dir() and self._watcher.directories() != [str(folder)]:
            for old in self._watcher.directories():
                self._watcher.removePath(old)
            self._watcher.addPath(str(folder))
        self._folder_button.setToolTip(tooltip(f"Choose where snapshots are kept. Now: {folder}"))
        elsewhere = (path for path in preferences.recent_files() if path.suffix == SUFFIX)
        paths = {path.resolve() for path in (*folder.glob(f"*{SUFFIX}"), *elsewhere) if path.is_file()}
        selected = self._selected()
        self._list.clear()
        for path in sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True):
            self._list.addItem(item := _item(path))
            if path == selected:
                self._list.setCurrentItem(item)
        self._empty.setVisible(not paths)
        self._update_buttons()

    def _selected(self) -> Path | None:
        items = self._list.selectedItems()
        return Path(items[0].data(_PATH)) if items else None

    def _update_buttons(self) -> None:
        self._open_button.setEnabled(self._selected() is not None)

    def _open(self) -> None:
        if path := self._selected():
            self.chosen.emit(path)

    def _rename(self) -> None:
        if path := self._selected():
            title, accepted = QInputDialog.getText(
                self, "Rename snapshot", "Title", text=self._list.currentItem().text()
            )
            if accepted and title.strip():
                try:
                    save_snapshot(replace(load_snapshot(path), title=title.strip()), path)
                except (DesignError, OSError) as error:
                    report(self, "The snapshot was not renamed.", error)
                self.refresh()

    def _delete(self) -> None:
        path = self._selected()
        if path is None:
            return
        question = f"Delete {self._list.currentItem().text()}?"
        if ask(self, question, str(path), Answer.Yes) == Answer.Yes:
            file = QFile(path)
            if not (file.moveToTrash() or file.remove()):
                report(self, "The snapshot was not deleted.", OSError(f"{path}: {file.errorString()}."))
            self.refresh()

    def _choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Folder for snapshots", str(preferences.snapshot_folder())):
            preferences.set_snapshot_folder(Path(folder))
            self.refresh()


def _item(path: Path) -> QListWidgetItem:
    try:
        cover = read_cover(path)
    except DesignError as error:
        item = QListWidgetItem(icon("warning"), path.stem)
        item.setToolTip(tooltip(str(error)))
    else:
        picture = QPixmap()
        picture.loadFromData(cover.preview)
        item = QListWidgetItem(untinted(picture), cover.title or path.stem)
        item.setToolTip(tooltip(f"{item.text()}\n{cover.machine}\n{cover.saved.astimezone():%Y-%m-%d %H:%M}\n{path}"))
    item.setData(_PATH, str(path))
    return item
