"""The viewport's response to the mouse and the keyboard."""

from collections.abc import Callable
from dataclasses import asdict, replace

import numpy as np
from pydantic import TypeAdapter, ValidationError
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent, QWheelEvent

from kinematics.basics.arrays import Array, Points, norm
from kinematics.model.standard_views import STANDARD_VIEWS
from ui.document import Document
from ui.scene_items import Grip, Lines, Mesh, Sheet, Spotlight
from ui.viewport.banner import Banner
from ui.viewport.camera import Camera
from ui.viewport.canvas import Canvas
from ui.viewport.frame_bar import FrameBar
from ui.viewport.handles import HandleDrag, handle_at
from ui.viewport.payload import payload_centres
from ui.viewport.snapping import facing_normal, grid_step, on_line, on_plane, snapped
from ui.viewport.solids import first_hit, ray_distance

_CLICK = 4  # pixels that a click may wander
_GRIP, _GRIP_ARROW = 11, 7  # pixels from which a grip's ring and its arrow are seized
_FAR_TOOL = 3  # radii of the floor; to fit a tool beyond that, as on a telescope, would dwarf the machine
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


def _pixel(event: QMouseEvent | QWheelEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])


class Viewport(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.setAccessibleName("3D view")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(280, 200)
        self.banner = Banner(document, self)
        self.frame_bar = FrameBar(document, self)
        self._pressed: Array | None = None  # where, for as long as it may still be a click
        self._last: Array = np.zeros(2)
        self._drag: Callable[[Array], None] | None = None
        self._fitted = False  # the camera is as `fit` left it, so it may be fitted again on a resize
        self._seized: Grip | None = None  # for as long as pressing it may still be a click
        self._snapping = True  # Ctrl is not held
        self._was_flat = False
        document.opened.connect(self._restore_camera)
        document.layers_changed.connect(self._face_board)
        document.fit_wanted.connect(self.fit)
        self._at_rest = QTimer(self, singleShot=True, interval=250)
        self._at_rest.timeout.connect(self._keep_in_view)
        document.moved.connect(self._at_rest.start)
        document.frame_changed.connect(self._at_rest.start)
        document.layers_changed.connect(self._at_rest.start)
        document.settings_changed.connect(self._view_changed)

    def fit(self, *, ghosts: bool = False) -> None:
        points = [self.outline, *self._surface_points()]
        points += [lines.segments.reshape(-1, 3) for lines in self.items(Lines)]
        points += [] if self.board else [each.corners() for each in self.assembly.obstacles]
        if ghosts and self.ghosts:
            points += [each.corners() for each in self.ghosts.solids]
        everything = np.concatenate(points)
        everything, aspect = everything[np.isfinite(everything).all(axis=1)], self.width() / self.height()
        self.set_camera(self.camera.fitted(everything, aspect))
        for _ in range(2):  # the size of the handles and the triad depends on the camera
            carried = np.concatenate([self.triad(self.lens), payload_centres(self.document.shown)])
            marks = [carried[norm(carried - self.floor.centre) < _FAR_TOOL * self.floor.radius], *self._handle_paths()]
            self.set_camera(self.camera.fitted(np.concatenate([everything, *marks]), aspect))
        self._fitted = not ghosts

    def _surface_points(self) -> list[Points]:
        """Enough of each surface to tell where it lies."""
        of_meshes = [mesh.vertices[:: 1 + len(mesh.vertices) // 2000] for mesh in self.items(Mesh)]
        return of_meshes + [each.outline for each in self.items(Spotlight)]

    def _handle_paths(self) -> list[Points]:
        return [handle.path(self.lens) for handle in self.handles]

    def look_from(self, name: str) -> None:
        azimuth, elevation = STANDARD_VIEWS[name]
        self.camera = replace(self.camera, azimuth=azimuth, elevation=elevation)
        self.fit()

    def set_camera(self, camera: Camera) -> None:
        self._fitted = False
        super().set_camera(camera)

    def _restore_camera(self) -> None:
        self.hot, self._was_flat = None, self.flat
        try:
            camera = TypeAdapter(Camera).validate_python(self.document.settings["camera"])
        except (KeyError, ValidationError):
            camera = None
        if (
            camera
            and len(camera.target) == 3
            and camera.distance > 0
            and np.isfinite(camera.axes @ camera.target).all()
        ):
            self.set_camera(camera)
        else:
            self.camera = Camera.facing(self.document.machine.family)
            if self.board:
                self.look_from("Top" if self.flat else "Isometric")
            self.fit()
            QTimer.singleShot(0, self, self._fit_again)  # once the studies have drawn what belongs to it

    def _face_board(self) -> None:
        """A flat drawing is seen from above."""
        was_flat, self._was_flat = self._was_flat, self.flat
        if self.board and self.flat and not was_flat:
            self.look_from("Top")

    def _keep_in_view(self) -> None:
        """A view that the user did not choose is fitted again when the machine, a surface or a handle has left it."""
        if not self._fitted:
            return
        if self.document.history.dragging:
            self._at_rest.start()
            return
        points = [self.outline, *self._surface_points(), *self._handle_paths()]
        corners = self.lens.to_screen(np.concatenate(points))
        if ((corners < 0) | (corners > (self.width(), self.height()))).any():
            self.fit()

    def _view_changed(self, section: str) -> None:
        if section == "view":
            self._at_rest.start()

    def _fit_again(self) -> None:
        """Opening other work may resize the view, which must not then write its old camera into that work."""
        if self._fitted and self.document.settings.get("camera") == asdict(self.camera):
            self.fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_again()
        super().resizeEvent(event)
        self.banner.place()

    # Looking round

    def _orbit(self, travel: Array) -> None:
        self.set_camera(self.camera.orbited(-0.4 * travel[0], 0.4 * travel[1]))

    def _pan(self, travel: Array) -> None:
        self.set_camera(self.camera.moved(self.lens.under(0, 0) - self.lens.under(*travel)))

    def _zoom(self, factor: float, fixed: Points) -> None:
        if 0.02 < self.camera.distance / factor / self.floor.radius < 200:
            self.set_camera(self.camera.zoomed(factor, fixed))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(1.15 ** (event.angleDelta().y() / 120), self.lens.under(*_pixel(event)))

    def event(self, event: QEvent) -> bool:
        """A drawing's own keys come before the window's shortcuts."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._board_key(event):
            event.accept()
            return True
        return super().event(event)

    def _board_key(self, event: QKeyEvent) -> Callable[[], None] | None:
        return board.keys.get(QKeySequence(event.keyCombination()).toString()) if (board := self.board) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key()) if event.key() in _ARROWS else None
        if action := self._board_key(event):
            action()
        elif key:
            (self._pan if self._pans(event) else self._orbit)(15.0 * np.array(_ARROWS[key]))
        elif event.text() in ("+", "=", "-"):
            self._zoom(1 / 1.15 if event.text() == "-" else 1.15, np.array(self.camera.target))
        else:
            super().keyPressEvent(event)

    def _pans(self, event: QMouseEvent | QKeyEvent) -> bool:
        """Shift swaps the usual action, which is to orbit, or to pan a planar machine."""
        return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) != self.flat

    # Pointing at things

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last = pixel = _pixel(event)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._drag = self._seize(pixel)
        self._pressed = pixel
        if self._drag:
            self.document.begin_drag()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, buttons = _pixel(event), event.buttons()
        self._note_modifiers(event)
        wandered = self._pressed is None or norm(pixel - self._pressed) > _CLICK
        if buttons == Qt.MouseButton.NoButton:
            self._hover(pixel)
        elif self._drag:
            if wandered or not (self._seized and self._seized.clicked):
                self._pressed = None
                self._drag(pixel)
        elif wandered:
            pans = buttons != Qt.MouseButton.LeftButton or self._pans(event)
            (self._pan if pans else self._orbit)(pixel - self._last)
            self._pressed, self._last = None, pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, pressed, grip = self._drag, self._pressed, self._seized
        self._drag = self._pressed = self._seized = None
        self._note_modifiers(event)
        if drag:
            self.document.end_drag()
        if pressed is None:
            return
        if grip and grip.clicked:
            grip.clicked()
        elif not drag:
            self._click(pressed)

    def _note_modifiers(self, event: QMouseEvent) -> None:
        self._snapping = not event.modifiers() & Qt.KeyboardModifier.ControlModifier

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._last = _pixel(event)
        if any(self.items(Sheet)) or self._grip_at(self._last):
            self.mousePressEvent(event)  # two clicks in quick succession
        elif np.isinf(self._under(self._last)[0]):
            self.fit()

    def leaveEvent(self, event: QEvent) -> None:
        self.hot = None
        self.update()

    def _grip_at(self, pixel: Array) -> Grip | None:
        """The nearest ring, or else the nearest arrow."""
        lens = self.lens
        gaps = {grip: norm(lens.to_screen(self.grip_path(grip, lens)) - pixel).min() for grip in self.items(Grip)}
        near = [grip for grip, gap in gaps.items() if gap < (_GRIP if grip.along is None else _GRIP_ARROW)]
        return min(near, key=lambda grip: (grip.along is not None, gaps[grip]), default=None)

    def _point_of(self, item: Grip | Sheet, pixel: Array) -> Points | None:
        """Where the pointer is on an item's plane or line."""
        lens = self.lens
        if isinstance(item, Grip) and item.along is not None:
            point, free = on_line(lens, pixel, item.point, item.along), np.abs(item.along) == 1
        else:
            normal = facing_normal(lens) if item.normal is None else item.normal
            point, free = on_plane(lens, pixel, item.point, normal), normal == 0
        if point is None or item.snaps is None or not self._snapping:
            return point
        return snapped(lens, point, free, item.snaps, grid_step(lens, self.floor.spacing))

    def _seize(self, pixel: Array) -> Callable[[Array], None] | None:
        """What a drag from this pixel does, if it moves something other than the camera."""
        lens, document = self.lens, self.document
        if seized := handle_at(self.handles, lens, pixel):
            index = seized[0].index
            drag = HandleDrag(*seized, document.configuration.pose[index], lens, pixel)
            return lambda to: document.move_pose(index, drag.value_at(to))
        if grip := self._grip_at(pixel):
            self._seized, offset = grip, lens.to_screen(grip.point) - pixel

            def slide(to: Array) -> None:
                if (point := self._point_of(grip, to + offset)) is not None:
                    grip.dragged(point)

            return slide
        return None

    def _under(self, pixel: Array) -> tuple[float, int | None]:
        """The distance to the nearest part under a pixel, and its mode if it is a ghost's."""
        ray = self.lens.ray(*pixel)
        solid, _ = first_hit(self.machine_solids, *ray)
        ghost, mode = first_hit(self.ghosts.solids if self.ghosts else (), *ray)
        return (ghost, mode) if ghost < solid else (solid, None)

    def _hover(self, pixel: Array) -> None:
        sheet = next(self.items(Sheet), None)
        if sheet and sheet.hovered and (point := self._point_of(sheet, pixel)) is not None:
            sheet.hovered(point)
        seized = handle_at(self.handles, self.lens, pixel)
        hot = seized[0] if seized else self._grip_at(pixel) or self._under(pixel)[1]
        if hot is not self.hot:
            self.hot = hot
            self.setCursor(Qt.CursorShape.ArrowCursor if hot is None else Qt.CursorShape.PointingHandCursor)
            self.update()

    def _click(self, pixel: Array) -> None:
        """A sheet takes the click, or else the nearest ghost or clickable surface."""
        if sheet := next(self.items(Sheet), None):
            if (point := self._point_of(sheet, pixel)) is not None:
                sheet.clicked(point)
            return
        origin, direction = self.lens.ray(*pixel)
        nearest, mode = self._under(pixel)
        chosen = None
        for mesh in self.items(Mesh):
            if mesh.clicked:
                distance = ray_distance(mesh.vertices[mesh.faces], origin, direction).min(initial=np.inf)
                if distance < nearest:
                    nearest, chosen = distance, mesh.clicked
        if chosen:
            chosen(origin + nearest * direction)
        elif mode is not None:
            self.document.choose_mode(mode)
