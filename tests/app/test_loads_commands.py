import json

import numpy as np
import pytest

from app.main import main
from app.report import json_pieces


def printed(capsys, *words):
    assert main(list(map(str, words))) == 0
    out = capsys.readouterr().out
    return json.loads(out) if "--json" in words else out


def test_loads_balance_the_load_on_the_tool(capsys):
    data = printed(capsys, "loads", "delta", "--load", "1,2,-30,0,0,0", "--no-weight", "--json")
    on_platform = [joint["force"] for joint in data["joints"] if joint["bodies"][1] == "platform"]
    assert np.sum(on_platform, axis=0) == pytest.approx([-1, -2, 30])
    assert data["base"]["force"] == pytest.approx([1, 2, -30])
    assert all(rod["tension"] > 0 and rod["determined"] for rod in data["rods"])


def test_cables_stay_cables_when_converted_and_say_where_they_cannot_hold(capsys, tmp_path):
    printed(capsys, "convert", "four-cables", "--out", design := tmp_path / "cables.toml")
    for command in ("loads", "velocity"):
        assert "cannot hold the load" in printed(capsys, command, design, "--pose", "0,900,800")
    assert printed(capsys, "velocity", design, "--weight", "--json")["tension"]["d"] == pytest.approx(2 * 9.81)


def test_motion_adds_loads_to_a_table_that_still_reads_back(capsys, tmp_path):
    (path := tmp_path / "in.csv").write_text("time,x,y,z\n0,0,0,800\n1,100,50,900\n2,0,0,800\n", encoding="utf-8")
    assert "loads" not in printed(capsys, "motion", "four-cables", path, "--json")
    data = printed(
        capsys, "motion", "four-cables", path, "--components", "--json", "--out", out := tmp_path / "out.csv"
    )
    rod, joint = data["loads"]["rods"][3], data["loads"]["joints"][7]
    assert rod["tension"] == pytest.approx(data["tension"]["d"])
    assert np.linalg.norm(joint["components"], axis=1) == pytest.approx(joint["force"])
    assert joint["peak_force"]["value"] >= max(joint["force"])
    header, first, *_ = (line.split(",") for line in out.read_text(encoding="utf-8").splitlines())
    assert float(first[header.index("d_end2_joint_fz (N)")]) == pytest.approx(joint["components"][0][2])
    assert "Most loaded joint: d_end1" in printed(capsys, "motion", "four-cables", out, "--loads")


def test_long_arrays_are_written_piece_by_piece_as_the_same_json():
    def data(values):
        return {"joints": [{"name": "θ", "force": values}, {"name": "b", "force": values}], "notes": [], "more": {}}

    values = np.append(np.arange(2000.0), np.inf)
    assert "".join(json_pieces(data(values))) == "".join(json_pieces(data(values.tolist())))
