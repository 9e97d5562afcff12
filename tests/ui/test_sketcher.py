"""Sketching a linkage by mouse and keyboard."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton, QTableWidget, QToolButton

from kinematics.analysis.cycle import cycle
from kinematics.families.linkage.sketch import Sketch
from tests.ui.driving import click, control, count_hue, drag, settle, type_into, view_pixels
from tests.ui.starting import new_design
from ui.scene_items import Arrows, Caption
from ui.sketcher.marks import LOAD_COLOUR
from ui.theme import theme
from ui.widgets.numbers import NumberBox, parse_number


@pytest.fixture
def blank(open_window):
    window = open_window("linkage-four-bar")
    new_design(window, "Planar linkage")
    return window


def sketch_of(window):
    return Sketch.read(window.document.design.values)


def pixel(window, place):
    """A joint's, or a point's."""
    place = sketch_of(window).joints[place] if isinstance(place, str) else complex(place)
    at = window.viewport.lens.to_screen(np.array([place.real, place.imag, 0.0]))
    assert window.viewport.rect().contains(*map(round, at)), f"{place} is out of view"
    return at


def use(window, tool, *places):
    click(control(window, f"{tool} tool", QToolButton))
    for place in places:
        window.viewport.setFocus()
        click(window.viewport, pixel(window, place))
        settle(window)


def type_on(window, text):
    """Into whatever has the focus."""
    QTest.keyClicks(QApplication.focusWidget(), text)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    settle(window)


def enter(window, name, text, kind=NumberBox):
    type_into(control(window, name, kind), str(text))
    settle(window)


def said(window):
    return tuple(control(window, name, QLabel).text() for name in ("Freedoms", "Next step"))


def length(window, start, end):
    joints = sketch_of(window).joints
    return abs(joints[end] - joints[start])


def middle(window, link):
    return sketch_of(window).middle(link)


def press_torque(force, mass, rpm, count=3600):
    """By virtual work, from the ram's height alone. In metres, with the knuckle to the left of the ram's line."""
    angles = np.arange(count) * 2 * np.pi / count
    pin, top = -0.2 + 0.035 * np.exp(1j * angles), 0.15j
    rod, upper, lower, apart = 0.155, 0.165, 0.17, np.abs(top - pin)
    knuckle = pin + (top - pin) / apart * rod * np.exp(
        -1j * np.arccos((rod**2 + apart**2 - upper**2) / (2 * rod * apart))
    )
    height = knuckle.imag - np.sqrt(lower**2 - knuckle.real**2)
    step = 2 * np.pi / count
    slope = (np.roll(height, -1) - np.roll(height, 1)) / (2 * step)
    acceleration = (np.roll(height, -1) - 2 * height + np.roll(height, 1)) / step**2 * (rpm * np.pi / 30) ** 2
    return (mass * (9.81 + acceleration) - force) * slope


def test_a_six_bar_press_is_drawn_from_nothing_up_to_its_motors_torque(blank, qtbot):
    window, document = blank, blank.document
    refusals = []
    document.notice_changed.connect(lambda: document.notice and refusals.append(document.notice.text))
    assert (window.analysis.page, window.viewport.camera.elevation) == ("sketch", 90)
    assert "Choose Link" in said(window)[1]

    use(window, "Link", -200, -200 + 50j)
    type_on(window, "35")
    assert said(window) == ("3 freedoms, 0 driven", "Nothing is fixed. Choose Ground, and click a pivot.")
    use(window, "Link", "B", -50)
    use(window, "Link", "C", 150j)
    use(window, "Link", "C", -150j)
    use(window, "Ground", "A", "D")
    assert said(window)[0] == "2 freedoms, 0 driven"
    assert "free end of link4" in said(window)[1]
    use(window, "Slider", "E", "D")
    enter(window, "Name of the link", "ram", QLineEdit)
    assert said(window) == ("1 freedom, 0 driven", "Choose Drive, and click the link that the motor moves.")
    use(window, "Select", middle(window, "link2"))
    enter(window, "Length B–C", 155)
    assert not document.has_machine
    view = window.viewport.geometry()
    use(window, "Drive", middle(window, "link1"))
    type_on(window, "90")
    assert document.has_machine
    assert window.viewport.geometry() == view
    assert said(window)[0] == "1 freedom, 1 driven"
    for link, ends, value in (("link3", "C–D", 165), ("link4", "C–E", 170)):
        use(window, "Select", middle(window, link))
        enter(window, f"Length {ends}", value)
    use(window, "Mass", "E")
    type_on(window, "20")
    use(window, "Load", "E")
    enter(window, "Force y", 5000)

    joints = sketch_of(window).joints
    assert (joints["A"], joints["D"], joints["E"].real) == (-200, 150j, pytest.approx(0, abs=1e-9))
    assert [length(window, *ends) for ends in ("AB", "BC", "CD", "CE")] == pytest.approx([35, 155, 165, 170])
    follower = window.analysis.plots.currentWidget()._follower
    qtbot.waitUntil(lambda: follower.survey is not None)  # the plots keep up
    assert follower.survey.cycle.machine is document.machine
    assert not [name for name in document.layers if name.startswith("cycle")]
    for name in ("dark", "light"):
        theme.apply(name)
        settle(window)
        assert count_hue(view_pixels(window), LOAD_COLOUR) > 50

    click(control(window, "Show cycle", QPushButton))
    settle(window)
    torque = press_torque(force=5000, mass=20, rpm=90)
    peak, rms = np.abs(torque).max(), np.sqrt(np.mean(torque**2))
    found = cycle(document.machine, 3600)
    assert (found.peak_torque, np.sqrt(np.mean(found.torque**2))) == pytest.approx((peak, rms), rel=1e-5)
    table = control(window, "Drive summary", QTableWidget)
    headings = [table.horizontalHeaderItem(column).text().split()[:2] for column in range(table.columnCount())]
    shown = [table.item(0, headings.index([word, "torque"])).text() for word in ("Peak", "RMS")]
    assert list(map(parse_number, shown)) == pytest.approx([peak, rms], rel=1e-3)
    assert count_hue(view_pixels(window), LOAD_COLOUR) > 50
    assert not refusals


def test_a_linkage_is_drawn_by_keyboard_alone(blank):
    def type_points(tool, *places):
        QTest.keyClick(control(blank, f"{tool} tool", QToolButton), Qt.Key.Key_Space)
        for x, y in places:
            box = control(blank, "Click at x", NumberBox)
            box.setFocus()
            box.selectAll()
            QTest.keyClicks(box, f"{x}\t")
            type_on(blank, str(y))

    type_points("Plate", (0, 0), (1200.5, 300), (500, 400), (0, 0))
    type_points("Ground", (0, 0))
    type_points("Cylinder", (300, -200), (500, 400))
    assert sketch_of(blank).links == {"ground": ("A", "D"), "link1": ("A", "B", "C")}
    assert blank.document.machine.home.q == pytest.approx([np.hypot(200, 600)])
    QTest.qWait(300)
    assert pixel(blank, 1200.5 + 300j) is not None  # the view has followed


def test_joints_are_joined_by_dragging_and_deleted_by_key_and_each_is_one_undo_step(blank):
    document, view = blank.document, blank.viewport
    use(blank, "Link", 0, 50j, 100j, 150 + 100j, 150 + 100j, 150)
    use(blank, "Ground", "A", "E")
    use(blank, "Drive", 25j)
    assert said(blank)[0] == "3 freedoms, 1 driven"
    apart = document.design
    drag(view, pixel(blank, "C"), pixel(blank, "B") + 3)
    settle(blank)
    assert sketch_of(blank).links["link2"] == ("B", "D")
    assert document.has_machine
    joined = document.design
    use(blank, "Select", "D")
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert list(sketch_of(blank).links) == ["ground", "link1"]
    for design in (joined, apart):
        document.history.undo()
        assert document.design == design
    use(blank, "Link", -100)
    QTest.keyClick(view, Qt.Key.Key_Escape)
    click(view, pixel(blank, -100j))
    assert document.design == apart


def test_a_load_goes_on_a_link_where_it_stands_and_is_drawn_as_it_moves(open_window):
    window = open_window("linkage-four-bar")
    document = window.document
    document.page_requested.emit("sketch")
    drawn, page = sketch_of(window), control(window, "Select tool").parentWidget()
    document.move_drive(0, document.configuration.q[0] + 1)
    q, link = document.configuration.q, drawn.moving[-1]
    joint = next(joint for joint in drawn.links[link] if joint not in drawn.links["ground"])
    use(window, "Load", page.editor.sketch.joints[joint])
    enter(window, "Force x", 75)
    load = sketch_of(window).loads[-1]
    assert (load.link, complex(*load.at)) == (link, pytest.approx(drawn.joints[joint]))
    assert (sketch_of(window).joints, document.configuration.q) == (drawn.joints, q)
    document.page_requested.emit("geometry")
    document.move_drive(0, q[0] + 1)
    tip = [item for item in document.layers["loads"] if isinstance(item, Arrows)][-1].end[0]
    assert complex(*tip[:2]) == pytest.approx(page.editor.sketch.joints[joint], abs=0.03 * drawn.size)
    assert "125 N" in [item.text for item in document.layers["loads"] if isinstance(item, Caption)]
    assert "sketch" not in document.layers
    document.show_frame(document.machine.home)
    tip = [item for item in document.layers["loads"] if isinstance(item, Arrows)][-1].end[0]
    assert complex(*tip[:2]) == pytest.approx(drawn.joints[joint], abs=0.03 * drawn.size)


def test_what_cannot_be_drawn_is_explained_and_changes_nothing(blank):
    use(blank, "Link", 0, 100)
    design = blank.document.design
    for act, words in (
        (lambda: type_on(blank, "-5"), "must be greater than 0"),
        (lambda: enter(blank, "Name of the link", "A", QLineEdit), "The name A is taken"),
        (lambda: enter(blank, "Joints of the link", "A, Q", QLineEdit), "There is no joint Q"),
        (lambda: use(blank, "Drive", 50), "link1 cannot be driven"),
        (lambda: use(blank, "Mass", 100j), "no moving link here"),
        (lambda: use(blank, "Cylinder", "A", "B"), "could not extend"),
    ):
        act()
        assert words in blank.document.notice.text
        assert blank.document.design == design


def test_limits_that_go_when_joints_are_joined_by_dragging_are_named(blank):
    document = blank.document
    use(blank, "Link", 0, 50j, 100j, 150 + 100j, 150 + 100j, 150)
    use(blank, "Ground", "A", "E")
    use(blank, "Drive", 25j)
    document.propose({("limits", "transmission"): [[10, 170], [10, 170]]}, "Limit two transmission angles")
    drag(blank.viewport, pixel(blank, "C"), pixel(blank, "B") + 3)
    settle(blank)
    assert document.has_machine
    assert "The limits on transmission no longer fit" in document.notice.text
