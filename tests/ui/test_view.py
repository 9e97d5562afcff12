"""What the viewport makes of ghosts, plates and a tool frame."""

import numpy as np
import pytest

import kinematics
from kinematics.analysis import paths
from kinematics.machine.editing import edited
from tests.ui.driving import count_hue, settle, view_pixels
from ui.solving import solve
from ui.theme import leg_colour
from ui.viewport.camera import Camera, Lens
from ui.viewport.ghosts import Ghosts
from ui.viewport.scene import Assembly
from ui.viewport.traces import trace_of


def hexapod(changes):
    return edited(kinematics.load("stewart-6-6").home, changes)[0].machine


def with_tool():
    """At home the platform is level at a height of 200, and the tool leans 30° about x."""
    return hexapod({("tool", "position"): [10, 0, 50], ("tool", "angles"): [30, 0, 0]})


def lens_on(assembly, **angles):
    return Lens(Camera(**angles).fitted(assembly.outline, 4 / 3), 800, 600, False, 5000)


def test_the_far_legs_of_a_wide_flat_hexapod_show_through_its_platform(open_window):
    flat = {("geometry", "base_radius"): 500, ("geometry", "platform_radius"): 450, ("limits", "q"): None}
    window = open_window(hexapod(flat | {("home", "pose"): [0, 0, 110, 0, 0, 0]}))
    window.document.configure("view", labels=False, ghosts=False, floor=False)
    picture, viewport = view_pixels(window), window.viewport
    for x, y in viewport.lens.to_screen(viewport.assembly.labels[0].point).round().astype(int):
        assert np.ptp(picture[y, x]) > 0.15  # a leg's colour, and no grey
    assert count_hue(picture, leg_colour(5)) > 100


@pytest.mark.parametrize(("elevation", "glass"), [(24, 0), (90, 0), (-80, 1)])
def test_only_a_plate_that_hides_a_leg_is_glass(elevation, glass):
    assembly = Assembly(kinematics.load("stewart-6-6").home, set())
    assert sum(not each.opaque for each in assembly.seen(lens_on(assembly, elevation=elevation))) == glass


def test_each_ghost_has_its_number_on_its_own_platform():
    home = kinematics.load("stewart-6-6").home
    solved = solve(home)
    lens = Lens(Camera((0, 0, 0), 1500), 800, 600, False, 5000)
    tags = list(Ghosts(solved.modes, solved.current).tags(lens, lambda points: np.zeros(len(points), bool)))
    assert sorted(mode for _, mode in tags) == [k for k in range(8) if k != solved.current]
    for pixel, mode in tags:
        joints = home.machine.family.placed_joints(solved.modes[mode].state)
        assert np.linalg.norm(lens.to_screen(joints) - pixel, axis=1).min() < 25 / lens.pixel


def test_a_linkage_opened_after_a_spatial_machine_is_seen_face_on(window):
    window.filing.open_preset("linkage-jansen")
    settle(window)
    assert window.viewport.camera.elevation == 90


def test_the_axes_and_the_heights_are_the_tools(open_window):
    window = open_window(with_tool())
    origin, *tips = window.viewport.triad(window.viewport.lens)
    up = (tips[2] - origin) / np.linalg.norm(tips[2] - origin)
    np.testing.assert_allclose([origin, up], [[10, 0, 250], [0, -0.5, 0.75**0.5]], atol=1e-6)
    solved = window.document.solved
    assert [float(cell) for cell in solved.rows[solved.current][1:3]] == [250, 30]


def test_a_tool_path_and_its_trace_are_the_tools():
    machine = with_tool()
    path = paths.tool_path(machine, paths.Surface("cylinder", 8, 8, 10), turns=1, duration=1, aim="axis", step=0.05)
    samples = paths.run_path(machine, path).samples
    trace = trace_of(machine, samples.time, samples.state)
    from_axis = np.linalg.norm(np.cross(trace.points - [10, 0, 250], [0, -0.5, 0.75**0.5]), axis=1)
    np.testing.assert_allclose(from_axis, 8, atol=1e-3)
    assert trace.title == "Trace of the tool's origin"
