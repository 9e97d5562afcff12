import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import kinematics
from tests.ui import starting
from tests.ui.building import choose_kind, enter, field, pick, press, tick
from tests.ui.driving import click, control, settle, turn_to_page
from tests.ui.starting import create, open_new
from ui.document import Tone
from ui.widgets.tables import Table


def add_motor_and_rod(window, name, y, z):
    """It stops after each, for the count of freedoms to be read."""
    choose_kind(window, "Revolute", "base", "New body")
    press(window, "Add")
    enter(window, "Name", name)
    enter(window, "Place", 0, y, z)
    enter(window, "Axis", 0, 1, 0)
    enter(window, "Range", -60, 60)
    tick(window, "Driven")
    yield
    pick(window, "Kind to add", "Rod")
    pick(window, "To body", "platform")
    press(window, "Add")
    enter(window, "First end", -60, y, z)
    enter(window, "Second end", -60, y, 0)
    yield


def test_an_ankle_is_built_joint_by_joint_up_to_its_range_of_roll_and_pitch(follow, answer_with, tmp_path):
    page = follow("own-mechanism.md")
    window, document, view, refusals = page.window, page.window.document, page.window.viewport, []
    document.notice_changed.connect(lambda: refusals.append(document.notice))
    dialog = open_new(window, "From legs" if page.retaking else "Bodies and joints")
    page.shows("ankle-new", dialog)
    starting.pick(dialog, "Bodies and joints")
    create(dialog)

    freedoms = field(window, "Freedoms")
    counts = [freedoms.text()]
    choose_kind(window, "Universal", "base", "platform")
    press(window, "Add")
    enter(window, "Name", "ankle")
    enter(window, "Place", 0, 0, 0)
    enter(window, "Range", -45, 45)
    enter(window, "Second range", -30, 30)
    counts.append(freedoms.text())
    counts += [freedoms.text() for _ in add_motor_and_rod(window, "left", 40, 200)]
    page.quotes(field(window, "Next step").text())
    page.shows("ankle-half", view, "Steps")
    counts += [freedoms.text() for _ in add_motor_and_rod(window, "right", -40, 140)]
    assert counts == [
        f"{n} freedoms, {driven} driven" for n, driven in ((0, 0), (2, 0), (3, 1), (2, 1), (3, 2), (2, 2))
    ]
    page.quotes(*counts[1:])
    assert not [notice for notice in refusals if notice and notice.tone is Tone.WARNING]
    assert "given by roll and pitch" in field(window, "Next step").text()
    page.shows("builder")
    poses = np.radians([[10, -20], [-25, 30]])
    np.testing.assert_allclose(document.machine.inverse_many(poses), kinematics.load("ankle").inverse_many(poses))

    turn_to_page(window, "Step", "Move")
    settle(window)
    assert "builder" not in document.layers
    ends = [float(row[2]) for row in control(window, "Travel from here", Table).rows()]
    assert ends == [-30, 30, -45, 45]  # the ankle's own limits: the horns turn by less than 60° for either alone
    click(control(window, "Scan"))
    settle(window)
    scanned = document.results["workspace"]
    np.testing.assert_allclose(np.degrees([scanned.lower, scanned.upper]), [[-30, -45], [30, 45]], atol=0.01)
    page.quotes(control(window, "Size of the workspace").text())
    page.shows("ankle-workspace", view, "Steps")

    saved = answer_with(tmp_path / "my-ankle.toml")
    QTest.keyClick(window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert kinematics.load(saved).design.toml() == document.design.toml()
