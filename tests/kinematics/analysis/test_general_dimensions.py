"""Sweeps and tolerances of designs that are drawn as bodies and joints."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.sweep import sweep
from kinematics.analysis.tolerance import pose_error, study_tolerances, wording
from kinematics.analysis.workspace import scan_workspace
from tests import mechanisms
from tests.support import ROOT, machine_of, near_home


@pytest.fixture(scope="module")
def ankle():
    return kinematics.load(ROOT / "tests/data/designs/ankle.toml")


def test_a_long_rod_tips_the_foot_as_its_lever_arms_say(ankle):
    linear, exact = pose_error(ankle.home, {"rods.left_rod.length": 0.01})
    assert linear == pytest.approx([-0.01 / 80, -0.01 / 120], rel=1e-5)
    assert exact == pytest.approx(linear, rel=1e-3)


@pytest.mark.parametrize(("name", "value"), [("reach", 60), ("share", 0.7)])
def test_an_error_in_a_parameter_is_that_of_the_design_with_it(ankle, name, value):
    c, built = ankle.follow(ankle.home, [0.5, -0.1]), ankle.edited({("parameters", name): value * 1.0001})
    shift = built.follow(built.home, c.q).pose - c.pose
    linear, exact = pose_error(c, {name: value * 0.0001})
    assert exact == pytest.approx(shift, rel=1e-4, abs=1e-12)
    assert linear == pytest.approx(shift, rel=1e-2)


def test_a_budget_says_what_it_cannot_see(ankle):
    found = study_tolerances(ankle.home, {"reach": 0.1, "share": 0, "rods.left_rod.length": 0.1}, samples=0)
    assert [each.name for each in found.sources[-3:]] == ["reach", "share", "rods.left_rod.length"]
    assert found.replaced == ("left_rod.length",)
    assert found.redrawing == ("reach", "share")
    assert wording.caveat(ankle, found) == "no play; share left out"
    assert "An error in reach and share only redraws the machine" in wording.remarks(found)[-1]
    with pytest.raises(ValueError, match="only says how the machine is drawn"):
        pose_error(ankle.home, {"joints.left.at": 0.1})


def test_an_error_that_jams_the_machine_is_left_out_and_not_called_zero():
    geometry = mechanisms.geometry("bennett", 0)
    joint = list(geometry["joints"].values())[1]
    place, joint["at"] = joint["at"], ["x", *joint["at"][1:]]
    machine = machine_of("general", geometry, parameters={"x": place[0]})
    found = study_tolerances(machine.home, {"x": 0.001}, samples=3)
    assert (found.unbuildable, len(found.assembled)) == (("x",), 3)
    assert found.rss.max() > 0
    assert np.isnan(pose_error(machine.home, {"x": 0.1})).all()


def test_the_first_order_holds_away_from_the_drawing():
    c = near_home(kinematics.load("3-rps"), 0)
    linear, exact = pose_error(c, {"base_radius": 0.01, "l2": -0.01})
    assert exact == pytest.approx(linear, rel=1e-3)


def test_a_sweep_takes_parameters_by_name_with_or_without_a_unit(ankle):
    found = sweep(ankle, {"reach": [45], "share": [0.5]}, 12)
    alone = scan_workspace(ankle.edited({("parameters", "reach"): 45, ("parameters", "share"): 0.5}), 12)
    assert found.headings(ankle.units) == ["reach (mm)", "share"]
    assert found.volume.item() == pytest.approx(alone.volume)
