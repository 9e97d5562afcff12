from functools import cache

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson, solve_ivp

import kinematics
from kinematics import DesignError, NoAnswer
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.dynamics.experiment import Experiment, gains_for
from kinematics.analysis.dynamics.simulation import simulate
from kinematics.analysis.dynamics.vibration import swinging
from kinematics.analysis.forces import to_si
from kinematics.model.limits import scales
from tests.support import ONE_OF_EACH_SORT, published

CASES = published("dynamics")
MACHINES = [*(name for name in ONE_OF_EACH_SORT if name != "linkage-four-bar"), "3-rps", "tripod-3rrs", "boom"]


@cache
def preset(name):
    return simulate(Experiment.read(name).edited({("duration",): 1.0}))


def run(name, **tables):
    return simulate(Experiment.of(tables), kinematics.load(name).home)


def test_the_gains_are_the_published_ones():
    case = CASES["gains"]
    assert gains_for(case["settling_time"], case["zeta"]) == pytest.approx((case["gamma1"], 7200))
    assert round(gains_for(case["settling_time"], 0.707)[1]) == case["gamma0"]


@pytest.mark.parametrize(
    ("name", "gains"),
    [
        ("cardan-tracking", "120-7700"),
        ("cardan-low-damping", "1.2-7700"),
        ("cardan-high-gain", "120-770000"),
        ("guide-tracking", "120-7700"),
        ("guide-low-gain", "1.2-77"),
    ],
)
def test_an_exact_model_leaves_the_error_of_a_damped_oscillator(name, gains):
    case, result = CASES[f"tracking-error-{gains}"], preset(name)
    kd, kp = case["inputs"]["Kd"], case["inputs"]["Kp"]
    ringing = np.sqrt(kp - kd**2 / 4)
    error = np.exp(-kd * result.time / 2) * np.sin(ringing * result.time) / ringing
    assert (result.stop, result.time[-1]) == (None, 1)
    assert np.abs(result.error - error[:, None]).max() < 1e-9
    assert result.time[result.error[:, 0].argmax()] == pytest.approx(case["computed"]["peak_time"], abs=result.time[1])


def test_the_planar_module_gives_the_derived_error_and_forces():
    result = preset("planar-tracking")
    t, settled = result.time, result.time > 0.4
    assert result.error[:, -1] == pytest.approx(5 / 60 * np.exp(-60 * t) * np.sin(60 * t), abs=1e-8)
    lift = 49.05 - 2.5 * np.sin(10 * t[settled])
    assert result.force[settled] == pytest.approx(np.outer(lift, [0, 1, 1, 0, 0, 0]), abs=1e-6)


@pytest.mark.parametrize(("kind", "springs"), [("free", "1.2-1.2-1.2"), ("forced", "1.2-1.4-1.6")])
def test_the_circular_guide_vibrates_as_derived(kind, springs):
    case, result = CASES[f"C-{kind}-vibration"], preset(f"guide-{kind}-vibration")
    assert result.pose[-1] == pytest.approx(case["computed"]["pose"], abs=case["abs_tolerance"])
    natural = CASES[f"C-natural-frequencies-{springs}"]
    assert result.vibration.frequencies == pytest.approx(natural["computed"]["rad_per_s"], abs=natural["abs_tolerance"])


@pytest.mark.parametrize("name", MACHINES)
def test_every_machine_tracks_and_keeps_its_energy_on_springs(name):
    machine = kinematics.load(name)
    family = machine.family
    tracked = run(name, **example(machine, "control"), duration=0.3)
    assert not tracked.stop
    assert np.abs(tracked.error[-1] / scales(family.pose, family.size)).max() < 1e-8
    assert np.abs(family.closure(tracked.state, tracked.q).error).max() < 1e-9

    sprung = run(name, **example(machine, "springs"), duration=0.02, stop_at_limits=False)
    exchanged = np.abs(sprung.force * (sprung.q - sprung.q[0]) * to_si(machine, family.drives)).max()
    assert not sprung.stop
    assert np.abs(sprung.energy).max() < 1e-6 * exchanged


