"""The everyday job, done with the mouse and keys in a real window."""

import numpy as np
import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QPushButton,
    QScrollArea,
    QSlider,
    QStyleOptionViewItem,
)

import kinematics
from kinematics.exchange.snapshot import Snapshot
from kinematics.model.shapes import Finish
from tests.ui.driving import (
    changed,
    click,
    control,
    count_hue,
    drag,
    drag_slider,
    pixels,
    settle,
    type_into,
    view_pixels,
)
from ui.theme import leg_colour, theme
from ui.viewport.handles import handles
from ui.widgets.numbers import NumberBox
from ui.widgets.player import Player
from ui.widgets.slider import Slider
from ui.window import MainWindow


@pytest.mark.parametrize("share", range(4))
def test_every_preset_is_drawn_in_its_legs_colours_with_named_controls(window, share):
    for preset in kinematics.presets()[share::4]:  # in few windows, since building the panels is most of the cost
        check_preset(window, preset)


def check_preset(window, preset):
    window.filing.open_preset(preset)
    settle(window)
    picture, c = view_pixels(window), window.document.configuration
    parts = c.machine.bodies.parts(c.state, c.q)
    legs = {leg for p in parts if getattr(p, "finish", None) is Finish.LEG for leg in getattr(p, "legs", None) or ()}
    assert legs, preset
    assert all(count_hue(picture, leg_colour(leg)) > 40 for leg in legs), preset
    assert len(control(window, "Modes", QAbstractItemView).rows()) == len(c.machine.forward(c.q)), preset
    for name in window.analysis.offered_pages():
        window.analysis.choose(name)
    for kind in (QAbstractSpinBox, QSlider, QComboBox, QAbstractItemView, QAbstractButton):
        for widget in window.findChildren(kind):
            if widget.isVisible() and not isinstance(widget, QHeaderView) and not widget.objectName():
                assert widget.accessibleName() or getattr(widget, "text", str)(), (preset, widget)
    assert window.minimumSizeHint().width() <= 1366, preset
    assert window.minimumSizeHint().height() <= 700, preset


def test_dragging_a_drive_moves_the_machine_and_is_one_undo_step(window):
    document, before = window.document, view_pixels(window)
    home = document.configuration
    drag_slider(control(window, "theta1", Slider), home.q[3], -0.3)
    c = document.configuration
    assert c.q[3] == pytest.approx(-0.3, abs=0.03)
    assert control(window, "z", NumberBox).value() == pytest.approx(c.pose[0])
    assert changed(before, view_pixels(window)) > 5000
    document.history.undo()
    assert document.configuration is home
    assert not document.history.canUndo()
    document.history.redo()
    assert document.configuration is c


def test_typing_a_pose_with_a_decimal_comma_moves_the_drives(window):
    type_into(control(window, "z", NumberBox), "120,5")
    c = window.document.configuration
    assert c.pose[0] == 120.5
    assert control(window, "theta2", NumberBox).value() == pytest.approx(np.degrees(c.q[4]))


def test_leaving_a_field_does_not_round_its_value(window):
    box, home = control(window, "theta1", NumberBox), window.document.configuration
    box.setFocus()
    QTest.keyClick(box, Qt.Key.Key_Return)
    window.viewport.setFocus()
    assert window.document.configuration is home


def test_an_impossible_request_stops_says_why_and_the_next_one_works(open_window):
    window = open_window("stewart-6-3")
    assert count_hue(view_pixels(window), theme.colours.danger) < 300
    type_into(control(window, "l2", NumberBox), "999")
    assert control(window, "l2", NumberBox).value() == pytest.approx(280)
    assert "leg 2's length is at its upper limit" in control(window, "Notice").text()
    assert count_hue(view_pixels(window), theme.colours.danger) > 1000
    type_into(control(window, "l2", NumberBox), "240")
    assert window.document.configuration.q[1] == 240
    assert not control(window, "Notice").isVisible()


def test_a_mode_is_chosen_by_row_or_key_and_stays_chosen(window):
    document, table = window.document, control(window, "Modes", QAbstractItemView)
    modes = document.solved.modes
    click(table.viewport(), table.visualItemRect(table.item(6, 1)).center().toTuple())
    assert document.configuration is modes[6]
    QTest.keyClick(window.viewport, Qt.Key.Key_BracketRight)
    assert document.configuration.pose == pytest.approx(modes[7].pose)
    chosen = document.configuration
    type_into(control(window, "theta1", NumberBox), "0")
    type_into(control(window, "theta2", NumberBox), "-55")
    settle(window)
    expected = document.machine.follow(chosen, document.configuration.q)
    assert len(document.solved.modes) != 8
    assert document.solved.modes[table.currentRow()].pose == pytest.approx(expected.pose)


