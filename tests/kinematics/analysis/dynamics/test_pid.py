"""The sampled PID controller against difference equations that are exact for a mass with viscous friction."""

import numpy as np
import pytest
from scipy.signal import cont2discrete

import kinematics
from kinematics.analysis.dynamics import Experiment, simulate
from kinematics.analysis.dynamics.headline import tuning_lines
from tests.kinematics.families.linkage.samples import linkage, slider

MASS, VISCOUS, PERIOD, DROP = 0.5, 2.0, 0.004, 0.02
GAINS = {"kp": 600.0, "ki": 5000.0, "kd": 25.0}


def lift(duration=0.4, **pid):
    """A driven slider, which carries all the mass of its linkage, on an upright guide."""
    machine = linkage(
        {"A": [0, 0], "B": [1, 1], "C": [0, 2]},
        {"ground": ["A"], "arm": ["A", "B"], "rod": ["B", "C"], "ram": ["C"]},
        {"ram": slider("C", "ground", [0, 1])},
        drive={"slider": "ram"},
        mass={"ram": {"mass": MASS}},
        motors={"viscous": VISCOUS},
    )
    tables = {"duration": duration, "offset": -DROP, "pid": GAINS | {"sample_time": PERIOD, **pid}}
    return simulate(Experiment.of(tables), machine.home)


def by_differences(samples, amplitude=0.0, feedforward=MASS * 9.81, limit=np.inf, anti_windup=True):
    plant = np.array([[0, 1], [0, -VISCOUS / MASS]]), np.array([[0], [1 / MASS]]), np.eye(2), np.zeros((2, 1))
    step, by_force, *_ = cont2discrete(plant, PERIOD, "zoh")
    state, total, before, rows = np.array([-DROP, 0]), 0.0, DROP, []
    for sample in range(samples):
        error = amplitude * np.sin(10 * sample * PERIOD) - state[0]
        wanted = feedforward + np.dot(
            list(GAINS.values()), [error, (total + error) * PERIOD, (error - before) / PERIOD]
        )
        if not (anti_windup and abs(wanted) > limit and wanted * error > 0):
            total += error
        rows.append((state[0], force := np.clip(wanted, -limit, limit)))
        state, before = step @ state + by_force[:, 0] * (force - MASS * 9.81), error
    return np.transpose(rows)


@pytest.mark.parametrize(
    ("pid", "peer"),
    [
        ({"amplitude": 0.01}, {"amplitude": 0.01}),
        ({"gravity_feedforward": False}, {"feedforward": 0}),
        ({"force_limit": 6}, {"limit": 6}),
    ],
)
def test_it_agrees_with_the_difference_equations_and_holds_each_force_for_a_sample(pid, peer):
    result, (heights, forces) = lift(**pid), by_differences(100, **peer)
    each = round(PERIOD / result.time[1])
    assert result.q[:-1:each, 0] == pytest.approx(heights, abs=1e-9)
    assert result.force[:-1, 0] == pytest.approx(np.repeat(forces, each), abs=1e-6)
    if "limit" in peer:
        assert heights.max() < by_differences(100, **peer, anti_windup=False)[0].max() / 2


def test_the_decay_is_that_of_the_error_and_slow_sampling_is_said_to_be_unstable():
    slow = lift(1.0, sample_time=0.04, kd=20, ki=0)
    assert slow.tuning.decay < 0
    assert np.abs(slow.error).max() > 2 * DROP
    assert "not stable" in tuning_lines(slow)[-1]
    quick = lift(0.6, kd=100, ki=0)
    late = quick.error[[np.searchsorted(quick.time, 0.4 - 1e-9), -1], 0]
    assert np.log(late[0] / late[1]) / 0.2 == pytest.approx(quick.tuning.decay, rel=1e-4)


@pytest.mark.parametrize("name", ["delta", "planar-3rpr"])
def test_worked_out_gains_take_away_the_error_of_an_unknown_payload(name):
    machine = kinematics.load(name)
    tables = {"duration": 0.3, "payload": {"mass": 0.05}, "pid": {"knows_payload": False}}
    result = simulate(Experiment.of(tables | {"load": {"force": [0.1, 0, 0]}}), machine.home)
    errors = np.abs(result.q - result.q[0]).max(axis=1)
    assert result.tuning.decay > 0
    assert errors[-1] < 0.05 * errors.max()


def test_gains_that_a_light_tool_keeps_soft_come_with_advice_that_works():
    light = kinematics.load("stewart-6-6").edited({("platform_mass",): {"mass": 10, "inertia": [1e-6] * 3}})
    experiment = Experiment.of({"duration": 2e-4, "pid": {"sample_time": 1e-4}})
    assert "give the motors their inertia" in tuning_lines(simulate(experiment, light.home))[-1]
    result = simulate(experiment, light.edited({("motors",): {"inertia": 1e-3, "lead": 100}}).home)
    assert result.tuning.bandwidth == 60
    assert len(tuning_lines(result)) == 1


def test_a_crank_follows_a_path_through_whole_turns(tmp_path):
    (tmp_path / "turns.csv").write_text("time,phi\n" + "".join(f"{t / 10},{90 + 20 * t**2}\n" for t in range(7)))
    tables = {"pid": {"path": str(tmp_path / "turns.csv"), "sample_time": 0.005}}
    result = simulate(Experiment.of(tables), kinematics.load("linkage-four-bar").home)
    assert np.degrees(result.q[-1, 0]) == pytest.approx(810, abs=10)
