import os

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

import kinematics
from kinematics.analysis import processes
from kinematics.exchange.snapshot import Snapshot
from tests.ui.driving import settle
from ui import dialogs, preferences
from ui.application import create_application
from ui.studies.optimise import panel as optimise_panel
from ui.window import MainWindow


@pytest.fixture(scope="session")
def qapp():
    if os.environ.get("QT_QPA_PLATFORM") == "offscreen" or "DISPLAY" in os.environ:
        os.environ["QT_QPA_PLATFORM"] = "xcb"  # the offscreen platform draws no OpenGL
    return QApplication.instance() or create_application(["strutwork"])


class Messages(list):
    """The message boxes that were shown. Each is answered with `answer`, by default Discard."""

    answer = dialogs.QMessageBox.StandardButton.Discard


@pytest.fixture
def messages(monkeypatch):
    shown = Messages()

    def answer(box):
        shown.append(box.text())
        return shown.answer

    monkeypatch.setattr(dialogs.QMessageBox, "exec", answer)
    return shown


@pytest.fixture
def open_window(qtbot, tmp_path, monkeypatch, messages):
    """Opens real windows, on a preset's name or a machine, with every mode already solved.

    Software OpenGL would take much of the time, so the view is drawn first, last, and whenever a test looks at it.
    """
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(preferences, "data_folder", lambda: tmp_path / "data")
    windows = []

    def open_(source="tripod-3prrs"):
        machine = kinematics.load(source) if isinstance(source, str) else source
        windows.append(window := MainWindow(Snapshot(machine.home), remember=False))
        window.show()
        qtbot.waitExposed(window)
        window.activateWindow()
        settle(window)
        window.viewport.setUpdatesEnabled(False)
        return window

    yield open_
    messages.answer = Messages.answer
    for window in windows:
        if window.isVisible():
            window.viewport.grabFramebuffer()
        window.close()
        window.deleteLater()


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def brief_searches(monkeypatch):
    monkeypatch.setattr(processes, "_WORTH_PROCESSES", 1e9)
    monkeypatch.setitem(optimise_panel._EFFORTS, 0.05, "Brief")
