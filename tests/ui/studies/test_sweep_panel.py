import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QPushButton

from tests.required import requiring
from tests.ui.driving import click, control, settle, type_into


def test_clicking_a_swept_design_loads_it_and_keeps_the_plot(open_window):
    window = open_window("stewart-6-3")
    panel = window.analysis.show_study("sweep")
    for name, text in (("Vary from", "120"), ("Vary to", "160"), ("Vary steps", "3")):
        type_into(control(panel, name), text)
    click(control(panel, "Sweep", QPushButton))
    settle(window)
    result = window.document.results["sweep"]
    assert result.values[0] == pytest.approx([120, 140, 160])
    control(window, "Volume of each design").clicked.emit(156, 0)
    assert window.document.machine.spec.geometry.base_radius == 160
    assert window.document.results["sweep"] is result


def test_a_sweep_of_an_empty_range_is_refused(open_window):
    window = open_window("stewart-6-3")
    panel = window.analysis.show_study("sweep")
    for name in ("Vary from", "Vary to"):
        type_into(control(panel, name), "120")
    click(control(panel, "Sweep", QPushButton))
    assert "range of base_radius is empty" in window.document.notice.text
    assert not control(panel, "Clear", QPushButton).isEnabled()


def test_usual_ranges_pass_through_the_open_design_and_a_typed_one_stays(open_window):
    window = open_window("stewart-6-3")
    panel = window.analysis.show_study("sweep")
    assert [control(panel, f"Vary {end}").value() for end in ("from", "to", "steps")] == [120, 180, 7]
    assert not control(panel, "And from").isVisible()
    type_into(control(panel, "Vary to"), "170")
    QTest.keyClick(control(panel, "And dimension", QComboBox), Qt.Key.Key_Down)
    assert window.document.settings["sweep"]["ranges"] == [["base_radius", 120, 170, 7], ["base_radius", 120, 180, 7]]
    panel.run()
    assert "chosen twice" in window.document.notice.text


def test_equal_workspaces_have_no_largest_even_if_one_design_fails(open_window):
    window = open_window("cardan-xy")
    window.document.configure("sweep", ranges=[["c", 1.0, 1.4, 3]], grid=24)
    panel = window.analysis.show_study("sweep")
    panel.run()
    settle(window)
    assert window.document.results["sweep"].remarks[-1]
    assert re.fullmatch(r"Every workspace is about 7\d\.\d L", control(panel, "Largest workspace").text())


def test_a_line_is_plotted_over_a_held_drive_and_a_click_holds_it_there(open_window):
    window = open_window(requiring("tripod-3prrs", travel={"z": 5}))
    window.document.configure("sweep", ranges=[["hold.all", 50, 70, 2]], grid=24)
    panel = window.analysis.show_study("sweep")
    panel.run()
    settle(window)
    plot = control(window, "Line of each design")
    assert plot.labels == ("hold.all (mm)", "Peak force (N or N·m; massless legs)")
    QTest.keyClick(control(panel, "Line to plot", QComboBox), Qt.Key.Key_Down)
    assert plot.labels[1].startswith("Longest stroke")
    plot.clicked.emit(51, 0)
    assert window.document.configuration.q[:3] == pytest.approx([50] * 3)