def test_clicking_a_ghost_chooses_its_mode(open_window):
    window = open_window("stewart-6-3")
    with_ghosts = view_pixels(window)
    window.document.configure("view", ghosts=False)
    assert changed(with_ghosts, view_pixels(window)) > 3000
    window.document.configure("view", ghosts=True)
    window.viewport.set_camera(window.viewport.camera.orbited(0, -180))
    window.viewport.fit(ghosts=True)
    mirror = window.document.solved.modes[-1]
    click(window.viewport, window.viewport.lens.to_screen(mirror.position + [0, 0, 10]))
    assert window.document.configuration.position == pytest.approx([0, 0, -200], abs=1e-6)


def test_a_branch_is_chosen_for_one_leg_and_the_held_drive_too(window):
    document, home = window.document, window.document.configuration
    window.analysis.show_study("branches")
    QTest.keyClick(control(window, "Leg 2 branch"), Qt.Key.Key_Down)
    c = document.configuration
    assert (c.q != home.q).tolist() == [False, False, False, False, True, False]
    assert c.pose == pytest.approx(home.pose)
    document.go_home()
    QTest.keyClick(control(window, "Hold s1 or θ1"), Qt.Key.Key_Down)
    type_into(control(window, "z", NumberBox), "112")
    assert (document.configuration.q != home.q).tolist() == [True, False, False, False, True, True]


def test_a_geometry_edit_applies_live_and_a_bad_one_waits(window):
    document, before = window.document, view_pixels(window)
    type_into(control(window, "Crank f"), "75")
    assert document.machine.spec.geometry.f == 75
    assert window.isWindowModified()
    assert changed(before, view_pixels(window)) > 2000
    type_into(control(window, "Crank f"), "-5")
    assert "Crank f is -5; it must be greater than 0" in control(window, "Why values are waiting").text()
    assert (control(window, "Crank f").value(), document.machine.spec.geometry.f) == (-5, 75)
    document.history.setIndex(0)
    assert (control(window, "Crank f").value(), window.isWindowModified()) == (60, False)


def test_an_edit_that_puts_home_out_of_reach_moves_home(window):
    type_into(control(window, "Crank f"), "20")
    assert "home is now here" in control(window, "Notice").text()
    assert window.document.machine.home.pose == pytest.approx(window.document.configuration.pose, abs=1e-8)


def test_limits_are_edited_and_cleared_in_their_table(window):
    table = control(window, "Limits", QAbstractItemView)
    table.item(3, 1).setText("-50")
    assert not window.document.configuration.within_limits
    table.item(3, 1).setText("")
    assert window.document.machine.limits.upper[3] == np.inf
    table.item(6, 0).setText("12,5")
    assert window.document.machine.limits.lower[6:9] == pytest.approx(np.radians([12.5] * 3))


def test_a_doubtful_design_is_warned_of(window):
    window.document.edit({("platform_mass",): {"mass": 1, "inertia": [0.1, 0.1, 0.9]}}, "Edit")
    shown = [each.text() for each in window.docks["Modes"].findChildren(QLabel) if each.isVisible()]
    assert any("inertia" in text for text in shown)


def test_ratings_are_pasted_from_a_spreadsheet(window):
    QApplication.clipboard().setText("20\t150\n" * 3 + "90\t2,5\n" * 3)
    control(window, "Drive ratings", QAbstractItemView).paste()
    limits = window.document.machine.limits
    assert limits.rate == pytest.approx([20] * 3 + [np.pi / 2] * 3)
    assert limits.force.tolist() == [150] * 3 + [2.5] * 3


def test_the_modes_get_the_height_that_the_sliders_do_not_need(window):
    modes, before = window.docks["Modes"], window.docks["Modes"].height()
    window.filing.open_preset("linkage-four-bar")
    settle(window)
    assert modes.height() > before + 200
    assert not control(window, "Motion").findChild(QScrollArea).verticalScrollBar().maximum()


def test_pose_sliders_show_what_is_within_reach(open_window, qtbot):
    window = open_window("stewart-6-3")
    slider, across = control(window, "z", Slider), window.document.configuration.q[0] ** 2 - 200**2
    qtbot.waitUntil(lambda: slider.band is not None)
    level = slider.band
    assert level == pytest.approx(np.sqrt(np.array([180, 280]) ** 2 - across), abs=0.1)
    type_into(control(window, "roll", NumberBox), "15")
    qtbot.waitUntil(lambda: slider.band[1] < level[1] - 10)


