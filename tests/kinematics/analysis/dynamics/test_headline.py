"""The force that a motion needs, as against what a controller exerts to catch up with it."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis.dynamics import Experiment, Simulation, simulate
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.dynamics.headline import force_headline
from kinematics.analysis.paths import run_path, sampled_path


def run(machine, control=(), **tables):
    wave = example(machine, "control")["control"]
    return simulate(Experiment.of({"duration": 0.2, "control": wave | dict(control), **tables}), machine.home)


@pytest.mark.parametrize("preset", ["stewart-6-6", "tripod-3prrs", "slide-telescopic", "hybrid"])
def test_the_force_needed_is_that_of_the_target_run_as_a_path_whatever_the_controller(preset):
    machine = kinematics.load(preset)
    result = run(machine, {"model_mass": 0.8})
    force = run_path(machine, sampled_path(result.time[::10], result.target[::10])).force
    assert result.needed_force[::10][3:-3] == pytest.approx(force[3:-3], abs=2e-4 * np.abs(force).max())


def test_a_heavy_platform_heaving_needs_its_weight_and_inertia_and_the_rest_is_start_up():
    machine = kinematics.load("stewart-6-6").edited({("platform_mass",): {"mass": 150, "inertia": [9, 9, 9]}})
    result = run(machine, {"amplitude": {"z": 20}}, duration=0.6)
    height = machine.home.pose[2] - 20  # the lowest point, where the legs lean most and the platform is pushed hardest
    needed = 150 * (9.81 + 0.02 * 10**2) / 6 * machine.inverse([0, 0, height, 0, 0, 0])[0].q[0] / height
    assert result.needed_force.max() == pytest.approx(needed, rel=1e-4)
    first, second = force_headline(machine, result)
    assert first.startswith(f"The motion needs {needed:.0f} N in ")
    assert second.startswith("Start-up transient ")
    assert second.endswith("at 0 s (massless legs)")


def test_a_run_that_starts_on_its_target_has_no_transient():
    machine = kinematics.load("stewart-6-6")
    result = run(machine, {"amplitude": {"z": 5}}, rate={"z": 50})
    assert result.start_up == 0
    assert result.force == pytest.approx(result.needed_force, rel=1e-5)
    assert len(force_headline(machine, result)) == 1


def test_a_run_that_stops_gives_only_a_lower_bound():
    machine = kinematics.load("delta")
    result = run(machine, {"amplitude": {"z": 200}})
    assert result.stop
    assert force_headline(machine, result)[0].startswith("The motion needs at least")


def test_a_result_saved_without_the_force_needed_says_what_its_peak_includes():
    machine = kinematics.load("delta")
    saved = {name: value for name, value in run(machine) if name not in ("needed_force", "start_up")}
    (line,) = force_headline(machine, Simulation(**saved))
    assert "with any start-up transient" in line
