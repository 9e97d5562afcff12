import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractItemView, QLabel, QPushButton

import kinematics
from tests.ui.driving import click, control, settle, type_into


def show(panel, group):
    choice = control(panel, "Sources shown")
    choice.setCurrentIndex(choice.findData(group))
    choice.activated.emit(choice.currentIndex())


def test_play_is_typed_for_a_whole_leg_at_once(open_window):
    window = open_window("stewart-6-6")
    window.document.configure("tolerance", samples=0, length=0, backlash=0.06, measure="z")
    panel = window.analysis.show_study("tolerance")
    show(panel, "Leg of l2")
    table = control(panel, "Tolerances", QAbstractItemView)
    for line in (7, 8):
        table.item(line, 0).setSelected(True)
    table.item(7, 0).setText("0.02")
    assert window.document.settings["tolerance"]["own"] == {"play.l2.base": 0.02, "play.l2.platform": 0.02}
    panel.run()
    settle(window)
    height = window.document.results["tolerance"].worst_case[2]
    assert height == pytest.approx((6 * 0.03 + 2 * 0.02) * 222.53 / 200 / 6, rel=1e-4)


def test_a_typed_tolerance_tops_the_ranking_and_a_snapshot_restores_it(open_window, tmp_path):
    window = open_window()
    panel = window.analysis.show_study("tolerance")
    show(panel, "Shared dimensions")
    control(panel, "Tolerances", QAbstractItemView).item(5, 0).setText("2,5")
    click(control(panel, "Analyse", QPushButton))
    settle(window)
    window.filing.take_snapshot()
    other = open_window("stewart-3-3")
    other.filing.open_path(next(tmp_path.glob("data/snapshots/*.strut")))
    for each in (window, other):
        table = control(each, "Tolerances", QAbstractItemView)
        assert (table.verticalHeaderItem(0).text(), table.rows()[0][0]) == ("h (mm)", "2.5")
        assert table.verticalHeaderItem(0).toolTip().endswith("% of the variance of z")
    notes = panel.findChildren(QLabel)
    assert not any("Analyse again" in note.text() for note in notes)
    type_into(control(panel, "Tolerance on lengths"), "0,3")
    assert any("Analyse again" in note.text() for note in notes)


def test_a_chosen_row_ranks_the_sources_and_a_move_outdates_the_figures(open_window, qtbot):
    window = open_window("stewart-6-6")
    document = window.document
    document.configure("tolerance", samples=0, axes=["z", "yaw"])
    panel = window.analysis.show_study("tolerance")
    panel.run()
    settle(window)
    assert document.results["tolerance"].map.axes == (2, 5)
    assert not control(panel.plots, "Spread of random builds").isVisible()
    control(panel.plots, "Errors of the pose").setCurrentCell(2, 0)
    assert control(panel, "Remarks").text() == "Ranked by their effect on z."
    sources = control(panel, "Tolerances", QAbstractItemView)
    effects = {sources.verticalHeaderItem(line).text(): cells[1] for line, cells in enumerate(sources.rows())}
    assert float(effects["l1 (mm)"]) == pytest.approx(0.1 * 222.53 / 200 / 6, abs=0.0005)  # a sixth of l/z·Δl
    document.move_pose(2, 205)
    qtbot.waitUntil(lambda: "has moved" in control(panel, "Remarks").text())


def test_a_study_can_be_cancelled(window):
    window.document.configure("tolerance", samples=5000)
    panel = window.analysis.show_study("tolerance")
    panel.run()
    click(control(panel, "Cancel", QPushButton))
    settle(window)
    assert not window.document.results


def test_small_angles_are_shown_whole_beside_micrometres(open_window, tmp_path):
    path = tmp_path / "fine.toml"
    path.write_text(
        'format = 1\nfamily = "stewart"\nlength_unit = "um"\nangle_unit = "rad"\n[geometry]\n'
        "base_radius = 150000\nbase_spacing = 0.35\nplatform_radius = 100000\nplatform_spacing = 0.35\n"
    )
    window = open_window(kinematics.load(path))
    window.document.configure("tolerance", samples=0, measure="roll")
    panel = window.analysis.show_study("tolerance")
    panel.run()
    settle(window)
    effects = [float(effect) for _, effect in control(panel, "Tolerances", QAbstractItemView).rows()]
    assert np.count_nonzero(effects) == 12  # as many as are listed
    totals = control(panel.plots, "Errors of the pose")
    assert all(totals.columnWidth(place) >= totals.sizeHintForColumn(place) for place in range(3))
