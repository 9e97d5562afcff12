import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QListWidget, QMessageBox, QPushButton

import kinematics
from tests.ui.driving import changed, click, control, count_hue, drag, pixels, settle, view_pixels
from ui import preferences
from ui.theme import leg_colour

BUTTON = QMessageBox.StandardButton


@pytest.fixture
def save_to(monkeypatch):
    def choose(path):
        monkeypatch.setattr(QFileDialog, "exec", lambda dialog: True)
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda dialog: [str(path)])
        return path

    return choose


def test_a_snapshot_restores_everything_without_scanning_again(window):
    document = window.document
    document.edit({("geometry", "g"): 72}, "Edit")
    settle(window)
    document.choose_mode(3)
    window.analysis.plots_wanted.emit()
    settle(window)
    before = view_pixels(window)
    window.analysis.show_study("workspace").run()
    settle(window)
    assert changed(before, view_pixels(window)) > 2000
    drag(window.viewport, (30, 30), (90, 50))
    picture, c, volume = view_pixels(window), document.configuration, document.results["workspace"].volume
    window.filing.take_snapshot()
    window.docks["Snapshots"].raise_()

    window.filing.open_preset("stewart-3-3")
    gallery = control(window, "Snapshots", QListWidget)
    assert count_hue(pixels(gallery.item(0).icon().pixmap(336, 228).toImage()), leg_colour(2)) > 20
    gallery.setCurrentRow(0)
    click(control(window.docks["Snapshots"], "Open", QPushButton))
    assert "workspace" not in document.jobs.active()
    settle(window)
    assert document.machine.design == c.machine.design
    assert (document.configuration.state.tolist(), document.solved.current) == (c.state.tolist(), 3)
    assert document.results["workspace"].volume == volume
    assert changed(picture, view_pixels(window)) < 100


def test_a_scan_is_dropped_when_cancelled_or_outdated(window):
    for interrupt in (window.status.cancel_work, lambda: window.document.edit({("geometry", "g"): 72}, "Edit")):
        window.analysis.show_study("workspace").run()
        assert control(window.status, "Progress").isVisible()
        interrupt()
        settle(window)
        assert not window.document.results
        assert not control(window.status, "Progress").isVisible()


def test_undoing_an_edit_brings_its_results_back(window):
    window.analysis.show_study("workspace").run()
    settle(window)
    result = window.document.results["workspace"]
    window.document.edit({("geometry", "g"): 72}, "Edit")
    assert set(window.document.layers) <= {"payload"}
    window.document.history.undo()
    assert window.document.results["workspace"] is result


def test_edits_are_not_lost_without_a_question(window, messages, save_to, tmp_path):
    window.document.edit({("geometry", "g"): 72}, "Edit")
    messages.answer = BUTTON.Cancel
    window.filing.open_preset("stewart-3-3")
    assert not window.close()
    assert (len(messages), window.document.machine.spec.geometry.g) == (2, 72)

    messages.answer, path = BUTTON.Save, save_to(tmp_path / "mine.toml")
    window.filing.open_preset("stewart-3-3")
    assert window.document.machine.name == "Stewart 3-3"
    assert kinematics.load(path).spec.geometry.g == 72
    assert "# upper link" in path.read_text()
    assert preferences.recent_files() == [path]


@pytest.mark.parametrize("name", ["bad.toml", "bad.strut", "absent.toml"])
def test_a_bad_file_is_reported_and_the_open_work_is_untouched(window, messages, tmp_path, name):
    if name.startswith("bad"):
        (tmp_path / name).write_text("format = 1\nfamily = 'tripd'")
    window.document.edit({("geometry", "g"): 72}, "Edit")
    c = window.document.configuration
    window.filing.open_path(tmp_path / name)
    (message,) = messages
    assert name in message
    assert window.document.configuration is c
    assert window.document.history.canUndo()


def test_a_failed_save_is_reported_and_leaves_the_edits_unsaved(window, messages, save_to, tmp_path):
    window.document.edit({("geometry", "g"): 72}, "Edit")
    save_to(tmp_path / "absent" / "mine.toml")
    assert not window.filing.save()
    assert "mine.toml: No such file" in messages[0]
    assert window.isWindowModified()


def test_the_view_is_saved_as_png_three_times_as_large(window, save_to, tmp_path):
    path = save_to(tmp_path / "view.png")
    window.filing.save_view()
    saved, shown = pixels(QImage(str(path))), view_pixels(window)
    height, width, _ = shown.shape
    assert saved.shape == (3 * height, 3 * width, 3)
    reduced = saved.reshape(height, 3, width, 3, 3).mean(axis=(1, 3))
    assert np.abs(reduced - shown).mean() < 0.004
    assert changed(reduced, shown) < 0.02 * height * width  # edges and letters, which are finer


def test_save_takes_a_value_that_is_still_being_typed_and_adds_the_suffix(window, save_to, tmp_path):
    box = control(window, "Upper link g")
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, "80")
    save_to(tmp_path / "rig v1.2")
    QTest.keyClick(box, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert kinematics.load(tmp_path / "rig v1.2.toml").spec.geometry.g == 80


def test_dialogs_start_where_the_last_file_went_and_not_in_the_gallery(window, save_to, tmp_path):
    save_to(tmp_path / "view.png")
    window.filing.save_view()
    window.filing.take_snapshot()
    window.filing.open_path(next(preferences.snapshot_folder().iterdir()))
    assert preferences.last_folder() == tmp_path.resolve()
