"""The links' centres of mass, for as long as their form is open."""

from collections.abc import Collection

import numpy as np

from kinematics import Configuration
from kinematics.analysis.mass_centres import mass_centres
from kinematics.basics.digits import entry
from kinematics.model.shapes import Balls, Finish
from ui.scene_items import Caption, Item, Lines, Parts
from ui.viewport.payload import BRASS

_BALL, _CROSS = 0.022, 0.05  # in sizes of the machine


def mass_items(c: Configuration, chosen: Collection[str]) -> list[Item]:
    """A ball for each. Those of the `chosen` links have a cross that shows through, and the first its name."""
    if not (centres := mass_centres(c)):
        return []
    size = c.machine.family.size
    items: list[Item] = [Parts([Balls(np.array(list(centres.values())), _BALL * size, Finish.STEEL)], BRASS)]
    if marked := [each for each in c.machine.bodies.masses if each.link.name in chosen]:
        points, arms = np.array([centres[each.link.name] for each in marked])[:, None], _CROSS * size * np.eye(3)
        items.append(Lines(np.stack([points - arms, points + arms], axis=2).reshape(-1, 2, 3), BRASS, 2.5, on_top=True))
        items.append(Caption(points[0, 0], f"{marked[0].link.name}: {entry(marked[0].mass)} kg"))
    return items
