import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QCheckBox, QComboBox, QPushButton, QTableWidget

from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from tests.ui.driving import changed, click, control, settle, type_into, view_pixels
from ui.scene_items import Legend
from ui.widgets.plots import Plot


def scanned(window, **settings):
    window.document.configure("workspace", grid=16, **settings)
    panel = window.analysis.show_study("workspace")
    click(control(panel, "Scan", QPushButton))
    settle(window)
    return panel


def choose(parent, name, text):
    box = control(parent, name, QComboBox)
    box.setCurrentIndex(index := box.findText(text))
    assert index >= 0
    box.activated.emit(index)
    box.textActivated.emit(text)


def legend(window):
    return next([text for _, text in i.entries] for i in window.document.layers["workspace"] if isinstance(i, Legend))


def click_plot(plot, x, y):
    view = plot.item.getViewWidget()
    at = view.mapFromScene(plot.item.getViewBox().mapViewToScene(QPointF(x, y)))
    click(view.viewport(), (at.x(), at.y()))


def test_a_click_on_the_surface_or_the_slice_moves_the_machine(open_window, tmp_path):
    window = open_window("stewart-6-3")
    panel, document = scanned(window), window.document
    assert {"l1 maximum", "l4 minimum"} <= set(legend(window))
    view_pixels(window)
    click(window.viewport, window.viewport.lens.to_screen(np.array([0, 0, 245.0])))
    assert 0 <= document.configuration.slack.min() < 0.01

    type_into(control(panel.plots, "Slice value"), "230")
    plot = control(panel.plots, "Workspace slice", Plot)
    view_pixels(window)
    click_plot(plot, 20, -15)
    np.testing.assert_allclose(document.configuration.pose, [20, -15, 230, 0, 0, 0], atol=3)
    there = document.configuration
    click_plot(plot, 130, 0)
    assert document.configuration is there
    assert "at its maximum" in document.notice.text
    for name in ("slice.svg", "slice.png"):
        plot.save(tmp_path / name)
        assert (tmp_path / name).stat().st_size > 2000


def test_kinds_overlays_and_their_return_from_a_snapshot(open_window, tmp_path):
    window = open_window("stewart-3-3")
    panel, document = window.analysis.show_study("workspace"), window.document
    choose(panel, "Kind", "Total: every orientation")
    type_into(control(panel, "yaw to"), "3")
    scanned(window)
    scope = document.results["workspace"].scope
    assert (scope.total, scope.ranges["yaw"][1]) == (True, pytest.approx(np.radians(3)))
    before = view_pixels(window)
    panel.compare_with("stewart-6-6")
    settle(window)
    assert legend(window) == ["Stewart 3-3", "Stewart 6-6"]
    assert changed(before, view_pixels(window)) > 1000
    rows = control(panel.plots, "Comparison of workspaces", QTableWidget).rows()
    assert rows[2][0] == "1.000" != rows[2][1]

    save_snapshot(document.snapshot("Both", b""), tmp_path / "both.strut")
    window.filing.open_preset("planar-3rrr")
    assert set(document.layers) <= {"payload"}
    document.open(load_snapshot(tmp_path / "both.strut"))
    settle(window)
    assert control(panel.plots, "Comparison of workspaces", QTableWidget).rows() == rows
    assert control(panel, "Kind", QComboBox).currentText() == "Total: every orientation"
    click(control(panel, "Clear", QPushButton))
    assert not document.results
    assert set(document.layers) <= {"payload"}


def test_the_tripods_rings_parasitic_map_and_free_sliders(window):
    panel, document = window.analysis.show_study("workspace"), window.document
    before = view_pixels(window)
    control(panel, "Leg planes and rings", QCheckBox).click()
    assert changed(before, view_pixels(window)) > 5000
    control(panel, "Compare with spare drives free", QCheckBox).click()
    scanned(window, axes=["theta", "z"])
    assert legend(window) == ["Tripod 3-PRRS", "Spares free"]
    assert document.results["workspace.free"].volume > document.results["workspace"].volume

    choose(panel.plots, "Beside the slice", "Parasitic x")
    settle(window)
    view_pixels(window)
    click_plot(control(panel.plots, "Parasitic motion", Plot), 20, 10)
    np.testing.assert_allclose(np.degrees(document.configuration.pose[1:]), [20, 10], atol=3)


def test_an_empty_workspace_is_a_notice_and_a_linkage_has_no_panel(open_window):
    window = open_window("planar-3rpr")
    control(window.analysis.show_study("workspace"), "Least margin").setValue(0.99)
    scanned(window)
    assert "a margin of 0.99" in window.document.notice.text
    window.filing.open_preset("linkage-four-bar")
    assert "workspace" not in window.analysis.offered()
