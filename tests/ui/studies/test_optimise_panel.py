import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from kinematics.analysis.requirements import check
from tests.kinematics.analysis.test_optimisation import coupler_curve
from tests.required import requiring
from tests.ui.driving import click, control, settle, turn_to_page
from ui.scene_items import Parts, Sheet

pytestmark = pytest.mark.usefixtures("brief_searches")


def test_a_trade_off_is_drawn_and_a_click_loads_a_design_as_one_step(open_window):
    window = open_window(requiring("stewart-6-6", travel={"z": 20}))
    document, before = window.document, window.document.machine
    document.configure("optimise", ranges=[["home.z", 150, 300]], second="stroke", apart=False, effort=0.05)
    panel = window.analysis.show_study("optimise")
    click(control(panel, "Optimise", QPushButton))
    settle(window)
    found, steps = document.results["optimise"], document.history.index()
    assert "(massless legs)" in control(panel, "Best figures").text()
    assert isinstance(document.layers["optimise"][0], Parts)
    assert document.machine is before
    wanted = found.designs[2]
    control(window, "Trade-off").clicked.emit(wanted.figures["stroke"], wanted.figures["force"])
    settle(window)
    assert (document.machine.home.pose[2], document.history.index()) == (wanted.values["home.z"], steps + 1)
    assert check(document.machine).passed
    assert document.results["optimise"] is found
    assert not control(panel, "Apply", QPushButton).isEnabled()
    document.history.undo()
    assert document.machine is before


def test_a_linkage_is_fitted_to_points_that_are_pasted_and_clicked(open_window):
    window = open_window("linkage-four-bar")
    document = window.document
    document.configure("optimise", fit_ranges=[["joints.P.x", 0, 150], ["joints.P.y", 50, 200]], effort=0.05)
    panel = window.analysis.show_study("optimise")
    turn_to_page(panel, "Kind of search", "Follow a path")
    QApplication.clipboard().setText("x\ty\n70\t120\n")
    control(panel, "Points to follow").paste()
    click(control(panel, "Click points", QPushButton))
    (sheet,) = (each for each in document.layers["optimise.points"] if isinstance(each, Sheet))
    (far,) = coupler_curve(np.array([3.0]), c=144 + 82j, p=70 + 120j).round(1).tolist()
    sheet.clicked(np.array([*far, 0.0]))
    assert document.settings["optimise"]["points"] == [[70, 120], far]
    panel.run()
    settle(window)
    click(control(panel, "Apply", QPushButton))
    settle(window)
    best = document.results["optimise"].best
    assert best.figures["miss"] < 0.05
    assert list(document.machine.spec.geometry.joints["P"]) == list(best.values.values())
