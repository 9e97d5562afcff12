"""Each link's solids: how they move, the sizes that a design gives them, the floor and the obstacles."""

import itertools
import json

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics import DesignError
from kinematics.analysis.interference import untested_text
from kinematics.basics.arrays import EZ, norm
from kinematics.families.linkage import sketching
from kinematics.families.linkage.sketch import Piece
from kinematics.machine.building.operations import deleted, renamed, renamed_body
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.conversion import convert
from kinematics.machine.scaling import scaled
from kinematics.machine.sketches import SketchedDesign
from kinematics.model.link_shapes import furthest, moved
from kinematics.model.links import links
from kinematics.model.shapes import Balls, Finish, Plate, Rods
from tests.support import ONE_OF_EACH_FAMILY, machine_of, near_home

DIRECTIONS = np.vstack([np.eye(3), -np.eye(3), np.full((1, 3), 3**-0.5)])
TOOL = {"shape": "cylinder", "radius": 5, "length": 40, "centre": [10, 0, 30], "angles": [0, 90, 0], "on": "platform"}


def with_tables(preset, **tables):
    return kinematics.load(preset).edited({(key,): table for key, table in tables.items()})


def reach_of(solids):
    return furthest(solids, DIRECTIONS)


def extras(machine, link):
    return [solid for solid in machine.bodies.shapes[link] if solid.finish is Finish.OBSTACLE]


@pytest.mark.parametrize("preset", ONE_OF_EACH_FAMILY)
def test_each_solid_belongs_to_the_link_that_it_moves_with(preset):
    """A family that draws itself elsewhere must put every link where its displacement takes it."""
    machine = kinematics.load(preset)
    bodies, family, c = machine.bodies, machine.family, near_home(machine, 3)
    assert list(bodies.shapes) == list(links(bodies.structure))
    assert all(bodies.shapes.values())
    if not family.structure_is_drawn:
        drawn, there = (family.shapes(each.state, each.q, machine.stroke).solids for each in (machine.home, c))
        for link, frame in bodies.link_displacements(c.state, c.q).items():
            if not link.startswith(("barrel", "piston")):  # which are sized by the leg as it is drawn
                found = reach_of(moved(solid, frame) for solid in drawn[link])
                np.testing.assert_allclose(found, reach_of(there[link]), atol=1e-9 * family.size, err_msg=link)


def test_rods_stay_on_their_ends_even_when_reversed():
    machine = kinematics.load("stewart-6-6")
    modes, structure = machine.forward(machine.home.q), machine.bodies.structure
    states = np.array([mode.state for mode in modes])
    first = structure.rods[0]
    states[0, :3] += 2 * (first.ends[0] - first.ends[1])  # from home, this turns the first leg right round
    frames = machine.bodies.link_displacements(states, machine.home.q)
    for number, rod in enumerate(structure.rods, 1):
        head = frames["platform"].at(rod.ends[1])
        np.testing.assert_allclose(frames[f"piston{number}"].at(rod.ends[1]), head, atol=1e-9)
        mouth = frames[f"barrel{number}"].at(rod.ends[1])
        np.testing.assert_allclose(norm(mouth - head), np.abs(norm(head - rod.ends[0]) - rod.length), atol=1e-9)
        np.testing.assert_allclose(np.linalg.det(frames[f"barrel{number}"].rotation), 1)


@pytest.mark.parametrize("converted", [False, True])
def test_a_design_sizes_barrels_plates_and_joints(converted):
    shapes = {
        "barrel": {"radius": 12, "length": 100},
        "barrel2": {"radius": 15},
        "platform": {"thickness": 20, "border": 30, "joint": 4},
    }
    machine = with_tables("stewart-6-6", shapes=shapes)
    machine = convert(machine).machine if converted else machine
    solids, rods = machine.bodies.shapes, machine.bodies.structure.rods
    for link, rod, radius in (("barrel1", rods[0], 12), ("barrel2", rods[1], 15)):
        assert max(solid.radius for solid in solids[link]) == pytest.approx(radius)
        assert max(norm(solid.end[0] - rod.ends[0]) for solid in solids[link]) == pytest.approx(100)
    [plate] = (solid for solid in solids["platform"] if isinstance(solid, Plate))
    assert (plate.top - plate.bottom, plate.border) == pytest.approx((20, 30))
    assert plate.position[2] + plate.bottom > rods[0].ends[1][2]  # it grows away from the legs
    assert [solid.radius for solid in solids["platform"] if isinstance(solid, Balls)] == pytest.approx([4] * 6)
    assert not machine.notes


