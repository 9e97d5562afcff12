import numpy as np
import pytest

import kinematics
from kinematics.analysis.stiffness import StiffnessMap, stiffness
from kinematics.basics.units import figure
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from tests.support import near_home
from tests.ui.driving import changed, control, settle, turn_to_page, view_pixels
from tests.ui.test_entries import type_into_cell
from ui.studies.stiffness.drawing import displaced
from ui.widgets.player import Player


def test_typed_stiffness_edits_the_design_and_its_figures_follow_the_machine(open_window, qtbot, tmp_path):
    window = open_window("delta")
    document, panel = window.document, window.analysis.show_study("stiffness")
    assert "rigid" in control(panel, "Least stiffness").text()
    springs = control(panel, "Stiffness of all")
    type_into_cell(springs, 0, 0, "-5")
    assert ("greater than 0" in document.notice.text, springs.rows()) == (True, [["rigid"], ["rigid"]])
    turn_to_page(window, "Step", "Move")
    assert document.notice is None
    turn_to_page(window, "Step", "Analyse")
    type_into_cell(springs, 0, 0, "2 N/mm")
    assert document.notice.text.startswith("Stiffness of all, Drives (N·m/rad): 'N/mm' is no unit of this.")
    type_into_cell(springs, 0, 0, "2e3")
    turn_to_page(panel, "Springs", "One by one")
    type_into_cell(control(panel, "Each stiffness"), 3, 0, "1 N/um")
    assert document.design.get(("stiffness",)) == {"drives": 2000, "rods": {"distal1a": 1e6}}
    assert springs.rows() == [["2000"], ["various"]]

    document.move_pose(0, 60)
    found, table = stiffness(document.configuration), control(panel.plots, "Compliance")
    qtbot.waitUntil(lambda: table.rows()[0][0] == figure(1e6 * found.compliance[0, 0]))
    assert table.rows()[0][6] == f"{figure(1e5 * found.compliance[0, 0])} mm"
    assert "bending left out" in control(panel, "Deflection").text()
    assert document.legends[0].entries[0][1].startswith("Drawn × ")

    turn_to_page(panel, "Stiffness results", "Vibration")
    frequencies = control(panel, "Natural frequencies of the springs")
    assert [line[0] for line in frequencies.rows()] == [figure(each) for each in found.frequencies]
    settle(window)
    before = view_pixels(window)
    panel.findChild(Player).seek(0.5)
    assert changed(before, view_pixels(window)) > 100

    panel.run()
    settle(window)
    assert "bending left out" in control(panel, "Worst").text()
    save_snapshot(document.snapshot("", b""), tmp_path / "work.strut")
    kept = load_snapshot(tmp_path / "work.strut").results["stiffness"]
    assert kept.worst("deflection")[0] == document.result("stiffness", StiffnessMap).worst("deflection")[0]
    turn_to_page(panel, "Stiffness results", "Deflection")
    window.analysis.show_study("velocity")
    assert "stiffness" not in document.layers


def test_the_drawn_deflection_takes_each_leg_to_the_displaced_platform():
    c = near_home(kinematics.load("stewart-6-6").edited({("stiffness", "drives"): 1e6}), 0)
    found, load = stiffness(c), [300, 0, -100, 5, 0, 8]
    shift, turn = 40 * found.deflection(load).reshape(2, 3)
    parts, lines = displaced(found, 40 * found.deflected(load))
    heads = np.array([rod.ends[1] for rod in c.machine.family.drawn_structure(c.state, c.q).rods])
    assert lines.segments[:, 1] == pytest.approx(heads + shift + np.cross(turn, heads - c.position))
    plates = [part for part in parts.parts if hasattr(part, "corners")]
    assert min(np.linalg.norm(plate.position - c.position - shift) for plate in plates) == pytest.approx(0, abs=1e-9)