def test_home_takes_back_a_sliders_grown_span(open_window, qtbot):
    window = open_window("stewart-6-3")
    slider = control(window, "z", Slider)
    qtbot.waitUntil(lambda: slider.band is not None)
    first = slider.span
    window.document.step_mode(-1)
    qtbot.waitUntil(lambda: slider.span[0] < 0)
    window.document.go_home()
    qtbot.waitUntil(lambda: slider.span == pytest.approx(first))


@pytest.mark.parametrize(
    ("preset", "index"), [("stewart-6-6", 0), ("stewart-6-6", 5), ("tripod-3prrs", 0), ("tripod-3prrs", 1)]
)
def test_dragging_a_handle_moves_that_coordinate_alone(open_window, preset, index):
    window = open_window(preset)
    view, document = window.viewport, window.document
    document.configure("view", handles=True)
    home, handle = document.configuration, next(h for h in view.handles if h.index == index)
    path = view.lens.to_screen(handle.path(view.lens))
    drag(view, *(path[[6, 8]] if handle.turns else path[[12, 15]]))
    moved = document.configuration.pose - home.pose
    assert moved[index] == pytest.approx(np.pi / 16 if handle.turns else 13.8 * view.lens.pixel, rel=0.25)
    assert np.count_nonzero(moved) == document.history.count() == 1


def test_orbit_pan_and_fit(window):
    view, first = window.viewport, window.viewport.camera
    drag(view, (30, 30), (80, 30))
    assert view.camera.azimuth == pytest.approx(first.azimuth - 20)
    target = np.array(view.camera.target)
    drag(view, (30, 30), (70, 60), button=Qt.MouseButton.RightButton)
    assert view.lens.to_screen(target) == pytest.approx([view.width() / 2 + 40, view.height() / 2 + 30])
    view.fit()
    corners = view.lens.to_screen(view.assembly.outline)
    assert (corners > 0).all()
    assert (corners < [view.width(), view.height()]).all()


def test_the_dark_theme_reaches_the_view(window):
    light = view_pixels(window).mean()
    theme.apply("dark")
    dark = view_pixels(window).mean()
    theme.apply("light")
    assert dark < 0.35 < 0.7 < light


