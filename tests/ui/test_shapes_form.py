"""Interference as the window shows it, and the form of the shapes."""

from PySide6.QtWidgets import QAbstractButton, QLabel

from tests.ui.driving import control, count_hue, settle, type_into, view_pixels
from ui.theme import theme
from ui.widgets.basics import Choice
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import Table


def status_of(window):
    return " ".join(label.text() for label in window.statusBar().findChildren(QLabel))


def choose(choice, key):
    choice.setCurrentIndex(choice.findData(key))
    choice.activated.emit(choice.currentIndex())


def test_sizes_floor_and_obstacles_are_edited_and_what_they_hit_is_shown(open_window):
    window = open_window("stewart-6-6")
    document, verdicts = window.document, [row[-2] for row in control(window, "Modes", Table).rows()]
    assert verdicts[0] == "0" != verdicts[-1]  # home, and its mirror image under the base
    window.analysis.show_form("shapes")
    red = count_hue(view_pixels(window), theme.colours.danger)

    choose(control(window, "Link to size", Choice), "barrel")
    type_into(control(window, "Link's radius", NumberBox), "40")
    settle(window)
    assert document.design.get(("shapes",)) == {"barrel": {"radius": 40}}
    assert "barrel1 hits" in status_of(window)
    assert count_hue(view_pixels(window), theme.colours.danger) > red + 1000
    control(window, "Use the default sizes", QAbstractButton).click()
    assert document.design.get(("shapes",)) is None

    control(window, "Add sphere", QAbstractButton).click()
    settle(window)
    assert "hits" not in status_of(window)
    type_into(control(window, "Obstacle's radius", NumberBox), "200")
    settle(window)
    assert "hits sphere" in status_of(window)
    choose(control(window, "Obstacle's link", Choice), "platform")
    assert document.design.get(("obstacles", "sphere")) == {"shape": "sphere", "radius": 200, "on": "platform"}
    control(window, "Remove the obstacle", QAbstractButton).click()

    type_into(control(window, "Floor's height", NumberBox), "30")
    settle(window)
    assert "hits the floor" in status_of(window)
    floor = control(window, "Floor", QAbstractButton)
    floor.click()
    assert document.design.get(("floor",)) is False
    floor.click()
    assert {"floor", "shapes", "obstacles"}.isdisjoint(document.design.values)
