"""STEP, glTF and DXF files, read back with other libraries."""

import json
import math
import sys

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

import kinematics
from app.main import main
from kinematics.analysis.cycle import cycle
from kinematics.analysis.paths import replay_log, run_path, sampled_path
from kinematics.exchange.cad import fusing, keyframes
from kinematics.exchange.cad.outlines import convex_hull
from kinematics.exchange.solid_meshes import machine_meshes
from kinematics.model.colours import leg_colour
from kinematics.model.shapes import Balls, Finish, Plate, Rods
from tests.cad_files import Glb, box_of, dxf_centres, glb_vertices, posed_solids, read_dxf, read_step
from tests.support import machine_of, near_home

UNITS = [("mm", 100, 0.001, 4), ("m", 0.5, 1.0, 6), ("in", 4, 0.0254, 1)]  # a size, metres, and DXF's code
AWKWARD = 'Jo\'s "Größe" 台 \\X2\\0041\\X0\\ \\U+0041 %%d ^J <b>'


def ring(radius, degrees):
    return radius * np.array([(math.cos(angle), math.sin(angle), 0) for angle in np.radians(degrees)])


def hexapod(unit="mm", size=100, **tables):
    base, top = ring(size, [-15, 15, 105, 135, 225, 255]), ring(0.6 * size, [-45, 45, 75, 165, 195, 285])
    shapes = {"platform": {"border": 0.1 * size, "thickness": 0.05 * size}}
    geometry, home = {"base": base, "platform": top}, {"pose": [0, 0, 1.2 * size, 0, 0, 0]}
    return machine_of("stewart", geometry, unit, home=home, shapes=shapes, **tables), base, top


def four_bar(rocker="rocker", **tables):
    joints = {
        "A": {"bodies": ["base", "crank"], "at": [0, 0, 0], "drive": True},
        "D": {"bodies": ["base", rocker], "at": [90, 0, 0]},
    }
    geometry = {
        "output": rocker,
        "origin": [90, 60, 0],
        "joints": {name: {"type": "revolute", "axis": [0, 0, 1], **each} for name, each in joints.items()},
        "rods": {"tie": {"bodies": ["crank", rocker], "ends": [[0, 20, 0], [90, 60, 0]], "length": 100}},
    }
    return machine_of("general", geometry, **tables)


def wobble(machine, rows=400):
    time = np.linspace(0, 2, rows)
    return time, machine.home.pose + np.sin(np.outer(time, [3, 4, 5, 2, 6, 1])) * [15, 10, 8, 0.1, 0.1, 0.2]


@pytest.mark.parametrize(("unit", "size", "metres", "code"), UNITS)
def test_each_format_has_true_units(tmp_path, capfd, unit, size, metres, code):
    machine, base, top = hexapod(unit, size)
    c = near_home(machine, 2)
    for suffix in ("stp", "glb", "dxf"):
        kinematics.export(c, tmp_path / f"rig.{suffix}")
    assert capfd.readouterr().out == ""

    (_, parts), vertices = read_step(tmp_path / "rig.stp"), glb_vertices(tmp_path / "rig.glb")
    assert list(parts) == list(machine.bodies.shapes)
    assert all(part.valid and len(part.solids) == 1 for part in parts.values())
    for link in ("base", "platform", "barrel4"):
        box = metres * box_of(posed_solids(c)[link])
        assert parts[link].box / 1000 == pytest.approx(box, abs=1e-7 * size * metres)
        assert [vertices[link].min(axis=0), vertices[link].max(axis=0)] == pytest.approx(box, abs=2e-3 * size * metres)
    assert leg_colour(3) in parts["barrel4"].colours

    document = read_dxf(tmp_path / "rig.dxf")
    centres = dxf_centres(document)
    assert document.header["$INSUNITS"] == code
    assert centres[:6] == pytest.approx(base[:, :2], abs=1e-12 * size)
    assert centres[6:] - centres[6:].mean(axis=0) == pytest.approx(top[:, :2], abs=1e-12 * size)
    first, second = document.modelspace().query("LWPOLYLINE[layer=='OUTLINES']")
    assert max(x for x, _ in first.vertices()) < min(x for x, _ in second.vertices())
    arcs = [each for each in second.virtual_entities() if each.dxftype() == "ARC"]
    assert [arc.dxf.radius for arc in arcs] == pytest.approx([0.1 * size] * 6)
    assert sorted(pdist([arc.dxf.center.xyz for arc in arcs])) == pytest.approx(sorted(pdist(top)))


