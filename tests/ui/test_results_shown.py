"""What all studies' results have in common: tables, a steady layout, legends and playback."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from kinematics.analysis.drive_summary import summarise_motion
from tests.ui.driving import changed, click, control, settle, view_pixels
from ui.studies import studies
from ui.tab_order import tab_stops
from ui.widgets.tables import FittedTable


def finished(window, study):
    panel = window.analysis.show_study(study)
    panel.run()
    settle(window)
    window.document.steered.emit()
    return panel


def test_a_runs_drive_table_is_copied_with_its_headings_units_and_caveat(window):
    table = control(finished(window, "path"), "Drive summary")
    summary = summarise_motion(window.document.machine, window.document.results["path"])
    assert table.isVisible()
    QTest.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    headings, first, *others = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    assert headings == ["massless legs", "From", "To", "Peak speed", "Peak force", "RMS force", "Peak power (W)"]
    assert len(others) == 5
    assert first[5].endswith(" N")
    assert float(first[5].split()[0]) == pytest.approx(summary.rms_force[0], rel=1e-3)


def test_a_narrow_table_scrolls_without_covering_a_row_and_copies_plain_numbers(qtbot):
    qtbot.addWidget(table := FittedTable("Trial"))
    table.set_columns(["Peak\nforce\n(N)"] * 6)
    table.set_rows([["12\u202f345"] * 6] * 2)
    table.fit_height()
    table.resize(120, 10)
    table.show()
    qtbot.waitUntil(table.horizontalScrollBar().isVisible)
    assert table.viewport().height() >= table.verticalHeader().length()
    table.copy()
    assert QApplication.clipboard().text().split("\t")[4:7] == ["Peak force (N)", "Peak force (N)\n12345", "12345"]


@pytest.mark.parametrize(
    "study", [name for name in studies() if name not in ("calibrate", "cycle", "optimise", "sensors", "sweep")]
)
def test_controls_stay_put_as_a_result_comes_and_goes(window, study):
    document, panel = window.document, window.analysis.show_study(study)
    if study == "workspace":
        document.configure(study, grid=32)
    settle(window)
    controls = tab_stops([panel])

    def heights():
        settle(window)
        return {each.accessibleName(): each.mapTo(panel, QPoint()).y() for each in controls}

    before = heights()
    finished(window, study)
    assert heights() == before
    for name in list(document.results):
        document.set_result(name, None)
    assert heights() == before


def test_only_the_current_studys_legend_shows(window):
    document = window.document
    finished(window, "path")
    of_path = document.legends
    assert of_path
    window.analysis.show_study("tolerance")
    assert "path" in document.layers
    assert not document.legends
    without = view_pixels(window)
    window.analysis.show_study("path")
    assert document.legends == of_path
    assert changed(without, view_pixels(window)) > 100


@pytest.mark.parametrize(
    ("preset", "study", "plot", "at"),
    [
        ("tripod-3prrs", "path", "Path plot", 0.5),
        ("cardan-tripod", "dynamics", "Dynamics plot", 0.15),
        ("linkage-four-bar", "cycle", "Cycle plot", -90),
    ],
)
def test_a_playback_leaves_the_pose_alone_until_its_frame_is_taken_up(open_window, preset, study, plot, at):
    window = open_window(preset)
    document, own = window.document, window.document.configuration
    finished(window, study)
    document.end_playback()
    at_rest, steps = view_pixels(window), document.history.count()

    def seek():
        control(window, plot).clicked.emit(at, 0)
        assert not np.allclose(document.shown.q, own.q)
        return document.shown

    seek()
    assert changed(at_rest, view_pixels(window)) > 500
    assert (document.configuration, document.history.count()) == (own, steps)
    assert document.snapshot("", b"").configuration.q == pytest.approx(own.q)
    click(control(window.viewport, "Back", QPushButton))
    assert document.shown is own
    assert not window.viewport.frame_bar.isVisible()

    seek()
    next(each for each in window.findChildren(QAction) if each.shortcut() == QKeySequence("Esc")).trigger()
    assert document.shown is own

    seek()
    window.analysis.show_study("singular")
    assert document.shown is own

    window.analysis.show_study(study)
    frame = seek()
    click(control(window.viewport, "Use this pose", QPushButton))
    assert (document.configuration, document.frame) == (frame, None)
    document.history.undo()
    assert document.configuration is own

    seek()
    document.move_drive(0, own.q[0] + 1e-3)
    assert document.shown.q == pytest.approx(own.q, abs=2e-3)
