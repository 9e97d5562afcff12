"""The docks on a design of bodies and joints, and the gallery's groups and search."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QListWidget, QTableWidget

import kinematics
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from kinematics.families.general.family import General
from tests import mechanisms
from tests.support import ROOT, machine_of
from tests.ui.driving import control, drag, drag_slider, settle, type_into
from ui.docks.modes import SEARCHING
from ui.dragged_edit import DraggedEdit
from ui.presets import PresetGallery
from ui.widgets.expressions import DragLabel
from ui.widgets.slider import Slider
from ui.widgets.waiting import WAITING

ANKLE = ROOT / "tests/data/designs/ankle.toml"


@pytest.fixture
def window(open_window, monkeypatch):
    assemble = General.assemble

    def off_the_gui_thread(*arguments):
        assert threading.current_thread() is not threading.main_thread()
        return assemble(*arguments)

    monkeypatch.setattr(General, "assemble", off_the_gui_thread)
    return open_window(kinematics.load(ANKLE))


def choose(window, name):
    table = control(window, "Joints, rods and links")
    table.setCurrentCell([cells[0] for cells in table.rows()].index(name), 0)


def texts(window, dock):
    return [each.text() for each in window.docks[dock].findChildren(QLabel) if each.isVisible()]


def test_numbers_and_expressions_are_typed_saved_and_undone(window, tmp_path):
    document = window.document
    document.move_pose(0, 0.2)
    assert (control(window, "reach").text(), control(window, "share").text()) == ("60 mm", "0.7")
    type_into(control(window, "reach"), "right / 2")
    choose(window, "left")
    type_into(control(window, "left At, z"), "right + 55")
    assert {"= 70 mm", "= 0, 40, 195"} <= set(texts(window, "Steps"))
    assert document.configuration.pose == pytest.approx([0.2, 0])

    document.save(tmp_path / "ankle.toml")
    saved = (tmp_path / "ankle.toml").read_text()
    assert 'reach = "right / 2"  # of the horns' in saved
    assert 'at = [0, 40, "right + 55"]  # high on the shin' in saved
    for _ in range(2):
        document.history.undo()
    assert (control(window, "reach").text(), control(window, "left At, z").text()) == ("60 mm", "200")


def test_a_bad_entry_waits_and_is_blamed_by_its_label(window):
    choose(window, "left_rod")
    type_into(box := control(window, "left_rod Length"), "2 * rech")
    assert (
        control(window, "Why values are waiting")
        .text()
        .startswith("Length of rod left_rod has '2 * rech', which uses 'rech'")
    )
    assert (box.text(), box.accessibleDescription()) == ("2 * rech", WAITING)
    type_into(box, "2 * 101")
    assert (window.document.draft, box.accessibleDescription()) == (None, "")


def test_dragging_a_parameter_keeps_the_pose_and_is_one_step(window):
    document = window.document
    document.move_pose(1, 0.3)
    box = control(window, "reach")
    name = next(each for each in window.findChildren(DragLabel) if each.text() == "reach")
    steps = document.history.count()
    drag(name, (5, 5), (35, 5))
    settle(window)
    assert document.machine.design.get(("parameters", "reach")) == 60 + 10 * box.steps[0]
    assert (document.history.count(), document.configuration.pose) == (steps + 1, pytest.approx([0, 0.3]))


def test_a_drag_that_spoils_the_design_says_why_and_waits(window):
    document = window.document
    document.begin_drag()
    DraggedEdit(document).request({("parameters", "share"): 0}, "Edit share")
    settle(window)
    assert control(window, "Why values are waiting").text().startswith("Ends of rod right_rod are at one point")
    document.end_drag()
    assert (control(window, "share").text(), control(window, "share").accessibleDescription()) == ("0", WAITING)
    assert document.machine.design.get(("parameters", "share")) == 0.7
    document.history.undo()
    assert not document.modified


def test_a_joints_own_limit_can_be_cleared_and_put_back(window):
    table, document = control(window, "Limits", QTableWidget), window.document
    line = [table.verticalHeaderItem(k).text() for k in range(table.rowCount())].index("ankle: second angle (°)")
    table.setCurrentCell(line, 1)
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert document.machine.limits.upper[line] == np.inf
    table.item(line, 1).setText("50")
    assert not document.machine.design.get(("limits",))


def test_the_sliders_work_while_the_modes_are_sought(window, monkeypatch, qtbot):
    document, found, assemble = window.document, threading.Event(), General.assemble
    monkeypatch.setattr(General, "assemble", lambda *arguments: found.wait(60) and assemble(*arguments))
    try:
        type_into(control(window, "reach"), "65")
        drag_slider(control(window, "left", Slider), 0, 0.3)
        assert document.configuration.q[0] == pytest.approx(0.3, abs=0.05)
        qtbot.waitUntil(lambda: SEARCHING in texts(window, "Modes"))
    finally:
        found.set()
    settle(window)
    solved = document.solved
    assert float(solved.rows[solved.current][1]) == pytest.approx(np.degrees(document.configuration.pose[0]), abs=0.01)
    document.step_mode(1)
    assert document.solved.modes is solved.modes
    assert document.configuration is solved.modes[document.solved.current]
    assert "modes" not in document.jobs.active()


def test_of_hundreds_of_modes_those_beside_the_current_one_have_ghosts(open_window):
    window = open_window(machine_of("general", mechanisms.walker(7), "m"))
    window.document.choose_mode(127)
    owners = np.concatenate([each.owners for each in window.viewport.ghosts.solids])
    assert (control(window, "Modes", QTableWidget).rowCount(), set(owners)) == (128, set(range(64, 127)))


def test_the_panels_take_a_plain_parameter_by_its_name(window, tmp_path):
    document = window.document
    document.configure("sweep", ranges=[["share", 0.5, 0.7, 2]], grid=24)
    document.configure("tolerance", samples=0, own={"share": 0}, shown="Shared dimensions")
    for name in ("sweep", "tolerance"):
        panel = window.analysis.show_study(name)
        panel.show_settings()
        panel.run()
        settle(window)
    assert "left out" in [cells[1] for cells in control(window, "Tolerances").rows()]
    save_snapshot(document.snapshot("", b""), tmp_path / "ankle.strut")
    results = load_snapshot(tmp_path / "ankle.strut").results
    assert (results["sweep"].kinds, results["tolerance"].left_out) == ((None,), ("share",))


def test_the_gallery_is_narrowed_by_use_and_by_a_search(window):
    gallery = PresetGallery(window, "delta")
    gallery.show()
    presets, uses = control(gallery, "Presets", QListWidget), control(gallery, "Uses")

    def shown():
        return [presets.item(k).text() for k in range(presets.count()) if not presets.isRowHidden(k)]

    assert (gallery.chosen, len(shown())) == ("delta", len(kinematics.presets()))
    uses.setCurrentItem(uses.findItems("Linkages", Qt.MatchFlag.MatchStartsWith)[0])
    assert ("Four-bar" in shown(), "Delta" in shown()) == (True, False)
    QTest.keyClicks(search := control(gallery, "Search presets"), "octahedral")
    assert (shown(), gallery.chosen) == (["Stewart 3-3"], "stewart-3-3")
    QTest.keyClicks(search, " wheel")
    QTest.keyClick(search, Qt.Key.Key_Return)
    assert (shown(), gallery.isVisible()) == ([], True)
    gallery.reject()