def test_a_key_that_does_not_apply_is_pointed_out():
    [note] = with_tables("delta", shapes={"distal": {"border": 3}}).notes
    assert note == "shapes.distal.border has no effect: its sizes are radius and joint."


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"shapes": {"barel": {"radius": 1}}}, r"shapes\.barel names no body or rod\..*barrel1"),
        ({"shapes": {"barrel": {"radius": -1}}}, r"shapes\.barrel\.radius"),
        ({"floor": True}, "floor must be a height, or false"),
        ({"obstacles": {"wall": {"shape": "box"}}}, r"obstacles\.wall\.size is missing; a box needs size"),
        ({"obstacles": {"wall": TOOL | {"shape": "sphere"}}}, r"obstacles\.wall\.length is not used"),
        ({"obstacles": {"wall": TOOL | {"on": "hand"}}}, r"obstacles\.wall\.on names no body or rod"),
        ({"obstacles": {"base": {"shape": "sphere", "radius": 1}}}, "has the name of a link"),
    ],
)
def test_bad_tables_are_refused_by_field(tables, message):
    with pytest.raises(DesignError, match=message):
        with_tables("stewart-6-6", **tables)


def test_fk_names_what_interferes(capsys):
    """Seven of these modes have joints below the base, and in the fifth the legs run through the platform."""
    command = ["fk", "stewart-6-6", "--q", "250,256,216,207,231,214"]
    main([*command, "--json"])
    pairs = [mode["interference"] for mode in json.loads(capsys.readouterr().out)["modes"]]
    assert pairs[0] == []
    assert ["platform", "piston1"] in pairs[4]
    assert [any("base" in pair for pair in own) for own in pairs[5:]] == [True] * 7
    assert ["platform", "floor"] in pairs[-1]
    main(command)
    assert "barrel1 hits the base (and" in capsys.readouterr().out


def test_the_floor_is_under_a_machine_that_stands():
    hexapod = kinematics.load("stewart-6-6")
    assert hexapod.bodies.floor == pytest.approx(-furthest(hexapod.bodies.shapes["base"], -EZ[None])[0])
    assert [kinematics.load(name).bodies.floor for name in ("delta", "planar-3rrr", "3-rps")] == [None] * 3
    assert [with_tables("stewart-6-6", floor=given).bodies.floor for given in (-50, 0, False)] == [-50, 0, None]
    assert with_tables("stewart-6-6", shapes={"base": {"stand": False}}).bodies.floor is None


def test_an_obstacle_rides_on_its_link():
    machine = with_tables(
        "stewart-6-6", obstacles={"tool": TOOL, "ball": {"shape": "sphere", "radius": 9, "on": "barrel"}}
    )
    c = near_home(machine, 1)
    parts = machine.bodies.parts(c.state, c.q)
    [tool] = (part for part in parts if isinstance(part, Rods) and part.finish is Finish.OBSTACLE)
    [balls] = (part for part in parts if isinstance(part, Balls) and part.finish is Finish.OBSTACLE)
    np.testing.assert_allclose(tool.end[0], c.position + c.rotation @ [30, 0, 30], atol=1e-9)
    np.testing.assert_allclose(balls.centre, machine.family.base, atol=1e-9)
    assert not machine.bodies.obstacles


@pytest.mark.parametrize("preset", ["linkage-jansen", "planar-3rrr", "five-bar"])
def test_planar_links_in_different_layers_share_no_height(preset):
    bodies = kinematics.load(preset).bodies
    spans = {link: furthest(solids, np.array([-EZ, EZ])) * [-1, 1] for link, solids in bodies.shapes.items()}
    for lower, upper in itertools.permutations(spans, 2):
        assert bodies.layers[lower] >= bodies.layers[upper] or spans[lower][1] < spans[upper][0]


