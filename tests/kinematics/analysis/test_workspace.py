import itertools
from functools import cache

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from scipy.stats import qmc

import kinematics
from kinematics import NoAnswer
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.analysis.workspace.clouds import cloud
from kinematics.analysis.workspace.configuration_at_point import configuration_near
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.parasitic import parasitic_map
from kinematics.exchange.comparison import comparable
from kinematics.exchange.snapshot import Snapshot, load_snapshot, save_snapshot
from tests.support import ONE_OF_EACH_SORT, machine_of

PLATES = {"base_radius": 150, "base_spacing": 20, "platform_radius": 100, "platform_spacing": 20}
TILT = np.radians(10)


def hexapod(home=(0, 0, 200, 0, 0, 0), **limits):
    return machine_of("stewart", PLATES, limits={"q": [[180, 280]]} | limits, home={"pose": home})


@cache
def tripod():
    return kinematics.load("tripod-3prrs")


def legs(machine, positions, angles=(0, 0, 0)):
    """Leg vectors, worked out without the library's solvers."""
    turned = machine.family.joints @ Rotation.from_euler("xyz", angles).as_matrix().mT
    return np.asarray(positions)[..., None, :] + turned - machine.family.base


def in_stroke(vectors):
    return (np.abs(np.linalg.norm(vectors, axis=-1) - 230) <= 50).all(axis=-1)


def assert_measures(found, is_inside, power=15, slop=0.004):
    """Against quasi-random points in a box that is a tenth larger than the extent each way."""
    border = (found.upper - found.lower) / 10
    points = qmc.scale(qmc.Sobol(len(border), rng=0).random_base2(power), found.lower - border, found.upper + border)
    inside = is_inside(points)
    assert found.volume == pytest.approx(
        inside.mean() * (12 * border).prod(), abs=found.volume_error + slop * found.volume
    )
    assert (points[inside] >= found.lower - border / 10).all()
    assert (points[inside] <= found.upper + border / 10).all()


def test_equal_plates_give_a_spherical_shell():
    plates = hexapod().family.base
    machine = machine_of(
        "stewart", {"base": plates, "platform": plates}, limits={"q": [[180, 280]]}, home={"pose": [0, 0, 200, 0, 0, 0]}
    )
    found = scan_workspace(machine, 48)
    assert found.volume == pytest.approx(4 * np.pi / 3 * (280**3 - 180**3), abs=found.volume_error)
    np.testing.assert_allclose([found.lower, found.upper], [[-280] * 3, [280] * 3], atol=0.5)


@pytest.mark.parametrize("grid", [12, 24, 32])
def test_legs_with_no_least_length_give_a_solid_that_the_base_halves(grid):
    machine = hexapod(q=[[0, 280]])
    found = scan_workspace(machine, grid)
    assert_measures(found, lambda points: (np.linalg.norm(legs(machine, points), axis=-1) <= 280).all(axis=-1))
    assert found.box.centre[2] == pytest.approx(0, abs=1e-3)
    assert found.box.size.prod() > 0.2 * found.volume


def test_an_ordinary_hexapod_is_measured_to_under_two_percent_without_its_mirror_image():
    machine = hexapod()
    found = scan_workspace(machine, 128)
    assert found.volume_error < 0.02 * found.volume
    assert found.lower[2] > 0
    assert found.upper[2] == pytest.approx(np.sqrt(280**2 - (legs(machine, [0, 0, 0])[0] ** 2).sum()), abs=0.01)
    assert_measures(found, lambda points: in_stroke(legs(machine, points)), 18, 0.002)
    corners = found.box.centre + found.box.size / 2 * list(itertools.product((-1, 1), repeat=3))
    assert in_stroke(legs(machine, corners)).all()
    margins = [machine.inverse([*point, 0, 0, 0])[0].forward_margin for point in found.points(12)]
    assert 0.9 * min(margins) < found.worst_margin <= min(margins)


