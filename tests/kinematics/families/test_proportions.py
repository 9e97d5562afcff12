"""Every family's inverse, on machines whose links differ in length by many orders of magnitude.

Each machine is built round a pose: its short link is placed at random, and the long one is cut to fit.
"""

import numpy as np
import pytest

import kinematics
from kinematics.solvers.results import CLOSED
from tests.kinematics.families.linkage.samples import four_bar
from tests.support import ROOT, machine_of

THIRDS = np.radians([0, 120, 240])
RING = np.column_stack([np.cos(THIRDS), np.sin(THIRDS)])
RATIOS = [1e-6, 1e-4, 1e-2, 1e2, 1e4, 1e6]


def span_of(first, second, angle):
    """The distance between the ends of two links that are bent by an angle."""
    return float(abs(first + second * np.exp(1j * angle)))


def servos(horn, rod, angle):
    """Each shaft lies `horn` behind its tip, so that a long horn gives a wide base."""
    headings = np.radians([10, 50, 130, 170, 250, 290])
    joints = np.exp(1j * np.radians([-20, 80, 100, 200, 220, 340]))
    tips = joints + 0.6 * rod * np.exp(1j * (headings + [1, -1, 1, -1, 1, -1]))
    shafts = tips - horn * np.cos(angle / 4) * np.exp(1j * headings)
    base, platform = (np.column_stack([each.real, each.imag, np.zeros(6)]) for each in (shafts, joints))
    values = {"base": base, "platform": platform, "horn": horn, "rod": rod, "heading": np.degrees(headings)}
    return machine_of("rotary-stewart", values), [0, 0, 0.8 * rod + horn * np.sin(angle / 4), 0, 0, 0]


def delta(crank, rod, angle):
    span = span_of(crank, rod, angle)
    geometry = {"base_radius": 1 + 0.6 * span, "platform_radius": 1, "proximal": crank, "distal": rod}
    return machine_of("delta", geometry), [0, 0, -0.8 * span]


def tripod(crank, rod, angle):
    span = span_of(crank, rod, angle)
    geometry = {"a": 0, "b": 0, "c": 0, "f": crank, "g": rod, "h": span}
    return machine_of("tripod", geometry, limits={"q": [[1.6 * span] * 2] * 3 + [[-180, 180]] * 3}), [0.8 * span, 0, 0]


def hybrid(crank, rod, angle):
    span = span_of(crank, rod, angle)
    geometry = {
        "before": [{"kind": "prismatic", "axis": [1, 0, 0], "offset": [0, 0, 0]}],
        "tripod": {"a": 0, "b": 0, "c": 0, "f": crank, "g": rod, "h": span, "s": 1.6 * span},
        "after": [{"kind": "revolute", "axis": [1, 0, 0], "offset": [0, 0, span]}],
        "tool": {"offset": [0, 0, span]},
    }
    pose = [0, 0, 0, 0, 2.8 * span]
    return machine_of("hybrid", geometry, home={"pose": pose}), pose


def planar(crank, rod, angle):
    span = span_of(crank, rod, angle)
    geometry = {"base": span * (RING + RING @ [[0.6, 0.8], [-0.8, 0.6]]), "platform": span * RING}
    return machine_of("planar-3rrr", {**geometry, "proximal": crank, "distal": rod}), [0, 0, 0]


def slide(crank, rod, angle):
    span = span_of(crank, rod, angle)
    geometry = {"l1": span, "l2": crank, "l3": rod, "a": span, "b": span, "base": [[1.1 * span, 0], [-1.1 * span, 0]]}
    return machine_of("slide-revolute", geometry), [0, 0, 0, 0, -0.2 * span]


def spherical(crank, rod, angle):
    proximal, distal = np.array([crank, rod]) * 1.3 / max(crank, rod)
    span = np.arccos(np.cos(proximal) * np.cos(distal) - np.sin(proximal) * np.sin(distal) * np.cos(angle))
    arcs = np.degrees([proximal, distal, np.pi - span]).tolist()
    geometry = dict(zip(("proximal_arc", "distal_arc", "platform_angle"), arcs, strict=True))
    return machine_of("spherical-3rrr", {**geometry, "radius": 1, "base_angle": 0, "platform_twist": 0}), [0, 0, 0]


