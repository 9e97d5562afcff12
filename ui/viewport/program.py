"""A shader program and its uniforms."""

from collections.abc import Callable, Sequence
from ctypes import POINTER, c_char, c_int, cast, create_string_buffer, pointer
from functools import cache

import numpy as np

from ui.viewport.camera import Lens
from ui.viewport.opengl import GL

_LOG_BYTES = 4096  # more than a message can show


class Program:
    """From the source of a vertex and a fragment stage. Make, use and release it while its context is current."""

    def __init__(self, stages: tuple[str, str]) -> None:
        self._name = name = GL.glCreateProgram()
        for kind, source in zip((GL.GL_VERTEX_SHADER, GL.GL_FRAGMENT_SHADER), stages, strict=True):
            shader = _compile(kind, source)
            GL.glAttachShader(name, shader)
            GL.glDeleteShader(shader)  # it lasts as long as the program does
        GL.glLinkProgram(name)
        _check(name, GL.GL_LINK_STATUS, GL.glGetProgramiv, GL.glGetProgramInfoLog)
        self._location = cache(lambda uniform: GL.glGetUniformLocation(name, uniform.encode()))

    def use(self, **uniforms: Sequence[float]) -> None:
        GL.glUseProgram(self._name)
        for uniform, values in uniforms.items():
            getattr(GL, f"glUniform{len(values)}f")(self._location(uniform), *values)

    def look_through(self, lens: Lens) -> None:
        self.use()
        for uniform, matrix in (("view", lens.view), ("projection", lens.projection)):
            by_rows = np.ascontiguousarray(matrix, dtype=np.float32)
            GL.glUniformMatrix4fv(self._location(uniform), 1, GL.GL_TRUE, by_rows)

    def release(self) -> None:
        GL.glDeleteProgram(self._name)


def _compile(kind: int, source: str) -> int:
    shader: int = GL.glCreateShader(kind)
    text = cast(create_string_buffer(source.encode()), POINTER(c_char))
    GL.glShaderSource(shader, 1, pointer(text), None)
    GL.glCompileShader(shader)
    _check(shader, GL.GL_COMPILE_STATUS, GL.glGetShaderiv, GL.glGetShaderInfoLog)
    return shader


def _check(name: int, status: int, get: Callable[..., None], get_log: Callable[..., None]) -> None:
    succeeded = c_int()
    get(name, status, pointer(succeeded))
    if not succeeded.value:
        log = create_string_buffer(_LOG_BYTES)
        get_log(name, _LOG_BYTES, None, log)
        raise RuntimeError(f"The graphics driver refused a shader: {log.value.decode(errors='replace')}")
