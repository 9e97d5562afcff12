"""`strutwork cycle`."""

import json

import numpy as np
import pytest

from app.main import main
from tests.kinematics.families.linkage.samples import four_bar


def test_the_json_has_one_entry_for_each_step_in_the_designs_units(capsys):
    assert main(["cycle", "linkage-needle-drive", "--steps", "36", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["angle"] == pytest.approx(90 - 10 * np.arange(36))
    assert len(data["torque"]) == 36
    assert np.hypot(*np.transpose(data["joints"]["2"]["velocity"])) == pytest.approx(25 * 20 * np.pi)
    shared = data["joints"]["3"]["reaction"]
    assert list(shared) == ["coupler1", "rocker1", "coupler2"]
    assert np.sum(list(shared.values()), axis=0) == pytest.approx(np.zeros((36, 2)), abs=1e-9)
    assert data["pins"]["3"]["stress"] == pytest.approx(32 * data["pins"]["3"]["peak"] * 0.01 / (np.pi * 0.012**3))


def test_a_rocking_crank_is_no_error_and_what_is_unbounded_is_null(capsys, tmp_path):
    four_bar(b=(0, 2), c=(2, 2)).save(path := tmp_path / "rocker.toml")
    assert main(["cycle", str(path), "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (
        sorted(a for a, torque in zip(data["angle"], data["torque"], strict=True) if torque is None) == data["limits"]
    )
    assert data["pins"]["C"] == {"peak": None, "mean": None}
    assert main(["cycle", str(path), "--pin", "0.01,0.02", "--out", str(tmp_path / "out.csv")]) == 0
    assert "Peak torque unbounded" in capsys.readouterr().out
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 361


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["tripod-3prrs"], "is not a linkage"),
        (["linkage-watt", "--steps", "0"], "from 1 to 100,000"),
        (["linkage-watt", "--rpm", "nan"], "rpm is nan"),
        (["five-bar"], "has one drive, which turns"),
        (["linkage-watt", "--pin", "8"], "a diameter and an arm"),
    ],
)
def test_bad_input_is_refused(words, message, capsys):
    assert main(["cycle", *words]) == 2
    assert message in capsys.readouterr().err


def test_a_general_design_turns_at_the_given_speed_and_its_reactions_are_split(capsys):
    assert main(["cycle", "triad", "--steps", "12", "--rpm", "-300", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    pin = data["joints"]["B"]
    assert data["time"][1] == pytest.approx(1 / 60)
    assert data["torque"] == pytest.approx(-0.02 * np.array(pin["across"]["crank"]))
    assert np.abs(pin["along"]["coupler"]) == pytest.approx(np.hypot(*np.transpose(pin["reaction"]["coupler"])))
    assert main(["cycle", "stephenson-2", "--steps", "4", "--split"]) == 0
    printed = capsys.readouterr().out
    assert "peak tension (N)" in printed
    assert printed.endswith("(massless legs).\n")
