"""The live workspace: how soon a coarse surface follows a drag, and what a slider step costs meanwhile."""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QCheckBox

from tests.benchmarks._timing import show
from tests.benchmarks._window import figures, opened_window, slider_steps
from tests.ui.driving import control, drag_label, settle, settle_live
from ui.scene_items import Mesh
from ui.widgets.numbers import NumberBox
from ui.widgets.slider import Slider

# A dimension of each, and an orientation if the workspace depends on one.
DRAGS = {
    "stewart-6-6": ("Platform radius", "roll"),
    "rotary-stewart": ("Platform radius", "roll"),
    "delta": ("Platform radius", None),
    "tripod-3prrs": ("Platform radius h", None),
}
WAVE = np.sin(np.linspace(0.3, 2 * np.pi, 12))
PATIENCE = 5000  # ms


def surface(window):
    return next((item for item in window.document.layers.get("workspace", ()) if isinstance(item, Mesh)), None)


def delays(window, request, values):
    """For each step of a drag, the ms until a frame with its surface is on the screen: by the clock, and of CPU."""
    loop, timer, times, before = QEventLoop(), QTimer(singleShot=True, interval=PATIENCE), [], None
    painted = [None]
    timer.timeout.connect(loop.quit)

    def composing():
        painted[0] = surface(window)

    def swapped():
        if painted[0] is not before:
            loop.quit()

    window.viewport.aboutToCompose.connect(composing)
    window.viewport.frameSwapped.connect(swapped)
    window.document.begin_drag()
    for value in values:
        before = painted[0] = surface(window)
        began = time.perf_counter(), time.process_time()
        request(value)
        timer.start()
        loop.exec()
        assert timer.isActive(), "no surface followed"
        times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
        settle(window)
    window.document.end_drag()
    window.viewport.aboutToCompose.disconnect(composing)
    window.viewport.frameSwapped.disconnect(swapped)
    settle_live(window)
    clock, processor = 1000 * np.array(times).T
    return f"{figures(clock)} ms; {np.median(processor):.0f} ms of CPU"


def live_workspace(window):
    print("With the workspace live, from a step of a drag to its surface on the screen: median (95%).")
    for preset, (dimension, angle) in DRAGS.items():
        window.filing.open_preset(preset)
        window.document.remember("workspace", grid=32)  # refining is not what is measured
        window.analysis.show_study("workspace")
        control(window, "Keep live", QCheckBox).click()
        settle_live(window)
        home = window.document.configuration
        family = home.machine.family
        if angle:
            show(f"{preset}, {angle}", delays(window, control(window, angle, Slider).requested.emit, 0.08 * WAVE))
        steps = []
        for coordinate, value in ((family.drives[0], home.q[0]), (family.pose[-1], home.pose[-1])):
            window.document.go_home()
            settle_live(window)
            steps.append(figures(slider_steps(window, coordinate, value, dragged=True, count=20)))
        show(f"{preset}, a slider step of a drive and of the pose", f"{', '.join(steps)} ms")
        window.document.go_home()
        box = control(window, dimension, NumberBox)
        settle_live(window)
        sizes = (box.value() * (1 + 0.05 * WAVE)).tolist()
        show(f"{preset}, {dimension.lower()}", delays(window, drag_label(window, dimension).dragged.emit, sizes))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(__doc__)
        os.environ.update(XDG_CONFIG_HOME=scratch, XDG_DATA_HOME=scratch)
        live_workspace(main_window := opened_window())
        main_window.close()
