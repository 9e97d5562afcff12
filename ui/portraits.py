"""Pictures of presets for a list. They are drawn when asked for, so they cannot go out of date."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QObject, QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QPixmap, QPixmapCache
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from kinematics import Configuration, Machine
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.catalogue import Preset
from ui.document import Document
from ui.theme import theme
from ui.viewport.camera import Camera
from ui.viewport.canvas import Canvas
from ui.widgets.picture_list import untinted

PICTURE = QSize(168, 116)
_LOOK_EVERY = 5  # ms, for a machine that is ready to be drawn


class Portraits(QObject):
    """Gives each item of a list its preset's picture, for as long as the dialog is open.

    Machines are built one at a time off the GUI thread, those in sight first.
    """

    def __init__(self, dialog: QDialog, items: QListWidget, presets: Sequence[Preset]) -> None:
        super().__init__(dialog)
        self._list, self._presets, self._undrawn = items, presets, list[int]()
        blank = QPixmap(PICTURE)
        blank.fill(Qt.GlobalColor.transparent)
        for index, preset in enumerate(presets):
            if not QPixmapCache.find(_cache_key(preset), picture := QPixmap()):
                self._undrawn.append(index)
            items.item(index).setIcon(QIcon(blank) if picture.isNull() else untinted(picture))
        self._studio, self._worker = _Studio(dialog), ThreadPoolExecutor(1)
        self._building: tuple[int, Future[Configuration]] | None = None
        self._timer = QTimer(self, interval=_LOOK_EVERY)
        self._timer.timeout.connect(self._draw_next)
        self._timer.start()
        dialog.finished.connect(self._stop_drawing)

    @property
    def drawn(self) -> int:
        return len(self._presets) - len(self._undrawn)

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
    machine.bodies.parts(machine.home.state, machine.home.q)  # what this caches spares the GUI thread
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
            self._canvas.resize(PICTURE * 2)
        canvas, ratio = self._canvas, self._owner.devicePixelRatioF()
        canvas.document.open(Snapshot(home))
        canvas.document.configure("view", labels=False)
        aspect = PICTURE.width() / PICTURE.height()
        canvas.camera = Camera.facing(home.machine.family).fitted(canvas.assembly.outline, aspect)
        image = canvas.grabFramebuffer().scaled(PICTURE * ratio, mode=Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return QPixmap.fromImage(image)

    def close(self) -> None:
        if canvas := self._canvas:
            self._canvas = None
            canvas.release_gl()
            canvas.deleteLater()
            canvas.document.deleteLater()
