"""Any structure is drawn as a machine, whose parts stay on their joints as it moves."""

from functools import cache

import numpy as np
import pytest

import kinematics
from kinematics.basics.arrays import EX, EY, EZ, cross, norm, unit
from kinematics.basics.rotations import from_vector
from kinematics.basics.units import Units
from kinematics.families.general.reading import read_structure
from kinematics.families.general.spec import GeneralSpec
from kinematics.machine.conversion import convert
from kinematics.model.drawing.layers import stack_layers
from kinematics.model.drawing.placing import Drawing, LinkMotion
from kinematics.model.drawing.shaping import best_azimuth, shapes_of
from kinematics.model.shapes import Balls, Bars, Finish, Labels, Plate, Rods
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Joint, JointType, Rod, Structure
from kinematics.model.topology import is_planar, legs
from tests import mechanisms


def structure_of(geometry):
    spec = GeneralSpec.model_validate(
        {"format": 1, "family": "general", "length_unit": "m", "geometry": plain(geometry)}
    )
    return read_structure(spec, Units("m", "rad"))


def plain(value):
    return {key: plain(each) for key, each in value.items()} if isinstance(value, dict) else np.asarray(value).tolist()


def drawing_of(structure, reach=0.2):
    shapes = shapes_of(structure, np.array([[d.value - reach, d.value + reach] for d in structure.drives]))
    return stack_layers(shapes, structure, {})[0] if is_planar(structure) else shapes


def parts_of(structure, shapes, frames=None):
    motion = LinkMotion(structure)
    return Drawing(shapes, motion.index).parts(motion.frames(frames or dict.fromkeys(structure.bodies, FIXED_FRAME)))


@cache
def drawn(kind, seed=1):
    structure = structure_of(mechanisms.geometry(kind, seed))
    return structure, drawing_of(structure)


def items(parts, shape, *names, finish=None):
    chosen = [part for part in parts if isinstance(part, shape) and (finish is None or part.finish is finish)]
    return [np.concatenate([getattr(part, name) for part in chosen]) for name in names]


def hinge(name, first, second, at, axis=EZ, drive=False):
    return Joint(name, JointType.REVOLUTE, (first, second), np.array(at, dtype=float), axis, drive=drive)


@pytest.mark.parametrize("kind", mechanisms.KINDS)
def test_every_body_and_driven_leg_is_shown_in_few_parts(kind):
    structure, drawing = drawn(kind)
    parts = parts_of(structure, drawing)
    assert all(drawing.solids.get(body) for body in structure.bodies)
    assert all(np.isfinite(value).all() for p in parts for value in vars(p).values() if isinstance(value, np.ndarray))
    assert sum(not isinstance(part, Plate) for part in parts) <= 14
    driven = {legs(structure).of_connection[drive.name] for drive in structure.drives}
    [labels] = (part for part in parts if isinstance(part, Labels))
    assert driven <= {leg for part in parts if isinstance(part, Rods | Bars) for leg in part.legs or ()}
    assert {(leg, str(leg + 1)) for leg in driven} <= set(zip(labels.legs, labels.text, strict=True))


@pytest.mark.parametrize("kind", mechanisms.KINDS)
def test_pins_and_balls_move_with_their_bodies(kind):
    """The bodies are scattered at random, so that a part on the wrong one cannot pass."""
    structure, drawing = drawn(kind)
    random = np.random.default_rng(0)
    frames = {body: Frame(random.normal(size=3), from_vector(random.normal(size=3))) for body in structure.bodies}
    frames[BASE] = FIXED_FRAME
    parts = parts_of(structure, drawing, frames)
    starts, ends = items(parts, Rods, "start", "end")

    def has_rod_on(point, direction):
        return (norm(cross(starts - point, direction)) + norm(cross(ends - point, direction))).min() < 1e-9

    for joint in structure.joints:
        if joint.type is JointType.REVOLUTE:
            assert all(has_rod_on(frames[b].at(joint.at), frames[b].rotation @ joint.axis) for b in joint.bodies)
        elif joint.type is JointType.SPHERICAL:
            assert norm(items(parts, Balls, "centre")[0] - frames[joint.bodies[1]].at(joint.at)).min() < 1e-9
    for rod in () if is_planar(structure) else structure.rods:
        first, second = (frames[body].at(end) for body, end in zip(rod.bodies, rod.ends, strict=True))
        assert norm(starts - first).min() < 1e-9
        assert not rod.drive or norm(ends - second).min() < 1e-9
        starts_in_colour, ends_in_colour = items(parts, Rods, "start", "end", finish=Finish.LEG)
        aside = [norm(cross(points - first, unit(second - first))) for points in (starts_in_colour, ends_in_colour)]
        assert (aside[0] + aside[1]).min() < 1e-9


