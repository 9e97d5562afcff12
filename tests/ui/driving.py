"""Using the window as a person does: finding controls by their accessible names, dragging, and looking."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QTabBar, QWidget

from ui.docks.design import FORMS
from ui.theme import rgb
from ui.widgets.expressions import DragLabel

LEFT = Qt.MouseButton.LeftButton


def settle(window, timeout=120):
    """Run the event loop until every job has ended."""
    deadline = time.monotonic() + timeout
    QApplication.processEvents()
    while not window.document.jobs.idle:
        assert time.monotonic() < deadline, "a job never ended"
        time.sleep(0.002)
        QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def settle_live(window, timeout=120):
    """Run the event loop until a live workspace has been refined and drawn."""
    deadline = time.monotonic() + timeout
    settle(window)
    while not getattr(window.document.results.get("workspace"), "box", None):
        assert time.monotonic() < deadline, "the workspace was never refined"
        time.sleep(0.005)
        settle(window)


def drag_label(window, name):
    """The name beside a dimension, on the form that is showing."""
    return next(each for each in window.findChildren(DragLabel) if each.text() == name and each.isVisible())


def control(parent, name, kind=QWidget):
    """The control whose accessible name is `name`, or starts with it and a colon. A visible one comes first.

    As a person would, this turns to a form that holds it, or back from a form to the current study.
    """
    found = [w for w in parent.findChildren(kind) if w.accessibleName().partition(":")[0] == name]
    assert found, f"no control is named {name!r}"
    widget = max(found, key=lambda widget: widget.isVisible())
    if not widget.isVisible() and (pages := getattr(widget.window(), "analysis", None)):
        if (page := pages.page_holding(widget)) in FORMS:
            pages.show_form(page)
        elif page == pages.current != pages.page:
            pages.show_study(page)
    return widget


def click(widget, at=None):
    QTest.mouseClick(widget, LEFT, pos=widget.rect().center() if at is None else QPoint(*map(round, at)))


def press(parent, name):
    """Click a button, and wait for what it starts."""
    click(control(parent, name, QPushButton))
    settle(parent.window(), timeout=600)


def turn_to_page(parent, name, title):
    tabs = control(parent, name, QTabBar)
    index = [tabs.tabText(index) for index in range(tabs.count())].index(title)
    click(tabs, tabs.tabRect(index).center().toTuple())


def drag(widget, start, end, steps=6, button=LEFT):
    path = [QPoint(*map(round, point)) for point in np.linspace(start, end, steps + 1)]
    QTest.mousePress(widget, button, pos=path[0])
    for point in path[1:]:
        QTest.mouseMove(widget, point)
    QTest.mouseRelease(widget, button, pos=path[-1])


def drag_slider(slider, start, end):
    """From one value to another, in the library's units."""
    drag(slider, (slider.x_of(start), 10), (slider.x_of(end), 10))


def type_into(box, text):
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def pixels(image):
    """Shape (height, width, 3), from 0 to 1."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3] / 255


def view_pixels(window):
    return pixels(window.viewport.grabFramebuffer())


def count_hue(picture, colour):
    """How many pixels are that colour under some lighting."""
    wanted = np.array(rgb(colour))
    lengths = np.linalg.norm(picture, axis=-1)
    return int(((picture @ wanted > 0.995 * np.linalg.norm(wanted) * lengths) & (lengths > 0.2)).sum())


def changed(before, after):
    """How many pixels differ visibly."""
    return int((np.abs(before - after).max(axis=-1) > 0.04).sum())
