"""Results in the words that an engineer would use."""

from typing import get_args

import numpy as np
import pytest

import kinematics
from kinematics.analysis.paths.breaches import breaches
from kinematics.analysis.paths.marks import MOST_MARKS, Mark, MarkKind
from kinematics.analysis.singularity import diagnose
from kinematics.analysis.singularity.diagnosis import _weakest
from kinematics.basics.volumes import volume_text


@pytest.mark.parametrize(
    ("size", "unit", "text"),
    [
        (8_589_000, "mm³", "8.59 L"),
        (0.008589, "m³", "8.59 L"),
        (999_900, "mm³", "1.00 L"),
        (250_000, "mm³", "250 cm³"),
        (2.5e9, "mm³", "2.50 m³"),
        (8e6, "µm³", "0.00800 mm³"),
        (800, "µm³", "800 µm³"),
        (31_400, "mm²", "314 cm²"),
        (524, "in³", "524 in³"),
        (120, "mm·deg²", "120 mm·deg²"),
    ],
)
def test_volumes_are_quoted_in_handy_units(size, unit, text):
    assert volume_text(size, unit) == text


def marks(kind, count, first):
    return [Mark(kind=kind, start=first + k, end=first + k + 0.5, cause="") for k in range(count)]


def test_breaches_are_counted_with_their_first_time():
    assert breaches([]) == ""
    assert breaches(marks("position", 36, 0.42)) == "Joint limits are exceeded 36 times, first at 0.42 s."
    assert breaches(marks("rate", 1, 0.1) + marks("singularity", 2, 0.2)) == (
        "Drive speed limits are exceeded once, at 0.1 s. A singularity is met 2 times, first at 0.2 s."
    )
    assert "at least 1,000 times" in breaches(marks("force", MOST_MARKS, 0))
    assert all(breaches(marks(kind, 1, 0)) for kind in get_args(MarkKind))


def test_a_regular_pose_names_its_grade_and_its_weakest_direction():
    home = kinematics.load("stewart-6-6").home
    assert _weakest(home, np.array([0, 0, 0, 0.19, 0.98, 0])) == "rotation about y"
    assert _weakest(home, np.array([0.6, 0.8, 0, 0, 0, 0])) == "translation along (0.60, 0.80, 0.00)"
    diagnosis = diagnose(home)
    assert diagnosis.summary == "The margin is good (0.1 or more)"
    assert diagnosis.foremost.text.startswith("Not singular. Weakest direction: ")


def test_no_finding_calls_a_singular_pose_not_singular():
    twisted = kinematics.load("stewart-6-6").home.at_pose(np.array([0, 0, 200, 0, 0, np.pi / 2]))
    assert not any("Not singular" in finding.text for finding in diagnose(twisted).findings)
