import time

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from kinematics.analysis.dynamics.experiment import Experiment
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from tests.ui.driving import changed, click, control, settle, turn_to_page, type_into, view_pixels
from ui import dialogs


def choose(parent, name, text):
    box = control(parent, name)
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def words(panel):
    return "\n".join(label.text() for label in panel.findChildren(QLabel) if label.isVisible())


def ran(window, panel):
    """The result, with its playback paused."""
    while "dynamics" in window.document.jobs.active():
        time.sleep(0.01)  # unlike QTest.qWait, this lets the worker have the interpreter
        QApplication.processEvents()
    if (play := control(panel, "Play the simulation")).isChecked():
        click(play)
    settle(window)
    return window.document.results.get("dynamics")


def run(window, panel):
    click(control(panel, "Run", QPushButton))
    return ran(window, panel)


def test_a_preset_experiment_opens_its_machine_runs_plots_and_is_kept_in_a_snapshot(open_window, tmp_path):
    window = open_window("cardan-tripod")
    document, panel = window.document, window.analysis.show_study("dynamics")
    assert "Legs are massless" in words(panel)
    choose(panel, "Preset experiment", "Planar module: tracking")
    result = ran(window, panel)
    assert (document.machine.spec.family, window.analysis.current) == ("slide-telescopic", "dynamics")
    assert "Peak error 0.0269 cm in z" in words(panel)

    plot = control(window, "Dynamics plot")
    for quantity in ("pose", "error", "position", "rate", "energy", "phase portrait", "error portrait", "force"):
        click(control(panel.plots, f"Plot {quantity}"))
        assert all(np.isfinite(curve.yData).all() for curve in plot.item.listDataItems())
        assert plot.item.listDataItems()
    assert plot.item.listDataItems()[1].yData == pytest.approx(result.force[:, 1])
    (torque,) = control(window, "Dynamics plot of angles").item.listDataItems()
    assert torque.yData == pytest.approx(result.force[:, 4])

    plot.clicked.emit(0.157, 0)
    high = view_pixels(window)
    plot.clicked.emit(0.471, 0)
    assert document.shown.pose[-1] == pytest.approx(1, abs=1e-4)
    assert changed(high, view_pixels(window)) > 500

    document.take_frame()
    save_snapshot(document.snapshot("Run", b""), tmp_path / "run.strut")
    other = open_window("cardan-tripod")
    other.document.open(load_snapshot(tmp_path / "run.strut"))
    restored = other.analysis.show_study("dynamics")
    assert words(restored).count("Peak error 0.0269 cm in z") == 1
    assert control(restored, "Preset experiment").currentText() == "Planar module: tracking"
    assert control(restored, "Play the simulation").parent().value == pytest.approx(0.471, abs=0.002)


def test_typed_settings_reach_the_run_which_is_about_the_same_pose_each_time(open_window, tmp_path, monkeypatch):
    window = open_window("cardan-tripod")
    document, panel = window.document, window.analysis.show_study("dynamics")
    document.move_pose(2, 0.9)
    type_into(control(panel, "Duration"), "0,2")
    turn_to_page(panel, "Pages of the experiment", "Control")
    choose(panel, "Gains", "Typed")
    type_into(control(panel, "Position gain kp"), "900")
    control(panel, "What the drives do").item(0, 0).setText("5.5")
    result = run(window, panel)
    assert (result.time[-1], result.rest[2], result.force[:, 0].max()) == (0.2, 0.9, 5.5)
    assert "Force limit reached in q0" in words(panel)
    control(window, "Dynamics plot").clicked.emit(0.15, 0)
    assert run(window, panel).pose == pytest.approx(result.pose)

    monkeypatch.setattr(dialogs, "save_file", lambda parent, title, name, filters, write: write(tmp_path / title))
    click(control(panel, "Export…"))
    assert (
        len((tmp_path / "Export the run (massless legs)").read_text(encoding="utf-8").splitlines())
        == len(result.time) + 1
    )
    click(control(panel, "Save…"))
    saved = Experiment.read(tmp_path / "Save the experiment")
    assert (saved.control.gains, saved.pose["z"]) == (pytest.approx((120, 900)), 0.9)

    control(panel, "What the drives do").item(0, 0).setText("-1")
    assert "force_limit.q0 is -1" in document.notice.text
    assert control(panel, "What the drives do").rows()[0] == ["5.5"]
    turn_to_page(panel, "Pages of the experiment", "Loads")
    click(control(panel, "Payload…"))
    type_into(control(window, "Payload mass"), "2")
    assert (document.machine.spec.platform_mass.mass, document.configuration.pose[2]) == pytest.approx((2, 0.9))
    assert "dynamics" not in document.layers


