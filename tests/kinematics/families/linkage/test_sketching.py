"""Drawing on a linkage that need not be finished."""

import numpy as np
import pytest

import kinematics
from kinematics import DesignError, Machine
from kinematics.analysis.cycle import cycle
from kinematics.families.linkage import sketching
from kinematics.families.linkage.sketch import Piece, Sketch
from kinematics.families.linkage.sketch_lengths import spans_of, with_span
from kinematics.families.linkage.sketch_mobility import freedoms, next_step
from kinematics.machine.design import Design
from kinematics.machine.sketches import SketchedDesign

PRESETS = [name for name in kinematics.presets() if name.startswith("linkage-")]
EMPTY = Design.parse('format = 1\nfamily = "linkage"\nlength_unit = "mm"\n', "new")


def drawn(joints, ground, *links):
    """Joints are lettered in their order."""
    sketch = Sketch.read(EMPTY.values)
    for place in joints:
        sketch, _ = sketching.joint_added(sketch, complex(place))
    for link in links:
        sketch, _ = sketching.link_added(sketch, link)
    return sketching.link_joints_set(sketch, "ground", ground)


def driven(sketch, link):
    return sketching.drive_added(sketch, sketching.drive_on(sketch, link, 0j))[0]


def saved(sketch, start=EMPTY):
    design, _ = SketchedDesign.of(start).edited(sketch)
    return Design.parse(design.toml(), "saved")


def four_bar():
    return drawn([0, 40j, 120 + 90j, 130], "AD", "AB", "BC", "DC")


def lengths(sketch):
    return {span[:3]: span.length for link in sketch.links for span in spans_of(sketch, link)}


@pytest.mark.parametrize("preset", PRESETS)
def test_renaming_everything_leaves_the_same_machine(preset):
    machine = kinematics.load(preset)
    sketch = Sketch.read(machine.design.values)
    assert (freedoms(sketch), next_step(sketch), sketch.changes_from(sketch)) == (1, "", {})
    for piece in sketch.pieces[::-2]:
        if piece.kind in ("joint", "link") and piece.name != sketch.ground:
            sketch = sketching.renamed(sketch, piece, f"new {piece.name}")
    other = Machine(saved(sketch, machine.design))
    np.testing.assert_allclose(cycle(other, 12).torque, cycle(machine, 12).torque, atol=1e-9)
    np.testing.assert_allclose(other.home.position, machine.home.position, atol=1e-9)


@pytest.mark.parametrize("preset", PRESETS)
def test_whatever_is_deleted_the_rest_is_saved_and_read_again(preset):
    design = Design.read(preset)
    sketch, random = Sketch.read(design.values), np.random.default_rng(len(preset))
    while pieces := sketch.pieces:
        piece = pieces[random.integers(len(pieces))]
        sketch = sketching.removed(sketch, piece)
        design = saved(sketch, design)
        read = Sketch.read(design.values)
        assert len(sketch.pieces) < len(pieces)
        assert (read.joining(), read.joints, read.masses, read.loads) == (
            sketch.joining(),
            sketch.joints,
            sketch.masses,
            sketch.loads,
        )


@pytest.mark.parametrize("preset", ["linkage-needle-drive", "linkage-slider-crank", "linkage-watt"])
def test_a_typed_length_keeps_the_others_without_any_drive(preset):
    sketch = Sketch.read(Design.read(preset).values).changed(drives=())
    for span in (spans_of(sketch, link)[0] for link in sketch.links if spans_of(sketch, link)):
        new, others = with_span(sketch, span._replace(length=0.98 * span.length))
        assert not others
        assert lengths(new) == pytest.approx(lengths(sketch) | {span[:3]: 0.98 * span.length}, rel=1e-10)
        for name, slider in sketch.sliders.items():
            if slider.link == sketch.ground:
                slid = (new.joints[slider.joint] - sketch.joints[slider.joint]) / sketch.guide_direction(name)
                assert slid.imag == pytest.approx(0, abs=1e-9)


def test_a_length_that_cannot_close_is_taken_and_says_which_gave_way():
    sketch = four_bar()
    new, others = with_span(sketch, spans_of(sketch, "link2")[0]._replace(length=900))
    assert lengths(new)["link2", "B", "C"] == pytest.approx(900)
    assert [(span.link, span.length) for span in others] == [("link3", lengths(new)["link3", "D", "C"])]
    plate = drawn([0, 30, 40j], "", "ABC")
    new, others = with_span(plate, spans_of(plate, "link1")[0]._replace(length=300))
    assert list(lengths(new).values()) == pytest.approx([300, 400, 500])
    assert len(others) == 2


def test_the_drive_goes_on_any_link_and_a_second_freedom_takes_a_second():
    sketch = sketching.drive_changed(driven(four_bar(), "link1"), 0, rpm=25)
    assert saved(driven(sketch, "link3")).values["drive"] == {"link": "link3", "rpm": 25}
    coupler = saved(driven(sketch, "link2"))
    assert coupler.values["drive"] == {"link": "link2", "relative_to": "link1", "rpm": 25}
    assert Machine(coupler).home.q == pytest.approx([np.arctan2(50, 120) + np.pi / 2])
    five_bar = driven(drawn([0, -130 + 270j, 50 + 510j, 230 + 270j, 100], "AE", "AB", "BC", "CD", "ED"), "link1")
    assert "add a drive" in next_step(five_bar)
    assert Machine(saved(driven(five_bar, "link4"))).home.pose == pytest.approx([50, 510])


def test_a_renamed_link_keeps_its_place_in_the_file_so_the_output_stays():
    sketch = driven(four_bar(), "link1")
    design = saved(sketching.renamed(sketch, Piece("link", "link1"), "crank"), saved(sketch))
    assert list(design.values["geometry"]["links"]) == ["ground", "crank", "link2", "link3"]


def test_a_cylinder_keeps_its_mass_as_drives_come_and_go():
    sketch = drawn([0, 200j, 300, 200 + 300j], "AC", "AB", "BD")
    sketch, _ = sketching.drive_added(sketch, sketching.cylinder_between(sketch, "C", "B"))
    sketch = driven(sketching.mass_set(sketch, "barrel", mass=7), "link2")
    assert Machine(saved(sketch)).spec.mass["barrel1"].mass == 7
    assert list(sketching.removed(sketch, Piece("drive", "1")).masses) == ["barrel"]
    assert not sketching.removed(sketch, Piece("drive", "0")).masses


def test_only_the_limits_that_no_longer_fit_are_dropped():
    limits = {"q": [[0, 180]], "force": 5, "transmission": [[10, 170]]}
    start = SketchedDesign.of(saved(driven(four_bar(), "link1")).edited({("limits",): limits}))
    assert start.edited(sketching.renamed(start.sketch, Piece("link", "link1"), "crank"))[1] == []
    assert start.edited(driven(start.sketch, "link3"))[1] == ["q"]
    design, dropped = start.edited(sketching.removed(start.sketch, Piece("joint", "C")))
    assert (dropped, list(Machine(design).spec.limits)) == (["transmission"], ["q", "force"])


@pytest.mark.parametrize(
    "tables",
    [{"geometry": 3}, {"geometry": {"links": {"rod": ["A"]}}}, {"drive": {"link": "crank"}}, {"load": [{"at": "x"}]}],
)
def test_a_malformed_design_is_no_sketch(tables):
    with pytest.raises(DesignError):
        Sketch.read(EMPTY.values | tables)
