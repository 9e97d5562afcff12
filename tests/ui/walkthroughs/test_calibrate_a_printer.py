import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QListWidget

import kinematics
from tests.ui.driving import click, control, press, turn_to_page
from ui.widgets.tables import Table


def test_a_printer_is_fitted_to_its_probed_bed(follow, answer_with, tmp_path):
    page = follow("calibrate-a-printer.md", "linear-delta")
    window, view = page.window, page.window.viewport
    table = re.search(r"```csv\n(.*?)```", page.markdown, re.DOTALL)[1]
    answer_with(tmp_path / "probed.csv").write_text(table, encoding="utf-8")

    click(control(window, "Ghosts"))
    turn_to_page(window, "Step", "Describe")
    page.shows("printer-geometry", view, "Steps")

    turn_to_page(window, "Step", "Build")
    press(window, "Calibrate")
    for name in ("Link lengths", "Joint places", "Joint axes"):
        click(control(window, name, QCheckBox), (8, 8))
    dimensions = control(window, "Dimensions to fit", QListWidget)
    for item in dimensions.findItems(r"^(radius|legs\.tower\.angles)", Qt.MatchFlag.MatchRegularExpression):
        dimensions.setCurrentItem(item)
        QTest.keyClick(dimensions, Qt.Key.Key_Space)
    press(window, "Choose table…")
    page.quotes(control(window, "Residual").text())
    page.shows("printer-residuals", view, "Steps")

    turn_to_page(window, "Results of the calibration", "Fitted values")
    fitted = [row for row in control(window, "Fitted values", Table).rows() if row[0]]
    assert len(fitted) == 6
    page.quotes(*(" | ".join(row[:2]) for row in fitted))
    page.shows("printer-values", "Plots")

    saved = answer_with(tmp_path / "my-printer.toml")
    press(window, "Save as…")
    assert kinematics.load(saved).design.get(("parameters", "radius")) == pytest.approx(95.6, abs=0.06)