def linkage(coupler, rocker, angle):
    c = np.array([coupler, 1.0])
    d = c + rocker * np.array([np.cos(angle), np.sin(angle)])
    return four_bar(c=c, d=d), [np.pi / 2]


CRANKED = [servos, delta, tripod, hybrid, planar, slide, spherical, linkage]


def built(build, ratio):
    return build(max(ratio, 1.0), max(1 / ratio, 1.0), np.random.default_rng(7).uniform(0.7, 2.4))


def test_a_servo_with_a_very_long_horn_reaches_home():
    machine = kinematics.load(ROOT / "tests/data/cases/long-horn.toml")
    geometry, q = machine.spec.geometry, machine.home.q
    tips = np.array(geometry.base) + 1e4 * np.column_stack([np.cos(q), 0 * q, np.sin(q)])
    assert np.linalg.norm(np.add(geometry.platform, [0, 0, 4]) - tips, axis=1) == pytest.approx(2.953, abs=1e-10)
    assert q == pytest.approx(130e-6, rel=0.1)
    assert min(np.abs(mode.pose - machine.home.pose).max() for mode in machine.forward(q)) < 1e-8


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("build", CRANKED)
def test_every_branch_of_a_pose_in_reach_is_found(build, ratio):
    machine, pose = built(build, ratio)
    held = {f"s{leg}": machine.limits.drive_ranges[0, 0] for leg in (1, 2, 3)} if build is tripod else None
    legs = {servos: 6, slide: 2, linkage: 1}.get(build, 3)
    level = [c for c in machine.inverse(pose, held) if build is not tripod or c.inverse_hints.branch[0] == 0]
    assert len(level) == 2**legs


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("build", [servos, delta, tripod, slide])
def test_a_home_is_found_however_thin_the_workspace(build, ratio):
    machine, _ = built(build, ratio)
    assert np.abs(machine.home.closure.error).max() < CLOSED


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("build", [each for each in CRANKED if each is not hybrid])
def test_the_end_of_reach_is_where_the_legs_stop_closing(build, ratio):
    """Moves and paths go by the room alone, so any pose that has room must close."""
    machine, pose = built(build, ratio)
    hints = machine.inverse(pose)[0].inverse_hints
    way = np.random.default_rng(3).normal(size=len(pose)) * np.where(np.array(pose) == 0, 1, np.abs(pose))
    inside, outside = 0.0, 3.0
    for _ in range(60):
        middle = (inside + outside) / 2
        has_room = machine.reach(pose + middle * way, hints).reach_margin.min() >= -1e-13
        inside, outside = (middle, outside) if has_room else (inside, middle)
    state, q, _ = machine.reach(pose + inside * way, hints)
    assert np.abs(machine.family.closure(state, q).error).max() < CLOSED


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize(
    ("preset", "keys"),
    [
        ("stewart-dietmaier", ["base"]),
        ("stewart-dietmaier", ["platform"]),
        ("planar-3rpr", ["base"]),
        ("cardan-tripod", ["platform"]),
        ("cardan-xy", ["l1"]),
        ("cardan-xy", ["a", "b", "c", "d", "l"]),
        ("slide-telescopic", ["platform"]),
        ("slide-telescopic", ["l0"]),
        ("circular-guide", ["tool_length"]),
        ("circular-guide", ["radius"]),
    ],
)
def test_a_family_without_cranks_reaches_home_with_one_part_out_of_all_proportion(preset, keys, factor):
    usual = kinematics.load(preset)
    changes = {("geometry", key): (factor * np.array(usual.design.get(("geometry", key)))).tolist() for key in keys}
    machine = usual.edited({**changes, ("home",): None, ("limits",): None})
    assert machine.inverse(usual.home.pose)
