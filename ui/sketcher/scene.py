"""A sketch as a kinematic diagram. Sizes are in half widths of a link."""

from collections.abc import Iterator, Sequence

import numpy as np

from kinematics.families.linkage.dyads import Plane
from kinematics.families.linkage.model import xy
from kinematics.families.linkage.sketch import Piece, Sketch
from kinematics.families.linkage.sketch_picking import BLOCK_LENGTH, MOTOR_RADIUS, bars, motor_place
from kinematics.families.linkage.spec import Crank, DrivenSlider
from kinematics.model.shapes import Finish, Plate
from ui.scene_items import Arrows, Caption, Item, Lines, Parts
from ui.sketcher.marks import lifted, load_arrows, marks, polyline, turning_arrow
from ui.theme import leg_colour, theme

_GUIDE = 11  # from a block's joint to each end of its guide
_RING = np.exp(1j * np.linspace(0, 2 * np.pi, 25))
# Heights, from the back to the front. Each bar lies a little above the last, so that crossing ones do not flicker.
_STANDS, _HALO, _WEBS, _BLOCKS, _BARS, _PINS = 0.0, 0.4, 0.8, 1.2, 1.6, 3.0


class Diagram:
    def __init__(self, sketch: Sketch, half_width: float, colours: dict[str, int]) -> None:
        """`colours` gives each moving link's leg."""
        self._sketch, self._r, self._legs = sketch, half_width, colours

    def items(self, selected: Piece | None) -> list[Item]:
        sketch, r = self._sketch, self._r
        return [
            *self._ground(),
            *self._links(),
            *self._drives(),
            *self._joints(),
            *(self._highlight(selected) if selected else ()),
            *marks(sketch, {}, r),
        ]

    def _plate(self, corners: Sequence[complex], border: float, height: float) -> Plate:
        r = self._r
        return Plate(xy(np.array(corners)), border * r, height * r, (height + 0.3) * r, Finish.LEG)

    def _colour(self, link: str) -> str:
        return leg_colour(self._legs[link]) if link in self._legs else theme.colours.muted

    def _ground(self) -> Iterator[Item]:
        r, pivots = self._r, self._sketch.shapes[self._sketch.ground].values()
        if pivots:
            stands = [self._plate([at, at + r * (-1.9 - 3j), at + r * (1.9 - 3j)], 0.5, _STANDS) for at in pivots]
            yield Parts(stands, theme.colours.frame)
            hatching = np.concatenate([self._hatched(at - 3.6j * r, 1, 3) for at in pivots])
            yield Lines(lifted(hatching), theme.colours.muted, 1.4)

    def _hatched(self, middle: complex, along: complex, half_length: int) -> Plane:
        """A line with strokes on its right, which marks it as fixed."""
        feet = middle + self._r * along * np.arange(-half_length, half_length + 1)
        strokes = np.stack([feet, feet - self._r * along * (0.8 + 0.9j)], axis=-1)
        return np.concatenate([strokes, [[feet[0], feet[-1]]]])

    def _block(self, name: str) -> list[complex]:
        sketch, half = self._sketch, BLOCK_LENGTH + 0.4
        corners = (half + 1.5j, half - 1.5j, -half + 1.5j, -half - 1.5j)
        joint, along = sketch.joints[sketch.sliders[name].joint], sketch.guide_direction(name)
        return [joint + self._r * along * corner for corner in corners]

    def _links(self) -> Iterator[Item]:
        sketch, r = self._sketch, self._r
        for number, link in enumerate(link for link in sketch.links if link != sketch.ground):
            height, places = _BARS + number / len(sketch.links), list(sketch.shapes[link].values())
            plates = [self._plate(bar, 0.8, height) for bar in bars(sketch, link, r)]
            if link in sketch.sliders:
                plates.append(self._plate(self._block(link), 0.2, _BLOCKS))
            yield Parts(plates or [self._plate(places, 2, height)], self._colour(link))
            if len(places) > 2:
                yield Parts([self._plate(places, 0.1, _WEBS)], self._colour(link), 0.25)
        for name, slider in sketch.sliders.items():
            joint, along = sketch.joints[slider.joint], sketch.guide_direction(name)
            sides = joint + r * along * np.array([[-_GUIDE + 2j, _GUIDE + 2j], [-_GUIDE - 2j, _GUIDE - 2j]])
            if slider.link == sketch.ground:
                sides = np.concatenate([sides, self._hatched(joint - 2j * r * along, along, _GUIDE)])
            yield Lines(lifted(sides), self._colour(slider.link), 1.6)

    def _drives(self) -> Iterator[Item]:
        sketch, r = self._sketch, self._r
        for index, drive in enumerate(sketch.drives):
            colour = leg_colour(index)
            if isinstance(drive, Crank):
                yield turning_arrow(motor_place(sketch, drive), MOTOR_RADIUS * r, drive.rpm, colour)
            elif isinstance(drive, DrivenSlider):
                along = r * sketch.guide_direction(drive.slider)
                beside = sketch.joints[sketch.sliders[drive.slider].joint] + MOTOR_RADIUS * 1j * along
                yield Arrows(lifted(beside - 4 * along)[None], lifted(beside + 4 * along)[None], colour, on_top=True)
            else:
                foot, head = (sketch.joints[joint] for joint in drive.cylinder)
                yield Parts([self._plate([foot, head], 0.45, _WEBS)], theme.colours.frame)
                yield Parts([self._plate([foot, foot + 0.55 * (head - foot)], 1.2, _BLOCKS)], colour)

    def _joints(self) -> Iterator[Item]:
        joints = self._sketch.joints
        if joints:
            yield Parts([self._plate([at], 1.05, _PINS) for at in joints.values()], theme.colours.dark)
            yield Parts([self._plate([at], 0.6, _PINS + 0.4) for at in joints.values()], theme.colours.steel)
        yield from (Caption(lifted(at), name) for name, at in joints.items())

    def _highlight(self, piece: Piece) -> Iterator[Item]:
        halo = [self._plate(corners, border, _HALO) for corners, border in self._extent(piece)]
        yield Parts(halo, theme.colours.accent, 0.35)
        if piece.kind == "mass":
            yield Caption(
                lifted(self._sketch.centre_of_mass(piece.name)), f"{self._sketch.masses[piece.name].mass:g} kg"
            )

    def _extent(self, piece: Piece) -> list[tuple[Sequence[complex], float]]:
        """The corners and the border of each plate that would cover it."""
        sketch, (kind, name) = self._sketch, piece
        if kind == "joint":
            return [([sketch.joints[name]], 2.8)]
        if kind == "mass":
            return [([sketch.centre_of_mass(name)], 2.8)]
        if kind == "load":
            return [(load_arrows(sketch, {}, self._r)[int(name)], 1.6)]
        if kind == "link":
            places = list(sketch.shapes[name].values())
            if name == sketch.ground:
                return [([place], 4.5) for place in places]
            return [(places + (self._block(name) if name in sketch.sliders else []), 1.8)]
        drive = sketch.drives[int(name)]
        if isinstance(drive, Crank):
            return [([motor_place(sketch, drive)], MOTOR_RADIUS + 1.2)]
        if isinstance(drive, DrivenSlider):
            return [(self._block(drive.slider), 2.6)]
        return [([sketch.joints[joint] for joint in drive.cylinder], 2.2)]


def pointer(start: complex | None, place: complex, half_width: float, text: str) -> list[Item]:
    """Where a click would land, with a line from the last one."""
    segments = polyline(place + 0.8 * half_width * _RING)
    if start is not None:
        segments = np.concatenate([segments, [[start, place]]])
    return [Lines(lifted(segments), theme.colours.accent, 2.0, on_top=True), Caption(lifted(place), text)]
