from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import kinematics
from tests.ui.driving import control, settle, type_into
from ui.widgets.charts import Series
from ui.widgets.numbers import NumberBox
from ui.widgets.slider import Slider
from ui.widgets.tables import Table

MIRROR = Path(__file__).parents[1] / "data" / "cases" / "mirror-mount.toml"


def test_fields_and_steps_resolve_a_small_stroke(open_window):
    window = open_window(kinematics.load(MIRROR))
    leg, roll = control(window, "l1", NumberBox), control(window, "roll", NumberBox)
    type_into(leg, "100")
    settle(window)
    assert roll.text() == "-0.00138°"
    assert float(control(window, "Modes", Table).rows()[0][2]) == pytest.approx(np.hypot(0.00138, 0.00229), rel=0.01)

    for widget, reached in ((control(window, "l1", Slider), 101), (leg, 102)):
        QTest.keyClick(widget, Qt.Key.Key_Up, Qt.KeyboardModifier.ShiftModifier)
        settle(window)
        assert window.document.configuration.q[0] == pytest.approx(reached)

    type_into(leg, "0")
    settle(window)
    assert roll.text() == "0.0000°"


def test_six_columns_of_modes_fit_a_small_screen(open_window):
    window = open_window("linkage-watt")
    window.resize(1366, 768)
    settle(window)
    table = control(window, "Modes", Table)
    assert table.horizontalHeader().length() <= table.viewport().width()
    for column in range(table.columnCount()):
        assert table.sizeHintForColumn(column) <= table.columnWidth(column)


def test_a_small_motion_far_from_zero_fills_its_chart():
    machine, time = kinematics.load(MIRROR), np.linspace(0, 1, 5)
    poses = machine.home.pose + np.outer(time, [0, 0, 10, 0, 0, 0])
    frame = Series(time, machine.family.pose, machine, left_out=(0, 1)).charts("pose", poses)[0].frame()
    assert 10 < frame.high - frame.low < 15
