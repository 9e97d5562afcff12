"""Everything that the panel shows of one configuration. It touches no widget, so a job can work it out."""

from collections.abc import Sequence

import numpy as np

from kinematics import Configuration
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.stiffness import stiffness, wording
from kinematics.basics.digits import entry
from ui.scene_items import Item, Legend
from ui.studies.stiffness.drawing import COLOUR, displaced, enlargement, round_enlargement
from ui.viewport.vectors import LOAD_COLOURS, vector_pair


class Reading:
    """The load acts at the tool. Raises `NoAnswer` at a forward singularity."""

    def __init__(self, c: Configuration, load: Sequence[float], weight: bool) -> None:
        self.found = found = stiffness(c)
        self.machine, self._load = c.machine, np.array(load)
        self.deflection = found.deflection(load, at_tool=True, weight=weight)
        self._deflected = found.deflected(load, at_tool=True, weight=weight)
        self._shapes = found.mode_shapes()
        self.frequencies = wording.frequency_rows(found, self._shapes)

    def deflection_items(self) -> list[Item]:
        c, found = self.found.configuration, self.found
        worth, tool = 2 / found.batch.at.model.size, c.machine.family.tool_frame(c.state).position
        items = vector_pair(c, self._load, worth, LOAD_COLOURS, tool)
        if not (factor := enlargement(found, self._deflected)):
            return items
        factor = round_enlargement(factor)
        legend = Legend("Deflection", [(COLOUR, with_caveat(f"Drawn × {entry(factor)}", "bending left out"))])
        return [*items, *displaced(found, factor * self._deflected), legend]

    def shape_items(self, index: int, phase: float) -> list[Item]:
        """A mode shape, that many cycles after its furthest."""
        if not 0 <= index < len(self._shapes):
            return []
        shape, (frequency, _) = self._shapes[index], self.frequencies[index]
        legend = Legend(f"Shape {index + 1}", [(COLOUR, with_caveat(f"{frequency} Hz, slowed", "bending left out"))])
        return [*displaced(self.found, enlargement(self.found, shape) * np.cos(2 * np.pi * phase) * shape), legend]
