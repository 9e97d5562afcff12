"""A design's masses, loads and motors: what they mean, and that every edit of the design keeps that."""

import numpy as np
import pytest

import kinematics
from kinematics import Machine
from kinematics.analysis.assumptions import force_caveat, holding_caveat, holding_friction, what_has_mass
from kinematics.analysis.cycle import cycle
from kinematics.analysis.inverse_dynamics import inverse_dynamics, motion_forces
from kinematics.analysis.paths import run_path, sampled_path
from kinematics.analysis.velocity import holding_forces
from kinematics.machine.building import operations
from kinematics.machine.building.references import dropped_text
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.conversion import convert
from kinematics.machine.editing import edited, home_at
from kinematics.machine.scaling import scaled
from kinematics.model.limits import scales
from kinematics.model.link_geometry import link_axes
from kinematics.model.links import link_groups
from tests.kinematics.families.linkage.samples import four_bar
from tests.support import machine_of, near_home

G = 9.81


def heavy(name, *, placed):
    """A preset with a mass in every link, by the shortest names, and a load and motors."""
    machine, tables, named = kinematics.load(name), {}, {"base"}
    structure, size = machine.bodies.structure, machine.family.size
    for group, legs in sorted(link_groups(structure).items(), key=lambda item: -sum(map(len, item[1]))):
        if not (members := {link.name for leg in legs for link in leg}) & named:
            named |= members
            tables[group] = {"mass": 1 + len(tables)}
            if placed:
                centre = link_axes(structure, legs[0][0]).at(size * np.array([0.1, 0.02, 0.03]))
                inertia = (size * machine.units.metres) ** 2 * np.array([0.02, 0.03, 0.04])
                tables[group] |= {"centre": centre.tolist(), "inertia": inertia.tolist()}
    load = {"link": structure.output, "at": structure.centre.tolist(), "force": [3, -2, 5], "torque": [0.1, 0, 0.2]}
    motors = {"inertia": 1e-6, "gear_ratio": 3, "lead": size / 10, "viscous": 0.2, "coulomb": 0.1}
    return machine.edited({("mass",): tables, ("load",): [load], ("motors",): motors})


def forces_at(c):
    """For one motion of the drives, which need not be the same machine's in any other way."""
    family = c.machine.family
    rate, acceleration = np.random.default_rng(1).normal(size=(2, len(c.q))) * scales(family.drives, 0.1)
    return motion_forces(c.machine, c.state, c.q, rate / [c.machine.units.metres], 30 * acceleration)


def place_of(c, link):
    """Where a link's centre of mass is, in the design's unit."""
    (mass,) = (each for each in c.machine.bodies.masses if each.link.name == link)
    return c.machine.bodies.displacements(c.state, c.q)[link].at(mass.centre / c.machine.units.metres)


def lever(**tables):
    """An arm of 2 m on a level hinge, drawn along x."""
    joints = {
        "hinge": {"type": "revolute", "bodies": ["base", "arm"], "at": [0, 0, 0], "axis": [0, -1, 0], "drive": True},
        "weld": {"type": "fixed", "bodies": ["arm", "platform"], "at": [2, 0, 0]},
    }
    return machine_of("general", {"joints": joints, "origin": [2, 0, 0], "pose": ["hinge"]}, "m", **tables)


def test_a_path_counts_a_bar_its_load_and_its_motor():
    motors = {"inertia": 1e-3, "gear_ratio": 20, "viscous": 0.7, "coulomb": 1.5}
    load = [{"link": "arm", "at": [0.5, 0, 0], "force": [0, 0, -8], "torque": [0, 2, 0]}]
    time = np.linspace(0, 1, 11)
    angle, rate = 0.3 * time**2 - 0.2 * time, 0.6 * time - 0.2
    motion = run_path(lever(mass={"arm": {"mass": 3}}, load=load, motors=motors), sampled_path(time, angle[:, None]))
    steady = (3 * G + 4) * np.cos(angle) + 2
    assert motion.force[:, 0] == pytest.approx(steady + (4 + 0.4) * 0.6 + 0.7 * rate + 1.5 * np.sign(rate), rel=1e-6)


