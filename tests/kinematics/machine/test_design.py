import os
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics
from kinematics import DesignError, Machine
from kinematics.machine.design import MOST_BYTES, Design, preset_designs

BENCH = """\
# The rig in room 4
format = 1
family = "stewart"
name = "Prüfstand"
length_unit = "mm"

[geometry]
base = [[150, -20, 0], [150, 20, 0], [-58, 140, 0], [-92, 120, 0], [-92, -120, 0], [-58, -140, 0]]  # measured
platform = [[60, -80, 0], [60, 80, 0], [39, 92, 0], [-99, 12, 0], [-99, -12, 0], [39, -92, 0]]

[limits]
q = [[180, 260], [180, 260], [180, 260], [180, 260], [180, 260], [180, 260]]

[home]
pose = [0, 0, 200, 0, 0, 10]

[platform_mass]
mass = 12.0
inertia = [0.1, 0.1, 0.2]
"""
PLATFORM = re.search(r"platform = .*", BENCH)[0]


@pytest.fixture
def load(tmp_path):
    def load_(content):
        path = tmp_path / "bench.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return kinematics.load(path)

    return load_


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(load, encoding, line_end):
    machine = load(BENCH.replace("\n", line_end).encode(encoding))
    assert machine.name == "Prüfstand"
    assert machine.home.pose == pytest.approx([0, 0, 200, 0, 0, np.pi / 18])


