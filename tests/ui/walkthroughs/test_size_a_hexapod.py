"""From a requirement to a shopping list, from File > New by mouse and keyboard: a hexapod for a motion simulator."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from kinematics.analysis import processes
from tests.ui.driving import click, control, press, settle, turn_to_page
from tests.ui.starting import new_design
from ui.exporting import ExportMenu
from ui.widgets.tables import Table

MASS, HEIGHT, SPEED, ACCELERATION, LENGTHS = 150, 400, 500, 0.7 * 9.80665, (650, 950)
TRAVEL = 150, 150, 100, *np.radians([20, 20, 20])
CIRCLES = "base_radius", "base_spacing", "platform_radius", "platform_spacing"


def by_statics(dimensions, steps=101):
    """Leg lengths and directions (poses, legs), and forces (poses, legs, accelerations), for a point mass."""
    base_radius, base_spacing, platform_radius, platform_spacing, z = dimensions

    def circle(radius, each_side):
        angles = np.radians(np.repeat([0, 120, 240], 2) + np.tile([-each_side, each_side], 3))
        return radius * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(6)])

    poses = np.concatenate([np.outer(np.linspace(-1, 1, steps), each) for each in np.diag(TRAVEL)])
    turns = Rotation.from_rotvec(poses[:, 3:]).as_matrix()
    arms = circle(platform_radius, 60 - platform_spacing / 2) @ turns.mT
    legs = arms + poses[:, None, :3] + [0, 0, z] - circle(base_radius, base_spacing / 2)
    lengths = np.linalg.norm(legs, axis=-1)
    along = legs / lengths[..., None]
    pushes = MASS * (ACCELERATION * np.vstack([np.eye(3), -np.eye(3)]) + [0, 0, 9.81])
    moments = np.cross(HEIGHT * turns[:, None, :, 2], pushes)
    wrenches = np.concatenate([np.broadcast_to(pushes, moments.shape), moments], axis=-1)
    return lengths, along, np.linalg.solve(np.concatenate([along, np.cross(arms, along)], axis=-1).mT, wrenches.mT)


def least_force(ranges):
    """In those ranges, if legs could pass through each other."""
    scales = np.array([100, 10, 100, 10, 100, 100])

    def spare(scaled):
        *dimensions, most = scaled * scales
        lengths, _, forces = by_statics(dimensions, steps=5)
        return np.concatenate([lengths - LENGTHS[0], LENGTHS[1] - lengths, most - np.abs(forces).max(-1)], None) / 100

    bounds = np.vstack([ranges, [0, 1e4]]) / scales[:, None]
    start = np.array([600, 20, 400, 20, 700, 2000]) / scales
    found = minimize(lambda scaled: scaled[-1], start, bounds=bounds, constraints={"type": "ineq", "fun": spare})
    assert found.success
    return found.x[-1] * scales[-1]


def fill(table, column, rows, text):
    """Click a cell, select down to the last of the rows, and type."""
    click(table.viewport(), table.visualItemRect(table.item(rows[0], column)).center().toTuple())
    for _ in rows[1:]:
        QTest.keyClick(table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    for key in f"{text}\r":
        QTest.keyClicks(table.indexWidget(table.currentIndex()) or table, key)
    QApplication.processEvents()


def numbers(table):
    return np.array([[float(cell.replace("\u202f", "").lstrip("±")) for cell in row] for row in table.rows()])


def test_a_simulator_gets_the_geometry_of_least_force_and_its_shopping_list(follow, answer_with, monkeypatch, tmp_path):
    monkeypatch.setattr(processes, "_WORTH_PROCESSES", np.inf)
    page = follow("size-a-hexapod.md", "stewart-6-6")
    window, document, view = page.window, page.window.document, page.window.viewport
    new_design(window, "Telescopic hexapod", {"Leg length": 800, "Stroke": 300})
    click(control(window, "Ghosts"))

    turn_to_page(window, "Step", "Decide")
    sheet = control(window, "Required motions")
    for column, rows, text in (
        (0, (0, 1), "150"),
        (0, (2,), "100"),
        (0, (3, 4, 5), "20"),
        (2, (0, 1, 2), "0.5 m/s"),
        (3, (0, 1, 2), "0.7 g"),
    ):
        fill(sheet, column, rows, text)
    press(window, "Payload…")
    QTest.keyClicks(window.focusWidget(), "150\r")
    fill(control(window, "Payload centre and size"), 2, (0,), "400")

    turn_to_page(window, "Step", "Decide")
    settle(window)
    page.quotes(control(window.analysis.plots.currentWidget(), "Verdict", QLabel).text())
    page.quotes(f"{document.results['check'].needs.force.max():_.0f} N".replace("_", " "))
    page.shows("hexapod-check", view, "Steps")

    press(window, "Optimise")
    panel = window.analysis.show_study("optimise")
    ranges = numbers(control(panel, "Optimiser ranges", Table))[:, :2]
    QTest.keyClicks(control(panel, "Length of search", QComboBox), "Q")
    press(panel, "Optimise")
    page.shows("hexapod-optimise", view, "Steps")
    press(panel, "Apply")
    press(window, "Check")
    assert control(window.analysis.plots.currentWidget(), "Verdict", QLabel).text().startswith("Passed")

    dimensions = *(document.design.get(("geometry", key)) for key in CIRCLES), document.design.get(("home", "pose", 2))
    lengths, along, forces = by_statics(dimensions)
    assert LENGTHS[0] <= lengths.min() < lengths.max() <= LENGTHS[1]
    assert 1 <= np.abs(forces).max() / least_force(ranges) <= 1.03

    press(window, "Sizing")
    least, greatest, _, speed, _, force, _, power = numbers(control(window, "Drives to buy", Table))[:, 0]
    rates = SPEED * np.abs(along)  # by the axis along which the platform moves
    powers = np.abs(forces) * np.tile(rates, 2) / 1000
    assert (least, greatest) == pytest.approx((lengths.min(), lengths.max()), abs=0.01)
    assert (speed, force, power) == pytest.approx((rates.max(), np.abs(forces).max(), powers.max()), rel=1e-3)
    (base_swing, base_force), (_, platform_force) = numbers(control(window, "Joints to buy", Table))
    assert base_force == platform_force == force
    axes = np.array([document.results["check"].joints[f"l{n}_end1"].mounting for n in range(1, 7)])
    leans = np.arccos(np.einsum("plx,jx->plj", along, axes).clip(-1, 1)).max(axis=0).min(axis=1)
    assert base_swing == pytest.approx(np.degrees(leans.max()), abs=0.02)
    quoted = [page.figure_after(rf"{name} \| about") for name in ("Stroke", "Peak speed", "Peak force", "Peak power")]
    assert quoted == pytest.approx([greatest - least, speed, force, power], rel=0.05)
    page.shows("hexapod-sizing", view, "Steps")

    formats = window.findChild(ExportMenu)
    files = next(each for each in formats.menuAction().associatedObjects() if each is not formats)
    if page.retaking:
        window.menuBar().setActiveAction(files.menuAction())
        files.setActiveAction(formats.menuAction())
    page.shows("hexapod-export", files, "Modes", view)
    files.close()
    header = answer_with(tmp_path / "simulator.h")
    page.quotes(*(action.text().removesuffix("…") for action in formats.actions()))
    next(action for action in formats.actions() if "(.h)" in action.text()).trigger()
    settle(window)
    assert "simulator_inverse(" in header.read_text(encoding="utf-8")
