"""Decide > Check and Decide > Sizing."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton

import kinematics
from kinematics.analysis.paths import sinusoids
from kinematics.analysis.paths.required import sampled_table
from kinematics.analysis.requirements import Check, check
from kinematics.analysis.requirements.mounting import can_mount, least_swing_changes
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from kinematics.machine.conversion import convert
from tests.support import ROOT
from tests.ui.driving import click, control, settle
from tests.ui.test_entries import type_into_cell
from ui import dialogs
from ui.scene_items import Lines
from ui.studies.check.cells import Cell, Sort
from ui.widgets.tables import Table

SHEET = {"travel": {"x": 30, "z": [-10, 20], "roll": 10}, "speed": {"z": 100}, "acceleration": {"z": "0.5 g"}}


def hexapod(**sheet):
    return kinematics.load("stewart-6-6").edited({("requirements",): SHEET | sheet, ("platform_mass",): {"mass": 5}})


def page(open_window, machine, name="check"):
    window = open_window(machine)
    window.analysis.show_study(name)
    settle(window)
    return window


def written(window):
    return window.document.design.get(("requirements",))


def click_cell(table, line, column=0):
    table.scrollToItem(table.item(line, column))
    click(table.viewport(), table.visualItemRect(table.item(line, column)).center().toTuple())


@pytest.mark.parametrize(
    ("sort", "unit", "text", "value"),
    [
        (Sort.SPAN, "mm", "± 1,5", 1.5),
        (Sort.SPAN, "mm", "−80 to 100", [-80, 100]),
        (Sort.SPAN, "mm", "-80…-20", [-80, -20]),
        (Sort.SPAN, "mm", "[-80, 100]", [-80, 100]),
        (Sort.SPAN, "mm", "0-100", [0, 100]),
        (Sort.SPAN, "mm", "-1e-3..0.1 m", [-1, 100]),
        (Sort.SPAN, "rad", "180°", np.pi),
        (Sort.SPAN, "N", "2 kN", 2000),
        (Sort.SPAN, "mm", "0", None),
        (Sort.SPEED, "mm", "0.5 m/s", 500),
        (Sort.ACCELERATION, "in", "0.254 m/s^2", 10),
        (Sort.ACCELERATION, "um", "0,7G", "0.7 g"),
        (Sort.AMOUNT, "N/m", "5 N/µm", 5e6),
    ],
)
def test_a_cell_takes_ranges_and_units(sort, unit, text, value):
    assert Cell(("key", "x"), "", unit, sort).value(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("sort", "unit", "text", "cause"),
    [
        (Sort.SPAN, "mm", "-80", "For one side alone"),
        (Sort.SPAN, "mm", "1 to 2 to 3", "no range"),
        (Sort.SPAN, "mm", "5 m/s", "no unit of this"),
        (Sort.SPEED, "mm", "1e999", "not a number"),
        (Sort.SPEED, "mm", "-5", "negative"),
        (Sort.ACCELERATION, "deg", "0.7 g", "deg/s²"),
    ],
)
def test_a_cell_names_what_is_wrong(sort, unit, text, cause):
    with pytest.raises(ValueError, match=cause):
        Cell(("key", "x"), "", unit, sort).value(text)


def test_the_whole_sheet_is_typed_refused_and_undone(open_window):
    window = page(open_window, "stewart-6-6")
    document, before = window.document, window.document.design
    document.jobs.hold()
    for title in ("Loads on the tool", "Margin and clearance", "Stiffness and frequency", "Accuracy"):
        click(control(window, title, QToolButton))
    for name, line, column, text in (
        ("motions", 0, 0, "30"),
        ("motions", 3, 1, "-2 to 5"),
        ("motions", 2, 3, "0.7 g"),
        ("loads", 2, 0, "-50 to 0"),
        ("margins", 0, 0, "0.1"),
        ("margins", 1, 0, "2"),
        ("stiffness", 0, 0, "30"),
        ("stiffness", 4, 0, "5e6"),
        ("accuracy", 0, 0, "50 um"),
        ("margins", 0, 0, "3"),
    ):
        type_into_cell(control(window, f"Required {name}"), line, column, text)
    assert "margin" in document.notice.text
    assert control(window, "Required margins").rows() == [["0.1"], ["2"]]
    assert written(window) == {
        "travel": {"x": 30},
        "together": {"roll": [-2, 5]},
        "acceleration": {"z": "0.7 g"},
        "load": {"fz": [-50, 0]},
        "least_margin": 0.1,
        "clearance": 2,
        "least_frequency": 30,
        "least_stiffness": {"z": 5e6},
        "accuracy": {"position": 0.05},
        "tolerances": {"length": float(control(window, "Assumed tolerances").rows()[0][0])},
    }
    grid = control(window, "Required motions")
    grid.selectAll()
    QTest.keyClick(grid, Qt.Key.Key_Delete)
    assert not {"travel", "together", "acceleration"} & set(written(window))
    assert document.history.count() == 10
    document.history.setIndex(0)
    assert (document.design, grid.filled) == (before, 0)


def test_the_table_follows_the_geometry_form_and_shows_the_worst_pose(open_window, tmp_path):
    window = page(open_window, hexapod())
    document, table = window.document, control(window, "Requirement lines", Table)
    assert control(window, "Verdict", QLabel).text().startswith("Passed")
    assert (document.modified, document.has_unsaved_results) == (False, False)
    window.analysis.show_form("geometry")
    document.edit({("requirements", "travel", "z"): [0, 300]}, "")
    assert not table.isEnabled()
    settle(window)
    click_cell(table, 0)
    base, joints = document.machine.family.base, document.machine.family.joints
    longest = np.linalg.norm(joints + document.machine.home.pose[:3] + [0, 0, 300] - base, axis=1).max()
    assert table.rows()[0][1::3] == ["FAIL", f"lacks {longest - document.machine.limits.upper[0]:.2f} mm"]
    assert document.shown.q.max() == pytest.approx(longest)
    assert document.notice.legs
    assert document.configuration.within_limits

    save_snapshot(document.snapshot("", b""), tmp_path / "work.strut")
    assert not load_snapshot(tmp_path / "work.strut").results["check"].passed
    document.history.undo()
    assert (document.frame, table.selectedIndexes(), table.rows()[0][1]) == (None, [], "pass")
    assert "check" not in document.jobs.active()

    window.analysis.show_study("velocity")
    document.edit({("platform_mass", "mass"): 6}, "")
    assert "check" not in document.jobs.active()


def test_a_singularity_leads_the_table_and_is_shown(open_window):
    window = page(open_window, hexapod(travel={"yaw": [0, 120]}))
    table = control(window, "Requirement lines", Table)
    click_cell(table, 0)
    assert table.rows()[0][:2] == ["Forward singularities", "FAIL"]
    assert np.degrees(window.document.shown.pose[5]) == pytest.approx(90, abs=0.01)  # Fichter's


def test_a_cancelled_check_is_run_again_on_request(open_window):
    window = page(open_window, hexapod())
    window.document.edit({("platform_mass", "mass"): 6}, "")
    window.status.cancel_work()
    assert control(window, "Verdict", QLabel).text() == "The check was cancelled."
    click(control(window, "Check again", QPushButton))
    settle(window)
    assert window.document.result("check", Check)


@pytest.mark.parametrize("source", ["sinusoids", "keys"])
def test_the_path_pages_path_needs_the_same_in_both(open_window, source):
    window = page(open_window, hexapod().edited({("requirements",): None}))
    document = window.document
    document.configure("path", source=source)
    click(control(window, "Paths to run", QToolButton))
    for _ in range(2):
        click(control(window, "Add from Path", QPushButton))
        settle(window)
    assert list(written(window)["paths"]) == ["path1"]
    window.analysis.show_study("path").run()
    settle(window)
    run, needs = document.results["path"].samples, document.results["check"].needs
    np.testing.assert_allclose(needs.force, np.abs(run.force).max(axis=0), rtol=1e-3)
    np.testing.assert_allclose(needs.q[:, 1], run.q.max(axis=0), rtol=1e-4)
    window.analysis.show_study("check")
    click(control(window.analysis.show_study("check"), "Remove", QPushButton))
    assert written(window) is None


def test_a_sampled_path_that_starts_at_speed_needs_what_its_sinusoids_do():
    home, waves = hexapod().home, {"amplitude": {"x": 20, "y": 20}, "frequency": {"x": 1, "y": 1}, "phase": {"y": 90}}
    circle = sinusoids(home.pose, [20, 20, 0, 0, 0, 0], 1, [0, np.pi / 2, 0, 0, 0, 0], duration=1)
    exact, sampled = (
        check(home.machine.edited({("requirements",): {"paths": {"circle": path}}}), sizing=False).needs
        for path in (waves, sampled_table(home, circle))
    )
    np.testing.assert_allclose(sampled.acceleration, exact.acceleration, rtol=5e-3)


def test_the_shopping_list_is_shown_copied_and_saved(open_window, tmp_path, monkeypatch):
    window = page(open_window, hexapod(), "sizing")
    document, found = window.document, window.document.results["check"]
    ratings = control(window, "Drives to buy", Table)
    assert float(ratings.rows()[5][0]) == pytest.approx(found.needs.force.max(), rel=1e-3)
    click_cell(control(window, "Drive needs", Table), 2, 0)
    assert document.shown.q[2] == pytest.approx(found.needs.q[2, 0])

    document.end_playback()
    _, axes = (each.segments for each in document.layers["sizing"] if isinstance(each, Lines))
    feet, along_leg = document.machine.family.base, np.diff(axes[::2], axis=1)[:, 0]
    np.testing.assert_allclose(axes[::2, 0], feet)
    assert (np.einsum("ij,ij->i", along_leg, np.diff(axes[1::2], axis=1)[:, 0]) < 0).all()  # they face each other

    monkeypatch.setattr(dialogs, "save_file", lambda *given: given[-1](tmp_path / "list.csv"))
    click(control(window, "Save CSV…", QPushButton))
    with (tmp_path / "list.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["Peak force (N)"]) for row in rows[:6]] == pytest.approx(found.needs.force, rel=1e-3)
    swings = np.degrees([joint.swing for joint in found.joints.values()])
    assert [float(row["Swing each way (°)"]) for row in rows[6:]] == pytest.approx(swings, abs=0.01)
    assert all("massless legs; no acceleration is required of x and roll" in row["Assumes"] for row in rows)
    click(control(window, "Copy", QPushButton))
    assert list(csv.DictReader(QGuiApplication.clipboard().text().splitlines(), delimiter="\t")) == rows

    document.edit({("limits", "base_joint"): [0, 40], ("limits", "platform_joint"): [0, 40]}, "")
    settle(window)
    click(control(window, "Mount for least swing", QPushButton))
    settle(window)
    lines = document.results["check"].lines
    leans = [lines[f"{plate}_joint{n}.greatest"].needed for n in range(1, 7) for plate in ("base", "platform")]
    assert np.degrees(leans) == pytest.approx(swings, abs=0.02)
    window.analysis.show_study("check")
    assert "sizing" not in document.layers


def test_a_general_designs_cones_are_mounted_one_by_one():
    machine = convert(hexapod().edited({("limits", "base_joint"): [0, 40]})).machine
    found = check(machine)
    mounted = check(machine.edited(least_swing_changes(machine, found)), sizing=False)
    for n in range(1, 7):
        assert mounted.lines[f"l{n}_end1.greatest"].needed == pytest.approx(found.joints[f"l{n}_end1"].swing, abs=1e-4)
    assert not can_mount(kinematics.load("five-bar"))


def test_a_saved_check_is_shown_without_another(open_window):
    window = open_window()
    window.filing.open_path(ROOT / "tests/data/formats/1/check.strut")
    window.analysis.show_study("sizing")
    assert "check" not in window.document.jobs.active()
    assert len(control(window, "Drive needs", Table).rows()) == 6


def test_the_payload_button_leaves_the_mass_ready_to_be_typed_over(open_window):
    window = page(open_window, "stewart-6-6")
    link = control(window, "Payload…", QPushButton)
    link.setFocus()
    click(link)
    QTest.keyClicks(window.focusWidget(), "150\r")
    assert window.document.machine.spec.platform_mass.mass == 150
