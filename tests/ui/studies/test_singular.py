import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

import kinematics
from kinematics.analysis.singularity.margins import Loss
from kinematics.analysis.singularity.wording import COLOURS
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from tests.ui.driving import changed, click, control, count_hue, settle, view_pixels
from ui.docks.analysis import AnalysisPanel
from ui.studies.singular.map import MapPlot


def study(window, name="singular"):
    panel = window.findChild(AnalysisPanel).show_study(name)
    settle(window)
    return panel


def test_a_scan_draws_a_surface_leads_to_a_singularity_and_is_kept_in_a_snapshot(open_window, qtbot, tmp_path):
    window = open_window("cardan-tripod")
    document = window.document
    document.configure("singular", axes=["alpha", "beta", "z"], grid=48)
    panel = study(window)
    click(control(panel, "Scan", QPushButton))
    settle(window)
    tilt = f"{np.degrees(document.results['singular.free'].tilt.distance):.2f}° of tilt"
    assert tilt in control(panel, "Free ranges", QLabel).text()
    window.viewport.fit()
    drawn = view_pixels(window)

    plot = panel.plots.findChild(MapPlot)
    near = document.results["singular"].curves[0].poses[20, :2]
    plot.clicked.emit(*np.degrees(near) + 1)
    assert document.configuration.forward_margin < 1e-9
    qtbot.waitUntil(lambda: control(panel, "Kind of singularity").text().startswith("Forward singularity"))
    document.history.undo()

    save_snapshot(document.snapshot("", b""), tmp_path / "scan.strut")
    click(control(panel, "Clear", QPushButton))
    settle(window)
    assert changed(drawn, view_pixels(window)) > 3000
    assert not plot.isVisible()

    document.open(Snapshot(kinematics.load("delta").home))
    document.open(load_snapshot(tmp_path / "scan.strut"))
    assert "singular" not in document.jobs.active()
    assert tilt in control(study(window), "Free ranges", QLabel).text()
    assert document.layers["singular"]


def test_the_freed_motion_plays_and_leaves_the_machine_where_it_was(open_window, qtbot):
    window = open_window("stewart-6-3")
    document, panel = window.document, study(window)
    document.go_to(fichter := document.machine.inverse([0, 0, 200, 0, 0, np.pi / 2])[0], "Fichter")
    qtbot.waitUntil(lambda: "singular.here" in document.layers)
    assert count_hue(view_pixels(window), COLOURS[Loss.CONTROL]) > 30
    animate = control(panel, "Animate", QPushButton)
    click(animate)
    qtbot.waitUntil(lambda: abs(document.shown.pose[5] - np.pi / 2) > 0.05)
    assert document.shown.q == pytest.approx(fichter.q, abs=1.5)
    study(window, "velocity")
    assert document.shown is fichter
    assert (animate.isChecked(), document.history.count()) == (False, 1)
    assert "singular.here" not in document.layers

    study(window)
    click(animate)
    document.open(Snapshot(kinematics.load("delta").home))
    assert not animate.isChecked()
    assert document.machine.spec.family == "delta"


def test_an_axis_that_is_taken_changes_places(open_window):
    window = open_window("stewart-6-3")
    QTest.keyClick(control(study(window), "First axis"), Qt.Key.Key_Down)
    assert window.document.settings["singular"]["axes"] == ["pitch", "roll"]


def test_a_linkages_margin_falls_to_zero_at_its_dead_points(open_window):
    window = open_window("linkage-slider-crank")
    panel = study(window)
    assert not control(panel, "Second axis").isVisible()
    panel.run()
    settle(window)
    angle, margin = panel.plots.findChild(MapPlot).item.listDataItems()[0].getData()
    assert angle[margin == 0] == pytest.approx([0, 180], abs=1e-3)


def test_a_design_that_is_always_singular_maps_zero_and_not_noise(open_window):
    window = open_window("stewart-6-6")
    window.document.edit({("geometry", "platform_spacing"): 100}, "Make the plates similar")
    window.document.configure("singular", axes=["roll"], grid=48)
    panel = study(window)
    panel.run()
    settle(window)
    assert not panel.plots.findChild(MapPlot).item.listDataItems()[0].getData()[1].any()


def test_a_scan_can_be_cancelled(window):
    window.document.configure("singular", grid=384)
    panel = study(window)
    panel.run()
    click(control(panel, "Cancel", QPushButton))
    settle(window)
    assert not window.document.results
