import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QFileDialog, QPushButton

import kinematics
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from kinematics.text.tables import read_table
from tests.ui.driving import changed, click, control, count_hue, drag_slider, pixels, settle, type_into, view_pixels
from ui import dialogs
from ui.theme import leg_colour, theme
from ui.widgets.charts import Chart, Curve


def path_panel(window, source=None):
    panel = window.analysis.show_study("path")
    settle(window)
    if source:
        choice = control(panel, "Path source", QComboBox)
        choice.setCurrentText(source)
        choice.activated.emit(choice.currentIndex())
    return panel


def press(window, panel, name):
    click(control(panel, name, QPushButton))
    settle(window)


def test_sinusoids_are_run_plotted_traced_scrubbed_and_played(window, qtbot):
    document, panel = window.document, path_panel(window)
    press(window, panel, "Run")
    motion = document.results["path"]
    assert "401 rows" in control(panel, "Outcome of the run").text()
    assert not control(panel.plots, "Path plot of angles").isVisible()  # the held sliders get no plot
    picture = pixels(control(panel.plots, "Path plot").grab().toImage())
    assert all(count_hue(picture, leg_colour(leg)) > 50 for leg in range(3))

    drag_slider(control(panel, "Scrub path"), 0, 1.3)
    np.testing.assert_allclose(document.shown.q, motion.q[130], atol=0.02)
    scrubbed = document.shown
    click(control(panel, "Play path"))
    qtbot.waitUntil(lambda: document.shown is not scrubbed)
    document.go_home()
    assert not control(panel, "Play path").isChecked()

    type_into(control(panel, "Duration"), "1,5")
    settle(window)
    assert document.results["path"].time[-1] == 1.5
    with_trace = view_pixels(window)
    press(window, panel, "Clear")
    assert changed(with_trace, view_pixels(window)) > 100


def test_pasted_key_poses_are_marked_and_come_back_from_a_snapshot(open_window, tmp_path):
    window = open_window("stewart-6-3")
    document, panel = window.document, path_panel(window, "Key poses")
    QGuiApplication.clipboard().setText("0\t0\t0\t200\t0\t0\t0\n2,5\t0\t0\t230\t0\t0\t120\n")
    QTest.keyClick(control(panel, "Key poses"), Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    press(window, panel, "Run")
    summary = control(panel, "Outcome of the run").text()
    assert "forward singularity" in summary
    control(panel, "Marks", QComboBox).activated.emit(0)
    assert not document.shown.within_limits
    assert "upper limit" in document.notice.text
    assert count_hue(pixels(panel.plots.grab().toImage()), theme.colours.danger) > 100

    save_snapshot(document.snapshot("Turn", b""), tmp_path / "turn.strut")
    document.open(Snapshot(kinematics.load("tripod-3prrs").home))
    assert "path" not in document.layers
    document.open(load_snapshot(tmp_path / "turn.strut"))
    settle(window)
    assert control(panel, "Outcome of the run").text() == summary
    assert control(panel, "Key poses").rows()[1] == ["2.5", "0", "0", "230", "0", "0", "120"]
    assert "path" in document.layers

    press(window, panel, "Go to")
    press(window, panel, "Add here")
    assert control(panel, "Key poses").rows()[2] == ["3.5", "0", "0", "200", "0", "0", "0"]
    press(window, panel, "Remove")
    assert control(panel, "Key poses").rowCount() == 2


def test_a_tool_path_is_exported_and_its_log_replayed(open_window, tmp_path, monkeypatch):
    window, file = open_window("slide-telescopic"), tmp_path / "drives.csv"
    document, panel = window.document, path_panel(window, "Tool path")
    press(window, panel, "Run")
    motion = document.results["path"]
    monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
    monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(file)])
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: file)
    press(window, panel, "Export…")
    assert len(read_table(file).lines) == len(motion.time) == 1201

    path_panel(window, "Drive log")
    press(window, panel, "Choose file…")
    assert document.results["path"].pose == pytest.approx(motion.pose, abs=1e-7)
    assert not control(panel.plots, "Plot force").isVisible()

    file.write_text("time,x\n0,1\n")
    press(window, panel, "Choose file…")
    assert "path" not in document.results
    path_panel(window, "Path file")
    press(window, panel, "Run")
    assert "there is no column" in document.notice.text
    press(window, path_panel(window, "Sinusoids"), "Run")
    assert document.notice is None

    document.open(Snapshot(kinematics.load("tripod-3prrs").home))
    assert control(panel, "Path source", QComboBox).findText("Tool path") < 0


def test_a_limit_is_not_drawn_across_other_curves_unless_its_own_comes_near():
    time = np.arange(2.0)
    small, large = Curve("a", "", time, time, limits=(-0.5, 4)), Curve("b", "", time, 10 * time, limits=(-0.5, 10.5))
    frame = Chart("", "", [small, large]).frame()
    assert frame.limits == {-0.5: "limit", 10.5: "limit of b"}
    assert frame.low < -0.5 < 10.5 < frame.high < 12


def test_sections_are_joined_into_a_nozzle_and_removed_again(open_window):
    window = open_window("delta")
    document, panel = window.document, path_panel(window, "Tool path")
    home = document.machine.home.pose

    def ends():
        """The radius at either end of the path, and its height."""
        press(window, panel, "Run")
        first, last = document.results["path"].pose[[0, -1]] - home
        return np.hypot(*first[:2]), np.hypot(*last[:2]), last[2] - first[2]

    def shown(name):
        return next(each for each in panel.findChildren(QPushButton) if each.text() == name and each.isVisible())

    for name, value in (("Bottom radius", "20"), ("Top radius", "25"), ("Height", "30")):
        type_into(control(panel, name), value)
    click(shown("Add"))
    assert (control(panel, "Bottom radius").value(), control(panel, "Bottom radius").isEnabled()) == (25, False)
    type_into(control(panel, "Top radius"), "10")
    assert ends() == pytest.approx((20, 10, 45))

    section = control(panel, "Section", QComboBox)
    section.setCurrentIndex(0)
    section.activated.emit(0)
    assert control(panel, "Height").value() == 30
    click(shown("Remove"))
    assert ends() == pytest.approx((25, 10, 15))
    assert not shown("Remove").isEnabled()