def test_the_closed_form_agrees_with_sampling():
    scope = Scope(fixed={"roll": 0.1, "yaw": -0.3})
    quick, general = hexapod(), hexapod(base_joint=[[0, 170]])
    assert Field(quick.home, scope).shells
    assert not Field(general.home, scope).shells
    first, second = (scan_workspace(machine, 40, scope=scope) for machine in (quick, general))
    assert first.volume == pytest.approx(second.volume, rel=0.005)
    assert_measures(first, lambda points: in_stroke(legs(quick, points, (0.1, 0, -0.3))))


def test_joint_limits_bind_and_can_be_ignored():
    machine = hexapod(base_joint=[[0, 35]])
    found = scan_workspace(machine, 32)

    def is_inside(points):
        vectors = legs(machine, points)
        return in_stroke(vectors) & (vectors[..., 2] > np.cos(np.radians(35)) * np.linalg.norm(vectors, axis=-1)).all(
            -1
        )

    assert_measures(found, is_inside)
    assert "joint" in found.causes[found.shares().argmax()].text
    assert scan_workspace(machine, 32, scope=Scope(ignore=("base_joint",))).volume > 2 * found.volume


def test_the_orientation_workspace():
    machine = hexapod()
    found = scan_workspace(machine, 32, scope=Scope(axes=("roll", "pitch", "yaw"), fixed={"z": 210}))
    assert_measures(found, lambda angles: in_stroke(legs(machine, [0, 0, 210], angles)))


@pytest.mark.parametrize("total", [False, True])
def test_reachable_and_total_workspaces(total):
    machine = hexapod()
    scope = Scope(axes=("x", "z"), ranges={"roll": (-TILT, TILT), "pitch": (0, TILT)}, total=total)
    found = scan_workspace(machine, 40, scope=scope)
    angles = [(roll, pitch, 0) for roll in np.linspace(-TILT, TILT, 21) for pitch in np.linspace(0, TILT, 15)]

    def is_inside(points):
        each = in_stroke(legs(machine, np.insert(points, 1, 0, axis=1)[:, None], angles))
        return each.all(axis=1) if total else each.any(axis=1)

    assert_measures(found, is_inside, 11, 0.01)


def test_a_total_workspace_may_span_just_the_range_that_a_limit_allows():
    scope = Scope(axes=("x", "z"), ranges={"roll": (-TILT, TILT)}, total=True)
    free, limited = (scan_workspace(each, 16, scope=scope) for each in (hexapod(), hexapod(pose={"roll": [-10, 10]})))
    assert limited.volume == pytest.approx(free.volume, abs=free.volume_error)
    with pytest.raises(NoAnswer, match="is empty"):
        scan_workspace(hexapod(pose={"roll": [-10, 9.9]}), 16, scope=scope)


def test_a_singularity_or_a_least_margin_ends_the_workspace():
    machine, axes = hexapod(q=[[100, 400]]), ("yaw", "z")
    whole = scan_workspace(machine, 32, scope=Scope(axes=axes))
    regular = scan_workspace(machine, 32, scope=Scope(axes=axes, singularity_free=True))
    safe = scan_workspace(machine, 32, scope=Scope(axes=axes, least_margin=0.2))
    np.testing.assert_allclose([whole.lower[0], whole.upper[0], whole.worst_margin], [-np.pi, np.pi, 0], atol=0.01)
    np.testing.assert_allclose([regular.lower[0], regular.upper[0]], [-np.pi / 2, np.pi / 2], atol=0.01)  # Fichter
    assert regular.lower[1] > -1
    assert safe.worst_margin == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize("grid", [24, 45])
def test_the_regular_part_ends_where_two_freedoms_appear_at_once(grid):
    """There the determinant keeps its sign. The level tripod meets such a pose on its way down."""
    with pytest.raises(kinematics.Blocked, match="two modes merge") as stop:
        tripod().follow_pose(tripod().home, [0, 0, 0])
    found = scan_workspace(tripod(), grid, scope=Scope(axes=("theta", "z"), singularity_free=True))
    level = found.points()[np.abs(found.points()[:, 0]) < 1e-9]
    assert level[:, 1].min() == pytest.approx(stop.value.reached.pose[0], abs=2 * found.runs.lattice.spacing[1])