def test_keys_family_and_units_in_any_letter_case(load):
    shouted = load(BENCH.upper())
    assert shouted.home.q.tolist() == load(BENCH).home.q.tolist()
    assert shouted.limits.upper[0] == 260
    edited = shouted.edited({("platform_mass", "mass"): 3})
    assert "MASS = 3\n" in edited.design.toml()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (", [39, -92, 0]]", "]", "geometry.platform has 5 points; a Stewart platform needs 6."),
        ("platform =", "platfrom =", "geometry.platfrom is not a known key. Did you mean 'platform'?"),
        ("[geometry]", "[geometri]", "geometri is not a known key. Did you mean 'geometry'?"),
        ("length_unit", "lenght_unit", "lenght_unit is not a known key. Did you mean 'length_unit'?"),
        ('length_unit = "mm"', "", "length_unit is missing."),
        (PLATFORM, "", "geometry.platform is missing."),
        ('"mm"', '"mmm"', "length_unit is 'mmm'. Did you mean 'mm'?"),
        ('"stewart"', '"stuart"', "family is 'stuart', which is not a known family. Did you mean 'stewart'?"),
        ("[150, 20, 0]", "[150, nan, 0]", "geometry.base (entry 2, value 2) is nan; it must be a finite number."),
        ("[150, 20, 0]", '[150, "20", 0]', "geometry.base (entry 2, value 2) is '20'; it must be a number."),
        ("[150, 20, 0]", "[150, 20]", "geometry.base (entry 2) has 2 coordinates; a point needs 3."),
        (PLATFORM, f"platform = {[[i, 2 * i, 0] for i in range(6)]}", "geometry.platform has collinear joints"),
        ("[[180, 260], ", "[[260, 180], ", "limits.q (entry 1) is [260, 180]; the minimum must be below the maximum."),
        ("[[180, 260], ", "[[nan, 180], ", "limits.q (entry 1) holds NaN"),
        ("[[180, 260], ", "[", "limits.q has 5 entries; this machine needs 6."),
        ("q = [[", "rate = -1\nq = [[", "limits.rate must be a positive number"),
        ("0, 0, 10]", "0]", "home.pose has 4 values; it needs 6"),
        ("12.0", "-12.0", "platform_mass.mass is -12.0; it must be at least 0."),
        ("0.1, 0.2]", "0.1, -0.2]", "platform_mass.inertia has a negative principal value."),
        ("format = 1", "format = 2", "format is 2: the file is from a newer Strutwork."),
        ("format = 1", 'format = 2\nlength_units = "ft"', "format is 2: the file is from a newer Strutwork."),
        ('"mm"', '"nm"', "length_unit is 'nm'. Choose from m, cm, mm, um, in."),
        ("[limits]", "[limits]\nQ = [1, 2]", "limits.Q is given twice"),
        ("[[180, 260], ", "[[1e300, inf], ", "limits.q (entry 1) holds a number beyond 1e+15"),
        ("format = 1", "format = 1\ngravity = [0, -9.81]", "gravity has 2 numbers; it needs 3"),
        ("12.0", "12.0\ngravity = [0, 0, -1.62]", "gravity is inside [platform_mass]. Move it above the first table."),
        ("format = 1", "format = ", "the file is not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_file_field_and_cause(load, old, new, message):
    with pytest.raises(DesignError, match=re.escape(f"bench.toml: {message}")):
        load(BENCH.replace(old, new))


@pytest.mark.parametrize(
    ("value", "cure"),
    [
        ("12,5", "decimals with a point"),
        ("12 kg", "without its unit"),
        (".5", "a digit on each side"),
        ("−12", "plain hyphen"),
        ("“heavy”", "straight quotation marks"),
        ("heavy", "text in quotation marks"),
    ],
)
def test_a_slip_of_syntax_is_shown_with_its_cure(load, value, cure):
    with pytest.raises(DesignError, match=rf"line 18.*{cure}.*\n +mass = {value}$"):
        load(BENCH.replace("12.0", value))


def test_an_impossible_inertia_is_used_with_a_warning_and_a_rounded_plate_without(load):
    machine = load(BENCH.replace("0.1, 0.1, 0.2", "0.1, 0.5, 0.2"))
    assert machine.spec.platform_mass.inertia[1] == (0, 0.5, 0)
    assert "0.5 kg·m², exceeds the sum of the other two, 0.3" in machine.notes[0]
    assert load(BENCH.replace("0.1, 0.1, 0.2", "0.0133, 0.0133, 0.0267")).notes == ()
    assert kinematics.load("planar-3rpr").edited({("platform_mass", "inertia"): [0, 0, 1]}).notes == ()


def test_the_systems_code_page_is_tried_first_and_any_guess_is_shown(load, monkeypatch):
    content = BENCH.replace("Prüfstand", "Стенд").encode("cp1251")
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    assert "line 4 was read as “Ñòåíä”" in load(content).notes[0]
    assert "“Iþýk”" in load(BENCH.replace("Prüfstand", "Işık").encode("cp1254")).notes[0]
    assert load(BENCH.replace("Prüfstand", "Tilt ±5°").encode("cp1252")).notes == ()
    assert load(BENCH.replace("Prüfstand", "«««« ñ").encode("utf-16")).notes == ()
    assert load(b"\xef\xbb\xbf# \xe9\n" + BENCH.encode()).name == "Prüfstand"
    monkeypatch.setattr("locale.getencoding", lambda: "cp1251")
    assert load(content).name == "Стенд"


def test_files_that_are_no_design_are_refused(load, tmp_path):
    for content, message in (
        (b"\x89PNG\0\0\x81", "not a text file"),
        (b"PK\3\4\0", "a workbook, a snapshot"),
        (b"#" * (MOST_BYTES + 1), "limit of 4 MB"),
    ):
        with pytest.raises(DesignError, match=message):
            load(content)
    for source, message in (
        (tmp_path / "no.toml", "No such file"),
        (tmp_path, "cannot be read"),
        ("tripod-3prs", "'tripod-3"),
    ):
        with pytest.raises(DesignError, match=message):
            kinematics.load(source)


def test_saving_rewrites_only_what_was_edited(load, tmp_path):
    load(BENCH).edited({("geometry", "base", 1, 0): 151.5}).save(tmp_path / "bench.toml")
    assert (tmp_path / "bench.toml").read_text(encoding="utf-8") == BENCH.replace("[150, 20, 0]", "[151.5, 20, 0]")


def test_a_new_table_of_points_is_saved_with_a_line_for_each(tmp_path):
    machine = kinematics.load("stewart-6-6")
    machine = machine.edited(machine.family.rewrites(machine.units)["Enter joints as points"])
    machine.save(tmp_path / "points.toml")
    assert len(re.findall(r"^ +\[.*, .*, .*\],$", (tmp_path / "points.toml").read_text(), re.MULTILINE)) == 12
    assert kinematics.load(tmp_path / "points.toml").spec == machine.spec


def test_an_interrupted_save_leaves_the_old_file_whole(load, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    machine = load(BENCH).edited({("name",): "New"})
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match=r"No space left on device: .*bench\.toml"):
        machine.save(tmp_path / "bench.toml")
    assert [(path.name, path.read_text(encoding="utf-8")) for path in tmp_path.iterdir()] == [("bench.toml", BENCH)]


def test_a_read_only_file_is_not_replaced(load, tmp_path, monkeypatch):
    machine = load(BENCH).edited({("name",): "New"})
    monkeypatch.setattr("os.access", lambda path, mode: False)  # permissions do not bind root
    with pytest.raises(PermissionError, match=r"bench\.toml"):
        machine.save(tmp_path / "bench.toml")
    assert (tmp_path / "bench.toml").read_text(encoding="utf-8") == BENCH


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_written_to_and_stays_a_pipe(load, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        load(BENCH).save(pipe)
        assert reader.read().decode() == BENCH
    assert pipe.is_fifo()


def places(value, key=()):
    yield key
    for step, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from places(item, (*key, step))


DESIGNS = preset_designs()
ODD = st.sampled_from(
    [None, 0, -1, 1e-300, 1e300, 1e14, float("nan"), float("inf"), True, "", "x", [], [[]], [0], {}, {"a": 1}]
)


@settings(max_examples=400)
@given(st.sampled_from(sorted(DESIGNS)), st.data(), ODD)
def test_any_wrong_value_gives_a_design_error_or_a_machine_that_closes(name, data, value):
    design = DESIGNS[name].edited({data.draw(st.sampled_from(list(places(DESIGNS[name].values))[1:])): value})
    try:
        home = Machine(design).home
    except DesignError as error:
        assert str(error).startswith(f"{name}: ")  # noqa: PT017 (either outcome is right)
    else:
        assert np.abs(home.closure.error).max() < 1e-9
        assert Design.parse(design.toml(), name) == design
