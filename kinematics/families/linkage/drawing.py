"""A linkage's bodies: flat links stacked in layers on their pins, each in the colour of its group."""

import cmath
from collections.abc import Iterator, Mapping

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points
from kinematics.basics.rotations import about_axis
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.dyads import Frame, Placement, Plane
from kinematics.families.linkage.model import Linkage, xy
from kinematics.model.shapes import Finish, Labels, Part, Plate, Rods


class Drawing:
    def __init__(self, linkage: Linkage) -> None:
        self._linkage, graph = linkage, linkage.graph
        self._r = r = linkage.size / 62  # half a link's width
        blocks = [block for _, block in graph.sliders.values()]
        guides = [guide for guide, _ in graph.sliders.values()]
        self._layers = {graph.ground: 0}
        # Each link lies a layer above those that it is joined to. Guides are laid first, and then their blocks.
        for link in sorted(linkage.moving, key=lambda link: (link not in guides, link not in blocks)):
            joined = [other for joint in graph.links[link] for other in graph.carriers[joint]]
            joined += [guide for guide, block in graph.sliders.values() if block == link]
            self._layers[link] = 1 + max(self._layers.get(other, 0) for other in (graph.ground, *joined))
        carriers = list(graph.carriers.values())
        # Each joint's pin runs from its lowest link to its highest, and has that one's colour.
        self._tops = np.array([max(self._height(link) for link in links) + 0.6 * r for links in carriers])
        self._feet = np.array([min(self._height(link) for link in links) for links in carriers])
        self._legs = [graph.group_of(max(links, key=self._layers.__getitem__)) for links in carriers]
        self._cylinders = {drive.pair for drive in graph.drives if drive.cylinder}

    def _height(self, link: str) -> float:
        return 0.7 * self._r * self._layers[link]

    def _rail_ends(self, slider: Pair, travels: Array) -> Plane:
        """The ends of a guide as drawn, long enough for those travels of its slider."""
        linkage = self._linkage
        ends = np.clip([travels.min(initial=0), travels.max(initial=0)], -1.5 * linkage.size, 1.5 * linkage.size)
        ends += np.array([-4, 4]) * self._r
        rail: Plane = linkage.place_of(slider) + ends * linkage.dimensions.directions[slider.name]
        return rail

    def _lifted(self, points: Plane, height: Array | float) -> Points:
        lifted = np.empty((*np.shape(points), 3))
        lifted[..., :2], lifted[..., 2] = xy(points + self._linkage.origin), height
        return lifted

    def _plate(self, link: str, frame: Frame, corners: Plane, border: float, finish: Finish, rise: float = 0) -> Plate:
        """A plate in a link's layer. Its `border` and its `rise` above that layer are in half widths."""
        bottom = self._height(link) + rise * self._r
        leg = self._linkage.graph.group_of(link) if finish is Finish.LEG else None
        position, rotation = self._lifted(frame.shift, 0), about_axis(2, np.angle(frame.turn))
        return Plate(xy(corners), border * self._r, bottom, bottom + 0.6 * self._r, finish, position, rotation, leg)

    def _links(self, placed: Placement) -> Iterator[Part]:
        linkage, r = self._linkage, self._r
        ground, shapes = linkage.graph.ground, linkage.dimensions.shapes
        for pivot in shapes[ground].values():
            stand = pivot + r * np.array([0, -2.2 - 3.2j, 2.2 - 3.2j])
            yield self._plate(ground, placed[ground], stand, 0.9, Finish.FRAME)
        for link in linkage.moving:
            joints = np.array(list(shapes[link].values()))
            bars = [[start, end] for end in range(len(joints)) for start in range(min(end, 2))] or [[0]]
            yield from (self._plate(link, placed[link], joints[bar], 0.85, Finish.LEG) for bar in bars)
            if len(joints) > 2:  # a plain web, which the ghosts leave out
                yield self._plate(link, placed[link], joints, 0.3, Finish.FRAME, -0.1)

    def _cylinder(self, placed: Placement, barrel: str, piston: str, travels: Array) -> Iterator[Part]:
        """The barrel stops short of the piston's joint at the least of its travels."""
        linkage, r = self._linkage, self._r
        foot, head, along = linkage.centres[barrel], linkage.centres[piston], linkage.dimensions.directions[piston]
        drawn = abs(head - foot)
        mouth = foot + along * float(np.clip(drawn + travels.min(initial=0) - 3 * r, 0.4 * drawn, 0.7 * drawn))
        across = 1j * along * r
        tube = np.array([foot + across, foot - across, mouth + across, mouth - across])
        yield self._plate(barrel, placed[barrel], tube, 0.4, Finish.LEG, -0.05)
        yield self._plate(barrel, placed[barrel], mouth + np.array([1.1, -1.1]) * across, 0.5, Finish.DARK, 0.02)
        ends = np.broadcast_arrays(placed[barrel].at(mouth), placed[piston].at(head))
        start, end = (self._lifted(point[..., None], self._height(barrel)) for point in ends)
        yield Rods(start, end, 0.55 * r, Finish.STEEL)

    def _sliders(self, placed: Placement, strokes: Mapping[str, Array]) -> Iterator[Part]:
        linkage, r = self._linkage, self._r
        for name, (guide, block) in linkage.graph.sliders.items():
            if name in self._cylinders:
                yield from self._cylinder(placed, guide, block, strokes[name])
                continue
            along, ends = linkage.dimensions.directions[name], self._rail_ends(Pair(name, True), strokes[name])
            joint = linkage.place_of(Pair(name, True))
            outline = joint + r * along * np.array([2.6 + 1.5j, 2.6 - 1.5j, -2.6 + 1.5j, -2.6 - 1.5j])
            yield self._plate(block, placed[block], outline, 0.3, Finish.LEG, -0.05)
            fixed = guide == linkage.graph.ground
            yield self._plate(guide, placed[guide], ends, 1.1, Finish.FRAME if fixed else Finish.LEG, -0.05)
            yield self._plate(guide, placed[guide], ends, 0.35, Finish.DARK, 0.02)
            if not fixed:  # an arm from the link to the nearest point of its guide
                centre = linkage.centres[guide]
                share = np.clip(((centre - ends[0]) / (ends[1] - ends[0])).real, 0, 1)
                arm = np.array([centre, ends[0] + share * (ends[1] - ends[0])])
                yield self._plate(guide, placed[guide], arm, 0.9, Finish.LEG, -0.1)

    def parts(self, placed: Placement, strokes: Mapping[str, Array]) -> list[Part]:
        linkage, r = self._linkage, self._r
        points = np.moveaxis(linkage.points(placed), 0, -1)
        feet, tops = self._lifted(points, self._feet), self._lifted(points, self._tops)
        return [
            *self._links(placed),
            *self._sliders(placed, strokes),
            Rods(tops - 0.55 * r * EZ, tops + 0.1 * r * EZ, 1.25 * r, Finish.LEG, self._legs),
            Rods(tops, tops + 0.2 * r * EZ, 0.8 * r, Finish.DARK),
            Rods(feet, tops + 0.35 * r * EZ, 0.5 * r, Finish.STEEL),
            Labels(self._lifted(points + 3.6 * r * cmath.rect(1, 2.2), self._tops), list(linkage.joints)),
        ]
