"""PyOpenGL's functions and constants as `GL`, set up for a context that Qt makes.

These are its raw bindings, which take the same arguments as in C. `OpenGL.GL` wraps every function up to OpenGL 4.6
when it is imported, which makes the window's start a tenth longer.
"""

import os
from types import SimpleNamespace

# Left to itself PyOpenGL finds out whether the context is GLX or EGL. A choice made for another program, such as OSMesa
# for a simulator, would send the calls to a library that does not hold Qt's context.
os.environ.pop("PYOPENGL_PLATFORM", None)
# A check after every call doubles their number, and blames ours for any error that Qt's own calls left behind.
os.environ.setdefault("PYOPENGL_ERROR_CHECKING", "0")

from OpenGL.raw.GL.VERSION import GL_1_0, GL_1_1, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_1, GL_3_3

# Each version has only what it added.
_VERSIONS = GL_1_0, GL_1_1, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_1, GL_3_3
GL = SimpleNamespace(
    **{name: value for version in _VERSIONS for name, value in vars(version).items() if name.startswith(("gl", "GL_"))}
)