def test_a_drive_that_stands_still_has_no_coulomb_friction():
    machine, time = kinematics.load("cardan-xy"), np.linspace(0, 1, 5)
    path = sampled_path(time, machine.home.pose + np.outer(time, [0.01, 0, 0, 0, 0]))
    free, rubbing = (run_path(each, path) for each in (machine, machine.edited({("motors", "coulomb"): 5})))
    moving = np.abs(free.q_rate) > 1e-6
    assert 0 < moving.sum() < moving.size
    assert rubbing.force - free.force == pytest.approx(5 * np.sign(free.q_rate) * moving)


def test_a_barrels_length_sets_its_centre_and_inertia():
    machine = kinematics.load("stewart-6-6").edited({("mass", "barrel"): {"mass": 2, "length": 150}})
    mass, foot = machine.bodies.masses[3], machine.family.base[3] / 1000
    assert np.linalg.norm(mass.centre - foot) == pytest.approx(0.075)
    assert np.linalg.eigvalsh(mass.inertia) == pytest.approx([0, 2 * 0.15**2 / 12, 2 * 0.15**2 / 12])


def test_a_centre_for_every_leg_is_mirrored_with_the_legs():
    machine = heavy("rotary-stewart", placed=True)
    first, second = (place_of(machine.home, horn) for horn in ("horn1", "horn2"))
    assert second == pytest.approx(first * [1, -1, 1])


def test_a_centre_follows_a_link_that_a_stated_length_moves():
    machine = kinematics.load("ankle")
    origin = machine.bodies.structure.rods[0].ends[1]
    changes = {
        ("geometry", "rods", "left_rod", "length"): 190,
        ("mass", "foot"): {"mass": 1, "centre": origin.tolist()},
    }
    structure, (mass,) = (bodies := machine.edited(changes).bodies).structure, bodies.masses
    assert np.abs(structure.rods[0].ends[1] - origin).max() > 5
    assert 1000 * mass.centre == pytest.approx(structure.rods[0].ends[1])


def test_a_planar_link_needs_only_its_inertia_about_z():
    machine = kinematics.load("planar-3rrr").edited({("mass", "distal"): {"mass": 0, "inertia": [0, 0, 2]}})
    assert [each.inertia[2, 2] for each in machine.bodies.masses] == pytest.approx([2] * 3)


def test_a_linkage_holds_what_its_cycle_needs_at_rest_and_its_closed_form_is_the_structures():
    masses = {"crank": {"mass": 1}, "coupler": {"mass": 2, "inertia": 0.3, "centre": [1, 2]}}
    machine = four_bar(mass=masses, load=[{"link": "rocker", "at": [3, 1], "force": [4, 1], "torque": 2}], rpm=0)
    c = machine.home
    assert holding_forces(c, np.zeros(6), weight=True) == pytest.approx(cycle(machine, 4).torque[:1])
    motion = c.state, c.q, np.array([[2.0], [3.0]]), np.array([[5.0], [-1.0]])
    general = inverse_dynamics(machine, *motion, load=np.arange(6.0)).drive_forces
    assert motion_forces(machine, *motion, load=np.arange(6.0)) == pytest.approx(general)


NAMES = ["delta", "stewart-6-6", "rotary-stewart", "cardan-tripod", "planar-3rpr"]


