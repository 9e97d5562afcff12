"""The Move step: travel, passive joints, and the mark on the mode that is built."""

import pytest

from kinematics.analysis.travel import travel
from tests.ui.driving import click, control, settle, turn_to_page, type_into
from ui.docks.modes import BUILT
from ui.docks.work_frame import LAYER
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import Table


def test_travel_follows_the_machine_only_while_it_is_in_sight(open_window, qtbot):
    window = open_window("stewart-6-6")
    turn_to_page(window, "Step", "Move")
    settle(window)
    table = control(window, "Travel from here", Table)
    at_home = table.rows()
    assert "branches" not in window.analysis.offered()
    assert (len(at_home), len(control(window, "Passive joints", Table).rows())) == (12, 18)
    type_into(control(window, "x", NumberBox), "20")
    qtbot.waitUntil(lambda: table.rows() != at_home)
    top = travel(window.document.configuration).ends["z"][1]
    name, value, distance, cause = table.rows()[5]
    assert (name, cause) == ("z (mm)", top.label)
    assert (float(value), float(distance)) == pytest.approx((top.value, top.value - 200), abs=0.01)

    shown = table.rows()
    turn_to_page(window, "Step", "Describe")
    window.document.go_home()
    qtbot.wait(100)
    settle(window)
    assert table.rows() == shown


@pytest.mark.parametrize("preset", ["stewart-6-6", "linear-delta"])
def test_a_work_frame_is_typed_drawn_and_removed_while_the_machine_stays(open_window, preset):
    window = open_window(preset)
    document, before = window.document, window.document.configuration
    click(switch := control(window, "Work frame"), (8, switch.height() / 2))
    type_into(control(window, "Work frame's origin, value 3"), "50")
    for c in (document.configuration, document.machine.home):
        assert (c.pose[2], c.position[2]) == pytest.approx((before.pose[2] - 50, before.position[2]))
    assert document.layers[LAYER][0].start[0].tolist() == [0, 0, 50]
    click(switch, (8, switch.height() / 2))
    assert document.configuration.pose == pytest.approx(before.pose)
    assert LAYER not in document.layers


def test_a_linkage_shows_its_crank_and_pins(open_window):
    window = open_window("linkage-four-bar")
    window.analysis.show_study("travel")
    settle(window)
    assert [row[-1] for row in control(window, "Travel from here", Table).rows()] == ["full turns"] * 2
    assert [row[0] for row in control(window, "Passive joints", Table).rows()[2:]] == ["Δ B (°)", "Δ C (°)", "Δ D (°)"]


def test_the_built_mode_stays_marked_when_another_is_chosen(open_window, qtbot):
    window = open_window("stewart-6-6")
    table = control(window, "Modes", Table)

    def marked():
        return [line for line, row in enumerate(table.rows()) if BUILT in row[0]]

    qtbot.waitUntil(lambda: marked() == [0])
    window.document.choose_mode(table.rowCount() - 1)
    window.document.move_drive(0, window.document.configuration.q[0] + 1)
    settle(window)
    qtbot.waitUntil(lambda: marked() == [0])
    assert window.document.solved.current == table.rowCount() - 1
