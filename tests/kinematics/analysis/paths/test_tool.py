import numpy as np
import pytest

import kinematics
from kinematics.analysis.paths import Surface, run_path, tool_path
from kinematics.analysis.paths.tool import tool_freedoms
from kinematics.basics.arrays import norm, unit

# The radius profiles of Filippov, section 6.3.1, for radii of 20 and 30 over a height of 60.
PROFILES = {
    "cylinder": lambda z: 20 + 0 * z,
    "cone": lambda z: 20 + z / 6,
    "hyperboloid": lambda z: 20 * np.sqrt(1 + z**2 / 2880),
    "ellipsoid": lambda z: 30 * np.sqrt(1 - (z - 60) ** 2 / 6480),
    "paraboloid": lambda z: np.sqrt(25 / 3 * (z + 48)),
}


def traced(machine, surface, **options):
    """The tool's tips and axes in the frame of the surface's bottom."""
    motion = run_path(machine, tool_path(machine, surface, turns=2, duration=2, **options), through_singularities=True)
    assert motion.stop is None
    (position, rotation), home = machine.family.frame(motion.samples.state[motion.rows]), machine.home
    return (position - home.position) @ home.rotation + [0, 0, surface.height / 2], rotation[..., 2] @ home.rotation


@pytest.mark.parametrize("shape", PROFILES)
def test_the_tool_keeps_to_the_wall_at_a_steady_speed(shape):
    tips, axes = traced(kinematics.load("slide-revolute"), Surface(shape, 20, 30, 60))
    z, radius = tips[:, 2], PROFILES[shape]
    np.testing.assert_allclose(norm(tips[:, :2]), radius(z), atol=1e-4)
    np.testing.assert_allclose(z[[0, -1]], [0, 60], atol=1e-6)
    assert np.unwrap(np.arctan2(tips[:, 1], tips[:, 0]))[-1] == pytest.approx(4 * np.pi)
    widening = (radius(z + 1e-4) - radius(z - 1e-4))[:, None] / 2e-4
    np.testing.assert_allclose(axes, unit(np.column_stack([widening * unit(tips[:, :2]), 1 + 0 * z])), atol=1e-5)
    strides = norm(np.diff(tips, axis=0))
    assert np.ptp(strides) < 2e-3 * strides.mean()


@pytest.mark.parametrize("shape", ["hyperboloid", "ellipsoid"])
def test_a_narrowing_surface_is_a_widening_one_upside_down(shape):
    share = np.linspace(0, 1, 7)
    np.testing.assert_allclose(Surface(shape, 30, 20, 60).profile(share)[0], PROFILES[shape](60 * share[::-1]))


@pytest.mark.parametrize("name", [name for name in kinematics.presets() if name not in ("stewart-3-6", "stewart-6-3")])
def test_every_machine_traces_a_small_cone_or_says_why_not(name):
    machine = kinematics.load(name)
    size, (places, aims) = machine.family.size / 100, tool_freedoms(machine)
    surface = Surface("cone", size, 1.05 * size, size)
    if aims:
        assert places
    else:
        with pytest.raises(kinematics.NoAnswer, match="cannot tilt" if places else "cannot move"):
            tool_path(machine, surface, turns=1, duration=1)
    if places:
        tips, _ = traced(machine, surface, aim="wall" if aims else "axis", step=0.05)
        np.testing.assert_allclose(norm(tips[:, :2]), size + 0.05 * tips[:, 2], rtol=1e-5)


def test_a_normal_tool_over_a_dome_tilts_no_more_than_allowed():
    tips, axes = traced(kinematics.load("stewart-6-6"), Surface("ellipsoid", 20, 0, 20), aim="normal", most_tilt=0.4)
    assert np.arccos(axes[:, 2].min()) == pytest.approx(0.4, abs=1e-4)
    top = tips[:, 2] > 19.2
    assert top.sum() > 3
    np.testing.assert_allclose(axes[top], unit(tips[top]), atol=1e-4)


