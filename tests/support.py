"""What many tests need."""

import json
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from kinematics import Machine
from kinematics.machine.design import Design
from kinematics.model.limits import scales

ROOT = Path(__file__).parent.parent

ONE_OF_EACH_FAMILY = [
    *("cardan-tripod", "cardan-xy", "circular-guide", "delta", "hybrid", "linkage-four-bar", "planar-3rpr"),
    *("planar-3rrr", "rotary-stewart", "slide-revolute", "slide-telescopic", "spherical-3rrr", "stewart-6-6"),
    "tripod-3prrs",
]
GENERAL_SORTS = [
    "five-bar",  # planar
    "ankle",  # spherical
    "bennett",  # over-constrained, with one freedom and a joint for its pose
    "four-cables",  # redundantly driven, with a point for its output
    "tricept",  # with parasitic motion, and an inverse that iterates
    "linear-delta",  # with modes in which it tilts
]
ONE_OF_EACH_SORT = [*ONE_OF_EACH_FAMILY, *GENERAL_SORTS]
"""The presets for a test that is too dear to run on them all."""


def published(name):
    """Figures from a published source, which the file cites."""
    return json.loads((ROOT / "tests/data" / f"{name}.json").read_text(encoding="utf-8"))


def public(name):
    """Another project's data set, which is not ours to ship. The test is skipped without it."""
    path = ROOT.parent / "shared/public" / f"{name}.json"
    if not path.exists():
        pytest.skip(f"{path.name} is not here")
    return json.loads(path.read_text(encoding="utf-8"))


def machine_of(family, geometry, unit="mm", **tables):
    """A machine from values, by way of a design's text."""
    values = {"format": 1, "family": family, "length_unit": unit, "geometry": geometry, **tables}
    return Machine(Design.parse(tomlkit.dumps(json.loads(json.dumps(values, default=np.ndarray.tolist))), "test.toml"))


def near_home(machine, seed, spread=0.04):
    """A configuration on home's branch, at a seeded pose close to it."""
    family, home = machine.family, machine.home
    shift = spread * np.random.default_rng(seed).uniform(-1, 1, len(home.pose)) * scales(family.pose, family.size)
    while not (found := home.at_pose(home.pose + shift)):
        shift /= 2
    return found


def gap(modes, position, rotation, size):
    """How far the nearest mode is from a frame, as a fraction of `size` or in radians."""
    gaps = (max(np.abs(c.position - position).max() / size, np.abs(c.rotation - rotation).max()) for c in modes)
    return min(gaps, default=np.inf)
