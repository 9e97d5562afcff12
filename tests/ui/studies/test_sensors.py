"""Hexapods in the window: the sensors study, forty ghosts, and a design that is always singular."""

import numpy as np
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QPushButton

from kinematics.analysis.sensors import sensor_lengths
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from tests.support import near_home
from tests.ui.driving import click, control, settle, type_into


def texts(window):
    return "\n".join(widget.text() for widget in window.findChildren(QLabel) if widget.isVisible())


def test_pasted_readings_move_the_machine_and_a_snapshot_keeps_the_fit(open_window, tmp_path):
    window = open_window("stewart-6-6")
    document, c = window.document, near_home(window.document.machine, 0)
    click(control(window, "Sensors", QPushButton))
    assert "sensors" in document.layers
    table = control(window, "Measured lengths")
    rows = zip(c.q, sensor_lengths(c), strict=True)
    QGuiApplication.clipboard().setText("".join(f"{leg:.2f}\t{sensor:.2f}\n" for leg, sensor in rows))
    table.paste()
    table.item(0, 2).setText("1")
    assert "would lie along leg 1" in document.notice.text
    click(control(table.parent(), "Fit", QPushButton))
    settle(window)
    np.testing.assert_allclose(document.configuration.pose, c.pose, atol=0.02)
    assert "Misfit 0.00" in texts(window)

    save_snapshot(document.snapshot("Rig", b""), tmp_path / "rig.strut")
    document.open(Snapshot(open_window("tripod-3prrs").document.machine.home))
    assert "sensors" not in document.layers
    document.open(load_snapshot(tmp_path / "rig.strut"))
    assert table.rows()[0][0] == f"{c.q[0]:.2f}".rstrip("0")
    assert "2 poses fit" in texts(window)


def test_a_wrong_reading_is_doubted_and_each_fit_can_be_visited(open_window):
    window = open_window("stewart-6-6")
    panel = window.analysis.show_study("sensors")
    control(panel, "Measured lengths").item(2, 1).setText("249,8")
    panel.run()
    settle(window)
    assert "No pose fits these lengths well" in texts(window)
    residuals = np.array(control(panel.plots, "Residuals").rows(), dtype=float)
    assert residuals[1, 2] == residuals.min() < -2
    control(panel.plots, "Poses that fit").setCurrentCell(1, 0)
    assert window.document.configuration.position[2] < -190
    click(control(panel, "Clear", QPushButton))
    assert "Misfit" not in texts(window)


def test_dietmaiers_forty_modes_are_listed(open_window):
    assert "40 real modes, all found." in texts(open_window("stewart-dietmaier"))


def test_entering_similar_plates_is_warned_of_at_once(open_window):
    window = open_window("stewart-6-6")
    type_into(control(window, "Platform spacing"), "100")
    assert "singular at every pose" in texts(window)
    settle(window)
    assert "A continuum of modes" in texts(window)
