"""Calibrating in the window."""

from PySide6.QtWidgets import QPushButton

from kinematics.analysis.calibration import Calibration
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from tests.built import Hexapod, save_table
from tests.ui.driving import click, control, settle
from ui import dialogs


def test_a_fit_is_shown_kept_in_a_snapshot_and_applied_as_one_step(open_window, tmp_path, monkeypatch):
    window = open_window("stewart-6-6")
    document, panel = window.document, window.analysis.show_study("calibrate")
    nominal, real = document.design, Hexapod(document.machine)
    table = real.table(30)
    table["z"][4] += 1
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: tmp_path / "measured.csv")
    for count in (4, 30):
        save_table(tmp_path / "measured.csv", {name: values[:count] for name, values in table.items()})
        click(control(panel, "Choose table…", QPushButton))
        settle(window)
        assert count == 30 or ("too few rows" in document.notice.text and document.design == nominal)
    assert control(panel, "Warnings").text().startswith("Row 5 looks mistyped and is left out: z is off by")
    assert len(control(panel.plots, "RMS residuals").rows()) == 6
    save_snapshot(document.snapshot("", b""), tmp_path / "work.strut")
    assert load_snapshot(tmp_path / "work.strut").results["calibrate"].suspects[0].row == 5

    steps = document.history.index()
    click(control(panel, "Apply", QPushButton))
    settle(window)
    assert document.history.index() == steps + 1
    assert (real.prediction_error(document.machine, 3) < 1.5 * real.NOISE).all()
    document.history.undo()
    assert document.design == nominal
    assert document.result("calibrate", Calibration)
