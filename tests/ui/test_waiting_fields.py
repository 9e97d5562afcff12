"""A value that does not fit stays in its field, marked, and the window says why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableWidget

from tests.ui.driving import click, control, settle, type_into
from ui.widgets.waiting import WAITING

SERVO = {
    "Base radius": 400,
    "Base spacing": 40,
    "Platform radius": 300,
    "Platform spacing": 20,
    "Horn": 100,
    "Rod": 550,
}


def marked_cells(table):
    cells = ((r, c) for r in range(table.rowCount()) for c in range(table.columnCount()))
    return [cell for cell in cells if table.item(*cell).data(Qt.ItemDataRole.AccessibleDescriptionRole) == WAITING]


def test_a_servo_hexapod_is_typed_from_top_to_bottom(open_window):
    window = open_window("rotary-stewart")
    document, cause = window.document, control(window, "Why values are waiting")
    status = control(window, "Showing the last valid machine")
    *first, last = SERVO
    for name in first:
        type_into(control(window, name), str(SERVO[name]))
    assert [(control(window, name).value(), control(window, name).accessibleDescription()) for name in first] == [
        (SERVO[name], WAITING) for name in first
    ]
    assert (document.machine.spec.geometry.base_radius, document.notice) == (90, None)
    assert cause.isVisible()
    assert cause.text() == "With these dimensions the legs cannot reach the platform."
    window.analysis.show_study("workspace")
    assert (cause.isVisible(), status.isVisible()) == (False, True)

    type_into(control(window, last), str(SERVO[last]))
    assert document.machine.spec.geometry.base_radius == 400
    assert not any(control(window, name).accessibleDescription() for name in SERVO)
    assert (cause.isVisible(), status.isVisible(), document.configuration.within_limits) == (False, False, True)


def test_a_cell_of_a_table_waits_and_is_discarded(open_window):
    window = open_window("planar-3rpr")
    document = window.document
    document.edit({("geometry", "platform"): [[0, 0], [0, 0], [0, 30]]}, "Edit")
    name = next(each.label for each in document.machine.parameters if each.key == ("geometry", "platform"))
    table = control(window, name, QTableWidget)
    table.item(2, 1).setText("0")
    assert (marked_cells(table), table.rows()[2]) == ([(2, 1)], ["0", "0"])
    click(control(window, "Discard"))
    assert (marked_cells(table), table.rows()[2], document.draft) == ([], ["0", "30"], None)


def test_no_field_moves_when_a_value_begins_to_wait(open_window):
    window = open_window("rotary-stewart")
    rod = control(window, "Rod")
    settle(window)
    place = rod.mapTo(window, rod.rect().topLeft())
    type_into(control(window, "Base radius"), "400")
    settle(window)
    assert control(window, "Why values are waiting").isVisible()
    assert rod.mapTo(window, rod.rect().topLeft()) == place


def test_a_range_is_moved_past_its_other_end(open_window):
    window = open_window("stewart-6-3")
    table, document = control(window, "Limits", QTableWidget), window.document
    table.item(1, 0).setText("900")
    assert (marked_cells(table), table.rows()[1]) == ([(1, 0)], ["900", "280"])
    assert control(window, "Why values are waiting").text().startswith("The range of l2 is [900, 280]")
    table.item(1, 1).setText("1400")
    assert (marked_cells(table), document.machine.limits.drive_ranges[1].tolist()) == ([], [900, 1400])


def test_a_direction_is_turned_by_way_of_zero(open_window):
    window = open_window("linkage-slider-crank")
    x, y = (control(window, f"Direction, value {k}") for k in (1, 2))
    type_into(x, "0")
    assert (x.accessibleDescription(), y.accessibleDescription()) == (WAITING, "")
    type_into(y, "1")
    assert window.document.machine.spec.geometry.sliders["piston"].direction == (0, 1)
