"""The gap between bodies and the cones' axes, as they are entered and heeded in the window."""

import pytest
from PySide6.QtWidgets import QAbstractItemView, QComboBox

import kinematics
from tests.ui.driving import control, settle


def test_a_typed_gap_stops_a_move_that_waits_for_no_compiler(open_window, monkeypatch):
    lamp = {"shape": "sphere", "centre": [0, 0, 260], "radius": 10}
    window = open_window(kinematics.load("stewart-6-6").edited({("obstacles", "lamp"): lamp}))
    document, table = window.document, control(window, "Body gap", QAbstractItemView)
    table.item(0, 0).setText("5")
    assert document.design.get(("limits", "body_gap")) == 5
    monkeypatch.setattr("ui.document.is_compiled", lambda: False)
    document.move_pose(2, 255)
    assert document.configuration.pose[2] == pytest.approx(200)
    settle(window)
    assert "between platform and lamp is at its lower limit" in control(window, "Notice").text()
    table.item(0, 0).setText("")
    assert document.machine.limits.body_gap is None


def test_cone_axes_are_chosen_and_typed(open_window):
    window = open_window("tripod-3prrs")
    document, choice = window.document, control(window, "Ball mounting", QComboBox)
    for index in (1, 2):
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
        assert document.machine.family.passive_values(document.configuration.state, document.configuration.q)[3] < 1e-5
    control(window, "Ball axes", QAbstractItemView).item(1, 2).setText("2")
    assert document.design.get(("cone_axes", "ball"))[1][2] == 2
    choice.setCurrentIndex(0)
    choice.activated.emit(0)
    assert not document.design.get(("cone_axes",))


def test_limits_that_a_drag_changed_out_of_sight_are_right_when_shown(open_window):
    window = open_window("stewart-6-6")
    document = window.document
    document.begin_drag()
    document.edit({("limits", "body_gap"): 3}, "Keep a gap")
    document.end_drag()
    window.analysis.show_form("limits")
    assert float(control(window, "Body gap", QAbstractItemView).item(0, 0).text()) == 3
