"""The pages under Describe: scaling, centring home, the payload and the limits."""

import numpy as np
import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QTableWidget

import kinematics
from kinematics.analysis.velocity import holding_forces
from tests.ui.driving import changed, click, control, settle, turn_to_page, type_into, view_pixels
from ui.resizing import ScaleDialog
from ui.scene_items import Lines, Parts
from ui.studies.workspace.limit_switches import ignored_keys


def action(window, text):
    return next(each for each in window.findChildren(QAction) if each.text().replace("&", "") == text)


def row_names(table):
    return [table.verticalHeaderItem(line).text() for line in range(table.rowCount())]


def test_a_design_is_scaled_centred_and_undone(open_window, monkeypatch):
    def answer(dialog):
        type_into(dialog.factor, "5")
        return 1

    monkeypatch.setattr(ScaleDialog, "exec", answer)
    window = open_window("stewart-6-3")
    document = window.document
    click(control(window, "Scale the design…"))
    assert document.configuration.pose[2] == 1000
    assert "masses, inertias" in document.notice.text
    action(window, "Centre home").trigger()
    assert document.machine.home.q == pytest.approx([1150] * 6)
    assert document.configuration.q == pytest.approx([1150] * 6)
    document.history.setIndex(0)
    assert not document.modified

    type_into(control(window, "Base radius"), "-1")
    offers = control(window, "Centre home"), action(window, "Scale the design…"), control(window, "Make this pose home")
    assert not any(each.isEnabled() for each in offers)


def test_the_payload_is_entered_once_drawn_and_counted(open_window):
    window = open_window("stewart-6-3")
    document, panel = window.document, window.analysis.show_study("velocity")
    click(control(panel, "Payload…"))
    assert window.analysis.page == "payload"
    click(control(window, "Remove the payload"))
    assert "payload" not in document.layers
    settle(window)
    bare, place = view_pixels(window), control(window, "Payload centre and size", QTableWidget)
    place.item(0, 2).setText("50")
    type_into(control(window, "Payload mass"), "12")
    for axis, side in enumerate(("100", "200", "50")):
        place.item(1, axis).setText(side)
    control(window, "Gravity", QTableWidget).item(0, 2).setText("-1.62")
    assert np.diag(document.machine.spec.platform_mass.inertia) == pytest.approx([0.0425, 0.0125, 0.05])

    ball = next(item for item in document.layers["payload"] if isinstance(item, Parts)).parts[0]
    box = [item for item in document.layers["payload"] if isinstance(item, Lines)][-1].segments.reshape(-1, 3)
    assert (ball.centre[0], np.ptp(box, axis=0)) == (pytest.approx([0, 0, 250]), pytest.approx([100, 200, 50]))
    settle(window)
    assert changed(bare, view_pixels(window)) > 300

    c = document.configuration
    assert (holding_forces(c, np.zeros(6), weight=True) * 200 / c.q).sum() == pytest.approx(12 * 1.62)
    for name in ("velocity", "path", "dynamics"):
        assert control(window.analysis.show_study(name), "Payload in use").text() == "Payload: 12 kg"


def test_an_experiment_keeps_its_own_payload_until_it_is_removed(open_window):
    window = open_window("stewart-6-3")
    document = window.document
    document.configure("dynamics", law="control", control={"control": {}, "payload": {"mass": 1.5}})
    panel = window.analysis.show_study("dynamics")
    turn_to_page(panel, "Pages of the experiment", "Loads")
    assert control(panel, "The experiment's own payload").text() == "This experiment adds 1.5 kg to it."
    click(control(panel, "Remove"))
    assert "payload" not in document.setting("dynamics", "control", {})


def test_an_inertia_that_no_body_has_waits(open_window):
    window = open_window("stewart-6-3")
    table, document = control(window, "Payload inertia", QTableWidget), window.document
    table.item(0, 1).setText("2")
    assert control(window, "Why values are waiting").text() == "The payload's inertia has a negative principal value."
    for axis in range(3):
        table.item(axis, axis).setText("5")
    assert document.machine.spec.platform_mass.inertia == ((5, 2, 0), (2, 5, 0), (0, 0, 5))


def test_limits_on_acceleration_and_the_pose_are_typed_and_cleared(open_window):
    window = open_window("stewart-6-3")
    document, pose = window.document, control(window, "Pose limits", QTableWidget)
    control(window, "Drive ratings", QTableWidget).item(1, 2).setText("800")
    for cell, text in {(2, 1): "210", (3, 2): "90", (0, 3): "5000"}.items():
        pose.item(*cell).setText(text)
    limits = document.machine.limits
    assert (limits.acceleration[1], limits.pose_ranges[2].tolist()) == (800, [-np.inf, 210])
    assert (limits.pose_rate[3], limits.pose_acceleration[0]) == pytest.approx((np.pi / 2, 5000))
    pose.item(3, 2).setText("0")
    assert control(window, "Why values are waiting").text() == "The greatest rate of roll must be greater than 0."
    for cell in ((2, 1), (3, 2), (0, 3)):
        pose.item(*cell).setText("")
    assert set(document.machine.design.get(("limits",))) == {"q", "acceleration"}


def test_the_joints_of_repeated_legs_share_a_row_and_a_switch(open_window):
    window = open_window(kinematics.load("linear-delta"))
    table, document = control(window, "Limits", QTableWidget), window.document
    names = row_names(table)
    assert names[3:] == ["left rod: lean on carriage (°)"]
    table.item(3, 1).setText("20")
    assert np.isclose(document.machine.limits.upper, np.radians(20)).sum() == 3
    click(control(window, "A row for each leg's joints"), (8, 8))
    assert table.rowCount() == 6

    panel = window.analysis.show_study("workspace")
    next(each for each in panel.findChildren(QCheckBox) if each.text() == f"{names[3][:-4]} (×3)").click()
    assert ignored_keys(document) == ("left1_end1", "left2_end1", "left3_end1")