@pytest.mark.parametrize("name", ["stewart-6-6", "slide-telescopic", "tripod-3prrs"])
def test_the_work_of_a_mistaken_controller_is_the_energy_gained(name):
    machine = kinematics.load(name)
    tables = example(machine, "control")
    tables["control"] |= {"model_mass": 0.7, "model_inertia": 1.4, "knows_payload": False, "settling_time": 0.1}
    result = run(name, **tables, duration=0.2, payload={"mass": 0.05, "centre": [1, 2, 3]})
    speeds = np.gradient(result.q * to_si(machine, machine.family.drives), result.time, axis=0, edge_order=2)
    work = cumulative_simpson((result.force * speeds).sum(axis=1), x=result.time, initial=0)
    assert result.energy == pytest.approx(work, abs=1e-4 * np.ptp(work))


def test_a_light_model_or_an_unknown_load_leaves_the_platform_low():
    light = run("cardan-tripod", control={"kd": 120, "kp": 7200, "model_mass": 0.8})
    assert light.error[-1] == pytest.approx([0, 0, 9.81 * 0.2 / (0.8 * 7200)], abs=1e-9)
    loaded = run("cardan-tripod", control={"kd": 120, "kp": 7200}, load={"force": [0, 0, -3]})
    assert loaded.error[-1] == pytest.approx([0, 0, 3 / (0.5 * 7200)], abs=1e-9)


def test_a_force_limit_shapes_the_motion_as_it_does_in_one_dimension():
    result = run("cardan-tripod", control={"amplitude": {"z": 0.1}, "force_limit": {"q0": 8}})

    def rates(t, y):
        wanted = -10 * np.sin(10 * t) + 120 * (np.cos(10 * t) - y[1]) + 7200 * (0.1 * np.sin(10 * t) - y[0])
        return y[1], np.clip(0.5 * (wanted + 9.81), -8, 8) / 0.5 - 9.81

    peer = solve_ivp(rates, (0, 1), [0, 0], t_eval=result.time, rtol=1e-11, atol=1e-12)
    assert result.pose[:, 2] - result.rest[2] == pytest.approx(peer.y[0], abs=1e-7)
    assert (result.force[:, 0].min(), result.force[:, 0].max()) == (-8, 8)


def test_the_designs_force_limits_apply_when_asked_for():
    home = kinematics.load("stewart-6-6").edited({("limits", "force"): 5}).home
    control = {"amplitude": {"z": 5}, "force_limit": {"l1": 4.5}, "rated": True}
    result = simulate(Experiment.of({"duration": 0.05, "control": control}), home)
    assert result.force.max(axis=0).tolist() == [4.5, 5, 5, 5, 5, 5]


def test_each_mode_shape_swings_at_its_own_frequency_with_the_weight_counted():
    machine = kinematics.load("stewart-6-6")
    tables = {"springs": {"stiffness": 500}, "payload": {"mass": 1.0, "centre": [20, 0, 80]}, "duration": 0.2}
    found = run("stewart-6-6", **tables)
    names, units = [c.name for c in machine.family.pose], machine.units.scales(machine.family.pose)
    for frequency, shape in zip(found.vibration.frequencies[::2], 1e-5 * found.vibration.shapes[::2], strict=True):
        result = run("stewart-6-6", **tables, offset=dict(zip(names, (shape / units).tolist(), strict=True)))
        gaps = result.pose - result.rest - np.outer(np.cos(frequency * result.time), shape)
        assert np.abs(gaps / scales(machine.family.pose, machine.family.size)).max() < 1e-8
        assert all(c.within_limits for c in swinging(found.at_rest(machine), 1e5 * shape))


def test_a_tall_load_on_soft_springs_is_unstable():
    tall = {"mass": 5.0, "centre": [0, 0, 900]}
    assert run("stewart-6-6", springs={"stiffness": 300}, payload=tall, duration=0.01).vibration.frequencies[0] < 0


def test_dampers_take_the_energy_at_the_rate_of_one_dimension():
    result = run("spherical-coaxial", offset={"gamma": 10}, springs={"stiffness": 1.2, "damping": 0.16})
    t, ringing = result.time, np.sqrt(15 - 1)  # 0.24·γ̈ + 3·0.16·γ̇ + 3·1.2·γ = 0
    yaw = np.radians(10) * np.exp(-t) * (np.cos(ringing * t) + np.sin(ringing * t) / ringing)
    assert result.pose[:, 2] == pytest.approx(yaw, abs=1e-8)


