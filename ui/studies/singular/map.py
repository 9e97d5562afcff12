"""The map of a scan: its singular curves over a heat map. A click on it goes there."""

import numpy as np
from PySide6.QtCore import Signal

from kinematics import Configuration, Machine
from kinematics.analysis.singularity.margins import LOSSES, WEIGHING, Loss
from kinematics.analysis.singularity.scan import SingularityMap
from kinematics.analysis.singularity.wording import COLOURS
from kinematics.basics.arrays import Array, norm
from ui.theme import theme
from ui.widgets.basics import tooltip
from ui.widgets.plots import Plot
from ui.widgets.readers import Cells

MEASURES = {
    "least": "Least margin",
    **{loss.value: f"{loss.capitalize()} margin" for loss in LOSSES},
    "condition": "Condition",
}
_WORST_CONDITION = 1e4  # it is unbounded at a singularity, which would wash the other colours out
_SNAP = 0.025  # of the map's width and height


def _measure_map(scan: SingularityMap, measure: str) -> tuple[Array, str]:
    """One of `MEASURES` at every sample, and its title."""
    if measure == "condition":
        return np.log10(np.minimum(scan.condition, _WORST_CONDITION)), "log₁₀ condition"
    values = scan.margins.min(axis=-1) if measure == "least" else scan.margins[..., LOSSES.index(Loss(measure))]
    return values.round(6), MEASURES[measure].lower()  # or a design that is always singular maps its rounding noise


class MapPlot(Plot):
    chosen = Signal(object, object)  # the configuration that was scanned from, and the pose to go to

    def __init__(self) -> None:
        super().__init__("Singularity map")
        self.prepare_heat_map()
        self.setToolTip(tooltip(f"Click to move the machine there; a click near a curve snaps to it.\n{WEIGHING}"))
        self._shown: tuple[Machine, SingularityMap] | None = None
        self.clicked.connect(self._choose)

    def show_scan(self, machine: Machine, scan: SingularityMap | None, measure: str) -> None:
        self._shown = (machine, scan) if scan else None
        self.setVisible(scan is not None)
        if scan is None:
            self.reset("", "")
            return
        self._axes = axes = list(scan.axes[:2])
        coordinates = [machine.family.pose[index] for index in axes]
        self._scales = scales = machine.units.scales(coordinates)
        titles = [machine.units.heading(each) for each in coordinates]
        values, title = _measure_map(scan, measure)
        centres = [scan.centres(place) / scale for place, scale in enumerate(scales)]
        if len(axes) == 1:
            self.reset(titles[0], title)
            roots = [locus.poses[:, axes[0]] / scales[0] for locus in scan.curves if measure in ("least", locus.loss)]
            x = np.concatenate([centres[0], *roots])  # a margin's dip to zero can be narrower than the grid
            y = np.pad(values, (0, len(x) - len(values)))
            self.curve(np.sort(x), y[x.argsort()], theme.colours.accent)
            self.item.setYRange(0, float(np.nan_to_num(values).max()) or 1)
        else:
            self.reset(*titles)
            self.heat_map(values, centres[0].tolist(), centres[1].tolist(), title, from_zero=True)
            if measure == "condition":  # which is drawn as a capped logarithm
                self.read_with(Cells((*self.labels, measure), centres[0].tolist(), centres[1].tolist(), scan.condition))
            self.item.setRange(xRange=centres[0][[0, -1]], yRange=centres[1][[0, -1]], padding=0.02)
            if len(scan.limit_outline):
                self._draw(scan.limit_outline, theme.colours.text, "Limits")
        self._draw_loci(scan)
        self._marker = self.markers(np.empty(0), np.empty(0), "#ffffff", 9)

    def _draw_loci(self, scan: SingularityMap) -> None:
        """Points also get an empty curve, which puts their kind in the legend."""
        named = set()
        for locus in scan.curves:
            places, colour = locus.poses[:, self._axes], COLOURS[locus.loss]
            segments = places[locus.cells] if locus.shape == "curve" else np.empty((0, 2, 2))
            self._draw(segments, colour, "" if locus.loss in named else locus.loss.capitalize())
            named.add(locus.loss)
            if locus.shape == "points":
                x, *y = (places / self._scales).T
                self.markers(x, y[0] if y else np.zeros(len(x)), colour)

    def _draw(self, segments: Array, colour: str, name: str) -> None:
        gaps = np.full((len(segments), 1, 2), np.nan)
        x, y = np.concatenate([segments / self._scales, gaps], axis=1).reshape(-1, 2).T
        self.curve(x, y, colour, name)

    def show_pose(self, c: Configuration) -> None:
        if self._shown and self._shown[0] is c.machine:
            place = c.pose[self._axes] / self._scales
            if len(place) == 1:
                self.set_cursor(place[0])
            else:
                self._marker.setData(place[:1], place[1:], pen="k")

    def _choose(self, x: float, y: float) -> None:
        if self._shown is None:
            return
        machine, scan = self._shown
        pose, axes = scan.pose.copy(), self._axes
        pose[axes] = np.array([x, y])[: len(axes)] * self._scales
        if scan.curves:
            singular = np.concatenate([locus.poses for locus in scan.curves])
            gaps = norm((singular - pose)[:, axes] / (scan.upper - scan.lower)[: len(axes)])
            pose = singular[gaps.argmin()] if gaps.min() < _SNAP else pose
        self.chosen.emit(scan.start(machine), pose)
