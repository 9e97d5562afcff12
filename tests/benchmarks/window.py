"""The window's response: slider steps, a scan in the background, the live workspace, cancelling, and starting."""

import itertools
import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer

import kinematics
from tests.benchmarks._timing import best_time, show
from tests.benchmarks._window import figures, opened_window, slider_steps
from tests.benchmarks.live import live_workspace
from tests.ui.driving import settle

STEPS = 100 if sys.argv[1:] else 20  # of each slider; name presets to measure them more closely
START = """
import sys, time
from PySide6.QtCore import QTimer
from app.main import main
from ui.window import MainWindow
plain = MainWindow.show
def show(window):
    plain(window)
    def drawn():
        window.viewport.frameSwapped.disconnect(drawn)
        print(time.time())
    window.viewport.frameSwapped.connect(drawn)
    window.document.solved_changed.connect(lambda: (print(time.time()), QTimer.singleShot(500, window.close)))
MainWindow.show = show
main([])
"""


class Paints(QObject):
    """Times each repaint from outside, since wrapping it in Python would hold the GIL throughout."""

    def __init__(self, window):
        super().__init__(window)
        self.seconds, self.frames, self._began = 0.0, 0, None
        window.installEventFilter(self)
        window.viewport.frameSwapped.connect(self._end)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.UpdateRequest:
            self._began = time.perf_counter()
        return False

    def _end(self):
        if self._began:
            self.seconds += time.perf_counter() - self._began
            self.frames, self._began = self.frames + 1, None


def longest_gap(window, seconds):
    """In ms, while the view orbits without a pause: the longest wait of a timer less the paints in it, and a frame."""
    paints = window.findChild(Paints) or Paints(window)
    loop, timer, gaps = QEventLoop(), QTimer(interval=5), []
    last, painted, frames = time.perf_counter() - paints.seconds, paints.seconds, paints.frames

    def tick():
        nonlocal last
        now = time.perf_counter() - paints.seconds
        gaps.append(now - last)
        last = now
        window.viewport.set_camera(window.viewport.camera.orbited(1, 0))

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()
    timer.stop()
    return 1000 * max(gaps, default=0), 1000 * (paints.seconds - painted) / max(1, paints.frames - frames)


def scanning(window):
    document, panel = window.document, window.analysis.show_study("workspace")
    document.remember("workspace", grid=192)
    document.opened.emit()
    panel.run()
    stalls = []
    while "workspace" in document.jobs.active():
        stalls.append(longest_gap(window, 0.5)[0])
    show("Longest stall beyond a paint, during a 192³ scan", f"{max(stalls):5.0f} ms")
    delays = []
    for wait in (0.05, 0.2, 0.5, 1.0):
        panel.run()
        longest_gap(window, wait)
        began = time.perf_counter()
        jobs = list(document.jobs.active().values())
        window.status.cancel_work()
        for job in jobs:
            job.wait()
        delays.append(time.perf_counter() - began)
        settle(window)
    show("Longest time for a cancelled scan to end", f"{1000 * max(delays):5.0f} ms")


def starting(folder):
    for name in ("First start", "Later start"):
        began = time.time()
        done = subprocess.run(
            [sys.executable, "-c", START], env=os.environ | {"NUMBA_CACHE_DIR": folder}, capture_output=True, check=True
        )
        drawn, solved = (float(line) - began for line in done.stdout.split()[:2])
        show(f"{name}: window drawn and usable, and all modes listed", f"{drawn:5.2f} s, {solved:.1f} s")


def main(folder):
    print(__doc__)
    os.environ.update(XDG_CONFIG_HOME=folder, XDG_DATA_HOME=folder)
    polynomial = np.random.default_rng(0).normal(size=17)
    show(
        "numpy.roots at degree 16, as a gauge of this machine",
        f"{1e6 * best_time(lambda: np.roots(polynomial), 99):5.0f} µs",
    )
    starting(folder)
    window = opened_window()
    scanning(window)
    live_workspace(window)
    print("A step of a drive and of the pose by mouse, and both by key: median (95%). Then a frame.")
    for preset in sys.argv[1:] or kinematics.presets():
        window.filing.open_preset(preset)
        settle(window)
        home, times = window.document.configuration, []
        family, drive = home.machine.family, 0 if np.ptp(home.machine.stroke[0]) else -1
        sliders = (family.drives[drive], home.q[drive]), (family.pose[-1], home.pose[-1])
        for dragged, (coordinate, value) in itertools.product((True, False), sliders):
            times.append(slider_steps(window, coordinate, value, dragged, STEPS))
            window.document.go_home()
        show(preset, f"{', '.join(map(figures, times))}; {longest_gap(window, 0.25)[1]:.1f} ms a frame")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