def test_a_mode_shape_plays_until_the_user_moves_the_machine(open_window, qtbot):
    window = open_window("cardan-tripod")
    document, panel = window.document, window.analysis.show_study("dynamics")
    choose(panel, "What drives it", "Springs in the drives")
    type_into(control(panel, "Duration"), "0.1")
    result = run(window, panel)
    table = control(panel, "Natural frequencies")
    assert [float(row[0]) for row in table.rows()] == pytest.approx(result.vibration.frequencies, rel=1e-3)
    click(table.viewport(), table.visualItemRect(table.item(2, 0)).center().toTuple())
    qtbot.waitUntil(lambda: np.abs(document.shown.pose - result.rest).max() > 1e-3)
    assert np.cross(document.shown.pose - result.rest, result.vibration.shapes[2]) == pytest.approx([0] * 3)
    document.move_pose(2, 0.8)
    assert not control(panel, "Play the mode shape").isChecked()
    assert not control(panel, "Pages of the experiment").isTabVisible(1)
    choose(panel, "What drives it", "Computed torque")
    settle(window)
    turn_to_page(panel, "Pages of the experiment", "Control")
    assert control(panel, "Settling time").isVisible()


def test_a_run_that_stops_is_shown_there_and_a_long_one_can_be_cancelled(open_window):
    window = open_window("cardan-tripod")
    document, panel = window.document, window.analysis.show_study("dynamics")
    control(panel, "Motion of the pose").item(2, 2).setText("0.6")
    result = run(window, panel)
    assert document.notice.text == result.summary
    assert "upper limit" in words(panel)
    assert document.shown.pose == pytest.approx(result.pose[-1])

    control(panel, "Motion of the pose").item(2, 2).setText("0.1")
    type_into(control(panel, "Duration"), "900")
    click(control(panel, "Run", QPushButton))
    click(control(panel, "Cancel", QPushButton))
    settle(window)
    assert document.results["dynamics"] is result


def test_a_broken_rate_limit_is_named_and_leads_to_its_plot(open_window):
    window = open_window("cardan-tripod")
    document, panel = window.document, window.analysis.show_study("dynamics")
    document.edit({("limits", "rate"): [0.05] * 3}, "Slow the drives")
    type_into(control(panel, "Duration"), "0.1")
    result = run(window, panel)
    assert "Drive speed limits are exceeded" in words(panel)
    choose(panel, "Marks", str(result.marks[0]))
    assert document.notice.text == str(result.marks[0])
    assert control(panel.plots, "Plot rate").isChecked()


def test_a_linkage_runs_under_typed_pid_gains_which_a_snapshot_keeps(open_window, tmp_path):
    window = open_window("linkage-four-bar")
    panel = window.analysis.show_study("dynamics")
    choose(panel, "What drives it", "PID in each drive")
    type_into(control(panel, "Duration"), "0.05")
    turn_to_page(panel, "Pages of the experiment", "Control")
    type_into(control(panel, "Sampling time"), "0.005")
    control(panel, "PID gains").item(0, 1).setText("7")
    click(control(panel, "Gravity feed-forward"), (8, 8))
    result = run(window, panel)
    assert (result.tuning.ki[0], result.force[0, 0]) == (7, 0)
    assert "PID sampled every 5 ms" in words(panel)
    save_snapshot(window.document.snapshot("Run", b""), tmp_path / "run.strut")
    assert load_snapshot(tmp_path / "run.strut").results["dynamics"].tuning.kp == result.tuning.kp