def test_a_drive_angle_is_counted_through_whole_turns():
    result = run("spherical-coaxial", forces={"constant": 1.6}, stop_at_limits=False)
    assert result.q[-1] - result.q[0] == pytest.approx([3 * 1.6 / 0.24 / 2] * 3)


def test_a_fall_stops_at_the_limit_and_keeps_its_rows():
    machine = kinematics.load("stewart-6-6")
    result = run("stewart-6-6", forces={"balanced": False})
    drop = 200 - np.sqrt(180**2 - machine.home.q[0] ** 2 + 200**2)
    assert result.time[-1] == pytest.approx(np.sqrt(2 * drop / 9810), abs=1e-9)
    assert result.pose[:, 2] == pytest.approx(200 - 9810 / 2 * result.time**2)
    assert result.summary.startswith(f"Stopped at {result.time[-1]:.5f} s: leg ")
    assert "length is at its lower limit, 180.00 mm" in result.stop.cause
    assert result.configuration(machine, 1).within_limits


@pytest.mark.parametrize(("beyond", "stops"), [(1e-5, True), (-1e-5, False)])
def test_a_limit_that_is_grazed_between_two_samples_stops_the_run(beyond, stops):
    home = kinematics.load("stewart-6-6").home
    longest = np.sqrt(home.q[0] ** 2 - 200**2 + 210**2) - beyond
    ranges = {("limits", "q"): [[180, float(longest)]] * 6}
    crest = 0.1505  # midway between two samples
    frequency = np.pi / 2 / crest
    tables = {"control": {"amplitude": {"z": 10}, "frequency": frequency}, "rate": {"z": 10 * frequency}}
    result = simulate(Experiment.of(tables), home.machine.edited(ranges).home)
    assert ("length is at its upper limit" in result.summary) == stops
    assert result.time[-1] == pytest.approx(crest if stops else 1, abs=2e-4)


@pytest.mark.parametrize(
    ("name", "swing", "cause"),
    [
        ("stewart-6-6", {"yaw": 120}, "forward singularity"),
        ("stewart-6-6", {"z": -300}, "forward singularity"),  # three freedoms appear at once
        ("tripod-3prrs", {"z": 60}, "at the end of its reach"),
    ],
)
def test_a_run_stops_where_the_machine_cannot_go_on(name, swing, cause):
    result = run(name, control={"amplitude": swing}, stop_at_limits=False)
    assert cause in result.stop.cause
    assert 0 < result.time[-1] < 0.16
    assert (np.diff(result.time) > 0).all()
    assert np.isfinite(result.force).all()
    if "yaw" in swing:
        assert np.degrees(result.pose[-1, 5]) == pytest.approx(90, abs=1)


@pytest.mark.parametrize(
    ("tables", "error", "words"),
    [
        ({"pose": {"z": 500}}, NoAnswer, "cannot start: leg 1's length is beyond its upper limit"),
        ({"pose": {"yaw": 90}}, NoAnswer, "cannot start: the machine is at a forward singularity"),
        ({"offset": {"rol": 1}}, DesignError, "offset names 'rol'.*Did you mean 'roll'"),
        ({"control": {"idle": ["l1"]}}, DesignError, "'l1' is not a redundant drive"),
        ({"control": {"kd": 1, "kp": 1e14}}, DesignError, "limit of 200,000 samples"),
    ],
)
def test_a_run_that_cannot_begin_says_why(tables, error, words):
    with pytest.raises(error, match=words):
        run("stewart-6-6", **{"control": {}, **tables})


@pytest.mark.parametrize(("body", "words"), [(None, "has no mass"), ({"mass": 1.0}, "Nothing resists a change of")])
def test_a_platform_needs_mass_and_inertia(body, words):
    home = kinematics.load("stewart-6-6").edited({("platform_mass",): body}).home
    with pytest.raises(DesignError, match=words):
        simulate(Experiment.of({"control": {}}), home)


def test_progress_rises_and_can_cancel():
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if len(seen) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(Experiment.read("guide-free-vibration"), progress=progress)
    assert 0 == seen[0] < seen[1] < seen[2] < seen[3] < 1