@pytest.mark.parametrize("kind", ["delta", "hexapod-pus", "spherical-3rrr", "loop-rrprrrr", "cables", "tripteron"])
def test_the_floor_is_under_everything(kind):
    structure, drawing = drawn(kind)
    parts = parts_of(structure, drawing)
    floor = min(part.top for part in parts if isinstance(part, Plate) and part.finish is Finish.FRAME)
    heights = np.concatenate([*items(parts, Rods, "start", "end"), *items(parts, Bars, "start", "end")])[:, 2]
    assert heights.min() == pytest.approx(floor)


@pytest.mark.parametrize("kind", ["tripod-prs", "double-butterfly", "spherical-3rrr", "hybrid"])
def test_the_unit_does_not_matter(kind):
    structure, drawing = drawn(kind)
    large = drawing_of(structure_of(mechanisms.moved(mechanisms.geometry(kind, 1), scale=1000.0)), reach=200)
    found, expected = (items(parts_of(structure, d), Rods, "start", "end", "radius") for d in (large, drawing))
    for each, wanted in zip(found, expected, strict=True):
        np.testing.assert_allclose(each, 1000 * wanted, atol=1e-6)


def test_a_rail_covers_its_stroke_whichever_body_is_named_first():
    for bodies, sign in (((BASE, "platform"), 1), (("platform", BASE), -1)):
        slide = Joint("s", JointType.PRISMATIC, bodies, np.zeros(3), EX, drive=True, value=1.0)
        structure = Structure((slide,), least_size=1.0)
        [bed] = (p for p in shapes_of(structure, np.array([[0.5, 4.0]])).solids[BASE] if p.finish is Finish.FRAME)
        assert sorted([sign * bed.start[0, 0], sign * bed.end[0, 0]]) == pytest.approx([-0.6, 3.1], abs=0.09)


def test_spherical_links_are_curved_when_all_joints_are_at_one_point():
    geometry = mechanisms.geometry("spherical-3rrr", 1)
    for joint in geometry["joints"].values():
        joint["at"] = np.zeros(3)
    structure = structure_of(geometry)
    shapes = drawing_of(structure).solids
    rods = ([part for part in shapes[body] if part.finish is Finish.LEG] for body in ("crank1", "link1"))
    outer, inner = (norm(np.vstack([part.start for part in own if part.radius == own[-1].radius])) for own in rods)
    assert len(outer) > 3
    assert np.ptp(outer) + np.ptp(inner) < 1e-3 * structure.size
    assert outer.min() > 1.1 * inner.max() > 0.3 * structure.size


def test_planar_links_on_one_pin_lie_in_different_layers():
    structure, drawing = drawn("double-butterfly")
    bars = {body: part for body, parts in drawing.solids.items() for part in parts if isinstance(part, Bars)}
    pairs = [[bars[body] for body in joint.bodies] for joint in structure.joints if bars.keys() >= set(joint.bodies)]
    assert len(pairs) >= 4
    assert all(abs(first.start[0, 2] - second.start[0, 2]) > first.width for first, second in pairs)


def test_a_flat_machine_is_seen_nearly_face_on():
    corners = {"base a": 0 * EZ, "a platform": EZ, "platform b": EZ + 2 * EY, "b base": 2 * EY}
    joints = tuple(hinge(pair, *pair.split(), at, EX, drive=pair == "base a") for pair, at in corners.items())
    assert abs(np.cos(np.radians(best_azimuth(Structure(joints))))) > 0.9


def test_a_parallelogram_of_hinges_stays_in_its_leg():
    joints = []
    for n in "123":
        joints += [hinge("m" + n, BASE, "arm" + n, EX, drive=True), hinge("w" + n, "wrist" + n, "platform", EX)]
        for bar in ("left" + n, "right" + n):
            joints += [hinge(bar + "a", "arm" + n, bar, EX), hinge(bar + "b", bar, "wrist" + n, EX)]
    of_body = legs(Structure(tuple(joints))).of_body
    assert of_body == {name + str(k + 1): k for k in range(3) for name in ("arm", "left", "right", "wrist")}


def test_struts_under_a_wrist_and_each_drive_of_the_wrist_are_legs_of_their_own():
    rods = tuple(Rod(f"r{k}", (BASE, "deck"), (EX, EZ), drive=True) for k in range(6))
    wrist = hinge("a", "deck", "fork", EZ, drive=True), hinge("b", "fork", "platform", EZ, drive=True)
    assert legs(Structure(wrist, rods)).of_connection == {"a": 0, "b": 1} | {f"r{k}": k + 2 for k in range(6)}


def test_cylinders_in_series_are_legs_of_their_own():
    structure, _ = drawn("boom")
    assert [legs(structure).of_connection[drive.name] for drive in structure.drives] == [0, 1]


def test_every_link_of_a_linkage_has_a_colour():
    structure = convert(kinematics.load("linkage-jansen")).machine.family.structure()
    of_body = legs(structure).of_body
    assert of_body.keys() == structure.bodies.keys() - {BASE, structure.output}
    assert len(set(of_body.values())) > 3
