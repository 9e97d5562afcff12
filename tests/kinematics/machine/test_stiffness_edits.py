"""`[stiffness]` follows the drives and rods through every edit of a design."""

import numpy as np
import pytest

import kinematics
from kinematics import Machine
from kinematics.analysis.stiffness import stiffness
from kinematics.families.linkage import sketching
from kinematics.families.linkage.sketch import Piece
from kinematics.machine.building import operations
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.conversion import convert
from kinematics.machine.design import Design
from kinematics.machine.scaling import scaled
from kinematics.machine.sketches import SketchedDesign
from kinematics.machine.stiffness_edits import stiffnesses, with_stiffnesses


def sprung(name, **table):
    return Design.read(name).edited({("stiffness",): table})


@pytest.mark.parametrize("name", ["delta", "tripod-3prrs", "slide-telescopic", "linkage-watt"])
def test_each_stiffness_is_saved_and_converted(name):
    rigid = kinematics.load(name)
    values = 1e5 * np.arange(1.0, len(stiffnesses(rigid)) + 1)
    values[-1] = values[1] = np.inf
    machine = Machine(Design.parse(rigid.edited(with_stiffnesses(rigid, values)).design.toml(), name))
    assert stiffnesses(machine) == pytest.approx(values)
    found = stiffness(convert(machine).machine.home).compliance
    assert found == pytest.approx(stiffness(machine.home).compliance, abs=1e-8 * found.max())
    assert machine.edited(with_stiffnesses(machine, np.inf * values)).design == rigid.design


def test_rods_are_written_with_few_names():
    machine = Machine(sprung("delta", rods=1e6))
    values = stiffnesses(machine)
    values[3] = 2e6
    wanted = {"distal2": 1e6, "distal3": 1e6, "distal1a": 2e6, "distal1b": 1e6}
    assert with_stiffnesses(machine, values) == {("stiffness", "rods"): wanted}


def test_a_scaled_hexapod_keeps_its_springs_and_gains_leverage():
    machine = Machine(sprung("stewart-6-6", drives=5e6))
    before, after = (np.diag(stiffness(each.home).compliance) for each in (machine, Machine(scaled(machine, 2))))
    assert after / before == pytest.approx([1, 1, 1, 0.25, 0.25, 0.25])


def test_the_builder_renames_and_deletes_stiffnesses_with_their_parts():
    design = sprung("ankle", drives=[100, 200], rods={"left_rod": 1e6, "right_rod": 2e6})
    design = operations.renamed(read_sketch(design), "right_rod", "tendon")
    assert design.get(("stiffness", "rods")) == {"left_rod": 1e6, "tendon": 2e6}
    assert operations.without_body(read_sketch(design), "left_horn").get(("stiffness",)) == {"drives": 200, "rods": 2e6}

    design = operations.renamed_body(read_sketch(sprung("five-bar", rods={"left_forearm": 3e6})), "left_forearm", "bar")
    assert design.get(("stiffness", "rods")) == {"bar": 3e6}


def test_the_sketcher_does_too():
    start = SketchedDesign.of(sprung("linkage-watt", drives=500, rods={"tie": 1e6}))
    design, _ = start.edited(sketching.renamed(start.sketch, Piece("link", "tie"), "strap"))
    assert Machine(design).spec.stiffness.rods == {"strap": 1e6}
    design, _ = start.edited(sketching.removed(start.sketch, Piece("link", "tie")))
    assert design.get(("stiffness",)) == {"drives": 500}
