"""Scaling a design gives a similar machine, and centring its home puts the drives at mid-stroke."""

import numpy as np
import pytest

import kinematics
from kinematics import Machine, NoAnswer
from kinematics.basics.units import Kind
from kinematics.families.general.expressions import evaluated
from kinematics.families.general.scaling import Scaling
from kinematics.machine.centring import centred
from kinematics.machine.draft import proposed
from kinematics.machine.scaling import scaled
from kinematics.model.limits import angular
from tests.support import ROOT


def growth(coordinates, factor=5):
    return np.where(angular(coordinates), 1, factor)


def assert_similar(large, small):
    a, b, size = large.home, small.home, small.family.size
    frames, wanted = (c.machine.family.body_frames(c.state, c.q) for c in (a, b))
    for body, frame in wanted.items():
        np.testing.assert_allclose(frames[body].position, 5 * frame.position, atol=1e-7 * size)
    np.testing.assert_allclose(a.rotation, b.rotation, atol=1e-8)
    np.testing.assert_allclose(a.pose, b.pose * growth(small.family.pose), atol=1e-7 * size)
    np.testing.assert_allclose(a.q, b.q * growth(small.family.drives), atol=1e-7 * size)
    for side in ("lower", "upper"):
        bounds = getattr(small.limits, side) * growth(small.limits.coordinates)
        np.testing.assert_allclose(getattr(large.limits, side), bounds, atol=1e-9 * size)


@pytest.mark.parametrize("name", kinematics.presets())
def test_every_preset_is_scaled_and_centred(name):
    small = kinematics.load(name)
    large = Machine(scaled(small, 5))
    assert_similar(large, small)
    if payload := small.spec.platform_mass:
        assert large.spec.platform_mass.centre == pytest.approx(5 * np.array(payload.centre))
        assert (large.spec.platform_mass.mass, large.spec.platform_mass.inertia) == (payload.mass, payload.inertia)

    lower, upper = large.limits.drive_ranges.T
    ranged = np.where(angular(large.family.drives), upper - lower < 6.28, np.isfinite(upper - lower))
    if not ranged.any():
        with pytest.raises(NoAnswer, match="No drive has a range"):
            centred(large)
        return
    home, remark = centred(large)
    ranged[list(large.family.redundant)] = False
    assert home.within_limits
    assert home.q[ranged] == pytest.approx((lower[ranged] + upper[ranged]) / 2, abs=1e-7 * large.family.size), remark


def test_frames_pose_limits_and_a_travel_are_scaled_but_no_rating():
    changes = {
        ("tool",): {"position": [0, 5, 20], "pivot": [0, 0, 7], "angles": [0, 0, 10]},
        ("frame",): {"position": [0, 0, 30]},
        ("home", "pose"): [0, 5, 190, 0, 0, 10],
        ("convention",): {"drives": "travel", "zero_lengths": [220] * 6},
        ("limits",): {"q": [-30, 30], "rate": 9, "clearance": [4, np.inf], "pose": {"z": [170, 210], "roll": [-5, 5]}},
    }
    small = kinematics.load("stewart-6-6").edited(changes)
    large = Machine(scaled(small, 5))
    assert_similar(large, small)
    assert large.limits.rate.tolist() == [9] * 6


def test_a_linkages_masses_and_loads_stay_on_their_links():
    small = kinematics.load("linkage-four-bar")
    large = Machine(scaled(small, 5)).spec
    assert large.load[0].at == pytest.approx(5 * np.array(small.spec.load[0].at))
    assert large.load[0].force == small.spec.load[0].force


@pytest.mark.parametrize(
    ("written", "kind", "wanted"),
    [
        ("arm / 2", Kind.LENGTH, "arm / 2"),
        ("arm + 55", Kind.LENGTH, "arm + 275"),
        ("200 * share", Kind.LENGTH, "1000 * share"),
        ("sqrt(100^2 - arm²)", Kind.LENGTH, "sqrt(500^2 - arm²)"),
        ("arm + 30 * sin(tilt)", Kind.LENGTH, "arm + 150 * sin(tilt)"),
        ("atan2(arm, 80) + 10", Kind.ANGLE, "atan2(arm, 400) + 10"),
        ("sqrt(area) + arm²/arm", Kind.LENGTH, None),
    ],
)
def test_an_expression_keeps_its_form_and_its_meaning(written, kind, wanted):
    old = {"arm": 60, "share": 0.7, "tilt": 0, "area": 400}
    scaling = Scaling(old, {"arm": Kind.LENGTH, "share": None, "tilt": Kind.ANGLE, "area": None}, np.pi / 180, 5)
    text = scaling.written(written, kind)
    assert text == (wanted or text)
    before = evaluated(written, old | {"arm": 70, "tilt": 20}, np.pi / 180)
    after = evaluated(text, scaling.parameters | {"arm": 350, "tilt": 20}, np.pi / 180)
    assert after == pytest.approx(before * (5 if kind is Kind.LENGTH else 1))


def test_a_direction_that_mixes_lengths_and_numbers_is_kept():
    small = kinematics.load(ROOT / "tests/data/designs/ankle.toml")
    small = small.edited({("geometry", "joints", "left", "axis"): ["reach", 300, 0]})
    assert scaled(small, 5).get(("geometry", "joints", "left", "axis")) == ["reach", 1500, 0]


@pytest.mark.parametrize("factor", [0, -1, np.inf, np.nan])
def test_a_factor_must_be_positive(factor):
    with pytest.raises(kinematics.DesignError, match="greater than 0"):
        scaled(kinematics.load("delta"), factor)


def test_centring_keeps_the_zero_of_a_travel_that_counts_from_home():
    machine = kinematics.load("stewart-6-6").edited({("convention", "drives"): "travel", ("limits", "q"): [0, 40]})
    home, _ = centred(machine)
    assert home.q == pytest.approx([20] * 6)
    assert home.machine.inverse(machine.home.pose)[0].q == pytest.approx(np.zeros(6), abs=1e-8)


def test_where_mid_stroke_is_beyond_another_limit_that_is_said():
    machine = kinematics.load("stewart-6-6").edited({("limits", "q"): [200, 400], ("limits", "pose"): {"z": [0, 230]}})
    home, remark = centred(machine)
    assert remark.startswith("At mid-stroke")
    assert (home.within_limits, "level pose" in remark) == (True, True)


def fields(old, new, key=()):
    """Each number that differs, as one field of a form would change it."""
    if isinstance(new, dict):
        for name in new:
            yield from fields(old[name], new[name], (*key, name))
    elif isinstance(new, list):
        for index, each in enumerate(new):
            yield from fields(old[index], each, (*key, index))
    elif old != new:
        yield key, new


def typed_field_by_field(small, seed):
    larger = scaled(small, 5)
    edits = [edit for edit in fields(small.design.values, larger.values) if edit[0][0] != "home"]
    c, draft = small.home, None
    for place in np.random.default_rng(seed).permutation(len(edits)) if seed else range(len(edits)):
        c, draft, _ = proposed(c, draft, dict([edits[place]]))
        assert draft is None or "home" not in str(draft.fault)
    return c, draft


@pytest.mark.parametrize(
    "name", ["delta", "tripod-3prrs", "stewart-6-3", "slide-revolute", "linkage-four-bar", "ankle"]
)
def test_a_preset_is_made_five_times_as_large_field_by_field(name):
    small = kinematics.load(name)
    c, draft = typed_field_by_field(small, seed=1)
    assert draft is None
    assert c.machine.family.size == pytest.approx(5 * small.family.size)