def test_a_union_has_the_volume_of_its_shapes():
    corners = np.array([(0, 0), (8, 0), (4, 0), (3, 1), (0, 6.0)])
    plate = Plate(corners, 1.0, 0.0, 2.0, Finish.FRAME)
    post = Rods(np.array([[2.0, 2, 1]]), np.array([[2.0, 2, 7]]), 1.0, Finish.STEEL)
    ball = Balls(post.end, 1.0, Finish.DARK)
    (solid,) = fusing.fused([plate, post, ball], 1.0).solids
    assert fusing._volume(solid) == pytest.approx(2 * (24 + 24 + math.pi) + 5 * math.pi + 2 / 3 * math.pi, rel=5e-3)


@pytest.mark.parametrize("name", ["delta", "ankle"])
def test_a_ball_keeps_its_holes_in_the_file(tmp_path, name):
    notes = kinematics.export(kinematics.load(name), tmp_path / "rig.step")
    assert all(part.valid and len(part.solids) == 1 for part in read_step(tmp_path / "rig.step")[1].values())
    assert not any("unite" in note for note in notes)


def test_shapes_that_cannot_be_united_are_kept_and_named(tmp_path, monkeypatch):
    monkeypatch.setattr(fusing, "_union", lambda *_: None)
    machine = four_bar()
    assert "could not be united" in kinematics.export(machine, tmp_path / "rig.step")[-1]
    assert len(read_step(tmp_path / "rig.step")[1]["base"].solids) == len(machine.bodies.shapes["base"])


def test_names_stay_text_and_obstacles_are_included(tmp_path):
    obstacles = {"wall": {"shape": "box", "centre": [0, 200, 0], "size": [10, 20, 30]}}
    machine = four_bar(AWKWARD, name=f"{AWKWARD}!", obstacles=obstacles)
    notes = kinematics.export(machine, tmp_path / "rig.step")
    title, parts = read_step(tmp_path / "rig.step")
    assert (title, set(parts)) == (f"{AWKWARD}!", {"base", "crank", AWKWARD, "tie", "wall"})
    assert (tmp_path / "rig.step").read_bytes().isascii()
    assert parts["wall"].volume == pytest.approx(6000)
    assert len(parts["base"].solids) == 1
    assert "base do not all touch" in notes[1]

    kinematics.export(machine, tmp_path / "rig.glb")
    assert {AWKWARD, "wall"} <= set(glb_vertices(tmp_path / "rig.glb"))

    kinematics.export(machine, tmp_path / "rig.dxf")
    texts = [each.dxf.text for each in read_dxf(tmp_path / "rig.dxf").modelspace().query("TEXT")]
    assert 'Jo\'s "Größe" 台 \\X2\\0041\\X0\\ \\U+005CU+0041 %%%%%%d ^ J <b>' in texts


def test_without_the_extra_only_step_is_refused(tmp_path, monkeypatch, capsys):
    for module in [name for name in sys.modules if name.startswith(("OCP", "kinematics.exchange.cad.step"))]:
        monkeypatch.delitem(sys.modules, module)
    monkeypatch.setitem(sys.modules, "OCP", None)
    statuses = [main(["export", "delta", "--out", str(tmp_path / f"rig.{each}")]) for each in ("step", "glb", "dxf")]
    assert statuses == [2, 0, 0]
    assert 'pip install ".[cad]"' in capsys.readouterr().err
    assert sorted(each.name for each in tmp_path.iterdir()) == ["rig.dxf", "rig.glb"]


def test_meshes_face_outwards_with_smooth_normals():
    for mesh in machine_meshes(kinematics.load("delta").home):
        a, b, c = mesh.vertices[mesh.faces].swapaxes(0, 1)
        facing = np.cross(b - a, c - a)
        assert ((facing * (a - mesh.vertices.mean(axis=0))).sum(axis=1) > 0).all()
        assert ((facing * mesh.normals[mesh.faces].sum(axis=1)).sum(axis=1) > 0).all()


def test_the_command_animates_a_path(tmp_path, capsys):
    machine, base, top = hexapod()
    time, poses = wobble(machine)
    machine.design.save(design := tmp_path / "rig.toml")
    rows = np.column_stack([time + 1.7e9, poses[:, :3], np.degrees(poses[:, 3:])])
    np.savetxt(table := tmp_path / "path.csv", rows, delimiter=",", header="time,x,y,z,roll,pitch,yaw", comments="")
    assert main(["export", str(design), "--path", str(table), "--out", str(tmp_path / "rig.glb"), "--json"]) == 0
    assert "lasts 2 s" in json.loads(capsys.readouterr().out)["notes"][0]

    glb, allowed = Glb(tmp_path / "rig.glb"), keyframes.TOLERANCE * machine.family.size / 1000
    assert 20 < len(glb.keys("path")) < len(time) / 2
    (position, rotation), _ = glb.play("path", "platform", time)
    turned = Rotation.from_euler("xyz", poses[:, 3:]).as_matrix()
    head = (poses[:, :3] + turned @ top[0]) / 1000
    assert np.abs(position + rotation @ top[0] / 1000 - head).max() < allowed
    (foot, rotation), _ = glb.play("path", "barrel1", time)
    assert np.abs(foot - base[0] / 1000).max() < allowed
    assert np.abs(np.cross(rotation[..., 0], head - foot)).max() < 3 * allowed
    (start, rotation), stretch = glb.play("path", "barrel1 to piston1", time)
    assert np.abs(start + rotation[..., 2] * stretch[:, None] * machine.family.size / 1000 - head).max() < allowed


