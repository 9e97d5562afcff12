"""The panels, arranged by the steps of the job."""

import subprocess
import sys

import pytest
from PySide6.QtWidgets import QPushButton, QTabBar

from tests.support import ROOT
from tests.ui.driving import click, control, settle, turn_to_page
from ui.docks.steps import StepBar
from ui.widgets.slider import Slider


def pages_in_sight(window):
    buttons = window.findChild(StepBar).findChildren(QPushButton)
    return [button.text() for button in buttons if button.isVisible()]


def test_each_step_shows_its_own_pages_and_keeps_its_place(window):
    steps = control(window, "Step", QTabBar)
    assert [steps.tabText(k) for k in range(steps.count())] == ["Describe", "Move", "Analyse", "Decide", "Build"]
    assert pages_in_sight(window) == ["Workspace", "Singular", "Velocity", "Path", "Loads", "Stiffness", "Dynamics"]
    click(control(window, "Velocity", QPushButton))
    turn_to_page(window, "Step", "Describe")
    assert (window.analysis.page, window.analysis.current) == ("geometry", "velocity")
    assert "Velocity" not in pages_in_sight(window)
    turn_to_page(window, "Step", "Analyse")
    assert window.analysis.page == "velocity"


def test_a_snapshot_returns_to_its_form_with_its_study_behind(window):
    window.analysis.show_study("tolerance")
    window.analysis.show_form("limits")
    saved = window.document.snapshot("", b"")
    window.filing.open_preset("linkage-four-bar")
    window.analysis.show_study("cycle")
    window.document.open(saved)
    assert (window.analysis.page, window.analysis.current) == ("limits", "tolerance")


@pytest.mark.parametrize("preset", ["stewart-6-6", "rotary-stewart"])
def test_a_laptops_screen_holds_twelve_sliders_and_a_tall_view_beside_plots(open_window, preset):
    window = open_window(preset)
    assert window.size().toTuple() == (1366, 768)
    window.analysis.show_study("path").run()
    settle(window)
    assert window.analysis.plots.isVisible()
    assert window.viewport.height() >= 400
    sliders = window.docks["Motion"].findChildren(Slider)
    assert len(sliders) == 12
    assert all(slider.visibleRegion().boundingRect() == slider.rect() for slider in sliders)


def test_the_window_starts_without_loading_the_compiler():
    """Loading numba is slow, so it is left to the first solve."""
    code = "import sys, kinematics, ui.window; kinematics.load('tripod-3prrs').home; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"
