"""Whole jobs, from File > New by mouse and keyboard."""

import cmath
import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPushButton, QToolButton
from scipy.optimize import root

from tests.ui.building import drag_point
from tests.ui.driving import click, control, drag_slider, settle
from tests.ui.starting import create, fill_in, open_new
from tests.ui.test_waiting_fields import SERVO
from ui.document import Tone
from ui.widgets.slider import Slider

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def refusals(window):
    heard, document = [], window.document
    document.notice_changed.connect(lambda: heard.append(document.notice))
    return lambda: [notice.text for notice in heard if notice and notice.tone is Tone.WARNING]


@pytest.mark.parametrize("order", ["012345", "543210", "420531"])
def test_a_servo_hexapod_is_typed_in_any_order(window, refusals, order):
    dialog, names = open_new(window, "Servo hexapod"), list(SERVO)
    for name in (names[int(place)] for place in order):
        fill_in(dialog, {name: SERVO[name]})
        assert control(dialog, name, QLineEdit).text() == str(SERVO[name])
    create(dialog)
    document = window.document
    assert [document.design.get(("geometry", name.lower().replace(" ", "_"))) for name in names] == list(SERVO.values())
    tip = cmath.rect(400, math.radians(20)) + 100j
    height = math.sqrt(550**2 - abs(tip - cmath.rect(300, math.radians(50))) ** 2)
    np.testing.assert_allclose(document.configuration.pose, [0, 0, height, 0, 0, 0], atol=1e-6)
    np.testing.assert_allclose(document.configuration.q, document.machine.stroke.mean(axis=1), atol=1e-9)
    drag_slider(control(window, "z", Slider), height, height + 50)
    settle(window)
    assert document.configuration.pose[2] == pytest.approx(height + 50, abs=3)
    assert document.solved.current is not None
    assert (refusals(), document.draft) == ([], None)


def prs_heights(rails, balls):
    """The height of the balls' centre in each assembly of a 3-PRS on upright rails, by Newton from many starts."""
    outward = rails / np.linalg.norm(rails, axis=1, keepdims=True)
    lengths = np.linalg.norm(balls - rails, axis=1, keepdims=True)

    def placed(angles):
        return rails + lengths * (np.cos(angles)[:, None] * outward + np.sin(angles)[:, None] * [0, 0, 1])

    def sides(points):
        return np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)

    starts = np.random.default_rng(0).uniform(-np.pi, np.pi, (400, 3))
    found = (root(lambda angles: sides(placed(angles)) - sides(balls), start, tol=1e-12) for start in starts)
    return {round(placed(each.x)[:, 2].mean(), 4) for each in found if np.abs(each.fun).max() < 1e-8}


def test_a_3prs_from_legs_is_dragged_out_of_symmetry_up_to_its_modes_and_workspace(window, refusals):
    dialog = open_new(window, "From legs")
    fill_in(dialog, {"Chain": "PRS", "Base radius": 200, "Platform radius": 120, "Leg length": 170})
    assert [control(dialog, f"Drive joint {n}", QCheckBox).isChecked() for n in (1, 2, 3)] == [True, False, False]
    create(dialog)
    document = window.document
    click(control(window, "Builder", QPushButton))
    QTest.keyClick(window, Qt.Key.Key_4, CONTROL)  # from the top
    drag_point(window, (120, 0, 150), (100, 0, 150))
    settle(window)

    joints = document.machine.family.structure().connections
    rails, balls = (np.array([joints[f"{name}{leg}"].at for leg in (1, 2, 3)]) for name in ("foot", "head"))
    np.testing.assert_allclose(np.hypot(*balls.T[:2]), [100, 120, 120])
    centre = balls.mean(axis=0) - document.machine.home.position
    heights = {round((mode.position + mode.rotation @ centre)[2], 4) for mode in document.solved.modes}
    assert heights == prs_heights(rails, balls)
    assert document.solved.modes.summary.endswith("all found.")

    click(control(window, "Scan", QToolButton))
    settle(window)
    assert document.results["workspace"].volume > 0
    assert (refusals(), document.draft) == ([], None)
