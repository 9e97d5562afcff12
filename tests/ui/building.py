"""The Builder, as a person uses it."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QPushButton, QTreeWidget

from tests.ui.driving import click, control, drag, type_into, view_pixels
from ui.builder.page import BuilderPage


def field(window, name, *kind):
    QApplication.processEvents()
    return control(window.findChild(BuilderPage), name, *kind)


def press(window, name):
    click(field(window, name, QPushButton))


def pick(window, name, text):
    """Open a list, and go to that entry by the arrow keys."""
    box = field(window, name, QComboBox)
    index = box.findText(text)
    assert index >= 0, f"{name} does not offer {text}"
    click(box)
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
        QTest.keyClick(box.view(), key)


def enter(window, name, *values):
    """One number or word, a range, or a vector."""
    names = {1: [name], 2: [f"{name}, min", f"{name}, max"], 3: [f"{name}, {axis}" for axis in "xyz"]}[len(values)]
    for each, value in zip(names, values, strict=True):
        type_into(field(window, each), str(value))


def tick(window, name):
    box = field(window, name)
    click(box, (8, box.height() / 2))


def select(window, name):
    tree = field(window, "Bodies and joints", QTreeWidget)
    (item,) = tree.findItems(name, Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive)
    tree.scrollToItem(item)
    click(tree.viewport(), tree.visualItemRect(item).center().toTuple())


def selected(window):
    return field(window, "Name").text()


def on_screen(window, point):
    view_pixels(window)
    return window.viewport.lens.to_screen(np.array(point, dtype=float))


def click_at(window, point):
    click(window.viewport, on_screen(window, point))


def drag_point(window, start, end):
    drag(window.viewport, *on_screen(window, [start, end]))


def choose_kind(window, kind, first, second):
    for name, text in (("Kind to add", kind), ("From body", first), ("To body", second)):
        pick(window, name, text)
