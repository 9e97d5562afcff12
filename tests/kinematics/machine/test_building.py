"""Building a general design joint by joint, and counting its freedoms on the way."""

import math

import numpy as np
import pytest

import kinematics
from kinematics import DesignError, Machine
from kinematics.machine.building import operations, placing
from kinematics.machine.building.fields import connection_fields
from kinematics.machine.building.references import dropped_text
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.design import Design, preset_designs
from kinematics.model.freedom_count import count_freedoms

EMPTY = 'format = 1\nfamily = "general"\nlength_unit = "mm"\n'
GENERAL = {name: design for name, design in preset_designs().items() if design.is_of("general")}
WITH_LEGS = [name for name, design in GENERAL.items() if design.get(("geometry", "legs"))]
MIRRORED = (
    EMPTY
    + """
[parameters]
r = 50

[geometry.legs.leg]
angles = [10, 100]
through = [5, 6, 7]
axis = [1, 2, 3]
mirror = [0, 1, 1]

[geometry.legs.leg.joints.post]
type = "cylindrical"
bodies = ["base", "arm"]
at = ["r", "r / 2 - 1", 3]
axis = [0, 1, "r"]
value2 = "r / 5"
range2 = [-20, "r"]

[geometry.legs.leg.joints.cross]
type = "universal"
bodies = ["arm", "platform"]
at = [1, "-r", 30]
axis = [0, 1, 0]
axis2 = [1, 0, 0]
"""
)


def sketch_of(name, changes=None):
    return read_sketch(GENERAL[name].edited(changes or {}))


def reopened(design):
    return Design.parse(design.toml(), "saved")


def drives(design):
    return [drive.name for drive in Machine(design).family.drives]


def assert_same_parts(first, second):
    assert list(first.structure.connections) == list(second.structure.connections)
    for name, part in first.parts.items():
        for field, value in vars(part.connection).items():
            other = getattr(second.parts[name].connection, field)
            if field == "cones":
                value, other = ([np.append(*cone) for cone in cones if cone] for cones in (value, other))
            if value is None or field in ("name", "type", "bodies", "relative_to"):
                assert value == other
            else:
                np.testing.assert_allclose(value, other, rtol=1e-13, atol=1e-13 * first.size, err_msg=f"{name} {field}")


def test_a_four_bar_is_counted_as_it_grows():
    """Grübler's formula in space would give −2 for the closed loop."""
    design, counts = Design.parse(EMPTY, "New"), []
    for bodies, at in (
        (("base", None), (0, 0, 0)),
        (("body1", "platform"), (0, 30, 0)),
        (("platform", None), (90, 60, 0)),
        (("body2", "base"), (100, 0, 0)),
    ):
        design, _ = operations.added(read_sketch(design), "revolute", bodies, [np.array(at, dtype=float)])
        counts.append(count_freedoms(read_sketch(design).structure))
    assert [count[:2] for count in counts] == [(1, 0), (2, 0), (3, 0), (1, 0)]
    assert counts[-1].loose == ("body1", "platform", "body2")
    for name in ("hinge1", "hinge4"):
        design = operations.driven(read_sketch(design), name, True)
        assert count_freedoms(read_sketch(design).structure) == (1, 1, ())
    assert drives(reopened(design)) == ["hinge1", "hinge4"]


@pytest.mark.parametrize("name", [*GENERAL, "delta", "stewart-6-3", "rotary-stewart"])
def test_the_count_agrees_with_the_machine(name):
    family = kinematics.load(name).family
    home = None if family.drawn else kinematics.load(name).home
    structure = family.drawn_structure(home.state, home.q, lambda _: (-np.inf, np.inf)) if home else family.structure()
    freedoms = len(family.pose) + len(family.spares)
    assert count_freedoms(structure) == (freedoms, freedoms, ())


def test_the_spin_of_a_leg_between_two_balls_is_not_counted():
    design = Design.parse(EMPTY, "New")
    for bodies, at in ((("base", None), (0.0, 0, 0)), (("body1", "platform"), (0.0, 0, 50))):
        design, _ = operations.added(read_sketch(design), "spherical", bodies, [np.array(at)])
    assert count_freedoms(read_sketch(design).structure).freedoms == 5


@pytest.mark.parametrize("design", [*(GENERAL[name] for name in WITH_LEGS), Design.parse(MIRRORED, "mirrored")])
def test_legs_that_are_written_out_are_the_same_and_still_follow_the_parameters(design):
    written = reopened(design.edited(placing.written_out(read_sketch(design))))
    assert written.get(("geometry", "legs")) is None
    given = (design.get(("parameters",)) or {}).items()
    grown = {("parameters", name): 1.01 * value for name, value in given if not isinstance(value, str)}
    legs = design.get(("geometry", "legs")).values()
    frozen = any(isinstance(each, str) for leg in legs for key in ("angles", "through") for each in leg.get(key, ()))
    for changes in ({}, {} if frozen else grown):
        assert_same_parts(read_sketch(design.edited(changes)), read_sketch(written.edited(changes)))


