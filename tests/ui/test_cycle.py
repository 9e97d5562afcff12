"""The cycle study, used with the mouse and keys."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QCheckBox, QLabel, QPushButton, QToolButton

from kinematics.analysis.cycle import cycle
from kinematics.machine.linkages import linkage_of
from tests.kinematics.families.linkage.beyond_dyads import five_bar, triad
from tests.kinematics.families.linkage.samples import four_bar
from tests.ui.driving import changed, click, control, drag, drag_slider, settle, turn_to_page, type_into, view_pixels
from ui import dialogs
from ui.scene_items import Arrows, Caption, Grip, Lines
from ui.widgets.basics import Choice
from ui.widgets.numbers import NumberBox
from ui.widgets.plots import Plot
from ui.widgets.slider import Slider
from ui.widgets.tables import NumberTable, Table


@pytest.fixture
def window(open_window):
    return open_window("linkage-four-bar")


def panel_of(window):
    settle(window)
    return window.analysis.show_study("cycle")


def choose(window, name, index):
    choice = control(window, name, Choice)
    choice.setCurrentIndex(index)
    choice.activated.emit(index)
    choice.textActivated.emit(choice.currentText())


def words(panel):
    return " ".join(each.text() for each in panel.findChildren(QLabel))


def test_playing_scrubbing_and_the_plot_all_turn_the_crank(window, qtbot):
    document, before = window.document, view_pixels(window)
    assert window.analysis.current == "cycle"
    drag_slider(control(window, "Scrub the cycle", Slider), 0, 25)
    assert document.shown.q[0] - document.machine.home.q[0] == pytest.approx(np.pi / 2, abs=0.1)
    assert changed(before, view_pixels(window)) > 3000
    plot = control(window, "Cycle plot", Plot)
    plot.clicked.emit(-90, 0)
    assert document.shown.q == pytest.approx([-np.pi / 2])
    type_into(control(window, "phi", NumberBox), "10")
    settle(window)
    qtbot.waitUntil(lambda: [item.value() for item in plot.item.items if hasattr(item, "value")] == pytest.approx([10]))
    click(play := control(window, "Play the cycle", QToolButton))
    qtbot.waitUntil(lambda: document.shown.q[0] > 0.3)
    window.filing.open_preset("linkage-watt")
    assert not play.isChecked()


def test_a_dragged_joint_changes_the_results_and_is_one_undo_step(window):
    document, panel, lens = window.document, panel_of(window), window.viewport.lens
    machine, torque = document.machine, panel.cycle.peak_torque
    drag(window.viewport, *lens.to_screen(np.array([[24, 32, 0], [15, 20, 0.0]])), steps=3)
    settle(window)
    assert document.machine.spec.geometry.joints["B"] == pytest.approx((15, 20), abs=1)
    assert panel.cycle.peak_torque == cycle(document.machine, 720).peak_torque < 0.8 * torque
    document.history.undo()
    settle(window)
    assert (document.machine, panel.cycle.peak_torque) == (machine, torque)


@pytest.mark.parametrize(("build", "said"), [(triad, "The crank rocks"), (five_bar, "this linkage has 2 drives")])
def test_a_joint_of_any_linkage_can_be_dragged(open_window, build, said):
    window = open_window(build())
    document, panel = window.document, panel_of(window)
    assert said in words(panel)
    drawn = np.array([*document.machine.spec.geometry.joints["C"], 0])
    next(grip for grip in window.viewport.items(Grip) if grip.point == pytest.approx(drawn)).dragged(1.02 * drawn)
    settle(window)
    assert document.machine.spec.geometry.joints["C"] == pytest.approx(1.02 * drawn[:2], rel=1e-3)
    assert said in words(panel)


def test_the_linkage_and_its_cycle_follow_a_joint_before_it_is_let_go(window):
    document, panel = window.document, panel_of(window)
    grip = next(grip for grip in window.viewport.items(Grip) if grip.point[:2] == pytest.approx([24, 32]))
    document.begin_drag()
    for x in (22, 20, 18):
        grip.dragged(np.array([x, 25, 0.0]))
    assert document.machine.spec.geometry.joints["B"] == (24, 32)
    settle(window)
    assert document.machine.spec.geometry.joints["B"] == pytest.approx((18, 25))
    assert panel.cycle.machine is document.machine
    grip.dragged(np.array([15, 20, 0.0]))
    document.end_drag()
    settle(window)
    assert document.machine.spec.geometry.joints["B"] == pytest.approx((15, 20))
    assert document.history.count() == 1


def test_a_joint_gives_one_design_whether_typed_or_dragged_by_any_way(window):
    document = window.document
    type_into(control(window, "C, value 2", NumberBox), "130")
    settle(window)
    typed, torque = document.machine.spec, panel_of(window).cycle.peak_torque
    document.history.undo()
    settle(window)
    grip = next(grip for grip in window.viewport.items(Grip) if grip.point[:2] == pytest.approx([144, 82]))
    document.begin_drag()
    for place in ([104, 192, 0.0], [144, 130, 0.0]):  # the first puts the coupler's three joints in line
        grip.dragged(np.array(place))
        settle(window)
    document.end_drag()
    settle(window)
    assert document.machine.spec.load[0].at == typed.load[0].at == (144, 130)
    assert document.machine.spec.mass["coupler"].centre == pytest.approx(typed.mass["coupler"].centre)
    assert panel_of(window).cycle.peak_torque == pytest.approx(torque)


def test_typed_lengths_and_pin_sizes_apply_at_once_or_are_refused(window):
    document, pins = window.document, control(window, "Pin loads", Table)
    stress = float(pins.rows()[0][3])
    type_into(control(window, "Pin diameter", NumberBox), "12")
    settle(window)
    assert float(pins.rows()[0][3]) == pytest.approx(stress / 8, rel=1e-3)
    turn_to_page(window, "Pages of the cycle", "Links")
    table = control(window, "Link lengths", NumberTable)
    before = table.rows()
    for text in ("35,5", "900"):
        table.setCurrentCell(1, 0)
        table.editItem(table.item(1, 0))
        type_into(table.viewport().focusWidget(), text)
        settle(window)
        assert table.rows() == [before[0], ["35.5"], *before[2:]]
    assert "A–B cannot be 900" in document.notice.text


def test_dyads_are_added_and_removed_without_the_file(window):
    turn_to_page(window, "Pages of the cycle", "Groups")
    for kind in (0, 1):
        choose(window, "Kind of dyad", kind)
        click(control(window, "Add dyad", QPushButton))
        settle(window)
    assert [cells[0][2:] for cells in control(window, "Assur groups", Table).rows()] == [
        "Crank",
        "1 RRR",
        "2 RRR",
        "3 RRP",
    ]
    assert len(window.document.solved.modes) > 2
    for _ in range(3):
        click(control(window, "Remove dyad", QPushButton))
        settle(window)
    assert linkage_of(window.document.machine).moving == ["crank"]


def test_the_cycle_follows_the_chosen_mode_and_leaves_nothing_behind(window):
    document, panel, items = window.document, panel_of(window), window.viewport.items
    document.remember("view", labels=False)  # which hides the loads and the centres of mass
    assert (len(list(items(Grip))), len(list(items(Lines))), len(list(items(Arrows)))) == (5, 3, 1)
    document.step_mode(1)
    assert panel_of(window).cycle.joints["C"].position[:, 1].max() < 0
    click(control(window, "Forces", QCheckBox))
    assert not list(items(Arrows))
    document.go_to(four_bar().home, "Replace")
    assert panel_of(window).cycle.machine is document.machine
    window.analysis.show_study("velocity")
    assert not panel.isVisible()
    assert not [name for name in document.layers if name.startswith("cycle")]


def test_dead_points_are_marked_in_the_figures_the_view_and_the_export(open_window, monkeypatch, tmp_path):
    window = open_window(four_bar(b=(0, 2), c=(2, 2)))
    panel, plot = panel_of(window), control(window, "Cycle plot", Plot)
    assert "Peak torque unbounded" in words(panel)
    assert control(window, "Pin loads", Table).rows()[0][1:3] == ["unbounded", "unbounded"]
    for index in range(control(window, "Quantity", Choice).count()):
        choose(window, "Quantity", index)
        QApplication.processEvents()
        assert np.isfinite(plot.item.viewRange()).all()
    plot.clicked.emit(180, 0)
    assert {caption.text for caption in window.viewport.items(Caption)} == {"unbounded"}
    monkeypatch.setattr(dialogs, "save_file", lambda *arguments: arguments[-1](tmp_path / "cycle.csv"))
    click(control(panel, "Export…", QPushButton))
    assert "unbounded" in (tmp_path / "cycle.csv").read_text()


def test_the_player_keeps_up_with_each_new_cycle_whichever_way_the_crank_turns(open_window):
    window = open_window(four_bar(b=(0, 2), c=(2, 2)))
    document, scrub = window.document, control(window, "Scrub the cycle", Slider)
    document.edit({("drive", "rpm"): -10}, "Reverse")
    assert scrub.value() == 0
    drag_slider(scrub, 0, 10)
    document.take_frame()
    settle(window)
    document.edit({("drive", "rpm"): 10}, "Reverse")
    assert scrub.value() == pytest.approx(0.9 * scrub.maximum(), rel=0.01)


def test_the_grips_catch_up_with_a_dragged_slider(window, qtbot):
    drag_slider(control(window, "phi", Slider), window.document.configuration.q[0], 0)
    angle = window.document.configuration.q[0]
    crank = pytest.approx([40 * np.cos(angle), 40 * np.sin(angle), 0])
    qtbot.waitUntil(lambda: any(grip.point == crank for grip in window.viewport.items(Grip)))


def test_a_linkage_with_no_cycle_says_why_and_can_still_be_dragged(window):
    angle = np.degrees(window.document.configuration.q[0])
    window.document.edit({("limits", "q"): [[angle, angle]]}, "Lock the crank")
    assert "cannot turn either way" in words(panel_of(window))
    assert len(list(window.viewport.items(Grip))) == 5


def test_a_general_design_is_cycled_at_a_typed_speed_and_its_reactions_are_split(open_window):
    window = open_window("triad")
    panel = panel_of(window)
    type_into(control(panel, "Crank speed"), "300")
    turn_to_page(panel, "Pages of the cycle", "Split")
    table, expected = (
        control(panel, "Reactions along and across the links"),
        cycle(window.document.machine, 720, rpm=300),
    )
    assert table.rows()[2][0] == "B on coupler"
    assert float(table.rows()[2][1]) == pytest.approx(expected.split_peaks["B", "coupler"].tension, rel=1e-3)
    click(table.viewport(), table.visualItemRect(table.item(2, 0)).center().toTuple())
    settle(window)
    along = control(window, "Cycle plot", Plot).item.listDataItems()[0]
    assert np.sort(along.yData) == pytest.approx(np.sort(expected.split["B"]["coupler"].along))
    assert not any(isinstance(item, Grip) for item in window.document.layers["cycle.live"])
