"""A figure over a slice of the workspace: a heat map or a curve, on which a click takes the machine there."""

import itertools
from collections.abc import Sequence

import numpy as np

from kinematics.analysis.slices import capped, map_axes
from kinematics.basics.arrays import Array
from kinematics.machine.mechanism import unreached
from kinematics.model.family import Family
from ui.document import Document
from ui.theme import theme
from ui.widgets.plots import Plot
from ui.widgets.readers import Cells, Trace


def slice_choices(family: Family) -> dict[str, str]:
    """The texts of the slices to choose from, by their coordinates' names with a space between. The usual is first."""
    slices = [[family.pose[axis] for axis in map_axes(family)], *itertools.combinations(family.pose, 2)]
    return {" ".join(each.name for each in axes): " and ".join(each.symbol for each in axes) for axes in slices}


class SliceMap(Plot):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__(name)
        self._document = document
        self._pose: Array = np.empty(0)
        self._axes: list[int] = []
        self.prepare_heat_map()
        self.clicked.connect(self._visit)

    def show_slice(self, pose: Array, axes: Sequence[int], ticks: Array, values: Array, title: str) -> None:
        """`pose` gives the other coordinates. `values` are as they are to be shown, and the rest in library units."""
        self._pose, self._axes = pose, list(axes)
        machine = self._document.machine
        units, coordinates = machine.units, [machine.family.pose[axis] for axis in axes]
        ticks, names = ticks / units.scales(coordinates)[:, None], [units.heading(each) for each in coordinates]
        drawn, heading = capped(values, title)
        if len(axes) == 1:
            self.reset(names[0], heading)
            self.curve(ticks[0], drawn, theme.colours.accent, exact=Trace("", theme.colours.accent, ticks[0], values))
            self.item.setYRange(0, drawn[np.isfinite(drawn)].max(initial=0) or 1)
        else:
            self.reset(*names)
            self.heat_map(drawn, ticks[0], ticks[1], heading)
            self.read_with(Cells((*self.labels, title), ticks[0], ticks[1], values))
            self._marker = self.markers(np.empty(0), np.empty(0), "#ffffff", 9)
        self.show_pose()

    def show_pose(self) -> None:
        """Mark where the machine is now."""
        c = self._document.configuration
        place = (c.pose / c.machine.units.scales(c.machine.family.pose))[self._axes]
        if len(place) == 1:
            self.set_cursor(place[0])
        else:
            self._marker.setData(place[:1], place[1:], pen="k")

    def _visit(self, *place: float) -> None:
        if not self._axes:
            return
        c, pose = self._document.configuration, self._pose.copy()
        pose[self._axes] = place[: len(self._axes)] * c.machine.units.scales(c.machine.family.pose)[self._axes]
        if found := c.at_pose(pose):
            self._document.go_to(found, "Go to a point of the map")
        else:
            verdict = unreached(c.machine.family)
            self._document.notify(f"That pose {verdict}. Click inside the coloured part of the map.")
