"""Redrawing a linkage, and adding and removing its dyads."""

import numpy as np
import pytest

import kinematics
from kinematics import DesignError
from kinematics.analysis.cycle import cycle
from kinematics.families.linkage.building import dyad_added, dyad_removed
from kinematics.families.linkage.redrawing import Span, spans
from kinematics.families.linkage.sketch import Sketch
from kinematics.families.linkage.sketching import joint_added
from kinematics.machine.editing import edited, home_at
from kinematics.machine.linkages import linkage_of, with_joint_moved, with_length
from tests.kinematics.families.linkage.samples import KINDS, four_bar, random_linkage, stretch

PRESETS = [name for name in kinematics.presets() if name.startswith("linkage-")]


def lengths(machine):
    return [span.length for span in spans(linkage_of(machine))]


@pytest.mark.parametrize("seed", range(6))
def test_a_linkage_redrawn_elsewhere_in_its_cycle_bears_the_same_forces_there(seed):
    found = cycle(random_linkage(seed), 40)
    step = 1 if found.links["crank"].velocity[1] * found.way > 0 and np.isfinite(found.torque[1]) else -1
    there = found.configuration(found.angle[step])
    redrawn = cycle(with_joint_moved(there, "A", complex(*found.joints["A"].position[step])).machine, 1)
    assert redrawn.torque[0] == pytest.approx(found.torque[step], rel=1e-8)


@pytest.mark.parametrize("preset", PRESETS)
def test_typing_one_length_keeps_all_the_others_and_the_crank(preset):
    machine = kinematics.load(preset)
    c = machine.follow(machine.home, machine.home.q + 0.5)
    for index, span in enumerate(spans(linkage_of(machine))):
        home, expected = with_length(c, span._replace(length=1.001 * span.length)), lengths(machine)
        expected[index] *= 1.001
        assert lengths(home.machine) == pytest.approx(expected, rel=1e-11)
        assert home.q == pytest.approx(c.q)
        assert np.abs(home.position - c.position).max() < 0.05 * machine.family.size


def test_a_length_that_closes_only_elsewhere_moves_the_crank_and_one_that_never_does_is_refused():
    home = four_bar().home
    moved = with_length(home, Span("coupler", "B", "C", 5.5))
    assert moved.q[0] == pytest.approx(np.arccos((1 + 3**2 - 3.5**2) / 6), abs=0.01)
    with pytest.raises(DesignError, match="coupler: B–C cannot be 7"):
        with_length(home, Span("coupler", "B", "C", 7))
    with pytest.raises(DesignError, match="make no triangle"):
        with_length(kinematics.load("linkage-four-bar").home, Span("coupler", "B", "P", 500))


def test_a_dragged_joint_takes_its_links_masses_and_loads_along():
    tables = {"mass": {"rocker": {"mass": 1, "centre": [3, 1]}}, "load": [{"link": "rocker", "at": [3, 2]}]}
    spec = with_joint_moved(four_bar(**tables).home, "C", 4 + 3j).machine.spec
    assert spec.geometry.joints == {"A": (0, 0), "B": (0, 1), "C": (4, 3), "D": (3, 0)}
    assert (spec.mass["rocker"].centre, spec.load[0].at) == ((3.5, 1.5), (4, 3))


def numbers(machine):
    return np.concatenate([np.ravel(p.value) for p in machine.parameters if p.kind or p.key[-1] == "direction"])


def typed(c, joint, place):
    return edited(c, {("geometry", "joints", joint): [place.real, place.imag]})[0]


def test_a_typed_joint_takes_its_links_masses_and_loads_along():
    home = kinematics.load("linkage-four-bar").home
    spec = typed(home, "C", 144 + 130j).machine.spec
    assert (spec.mass["rocker"].centre, spec.load[0].at) == ((144, 65), (144, 130))
    changes = {("geometry", "joints", "C"): [144, 130], ("load", 0, "at"): [144, 10]}
    assert edited(home, changes)[0].machine.spec.load[0].at == (144, 10)
    with pytest.raises(DesignError, match=r"geometry\.joints\.C"):
        edited(home, {("geometry", "joints", "C"): [144, "high"]})


@pytest.mark.parametrize("seed", range(6))
def test_a_joint_typed_or_dragged_gives_the_same_design(seed):
    machine, rng = random_linkage(seed), np.random.default_rng(seed)
    if seed % 2:
        machine = machine.edited(home_at(machine.home))
    for joint, drawn in machine.spec.geometry.joints.items():
        place = complex(*drawn + 0.02 * machine.family.size * rng.normal(size=2))
        by_hand, by_keys = with_joint_moved(machine.home, joint, place), typed(machine.home, joint, place)
        assert numbers(by_keys.machine) == pytest.approx(numbers(by_hand.machine), abs=1e-9)
        assert by_keys.machine.home.q == pytest.approx(by_hand.q)


@pytest.mark.parametrize("preset", PRESETS)
def test_typing_x_and_then_y_gives_the_same_design_as_one_drag(preset):
    machine, rng = kinematics.load(preset), np.random.default_rng(0)
    for joint, drawn in machine.spec.geometry.joints.items():
        x, y = drawn + 0.01 * machine.family.size * rng.normal(size=2)
        by_keys = typed(typed(machine.home, joint, complex(x, drawn[1])), joint, complex(x, y))
        by_hand = with_joint_moved(machine.home, joint, complex(x, y))
        assert numbers(by_keys.machine) == pytest.approx(numbers(by_hand.machine), abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("preset", PRESETS)
def test_a_dyad_can_be_added_saved_and_removed_again(preset, kind, tmp_path):
    machine = kinematics.load(preset)
    before = linkage_of(machine)
    start = (
        before.output
        if kind == "PRP"
        else max(before.joints, key=lambda j: before.graph.order.index(before.graph.owner(j)))
    )
    grown = machine.edited(dyad_added(linkage_of(machine), kind, start, None))
    found, dyads = cycle(grown, 90), linkage_of(grown).dyads
    assert dyads[-1].kind == kind
    assert stretch(found) < 1e-9
    assert kind == "PRP" or not found.travel.dead
    assert grown.home.position == pytest.approx(machine.home.position)
    grown.save(tmp_path / "grown.toml")
    assert kinematics.load(tmp_path / "grown.toml").design == grown.design
    back = grown.edited(dyad_removed(linkage_of(grown), len(dyads) - 1))
    assert back.design == machine.edited({("geometry", "output"): before.output}).design


@pytest.mark.parametrize("preset", PRESETS)
def test_dyads_come_off_from_the_last_until_the_crank_is_left(preset):
    machine = kinematics.load(preset)
    sketch = Sketch.read(machine.design.values)
    traced, _ = joint_added(sketch, 3 + 7j, on=linkage_of(machine).output)
    machine = machine.edited(traced.changes_from(sketch))
    while dyads := linkage_of(machine).dyads:
        machine = machine.edited(dyad_removed(linkage_of(machine), len(dyads) - 1))
    assert list(cycle(machine).links) == ["crank"]
    assert len(machine.forward(machine.home.q)) == 1


def test_a_dyad_that_carries_another_is_not_removed():
    with pytest.raises(DesignError, match="Dyad 1 carries dyad 2"):
        dyad_removed(linkage_of(kinematics.load("linkage-needle-drive")), 0)
    machine = kinematics.load("linkage-needle-drive")
    with pytest.raises(DesignError, match="Dyad 1 carries dyads 2 and 4"):
        dyad_removed(linkage_of(machine.edited(dyad_added(linkage_of(machine), "RRR", "3", None))), 0)
