"""Every joint's own errors, against designs that are edited and solved again by the position solvers."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.tolerance import pose_error, study_tolerances, wording
from kinematics.analysis.tolerance.budget import Budget
from kinematics.analysis.tolerance.sources import Defaults
from kinematics.basics.rotations import from_vector
from kinematics.families.general.writing import geometry_table
from kinematics.machine.building_errors import as_built, sources_of
from kinematics.machine.conversion import convert
from kinematics.model.limits import scales
from tests import mechanisms
from tests.support import machine_of, near_home


def names(machine):
    return [each.name for each in sources_of(machine)]


def test_a_hexapod_has_one_budget_by_radii_and_by_points_and_counts_a_named_point_once():
    by_radii = kinematics.load("stewart-6-6")
    points = {"base": by_radii.family.base, "platform": by_radii.family.joints}
    by_points = machine_of("stewart", points, home={"pose": by_radii.home.pose})
    for machine, own in ((by_radii, {}), (by_points, {}), (by_points, {"base": 0.1, "platform.2.x": 0.1})):
        budget = Budget(machine, own, Defaults(length=0.1))
        effects = budget.model.sensitivity(machine.home.state, machine.home.q) * budget.tolerances
        assert (effects.shape[1], np.abs(effects[0]).sum()) == (42, pytest.approx(1.147, abs=5e-4))
    assert {"base.l2.x", "platform.l2.x"} < set(budget.replaced)


@pytest.mark.parametrize("preset", ["tripod-3prrs", "spherical-coaxial", "linkage-slider-crank"])
def test_a_converted_design_has_the_same_budget(preset):
    machine = kinematics.load(preset)
    homes = machine.home, convert(machine).machine.home
    own, converted = (Budget(c.machine, {}, Defaults(play=0.01)).accuracy(c.state, c.q) for c in homes)
    assert converted == pytest.approx(own, rel=1e-7)


def test_no_error_is_counted_twice_and_a_planar_linkage_has_none_out_of_its_plane():
    assert names(kinematics.load("linkage-four-bar")) == [
        *("base.D.x", "base.D.y", "base.phi.x", "base.phi.y", "crank.length", "coupler.length", "rocker.length", "phi")
    ]
    flat = mechanisms.geometry("five-bar", 0)
    upright = machine_of("general", mechanisms.moved(flat, from_vector(np.array([0.9, 0.2, 0]))))
    assert len(names(upright)) == len(names(machine_of("general", flat)))
    assert not Budget(upright).model.strains(upright.home.state, upright.home.q)


def test_a_four_bar_with_wrong_lengths_and_play_follows_its_closed_form():
    c = near_home(kinematics.load("linkage-four-bar"), 0)
    at = {joint.name: complex(*joint.at[:2]) for joint in c.machine.bodies.structure.joints}
    lengths = np.abs([at["B"] - at["phi"], at["C"] - at["B"], at["C"] - at["D"]])

    def rocker(errors):
        crank, coupler, rocker = lengths + errors[:3]
        line = at["phi"] + crank * np.exp(1j * (c.q[0] + errors[3])) - at["D"]
        return np.angle(line) - np.arccos((rocker**2 + abs(line) ** 2 - coupler**2) / (2 * rocker * abs(line)))

    model, errors = Budget(c.machine).model, np.array([*(0.02 * lengths * [1, -1, 1]), 0.03])
    turn = model.exact(c.state, c.q, np.r_[np.zeros(4), errors][None])[0, -1]
    assert turn == pytest.approx(rocker(errors) - rocker(np.zeros(4)), rel=1e-9)

    found = study_tolerances(c, {"play.B": 0.002, "backlash.phi": 0.001}, length=0, angle=0, samples=1500)
    by_coupler, by_crank = (abs(rocker(1e-7 * way) - rocker(-1e-7 * way)) / 2e-7 for way in np.eye(4)[[1, 3]])
    assert found.worst_case[-1] == found.of_play[-1] == pytest.approx(0.002 * by_coupler + 0.0005 * by_crank)
    assert found.monte_carlo[-1] == pytest.approx(found.rss[-1], rel=0.05)
    assert 0.7 < np.abs(found.samples[:, -1]).max() / found.worst_case[-1] < 1.01


def test_moved_points_and_a_tilted_hinge_give_what_the_edited_design_gives():
    """The edit redraws the machine, so each leg's reading as drawn makes up for the change in its drawn length."""
    nominal = convert(kinematics.load("stewart-6-6")).machine
    c, rods = near_home(nominal, 1), nominal.design.get(("geometry", "rods"))
    shifts = np.random.default_rng(0).normal(size=(6, 2, 3))
    edits = {
        ("geometry", "rods", name, "ends"): (rods[name]["ends"] + by).tolist()
        for name, by in zip(rods, shifts, strict=True)
    }
    errors = {
        f"{body}.{name}.{axis}": shifts[leg, end, k]
        for leg, name in enumerate(rods)
        for end, body in enumerate(("base", "platform"))
        for k, axis in enumerate("xyz")
    }
    edited = nominal.edited(edits)
    assert pose_error(c, errors)[1] == pytest.approx(edited.follow(edited.home, c.q).pose - c.pose, abs=1e-9)

    # With its drive's axis tilted about the line to its rod, a horn is drawn as before.
    nominal = kinematics.load("ankle")
    horn = nominal.bodies.structure.drives[0]
    tilts = [each for each in sources_of(nominal) if each.name.startswith(f"base.{horn.name}.tilt")]
    rod = next(rod for rod in nominal.bodies.structure.rods if horn.bodies[1] in rod.bodies)
    arm = rod.ends[rod.bodies.index(horn.bodies[1])] - horn.at
    turn = 0.05 * arm / np.linalg.norm(arm)
    geometry = geometry_table(nominal.bodies.structure, np.pi / 180)
    geometry["joints"][horn.name]["axis"] = from_vector(turn) @ horn.axis
    edited, c = machine_of("general", geometry), nominal.follow(nominal.home, [0.5, -0.2])
    exact = pose_error(c, {each.name: turn @ each.direction for each in tilts})[1]
    assert np.abs(exact).max() > 1e-4
    assert exact == pytest.approx(edited.follow(edited.home, c.q).pose - c.pose, abs=1e-10)


