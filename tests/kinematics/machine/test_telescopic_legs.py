"""Moving an end of a telescopic leg that is written as three joints."""

import numpy as np
import pytest

from kinematics.machine.building import placing
from kinematics.machine.building.sketch import read_sketch
from kinematics.machine.design import preset_designs


@pytest.mark.parametrize("alike", [False, True])
@pytest.mark.parametrize("kind", ["revolute", "spherical"])
def test_the_slide_still_spans_its_two_ends(kind, alike):
    sketch = read_sketch(preset_designs()["3-rps"])
    _, second, _ = (joint for joint in sketch.structure.joints if joint.type == kind)
    changes = placing.moved(sketch, second.name, 0, second.at * (1.1, 1.1, 1), alike=alike)
    joints = read_sketch(sketch.design.edited(changes)).structure.joints
    feet, slides, heads = ([j for j in joints if j.type == each] for each in ("revolute", "prismatic", "spherical"))
    for foot, slide, head in zip(feet, slides, heads, strict=True):
        np.testing.assert_allclose(foot.at + slide.value * slide.axis, head.at, atol=1e-8)
