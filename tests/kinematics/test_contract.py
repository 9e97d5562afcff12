"""Every preset is held to the family contract."""

import pickle
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics
from kinematics.basics.units import Kind
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from kinematics.families import family_names
from kinematics.model.limits import angular, scales
from kinematics.model.polishing import polished
from kinematics.model.shapes import Labels
from tests.support import gap, near_home

load = cache(kinematics.load)


@pytest.fixture(params=kinematics.presets())
def machine(request):
    return load(request.param)


def test_every_family_has_a_preset():
    assert {load(name).spec.family for name in kinematics.presets()} == set(family_names())


def test_home_closes_within_limits_and_clear_of_singularities(machine):
    home = machine.home
    assert np.abs(machine.family.closure(home.state, home.q).error).max() < 1e-9
    assert home.within_limits
    assert 1e-3 < home.forward_margin <= 1
    assert 1e-3 < home.inverse_margin <= 1
    assert machine.spec.description


def test_a_home_is_found_without_one_given(machine):
    home = machine.edited({("home",): None}).home
    assert home.within_limits
    assert home.forward_margin > 1e-4


def test_derivatives_match_finite_differences(machine):
    family, c, h = machine.family, near_home(machine, 1), 1e-6
    _, by_step, by_drive = family.closure(c.state, c.q)
    assert by_step.shape[0] == by_step.shape[1] + len(family.redundant) + family.surplus

    steps = h * np.eye(by_step.shape[1])
    ahead, behind = family.advance(c.state, steps), family.advance(c.state, -steps)
    slopes = (family.closure(ahead, c.q).error - family.closure(behind, c.q).error) / (2 * h)
    np.testing.assert_allclose(by_step, slopes.T, atol=1e-7)

    (p1, r1), (p0, r0) = family.frame(ahead), family.frame(behind)
    twist = family.twist(c.state)
    np.testing.assert_allclose(twist[:3].T / family.size, (p1 - p0) / (2 * h * family.size), atol=1e-7)
    np.testing.assert_allclose(twist[3:].T, Rotation.from_matrix(r1 @ r0.mT).as_rotvec() / (2 * h), atol=1e-7)

    scale = scales(family.drives, family.size)
    nudges = h * np.diag(scale)
    slopes = (family.closure(c.state, c.q + nudges).error - family.closure(c.state, c.q - nudges).error) / (2 * h)
    np.testing.assert_allclose(by_drive * scale, slopes.T, atol=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_inverse_then_forward_finds_the_pose(machine, seed):
    c = near_home(machine, seed)
    branches = machine.inverse(c.pose)
    assert gap(branches, c.position, c.rotation, machine.family.size) < 1e-9
    partial = machine.forward(c.q).status == "partial"
    for branch in list(branches)[:: 1 + len(branches) // 17]:  # some machines have hundreds
        modes = machine.forward_near(branch.q, branch if partial else None)
        assert gap(modes, branch.position, branch.rotation, machine.family.size) < 1e-7


def test_each_mode_closes_and_its_pose_leads_back_to_it(machine):
    family = machine.family
    for mode in machine.forward(near_home(machine, 4).q):
        assert np.abs(family.closure(mode.state, mode.q).error).max() < 1e-9
        np.testing.assert_allclose(mode.rotation @ mode.rotation.T, np.eye(3), atol=1e-12)
        state, q, _ = machine.reach(mode.pose, mode.inverse_hints)
        assert machine.distance(state, q, mode.state, mode.q) < 1e-6


def test_newton_from_many_starts_finds_no_other_mode(machine):
    family, c = machine.family, near_home(machine, 5)
    modes = machine.forward(c.q)
    steps = np.random.default_rng(0).normal(size=(150, family.twist(c.state).shape[-1]))
    states, closed = polished(family, family.advance(c.state, steps * np.linspace(0, 1, 150)[:, None]), c.q, 60)
    assert closed.any()
    if modes.status == "complete":
        assert max(gap(modes, *family.frame(state), family.size) for state in states[closed]) < 1e-6


def test_a_batch_agrees_with_single_solves(machine):
    qs = np.array([near_home(machine, seed).q for seed in range(4)])
    batch = machine.forward_many(qs)
    for q, count, positions, rotations in zip(qs, batch.count, batch.position, batch.rotation, strict=True):
        modes = machine.forward(q)
        assert count == len(modes)
        assert (
            max(
                gap(modes, p, r, machine.family.size) for p, r in zip(positions[:count], rotations[:count], strict=True)
            )
            < 1e-8
        )
        assert np.isnan(positions[count:]).all()
        assert np.isnan(rotations[count:]).all()
    assert machine.forward_many(qs[:0]).count.shape == (0,)


def test_one_large_step_and_many_small_ones_end_alike(machine):
    goal = machine.follow_pose(machine.home, near_home(machine, 6, 0.01).pose)
    c = machine.home
    for q in np.linspace(c.q, goal.q, 12):
        c = machine.follow(c, q)
    for end in (c, machine.follow(machine.home, goal.q)):
        assert machine.distance(end.state, end.q, goal.state, goal.q) < 1e-8
        assert end.misfit < 1e-8 * max(1, machine.family.size)


def in_other_unit(machine, factor):
    """The same design with every length multiplied. Expressions are worked out, since they may hold lengths."""
    family, design = machine.family, machine.design
    changes = {p.key: p.value for p in machine.parameters if p.written is not None}
    changes |= {p.key: (np.array(p.value) * factor).tolist() for p in machine.parameters if p.kind is Kind.LENGTH}
    vectors = {("home", "pose"): family.pose, ("home", "q"): family.drives}
    vectors |= {
        ("limits", key): [machine.limits.coordinates[i] for i in group] for key, group in machine.limits.groups.items()
    }
    for key, coordinates in vectors.items():
        if (values := design.get(key)) is not None:
            factors = np.where(angular(coordinates), 1, factor)
            changes[key] = (np.array(values).T * (factors if len(set(factors)) > 1 else factors[0])).T.tolist()
    return machine.edited(changes)


@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_results_do_not_change_with_the_unit(machine, factor):
    other, q = in_other_unit(machine, factor), near_home(machine, 7).q
    modes, others = machine.forward(q), other.forward(q * np.where(angular(machine.family.drives), 1, factor))
    assert (len(modes), modes.status) == (len(others), others.status)
    for mode in others:
        assert gap(modes, mode.position / factor, mode.rotation, machine.family.size) < 1e-8
    for name in ("forward_margin", "inverse_margin"):
        assert sorted(getattr(c, name) for c in others) == pytest.approx(
            sorted(getattr(c, name) for c in modes), abs=1e-8
        )


def test_nothing_interferes_at_home_but_in_dietmaiers_hexapod(machine):
    assert bool(machine.home.interference) == ("Dietmaier" in machine.name)


def test_parts_are_finite_and_the_same_in_a_batch(machine):
    pair = [machine.home, near_home(machine, 8)]
    both = machine.bodies.parts(np.array([c.state for c in pair]), np.array([c.q for c in pair]))
    single = machine.bodies.parts(pair[1].state, pair[1].q)
    assert any(isinstance(part, Labels) for part in single)
    for one, many in zip(single, both, strict=True):
        for name, value in vars(one).items():
            if isinstance(value, np.ndarray):
                assert np.isfinite(value).all()
                batched = np.broadcast_to(getattr(many, name), (2, *value.shape))
                np.testing.assert_allclose(batched[1], value, atol=1e-9 * machine.family.size)


def test_designs_snapshots_and_pickles_come_back_whole(machine, tmp_path):
    c = near_home(machine, 9)
    machine.save(tmp_path / "design.toml")
    assert kinematics.load(tmp_path / "design.toml").design == machine.design
    save_snapshot(Snapshot(c), tmp_path / "work.strut")
    for back in (load_snapshot(tmp_path / "work.strut").configuration, pickle.loads(pickle.dumps(c))):
        assert back.machine.design == machine.design
        assert (back.state.tolist(), back.q.tolist(), back.held) == (c.state.tolist(), c.q.tolist(), c.held)
