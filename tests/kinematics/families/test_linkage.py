"""The linkage family: its groups, its modes, and the designs that it refuses."""

import numpy as np
import pytest

import kinematics
from kinematics import Blocked, DesignError
from kinematics.analysis.cycle import cycle
from kinematics.model.polishing import polished
from tests.kinematics.families.linkage.samples import (
    FOUR_BAR,
    KINDS,
    four_bar,
    linkage,
    random_linkage,
    slider,
    stretch,
)

JOINTS = {"A": [0, 0], "B": [0, 1], "C": [3, 2], "D": [3, 0]}


def test_groups_are_found_in_whatever_order_the_links_are_listed():
    machine = kinematics.load("linkage-needle-drive")
    links = dict(reversed(machine.design.get(("geometry", "links")).items()))
    family = machine.edited({("geometry", "links"): links}).family
    assert [set(dyad.links) for dyad in family.linkage.dyads] == [{f"coupler{n}", f"rocker{n}"} for n in (1, 2, 3)]
    assert (family.topology[0].links, family.topology[0].mobility) == (8, 1)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_dyad_has_the_modes_that_newtons_method_finds(kind):
    machine = random_linkage(3, (kind,))
    family, home = machine.family, machine.home
    assert [dyad.kind for dyad in family.linkage.dyads] == [kind]
    modes = machine.forward(home.q)
    assert (len(modes), modes.status) == (2 if kind.count("P") < 2 else 1, "complete")
    starts = family.advance(home.state, np.random.default_rng(0).normal(size=(60, len(home.state))))
    states, closed = polished(family, starts, home.q, 60)
    gaps = np.array([machine.distance(states[closed], home.q, mode.state, mode.q) for mode in modes])
    assert gaps.min(axis=0).max() < 1e-6
    assert gaps.min(axis=1).max() < 1e-6


def test_closure_derivatives_hold_for_sliders_on_moving_links():
    machine = random_linkage(0, KINDS)
    family, q, steps = machine.family, machine.home.q, 1e-6 * np.eye(len(machine.home.state))
    state = family.advance(machine.home.state, np.random.default_rng(0).normal(0, 0.02, len(steps)))
    ahead, behind = (family.closure(family.advance(state, step), q).error for step in (steps, -steps))
    np.testing.assert_allclose(family.closure(state, q).by_step, (ahead - behind).T / 2e-6, atol=1e-7)


def test_the_frame_is_the_output_links_and_home_is_as_drawn():
    home = four_bar().home
    assert (home.q, home.pose) == (pytest.approx([np.pi / 2]), pytest.approx([np.pi / 2]))
    assert home.position == pytest.approx([3, 2, 0])
    assert home.rotation[:, 0] == pytest.approx([0, -1, 0])
    assert four_bar().edited({("geometry", "output"): "coupler"}).home.position == pytest.approx([0, 1, 0])


def test_following_goes_round_and_round_or_stops_at_the_dead_point():
    machine = four_bar()
    after = machine.follow(machine.home, machine.home.q + 4 * np.pi)
    assert after.pose == pytest.approx(machine.home.q + 4 * np.pi)
    assert after.position == pytest.approx(machine.home.position)
    rocker = four_bar(b=(0, 2), c=(2, 2))
    with pytest.raises(Blocked) as stop:
        rocker.follow(rocker.home, [np.pi])
    assert stop.value.reached.q[0] == pytest.approx(cycle(rocker).travel.upper, abs=1e-6)
    assert (len(rocker.forward([np.pi])), rocker.forward([np.pi]).status) == (0, "complete")


def test_a_kite_with_its_pivots_together_has_a_continuum_of_modes():
    assert four_bar(c=(2, 2), d=(1, 0)).forward([0]).status == "continuum"


def test_a_far_origin_changes_nothing():
    far = linkage({name: np.add(place, 1e7) for name, place in JOINTS.items()}, FOUR_BAR, mass={"rocker": {"mass": 1}})
    np.testing.assert_allclose(cycle(far).torque, cycle(four_bar(mass={"rocker": {"mass": 1}})).torque, atol=1e-12)
    assert len(far.forward([1.0])) == 2