@pytest.mark.parametrize("preset", ["cardan-tripod", "linear-delta", "boom", "stewart-6-6"])
def test_the_machine_as_built_is_a_design_that_takes_the_same_readings(preset):
    machine = kinematics.load(preset)
    built, c, size = as_built(machine), near_home(machine, 2), machine.family.size
    errors = 1e-3 * np.random.default_rng(0).normal(size=len(built.errors.sources)) * scales(built.errors.sources, size)
    frames = built.solve(built.model.frames(machine.bodies.displacements(c.state, c.q)), errors)
    saved = machine_of("general", geometry_table(built.structure(errors), np.pi / 180), machine.units.length)
    there, (position, rotation) = saved.follow(saved.home, c.q), built.output(frames)
    assert np.abs(position - c.position).max() > 1e-5 * size
    assert there.position == pytest.approx(position, abs=1e-9 * size)
    assert there.rotation == pytest.approx(rotation, abs=1e-9)


def test_a_machine_with_no_home_still_has_its_errors(monkeypatch):
    usual = kinematics.load("delta").home
    monkeypatch.setattr(type(usual.machine.family), "home_candidates", lambda *_: (np.full((1, 3), 1e5), np.zeros(3)))
    homeless = usual.machine.edited({("home",): None})
    with pytest.raises(kinematics.DesignError, match="no level pose"):
        _ = homeless.home
    linear, _ = pose_error(homeless.inverse(usual.pose)[0], {"distal1a.length": 0.1})
    assert linear == pytest.approx(pose_error(usual, {"distal1a.length": 0.1})[0])


def test_a_build_that_cannot_close_is_nan_and_spares_the_others():
    c = kinematics.load("linkage-four-bar").home
    errors = np.zeros((2, 8))
    errors[:, 5] = 5 * c.machine.family.size, 1e-3
    assert np.isnan(Budget(c.machine).model.exact(c.state, c.q, errors)).all(axis=1).tolist() == [True, False]


def test_an_over_constrained_machine_says_how_it_gives():
    machine = kinematics.load("coupled-wheels")
    found = study_tolerances(machine.home, samples=20)
    assert len(found.assembled) == 20
    assert wording.caveat(machine, found) == "over-constrained, with equally stiff joints; no play"


def test_accuracy_is_the_furthest_corner_of_all_the_tolerances():
    machine = kinematics.load("five-bar")
    budget, poses = Budget(machine), [near_home(machine, seed) for seed in range(3)]
    found = budget.accuracy(np.array([c.state for c in poses]), np.array([c.q for c in poses]))
    corners = np.array(list(np.ndindex(*[2] * len(budget.tolerances)))) * 2 - 1
    for c, worst, rss, angle in zip(poses, *found[:3], strict=True):
        x, y, turn = effects = budget.model.sensitivity(c.state, c.q) * budget.tolerances
        assert worst == pytest.approx(np.hypot(corners @ x, corners @ y).max())
        assert (rss, angle) == pytest.approx((np.linalg.norm(effects[:2]), np.abs(turn).sum()))


def test_names_stand_for_groups_and_bad_ones_are_refused():
    c = kinematics.load("delta").home
    budget = Budget(c.machine, {"*.length": 0.5, "base.theta1": 0.3}, Defaults(length=0, angle=0))
    given = {each.name: value for each, value in zip(budget.model.sources, budget.tolerances, strict=True) if value}
    assert sorted(given.values()) == [0.3] * 3 + [0.5] * 6
    with pytest.raises(ValueError, match=r"Did you mean 'distal1a\.length'"):
        pose_error(c, {"distal1a.lenght": 1})
    with pytest.raises(ValueError, match="has no one direction"):
        pose_error(c, {"play.theta1": 1})
    with pytest.raises(ValueError, match="play is negative"):
        study_tolerances(c, play=-1)
