"""A design's [requirements]: reading it, and keeping it through edits."""

import numpy as np
import pytest

from kinematics import DesignError, Machine
from kinematics.analysis.requirements import check
from kinematics.families.linkage import sketching
from kinematics.families.linkage.spec import Crank
from kinematics.machine.building import operations
from kinematics.machine.building.references import dropped_text
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.conversion import convert
from kinematics.machine.design import Design
from kinematics.machine.scaling import scaled
from kinematics.machine.sketches import SketchedDesign
from tests.required import SIMULATOR, requiring

WAVE = {"amplitude": {"z": 5}, "frequency": {"z": 2}}


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"travel": {"x": 5}}, "travel.x is not a pose coordinate of this machine. Choose from z, roll, pitch"),
        ({"speed": {"rol": 5}}, "speed.rol is not a pose coordinate.*Did you mean 'roll'"),
        ({"travle": {}}, "requirements.travle is not a known key. Did you mean 'travel'"),
        ({"travel": 5}, "travel must be a table by name"),
        ({"travel": {"z": -5}}, r"travel.z is -5; one number means ±.*\[-5, 0\]"),
        ({"together": {"z": [5, 1]}}, "the least must come first"),
        ({"together": {"z": [1, float("inf")]}}, "must be a finite number"),
        ({"travel": {"z": 5, "Z": 6}}, "given twice"),
        ({"travel": {"roll": 4000}}, "travel.roll goes beyond 10 turns"),
        ({"speed": {"z": -1}}, "speed.z is -1; it must be at least 0"),
        ({"acceleration": {"roll": "1 g"}}, "acceleration.roll is in g, but it is an angle"),
        ({"acceleration": {"z": "1 m/s2"}}, 'text such as "0.7 g"'),
        ({"least_margin": 1.5}, "least_margin is 1.5; it must be less than 1"),
        ({"load": {"z": 5}}, "load.z is not a component of a load. Choose from fx"),
        ({"least_stiffness": {"up": 5}}, "least_stiffness.up is not a direction"),
        ({"accuracy": 0.1}, "tolerances is missing; accuracy needs the errors that it assumes"),
        ({"paths": {"a": {}}}, "paths.a.amplitude is missing"),
        ({"paths": {"a": {"amplitude": {"z": 1}}}}, "paths.a.frequency.z is missing"),
        ({"paths": {"a": WAVE | {"time": [0, 1]}}}, "is for sinusoids, but this path has key poses"),
        ({"paths": {"a": WAVE | {"duration": 1e6}}}, "periods of its quickest sinusoid"),
        ({"paths": {"a": {"time": [0, 0], "through": {"z": [0, 1]}}}}, "each later than the last"),
        ({"paths": {"a": {"time": [0, 1], "through": {"z": [0]}}}}, "through.z has 1 values, but time has 2"),
        ({"paths": {"a": {"time": [0, 1], "through": {"y": [0, 1]}}}}, "paths.a.through.y is not a pose coordinate"),
    ],
)
def test_a_mistake_is_named(table, said):
    with pytest.raises(DesignError, match=said):
        requiring("3-rps", **table)


def test_values_are_put_in_the_librarys_units_and_saved_as_typed(tmp_path):
    machine = requiring("3-rps", travel={"Z": [-1, 2], "roll": 90}, acceleration={"z": "0.5G", "pitch": 180})
    assert machine.requirements.travel == pytest.approx(np.array([[-1, 2], [-np.pi / 2, np.pi / 2], [0, 0]]))
    assert machine.requirements.acceleration == pytest.approx([0.5 * 9806.65, 0, np.pi])
    machine.save(tmp_path / "saved.toml")
    assert Design.read(tmp_path / "saved.toml").get(("requirements", "acceleration", "z")) == "0.5G"


def test_a_larger_machine_has_the_same_job():
    assert scaled(Machine(SIMULATOR), 2).get(("requirements",)) == SIMULATOR.get(("requirements",))


def test_a_converted_design_has_the_same_needs_under_its_own_names():
    sheet = {"travel": {"phi": 40}, "speed": {"phi": 300}, "load": {"fy": 3}}
    machine = requiring("linkage-four-bar", **sheet, paths={"a": {"time": [0, 1], "through": {"phi": [0, 60]}}})
    conversion = convert(machine)
    assert not any("requirements" in key for key in conversion.left_out)
    before, after = (check(each, sizing=False).needs for each in (machine, conversion.machine))
    assert after.force == pytest.approx(before.force, rel=1e-5)
    assert after.q == pytest.approx(before.q)


def test_converting_says_what_would_speak_of_another_point():
    machine = requiring("stewart-6-6", travel={"roll": 5}, clearance=2).edited({("tool",): {"position": [0, 0, 30]}})
    conversion = convert(machine.edited({("home",): {"pose": [0, 0, 230, 0, 0, 0]}}))
    assert "requirements.travel" in conversion.left_out
    assert conversion.machine.design.get(("requirements",)) == {"clearance": 2}


def test_the_builder_renames_a_required_joint_and_drops_only_a_lost_coordinate():
    wave = {"amplitude": {"A": 5}, "frequency": {"A": 1}}
    sketch = read_sketch(requiring("bennett", travel={"A": 20}, paths={"wave": wave}).design)
    renamed = operations.renamed(sketch, "A", "crank")
    assert Machine(renamed).spec.requirements.paths["wave"].amplitude == {"crank": 5}
    assert not dropped_text(sketch.design, renamed)

    sketch = read_sketch(requiring("ankle", travel={"roll": 5, "pitch": 6}, speed={"roll": 1}).design)
    design = operations.retyped(read_sketch(operations.without_body(sketch, "left_horn")), "ankle", "revolute")
    assert Machine(design).design.get(("requirements",)) == {"travel": {"pitch": 6}}
    assert "some requirements" in dropped_text(sketch.design, design)


def test_the_sketcher_drops_what_was_required_of_a_crank_that_is_no_longer_the_pose():
    start = SketchedDesign.of(requiring("linkage-four-bar", travel={"phi": 30}, least_margin=0.1).design)
    _, coupler, rocker = (name for name in start.sketch.links if name != "ground")
    (knee,) = set(start.sketch.links[coupler]) & set(start.sketch.links[rocker])
    sketch, joint = sketching.joint_added(sketching.detached(start.sketch, knee, coupler), 30 + 90j, coupler)
    sketch, _ = sketching.link_added(sketch, [joint, knee])
    sketch, _ = sketching.drive_added(sketch, Crank(link=rocker))
    five_bar, _ = start.edited(sketch)
    assert Machine(five_bar).design.get(("requirements",)) == {"least_margin": 0.1}