def chain(dyads):
    joints, links = {"A": [0, 0], "T0": [0, 0.1]}, {"ground": ["A"], "crank": ["A", "T0"]}
    for n in range(1, dyads + 1):
        joints |= {f"T{n}": [n, 0.1], f"G{n}": [n, -1]}
        links |= {f"tie{n}": [f"T{n - 1}", f"T{n}"], f"post{n}": [f"G{n}", f"T{n}"]}
        links["ground"].append(f"G{n}")
    return linkage(joints, links)


def test_a_long_chain_has_its_cycle_but_only_some_of_its_modes_listed():
    machine = chain(20)
    assert stretch(cycle(machine)) < 1e-12
    assert machine.forward_many([[1.0]]).status == ["partial"]
    assert machine.inverse([1.0]).status == "partial"


def test_ten_dyads_on_one_crank_have_all_their_modes_listed():
    joints, links = {"A": [0, 0], "B": [0, 1], "D": [3, 0]}, {"ground": [*"AD"], "crank": [*"AB"]}
    for n in range(10):
        joints[f"C{n}"] = [3, 2 + n]
        links |= {f"coupler{n}": ["B", f"C{n}"], f"rocker{n}": ["D", f"C{n}"]}
    found = linkage(joints, links).forward_many([[1.5]])
    assert (found.count.tolist(), found.status) == ([1024], ["complete"])


def test_names_keep_their_letter_case():
    joints = {"a": [0, 0], "A": [0, 1], "C": [3, 2], "c": [3, 0]}
    found = cycle(linkage(joints, {"Ground": [*"ac"], "crank": [*"aA"], "Crank": [*"AC"], "rocker": [*"Cc"]}))
    assert set(found.joints["A"].reaction) == {"crank", "Crank"}


@pytest.mark.parametrize(
    ("joints", "links", "sliders", "message"),
    [
        (
            JOINTS | {"E": [4, 3]},
            FOUR_BAR | {"rocker": [*"CE"], "extra": [*"ED"]},
            {},
            "mobility 2.* coupler, rocker and extra",
        ),
        (JOINTS, FOUR_BAR | {"brace": [*"AC"]}, {}, "mobility 0.* too many joints on brace"),
        (JOINTS | {"E": [4, 3]}, FOUR_BAR | {"brace": [*"AC"], "flap": [*"BE"]}, {}, "locked in one part.* brace"),
        (JOINTS, FOUR_BAR | {"rocker": [*"CX"]}, {}, "links.rocker names 'X', which is not a joint"),
        (JOINTS | {"E": [4, 3]}, FOUR_BAR, {}, "joints.E is on no link"),
        (JOINTS, {"base": [*"AD"], "crank": [*"AB"]}, {}, 'no link named "ground"'),
        (JOINTS, FOUR_BAR | {"crank": [*"BC"], "coupler": [*"AB"]}, {}, "cannot be the crank"),
        (JOINTS | {"C": [0, 1]}, FOUR_BAR, {}, "coupler has no length"),
        (JOINTS | {"B": [0, 0]}, FOUR_BAR, {}, "A and B lie at one point, so crank has no length"),
        (JOINTS | {"B": [0, 0], "E": [1, 1]}, FOUR_BAR | {"crank": [*"ABE"]}, {}, "A and B .* crank has no length"),
        (JOINTS | {"C": [3, 2, 0]}, FOUR_BAR, {}, "joints.C has 3 coordinates"),
        (JOINTS, FOUR_BAR, {"s": slider("C", "ground", [0, 0])}, r"sliders.s.direction is \[0, 0\]"),
        (JOINTS, FOUR_BAR, {"s": slider("C", "grund", [1, 0])}, "Did you mean 'ground'"),
        (
            JOINTS | {"E": [4, 3]},
            FOUR_BAR,
            {"s": slider("E", "ground", [1, 0]), "t": slider("B", "s", [-2, 0])},
            "t and s are parallel",
        ),
    ],
)
def test_a_linkage_that_cannot_be_solved_is_refused_with_its_links_named(joints, links, sliders, message):
    with pytest.raises(DesignError, match=message):
        linkage(joints, links, sliders)


def test_a_mass_or_load_on_an_unknown_link_is_refused():
    with pytest.raises(DesignError, match="Did you mean 'rocker'"):
        four_bar(mass={"roker": {"mass": 1}})
    with pytest.raises(DesignError, match="a force needs a point"):
        four_bar(load=[{"link": "rocker", "force": [1, 0]}])
