"""The whole job in the window, on a machine that is written as bodies and joints and is no preset."""

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractItemView, QListWidget, QPushButton

from tests.support import ROOT
from tests.ui.driving import click, control, drag_slider, settle
from ui.widgets.slider import Slider


def test_it_is_opened_moved_scanned_run_and_kept_in_a_snapshot(window):
    document = window.document
    window.filing.open_path(ROOT / "tests/data/formats/1/general.toml")
    settle(window)
    drag_slider(control(window, "Motor1", Slider), 0.0, 0.4)
    settle(window)
    moved, modes = document.configuration, document.solved.modes
    assert moved.q == pytest.approx([0.4, 0, 0], abs=0.05)
    assert moved.pose[2] < -0.05  # the first crank lifts the edge on +x
    assert modes.status == "complete"

    table = control(window, "Modes", QAbstractItemView)
    own = table.currentRow()
    for row in (len(modes) - 1, own):
        click(table.viewport(), table.visualItemRect(table.item(row, 1)).center().toTuple())
        settle(window)
        assert document.configuration.pose == pytest.approx(modes[row].pose)
    assert own != len(modes) - 1

    for study in ("workspace", "singular", "path"):
        window.analysis.show_study(study).run()
        settle(window)
    workspace, motion = document.results["workspace"], document.results["path"]
    heights = [c.pose[0] for c in (document.machine.follow(moved, np.radians([a] * 3)) for a in (-70, 70))]
    assert [workspace.lower[2], workspace.upper[2]] == pytest.approx(heights, abs=1)
    assert motion.stop is None
    assert np.ptp(motion.q, axis=0).min() > 0.01

    c, results = document.configuration, set(document.results)
    window.filing.take_snapshot()
    window.docks["Snapshots"].raise_()
    window.filing.open_preset("delta")
    control(window, "Snapshots", QListWidget).setCurrentRow(0)
    click(control(window.docks["Snapshots"], "Open", QPushButton))
    settle(window)
    assert document.configuration.state.tolist() == c.state.tolist()
    assert set(document.results) == results >= {"workspace", "singular", "path"}
    assert document.results["workspace"].volume == workspace.volume