def test_undo_works_from_the_field_just_typed_into(window):
    type_into(box := control(window, "Crank f"), "75")
    QTest.keyClick(box, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert window.document.machine.spec.geometry.f == box.value() == 60


def test_a_machine_that_leaves_the_view_is_fitted_again(window, qtbot):
    view = window.viewport
    type_into(control(window, "z", NumberBox), "149")
    assert view.lens.to_screen(view.assembly.outline).min() < 0
    qtbot.waitUntil(lambda: bool(view.lens.to_screen(view.assembly.outline).min() > 0))


def test_a_workspace_that_outgrows_the_view_is_fitted(open_window, qtbot):
    window = open_window("stewart-dietmaier")
    window.document.configure("workspace", grid=16)
    window.analysis.show_study("workspace").run()
    settle(window)
    view, surface = window.viewport, window.document.results["workspace"].boundary.vertices
    qtbot.waitUntil(lambda: bool(view.lens.to_screen(surface).min() > 0))
    assert (view.lens.to_screen(surface) < [view.width(), view.height()]).all()


def test_tab_follows_the_screen(window):
    control(window, "s1", Slider).setFocus()
    names = []
    for _ in range(4):
        names.append((window.focusWidget().accessibleName()[:2], type(window.focusWidget())))
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
    assert names == [("s1", Slider), ("s1", NumberBox), ("s2", Slider), ("s2", NumberBox)]


def test_steering_the_machine_pauses_an_animation(open_window, qtbot):
    window = open_window("linkage-four-bar")
    (player,) = [each for each in window.findChildren(Player) if each.isVisible()]
    player.play()
    qtbot.waitUntil(lambda: window.document.frame is not None)
    assert player.playing
    window.document.go_home()
    assert not player.playing
    assert window.document.frame is None


def test_a_small_screen_keeps_the_status_bar_in_sight(window, monkeypatch):
    screen = window.screen().availableSize()
    monkeypatch.setattr("ui.docks.arrangement._SIZE", screen)
    small = MainWindow(Snapshot(window.document.configuration))
    assert small.isMaximized()
    assert small.height() < screen.height() - 30  # room for a title bar, once it is restored
    small.close()


def test_a_copied_table_has_its_row_names_and_pastes_back(open_window):
    window = open_window("stewart-dietmaier")
    table, design = control(window, "Base joints", QAbstractItemView), window.document.machine.spec.geometry
    table.copy()
    assert QApplication.clipboard().text().splitlines()[:3] == ["\tx\ty\tz", "1\t0\t0\t0", "2\t1.107915\t0\t0"]
    table.item(1, 0).setText("1.1")
    table.paste()
    assert window.document.machine.spec.geometry == design


def test_handles_are_at_the_pivot_and_the_workspace_at_the_tool(open_window):
    tool = {("tool", "position"): [0, 20, 60], ("tool", "pivot"): [10, 0, 30], ("home", "pose"): [0, 20, 260, 0, 0, 0]}
    window = open_window(kinematics.load("stewart-6-3").edited(tool))
    view, document = window.viewport, window.document
    document.configure("view", handles=True)
    type_into(control(window, "roll", NumberBox), "5")
    assert np.array([handle.centre for handle in view.handles]) == pytest.approx(
        np.tile([10, 20, 290], (6, 1)), abs=0.01
    )
    view.fit()
    assert all(view.lens.to_screen(handle.path(view.lens)).min() > 0 for handle in view.handles)
    document.configure("workspace", grid=16)
    window.analysis.show_study("workspace").run()
    settle(window)
    drawn, found = document.layers["workspace"][0].vertices, document.results["workspace"].boundary.vertices
    assert drawn[: len(found)] == pytest.approx(found)
    assert control(window, "What the scan kept fixed").text() == "At roll 5.00°, pitch 0.00°, yaw 0.00°"


def test_joints_turned_into_points_are_in_sight_with_no_number_cut_off(open_window):
    window = open_window("stewart-6-3")
    design, switch = window.docks["Steps"], control(window, "Enter joints as points", QPushButton)
    assert not switch.visibleRegion().isEmpty()
    click(switch)
    settle(window)
    assert design.isAncestorOf(window.focusWidget())
    table, option = control(design, "Base joints", QAbstractItemView), QStyleOptionViewItem()
    assert not table.visibleRegion().isEmpty()
    cell = table.model().index(0, 1)
    table.initViewItemOption(option)
    for width in (table.visualRect(cell).width(), 60):
        option.rect = QRect(0, 0, width, 20)
        table.itemDelegate().initStyleOption(option, cell)
        assert option.fontMetrics.horizontalAdvance(option.text) < width
        assert float(option.text) == pytest.approx(float(cell.data()), abs=0.01)
    assert len(option.text) < len(cell.data())


def test_one_limit_is_typed_into_every_selected_cell(open_window):
    window = open_window("stewart-6-3")
    table = control(window, "Limits", QAbstractItemView)
    table.setCurrentCell(0, 1)
    for _ in range(5):
        QTest.keyClick(table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    table.currentItem().setText("300")
    assert window.document.machine.stroke.tolist() == [[180, 300]] * 6


def test_the_side_docks_outlast_a_small_window_and_a_reset_shares_their_height(open_window, qtbot):
    window = open_window("linkage-four-bar")
    size, widths = window.size(), [dock.width() for dock in window.docks.all()][:3]
    for each in (window.minimumSizeHint(), size):
        window.resize(each)
        settle(window)
    assert [dock.width() for dock in window.docks.all()][:3] == widths
    window.docks.reset()
    qtbot.waitUntil(lambda: window.docks["Modes"].height() > 2 * window.docks["Motion"].height())


def test_f6_goes_from_panel_to_panel(window):
    control(window, "s1", Slider).setFocus()
    for wanted in (control(window, "Modes", QAbstractItemView), window.viewport, control(window, "Step")):
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_F6)
        assert window.focusWidget() is wanted


def test_a_linkage_opens_on_its_cycle_and_a_snapshot_on_its_own_study(window):
    window.analysis.show_study("velocity")
    saved = window.document.snapshot("", b"")
    window.filing.open_preset("linkage-four-bar")
    assert window.analysis.current == "cycle"
    window.document.open(saved)
    assert window.analysis.current == "velocity"


def test_a_screenshot_holds_the_notice(window, tmp_path):
    window.save_screenshot(tmp_path / "before.png")
    window.document.notify("A notice that belongs in the picture.")
    window.save_screenshot(tmp_path / "after.png")
    assert changed(*(pixels(QImage(tmp_path / name)) for name in ("before.png", "after.png"))) > 500


@pytest.mark.parametrize("preset", kinematics.presets())
def test_every_pose_coordinate_has_a_handle(preset):
    home = kinematics.load(preset).home
    assert [handle.index for handle in handles(home)] == list(range(len(home.pose)))
