"""File > Open on an MJCF model, and on files of other programs."""

from tests.mjcf_models import four_bar
from tests.ui.driving import control, settle
from ui.importing import ImportDialog


def test_a_model_opens_with_the_chosen_output_and_a_bad_one_leaves_it_open(window, qtbot, messages, tmp_path):
    (path := tmp_path / "rig.xml").write_text(four_bar())
    window.filing.open_path(path)
    dialog = window.findChild(ImportDialog)
    qtbot.waitUntil(lambda: dialog.imported is not None, timeout=60_000)
    assert dialog.output.currentText() == "coupler"
    assert any("geoms" in each.text() for each in dialog.findChildren(type(dialog.summary)))
    dialog.output.setCurrentText("rocker")
    dialog.output.activated.emit(dialog.output.currentIndex())
    qtbot.waitUntil(lambda: dialog.imported is not None, timeout=60_000)
    control(dialog, "Open").click()
    settle(window)
    document = window.document
    assert (document.design.get(("geometry", "output")), document.path, document.modified) == ("rocker", None, True)

    before = window.document.configuration
    for name, text in (("arm.urdf", "<robot/>"), ("rig.xml", four_bar()[:200])):
        (tmp_path / name).write_text(text)
        window.filing.open_path(tmp_path / name)
    qtbot.waitUntil(lambda: len(messages) == 2, timeout=60_000)
    assert "URDF files cannot be opened" in messages[0]
    assert "MuJoCo cannot read" in messages[1]
    assert window.document.configuration is before
