import pytest

from ui.viewport import shaders
from ui.viewport.program import Program


def test_a_refused_shader_is_reported_in_the_drivers_words(window):
    vertex, fragment = shaders.LINE
    window.viewport.makeCurrent()
    with pytest.raises(RuntimeError, match=r"(?s)refused a shader: .*misspelt"):
        Program((vertex.replace("vec4(start.xyz", "vec4(misspelt.xyz"), fragment))
    window.viewport.doneCurrent()
