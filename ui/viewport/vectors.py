"""Twists and loads as arrows."""

from collections.abc import Sequence

import numpy as np

from kinematics import Configuration
from kinematics.analysis.singularity.diagnosis import screw_axis
from kinematics.basics.arrays import Array, Points, norm
from ui.scene_items import Arrows, Item, Lines

LOAD_COLOURS = "#f07818", "#d84890"  # of a force and of a moment
_LONGEST = 0.25  # sizes


def vector_pair(
    c: Configuration, pair: Array, worth: float, colours: Sequence[str], at: Points | None = None
) -> list[Item]:
    """Two vectors (6,) from `at` or the platform's origin, on one scale, with the second multiplied by `worth`."""
    start = c.position if at is None else at
    vectors = pair.reshape(2, 3) * [[1.0], [worth]]
    lengths = norm(vectors)
    reach = _LONGEST * c.machine.family.size / max(lengths.max(), 1e-300)
    return [
        Arrows(start[None], (start + reach * vector)[None], colour, on_top=True)
        for vector, length, colour in zip(vectors, lengths, colours, strict=True)
        if length > 0.02 * lengths.max()
    ]


def axis_line(c: Configuration, twist: Array, colour: str) -> list[Item]:
    """The line that a twist turns about, if that passes anywhere near the machine."""
    axis, size = screw_axis(c, twist), c.machine.family.size
    if axis is None or norm(axis[0] - c.position) > 2 * size:
        return []
    dashes = np.linspace(-0.8, 0.8, 32).reshape(-1, 2, 1) * size
    return [Lines(axis[0] + dashes * axis[1], colour, 1.6, on_top=True)]
