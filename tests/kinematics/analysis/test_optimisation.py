"""The optimiser, against optima that are known in closed form, and the fit against a four-bar solved here."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest

import kinematics
from kinematics.analysis.cycle import cycle
from kinematics.analysis.optimisation import fit_path, optimise, read_points
from kinematics.analysis.optimisation.default_ranges import usual_ranges
from kinematics.analysis.optimisation.footprint import footprint, least_circle
from kinematics.analysis.requirements import check
from kinematics.analysis.variables import variable, varied
from tests.required import requiring

QUICK = 0.02


def lift(**limits):
    """A hexapod that only heaves by ±20 mm, whose legs each span `SPAN` in plan."""
    return requiring("stewart-6-6", travel={"z": 20}).edited({("limits",): {"q": [180, 280]} | limits})


SPAN = abs(150 - 100 * np.exp(1j * np.radians(40)))


class Pickling(ThreadPoolExecutor):
    """Sends its work and its answers as a cluster does."""

    def submit(self, work, *arguments):
        packed = pickle.dumps((work, arguments))

        def run():
            work, arguments = pickle.loads(packed)
            return pickle.loads(pickle.dumps(work(*arguments)))

        return super().submit(run)


def test_the_least_force_is_as_high_as_the_stroke_allows_and_a_seed_repeats_anywhere():
    found = optimise(lift(), {"home.z": (100, 400)}, "force", effort=QUICK)
    height = np.sqrt(280**2 - SPAN**2) - 20
    assert found.best.values["home.z"] == pytest.approx(height, abs=0.15)
    assert found.best.figures["force"] == pytest.approx(2 * 9.81 / 6 * np.hypot(SPAN / (height - 20), 1), rel=1e-3)
    assert found.best.binding == ("Leg 1's length, greatest",)
    again = check(found.best.machine)
    assert (again.passed, again.needs.force.max()) == (True, pytest.approx(found.best.figures["force"]))
    with Pickling(2) as pool:
        elsewhere = optimise(lift(), {"home.z": (100, 400)}, "force", effort=QUICK, executor=pool)
    assert (elsewhere.best.text, elsewhere.tried) == (found.best.text, found.tried)


def test_two_aims_give_a_curve_on_which_one_is_bought_with_the_other():
    found = optimise(lift(), {"home.z": (100, 400)}, ["force", "stroke"], effort=0.1)
    heights = np.array([each.values["home.z"] for each in found.designs])
    assert heights[[0, -1]] == pytest.approx(np.sqrt(np.array([280, 180]) ** 2 - SPAN**2) + [-20, 20], abs=0.6)
    assert len(heights) == 4
    assert (np.diff(heights) < 0).all()
    strokes = np.hypot(SPAN, heights + 20) - np.hypot(SPAN, heights - 20)
    assert [each.figures["stroke"] for each in found.designs] == pytest.approx(strokes)


def test_if_nothing_passes_the_nearest_design_lacks_least():
    found = optimise(lift(), {"home.z": (300, 400)}, "force", effort=QUICK)
    (line,) = found.best.failed
    assert (found.passed, found.best.values, line.group) == (False, {"home.z": 300}, "q.greatest")
    assert line.spare == pytest.approx(280 - np.hypot(SPAN, 320))


def test_designs_that_are_not_valid_or_cannot_reach_home_are_passed_over():
    delta = kinematics.load("delta")
    size = delta.spec.geometry.distal
    found = optimise(delta, {"distal": (-3 * size, 1.2 * size)}, "margin", effort=QUICK)
    assert found.passed
    assert found.best.machine.home.pose.tolist() == delta.home.pose.tolist()
    with pytest.raises(kinematics.NoAnswer, match=r"No values in these ranges.*distal"):
        optimise(delta, {"distal": (-2, -1)}, "margin", effort=QUICK)


def test_a_home_with_drives_keeps_its_branch_and_its_drives_follow():
    tripod = kinematics.load("tripod-3prrs")
    values = {"f": 1.1 * tripod.spec.geometry.f, "home.z": tripod.home.pose[0] + 5, "s2": 50}
    new = varied(tripod, {variable(tripod, name): value for name, value in values.items()})
    assert new.home.pose == pytest.approx(tripod.home.pose + [5, 0, 0])
    assert new.home.q[:3] == pytest.approx([tripod.home.q[0], 50, tripod.home.q[2]])
    assert new.spec.home.q * new.units.scales(new.family.drives) == pytest.approx(new.home.q)
    assert new.home.inverse_hints.branch.tolist() == tripod.home.inverse_hints.branch.tolist()


def test_a_general_designs_parameter_goes_as_far_as_its_cylinder_reaches():
    found = optimise(requiring("boom", travel={"pivot": 20}), {"anchor_distance": (2, 5)}, "force", effort=QUICK)
    angle = np.radians(110)
    distance = 2 * np.cos(angle) + np.sqrt(4.4**2 - (2 * np.sin(angle)) ** 2)
    assert found.best.values["anchor_distance"] == pytest.approx(distance, abs=2e-3)
    assert found.best.figures["force"] == pytest.approx(200 * 9.81 * 4.4 / distance / -np.tan(angle), rel=1e-3)


def test_a_cancelled_search_has_shown_a_design_that_passes():
    shown = []

    def until_one_passes(fraction):
        if shown and shown[-1].passed:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimise(lift(), {"home.z": (100, 400)}, "force", progress=until_one_passes, preview=shown.append)
    assert not shown[-1].finished
    assert check(shown[-1].best.machine).passed


def test_bodies_that_the_sheet_lets_overlap_are_noted_or_kept_apart():
    post = {"post": {"shape": "box", "centre": [0, 0, 260], "size": [40, 40, 20]}}
    machine = lift().edited({("obstacles",): post})
    free, apart = (optimise(machine, {"home.z": (180, 240)}, "force", keep_apart=on, effort=0.01) for on in (0, 1))
    assert "post" in " ".join(free.best.notes)
    top = apart.best.machine.home.at_pose(apart.best.machine.home.pose + [0, 0, 20, 0, 0, 0])
    assert (apart.passed, apart.best.binding, top.interference) == (True, ("Clearance",), ())


def test_the_greatest_stiffness_sideways_is_as_low_as_the_stroke_allows():
    machine = lift().edited({("stiffness", "drives"): 1e6})
    found = optimise(machine, {"home.z": (100, 400)}, "stiffness", effort=QUICK)
    top = np.sqrt(180**2 - SPAN**2) + 40
    assert found.best.values["home.z"] == pytest.approx(top - 20, abs=0.15)
    assert found.best.figures["stiffness"] < 3e6 * SPAN**2 / (SPAN**2 + top**2)  # that of a platform that cannot tilt


def test_the_least_circle_is_the_least_of_those_through_two_or_three_points():
    for points in np.random.default_rng(0).normal(size=(10, 7, 2)):
        centres = [(a + b) / 2 for a, b in combinations(points, 2)]
        centres += [
            np.linalg.solve(2 * np.array([b - a, c - a]), [b @ b - a @ a, c @ c - a @ a])
            for a, b, c in combinations(points, 3)
        ]
        assert least_circle(points)[1] == pytest.approx(min(np.hypot(*(points - each).T).max() for each in centres))


def test_a_footprint_counts_the_shapes_and_what_they_carry():
    machine = kinematics.load("stewart-6-6")
    assert 300 < footprint(machine.home) < 360
    boom = {"boom": {"shape": "box", "centre": [500, 0, 220], "size": [800, 600, 10], "on": "platform"}}
    assert footprint(machine.edited({("obstacles",): boom}).home) > 1000


def test_the_usual_ranges_grow_to_suit_longer_actuators():
    assert usual_ranges(lift())["home.z"] == (100, 300)
    assert usual_ranges(lift(q=[650, 950]))["home.z"] == (100, 1080)


@pytest.mark.parametrize(
    ("vary", "aims", "message"),
    [
        ({"base_radus": (1, 2)}, "force", "Did you mean 'base_radius'"),
        ({"home.z": (2, 1)}, "force", "least must come first"),
        ({"home.z": (1, np.inf)}, "force", "two finite numbers"),
        ({"home.z": (1, 2), "HOME.Z": (1, 2)}, "force", "same dimension"),
        ({"l1": (1, 2)}, "force", "follows the pose"),
        ({"home.z": (1, 2)}, "forse", "Did you mean 'force'"),
        ({"home.z": (1, 2)}, ["force", "stroke", "margin"], "one aim or two"),
        ({"home.z": (1, 2)}, "power", "no speed and no path"),
        ({"home.z": (1, 2)}, "stiffness", r"\[stiffness\]"),
    ],
)
def test_bad_input_is_named(vary, aims, message):
    with pytest.raises(ValueError, match=message):
        optimise(lift(), vary, aims)


def coupler_curve(angles, b=24 + 32j, c=150 + 90j, d=144, p=70 + 100j):
    """Of a four-bar drawn so, with its crank's pivot at 0, by the law of cosines."""
    pin, coupler, rocker = abs(b) * np.exp(1j * angles), abs(c - b), abs(c - d)
    across = np.abs(d - pin)
    heading = np.angle(d - pin) + np.arccos((coupler**2 + across**2 - rocker**2) / (2 * coupler * across))
    traced = pin + (p - b) * np.exp(1j * (heading - np.angle(c - b)))
    return np.column_stack([traced.real, traced.imag])