def test_a_surface_that_outgrows_the_machine_stops_the_run():
    machine = kinematics.load("delta")
    path = tool_path(machine, Surface("cone", 1, 3 * machine.family.size, 10), turns=2, duration=5, aim="axis")
    motion = run_path(machine, path, through_singularities=True)
    assert motion.stop.kind == "reach"
    assert 0 < motion.time[-1] <= motion.stop.start < 5


def test_surfaces_that_make_no_sense_are_refused():
    with pytest.raises(ValueError, match="Did you mean 'cone'"):
        Surface("cones", 1, 1, 1)
    with pytest.raises(ValueError, match="positive height"):
        Surface("cone", 1, 1, 0)


NOZZLE = [Surface("cylinder", 30, 0, 20), Surface("cone", 30, 20, 30), Surface("hyperboloid", 20, 30, 60)]


def test_a_nozzle_is_followed_across_its_joins_and_the_tool_rounds_the_corners():
    machine = kinematics.load("slide-revolute")
    motion = run_path(machine, tool_path(machine, NOZZLE, turns=11, duration=11, step=0.005))
    position, rotation = machine.family.frame(motion.samples.state[motion.rows])
    tips, axes = position - machine.home.position + [0, 0, 55], rotation[..., 2]
    z = tips[:, 2]
    assert motion.stop is None
    np.testing.assert_allclose(z[[0, -1]], [0, 110], atol=1e-6)
    radius = np.select([z < 20, z < 50], [30, 30 - (z - 20) / 3], PROFILES["hyperboloid"](z - 50))
    np.testing.assert_allclose(norm(tips[:, :2]), radius, atol=0.005)  # the spline rounds each corner a little
    lean = np.arcsin(np.vecdot(axes[:, :2], unit(tips[:, :2])))
    np.testing.assert_allclose(lean[z < 14.9], 0, atol=1e-5)
    np.testing.assert_allclose(lean[(z > 25.1) & (z < 44.9)], -np.arctan(1 / 3), atol=1e-5)
    assert np.abs(np.diff(lean)).max() < 0.005  # against jumps of 0.32 in the wall's own lean
    strides = norm(np.diff(tips, axis=0))
    assert np.ptp(strides) < 0.01 * strides.mean()


def test_a_surface_cut_in_two_gives_the_same_path():
    machine = kinematics.load("stewart-6-6")
    halves = [Surface("cone", 10, 12, 5), Surface("cone", 12, 18, 15)]
    whole, joined = (tool_path(machine, each, turns=3, duration=3) for each in (Surface("cone", 10, 18, 20), halves))
    np.testing.assert_allclose(joined.after(joined.time).pose, whole.after(whole.time).pose, atol=1e-3)


def test_a_section_as_thin_as_a_flange_is_not_skipped():
    machine = kinematics.load("delta")
    sections = [Surface("cylinder", 30, 30, 10), Surface("cone", 30, 10, 0.001), Surface("cylinder", 10, 10, 10)]
    path = tool_path(machine, sections, turns=2, duration=2, aim="axis", step=0.002)
    tips = path.after(path.time).pose - machine.home.pose
    radii = norm(tips[:, :2])
    across = (radii > 11) & (radii < 29)
    assert across.sum() > 20
    assert np.abs(tips[across, 2]).max() < 0.01


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ([], "has 0 sections"),
        ([NOZZLE[0], NOZZLE[2]], "Section 1 ends with a radius of 30, and the next starts with 20"),
        ([Surface("cone", 5, 0, 5), Surface("cone", 0, 5, 5)], "Section 1 closes to a point"),
        ([NOZZLE[0], Surface("cone", 30, 5, 1e-9)], "Section 2 is under a millionth"),
    ],
)
def test_sections_that_do_not_join_are_refused(sections, cause):
    with pytest.raises(ValueError, match=cause):
        tool_path(kinematics.load("stewart-6-6"), sections, turns=1, duration=1)


def test_a_rod_through_a_point_on_a_lift_has_five_freedoms_but_cannot_be_aimed():
    assert tool_freedoms(kinematics.load("lifted-guide")) == (True, False)