def test_a_joint_leaves_the_symmetry_or_takes_its_copies_with_it():
    sketch = sketch_of("3-rps")
    first, second, third = (name for name, part in sketch.parts.items() if part.connection.type == "spherical")
    to = sketch.parts[second].points[0] * (1.2, 1.2, 1)
    for alike, factor in ((False, 1), (True, 1.2)):
        moved = read_sketch(sketch.design.edited(placing.moved(sketch, second, 0, to, alike=alike)))
        assert bool(moved.legs) == alike
        np.testing.assert_allclose(moved.parts[second].points[0], to)
        for other in (first, third):
            expected = sketch.parts[other].points[0] * (factor, factor, 1)
            np.testing.assert_allclose(moved.parts[other].points[0], expected, atol=1e-9)
        np.testing.assert_allclose(sketch.moved(second, 0, to, alike=alike).points, moved.points, atol=1e-9)
        assert drives(moved.design) == drives(sketch.design)


def test_a_coordinate_that_does_not_move_keeps_its_expression():
    changes = placing.moved(sketch_of("ankle"), "left_rod", 1, np.array([-70.0, 40, 0]))
    assert changes == {
        ("geometry", "rods", "left_rod", "ends"): [["-heel", "half_width", "left_rod"], [-70, "half_width", 0]]
    }


def test_renaming_keeps_the_order_of_the_drives_the_limits_and_the_comments():
    sketch = sketch_of("ankle", {("limits",): {"ankle_2": [-10, 10]}})
    for old, new in (("left", "outer"), ("ankle", "cardan")):
        sketch = read_sketch(operations.renamed(sketch, old, new))
        assert ("# pitch, fixed in the shin" in sketch.design.toml()) == (old == "left")
    design = reopened(operations.renamed_body(sketch, "foot", "sole"))
    assert drives(design) == ["outer", "right"]
    assert (design.get(("limits",)), design.get(("geometry", "output"))) == ({"cardan_2": [-10, 10]}, "sole")


@pytest.mark.parametrize(
    ("operation", "said"),
    [
        (lambda s: operations.renamed(s, "left", "Right"), "already a joint or rod called Right"),
        (lambda s: operations.renamed(s, "left", " "), "needs a name"),
        (lambda s: operations.renamed_body(s, "left_horn", "foot"), "already a body called foot"),
        (lambda s: operations.renamed_body(s, "base", "shin"), "always called base"),
        (lambda s: operations.added(s, "fixed", ("foot", "foot"), [np.zeros(3)]), "joined to itself"),
        (lambda s: operations.with_output(s, "base"), "cannot be the output"),
        (lambda s: operations.with_parameter(s, "sin"), "is a function's name"),
    ],
)
def test_what_could_never_be_right_is_refused(operation, said):
    with pytest.raises(DesignError, match=said):
        operation(sketch_of("ankle"))


def test_limits_home_and_pose_follow_the_drives():
    limits = {"q": [[-10, 10], [-20, 20]], "force": [3, 4], "ankle": [-5, 5]}
    sketch = sketch_of("ankle", {("limits",): limits, ("home",): {"q": [1, 2]}})
    design = operations.without_body(sketch, "left_horn")
    assert design.get(("limits",)) == {"q": [[-20, 20]], "force": [4], "ankle": [-5, 5]}
    design = operations.retyped(read_sketch(design), "ankle", "revolute")
    assert [coordinate.name for coordinate in Machine(design).family.pose] == ["pitch"]
    assert "the stored home and the choice of pose coordinates" in dropped_text(sketch.design, design)
    design = operations.driven(read_sketch(design), "ankle", True)
    assert design.get(("limits",)) == {"q": [[-45, 45], [-20, 20]], "force": [math.inf, 4]}
    assert drives(reopened(design)) == ["ankle", "right"]


def test_legs_go_on_sharing_a_body_that_is_no_longer_the_output():
    sketch = sketch_of("3-rps")
    assert read_sketch(operations.with_output(sketch, sketch.bodies[1])).bodies == sketch.bodies


@pytest.mark.parametrize("old", [kind for kind in operations.KINDS if kind != "rod"])
def test_any_type_can_become_any_other(old):
    sketch = read_sketch(operations.retyped(sketch_of("ankle"), "left", old))
    for new in operations.KINDS.keys() - {"rod"}:
        part = read_sketch(operations.retyped(sketch, "left", new)).parts["left"]
        assert (part.connection.type, part.faulty) == (new, False)
        np.testing.assert_array_equal(part.points[0], (0, 40, 200))


def test_a_faulty_joint_is_still_drawn_and_has_its_fields():
    key = "geometry", "joints", "left"
    sketch = sketch_of("ankle", {(*key, "axis"): [0, 0, 0], (*key, "at"): ["nowhere", 1e300, "left_rod"]})
    assert [name for name, part in sketch.parts.items() if part.faulty] == ["left"]
    np.testing.assert_array_equal(sketch.parts["left"].points[0], (0, 0, 200))
    place, _, _, limits = connection_fields(sketch.design, key, sketch.parts["left"].connection)
    assert place.entries == ("nowhere", 1e300, "left_rod")
    assert limits.entered(sketch, sketch.design, {0: None}) == {(*key, "range"): [-math.inf, 60]}


@pytest.mark.parametrize(
    "text",
    ["geometry = 3", "[geometry]\njoints = [1]", "[geometry.joints.a]\n[geometry.rods.b]\nends = 1\n[geometry.legs.c]"],
)
def test_nonsense_is_read_as_far_as_it_goes(text):
    sketch = read_sketch(Design.parse(EMPTY + text, "odd"))
    assert all(part.faulty for part in sketch.parts.values())
    assert count_freedoms(sketch.structure).driven == 0
