"""Labels for a line drawing: as close to their points as they can be while they cover nothing."""

from collections.abc import Collection, Mapping

import numpy as np

from kinematics.basics.arrays import Array, unit
from kinematics.exchange.figures.annotations import arc
from kinematics.exchange.figures.lettering import Lettering
from kinematics.exchange.figures.marks import INK, MUTED, SMALL, Figure, Patch, Stroke, rough_width

_WAYS = arc(np.zeros(2), *np.eye(2), 2 * np.pi, 25)[:-1]
_GAPS = 2.5, 5.0, 9.0, 14.0, 20.0, 28.0, 38.0, 50.0, 62.0, 74.0, 86.0, 98.0
_BESIDE = 6.0  # a label that is further from its point needs a leader
_SHORT = 2  # characters, which read better upright than along their dimension


class ClearLettering(Lettering):
    """`sides` gives the only way, on paper, in which some labels may lie from their points."""

    def __init__(self, figure: Figure, sides: Mapping[str, tuple[float, float]], tints: Collection[str]) -> None:
        super().__init__(figure)
        self._sides = sides
        self._plates = [mark for mark in figure.marks if isinstance(mark, Patch) and mark.colour in tints]
        self._seen = 0

    def write(self, middle: Array, text: str, angle: float = 0.0, colour: str = INK) -> None:
        """On the colour of the plate that lies there."""
        super().write(middle, text, angle if len(text) > _SHORT else 0.0, colour)
        for plate in self._plates:
            sides, towards = np.roll(plate.points, -1, axis=0) - plate.points, middle - plate.points
            if (sides[:, 0] * towards[:, 1] > sides[:, 1] * towards[:, 0]).all():
                self.figure.marks[-2] = self.figure.marks[-2]._replace(colour=plate.colour)

    def label(self, point: Array, text: str, outwards: Array, colour: str = INK) -> None:
        self._take_new_lines()
        point = point.round(6)  # so that the last bits of a sum cannot choose the side
        half = np.array([rough_width(text) / 2 + 1, SMALL / 2 + 0.5])
        ways = _WAYS[np.argsort(-(_WAYS @ unit(outwards)).round(6), kind="stable")]
        for gap in _GAPS:
            for way in [unit(np.array(self._sides[text]))] if text in self._sides else ways:
                end = point + gap * way
                middle = end + half * way / np.abs(way).max()
                if self.cost(middle, half) == 0:
                    if gap > _BESIDE:
                        self.figure.line(point, end, colour=MUTED, width=0.35)
                    self.figure.write(middle[0], middle[1] + 0.35 * SMALL, text, colour=colour, anchor="middle")
                    self.take(np.array([middle - half, middle + half]))
                    return
        raise ValueError(f"There is no room for the label {text!r}.")

    def _take_new_lines(self) -> None:
        for mark in self.figure.marks[self._seen :]:
            if isinstance(mark, Stroke):
                for start, end in zip(mark.points[:-1], mark.points[1:], strict=True):
                    self.take_line(start.round(6), end.round(6))
        self._seen = len(self.figure.marks)
