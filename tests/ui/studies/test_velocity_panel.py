import numpy as np

from kinematics.analysis.velocity import inverse_velocity
from kinematics.basics.units import figure
from tests.ui.driving import changed, control, settle, type_into, view_pixels
from ui.docks.analysis import AnalysisPanel
from ui.widgets.numbers import NumberBox


def choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


def test_rates_forces_and_arrows_follow_what_is_typed_and_the_machine(window, qtbot):
    document, analysis = window.document, window.findChild(AnalysisPanel)
    panel = analysis.show_study("velocity")
    type_into(control(panel, "Rate of z", NumberBox), "0")
    settle(window)
    bare = view_pixels(window)
    type_into(control(panel, "Rate of ψ", NumberBox), "20,5")
    settle(window)
    assert changed(bare, view_pixels(window)) > 100
    drives = control(panel.plots, "Drive rates and forces")

    def expected(hold):
        rate = inverse_velocity(document.configuration, {"psi": np.radians(20.5)}, hold).q_rate[4]
        return f"{figure(np.degrees(rate))}°/s"

    assert drives.rows()[4][0] == expected(None)
    choose(control(panel, "Spare drives"), 2)
    document.move_pose(0, 105)
    qtbot.waitUntil(lambda: drives.rows()[4][0] == expected([]))

    choose(control(panel, "Given"), 2)
    assert control(panel.plots, "Pose rates").rows()[1] == ["20.50°/s"]
    type_into(control(panel, "Load Fz", NumberBox), "1.962")  # the platform's weight
    assert [force for _, force in drives.rows()] == ["0 N"] * 3 + ["0 N·m"] * 3
    assert control(panel, "Greatest force").text() == "No drive is loaded (massless legs)"
    assert control(panel, "Mobility").text() == "Mobility: 6 by formula, 6 by rank"
    assert "3 freedoms" in control(panel, "Mobility by rank").text()

    saved = document.snapshot("", b"")
    analysis.show_study("singular")
    assert "velocity" not in document.layers
    document.open(saved)
    assert control(panel, "Load Fz", NumberBox).value() == 1.962
    assert "velocity" in document.layers


def test_during_a_drag_a_job_keeps_the_figures_up_with_the_machine(window, qtbot):
    document, panel = window.document, window.analysis.show_study("velocity")
    drives = control(panel.plots, "Drive rates and forces")
    document.begin_drag()
    document.move_pose(0, 105)
    settle(window)
    panel.run()
    assert "velocity" in document.jobs.active()
    rate = inverse_velocity(document.configuration, {"z": 10}).q_rate[4]
    qtbot.waitUntil(lambda: drives.rows()[4][0] == f"{figure(np.degrees(rate))}°/s")
    panel.run()
    window.analysis.show_study("singular")
    settle(window)
    document.end_drag()
    assert "velocity" not in document.layers


def test_what_a_singularity_makes_unbounded_is_not_shown_as_numbers(open_window):
    window = open_window("stewart-6-3")
    window.document.go_to(window.document.machine.inverse([0, 0, 200, 0, 0, np.pi / 2])[0], "Fichter")
    panel = window.findChild(AnalysisPanel).show_study("velocity")
    assert "unbounded" in control(panel, "Greatest force").text()
    choose(control(panel.plots, "Table"), 2)
    assert control(panel.plots, "Jacobian").rows() == [["unbounded"] * 6] * 6
