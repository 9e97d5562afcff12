"""The workspace that follows a drag."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox

import kinematics
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.analysis.workspace.scan import sketch_workspace
from tests.ui.driving import LEFT, control, drag_label, settle, settle_live, type_into
from ui.scene_items import Legend, Mesh
from ui.widgets.numbers import NumberBox

GRID = 20


def shown(document, kind):
    return next((item for item in document.layers.get("workspace", ()) if isinstance(item, kind)), None)


def assert_is_scan_of_now(document):
    found, c = document.results["workspace"], document.configuration
    assert found.grid == GRID
    assert found.volume == pytest.approx(scan_workspace(c.machine, GRID, start=c).volume, rel=1e-9)
    assert shown(document, Legend).title == "Bounded by"


@pytest.fixture
def live(open_window):
    window = open_window("stewart-6-6")
    window.document.remember("workspace", grid=GRID)
    window.analysis.show_study("workspace")
    control(window, "Keep live", QCheckBox).click()
    settle_live(window)
    return window


def test_a_coarse_surface_follows_a_dragged_dimension_and_is_refined_on_release(live):
    document, surfaces = live.document, []
    first, steps = document.results["workspace"], document.history.count()
    document.layers_changed.connect(lambda: surfaces.append(shown(document, Mesh)))
    control(live, "Base radius", NumberBox)
    name = drag_label(live, "Base radius")
    QTest.mousePress(name, LEFT, pos=QPoint(5, 5))
    for x in (65, 155):
        QTest.mouseMove(name, QPoint(x, 5))
        settle(live)
    exact = scan_workspace(document.machine, GRID)
    assert exact.upper[2] < first.upper[2] - 10
    assert shown(document, Mesh).vertices[:, 2].max() == pytest.approx(exact.upper[2], abs=4)
    assert ("coarse" in shown(document, Legend).title, "workspace" in document.results) == (True, False)
    QTest.mouseRelease(name, LEFT, pos=QPoint(155, 5))
    settle_live(live)
    assert_is_scan_of_now(document)
    assert None not in surfaces

    assert document.history.count() == steps + 1
    document.history.undo()
    settle_live(live)
    assert document.results["workspace"] is first


def test_edits_that_outrun_the_scans_cancel_none_and_only_the_newest_waits(live):
    document, surfaces = live.document, set()
    document.layers_changed.connect(lambda: surfaces.add(shown(document, Mesh)))
    before = shown(document, Mesh)
    document.begin_drag()
    for radius in range(101, 108):
        document.edit({("geometry", "platform_radius"): radius}, "Edit")
    settle(live)
    assert len(surfaces - {before}) == 2
    document.end_drag()
    settle_live(live)
    assert_is_scan_of_now(document)


def test_an_orientation_is_followed_but_a_position_changes_nothing(live, qtbot):
    document = live.document
    first = document.results["workspace"]
    document.move_pose(0, 10.0)
    qtbot.wait(300)
    assert document.results["workspace"] is first
    document.move_pose(3, np.radians(8))
    settle_live(live)
    assert_is_scan_of_now(document)
    assert document.results["workspace"].volume < 0.95 * first.volume


def test_a_changed_question_is_scanned_and_nothing_is_once_it_is_off(live, qtbot):
    document = live.document
    type_into(control(live, "Least margin", NumberBox), "0.05")
    qtbot.waitUntil(lambda: "workspace" not in document.results or document.results["workspace"].scope.least_margin > 0)
    settle_live(live)
    assert document.results["workspace"].scope.least_margin == 0.05
    control(live, "Keep live", QCheckBox).click()
    document.edit({("geometry", "platform_radius"): 90}, "Edit")
    settle(live)
    assert (document.results, shown(document, Mesh)) == ({}, None)


def test_no_old_surface_stays_when_there_is_no_workspace(live, qtbot):
    document = live.document
    document.edit({("limits", "q"): None}, "Edit")
    qtbot.waitUntil(lambda: document.notice is not None and "unbounded" in document.notice.text, timeout=30_000)
    assert (document.results, shown(document, Mesh)) == ({}, None)


@pytest.mark.parametrize("name", ["rotary-stewart", "delta", "tripod-3prrs"])
def test_a_sketch_is_within_its_stated_error_even_from_the_place_of_a_smaller_one(name):
    machine = kinematics.load(name)
    exact = scan_workspace(machine, 24)
    sketch = sketch_workspace(machine.home, Scope(), near=exact.in_unit("cm"))
    assert abs(sketch.volume - exact.volume) < sketch.volume_error
    assert sketch.volume_error < 1.5 * sketch_workspace(machine.home, Scope()).volume_error  # about as fine as afresh
