"""`strutwork calibrate`."""

import json

import numpy as np
import pytest

import kinematics
from app.main import main
from tests.built import Hexapod


def test_a_table_with_its_own_units_and_blanks_gives_a_design_that_predicts(tmp_path, capsys):
    real = Hexapod(kinematics.load("stewart-6-6"))
    table, path, out = real.table(40), tmp_path / "measured.csv", tmp_path / "fitted.toml"
    table["x"] /= 1000
    table["roll"], table["pitch"] = np.degrees([table["roll"], table["pitch"]])
    table["z"][::3], table["roll"][1::3], table["y"][6] = np.nan, np.nan, table["y"][6] + 2
    header = ",".join(table).replace("x", "X (m)").replace("yaw", "yaw [rad]")
    lines = (",".join(map(str, row)).replace("nan", "") + ",ok" for row in np.transpose(list(table.values())))
    path.write_text("\n".join([f"{header},note", *lines]))
    command = ["calibrate", "stewart-6-6", str(path), "--out", str(out), "--leave-out", "1-2"]
    assert main([*command, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["rms_after"] < real.NOISE[0] < data["rms_before"] / 10
    scores = [(each["value"] - real.truth[each["name"]]) / each["sigma"] for each in data["parameters"]]
    assert (len(scores), 0.3 < np.median(np.abs(scores)) < 1.5) == (42, True)
    assert data["suspects"] == [{"row": 7, "column": "y", "residual": pytest.approx(2, abs=0.1)}]
    assert (data["rows"][0], data["remarks"][-1]) == (3, "Columns not used: note.")
    assert (real.prediction_error(kinematics.load(out)) < 1.5 * real.NOISE).all()

    saved = out.read_text()
    for more, cause in ((["--leave-out", "1-36"], "too few rows"), (["--fit", "zeroes"], "Did you mean 'zeros'")):
        assert main([*command, *more]) == 2
        assert cause in capsys.readouterr().err
    assert out.read_text() == saved
