"""Interference in the table of modes and the status bar. A new machine's follows its modes."""

import pytest
from PySide6.QtWidgets import QAbstractItemView

import kinematics
from tests.ui.driving import control, settle
from ui.alarms import has_listed_pairs
from ui.docks.modes import PENDING

LAMP = {"shape": "sphere", "centre": [0, 0, 300], "radius": 10}


@pytest.mark.parametrize("ending", ["pause", "release"])
def test_a_dragged_design_is_tested_only_when_the_drag_rests(open_window, ending):
    window = open_window(kinematics.load("stewart-6-6").edited({("obstacles", "lamp"): LAMP}))
    document, table = window.document, control(window, "Modes", QAbstractItemView)

    def hits():
        return table.item(document.solved.current, table.columnCount() - 2).text()

    assert hits() == "0"
    document._hits_due.setInterval(10**6)
    document.begin_drag()
    document.edit({("obstacles", "lamp", "centre"): [0, 0, 200]}, "Lower the lamp")
    settle(window)
    assert (hits(), has_listed_pairs(document.machine)) == (PENDING, False)
    if ending == "pause":
        document._hits_due.start(0)
    else:
        document.end_drag()
    settle(window)
    assert (hits(), document.interference) == ("1", (("platform", "lamp"),))
    assert window.viewport.assembly.interfering == {"platform", "lamp"}
