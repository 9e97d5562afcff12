"""Drawing solids, meshes and lines with OpenGL."""

from collections.abc import Callable, Iterable, Sequence
from ctypes import c_void_p
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from kinematics.basics.arrays import Array
from kinematics.model.shape_meshes import Shape
from ui.scene_items import Mesh
from ui.theme import rgb
from ui.viewport import shaders
from ui.viewport.camera import Lens
from ui.viewport.opengl import GL
from ui.viewport.program import Program
from ui.viewport.solids import Solids

_IN_PLACE = np.eye(4, 3)[None]
# The floats in each of the shaders' attributes.
_VERTEX = (3, 3, 3)  # position, normal and tint
_SOLID_COPY = (3, 3, 3, 3, 4)  # three axes, origin and colour
_SEGMENT = (4, 4)  # each end, with its opacity
_FLOAT_BYTES = 4


@dataclass
class _Uploaded:
    """A shape's two buffers, and how many indices its faces have."""

    vertices: int
    faces: int
    count: int


def _generate(generator: Callable[..., None]) -> int:
    """The name of a new buffer or vertex array."""
    names = np.zeros(1, dtype=np.uint32)
    generator(1, names)
    return int(names[0])


def _delete(deleter: Callable[..., None], *names: int) -> None:
    deleter(len(names), np.array(names, dtype=np.uint32))


def _fill(target: int, buffer: int, data: bytes, usage: int) -> None:
    GL.glBindBuffer(target, buffer)
    GL.glBufferData(target, len(data), data, usage)


def _upload(shape: Shape | Mesh) -> _Uploaded:
    tints = getattr(shape, "colour", "")
    tints = np.ones_like(shape.vertices) if isinstance(tints, str) else tints
    rows = np.hstack([shape.vertices, shape.normals, tints])
    vertices, faces = _generate(GL.glGenBuffers), _generate(GL.glGenBuffers)
    _fill(GL.GL_ARRAY_BUFFER, vertices, rows.astype(np.float32).tobytes(), GL.GL_STATIC_DRAW)
    _fill(GL.GL_ELEMENT_ARRAY_BUFFER, faces, shape.faces.astype(np.uint32).tobytes(), GL.GL_STATIC_DRAW)
    return _Uploaded(vertices, faces, shape.faces.size)


def _point_attributes(first: int, widths: Sequence[int]) -> None:
    """Read the attributes from `first` on out of the bound buffer, whose rows hold so many floats for each."""
    stride, offset = _FLOAT_BYTES * sum(widths), 0
    for location, width in enumerate(widths, first):
        GL.glVertexAttribPointer(location, width, GL.GL_FLOAT, GL.GL_FALSE, stride, c_void_p(offset))
        offset += _FLOAT_BYTES * width


def _unbind() -> None:
    GL.glBindVertexArray(0)
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, 0)


