from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics
from kinematics.machine.design import Design
from resources import PRESETS

TEXT = (PRESETS / "tripod-3prrs.toml").read_text()
KEYS = st.sampled_from(["a", "b", "base[1].x", "θ 1", ""])
SCALARS = st.booleans() | st.integers(-9, 9) | st.floats(allow_nan=False) | st.text('a"\\\n\u00a0é', max_size=4)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner), max_leaves=6)
ENTRIES = st.dictionaries(st.sampled_from(["path", "sweep"]), st.dictionaries(KEYS, VALUES, min_size=1))


@given(st.lists(ENTRIES, min_size=2, max_size=3))
def test_any_entries_take_the_place_of_any_others(series):
    design = Design.parse(TEXT, "rig")
    for mass, entries in enumerate(series):
        wanted = replace(design.edited({("platform_mass", "mass"): mass}), entries=entries)
        design = Design.parse(wanted.toml(), "rig")
        assert (design.values, design.entries) == (wanted.values, entries)


def test_the_library_keeps_entries_and_their_comments_and_the_machine_is_the_same(tmp_path):
    text = f"{TEXT}\n[Studies.path]\nsinusoids_duration = 2.5  # one cycle\n\n[Studies.later]\nunknown = [1, 2]\n"
    (tmp_path / "rig.toml").write_text(text)
    machine = kinematics.load(tmp_path / "rig.toml")
    machine.save(tmp_path / "copy.toml")
    assert (tmp_path / "copy.toml").read_text() == text
    assert machine.design == kinematics.load("tripod-3prrs").design
    assert "2.5  # one cycle" in machine.edited({("geometry", "g"): 72}).design.toml()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"studies = 3\n{TEXT}", "studies must hold a table for each study"),
        (f"{TEXT}\n[studies]\npath = 3", "studies.path must be a table"),
        (f"{TEXT}\n[studies.path]\nwhen = [2020-01-01]", "studies.path.when may hold only"),
    ],
    ids=["studies", "study", "date"],
)
def test_what_no_panel_could_have_written_is_refused_by_name(text, message):
    with pytest.raises(kinematics.DesignError, match=f"rig: {message}"):
        Design.parse(text, "rig")


def test_gravity_added_at_the_end_of_the_file_is_not_passed_over():
    machine = kinematics.Machine(Design.parse(f"{TEXT}\n[studies.dynamics.control]\ngravity = [0, 0, -1.6]", "rig"))
    assert any("gravity is inside [studies]" in warning for warning in machine.notes)
