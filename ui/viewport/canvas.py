"""Painting the document: the machine, its ghosts, the floor and the panels' layers."""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage, QPaintDevice, QPainter, QResizeEvent, QSurfaceFormat
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from kinematics.basics.arrays import Mask, Points, norm
from kinematics.basics.units import Kind
from kinematics.model.shapes import Finish
from ui.alarms import alarmed_bodies, alarmed_legs
from ui.document import Document
from ui.jobs import Job
from ui.scene_items import Arrows, Board, Caption, Dots, Grip, Lines, Mesh, Parts, Spotlight
from ui.theme import DARK, rgb, theme
from ui.viewport import overlay
from ui.viewport.camera import Camera, Lens
from ui.viewport.ghosts import Ghosts
from ui.viewport.handles import AXIS_COLOURS, Handle, handles
from ui.viewport.plates import behind
from ui.viewport.renderer import Renderer
from ui.viewport.scene import Assembly, Floor
from ui.viewport.solids import Solids, arrows, solids

T = TypeVar("T")
_TRIAD = 34  # pixels
_LONGEST_WAIT = 0.07  # seconds that a frame waits for a live surface; any longer, the drag would stutter
_POLL = 5  # ms
_DIMMED = 0.3  # what is left of the other ghosts while one is under the pointer
_GRIP_ARROW = np.array([14, 62])  # pixels from its point to the tail and the tip of a grip's arrow
_EMPTY = Board(np.array([[-1.0, -1, 0], [1, 1, 1]]))  # stands in until a panel draws an unfinished mechanism


@dataclass(frozen=True)
class Option:
    text: str
    key: str
    default: bool
    icon: str = ""
    meaning: str = ""


OPTIONS = {
    "ghosts": Option("&Ghosts", "G", True, "ghosts", "Show the other modes"),
    "handles": Option("&Handles", "D", False, "handles", "Show handles for dragging the platform"),
    "labels": Option("&Labels", "L", True),
    "floor": Option("Floo&r", "", True),
    "orthographic": Option("&Orthographic", "O", False),
}


@lru_cache(maxsize=256)
def _painted(item: Parts) -> list[Solids]:
    return solids(list(item.parts), 1, lambda finish, leg: (*rgb(item.colour), item.opacity))