@pytest.mark.parametrize(("spacing", "height"), [(1, 200), (5, 120), (20, -200)])
def test_default_legs_are_clear_on_close_joints_and_when_hanging(spacing, height):
    geometry = {"base_radius": 150, "base_spacing": spacing, "platform_radius": 60, "platform_spacing": spacing}
    machine = machine_of("stewart", geometry, home={"pose": [0, 0, height, 0, 0, 0]})
    assert machine.home.interference == ()
    assert (machine.bodies.floor is None) == (height < 0)
    assert machine.edited({("shapes", "piston", "radius"): 12}).home.interference


def test_a_delta_with_a_tiny_platform_is_clear():
    geometry = {"base_radius": 20, "platform_radius": 5, "proximal": 300, "distal": 800}
    assert machine_of("delta", geometry).home.interference == ()


def test_only_default_shapes_are_taken_for_guesses():
    machine = convert(kinematics.load("cardan-xy")).machine
    assert machine.home.interference == ()
    assert ("ram", "carriage") in machine.bodies.untested
    assert "ram against carriage" in untested_text(machine)
    bulky = machine.edited(
        {("obstacles", "load"): {"shape": "sphere", "radius": machine.family.size, "on": "carriage"}}
    )
    assert ("base", "carriage") in bulky.home.interference


def test_links_given_one_layer_can_meet():
    def hit(machine):
        return {pair for mode in machine.forward([0.7, 2.4]) for pair in mode.interference}

    five_bar = kinematics.load("five-bar")
    assert not hit(five_bar)
    assert hit(with_tables("five-bar", shapes={link: {"layer": 1} for link in list(five_bar.bodies.shapes)[1:]}))


def test_shapes_survive_scaling_and_conversion():
    wall = {"shape": "box", "size": [10, 20, 30], "centre": [400, 0, 0], "angles": [0, 0, 30]}
    obstacles = {"wall": wall, "tool": TOOL, "motor": TOOL | {"on": "proximal2"}}
    machine = with_tables("delta", shapes={"distal": {"radius": 3}}, obstacles=obstacles, floor=-900)
    for factor, other in ((2, kinematics.Machine(scaled(machine, 2))), (1, convert(machine).machine)):
        assert other.bodies.floor == -900 * factor
        for solids in (
            lambda m: m.bodies.obstacles["wall"],
            lambda m: m.bodies.shapes["distal1a"],
            lambda m: extras(m, "platform"),
            lambda m: extras(m, "proximal2"),
        ):
            np.testing.assert_allclose(reach_of(solids(other)), factor * reach_of(solids(machine)), atol=1e-6)


def test_shapes_follow_the_builder():
    machine = convert(with_tables("delta", shapes={"distal": {"radius": 3}, "distal2a": {"radius": 4}})).machine
    sketch = read_sketch(machine.design.edited({("obstacles", "motor"): TOOL | {"on": "proximal1"}}))
    assert renamed_body(sketch, "proximal1", "arm").get(("obstacles", "motor", "on")) == "arm"
    shapes = kinematics.Machine(renamed(sketch, "distal2a", "stay")).bodies.shapes
    assert [shapes[link][0].radius for link in ("stay", "distal2b", "distal1a")] == [4, 3, 3]
    assert deleted(sketch, "distal2a").get(("shapes",)) == {"distal": {"radius": 3}}


def test_shapes_follow_the_sketcher():
    sketched = SketchedDesign.of(with_tables("linkage-four-bar", shapes={"rocker": {"layer": 4}}).design)
    design, _ = sketched.edited(sketching.renamed(sketched.sketch, Piece("link", "rocker"), "lever"))
    assert kinematics.Machine(design).bodies.layers["lever"] == 4


def test_a_machine_with_no_home_still_lists_its_modes(tmp_path, capsys):
    geometry = {"a": 1, "b": 0, "c": 1, "f": 1, "g": 1, "h": 100}
    machine_of("tripod", geometry, limits={"q": [[0, 1]] * 6}).save(tmp_path / "short.toml")
    assert main(["fk", str(tmp_path / "short.toml"), "--q", "100,100,100,90,90,90"]) == 0
    assert "unknown" in capsys.readouterr().out
