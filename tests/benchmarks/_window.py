"""What the window's benchmarks share."""

import time

import numpy as np
from PySide6.QtWidgets import QApplication

import kinematics
from kinematics.exchange.snapshot import Snapshot
from tests.ui.driving import control, settle
from ui.application import create_application
from ui.widgets.slider import Slider
from ui.window import MainWindow


def opened_window():
    create_application([])
    window = MainWindow(Snapshot(kinematics.load("tripod-3prrs").home), remember=False)
    window.filing.may_discard = lambda: True  # nobody is there to answer
    window.show()
    settle(window)
    return window


def figures(times):
    return f"{np.median(times):4.1f} ({np.percentile(times, 95):4.1f})"


def slider_steps(window, coordinate, value, dragged, count):
    """The GUI thread's own time for each step, in ms, with all that a step sets off except painting."""
    slider = control(window, coordinate.name, Slider)
    span = slider.span[1] - slider.span[0]
    window.setUpdatesEnabled(False)
    slider.setSliderDown(dragged)
    times = []
    for offset in 0.12 * span * np.sin(np.linspace(0.03, 2 * np.pi, count)):
        began = time.thread_time()
        slider.requested.emit(value + offset)
        while active := window.document.jobs.active():
            for job in active.values():
                job.wait()
            QApplication.processEvents()
        times.append(time.thread_time() - began)
    slider.setSliderDown(False)
    window.setUpdatesEnabled(True)
    return 1000 * np.array(times)
