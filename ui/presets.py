"""Choosing a preset by its picture. The pictures are drawn when asked for, so they cannot go out of date."""

from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import groupby

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QKeyEvent, QPixmap, QPixmapCache, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from kinematics import Configuration, Machine
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.catalogue import Preset, catalogue
from kinematics.solvers.portable import in_passing
from ui.document import Document
from ui.theme import theme
from ui.viewport.camera import Camera
from ui.viewport.canvas import Canvas
from ui.widgets.basics import Choice, column, label, row, tooltip
from ui.widgets.picture_list import picture_list, untinted

_PICTURE = QSize(168, 116)
_ALL = "All"
_GROUP = Qt.ItemDataRole.UserRole
_LOOK_EVERY = 5  # ms, for a machine that is ready to be drawn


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
    """Machines are built one at a time off the GUI thread, those in sight first."""

    def __init__(self, parent: QWidget, current: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Presets")
        self._presets, self._undrawn = catalogue(), list[int]()
        self._search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._search.setAccessibleName("Search presets")
        self._groups, self._list = QListWidget(), picture_list("Presets", _PICTURE)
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

        self._studio, self._worker = _Studio(self), ThreadPoolExecutor(1, initializer=in_passing)
        self._building: tuple[int, Future[Configuration]] | None = None
        self._timer = QTimer(self, interval=_LOOK_EVERY)
        self._timer.timeout.connect(self._draw_next)
        self._timer.start()
        self.finished.connect(self._stop_drawing)

    @property
    def chosen(self) -> str:
        return self._presets[self._list.currentRow()].name

    @property
    def drawn(self) -> int:
        return len(self._presets) - len(self._undrawn)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Down leads from the search to what it found."""
        if event.key() == Qt.Key.Key_Down and self._search.hasFocus():
            self._list.setFocus()
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        blank = QPixmap(_PICTURE)
        blank.fill(Qt.GlobalColor.transparent)
        for index, preset in enumerate(self._presets):
            if not QPixmapCache.find(_cache_key(preset), picture := QPixmap()):
                self._undrawn.append(index)
            item = QListWidgetItem(QIcon(blank) if picture.isNull() else untinted(picture), preset.title, self._list)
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

    def _draw_next(self) -> None:
        if self._building is None:
            if not self._undrawn:
                self._stop_drawing()
                return
            index = max(self._undrawn, key=self._is_in_sight)
            self._building = index, self._worker.submit(_home_of, self._presets[index])
        index, home = self._building
        if home.done():
            self._building = None
            self._undrawn.remove(index)
            picture = self._studio.portrait(home.result())
            QPixmapCache.insert(_cache_key(self._presets[index]), picture)
            self._list.item(index).setIcon(untinted(picture))

    def _is_in_sight(self, index: int) -> bool:
        return self._list.visualItemRect(self._list.item(index)).intersects(self._list.viewport().rect())

    def _stop_drawing(self) -> None:
        self._timer.stop()
        self._worker.shutdown(wait=False)
        self._studio.close()


def _cache_key(preset: Preset) -> str:
    return f"preset {preset.name} {hash(theme.colours)}"


def _home_of(preset: Preset) -> Configuration:
    machine = Machine(preset.design)
    machine.family.parts(machine.home.state, machine.home.q, machine.stroke)  # what this caches spares the GUI thread
    return machine.home


class _Studio:
    """One hidden canvas for all the pictures, since making one takes longer than drawing on it."""

    def __init__(self, owner: QWidget) -> None:
        self._owner = owner
        self._canvas: Canvas | None = None

    def portrait(self, home: Configuration) -> QPixmap:
        if self._canvas is None:
            self._canvas = Canvas(Document(home, self._owner), annotated=False)
            self._canvas.document.jobs.hold()  # a picture needs no modes
            self._canvas.resize(_PICTURE * 2)
        canvas, ratio = self._canvas, self._owner.devicePixelRatioF()
        canvas.document.open(Snapshot(home))
        canvas.document.configure("view", labels=False)
        aspect = _PICTURE.width() / _PICTURE.height()
        canvas.camera = Camera.facing(home.machine.family).fitted(canvas.assembly.outline, aspect)
        image = canvas.grabFramebuffer().scaled(_PICTURE * ratio, mode=Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return QPixmap.fromImage(image)

    def close(self) -> None:
        if canvas := self._canvas:
            self._canvas = None
            canvas.release_gl()
            canvas.deleteLater()
            canvas.document.deleteLater()


def choose_preset(parent: QWidget, current: str | None) -> str | None:
    gallery = PresetGallery(parent, current)
    name = gallery.chosen if gallery.exec() else None
    gallery.deleteLater()
    return name
