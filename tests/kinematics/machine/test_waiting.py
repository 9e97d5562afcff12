"""Values that wait in a draft apply once the others fit, in whatever order they are typed."""

import numpy as np
import pytest

import kinematics
from kinematics.machine.draft import proposed
from kinematics.machine.entered import entered_parameters
from kinematics.machine.form_wording import in_words_of_form
from tests.support import ROOT

SERVO = {
    "base_radius": 400,
    "base_spacing": 40,
    "platform_radius": 300,
    "platform_spacing": 20,
    "horn": 100,
    "rod": 550,
}
PAST_THE_LIMITS = ["rod", "horn", "base_radius", "platform_radius", "base_spacing", "platform_spacing"]
SHUFFLED = [np.random.default_rng(seed).permutation(list(SERVO)).tolist() for seed in range(4)]


@pytest.mark.parametrize("order", [list(SERVO), list(SERVO)[::-1], PAST_THE_LIMITS, *SHUFFLED])
def test_a_servo_hexapod_is_typed_in_any_order(order):
    c, draft = kinematics.load("rotary-stewart").home, None
    for name in order:
        c, draft, _ = proposed(c, draft, {("geometry", name): SERVO[name]})
        if draft:
            assert (
                in_words_of_form(draft.fault, c.machine) == "With these dimensions the legs cannot reach the platform."
            )
    assert draft is None
    assert SERVO.items() <= c.machine.design.get(("geometry",)).items()
    assert c.within_limits
    assert c.machine.home.pose == pytest.approx(c.pose, abs=1e-6)
    assert c.pose[2] > 400


@pytest.mark.parametrize(
    ("preset", "key", "value", "words"),
    [
        ("stewart-6-6", ("limits", "q"), [[0, 1]] * 2 + [[2, 1]] * 4, "The range of l3 is [2, 1]"),
        ("delta", ("limits", "swing"), [9, 1], "The range of swing is [9, 1]"),
        ("delta", ("limits", "rate"), [1, 0, 1], "The greatest rate of a drive must be greater than 0."),
        ("delta", ("platform_mass", "mass"), -1, "The payload's mass is -1"),
        ("linkage-four-bar", ("mass", "crank", "mass"), -1, "Mass (under Mass · crank) is -1"),
        ("stewart-6-6", ("geometry", "base_spacing"), "x", "Base spacing is 'x'"),
    ],
)
def test_the_cause_names_what_is_on_screen(preset, key, value, words):
    c, draft, _ = proposed(kinematics.load(preset).home, None, {key: value})
    assert in_words_of_form(draft.fault, c.machine).startswith(words)


def test_a_hexapod_whose_travel_counts_from_home_takes_new_dimensions():
    machine = kinematics.load("stewart-6-6").edited({("convention", "drives"): "travel", ("limits", "q"): [-20, 20]})
    c, draft, _ = proposed(machine.home, None, {("geometry", "base_radius"): 170})
    assert (draft, c.q) == (None, pytest.approx(np.zeros(6), abs=1e-9))


def test_only_the_entries_that_differ_are_marked_and_a_deleted_joint_has_no_fields():
    machine = kinematics.load(ROOT / "tests/data/designs/ankle.toml")
    at, gone = ("geometry", "joints", "left", "at"), ("geometry", "joints", "right")
    design = machine.design.edited({at: [0, "wide", 200], gone: None, ("parameters", "share"): None})
    fields = {each.key: each for each in entered_parameters(machine, design)}
    waiting = {key: (each.written, each.waiting) for key, each in fields.items() if np.any(each.waiting)}
    assert waiting == {at: ([0, "wide", 200], [False, True, False]), ("parameters", "share"): ("", True)}
    assert not any(key[:3] == gone for key in fields)