FOUR = {"joints.C.x": (100, 200), "joints.C.y": (50, 130), "joints.P.x": (20, 120), "joints.P.y": (60, 160)}


@pytest.mark.parametrize("timed", [True, False])
def test_a_fit_finds_the_four_bar_that_made_the_points(timed):
    angles = np.radians([350, 300, 220, 170, 100, 70, 20])
    found = fit_path(kinematics.load("linkage-four-bar"), coupler_curve(angles), angles if timed else None, vary=FOUR)
    assert found.passed
    assert list(found.best.values.values()) == pytest.approx([150, 90, 70, 100], abs=0.05)
    assert np.exp(1j * found.best.trace.angles) == pytest.approx(np.exp(1j * angles), abs=1e-3)


def test_a_fit_keeps_the_crank_turning_though_a_rocker_would_fit_exactly():
    machine, angles = kinematics.load("linkage-four-bar").edited({("limits",): None}), np.radians([20, 35, 50, 65])
    points = coupler_curve(angles, b=54 + 72j, c=144 + 82j, p=64 + 112j)
    found = fit_path(machine, points, angles, vary={"joints.B.x": (10, 70), "joints.B.y": (10, 90)}, effort=0.01)
    assert found.passed
    assert 0.5 < found.best.figures["miss"] < found.before["miss"]
    assert not cycle(found.best.machine, 8).travel.rocks


def test_points_are_read_with_their_units_or_refused_by_name(tmp_path):
    machine, file = kinematics.load("linkage-four-bar"), tmp_path / "points.csv"
    file.write_text("angle (rad),y (cm),x\n1,2,3\n4,5,6\n")
    assert [each.tolist() for each in read_points(machine, file)] == [[[3, 20], [6, 50]], [1, 4]]
    for text, message in (("x,z\n1,2\n3,4\n", "no column 'y'"), ("x,y\n1,2\n", "from 2 to 500 points")):
        file.write_text(text)
        with pytest.raises(kinematics.DesignError, match=message):
            read_points(machine, file)
    with pytest.raises(ValueError, match="'A' is not a moving joint"):
        fit_path(machine, [[0, 0], [1, 1]], joint="A")
    with pytest.raises(ValueError, match="not a planar linkage on one crank"):
        fit_path(lift(), [[0, 0], [1, 1]])
