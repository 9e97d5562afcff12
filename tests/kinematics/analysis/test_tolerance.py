import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.tolerance import pose_error, study_tolerances
from kinematics.analysis.tolerance.budget import Budget
from kinematics.analysis.tolerance.sources import Defaults
from kinematics.model.limits import scales
from tests.support import machine_of, near_home


def test_the_published_accuracy_example_with_its_sign_corrected():
    """Filippov, doctoral thesis, section 6.2.3, prints (0.054, 0.015, 0). These digits are worked out apart."""
    joints = [[0.5, 0.5, 0], [0.5, -0.5, 0]]
    (c,) = machine_of("cardan-tripod", {"base": joints, "platform": joints}, "m").inverse([np.pi / 3, np.pi / 4, 1.2])
    linear, exact = pose_error(c, {"platform.1.y": 0.01, "base.2.x": 0.02})
    assert linear == pytest.approx([-0.053646, -0.01493, 0], abs=1e-6)
    assert exact == pytest.approx([-0.056123, -0.016729, 0], abs=1e-6)


def test_a_level_hexapods_height_follows_from_one_triangle():
    """Each leg has l² = z² + R² + r² − 2Rr·cos 40°."""
    c = kinematics.load("stewart-6-6").home
    longer, _ = pose_error(c, dict.fromkeys(("l1", "l2", "l3", "l4", "l5", "l6"), 1.0))
    wider, _ = pose_error(c, {"base_radius": 1.0})
    assert longer == pytest.approx([0, 0, c.q[0] / 200, 0, 0, 0], abs=1e-8)
    assert wider == pytest.approx([0, 0, -(150 - 100 * np.cos(np.radians(40))) / 200, 0, 0, 0], abs=1e-8)


@pytest.mark.parametrize("preset", kinematics.presets())
def test_first_order_agrees_with_solving_the_machine_as_built(preset):
    c = near_home(kinematics.load(preset), 0, 0.002)
    model, size = Budget(c.machine, {}, Defaults(play=1, backlash=1, backlash_angle=1)).model, c.machine.family.size
    sizes = scales(model.sources, size)[model.source_of]
    errors = 1e-7 * np.random.default_rng(0).uniform(0.5, 1, len(sizes)) * sizes
    linear, exact = model.linear(c.state, c.q).measures @ errors, model.exact(c.state, c.q, errors[None])[0]
    assert (
        np.abs((linear - exact) / scales(model.measures, size)).max()
        < 1e-3 * np.abs(exact / scales(model.measures, size)).max()
    )


def test_totals_ranking_monte_carlo_and_map():
    c = kinematics.load("tripod-3prrs").home
    found = study_tolerances(c, {"g": 0.5}, length=0.01, angle=0, samples=300, axes=("z", "psi"))
    assert found.sources[found.ranking()[0]].name == "g"
    assert found.rss[0] == pytest.approx(abs(pose_error(c, {"g": 0.5})[0][0]), rel=0.01)
    assert (found.worst_case >= found.rss).all()
    assert [each.name for each in found.measures[3:5]] == ["x", "y"]
    assert (found.rss[3:5] > 0.005).all()  # legs that differ shift the platform sideways
    assert found.monte_carlo[0] == pytest.approx(found.rss[0], rel=3 / np.sqrt(2 * 300))

    inside = np.isfinite(found.map.rss[..., 0])
    assert not inside[[0, -1]].any()
    assert not inside[:, [0, -1]].any()
    i, j = np.argwhere(inside)[inside.sum() // 2]
    there = c.machine.inverse([found.map.ticks[0, i], found.map.ticks[1, j], 0])[0]
    assert found.map.rss[i, j] == pytest.approx(
        study_tolerances(there, {"g": 0.5}, length=0.01, angle=0, samples=0).rss
    )


def test_a_singular_pose_and_bad_names_are_refused():
    machine = kinematics.load("stewart-6-3")
    with pytest.raises(kinematics.NoAnswer, match="singular"):
        study_tolerances(machine.inverse([0, 0, 200, 0, 0, np.pi / 2])[0])
    with pytest.raises(ValueError, match="Did you mean 'base_radius'"):
        study_tolerances(machine.home, {"base_raduis": 1})
    with pytest.raises(ValueError, match="l3 is negative"):
        study_tolerances(machine.home, {"l3": -1})


def test_the_command_speaks_the_designs_units(capsys):
    assert (
        main(
            [
                "tolerance",
                "tripod-3prrs",
                "--length",
                "0",
                "--angle",
                "0",
                "--set",
                "theta1=1",
                "--samples",
                "0",
                "--json",
            ]
        )
        == 0
    )
    answer = json.loads(capsys.readouterr().out)
    home = kinematics.load("tripod-3prrs").home
    ahead, behind = (home.machine.follow(home, home.q + [0, 0, 0, step, 0, 0]).pose for step in (1e-4, -1e-4))
    assert answer["sources"][0]["name"] == "theta1"
    assert answer["rss"][:3] == pytest.approx(np.abs(ahead - behind) / 2e-4 * [np.pi / 180, 1, 1], abs=1e-6)
