"""File > New: every kind opens, and what does not fit for the moment waits in its field."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QPushButton, QSpinBox

from tests.ui.driving import changed, click, control, pixels, settle
from tests.ui.starting import create, fill_in, new_design, open_new, pick, wait_for_preview
from ui.dialogs import Answer


def said(dialog):
    return " ".join(control(dialog, name, QLabel).text() for name in ("Summary", "Warning")).strip()


def marked(dialog):
    fields = dialog.findChildren(QLineEdit)
    return {each.accessibleName() for each in fields if each.isVisible() and each.property("role") == "waiting"}


def toggle(dialog, place):
    box = control(dialog, f"Drive joint {place}", QCheckBox)
    click(box, (6, box.height() / 2))
    wait_for_preview(dialog)


@pytest.mark.parametrize(("kind", "family"), [("Planar linkage", "linkage"), ("Bodies and joints", "general")])
def test_the_blank_kinds_open_unfinished(window, kind, family):
    new_design(window, kind)
    assert not window.document.has_machine
    assert (window.document.title, window.document.design.get(("family",))) == (f"New {kind.lower()}", family)


def test_a_value_that_does_not_fit_waits_marked_beside_the_last_valid_machine(window):
    dialog = open_new(window, "Servo hexapod")
    before, picture = dialog.preview.document.machine, pixels(dialog.preview.view.grabFramebuffer())
    fill_in(dialog, {"Rod": "3"})
    assert control(dialog, "Rod", QLineEdit).text() == "3"
    assert said(dialog).startswith("Rod (3 mm) is too short")
    assert marked(dialog) == {"Rod"}
    assert dialog.preview.document.machine is before
    assert not control(dialog, "Create", QPushButton).isEnabled()
    fill_in(dialog, {"Rod": "long"})
    assert (said(dialog), marked(dialog)) == ("Rod must be a number.", {"Rod"})
    fill_in(dialog, {"Rod": "300,5 mm"})
    assert not marked(dialog)
    assert changed(picture, pixels(dialog.preview.view.grabFramebuffer())) > 1000
    pick(dialog, "Delta")
    pick(dialog, "Servo hexapod")
    create(dialog)
    assert window.document.design.get(("geometry", "rod")) == 300.5


def test_by_keyboard_alone_and_faster_than_the_preview(window, qtbot):
    dialog = open_new(window, "Telescopic hexapod")
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_D)
    for text in ("Picker", "i", "5", "2"):
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClicks(dialog.focusWidget(), text)
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Return, Qt.Key.Key_Return):
        QTest.keyClick(dialog.focusWidget(), key)
    qtbot.waitUntil(lambda: window.document.title == "Picker", timeout=60_000)
    values = window.document.design.values
    assert values["length_unit"] == "in"
    assert values["geometry"] == {"base_radius": 5, "platform_radius": 2.1, "proximal": 6, "distal": 14}


def test_open_work_is_kept_if_the_user_says_so(window, messages):
    window.document.edit({("name",): "Mine"}, "Rename")
    messages.answer = Answer.Cancel
    dialog = open_new(window, "Delta")
    click(control(dialog, "Create", QPushButton))
    assert dialog.isVisible()
    assert window.document.title == "Mine"
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    settle(window)


def test_a_chain_says_as_it_is_typed_whether_its_drives_suffice(window):
    dialog = open_new(window, "From legs")
    assert said(dialog).startswith("3 freedoms (z, roll and pitch) and 3 drives.")
    toggle(dialog, 1)
    assert "3 drives too many" in said(dialog)
    fill_in(dialog, {"Chain": "RXS"})
    assert marked(dialog) == {"Chain"}
    fill_in(dialog, {"Chain": "ups"})
    assert said(dialog).startswith("6 freedoms and 3 drives. 3 drives too few.")
    assert control(dialog, "Create", QPushButton).text() == "Create unfinished"
    fill_in(dialog, {"Chain": "6-UPS", "Base spacing": 12})
    assert control(dialog, "Legs", QSpinBox).value() == 6
    assert said(dialog).startswith("6 freedoms")
    create(dialog)
    assert (window.document.title, window.document.design.get(("parameters", "base_spacing"))) == ("New 6-UPS", 12)
