"""What the window does not know, or leaves out, is said beside its answer."""

from PySide6.QtWidgets import QLabel

from tests.ui.driving import control, settle


def texts(widget):
    return [label.text() for label in widget.findChildren(QLabel) if label.isVisible()]


def finished(window, qtbot, study):
    panel = window.analysis.show_study(study)
    panel.run()
    qtbot.waitUntil(lambda: study in window.document.results, timeout=60_000)
    settle(window)
    return panel


def test_forces_and_error_budgets_say_what_they_leave_out(open_window, qtbot):
    window = open_window("delta")
    panel = finished(window, qtbot, "dynamics")
    (headline,) = (text for text in texts(panel) if "The motion needs" in text)
    needed, transient = headline.splitlines()[1:]
    assert transient.startswith("Start-up transient")
    panel.plots.choose("force")
    plot = control(
        window, "Dynamics plot of angles" if control(window, "Dynamics plot").isHidden() else "Dynamics plot"
    )
    assert all("massless legs" in text for text in (needed, transient, plot.item.getAxis("left").labelText))

    panel = window.analysis.show_study("velocity")
    settle(window)
    assert "massless legs" in control(panel, "Greatest force").text()

    window.document.configure("tolerance", samples=0)
    panel = finished(window, qtbot, "tolerance")
    assert any("no play" in text for text in texts(panel.plots))


def test_a_hybrids_failed_search_is_told_as_not_found(open_window):
    document = open_window("hybrid").document
    document.edit({("home", "pose"): [0, 0, 0, 0, 5000]}, "Move home")
    assert "not found" in document.notice.text
