import numpy as np
import pytest

import kinematics
from kinematics.analysis.dimensions import changes_to, dimensions
from kinematics.families.general.family import General
from kinematics.machine.editing import edited
from kinematics.machine.form_wording import in_words_of_form
from tests import mechanisms
from tests.support import ROOT, machine_of, near_home


def test_a_new_dimension_keeps_the_pose_and_the_branch():
    c = kinematics.load("tripod-3prrs").inverse([110, 0.1, 0])[2]
    after, remark = edited(c, {("geometry", "g"): 75})
    assert (after.pose.tolist(), after.inverse_hints.branch.tolist(), remark) == ([110, 0.1, 0], [0, 0, 1, 0], "")


def test_a_new_tool_frame_renames_the_pose_and_moves_nothing():
    c = near_home(kinematics.load("stewart-6-3"), 0)
    after, _ = edited(c, {("tool", "position"): [0, 0, 50]})
    assert after.q.tolist() == c.q.tolist()
    assert after.pose[:3] == pytest.approx(c.position + 50 * c.rotation[:, 2])
    np.testing.assert_allclose(after.machine.home.q, c.machine.home.q)


ANKLE = ROOT / "tests/data/designs/ankle.toml"


@pytest.mark.parametrize("kind", ["five-bar", "planar-3rrr", "triad", "delta", "tripod-upu", "four-corner-rig"])
def test_a_drawn_machine_does_not_jump_in_any_mode(kind):
    machine = machine_of("general", mechanisms.geometry(kind, 1))
    nudge = 1e-5 * machine.family.size
    last = [each for each in dimensions(machine).values() if each.name.endswith(".x")][-1]
    for c in machine.forward(near_home(machine, 0).q)[:4]:
        after, _ = edited(c, changes_to(machine, {last: last.value + nudge}))
        assert np.abs(after.closure.error).max() < 1e-9
        old, new = (each.machine.family.body_frames(each.state, each.q) for each in (c, after))
        assert max(np.abs(old[body].position - new[body].position).max() for body in old) < 1e3 * nudge


def test_a_drawn_machine_keeps_its_pose_and_a_flipped_leg():
    c = kinematics.load(ANKLE).inverse([0.1, 0.2])[1]
    after, remark = edited(c, {("parameters", "reach"): 70, ("geometry", "rods", "left_rod", "length"): 205})
    assert (after.pose.tolist(), remark) == (pytest.approx([0.1, 0.2]), "")
    assert after.inverse_hints.branch.tolist() == c.inverse_hints.branch.tolist() != [0, 0]


def test_other_pose_coordinates_or_drives_move_nothing():
    c = near_home(kinematics.load("3-rps"), 0)
    joints = ("geometry", "legs", "leg", "joints")
    for changes in (
        {("geometry", "pose"): ["l1", "l2", "l3"]},
        {(*joints, "l", "drive"): False, (*joints, "foot", "drive"): True},
    ):
        after, _ = edited(c, changes)
        np.testing.assert_allclose(after.rotation, c.rotation, atol=1e-9)
        np.testing.assert_allclose(after.position, c.position, atol=1e-7)


def test_a_home_given_by_drives_is_edited_without_seeking_all_modes(monkeypatch):
    monkeypatch.setattr(General, "assemble", None)
    machine = kinematics.load(ANKLE).edited({("home", "q"): [10, -5]})
    after, _ = edited(machine.home, {("parameters", "reach"): 65})
    assert np.degrees(after.machine.home.q) == pytest.approx([10, -5])


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        (("geometry", "joints", "ankle", "axis2"), [0, 2, 0], "Second axis of joint ankle is parallel"),
        (("geometry", "rods", "left_rod", "length"), 900, "Length of rod left_rod is 900"),
        (("parameters", "right"), "2 * shore", "right has '2 * shore', which uses 'shore'"),
    ],
)
def test_a_fault_is_told_in_the_words_of_the_form(key, value, words):
    machine = kinematics.load(ANKLE)
    with pytest.raises(kinematics.DesignError) as fault:
        edited(machine.home, {key: value})
    assert in_words_of_form(fault.value, machine).startswith(words)
