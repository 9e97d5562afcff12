import json

import pytest

import kinematics
from app.main import main
from tests.support import published


def answer(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_classes_lists_the_published_table(capsys):
    listed = answer(capsys, "classes")
    assert {each["label"]: each["word"] for each in listed["classes"]} == published("classes")["classes"]
    assert len(listed["proposed"]) == 8


def test_filters_combine_and_point_to_the_presets(capsys):
    assert main(["classes", "--module", "Planar", "--place", "middle", "--proposed"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("1 of 78 classes")
    assert all(words in text for words in ("4.2.2", "slide-revolute", "slide-telescopic"))
    assert main(["classes", "--module", "planar", "--slides", "0"]) == 1


def test_a_written_class_is_a_working_design(capsys, tmp_path):
    path = tmp_path / "machine.toml"
    assert main(["classes", "rrPPR", "--out", str(path)]) == 0
    assert "3.8.3" in capsys.readouterr().out
    machine = kinematics.load(path)
    assert len(machine.home.pose) == 5
    assert answer(capsys, "mobility slide-telescopic")["mobility"] == 5


def test_mobility_adds_serial_joints_to_a_module(capsys):
    counted = answer(capsys, "mobility --links 10 --p5 12 --planar --serial 2")
    assert (counted["mobility"], [stage["mobility"] for stage in counted["stages"]]) == (5, [3, 2])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("classes 4.2 --out machine.toml", "3 match"),
        ("classes 9.9.9 --out machine.toml", "is not a class"),
        ("classes 4.2.2 --slides 0 --out machine.toml", "does not pass the filters"),
        ("mobility", "--links"),
        ("mobility --links 4 --p5 -1", "p5 is -1"),
        ("mobility --links 9 --p5 2", "at least 8 joints"),
        ("mobility --links 4 --p3 4 --planar", "only p5 and p4"),
        ("mobility cardan-xy --links 4", "either"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(capsys, tmp_path, monkeypatch, line, complaint):
    monkeypatch.chdir(tmp_path)
    assert main(line.split()) == 2
    assert complaint in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("figure", "preset"), [("2.87", "portal"), ("2.90", "lifted-guide"), ("5.3", "surgical-robot")]
)
def test_a_figure_names_its_preset_and_writes_it(figure, preset, tmp_path, capsys):
    assert main(["classes", figure]) == 0
    assert preset in capsys.readouterr().out
    assert main(["classes", figure, "--out", str(tmp_path / "machine.toml")]) == 0
    assert kinematics.load(tmp_path / "machine.toml").design == kinematics.load(preset).design