def test_a_whole_turn_is_a_bound_of_its_own():
    machine = hexapod(q=[[100, 400]])
    for yaw, grid in itertools.product((0.0, 0.3, 2.0), (8, 11, 21)):
        found = scan_workspace(
            machine, grid, scope=Scope(axes=("yaw", "z")), start=machine.inverse([0, 0, 200, 0, 0, yaw])[0]
        )
        assert (found.lower[0], found.upper[0]) == pytest.approx((yaw - np.pi, yaw + np.pi), abs=0.02)


@pytest.mark.parametrize("name", ["spherical-3rrr", "rotary-stewart", "tripod-3prrs"])
def test_the_extent_does_not_depend_on_which_tips_the_grid_meets(name):
    coarse, fine = (scan_workspace(kinematics.load(name), grid) for grid in (12, 25))
    gaps = np.array([coarse.lower - fine.lower, coarse.upper - fine.upper]) / (fine.upper - fine.lower)
    assert np.abs(gaps).max() < 1e-3


@pytest.mark.parametrize("grid", [9, 12, 20])
def test_flat_walls_cost_no_volume(grid):
    assert scan_workspace(kinematics.load("cardan-xy"), grid).volume == pytest.approx(0.5 * 0.5 * 0.3, rel=1e-4)


@pytest.mark.parametrize("pivot", [[0, 45], [-45, 0], [0, 0]])
def test_a_drive_that_rests_on_its_limit_and_need_not_move_costs_no_volume(pivot):
    machine = kinematics.load("slide-revolute")
    resting = machine.edited({("limits", "q", 4): pivot})
    assert scan_workspace(resting, 12).volume == pytest.approx(scan_workspace(machine, 12).volume)


def test_an_empty_workspace_names_its_limit():
    with pytest.raises(NoAnswer, match=r"empty.*a margin of 0.9"):
        scan_workspace(hexapod(), 16, scope=Scope(least_margin=0.9))
    with pytest.raises(NoAnswer, match=r"empty.*leg 3's length at its minimum"):
        scan_workspace(hexapod(q=[[180, 280]] * 2 + [[700, 800]] + [[180, 280]] * 3), 16)
    with pytest.raises(NoAnswer, match="leg 1's length"):
        scan_workspace(hexapod(q=[[222, 222]] + [[180, 280]] * 5), 16)
    with pytest.raises(NoAnswer, match="unbounded"):
        scan_workspace(machine_of("stewart", PLATES), 16)


def test_a_tiny_stroke_and_a_start_outside_are_found():
    length = hexapod().home.q[0]
    tiny = hexapod(q=[[length - 0.01, length + 0.01]])
    assert_measures(
        scan_workspace(tiny, 32), lambda p: (np.abs(np.linalg.norm(legs(tiny, p), axis=-1) - length) <= 0.01).all(-1)
    )
    outside = hexapod().inverse([0, 40, 330, 0, 0, 0])[0]
    assert scan_workspace(outside.machine, 32, start=outside).volume == pytest.approx(1.843e6, rel=0.01)


@pytest.mark.parametrize(
    ("grid", "scope", "message"),
    [
        (4000, {}, r"6.4e\+10 samples and about 512 GB.*limit is 512"),
        (2, {}, "from 8 to 512"),
        (16, {"axes": ("x", "yaww")}, "Did you mean 'yaw'"),
        (16, {"axes": ("x", "x")}, "two or three different"),
        (16, {"fixed": {"x": 1}}, "'x' cannot be named"),
        (16, {"ranges": {"yaw": (1, 0)}}, "ends before it starts"),
        (16, {"free_spares": True}, "no spare drives"),
    ],
)
def test_bad_questions_are_refused(grid, scope, message):
    with pytest.raises(ValueError, match=message):
        scan_workspace(hexapod(), grid, scope=Scope(**scope))


def test_a_coarse_result_comes_first_and_progress_can_cancel():
    seen, fractions = [], []
    found = scan_workspace(tripod(), 24, preview=seen.append, progress=fractions.append, threads=2)
    assert seen[0].grid < seen[1].grid < found.grid
    for each in seen:
        assert each.volume == pytest.approx(found.volume, abs=each.volume_error)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    def cancel(fraction):
        if fraction > 0.1:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        scan_workspace(tripod(), 128, progress=cancel)


