"""PyOpenGL, set up for a context that Qt makes. It reads these settings once, when it is first imported."""

import os

# Left to itself it finds out whether the context is GLX or EGL. A choice made for another program, such as OSMesa
# for a simulator, would send the calls to a library that does not hold Qt's context.
os.environ.pop("PYOPENGL_PLATFORM", None)
# A check after every call doubles their number, and blames ours for any error that Qt's own calls left behind.
os.environ.setdefault("PYOPENGL_ERROR_CHECKING", "0")

from OpenGL import GL

__all__ = ["GL"]
