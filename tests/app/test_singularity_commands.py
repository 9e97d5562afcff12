import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.exchange.snapshot import Snapshot, save_snapshot


def answer(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_singularities_are_given_in_the_designs_units(capsys):
    found = answer(capsys, "singularities planar-3rpr --axes phi --range phi=-170:170 --grid 24")
    ends = [stop["pose"][2] for stop in found["free"]["coordinates"]["phi"]]
    assert found["kind"] == "regular"
    assert [pose[2] for pose in found["scan"]["curves"][0]["poses"]] == pytest.approx(ends)
    assert ends[1] - ends[0] == pytest.approx(180)


def test_a_singular_pose_is_described_and_has_no_free_range(capsys):
    assert main(["singularities", "stewart-6-3", "--pose", "0,0,200,0,0,90", "--grid", "8"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("Forward singularity: uncontrolled motion.")
    assert "There is no singularity-free range here" in text


def test_inverse_velocity_undoes_forward_velocity_at_a_snapshots_pose(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_snapshot(Snapshot(kinematics.load("tripod-3prrs").inverse([110, 0.1, 0])[0]), "tilted.strut")
    inverse = answer(capsys, "velocity tilted.strut --rate z=5,psi=-10 --hold none --weight")
    forward = answer(capsys, f"velocity tilted.strut --q-rate {','.join(map(repr, inverse['q_rate']))}")
    assert forward["pose"] == pytest.approx([110, np.degrees(0.1), 0])
    assert forward["pose_rate"] == pytest.approx([5, -10, 0], abs=1e-8)
    assert np.array(forward["jacobians"]["twist_by_drive"]) @ forward["q_rate"] == pytest.approx(
        inverse["twist"], abs=1e-8
    )
    assert len(inverse["force"]) == 6
    assert forward["mobility"] == {"formula": 6, "mechanism": 6, "platform": 3, "rotations": 2, "locked": 0}


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("singularities tripod-3prrs --pose 900,0,0", 1, "out of reach"),
        ("singularities tripod-3prrs --range psi=5", 2, "name=from:to"),
        ("velocity stewart-6-3 --pose 0,0,200,0,0,90 --weight", 1, "unbounded"),
        ("velocity stewart-6-3 --load 1,2,3", 2, "fx,fy,fz,mx,my,mz"),
        ("velocity stewart-6-3 --hold l1", 2, "not a spare drive"),
    ],
)
def test_failures_are_explained(capsys, line, status, message):
    assert main(line.split()) == status
    assert message in capsys.readouterr().err
