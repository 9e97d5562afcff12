from kinematics.analysis.loads import loads_at
from kinematics.basics.units import figure
from tests.ui.driving import click, control, settle, type_into
from ui.scene_items import Arrows, Legend
from ui.widgets.numbers import NumberBox


def test_loads_follow_the_machine_and_are_plotted_along_a_path(open_window, qtbot):
    window = open_window("four-cables")
    document, panel = window.document, window.analysis.show_study("loads")
    type_into(control(panel, "Load Fx", NumberBox), "5")
    rods = control(panel, "Rod forces")
    assert rods.rows()[2] == [figure(loads_at(document.configuration, [5, 0, 0, 0, 0, 0]).tension[2]), "tension"]
    assert {Arrows, Legend} <= {type(item) for item in document.layers["loads"]}
    document.move_pose(1, 900)
    qtbot.waitUntil(lambda: "cannot hold" in control(panel, "Greatest load").text())
    document.move_pose(1, 0)
    settle(window)

    panel = window.analysis.show_study("path")
    assert not document.layers.get("loads")
    control(panel, "Joint loads").click()
    click(control(panel, "Run"))
    settle(window)
    peaks = control(panel, "Peak loads in rods")
    assert float(peaks.rows()[3][0]) > 2 * 9.81
    peaks.cellClicked.emit(3, 0)
    assert control(panel, "Loads to plot").currentText() == "Rod d"
    assert document.frame is not None
    document.history.undo()
    settle(window)
    assert not peaks.isVisible()
