"""Building a mechanism of bodies and joints in the window."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from kinematics.machine.building.sketch import read_sketch
from tests.ui.building import (
    choose_kind,
    click_at,
    drag_point,
    enter,
    field,
    on_screen,
    pick,
    press,
    select,
    selected,
    tick,
)
from tests.ui.driving import LEFT, click, control, count_hue, drag, drag_slider, settle, turn_to_page, view_pixels
from tests.ui.starting import new_design
from ui.scene_items import Caption
from ui.theme import leg_colour
from ui.widgets.slider import Slider


def freedoms(window):
    return field(window, "Freedoms").text()


def place_of(window, name, end=0):
    return read_sketch(window.document.design).parts[name].points[end].tolist()


def building(window):
    turn_to_page(window, "Step", "Describe")
    click(control(window, "Builder", QPushButton))
    assert window.analysis.page == "builder"
    return window


@pytest.fixture
def ankle(open_window):
    window = building(open_window("ankle"))
    window.viewport.look_from("Front")
    return window


def test_a_telescopic_leg_follows_a_place_that_is_typed(open_window):
    window = building(open_window("3-rps"))
    joints = read_sketch(window.document.design).structure.joints
    foot, head = (next(joint for joint in joints if joint.type == kind) for kind in ("revolute", "spherical"))
    select(window, head.name)
    enter(window, "Place", *(1.05 * head.at).round().tolist())
    assert window.document.machine.home.q[0] == pytest.approx(np.linalg.norm((1.05 * head.at).round() - foot.at))


def test_an_unfinished_mechanism_is_drawn_without_a_stand_in_and_reopened(window, tmp_path):
    document, view = window.document, window.viewport
    new_design(window, "Bodies and joints")
    assert count_hue(view_pixels(window)[:-100], leg_colour(0)) == 0  # above the compass
    assert not control(window, "Forward margin").isVisible()
    press(window, "Add")
    choose_kind(window, "Rod", "body1", "platform")
    press(window, "Place")
    for end in ((50, 0, 0), (50, 0, 100)):
        click_at(window, end)
    assert [place_of(window, "rod1", end) for end in (0, 1)] == [[50, 0, 0], [50, 0, 100]]
    press(window, "Place")
    QTest.keyClick(view, Qt.Key.Key_Escape)
    assert not field(window, "Place").isChecked()
    document.save(path := tmp_path / "half.toml")
    window.filing.open_preset("delta")
    assert "builder" not in document.layers
    window.filing.open_path(path)
    settle(window)
    assert [caption.text for caption in view.items(Caption)] == ["hinge1", "rod1"]
    assert "body1 and platform can still move" in field(window, "Next step").text()
    corners = on_screen(window, [(0, 0, 0), (50, 0, 100)])
    assert ((corners > 0) & (corners < view.size().toTuple())).all()
    assert np.ptp(corners[:, 1]) > view.height() / 3


@pytest.mark.parametrize("way", [("y", "z"), ("z", "y")])
def test_an_axis_is_typed_in_any_order_and_the_pose_follows(window, way):
    new_design(window, "Bodies and joints")
    pick(window, "To body", "platform")
    press(window, "Add")
    tick(window, "Driven")
    for name in way:
        enter(window, f"Axis, {name}", {"y": 1, "z": 0}[name])
    assert window.document.draft is None
    assert [coordinate.name for coordinate in window.document.machine.family.pose] == ["pitch"]


def test_a_drag_snaps_builds_nothing_until_it_ends_and_is_one_undo_step(ankle):
    document, view = ankle.document, ankle.viewport
    machine = document.machine
    start, end = (QPoint(*map(round, at)) for at in on_screen(ankle, [(0, 40, 200), (19.6, 40, 141)]))
    QTest.mousePress(view, LEFT, pos=start)
    QTest.mouseMove(view, end)
    assert (document.machine, document.history.count(), selected(ankle)) == (machine, 0, "left")
    assert "20, 40, 140 mm" in [caption.text for caption in view.items(Caption)]
    QTest.mouseRelease(view, LEFT, pos=end)
    assert document.machine.design.get(("geometry", "joints", "left", "at")) == [20, "half_width", 140]
    document.history.undo()
    assert document.machine is machine


def test_an_arrow_moves_one_coordinate_and_a_joint_snaps_on_to_another(ankle):
    ankle.viewport.look_from("Isometric")
    click_at(ankle, (0, -40, 140))
    assert selected(ankle) == "right"
    seized = np.array([0, -40, 140 + 40 * ankle.viewport.lens.pixel])
    drag(ankle.viewport, on_screen(ankle, seized), on_screen(ankle, seized + (0, 0, 30)) + (25, 0))
    assert place_of(ankle, "right") == [0, -40, 170]
    drag_point(ankle, (0, -40, 170), (1, 40, 201))
    assert place_of(ankle, "right") == [0, 40, 200]
    click_at(ankle, (0, 40, 200))
    assert selected(ankle) == "left"


def test_a_joint_is_dragged_out_of_symmetry_or_with_its_copies(open_window):
    window = building(open_window("3-rps"))
    balls = [
        name for name, part in read_sketch(window.document.design).parts.items() if part.connection.type == "spherical"
    ]
    window.viewport.look_from("Top")
    tick(window, "Keep legs alike")
    drag_point(window, (120, 0, 280), (150, 0, 280))
    assert [np.hypot(*place_of(window, name)[:2]) for name in balls] == pytest.approx([150] * 3)
    tick(window, "Keep legs alike")
    drag_point(window, (150, 0, 280), (100, 0, 280))
    assert [np.hypot(*place_of(window, name)[:2]) for name in balls] == pytest.approx([100, 150, 150])
    assert window.document.draft is None
    assert "written out" in window.document.notice.text


def test_parts_are_connected_renamed_and_deleted(ankle):
    document = ankle.document
    select(ankle, "left_horn")
    enter(ankle, "Name", "foot")
    assert ("already a body" in document.notice.text, selected(ankle)) == (True, "left_horn")
    enter(ankle, "Name", "crank")
    select(ankle, "right_rod")
    pick(ankle, "First body", "crank")
    assert document.design.get(("geometry", "rods", "right_rod", "bodies")) == ["crank", "foot"]
    QTest.keyClick(ankle.viewport, Qt.Key.Key_Delete)
    assert (freedoms(ankle), document.has_machine) == ("3 freedoms, 2 driven", False)
    select(ankle, "ankle")
    pick(ankle, "Type", "Revolute")
    select(ankle, "right_horn")
    press(ankle, "Delete")
    assert [drive.name for drive in document.machine.family.drives] == ["left"]
    while document.history.canUndo():
        document.history.undo()
    assert (freedoms(ankle), document.modified) == ("2 freedoms, 2 driven", False)


def test_moving_a_slider_brings_the_machine_back(ankle):
    assert not ankle.viewport.machine_solids
    drag_slider(control(ankle, "left", Slider), 0, 0.3)
    assert ankle.viewport.machine_solids


def test_any_design_becomes_bodies_and_joints_and_says_what_is_left_out(open_window):
    window = open_window("stewart-6-3")
    document = window.document
    document.edit({("tool",): {"position": [0, 0, 20]}}, "Edit")
    before = document.machine
    building(window)
    press(window, "Edit as bodies and joints")
    assert (document.machine.spec.family, freedoms(window)) == ("general", "6 freedoms, 6 driven")
    assert "no place for tool" in document.notice.text
    np.testing.assert_allclose(document.machine.home.q, before.home.q)
    document.history.undo()
    assert (document.machine, document.layers.get("builder")) == (before, None)
    turn_to_page(window, "Step", "Analyse")
    QTest.qWaitForWindowActive(window)
    QTest.keyClick(window, Qt.Key.Key_B, Qt.KeyboardModifier.ControlModifier)
    assert (document.machine.spec.family, window.analysis.page) == ("general", "builder")
