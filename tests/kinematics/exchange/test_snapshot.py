import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics
from kinematics import DesignError
from kinematics.analysis.workspace import scan_workspace
from kinematics.exchange import snapshot as module
from kinematics.exchange.snapshot import Snapshot, load_snapshot, read_cover, save_snapshot


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    machine = kinematics.load("stewart-6-3")
    path = tmp_path_factory.mktemp("snapshots") / "work.strut"
    work = Snapshot(
        machine.home, "First try", {"camera": {"distance": 3.5}}, {"workspace": scan_workspace(machine, 16)}, b"png"
    )
    save_snapshot(work, path)
    return work, path


def rewritten(path, target, change):
    """A copy of a snapshot whose members, a dictionary, were changed."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["snapshot.json"] = json.loads(members["snapshot.json"])
    change(members)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, json.dumps(content) if isinstance(content, dict) else content)
    return target


def test_everything_comes_back(saved):
    work, path = saved
    back = load_snapshot(path)
    assert (back.title, back.settings, back.preview) == (work.title, work.settings, work.preview)
    np.testing.assert_equal(back.results["workspace"].model_dump(), work.results["workspace"].model_dump())
    assert read_cover(path).machine == "Stewart 6-3"


def pickled(members):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{"an": "object"}]), allow_pickle=True)
    members[next(name for name in members if name.endswith(".npy"))] = buffer.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m["snapshot.json"].update(format=2, other=1), "format is 2: the file is from a newer Strutwork"),
        (lambda m: m["snapshot.json"].pop("configuration"), "configuration is missing"),
        (lambda m: m["snapshot.json"]["configuration"].update(q=[200] * 6), "configuration.state does not fit"),
        (lambda m: m["snapshot.json"]["configuration"].update(q=[200]), "configuration.q has 1 values"),
        (lambda m: m["snapshot.json"]["results"]["workspace"].update(kind="new"), "from a newer Strutwork"),
        (
            lambda m: m.update({"design.toml": m["design.toml"].replace(b"150", b"-150")}),
            "geometry.base_radius is -150",
        ),
        (lambda m: m.pop("design.toml"), "damaged.*design.toml"),
        (pickled, "damaged.*pickle"),
    ],
)
def test_damage_is_named(saved, tmp_path, change, message):
    with pytest.raises(DesignError, match=f"bad.strut: .*{message}"):
        load_snapshot(rewritten(saved[1], tmp_path / "bad.strut", change))


def test_a_file_that_unpacks_too_large_is_refused(saved, monkeypatch):
    monkeypatch.setattr(module, "MOST_UNPACKED", 1000)
    with pytest.raises(DesignError, match="unpacks to more than the limit"):
        load_snapshot(saved[1])


@settings(max_examples=150)
@given(st.floats(0, 1, exclude_max=True), st.integers(0, 255))
def test_any_changed_byte_or_cut_is_refused_or_harmless(saved, where, flip):
    work, path = saved
    content = bytearray(path.read_bytes())
    place = int(where * len(content))
    content[place] ^= flip
    damaged = path.with_name("damaged.strut")
    damaged.write_bytes(content if flip else content[:place])
    try:
        back = load_snapshot(damaged)
    except DesignError as error:
        assert "damaged.strut" in str(error)  # noqa: PT017 (either outcome is right)
    else:
        np.testing.assert_equal(back.results["workspace"].model_dump(), work.results["workspace"].model_dump())


@settings(max_examples=100)
@given(st.data(), st.sampled_from([None, -1, 1e300, True, "x", [], [0], {}, {"$array": "design.toml"}]))
def test_any_wrong_value_in_the_manifest_is_refused_or_leaves_a_machine_that_closes(saved, data, value):
    def change(members):
        table, key = members, "snapshot.json"
        while isinstance(table[key], dict) and table[key] and (table is members or data.draw(st.integers(0, 3))):
            table = table[key]
            key = data.draw(st.sampled_from(sorted(table)))
        table[key] = value

    try:
        back = load_snapshot(rewritten(saved[1], saved[1].with_name("odd.strut"), change))
    except DesignError as error:
        assert "odd.strut" in str(error)  # noqa: PT017 (either outcome is right)
    else:
        assert np.abs(back.configuration.closure.error).max() < 1e-9
