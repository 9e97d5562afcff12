"""A linkage's shapes as it is drawn: flat links on their pins, each in the colour of its group."""

import cmath
import itertools
from collections.abc import Mapping

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.bodies import body_name
from kinematics.families.linkage.dyads import Plane
from kinematics.families.linkage.model import Linkage, xy
from kinematics.model.drawing import hardware
from kinematics.model.link_shapes import Shapes
from kinematics.model.shapes import Bars, Finish, Labels, Part, Plate, Rods

_THICK = 0.6  # a link's thickness, in half widths
_ON_GUIDE = 1.0  # how far a block lies above its guide, in half widths


class Drawing:
    """Every link lies at one height, but for blocks on their guides, until the layers are stacked."""

    def __init__(self, linkage: Linkage, strokes: Mapping[str, Array]) -> None:
        """`strokes` are the travels of each slider, for which its guide must be long enough."""
        self._linkage, graph = linkage, linkage.graph
        self._r = linkage.size / 62  # half a link's width
        self.shapes = Shapes()
        cylinders = {drive.pair for drive in graph.drives if drive.cylinder}
        self._heights = dict.fromkeys(graph.links, 0.0)
        for _, (name, (guide, block)) in itertools.product(graph.sliders, graph.sliders.items()):  # to settle chains
            self._heights[block] = self._heights[guide] + (name not in cylinders) * _ON_GUIDE * self._r
        self._add_links()
        self._add_pins()
        for name, (guide, block) in graph.sliders.items():
            if name in cylinders:
                self._add_cylinder(guide, block, strokes[name])
            else:
                self._add_slider(name, guide, block, strokes[name])

    def _add(self, link: str, *parts: Part) -> None:
        self.shapes.add(body_name(self._linkage, link), *parts)

    def _span(self, first: str, second: str, rods: Rods, *, solid: bool = False) -> None:
        self.shapes.span(body_name(self._linkage, first), body_name(self._linkage, second), rods, solid=solid)

    def _on(self, link: str, points: Plane | complex) -> Points:
        """Points in the middle of a link's thickness."""
        flat = xy(np.atleast_1d(points) + self._linkage.origin)
        return np.column_stack([flat, np.full(len(flat), self._heights[link])])

    def _legs(self, link: str) -> tuple[int]:
        return (self._linkage.graph.group_of(link),)

    def _add_plate(self, link: str, corners: Plane, border: float, finish: Finish, rise: float = 0) -> None:
        """Its `border` and its `rise` above the link's height are in half widths."""
        r, leg = self._r, self._legs(link)[0] if finish is Finish.LEG else None
        bottom, origin = (rise - _THICK / 2) * r, self._on(link, 0j)[0]
        self._add(link, Plate(xy(corners), border * r, bottom, bottom + _THICK * r, finish, origin, leg=leg))

    def _add_links(self) -> None:
        linkage, r = self._linkage, self._r
        ground, outlines = linkage.graph.ground, linkage.dimensions.shapes
        for pivot in outlines[ground].values():
            self._add_plate(ground, pivot + r * np.array([0, -2.2 - 3.2j, 2.2 - 3.2j]), 0.9, Finish.FRAME)
        for link in linkage.moving:
            joints = np.array(list(outlines[link].values()))
            for bar in [[start, end] for end in range(len(joints)) for start in range(min(end, 2))] or [[0]]:
                self._add_plate(link, joints[bar], 0.85, Finish.LEG)
            if len(joints) > 2:  # a plain web, which the ghosts leave out
                self._add_plate(link, joints, 0.3, Finish.FRAME, -0.1)

    def _add_pins(self) -> None:
        """Each link has a boss with the pin's head at each of its joints."""
        linkage, r, up = self._linkage, self._r, self._r * EZ
        for joint, links in linkage.graph.carriers.items():
            place = linkage.dimensions.shapes[links[0]][joint]
            for link in links:
                at = self._on(link, place)
                if link != linkage.graph.ground:
                    self._add(link, Rods(at - 0.25 * up, at + 0.36 * up, 1.25 * r, Finish.LEG, self._legs(link)))
                self._add(link, Rods(at, at + 0.42 * up, 0.8 * r, Finish.DARK))
                self._add(link, Rods(at, at + 0.48 * up, 0.5 * r, Finish.STEEL))
            for first, second in itertools.pairwise(links):
                self._span(first, second, Rods(self._on(first, place), self._on(second, place), 0.48 * r, Finish.STEEL))
            self._add(links[0], Labels(self._on(links[0], place + 3.6 * r * cmath.rect(1, 2.2)), [joint]))

    def _add_cylinder(self, barrel: str, piston: str, travels: Array) -> None:
        """The barrel stops short of the piston's joint at the least of its travels."""
        r, centres = self._r, self._linkage.centres
        foot, head = self._on(barrel, centres[barrel]), self._on(piston, centres[piston])
        shortest = hardware.retracted(foot, head, abs(centres[piston] - centres[barrel]) + travels.min(initial=0))
        mouth, collar = (foot + share * hardware.BARREL * shortest for share in (1, 0.94))
        self._add(barrel, Bars(foot, collar, EZ, 0.9 * _THICK * r, 2.8 * r, Finish.LEG, self._legs(barrel)))
        self._add(barrel, Bars(collar, mouth, EZ, _THICK * r, 3.2 * r, Finish.DARK))
        rod, stage = hardware.pistons(foot, head, shortest, 0.25 * r)
        self._add(piston, Bars(rod.start, rod.end, EZ, 0.8 * _THICK * r, 1.1 * r, Finish.STEEL))
        self._span(barrel, piston, stage, solid=True)

    def _add_slider(self, name: str, guide: str, block: str, travels: Array) -> None:
        linkage, r = self._linkage, self._r
        along, joint = linkage.dimensions.directions[name], linkage.place_of(Pair(name, True))
        reach = np.clip([travels.min(initial=0), travels.max(initial=0)], -1.5 * linkage.size, 1.5 * linkage.size)
        ends = joint + (reach + np.array([-4, 4]) * r) * along
        outline = joint + r * along * np.array([2.6 + 1.5j, 2.6 - 1.5j, -2.6 + 1.5j, -2.6 - 1.5j])
        self._add_plate(block, outline, 0.3, Finish.LEG, -0.05)
        fixed = guide == linkage.graph.ground
        self._add_plate(guide, ends, 1.1, Finish.FRAME if fixed else Finish.LEG, -0.05)
        self._add_plate(guide, ends, 0.35, Finish.DARK, 0.02)
        groove = Rods(self._on(guide, ends.mean()), self._on(guide, joint), 0.25 * r, Finish.DARK)
        self._span(guide, block, groove)  # should it run off the end
        if not fixed:  # an arm from the link to the nearest point of its guide
            centre = linkage.centres[guide]
            share = np.clip(((centre - ends[0]) / (ends[1] - ends[0])).real, 0, 1)
            self._add_plate(guide, np.array([centre, ends[0] + share * (ends[1] - ends[0])]), 0.9, Finish.LEG, -0.1)
