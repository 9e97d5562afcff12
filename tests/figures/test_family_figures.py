"""The manual's figure of each family is whole, true and current."""

import re
from functools import cache
from typing import get_args

import numpy as np
import pytest
from pydantic import BaseModel

from kinematics.basics.arrays import EX, EZ
from kinematics.families import family_names
from kinematics.model.structure import FIXED_FRAME
from tests.figures.drawing import FOLDER, sheet_of, svg_of
from tests.figures.sheet import ORIGIN, Mislabelled
from ui.manual.pages import place_of_figure

NUMBER = r"-?\d+\.\d+"
drawn = cache(sheet_of)


def keys_of(annotation, path=()):
    """Of a table and of the tables within it."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields.items()
        return [key for name, field in fields for key in keys_of(field.annotation, (*path, name)) or [(*path, name)]]
    return [key for inner in get_args(annotation) for key in keys_of(inner, path)]


@pytest.mark.parametrize("family", family_names())
def test_every_key_drive_and_pose_coordinate_is_marked_or_listed_as_left_out(family):
    sheet = drawn(family)
    names = [*keys_of(type(sheet.geometry)), *((each.name,) for each in (*sheet.family.drives, *sheet.family.pose))]
    tables = {name: {".".join(name[: depth + 1]) for depth in range(len(name))} for name in names}
    assert [name for name in names if ".".join(name) not in sheet.marked and not tables[name] & {*sheet.unmarked}] == []
    assert set(sheet.unmarked) <= set().union(*tables.values()) - sheet.marked


@pytest.mark.parametrize("family", family_names())
def test_the_figure_is_current_and_in_the_manual(family):
    saved, fresh = (FOLDER / f"{family}.svg").read_text(encoding="utf-8"), svg_of(drawn(family))
    advice = "Redraw it with `python -m tests.figures`."
    assert re.split(NUMBER, saved) == re.split(NUMBER, fresh), advice
    before, now = (np.array(re.findall(NUMBER, text), dtype=float) for text in (saved, fresh))
    assert np.abs(before - now).max() < 0.015, advice  # one step of the last digit
    assert place_of_figure(family)


@pytest.mark.parametrize(
    "mark",
    [
        lambda view, hip, elbow: view.length("distal", hip, elbow, 0),
        lambda view, hip, elbow: view.length("z", hip + 270 * EZ, hip, 0, -EZ),
        lambda view, hip, elbow: view.crank("theta1", EZ, elbow),
        lambda view, hip, elbow: view.angle("theta1", hip, elbow - hip, EX, 20, np.cross(EZ, EX)),
        lambda view, hip, elbow: view.vector("base_radius", FIXED_FRAME, elbow, axes="x"),
    ],
    ids=["another link", "a slide's sense", "a crank's zero", "a crank's sense", "another point"],
)
def test_a_wrong_mark_is_refused(mark):
    sheet = sheet_of("delta")
    view = sheet.panel("", "Front", (100, 100), ORIGIN, EX + EZ)
    with pytest.raises(Mislabelled):
        mark(view, sheet["theta1"].at, sheet.on("proximal1", "distal1a", "distal1b").mean(axis=0))


def test_a_wrong_order_of_turns_is_refused():
    with pytest.raises(Mislabelled, match="rotation"):
        sheet_of("cardan-tripod").pose("", alpha="x", beta="y")
