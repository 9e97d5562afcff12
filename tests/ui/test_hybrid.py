"""Hybrid machines in the real window."""

import pytest
from PySide6.QtTest import QTest

import kinematics
from kinematics.machine.classes import find_class
from tests.support import ROOT
from tests.ui.driving import changed, control, drag_slider, settle, type_into, view_pixels
from ui.widgets.numbers import NumberBox
from ui.widgets.slider import Slider


def test_a_class_is_dragged_by_a_serial_joint_and_by_its_pose(open_window):
    window = open_window(find_class("pRRRp").machine())
    document, before = window.document, view_pixels(window)
    home = document.configuration
    drag_slider(control(window, "j1", Slider), 0, 50)
    settle(window)
    assert document.configuration.pose - home.pose == pytest.approx([0, 0, 50, 0, 0], abs=3)
    assert changed(before, view_pixels(window)) > 5000
    type_into(control(window, "z", NumberBox), str(round(home.pose[4] - 30)))
    settle(window)
    assert control(window, "j2", NumberBox).value() == pytest.approx(-30)


def test_an_axis_is_edited_live_and_one_that_costs_a_freedom_waits(open_window):
    window = open_window(kinematics.load(ROOT / "tests/data/hybrids/ppRRP.toml"))
    document = window.document
    along_x, along_y = (
        [box for box in window.findChildren(NumberBox) if box.accessibleName() == f"Axis, value {k}"][1] for k in (1, 2)
    )
    type_into(along_x, "1")
    assert document.machine.spec.geometry.before[1].axis == (1, 1, 0)
    type_into(along_y, "0")
    assert "prismatic joint j1 and prismatic joint j2" in control(window, "Why values are waiting").text()
    assert (along_y.value(), document.machine.spec.geometry.before[1].axis) == (0, (1, 1, 0))


def test_an_axis_is_typed_from_left_to_right_through_zero(open_window):
    window = open_window(find_class("ppRRR").machine())
    first = control(window, "Axis, value 1")
    for keys, axis in (("0\t\t\t", (1, 0, 0)), ("0\t1\r", (0, 1, 0))):
        first.setFocus()
        first.selectAll()
        for key in keys:
            QTest.keyClicks(window.focusWidget(), key)
        assert window.document.machine.spec.geometry.before[0].axis == axis
        assert first.value() == 0
        assert control(window, "Why values are waiting").isVisible() == (axis == (1, 0, 0))