def test_the_tripods_three_methods_agree():
    found = scan_workspace(tripod(), 32)
    cell = found.runs.lattice.spacing
    solid = KDTree(np.vstack([found.points(), found.boundary.vertices]) / cell)
    for method in ("drives", "poses"):
        points = cloud(tripod().home, method).points
        assert len(points) > 500
        assert np.quantile(solid.query(points / cell)[0], 0.99) < 1.5
        assert np.quantile(KDTree(points / cell).query(found.points() / cell)[0], 0.9) < 4
    first, second = Field(tripod().home, Scope()).configurations(np.array([2.0, 1, 110]))
    np.testing.assert_allclose([first.position, second.position], [[2, 1, 110]] * 2, atol=1e-9)
    np.testing.assert_allclose(first.pose[1:], -second.pose[1:], atol=1e-9)


def test_free_sliders_raise_the_tripod_to_its_full_height():
    held, free = (scan_workspace(tripod(), 24, scope=Scope(axes=("theta", "z"), free_spares=f)) for f in (False, True))
    assert held.upper[1] == pytest.approx(22 + np.sqrt(130**2 - (55 - np.sqrt(43**2 - 8**2)) ** 2), abs=1)
    assert free.upper[1] == pytest.approx(22 + 130, abs=0.1)
    assert free.volume > held.volume + held.volume_error


def test_parasitic_motion_is_that_of_the_inverse_solution():
    mapped = parasitic_map(tripod().home)
    for node in np.argwhere(np.isfinite(mapped.values[..., 0]))[::997]:
        psi, theta = mapped.lattice.points(node)
        x, y, phi = mapped.values[tuple(node)]
        c = tripod().inverse([115, psi, theta])[0]
        np.testing.assert_allclose(c.position, [x, y, 115], atol=1e-9)
        np.testing.assert_allclose(c.rotation, Rotation.from_euler("YXZ", [theta, psi, phi]).as_matrix(), atol=1e-9)


def test_a_snapshot_in_another_unit_is_compared_without_scanning(tmp_path):
    geometry = PLATES | {"base_radius": 0.15, "platform_radius": 0.1}
    metres = machine_of("stewart", geometry, "m", limits={"q": [[0.18, 0.28]]}, home={"pose": [0, 0, 0.2, 0, 0, 0]})
    saved, own = scan_workspace(metres, 24), scan_workspace(hexapod(), 24)
    save_snapshot(Snapshot(metres.home, "In metres", results={"workspace": saved}), tmp_path / "m.strut")
    assert load_snapshot(tmp_path / "m.strut").results["workspace"].scope == saved.scope
    other = comparable(str(tmp_path / "m.strut"), own, progress=pytest.fail)
    assert (other.title, other.volume) == ("In metres", pytest.approx(own.volume, rel=1e-6))
    np.testing.assert_allclose(other.upper, own.upper, rtol=1e-4)


@pytest.mark.parametrize("preset", [name for name in ONE_OF_EACH_SORT if name not in ("bennett", "linkage-four-bar")])
def test_every_family_has_a_workspace_that_can_be_visited(preset):
    machine = kinematics.load(preset)
    found = scan_workspace(machine, 9)
    assert found.volume > found.box.volume >= 0
    field, points = Field(machine.home, found.scope), found.points()
    assert (found.lower <= field.origin).all()
    assert (field.origin <= found.upper).all()
    for point in points[:: len(points) // 4]:
        c = configuration_near(field, point, found.runs.lattice.spacing)
        assert c.within_limits
        assert np.abs(machine.family.closure(c.state, c.q).error).max() < 1e-9


@pytest.mark.parametrize("grid", [32, 128])
def test_the_surface_has_no_burrs_at_its_sharp_tips(grid):
    machine = hexapod()
    vertices = scan_workspace(machine, grid).boundary.vertices
    lengths = np.linalg.norm(vertices[:, None] + machine.family.joints - machine.family.base, axis=-1)
    cell = np.ptp(vertices, axis=0).max() / grid
    assert 180 - cell / 10 < lengths.min() < lengths.max() < 280 + cell / 10
