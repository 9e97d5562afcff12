"""A linkage's bodies: flat links stacked in layers on their pins, each in the colour of its group."""

import cmath
from collections.abc import Iterator

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points
from kinematics.basics.rotations import about_axis
from kinematics.families.linkage.dyads import Frame, Placement, Plane
from kinematics.families.linkage.model import Linkage, xy
from kinematics.model.shapes import Finish, Labels, Part, Plate, Rods


class Drawing:
    def __init__(self, linkage: Linkage) -> None:
        self._linkage, structure = linkage, linkage.structure
        self._r = r = linkage.size / 62  # half a link's width
        blocks = [block for _, block in structure.sliders.values()]
        guides = [guide for guide, _ in structure.sliders.values()]
        self._layers = {structure.ground: 0}
        # Each link lies a layer above those that it is joined to. Guides are laid first, and then their blocks.
        for link in sorted(linkage.moving, key=lambda link: (link not in guides, link not in blocks)):
            joined = [other for joint in structure.links[link] for other in structure.carriers[joint]]
            joined += [guide for guide, block in structure.sliders.values() if block == link]
            self._layers[link] = 1 + max(self._layers.get(other, 0) for other in (structure.ground, *joined))
        carriers = list(structure.carriers.values())
        # Each joint's pin runs from its lowest link to its highest, and has that one's colour.
        self._tops = np.array([max(self._height(link) for link in links) + 0.6 * r for links in carriers])
        self._feet = np.array([min(self._height(link) for link in links) for links in carriers])
        self._legs = [structure.group_of(max(links, key=self._layers.__getitem__)) for links in carriers]
        self._rails = dict(self._rail_ends())

    def _height(self, link: str) -> float:
        return 0.7 * self._r * self._layers[link]

    def _rail_ends(self) -> Iterator[tuple[str, Plane]]:
        """The ends of each guide as drawn, long enough for its slider's stroke."""
        linkage = self._linkage
        for name, slider in linkage.spec.geometry.sliders.items():
            placed, rooms = linkage.place(np.linspace(-np.pi, np.pi, 181), linkage.drawn_signs)
            stroke = np.append(np.broadcast_to(linkage.slide(name, placed), 181)[(rooms >= 0).all(axis=1)], 0)
            ends = np.clip([stroke.min(), stroke.max()], -1.5 * linkage.size, 1.5 * linkage.size)
            ends += np.array([-4, 4]) * self._r
            yield name, linkage.joints[slider.joint] + ends * linkage.dimensions.directions[name]

    def _lifted(self, points: Plane, height: Array | float) -> Points:
        lifted = np.empty((*np.shape(points), 3))
        lifted[..., :2], lifted[..., 2] = xy(points + self._linkage.origin), height
        return lifted

    def _plate(self, link: str, frame: Frame, corners: Plane, border: float, finish: Finish, rise: float = 0) -> Plate:
        """A plate in a link's layer. Its `border` and its `rise` above that layer are in half widths."""
        bottom = self._height(link) + rise * self._r
        leg = self._linkage.structure.group_of(link) if finish is Finish.LEG else None
        position, rotation = self._lifted(frame.shift, 0), about_axis(2, np.angle(frame.turn))
        return Plate(xy(corners), border * self._r, bottom, bottom + 0.6 * self._r, finish, position, rotation, leg)

    def _links(self, placed: Placement) -> Iterator[Part]:
        linkage, r = self._linkage, self._r
        ground, shapes = linkage.structure.ground, linkage.dimensions.shapes
        for pivot in shapes[ground].values():
            stand = pivot + r * np.array([0, -2.2 - 3.2j, 2.2 - 3.2j])
            yield self._plate(ground, placed[ground], stand, 0.9, Finish.FRAME)
        for link in linkage.moving:
            joints = np.array(list(shapes[link].values()))
            bars = [[start, end] for end in range(len(joints)) for start in range(min(end, 2))] or [[0]]
            yield from (self._plate(link, placed[link], joints[bar], 0.85, Finish.LEG) for bar in bars)
            if len(joints) > 2:  # a plain web, which the ghosts leave out
                yield self._plate(link, placed[link], joints, 0.3, Finish.FRAME, -0.1)

    def _sliders(self, placed: Placement) -> Iterator[Part]:
        linkage, r = self._linkage, self._r
        for name, (guide, block) in linkage.structure.sliders.items():
            along, ends = linkage.dimensions.directions[name], self._rails[name]
            joint = linkage.joints[linkage.spec.geometry.sliders[name].joint]
            outline = joint + r * along * np.array([2.6 + 1.5j, 2.6 - 1.5j, -2.6 + 1.5j, -2.6 - 1.5j])
            yield self._plate(block, placed[block], outline, 0.3, Finish.LEG, -0.05)
            fixed = guide == linkage.structure.ground
            yield self._plate(guide, placed[guide], ends, 1.1, Finish.FRAME if fixed else Finish.LEG, -0.05)
            yield self._plate(guide, placed[guide], ends, 0.35, Finish.DARK, 0.02)
            if not fixed:  # an arm from the link to the nearest point of its guide
                centre = linkage.centres[guide]
                share = np.clip(((centre - ends[0]) / (ends[1] - ends[0])).real, 0, 1)
                arm = np.array([centre, ends[0] + share * (ends[1] - ends[0])])
                yield self._plate(guide, placed[guide], arm, 0.9, Finish.LEG, -0.1)

    def parts(self, placed: Placement) -> list[Part]:
        linkage, r = self._linkage, self._r
        points = np.moveaxis(linkage.points(placed), 0, -1)
        feet, tops = self._lifted(points, self._feet), self._lifted(points, self._tops)
        return [
            *self._links(placed),
            *self._sliders(placed),
            Rods(tops - 0.55 * r * EZ, tops + 0.1 * r * EZ, 1.25 * r, Finish.LEG, self._legs),
            Rods(tops, tops + 0.2 * r * EZ, 0.8 * r, Finish.DARK),
            Rods(feet, tops + 0.35 * r * EZ, 0.5 * r, Finish.STEEL),
            Labels(self._lifted(points + 3.6 * r * cmath.rect(1, 2.2), self._tops), list(linkage.joints)),
        ]
