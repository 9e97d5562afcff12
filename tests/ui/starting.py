"""File > New, as a person uses it."""

import time

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QPushButton

from tests.ui.driving import click, control, settle, type_into
from ui.new.dialog import NewDialog


def wait_for_preview(dialog, timeout=120):
    deadline = time.monotonic() + timeout
    while not dialog.jobs.idle:
        assert time.monotonic() < deadline, "the preview never came"
        time.sleep(0.002)
        QApplication.processEvents()


def open_new(window, kind):
    """The dialog, with that kind's picture clicked."""
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    QTest.keyClick(window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    dialog = next(each for each in window.findChildren(NewDialog) if each.isVisible())
    QTest.qWaitForWindowExposed(dialog)
    dialog.activateWindow()
    QTest.qWaitForWindowActive(dialog)
    pick(dialog, kind)
    return dialog


def pick(dialog, kind):
    kinds = control(dialog, "Kinds", QListWidget)
    (item,) = kinds.findItems(kind, Qt.MatchFlag.MatchExactly)
    kinds.scrollToItem(item)
    click(kinds.viewport(), kinds.visualItemRect(item).center().toTuple())
    wait_for_preview(dialog)


def fill_in(dialog, entries):
    """`entries` are texts by their fields' labels."""
    for name, text in entries.items():
        type_into(control(dialog, name, QLineEdit), str(text))
        wait_for_preview(dialog)


def create(dialog):
    window = dialog.parentWidget()
    click(control(dialog, "Create", QPushButton))
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    settle(window)


def new_design(window, kind, entries=None):
    dialog = open_new(window, kind)
    fill_in(dialog, entries or {})
    create(dialog)