class Canvas(QOpenGLWidget):
    def __init__(self, document: Document, *, annotated: bool = True) -> None:
        super().__init__()
        self._annotated, self._resizing = annotated, False
        surface = QSurfaceFormat.defaultFormat()
        surface.setSamples(4)
        self.setFormat(surface)
        self.document = document
        self.camera = Camera()
        self.hot: int | Handle | Grip | None = None  # what the pointer is over: a mode's ghost, a handle or a grip
        self._renderer: Renderer | None = None
        self._assembly: Assembly | None = None
        self._ghosts: Ghosts | None = None
        self._handles: list[Handle] | None = None
        self._screens: list[Solids] = []  # the plates that were last drawn opaque
        self._floor: Floor | None = None
        self._floor_board: Board | None = None  # what the floor was laid under, if not the machine
        self._frame_due = QTimer(self, singleShot=True)
        self._frame_due.timeout.connect(self._update_unless_followed)
        self._awaited: list[Job[Any]] | None = None  # the scans for which the next frame waits
        document.machine_changed.connect(self._forget_machine)
        document.draft_changed.connect(self.update)
        document.moved.connect(self._forget_configuration)
        document.frame_changed.connect(self._forget_configuration)
        document.notice_changed.connect(self._forget_configuration)
        document.solved_changed.connect(self._forget_ghosts)
        document.layers_changed.connect(self._update_in_step)
        document.settings_changed.connect(self._redraw)
        theme.changed.connect(self._forget_machine)

    @property
    def board(self) -> Board | None:
        """What is shown in place of the machine, if anything."""
        return next(self.items(Board), None if self.document.has_machine else _EMPTY)

    @property
    def flat(self) -> bool:
        return board.flat if (board := self.board) else self.document.machine.family.planar

    @property
    def outline(self) -> Points:
        return board.outline if (board := self.board) else self.assembly.outline

    @property
    def machine_solids(self) -> list[Solids]:
        return [] if self.board else self.assembly.solids

    def option(self, name: str) -> bool:
        flat = name == "orthographic" and self.flat
        return bool(self.document.setting("view", name, flat or OPTIONS[name].default))

    def set_camera(self, camera: Camera) -> None:
        self.camera = camera
        self.document.configure("camera", **asdict(camera))

    @property
    def lens(self) -> Lens:
        depth = float(norm(self.floor.centre - self.camera.target)) + 6 * self.floor.radius
        return Lens(self.camera, max(self.width(), 1), max(self.height(), 1), self.option("orthographic"), depth)

    @property
    def assembly(self) -> Assembly:
        if self._assembly is None:
            c, notice = self.document.shown, self.document.notice
            self._assembly = Assembly(c, alarmed_legs(c) | set(notice.legs if notice else ()), self._interfering())
        return self._assembly

    def _interfering(self) -> frozenset[str]:
        pairs = *self.document.interference, alarmed_bodies(self.document.shown)
        return frozenset(name for pair in pairs for name in pair)

    @property
    def ghosts(self) -> Ghosts | None:
        solved = self.document.solved
        if self.board or self.document.frame or any(self.items(Spotlight)) or not self.option("ghosts"):
            return None
        if self._ghosts is None and solved and solved.modes:
            self._ghosts = Ghosts(solved.modes, solved.current)
        return self._ghosts

    @property
    def handles(self) -> list[Handle]:
        if self.board or self.document.frame or not self.option("handles"):
            return []
        if self._handles is None:
            self._handles = handles(self.document.configuration)
        return self._handles

    @property
    def floor(self) -> Floor:
        board = self.board
        if self._floor is None or (board is not self._floor_board and not self.document.history.dragging):
            height = None if board else self.document.machine.bodies.floor
            self._floor, self._floor_board = Floor.under(self.outline, height), board
        return self._floor

    def grip_path(self, grip: Grip, lens: Lens) -> Points:
        """The points by which a grip can be seized."""
        if grip.along is None:
            return grip.point[None]
        path: Points = grip.point + np.outer(np.linspace(_GRIP_ARROW[0], _GRIP_ARROW[1], 8) * lens.pixel, grip.along)
        return path

    def triad(self, lens: Lens) -> Points:
        """The origin of the tool's axes and then their tips, or nothing if they are not shown."""
        c = self.document.shown
        origin, rotation = c.machine.family.tool_frame(c.state)
        shown = not (self.board or self.handles or self.flat) and self.option("labels")
        points = np.vstack([origin, origin + _TRIAD * lens.pixel * rotation.T])
        return points if shown else points[:0]

    def items(self, kind: type[T]) -> Iterator[T]:
        """A playback's frame has no grips: a drag would start from another pose."""
        if kind is Grip and self.document.frame:
            return iter(())
        return (item for layer in self.document.layers.values() for item in layer if isinstance(item, kind))

    def _redraw(self) -> None:
        self.update()

    def _forget_machine(self) -> None:
        if not self.board:
            self._floor = None
        self._forget_ghosts()
        self._forget_configuration()

    def _forget_configuration(self) -> None:
        self._assembly = self._handles = None
        self._update_in_step()

    def _forget_ghosts(self) -> None:
        """While a dimension is dragged they stay until the next modes are known, or they would flicker."""
        if self.document.solved or not self.document.history.dragging:
            self._ghosts = None
        if self._assembly and self._assembly.interfering != self._interfering():
            self._assembly = None
        self.hot = None if isinstance(self.hot, int) else self.hot
        self._update_in_step()

    def _update_in_step(self) -> None:
        if not self.document.history.dragging:
            self.update()
        elif not self._frame_due.isActive():
            self._frame_due.start(0)  # by then the panels have started their jobs

    def _update_unless_followed(self) -> None:
        """A surface that follows the drag is given a moment, so that one frame shows it and the machine."""
        running = [job for job in self.document.jobs.active().values() if job.lasting]
        # Only those that ran when the frame fell due, or in a quick drag each next one would put it off again.
        self._awaited = running if self._awaited is None else [job for job in self._awaited if job in running]
        if any(time.monotonic() - job.began < _LONGEST_WAIT for job in self._awaited):
            self._frame_due.start(_POLL)
        else:
            self._awaited = None
            self.update()

    def initializeGL(self) -> None:
        self._renderer = Renderer()

    def release_gl(self) -> None:
        if self._renderer:
            self.makeCurrent()
            self._renderer.release()
            self._renderer = None
            self.doneCurrent()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Qt would paint once here and again for the update that follows."""
        self._resizing = True
        super().resizeEvent(event)
        self._resizing = False
        self.update()

    def paintGL(self) -> None:
        if self._renderer and not self._resizing:
            self._draw(self._renderer)
            self._annotate(self)

    def picture(self, scale: int = 1) -> QImage:
        """The view as it is on the screen, with `scale` times as many pixels each way if the driver allows."""
        if scale == 1 or self._renderer is None:
            return self.grabFramebuffer()
        self.makeCurrent()
        image = self._renderer.offscreen(self.size() * scale, self._draw)
        self.doneCurrent()
        if image.isNull():
            return self.grabFramebuffer()
        image.setDevicePixelRatio(scale)
        self._annotate(image)
        return image

    def _draw(self, renderer: Renderer) -> None:
        lens = self.lens
        renderer.begin(lens, theme.colours.sky, theme.colours.ground)
        self._draw_machine(renderer, lens)
        self._draw_layers(renderer, lens)
        self._draw_handles(renderer, lens)
        renderer.end()

    def _annotate(self, device: QPaintDevice) -> None:
        if self._annotated:
            with QPainter(device) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_overlay(painter, self.lens)

    def _draw_machine(self, renderer: Renderer, lens: Lens) -> None:
        floor, colours = self.floor, theme.colours
        seen = [] if self.board else self.assembly.seen(lens)
        self._screens = [each for each in seen if each.shape.is_plate and each.opaque]
        renderer.solids(each for each in seen if each.opaque)
        if self.option("floor"):
            if not self.flat:
                renderer.shadow(self.machine_solids, floor.centre[2], 0.26 if colours is DARK else 0.12)
            renderer.lines(floor.minor, colours.muted, 1, 0.17)
            renderer.lines(floor.major, colours.muted, 1, 0.4)
        if not self.board:
            ground = self.assembly.ground(floor) if self.option("floor") else []
            renderer.solids([*ground, *self.assembly.obstacles], glass=True)
        if ghosts := self.ghosts:
            self._draw_ghosts(renderer, ghosts)
        for plate in (each for each in seen if not each.opaque):
            renderer.solids([plate], glass=True)
            renderer.lines(plate.wires(), colours.text, 2.2, 1 - plate.colours[0, 3])

    def _draw_ghosts(self, renderer: Renderer, ghosts: Ghosts) -> None:
        hot = self.hot if isinstance(self.hot, int) else None
        for lines in ghosts.lines:
            renderer.lines(lines.segments, lines.colour, lines.width, lines.opacity * (1 if hot is None else _DIMMED))
        renderer.solids(ghosts.veils if hot is None else ghosts.lit(hot), glass=True)

    def _draw_layers(self, renderer: Renderer, lens: Lens) -> None:
        self._draw_arrows(renderer, lens, on_top=False)
        for each in sorted(self.items(Parts), key=lambda each: -each.opacity):
            renderer.solids(_painted(each), glass=each.opacity < 1)
        for dots in self.items(Dots):
            renderer.lines(np.stack([dots.points] * 2, axis=1), dots.colour, dots.size, 1)
        for lines in self.items(Lines):
            renderer.lines(lines.segments, lines.colour, lines.width, lines.opacity, on_top=lines.on_top)
        for mesh in sorted(self.items(Mesh), key=lambda mesh: -mesh.opacity):
            renderer.mesh(mesh)

    def _draw_arrows(self, renderer: Renderer, lens: Lens, *, on_top: bool) -> None:
        for each in self.items(Arrows):
            if each.on_top == on_top:
                renderer.solids(arrows(each.start, each.end, 1.7 * lens.pixel, (*rgb(each.colour), 1)))

    def _draw_handles(self, renderer: Renderer, lens: Lens) -> None:
        """The handles, or else the tool's axes, over everything else."""
        triad = self.triad(lens)
        renderer.clear_depth()
        self._draw_arrows(renderer, lens, on_top=True)
        for tip, colour in zip(triad[1:], AXIS_COLOURS, strict=False):
            renderer.solids(arrows(triad[:1], tip[None], 1.1 * lens.pixel, (*rgb(colour), 1)))
        for grip in self.items(Grip):
            if grip.along is not None:
                path, colour = self.grip_path(grip, lens), AXIS_COLOURS[int(np.abs(grip.along).argmax())]
                radius = (3.0 if grip is self.hot else 1.8) * lens.pixel
                renderer.solids(arrows(path[:1], path[-1:], radius, (*rgb(colour), 1)))
        for handle in self.handles:
            path = handle.path(lens)
            bold = 1.7 if isinstance(self.hot, Handle) and self.hot.index == handle.index else 1.0
            if handle.turns:
                renderer.lines(np.stack([path[:-1], path[1:]], axis=1), handle.colour, 2.5 * bold, 0.9)
            else:
                renderer.solids(arrows(path[:1], path[-1:], 1.8 * bold * lens.pixel, (*rgb(handle.colour), 1)))

    def _paint_overlay(self, painter: QPainter, lens: Lens) -> None:
        if self.option("labels") and not self.board:
            if (ghosts := self.ghosts) and not isinstance(self.hot, int):
                for at, mode in ghosts.tags(lens, self._screened):
                    overlay.tag(painter, at, f"#{mode + 1}")
            for labels in self.assembly.labels:
                legs = labels.legs or (None,) * len(labels.text)
                for at, text, leg in zip(lens.to_screen(labels.point), labels.text, legs, strict=True):
                    colour = "#6b7788" if leg is None else self.assembly.colour(Finish.LEG, leg)
                    overlay.badge(painter, at, text, colour)
        for grip in self.items(Grip):
            if grip.along is None:
                overlay.grip(painter, lens.to_screen(grip.point), grip is self.hot)
        captions = [*self.items(Caption), *self._hot_caption(lens)]
        overlay.captions(painter, [(lens.to_screen(caption.point), caption.text) for caption in captions])
        scale = f"Grid {self.floor.spacing:g} {self.document.machine.units.symbol(Kind.LENGTH)}"
        overlay.compass(painter, lens, scale if self.option("floor") else "")
        overlay.legends(painter, lens, self.document.legends)

    def _screened(self, points: Points) -> Mask:
        lens, hidden = self.lens, np.zeros(len(points), dtype=bool)
        for plate in () if self.flat else self._screens:
            hidden |= behind(plate, points, lens)
        return hidden

    def _hot_caption(self, lens: Lens) -> list[Caption]:
        c, solved = self.document.configuration, self.document.solved
        if isinstance(self.hot, int) and solved:
            return [Caption(solved.modes[self.hot].position, f"Mode {self.hot + 1}")]
        if isinstance(self.hot, Handle) and self.handles and self.hot.index < len(c.pose):
            family, index = c.machine.family, self.hot.index
            value = c.machine.digits(family.pose[index]).text(c.pose[index])
            corner: Points = self.handles[0].centre + 62 * lens.pixel * (lens.camera.axes[0] + lens.camera.axes[1])
            return [Caption(corner, f"{self.hot.symbol} {value}")]
        return []
