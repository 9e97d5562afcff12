"""Nothing is replaced or dropped without a question, and a recovery copy that fails says so."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

import kinematics
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from resources import PRESETS
from tests.ui.driving import control, settle
from ui import preferences

BUTTON = QMessageBox.StandardButton
TEXT = (PRESETS / "tripod-3prrs.toml").read_text()
THEIRS = f"{TEXT}# checked on the bench\n"


def design_in(folder):
    folder.mkdir()
    (folder / "design.toml").write_text(TEXT)
    return folder / "design.toml"


def edit(window, path, g=72):
    window.filing.open_path(path)
    window.document.edit({("geometry", "g"): g}, "Edit")


def crash(window):
    """Leave the recovery copy behind, as a killed process does."""
    window.recovery.keep()
    settle(window)
    (copy,) = (preferences.data_folder() / "recovery").glob("*.strut")
    copy = copy.rename(copy.with_stem("crashed"))
    window.filing.open_preset("tripod-3prrs")
    return copy


def recover(window, messages):
    messages.answer = BUTTON.Open
    window.recovery.offer()
    messages.clear()


def scan(window):
    window.document.remember("workspace", grid=16)
    window.analysis.show_study("workspace").run()
    settle(window)


def test_work_recovered_in_another_folder_is_saved_to_its_own_file(window, messages, tmp_path, monkeypatch):
    own, other = design_in(tmp_path / "own"), design_in(tmp_path / "other")
    monkeypatch.chdir(own.parent)
    edit(window, Path("design.toml"))
    crash(window)
    monkeypatch.chdir(other.parent)
    recover(window, messages)
    assert window.filing.save()
    assert (kinematics.load(own).spec.geometry.g, other.read_text(), messages) == (72, TEXT, [])


def test_a_relative_path_in_an_older_recovery_copy_is_not_trusted(window, messages, tmp_path):
    edit(window, design_in(tmp_path / "own"))
    copy = crash(window)
    save_snapshot(replace(load_snapshot(copy), settings={"recovery": {"path": "design.toml", "modified": True}}), copy)
    recover(window, messages)
    assert (window.document.path, window.document.modified) == (None, True)


@pytest.mark.parametrize(
    ("theirs", "way"), [(THEIRS, "save"), (THEIRS, "save_as"), (THEIRS, "recovered"), ("half [typed", "save")]
)
def test_saving_over_a_changed_file_asks_first(window, messages, tmp_path, monkeypatch, theirs, way):
    edit(window, path := design_in(tmp_path / "own"))
    monkeypatch.setattr(QFileDialog, "exec", lambda dialog: True)
    monkeypatch.setattr(QFileDialog, "selectedFiles", lambda dialog: [str(tmp_path / "own/../own/design.toml")])
    if way == "recovered":
        crash(window)
    path.write_text(theirs)
    if way == "recovered":
        recover(window, messages)
    save = window.filing.save_as if way == "save_as" else window.filing.save

    messages.answer = BUTTON.Cancel
    assert not save()
    assert (path.read_text(), window.document.modified) == (theirs, True)
    assert "changed on disk" in messages[0]
    messages.answer = BUTTON.Yes
    assert save()
    assert save()
    assert (kinematics.load(path).spec.geometry.g, len(messages)) == (72, 2)


def test_closing_does_not_save_over_a_second_windows_work(open_window, messages, tmp_path):
    first, second, path = open_window(), open_window(), design_in(tmp_path / "own")
    edit(first, path, 72)
    edit(second, path, 73)
    assert second.filing.save()
    messages.answer = BUTTON.Save
    assert not first.close()
    assert kinematics.load(path).spec.geometry.g == 73


def test_a_file_that_is_only_touched_or_is_gone_is_saved_unasked(window, messages, tmp_path):
    edit(window, path := design_in(tmp_path / "own"))
    path.write_bytes(TEXT.replace("\n", "\r\n").encode())
    assert window.filing.save()
    path.unlink()
    assert window.filing.save()
    assert not messages


def test_results_do_not_go_unasked(window, messages, tmp_path):
    scan(window)
    crash(window)
    recover(window, messages)
    document, messages.answer = window.document, BUTTON.Cancel
    window.filing.open_preset("delta")
    window.filing.open_path(design_in(tmp_path / "own"))
    assert not window.close()
    assert [message.startswith("Save the results") for message in messages] == [True] * 3
    volume = document.results["workspace"].volume

    messages.answer = BUTTON.Save
    window.filing.open_preset("tripod-3prrs")
    assert not document.results
    window.filing.open_path(next(preferences.snapshot_folder().iterdir()))
    assert document.results["workspace"].volume == volume
    scan(window)
    window.document.configure("path", through=True)
    window.filing.take_snapshot()
    assert window.close()
    assert len(messages) == 4


def test_results_stay_if_their_snapshot_cannot_be_saved(window, messages, tmp_path):
    scan(window)
    preferences.set_snapshot_folder(design_in(tmp_path / "own"))
    messages.answer = BUTTON.Save
    window.filing.open_preset("delta")
    assert "workspace" in window.document.results


def test_a_full_disk_is_noticed_until_there_is_room(window, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    document, warning = window.document, control(window.status, "No recovery copy")
    document.edit({("geometry", "g"): 72}, "Edit")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        window.recovery.keep()
        settle(window)
        assert "recovery copy cannot be written" in document.notice.text
        assert os.strerror(errno.ENOSPC) in document.notice.text
        document.move_drive(0, 58)
        assert warning.isVisible()
    window.recovery.keep()
    settle(window)
    assert not warning.isVisible()