class Renderer:
    """Make, use and release it while its context is current."""

    def __init__(self) -> None:
        self._backdrop, self._solid, self._line = map(Program, (shaders.BACKDROP, shaders.SOLID, shaders.LINE))
        self._copies = _generate(GL.glGenBuffers)
        self._backdrop_array = self._vertex_array((), ())
        self._solid_array = self._vertex_array(_VERTEX, _SOLID_COPY)
        self._line_array = self._vertex_array((), _SEGMENT)
        self._uploaded: dict[Shape | Mesh, _Uploaded] = {}
        self._used: set[Shape | Mesh] = set()

    def _vertex_array(self, vertex: Sequence[int], copy: Sequence[int]) -> int:
        """Attributes of these widths for each vertex, and then for each copy, which `_stream` supplies."""
        array = _generate(GL.glGenVertexArrays)
        GL.glBindVertexArray(array)
        for location in range(len(vertex) + len(copy)):
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribDivisor(location, int(location >= len(vertex)))
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._copies)
        _point_attributes(len(vertex), copy)
        _unbind()
        return array

    def begin(self, lens: Lens, top: str, bottom: str) -> None:
        self._used = set()
        for switch in (GL.GL_DEPTH_TEST, GL.GL_STENCIL_TEST, GL.GL_SCISSOR_TEST, GL.GL_CULL_FACE, GL.GL_BLEND):
            GL.glDisable(switch)
        GL.glDepthMask(True)
        GL.glStencilMask(0xFF)
        GL.glClear(GL.GL_DEPTH_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT)
        self._backdrop.use(top=rgb(top), bottom=rgb(bottom))
        GL.glBindVertexArray(self._backdrop_array)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA)
        self._solid.look_through(lens)
        self._line.look_through(lens)
        self._line.use(screen=(lens.width, lens.height))

    def end(self) -> None:
        """Free the shapes that this frame did not use, and leave the state as QPainter expects it."""
        for unused in self._uploaded.keys() - self._used:
            self._free(unused)
        for switch in (GL.GL_DEPTH_TEST, GL.GL_CULL_FACE):
            GL.glDisable(switch)
        _unbind()

    def offscreen(self, size: QSize, draw: Callable[["Renderer"], None]) -> QImage:
        """A frame drawn into an image, which is null if it is too large for the driver."""
        kind = QOpenGLFramebufferObjectFormat()
        kind.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
        kind.setSamples(4)
        target = QOpenGLFramebufferObject(size, kind)
        if not (target.isValid() and target.bind()):
            return QImage()
        GL.glViewport(0, 0, size.width(), size.height())
        draw(self)
        target.release()
        return target.toImage().convertToFormat(QImage.Format.Format_RGB32)

    def release(self) -> None:
        for shape in list(self._uploaded):
            self._free(shape)
        _delete(GL.glDeleteBuffers, self._copies)
        _delete(GL.glDeleteVertexArrays, self._backdrop_array, self._solid_array, self._line_array)
        for program in (self._backdrop, self._solid, self._line):
            program.release()

    def solids(self, group: Iterable[Solids], *, glass: bool = False) -> None:
        self._prepare(glass)
        for each in group:
            self._draw(each.shape, each.frames, each.colours)

    def shadow(self, group: Iterable[Solids], floor: float, opacity: float) -> None:
        """The stencil lets each pixel darken once, however many parts cover it."""
        self._prepare(True)
        self._solid.use(shadow=(0.03, 0.05, 0.1, opacity), floor_height=(floor,))
        GL.glEnable(GL.GL_STENCIL_TEST)
        GL.glStencilFunc(GL.GL_EQUAL, 0, 0xFF)
        GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_INCR)
        for each in group:
            self._draw(each.shape, each.frames, each.colours)
        GL.glDisable(GL.GL_STENCIL_TEST)

    def mesh(self, mesh: Mesh) -> None:
        """The far side is drawn first, which is all the sorting that a mostly convex surface needs."""
        self._prepare(True)
        GL.glDepthMask(mesh.opacity == 1)
        colour = np.array([[*(rgb(mesh.colour) if isinstance(mesh.colour, str) else (1, 1, 1)), mesh.opacity]])
        for hidden in (GL.GL_FRONT, GL.GL_BACK):
            GL.glCullFace(hidden)
            self._draw(mesh, _IN_PLACE, colour)

    def lines(self, segments: Array, colour: str, width: float, opacity: float, *, on_top: bool = False) -> None:
        """`segments` is (n, 2, 3), or (n, 2, 4) with an opacity at each end. One of no length is a square dot."""
        ends = np.ones((len(segments), 2, 4), dtype=np.float32)
        ends[..., : segments.shape[-1]] = segments
        GL.glEnable(GL.GL_BLEND)
        GL.glDisable(GL.GL_CULL_FACE)
        GL.glDepthMask(False)
        if on_top:
            GL.glDisable(GL.GL_DEPTH_TEST)
        self._line.use(colour=(*rgb(colour), opacity), width=(width,))
        GL.glBindVertexArray(self._line_array)
        self._stream(ends)
        GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, len(ends))
        GL.glEnable(GL.GL_DEPTH_TEST)

    def clear_depth(self) -> None:
        """What is drawn next lies over everything so far."""
        GL.glDepthMask(True)
        GL.glClear(GL.GL_DEPTH_BUFFER_BIT)

    def _prepare(self, glass: bool) -> None:
        (GL.glEnable if glass else GL.glDisable)(GL.GL_BLEND)
        GL.glDepthMask(not glass)
        GL.glEnable(GL.GL_CULL_FACE)
        GL.glCullFace(GL.GL_BACK)
        self._solid.use(glass=(float(glass),), shadow=(0, 0, 0, 0))

    def _stream(self, copies: np.ndarray) -> None:
        _fill(GL.GL_ARRAY_BUFFER, self._copies, copies.astype(np.float32, copy=False).tobytes(), GL.GL_STREAM_DRAW)

    def _draw(self, shape: Shape | Mesh, frames: Array, colours: Array) -> None:
        GL.glBindVertexArray(self._solid_array)
        if shape not in self._uploaded:
            self._uploaded[shape] = _upload(shape)
        uploaded = self._uploaded[shape]
        self._used.add(shape)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, uploaded.vertices)
        _point_attributes(0, _VERTEX)
        self._stream(np.hstack([frames.reshape(-1, 12), colours]))
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, uploaded.faces)
        GL.glDrawElementsInstanced(GL.GL_TRIANGLES, uploaded.count, GL.GL_UNSIGNED_INT, None, len(frames))

    def _free(self, shape: Shape | Mesh) -> None:
        uploaded = self._uploaded.pop(shape)
        _delete(GL.glDeleteBuffers, uploaded.vertices, uploaded.faces)
