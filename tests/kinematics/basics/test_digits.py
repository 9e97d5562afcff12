from pathlib import Path

import numpy as np
import pytest

import kinematics
from kinematics.analysis.ranges import pose_ranges
from kinematics.basics.digits import decimal, entry, margin_text, percent, tick_labels
from kinematics.basics.units import Kind

CASES = Path(__file__).parents[2] / "data" / "cases"
MIRROR = CASES / "mirror-mount.toml"


def resolution(machine, coordinate):
    digits = machine.digits(coordinate)
    return digits.resolution * digits.scale


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (123.456, 2, "123.46"),
        (0.5, 2, "0.50"),
        (0.0012345, 2, "0.00123"),
        (-0.124, 0, "-0.124"),
        (0.99996, 2, "1.00"),
        (2.75e-5, 6, "0.0000275"),
        (3.21e-8, 2, "3.21e-08"),
        (-1e-13, 2, "0.00"),
        (np.nan, 2, "nan"),
    ],
)
def test_a_small_value_gets_more_places_and_noise_gets_none(value, places, text):
    assert decimal(value, places, noise=1e-12) == text


def test_margins_shares_entries_and_ticks_hide_nothing_real():
    assert [margin_text(each) for each in (0.4291, 2.1e-4, 3e-9)] == ["0.429", "0.0002", "0.000"]
    assert [percent(each) for each in (0.25, 2e-4, 1e-17)] == ["25.0%", "0.02%", "0.0%"]
    assert [entry(each) for each in (1500000.125, 1 / 3, 0.1 + 0.2)] == ["1500000.125", "0.33333333", "0.3"]
    assert tick_labels([600000.0, 600000.25], 0.25) == ["600000", "600000.25"]
    assert tick_labels([-0.1, -1e-17, 0.30000000000000004], 0.1) == ["-0.1", "0", "0.3"]


@pytest.mark.parametrize("stroke", [10000, 30, 0.5])
@pytest.mark.parametrize("angle_unit", ["deg", "rad"])
def test_digits_resolve_the_travel_that_moves_find_and_not_much_more(stroke, angle_unit):
    spacings = np.array([12, 30]) * (1 if angle_unit == "deg" else np.pi / 180)
    machine = kinematics.load(MIRROR).edited(
        {
            ("limits", "q"): [-stroke, stroke],
            ("angle_unit",): angle_unit,
            ("geometry", "base_spacing"): float(spacings[0]),
            ("geometry", "platform_spacing"): float(spacings[1]),
        }
    )
    assert 2e-5 * stroke < resolution(machine, machine.family.drives[0]) <= 2e-4 * stroke * (1 + 1e-9)
    ranges = pose_ranges(machine.home)
    for index, coordinate in enumerate(machine.family.pose):
        ends = []
        for side in (-1, 1):
            pose = machine.home.pose.copy()
            pose[index] += side * stroke * (5 if coordinate.kind is Kind.LENGTH else 5e-6)
            with pytest.raises(kinematics.Blocked) as stop:
                machine.follow_pose(machine.home, pose, stop_at_limits=True)
            ends.append(stop.value.reached.pose[index])
        assert 2e-6 * np.ptp(ends) < resolution(machine, coordinate) <= 1e-4 * np.ptp(ends)
        assert ranges[index] == pytest.approx(ends, abs=0.005 * np.ptp(ends))


@pytest.mark.parametrize(
    "preset", ["stewart-6-6", "delta", "rotary-stewart", "tripod-3prrs", "planar-3rrr", "cardan-xy"]
)
def test_an_ordinary_machine_gets_enough_digits_and_few(preset):
    machine = kinematics.load(preset)
    for coordinate, span in zip(machine.family.pose, np.ptp(pose_ranges(machine.home), axis=1), strict=True):
        assert resolution(machine, coordinate) <= 1e-4 * span
    for coordinate, value in zip(machine.family.pose, machine.home.pose, strict=True):
        assert len(machine.digits(coordinate).number(abs(value))) <= len("123.456")


def test_a_locked_or_unlimited_drive_goes_by_the_size_or_a_radian():
    tripod, linkage = kinematics.load("tripod-3rrs"), kinematics.load("linkage-four-bar")
    assert tripod.travel(tripod.family.drives[0]) == tripod.family.size
    assert linkage.digits(linkage.family.drives[0]).text(1.0) == "57.296°"


def test_a_drive_that_barely_turns_shows_that():
    machine = kinematics.load(CASES / "long-horn.toml")
    digits = machine.digits(machine.family.drives[0])
    assert digits.number(machine.home.q[0]) != digits.number(machine.home.q[0] + 0.001 / 10000)  # 0.001 in at its tip


def test_a_hybrid_finds_its_travel_without_searching(monkeypatch):
    machine = kinematics.load("hybrid")
    spans = np.ptp(pose_ranges(machine.home), axis=1)
    monkeypatch.delattr(type(machine.family), "reach")
    ratios = [machine.travel(each) for each in machine.family.pose] / spans
    assert 0.3 < ratios.min() <= ratios.max() < 1.5


def test_a_limit_is_quoted_with_all_its_digits():
    machine = kinematics.load(MIRROR).edited({("limits", "q"): [-2.0, 2.125]})
    for target, words in ((3, r"2\.1250 µm.*upper limit, 2\.1250 µm"), (-3, "lower limit, -2 µm")):
        with pytest.raises(kinematics.Blocked, match=words):
            machine.follow(machine.home, [target, 0, 0, 0, 0, 0], stop_at_limits=True)