@pytest.mark.parametrize("placed", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_moving_home_changes_no_force(name, placed):
    c = near_home(heavy(name, placed=placed), 3, 0.1)
    moved, _ = edited(c, home_at(c))
    assert moved.machine.home.pose == pytest.approx(c.pose)
    assert forces_at(moved) == pytest.approx(forces_at(c), rel=1e-8)


@pytest.mark.parametrize(("name", "placed"), [("delta", True), ("stewart-6-6", False), ("planar-3rpr", True)])
def test_a_converted_design_needs_the_same_forces(name, placed):
    machine = heavy(name, placed=placed)
    conversion = convert(machine)
    assert list(conversion.machine.spec.mass) == list(machine.spec.mass)
    assert forces_at(conversion.machine.home) == pytest.approx(forces_at(machine.home), rel=1e-8)


def test_a_converted_linkage_keeps_its_masses_and_loads_away_from_its_drawing():
    machine = kinematics.load("linkage-four-bar").edited({("home", "q"): [130], ("motors", "viscous"): 0.1})
    conversion = convert(machine)
    assert not {"mass", "load"} & set(conversion.left_out)
    assert forces_at(conversion.machine.home) == pytest.approx(forces_at(machine.home), rel=1e-8)


def test_a_centre_keeps_its_share_of_an_arm_that_grows():
    machine = kinematics.load("delta")
    shoulder, elbow = machine.bodies.structure.points("proximal1")[:2] * [1, 0, 1]
    machine = machine.edited({("mass", "proximal"): {"mass": 1, "centre": (0.7 * shoulder + 0.3 * elbow).tolist()}})
    c, _ = edited(machine.home, {("geometry", "proximal"): 150, ("geometry", "base_radius"): 90})
    shoulder, *elbows = c.machine.bodies.structure.points("proximal2")
    assert list(c.machine.spec.mass) == ["proximal"]
    assert place_of(c.machine.home, "proximal2") == pytest.approx(0.7 * shoulder + 0.3 * np.mean(elbows, axis=0))


def test_scaling_takes_centres_and_loads_along():
    machine = heavy("delta", placed=True)
    larger = Machine(scaled(machine, 3))
    assert place_of(larger.home, "proximal3") == pytest.approx(3 * place_of(machine.home, "proximal3"))
    assert larger.spec.load[0].at == pytest.approx(3 * np.array(machine.spec.load[0].at))


def masses_of(design):
    return {each.link.name: (each.mass, *each.centre.round(9)) for each in Machine(design).bodies.masses}


def test_the_builder_renames_masses_and_loads_with_their_links():
    design = heavy("linear-delta", placed=True).design
    before, names = masses_of(design), {"carriage1": "sled", "effector": "hand", "left2": "strut"}
    for old, new in names.items():
        rename = operations.renamed if old == "left2" else operations.renamed_body
        design = rename(read_sketch(design), old, new)
    assert masses_of(design) == {names.get(name, name): each for name, each in before.items()}
    assert design.get(("load", 0, "link")) == "hand"


def test_the_builder_deletes_what_was_on_a_link_or_a_drive():
    tables = {("mass", name): {"mass": 1} for name in ("left_horn", "left_rod", "right_rod")}
    tables |= {("load",): [{"link": "left_horn", "torque": [0, 1, 0]}], ("motors",): {"viscous": [1, 2], "coulomb": 3}}
    before = kinematics.load("ankle").design.edited(tables)
    after = operations.without_body(read_sketch(before), "left_horn")
    assert [after.get((key,)) for key in ("mass", "load")] == [{"right_rod": {"mass": 1}}, None]
    assert after.get(("motors",)) == {"viscous": [2], "coulomb": 3}
    assert "a mass and a load" in dropped_text(before, after)


@pytest.mark.parametrize(
    ("links", "motors", "moving", "holding", "said"),
    [
        ([], {}, "massless legs", "massless legs", "the payload alone"),
        (["platform"], {"viscous": 1}, "massless legs", "massless legs", "the mass of distal and proximal"),
        (["proximal", "distal1"], {}, "massless distal2 and distal3, no friction", "massless distal2 and distal3", ""),
        (["proximal", "distal"], {}, "no friction", "", "leave out the motors' inertia and the drives' friction"),
        (["proximal", "distal"], {"coulomb": 2, "inertia": 1}, "", "friction left out", "every link's mass, the"),
    ],
)
def test_the_caveats_follow_the_design(links, motors, moving, holding, said):
    tables = {("mass",): {link: {"mass": 1} for link in links}, ("motors",): motors, ("platform_mass", "mass"): 1}
    machine = kinematics.load("delta").edited(tables)
    assert (force_caveat(machine), holding_caveat(machine)) == (moving, holding)
    assert said in what_has_mass(machine)
    assert ("friction is 2 N·m." in holding_friction(machine)) == ("coulomb" in motors)
