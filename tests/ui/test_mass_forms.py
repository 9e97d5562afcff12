"""Describe > Mass and Motors."""

import numpy as np
import pytest
from PySide6.QtWidgets import QTableWidget

from tests.ui.driving import click, control
from tests.ui.test_describe import row_names
from ui.scene_items import Parts


def test_masses_are_typed_by_group_and_by_leg_drawn_and_undone(open_window):
    window = open_window("stewart-6-6")
    document = window.document
    document.page_requested.emit("mass")
    links, inertia = (control(window, name, QTableWidget) for name in ("Masses of the links", "Inertia of the link"))
    assert row_names(links) == ["barrel", "piston", "platform"]
    links.item(0, 0).setText("0.5")
    control(window, "Length of the link", QTableWidget).item(0, 0).setText("120")
    assert document.design.get(("mass",)) == {"barrel": {"mass": 0.5, "length": 120}}
    assert control(window, "Moving mass").text() == "Moving mass: 5 kg"
    balls = next(item for item in document.layers["mass"] if isinstance(item, Parts)).parts[0]
    assert np.linalg.norm(balls.centre - document.machine.family.base, axis=1) == pytest.approx([60] * 6)

    inertia.item(2, 2).setText("9")
    assert "mass.barrel.inertia is impossible" in str(document.draft.fault)
    click(control(window, "Make it uniform"))
    assert (document.draft, document.design.get(("mass", "barrel"))) == (None, {"mass": 0.5})

    control(window, "A row for each leg").click()
    links.item(row_names(links).index("barrel3"), 0).setText("2")
    assert [each.mass for each in document.machine.bodies.masses] == [0.5, 0.5, 2, 0.5, 0.5, 0.5]
    document.page_requested.emit("limits")
    assert "mass" not in document.layers
    document.history.setIndex(0)
    assert not document.modified


def test_a_rotor_waits_for_its_lead_and_one_drive_can_differ(open_window):
    window = open_window("tripod-3prrs")
    document = window.document
    document.page_requested.emit("motors")
    motor, felt = (control(window, name, QTableWidget) for name in ("Motor", "Motors at the joints"))
    motor.item(0, 0).setText("1e-5")
    assert "motors.lead is missing" in str(document.draft.fault)
    motor.item(2, 0).setText("5")
    sliding = np.array([drive.name.startswith("s") for drive in document.machine.family.drives])
    assert document.machine.bodies.motors.inertia == pytest.approx(sliding * 1e-5 * (2 * np.pi / 0.005) ** 2)
    assert felt.item(sliding.argmax(), 0).text() == "15.8 kg"

    drives = control(window, "Drives to edit")
    drives.setCurrentText(document.machine.family.drives[1].symbol)
    drives.activated.emit(drives.currentIndex())
    motor.item(motor.rowCount() - 1, 0).setText("3")
    assert document.design.get(("motors", "coulomb")) == [0, 3, 0, 0, 0, 0]
    click(control(window, "Remove the motors"))
    assert document.design.get(("motors",)) is None
