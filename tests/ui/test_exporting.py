import sys
from types import SimpleNamespace

from PySide6.QtWidgets import QFileDialog

from kinematics.exchange.export import FORMATS, Format
from tests.ui.driving import settle
from ui.exporting import ExportMenu


def test_the_menu_exports_the_present_pose_and_shows_notes_and_failures(open_window, messages, monkeypatch, tmp_path):
    def write(work, stem, progress):
        if stem == "bad":
            raise ValueError("It has no plates.")
        return work.configuration.q.tobytes(), ["Colours are left out."]

    monkeypatch.setitem(FORMATS, ".try", Format("Trial", "a trial", "trial"))
    monkeypatch.setitem(sys.modules, "kinematics.exchange.trial", SimpleNamespace(write=write))
    monkeypatch.setattr(QFileDialog, "exec", lambda dialog: True)
    window = open_window()
    window.document.move_drive(0, window.document.configuration.q[0] + 1)
    settle(window)
    for name in ("good", "bad"):
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda dialog, name=name: [str(tmp_path / name)])
        window.findChild(ExportMenu).actions()[-1].trigger()
        settle(window)
    assert (tmp_path / "good.try").read_bytes() == window.document.configuration.q.tobytes()
    assert not (tmp_path / "bad.try").exists()
    assert messages == ["Exported good.try.\n\nColours are left out.", "bad.try was not exported.\n\nIt has no plates."]
