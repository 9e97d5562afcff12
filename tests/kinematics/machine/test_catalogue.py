import kinematics
from kinematics.machine import catalogue as module
from kinematics.machine.catalogue import OTHER, catalogue


def test_a_preset_without_a_group_is_listed_last_and_a_missing_one_not_at_all(tmp_path, monkeypatch):
    (path := tmp_path / "catalogue.toml").write_text('Picking = ["gone", "delta"]')
    monkeypatch.setattr(module, "CATALOGUE", path)
    first, *others = catalogue()
    assert (first.name, first.group, {preset.group for preset in others}) == ("delta", "Picking", {OTHER})
    assert sorted(preset.name for preset in (first, *others)) == kinematics.presets()


def test_a_search_needs_every_word_and_ignores_case_and_hyphens():
    presets = catalogue()
    assert [each.name for each in presets if each.matches("3rps")] == ["3-rps"]
    assert [each.name for each in presets if each.matches("OCTAHEDRAL hexapods")] == ["stewart-3-3"]
    assert not any(each.matches("octahedral linkage") for each in presets)
