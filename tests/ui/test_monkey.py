"""Thousands of seeded random actions on the real window, across a preset of every sort."""

import gc
import random
import sys

import numpy as np
from PySide6.QtCore import QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.support import ONE_OF_EACH_SORT
from tests.ui.driving import click, drag, settle, type_into
from ui.widgets.numbers import NumberBox
from ui.widgets.slider import Slider

ACTIONS = 2000


def act(window, chance):
    document, view = window.document, window.viewport

    def one_of(kind, dock):
        return [w for w in window.docks[dock].findChildren(kind) if w.isVisible() and w.isEnabled()]

    def spot(widget):
        return chance.uniform(0, widget.width()), chance.uniform(0, widget.height())

    kind = chance.choices(
        ["slide", "type", "edit", "choice", "key", "click", "drag", "undo", "redo"], [6, 3, 1, 2, 3, 1, 1, 2, 1]
    )[0]
    if kind == "edit":
        window.analysis.show_form("geometry")
    if kind == "slide":
        slider = chance.choice(one_of(Slider, "Motion"))
        start = slider.width() * slider.value() / slider.maximum()
        drag(slider, (start, 10), (start + chance.gauss(0, 12), 10), steps=2)
    elif kind in ("type", "edit") and (boxes := one_of(NumberBox, "Motion" if kind == "type" else "Steps")):
        box = chance.choice(boxes)
        type_into(box, chance.choice([f"{box.value() * chance.uniform(0.8, 1.2):.3f}", "0", "-1", "180", "1e4", "x"]))
    elif kind == "choice" and (choices := one_of(QComboBox, "Motion")):
        QTest.keyClick(chance.choice(choices), chance.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
    elif kind == "key":
        QTest.keyClick(view, chance.choice("[]hhgdfo+-"))
    elif kind == "click":
        click(view, spot(view))
    elif kind == "drag":
        drag(view, spot(view), spot(view), steps=2)
    elif kind in ("undo", "redo"):
        getattr(document.history, kind)()


def visit_every_preset(window, chance, actions):
    for preset in ONE_OF_EACH_SORT:
        window.filing.open_preset(preset)
        for name in window.analysis.offered():
            window.analysis.show_study(name)
        window.analysis.show_study(chance.choice(window.analysis.offered()))
        window.setUpdatesEnabled(False)  # software OpenGL would take most of the time
        for _ in range(actions // len(ONE_OF_EACH_SORT) + 1):
            settle(window)
            act(window, chance)
            c = window.document.configuration
            assert np.abs(c.machine.family.closure(c.state, c.q).error).max() < 1e-9, preset
        window.setUpdatesEnabled(True)
        window.viewport.grabFramebuffer()


def footprint(window):
    """A hidden page keeps the last machine that it showed, so each is first shown the same one."""
    for preset in ("linkage-four-bar", "tripod-3prrs"):
        window.filing.open_preset(preset)
        window.setUpdatesEnabled(False)
        for name in window.analysis.offered_pages():
            window.analysis.choose(name)
        settle(window)
        window.setUpdatesEnabled(True)
    for _ in range(3):
        QTest.qWait(100)
        settle(window)
        gc.collect()
    gc.unfreeze()  # after an import the application freezes all that lives, which would later count as growth
    gc.collect()
    gc.freeze()
    return sys.getallocatedblocks(), len(window.findChildren(QObject)) + len(QApplication.allWidgets())


def test_no_exception_no_open_pose_and_no_growth(window):
    chance = random.Random(2026)
    visit_every_preset(window, chance, ACTIONS // 2)
    blocks, objects = footprint(window)
    visit_every_preset(window, chance, ACTIONS // 2)
    later_blocks, later_objects = footprint(window)
    assert later_objects <= objects + 10
    assert later_blocks < blocks + 10 * ACTIONS // 2  # one configuration kept for each action would be three times this