def test_too_few_keys_are_owned_up_to(tmp_path, monkeypatch):
    monkeypatch.setattr(keyframes, "MOST_KEYS", 9)
    machine, *_ = hexapod()
    time, poses = wobble(machine)
    (note,) = kinematics.export(machine, tmp_path / "rig.glb", results=[run_path(machine, sampled_path(time, poses))])
    (position, _), _ = Glb(tmp_path / "rig.glb").play("motion", "platform", time)
    assert "Its 9 keys" in note
    assert 1 < np.linalg.norm(1000 * position - poses[:, :3], axis=1).max() < float(note.split()[-2])


def test_a_log_is_animated_but_not_on_another_machine(tmp_path):
    machine, *_ = hexapod()
    replay = replay_log(machine, [0, 1], [machine.home.q, machine.home.q + 10])
    kinematics.export(machine, tmp_path / "rig.glb", results=[replay])
    (position, _), _ = Glb(tmp_path / "rig.glb").play("replay", "platform", [1.0])
    assert 1000 * position[0] == pytest.approx(replay.pose[-1, :3], abs=1e-4)
    with pytest.raises(ValueError, match="'replay' is of another machine"):
        kinematics.export(hexapod(size=90)[0], tmp_path / "other.glb", results=[replay])


def test_a_linkage_turns_through_its_cycle(tmp_path):
    machine = kinematics.load("linkage-four-bar")
    found = cycle(machine, 50, rpm=-30)
    kinematics.export(machine, tmp_path / "rig.glb", results=[found])
    glb = Glb(tmp_path / "rig.glb")
    assert glb.keys("cycle")[-1] == pytest.approx(2)
    (position, _), _ = glb.play("cycle", "coupler", found.time)
    assert 1000 * position[:, :2] == pytest.approx(found.joints["B"].position, abs=2e-4 * machine.family.size)


def test_links_have_their_holes_at_true_distances(tmp_path):
    kinematics.export(four_bar(shapes={"crank": {"radius": 4}}), tmp_path / "rig.dxf")
    sheet = read_dxf(tmp_path / "rig.dxf").modelspace()
    holes = np.array([each.dxf.center.xyz for each in sheet.query("CIRCLE[layer=='HOLES']")]).reshape(4, 2, 3)
    assert np.linalg.norm(holes[:, 1] - holes[:, 0], axis=1) == pytest.approx([90, 20, 60, 100])
    assert np.ptp(list(sheet.query("LWPOLYLINE")[1].vertices()), axis=0) == pytest.approx([20, 8])


def test_a_linkage_has_its_own_pins_and_its_coupler_point(tmp_path):
    machine = kinematics.load("linkage-four-bar")
    kinematics.export(machine, tmp_path / "rig.dxf")
    sheet = read_dxf(tmp_path / "rig.dxf").modelspace()
    assert [each.dxf.radius for each in sheet.query("CIRCLE")] == [machine.spec.pins.diameter / 2] * 9
    assert "P" in [each.dxf.text for each in sheet.query("TEXT")]


def test_a_machine_with_no_plate_gives_its_joints(tmp_path):
    machine = kinematics.load("bennett")
    machine = kinematics.Machine(
        type(machine.design).parse(machine.design.toml() + "\n[shapes.base]\nstand = false", "")
    )
    assert "For want of a plate" in kinematics.export(machine, tmp_path / "rig.dxf")[-1]
    centres = dxf_centres(read_dxf(tmp_path / "rig.dxf"))
    assert pdist(centres[:2]) == pytest.approx(pdist(machine.bodies.structure.points("base")))


@pytest.mark.parametrize("seed", range(5))
def test_the_hull_is_qhulls(seed):
    points = np.random.default_rng(seed).integers(0, 5, (15, 2)).astype(float)  # with repeats, and many in a line
    assert sorted(convex_hull(points, 1.0).tolist()) == sorted(points[ConvexHull(points).vertices].tolist())
