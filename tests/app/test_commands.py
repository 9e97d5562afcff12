import json
import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtGui import QImage

import kinematics
from app import commands
from app.checks import debian_package
from app.main import main
from app.report import json_pieces
from kinematics.exchange.snapshot import Snapshot, save_snapshot
from tests.support import ROOT
from tests.ui.driving import count_hue, pixels
from ui.theme import leg_colour


@pytest.fixture
def run(capsys):
    def run_(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return run_


def strutwork(*words, **environment):
    """A process of its own. A variable given as None is removed."""
    variables = {name: value for name, value in (os.environ | environment).items() if value is not None}
    return subprocess.run(
        [sys.executable, *words], env=variables, cwd=ROOT, capture_output=True, text=True, check=False
    )


def test_presets(run):
    assert json.loads(run("presets", "--json")[1])["presets"] == kinematics.presets()


def test_fk_takes_and_gives_the_designs_units(run):
    status, out, _ = run("fk", "tripod-3prrs", "--q", "60,60,60,-45,-45,-45", "--json")
    answer = json.loads(out)
    assert (status, answer["status"], len(answer["modes"])) == (0, "complete", 8)
    assert answer["modes"][0]["q"] == pytest.approx([60, 60, 60, -45, -45, -45])
    assert answer["modes"][0]["position"] == pytest.approx([0, 0, 100.185476], abs=1e-6)
    assert "100.185" in run("fk", "tripod-3prrs", "--q", "60,60,60,-45,-45,-45")[1]


@pytest.mark.parametrize(
    "pose", ["-5,0,200.5,5,0,0", "-5, 0, 200.5, 5, 0, 0", "-5;0;200,5;5;0;0", "[-5 0 200.5 5 0 0]"]
)
def test_ik_takes_a_list_that_starts_with_a_minus(run, pose):
    (branch,) = json.loads(run("ik", "stewart-6-6", "--pose", pose, "--json")[1])["branches"]
    (expected,) = kinematics.load("stewart-6-6").inverse([-5, 0, 200.5, np.radians(5), 0, 0])
    assert (branch["q"], branch["within_limits"]) == (expected.q.tolist(), True)


def test_no_answer_is_still_one_json_object(run):
    status, out, err = run("velocity", "delta", "--pose", "0,0,-9000", "--json")
    assert (status, json.loads(out)) == (1, {"error": err.strip()})


def test_json_is_plain_ascii_with_null_for_what_is_unbounded():
    data = {"unit": "mm³ 🔧", "values": np.array([[1.5, np.inf], [np.nan, -2]]), "count": np.int64(3), "far": -np.inf}
    text = "".join(json_pieces(data))
    assert text.isascii()
    assert json.loads(text) == {"unit": "mm³ 🔧", "values": [[1.5, None], [None, -2]], "count": 3, "far": None}


def test_ik_holds_the_drives_named(run):
    out = run("ik", "tripod-3prrs", "--pose", "100,5,0", "--hold", "s1=50,theta2=-40", "--json")[1]
    assert np.array(json.loads(out)["branches"][0]["q"])[[0, 2, 4]] == pytest.approx([50, 55, -40])


def test_no_answer_is_status_1_with_valid_json(run):
    status, out, err = run("ik", "tripod-3prrs", "--pose", "900,0,0", "--json")
    assert (status, json.loads(out)["branches"], err) == (
        1,
        [],
        "No branch reaches this pose: leg 1 is at the end of its reach.\n",
    )
    status, out, _ = run("fk", "stewart-6-3", "--q", "1,1,1,1,1,1")
    assert (status, out) == (1, "No mode: these drive values cannot be assembled.\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fk stewart-6-3 --q 1,2", "--q has 2 values; Stewart 6-3 needs 6"),
        ("fk stewart-6-3 --q 1,2,x", "--q: 'x' is not a number"),
        ("fk stewart-6-3 --q nan,1,1,1,1,1", "--q: value 1 is nan"),
        ("ik tripod-3prrs --hold s4=1", "'s4' is not a spare drive"),
        ("fk absent.toml", "absent.toml: cannot be read"),
        ("absent.strut", "absent.strut: cannot be read"),
    ],
)
def test_bad_input_is_status_2_and_one_message(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert message in err


def test_help_lists_every_command_without_loading_qt():
    code = (
        "import sys, atexit, app.main; atexit.register(lambda: print('PySide6' in sys.modules)); app.main.main(['-h'])"
    )
    lines = strutwork("-c", code).stdout.splitlines()
    assert lines[-1] == "False"
    assert [line.split()[0] for line in lines[lines.index("commands:") + 1 : -1]] == commands.names()
    for name, line in zip(commands.names(), lines[lines.index("commands:") + 1 : -1], strict=True):
        assert line.split(maxsplit=1)[1] == commands.load(name).__doc__.splitlines()[0]


@pytest.mark.parametrize("context", ["glx", "egl"])
def test_screenshot_shows_the_machine(tmp_path, context):
    """With every OpenGL call checked, and whatever platform the user has chosen for PyOpenGL elsewhere."""
    qt = {"QT_QPA_PLATFORM": None, "QT_XCB_GL_INTEGRATION": f"xcb_{context}"}
    pyopengl = {"PYOPENGL_ERROR_CHECKING": "1", "PYOPENGL_PLATFORM": "osmesa"}
    done = strutwork("-m", "app", "stewart-6-3", "--screenshot", tmp_path / "window.png", **qt, **pyopengl)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    view = pixels(QImage(str(tmp_path / "window.png")))[100:550, 400:950]
    assert all(count_hue(view, leg_colour(leg)) > 100 for leg in range(6))


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can lack a display or a driver in this way")
@pytest.mark.parametrize(
    ("environment", "cure"),
    [
        ({"DISPLAY": None}, "There is no display"),
        ({"QT_QPA_PLATFORM": "offscreen"}, "cannot draw OpenGL"),
        ({"QT_XCB_GL_INTEGRATION": "none"}, "apt-get install libgl1-mesa-dri"),
    ],
)
def test_a_window_that_cannot_open_names_the_cure(environment, cure):
    done = strutwork("-m", "app", **({"WAYLAND_DISPLAY": None, "QT_QPA_PLATFORM": None} | environment))
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert cure in done.stderr


def test_libraries_are_named_by_their_packages():
    libraries = ("libxcb-icccm.so.4", "libGL.so.1", "libxkbcommon-x11.so.0", "libglib-2.0.so.0")
    assert list(map(debian_package, libraries)) == ["libxcb-icccm4", "libgl1", "libxkbcommon-x11-0", "libglib2.0-0"]


@pytest.mark.parametrize(
    ("words", "start"),
    [
        (["fk"], lambda data: data["modes"][0]["pose"][3]),
        (["ik"], lambda data: data["branches"][0]["pose"][3]),
        (["workspace", "--point", "0,0,210"], lambda data: data["configurations"][0]["pose"][3]),
        (["simulate", "--duration", "0.01"], lambda data: data["pose"][0][3]),
        (["velocity"], lambda data: data["pose"][3]),
    ],
)
def test_a_command_starts_from_a_snapshots_configuration(capsys, tmp_path, words, start):
    rolled = kinematics.load("stewart-6-3").inverse([0, 0, 205, np.radians(4), 0, 0])[0]
    save_snapshot(Snapshot(rolled, "Rolled"), tmp_path / "rolled.strut")
    assert main([words[0], str(tmp_path / "rolled.strut"), *words[1:], "--json"]) == 0
    assert start(json.loads(capsys.readouterr().out)) == pytest.approx(4)
