"""A design that is not valid for the moment is kept, undone, saved and reopened."""

import pytest

import kinematics
from kinematics.machine.design import Design
from tests.ui.driving import settle

ROD = ("geometry", "rod")
LOOSE_ARM = """format = 1
family = "general"
name = "Half built"
length_unit = "mm"

[geometry.joints.shoulder]
type = "revolute"
bodies = ["base", "arm"]
at = [0, 0, 0]
axis = [0, 0, 1]
"""


@pytest.fixture
def waiting(open_window):
    """A servo hexapod whose rods are far too short."""
    window = open_window("rotary-stewart")
    window.document.propose({ROD: 1}, "Edit")
    return window


def test_a_value_waits_until_the_others_fit(waiting):
    document, before = waiting.document, kinematics.load("rotary-stewart").design
    assert document.machine.design == before
    assert document.draft.changes_from(document.machine) == {ROD: 1}
    assert document.modified
    document.edit({("name",): "Mine"}, "Rename")
    document.propose({ROD: before.get(ROD) + 2}, "Edit")
    assert document.draft is None
    assert (document.machine.name, document.machine.design.get(ROD)) == ("Mine", before.get(ROD) + 2)


def test_undo_and_redo_pass_through_it(waiting):
    document = waiting.document
    document.history.undo()
    assert document.draft is None
    assert not document.modified
    document.history.redo()
    assert document.design.get(ROD) == 1
    document.discard_draft()
    assert document.design == kinematics.load("rotary-stewart").design


@pytest.mark.parametrize("name", ["kept.toml", "kept.strut"])
def test_it_is_saved_and_reopened_with_the_last_valid_machine(waiting, tmp_path, name):
    document, path = waiting.document, tmp_path / name
    document.save(path) if path.suffix == ".toml" else waiting.filing._save_snapshot(path, "")
    waiting.filing.open_preset("delta")
    waiting.filing.open_path(path)
    assert document.design.get(ROD) == 1
    assert document.machine.design == kinematics.load("rotary-stewart").design
    assert not document.modified


def test_an_unfinished_mechanism_is_saved_reopened_and_finished(window, tmp_path):
    document, path = window.document, tmp_path / "arm.toml"
    window.filing.open_new(Design.parse(LOOSE_ARM, "New"))
    assert (document.has_machine, document.title, window.analysis.offered()) == (False, "Half built", [])
    document.save(path)
    with pytest.raises(kinematics.DesignError):
        kinematics.load(path)
    window.filing.open_preset("delta")
    window.filing.open_path(path)
    assert not document.has_machine
    document.propose({("geometry", "output"): "arm", ("geometry", "joints", "shoulder", "drive"): True}, "Edit")
    settle(window)
    assert document.has_machine
    document.save(path)
    assert [drive.name for drive in kinematics.load(path).family.drives] == ["shoulder"]
    assert "draft" not in path.read_text()


def test_a_faulty_file_that_is_not_marked_as_unfinished_is_refused(window, tmp_path, messages):
    (path := tmp_path / "arm.toml").write_text(LOOSE_ARM)
    window.filing.open_path(path)
    assert "could not be opened" in messages[0]
    assert window.document.has_machine
