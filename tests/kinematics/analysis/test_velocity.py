from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.analysis.forces import to_si, twist_to_si
from kinematics.analysis.mobility import formula_text, mobility
from kinematics.analysis.velocity import forward_velocity, holding_forces, inverse_velocity, written_jacobians
from kinematics.model.limits import scales
from tests.support import machine_of, near_home, published

THESIS = published("tripod")
SLIDERS, CRANKS = ("s1", "s2", "s3"), ("theta1", "theta2", "theta3")
load = cache(kinematics.load)


def tripod_at(section, case):
    pose = [case["z"], *np.radians([case["psi_deg"], case["theta_deg"]])]
    return machine_of("tripod", THESIS[section]["geometry"]).inverse(
        pose, hold=dict(zip(SLIDERS, case["s"], strict=True))
    )[0]


def fichter():
    return load("stewart-6-3").inverse([0, 0, 200, 0, 0, np.pi / 2])[0]


def stretched():
    machine = machine_of("tripod", {"a": 0, "b": 0, "c": 0, "f": 60, "g": 70, "h": 40})
    return machine.inverse([120, 0, 0], hold=dict.fromkeys(SLIDERS, 90))[0]


@pytest.mark.parametrize("case", THESIS["inverse_and_velocity"]["cases"])
def test_published_forward_velocity(case):
    twist = forward_velocity(tripod_at("inverse_and_velocity", case), case["q_rate"]).twist
    np.testing.assert_allclose(twist, case["printed_twist"], atol=THESIS["inverse_and_velocity"]["tolerance"])


@pytest.mark.parametrize("case", THESIS["inverse_velocity"]["cases"])
def test_published_inverse_velocity(case):
    cranks_move = case["moving"] == "cranks"
    given = dict(zip(("vz", "wx", "wy"), case["vz_wx_wy"], strict=True))
    rates = inverse_velocity(tripod_at("inverse_velocity", case), given, SLIDERS if cranks_move else CRANKS).q_rate
    held, moving = rates.reshape(2, 3)[:: 1 if cranks_move else -1]
    np.testing.assert_allclose(moving, case["computed_rates"], atol=1e-6)
    np.testing.assert_allclose(moving, case["printed_rates"], atol=0.002 * np.abs(moving).max())
    assert not held.any()


def test_least_norm_is_slower_than_any_choice_of_held_drives():
    c, rates = near_home(load("tripod-3prrs"), 1), {"z": 5.0, "psi": 0.2}
    sizes = scales(c.machine.family.drives, c.machine.family.size)
    least = inverse_velocity(c, rates, hold=[])
    for hold in (SLIDERS, CRANKS, ("s1", "theta2"), ("s3",)):
        assert np.linalg.norm(least.q_rate / sizes) < np.linalg.norm(inverse_velocity(c, rates, hold).q_rate / sizes)
    np.testing.assert_allclose(forward_velocity(c, least.q_rate).pose_rate, [5, 0.2, 0], atol=1e-9)


def test_redundant_rates_that_disagree_are_reported():
    c = near_home(load("slide-telescopic"), 1)
    sound = inverse_velocity(c, {"y": 1.0}).q_rate
    assert not forward_velocity(c, sound).misfit.any()
    found = forward_velocity(c, np.ones(6))
    assert np.abs(found.misfit).max() > 0.01
    assert found.misfit @ sound == pytest.approx(0, abs=1e-9)
    assert not forward_velocity(c, found.q_rate).misfit.any()


def test_stewart_forces_balance_the_load_and_the_weight():
    c, wrench = near_home(load("stewart-6-6"), 2), np.array([3.0, -4, 20, 0.5, 0.1, -0.3])
    arms = c.machine.family.joints @ c.rotation.T
    legs = c.position + arms - c.machine.family.base
    pushes = holding_forces(c, wrench, weight=True)[:, None] * legs / c.q[:, None]
    weight = np.array([0, 0, -9.81 * 2.0])
    moment = np.cross(arms / 1000, pushes).sum(axis=0) + np.cross(c.rotation @ [0, 0, 0.01], weight)
    np.testing.assert_allclose([*(pushes.sum(axis=0) + weight), *moment], -wrench, atol=1e-10)


@pytest.mark.parametrize("name", kinematics.presets())
def test_power_balances_and_mobility_agrees_with_the_formula(name):
    machine, random = load(name), np.random.default_rng(0)
    c, family, wrench = near_home(machine, 3), machine.family, random.normal(size=6)
    velocity = forward_velocity(c, random.normal(size=len(c.q)) * scales(family.drives, family.size))
    powers = holding_forces(c, wrench) * velocity.q_rate * to_si(machine, family.drives)
    assert powers.sum() == pytest.approx(
        -wrench @ (velocity.twist * twist_to_si(machine)), abs=1e-9 * np.abs(powers).max()
    )
    found = mobility(c)
    assert (found.platform, found.locked) == (len(family.pose), 0)
    assert found.mechanism == len(family.pose) + len(family.spares)
    assert found.formula == found.mechanism - family.surplus


def test_the_tripod_has_mobility_six_and_three_freedoms():
    home = load("tripod-3prrs").home
    assert formula_text(home.machine.family.topology[0]) == "6·(11 − 1) − 5·9 − 3·3 = 6"
    assert mobility(home).summary.startswith("The platform has 3 freedoms: 1 translation and 2 rotations.")


def test_a_forward_singularity_leaves_only_the_inverse_problem():
    c = fichter()
    assert mobility(c).locked == 1
    with pytest.raises(kinematics.NoAnswer, match="do not determine"):
        forward_velocity(c, np.ones(6))
    with pytest.raises(kinematics.NoAnswer, match="unbounded"):
        holding_forces(c, np.ones(6))
    np.testing.assert_allclose(inverse_velocity(c, {"z": 1}).q_rate, 200 / c.q)
    unbounded = {matrix.name for matrix in written_jacobians(c, ()) if np.isnan(matrix.values).all()}
    assert unbounded == {"twist_by_drive", "pose_by_drive"}


def test_sliders_get_stretched_legs_past_their_singularity():
    with pytest.raises(kinematics.NoAnswer, match="lost in legs 1, 2 and 3"):
        inverse_velocity(stretched(), {"z": 1})
    np.testing.assert_allclose(inverse_velocity(stretched(), {"z": 1}, hold=[]).q_rate[:3], -120 / 50, rtol=1e-6)


@pytest.mark.parametrize(
    ("rates", "hold", "error", "message"),
    [
        ({"psy": 1}, None, ValueError, "Did you mean 'psi'"),
        ({"z": 1, "wx": 1}, None, ValueError, "not both"),
        ({"z": np.nan}, None, ValueError, "finite"),
        ({"z": 1}, ["s1", "theta1"], ValueError, "only one of"),
        ({"vx": 1}, None, kinematics.NoAnswer, "Give vz, wx and wy"),
        ({"vz": 1, "wx": 1, "wy": 1, "wz": 1}, None, kinematics.NoAnswer, "cannot choose wz"),
    ],
)
def test_rates_that_cannot_be_used_are_refused(rates, hold, error, message):
    with pytest.raises(error, match=message):
        inverse_velocity(load("tripod-3prrs").home, rates, hold)


def test_a_weight_that_the_drive_does_not_feel_gives_no_rounding_noise():
    bare = load("linkage-four-bar").edited({("mass",): None, ("load",): None})
    assert holding_forces(bare.home, np.zeros(6), weight=True).tolist() == [0]
