"""Choosing a preset by its picture. The pictures are drawn when asked for, so they cannot go out of date."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidgetItem, QWidget

from kinematics import Machine
from kinematics.machine.design import preset_designs
from ui.document import Document
from ui.viewport.camera import Camera
from ui.viewport.canvas import Canvas
from ui.widgets.basics import column, label, row
from ui.widgets.picture_list import picture_list, untinted

_PICTURE = QSize(168, 116)


class PresetGallery(QDialog):
    def __init__(self, parent: QWidget, current: int = 0) -> None:
        super().__init__(parent)
        self.setWindowTitle("Presets")
        self._designs = preset_designs()
        self._list = picture_list("Presets", _PICTURE)
        blank = QPixmap(_PICTURE)
        blank.fill(Qt.GlobalColor.transparent)
        for design in self._designs.values():
            self._list.addItem(QListWidgetItem(QIcon(blank), design.values["name"]))
        self._about = label(role="muted", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._list.itemActivated.connect(self.accept)
        self._list.currentRowChanged.connect(self._describe)
        self._list.setCurrentRow(max(current, 0))
        column(self, self._list, foot := row(self._about, buttons))
        foot.setStretch(0, 1)
        cell = self._list.gridSize()
        self.resize(QSize(6 * cell.width() + 44, 4 * cell.height() + 70).boundedTo(self.screen().availableSize()))
        self.drawn = 0
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._draw_next)
        self._timer.start()
        self.finished.connect(self._timer.stop)

    @property
    def chosen(self) -> str:
        return list(self._designs)[self._list.currentRow()]

    def _describe(self) -> None:
        self._about.setText(self._designs[self.chosen].values["description"])

    def _draw_next(self) -> None:
        machine = Machine(list(self._designs.values())[self.drawn])
        self._list.item(self.drawn).setIcon(untinted(_portrait(machine, self)))
        self.drawn += 1
        if self.drawn == len(self._designs):
            self._timer.stop()


def _portrait(machine: Machine, owner: QWidget) -> QPixmap:
    document = Document(machine.home, owner)
    document.configure("view", labels=False)
    canvas = Canvas(document, annotated=False)
    canvas.resize(_PICTURE * 2)
    aspect = _PICTURE.width() / _PICTURE.height()
    canvas.camera = Camera.facing(machine.family).fitted(canvas.assembly.outline, aspect)
    picture = QPixmap.fromImage(canvas.grabFramebuffer())
    canvas.release_gl()
    canvas.deleteLater()
    document.deleteLater()
    return picture


def choose_preset(parent: QWidget, current: int) -> str | None:
    gallery = PresetGallery(parent, current)
    name = gallery.chosen if gallery.exec() else None
    gallery.deleteLater()
    return name
