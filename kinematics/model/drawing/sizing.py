"""Links at the sizes that a design's `[shapes]` asks for, however their family draws them.

A link's **stock** is what it is mainly made of: its longest bar or its widest plate. The keys size that, and
whatever else of the link is like it or in line with it.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Points, cross, norm, unit
from kinematics.basics.errors import listed
from kinematics.model.drawing.layers import layer_groups
from kinematics.model.drawing.slimming import slim_rods
from kinematics.model.link_shapes import Shapes
from kinematics.model.links import link_groups, links, named_links
from kinematics.model.shape_tables import LinkShape
from kinematics.model.shapes import Balls, Bars, Finish, Plate, Rods, Solid
from kinematics.model.structure import BASE, SLIDING, Joint, JointType, Structure, is_type, point_on

_ON_LINE = 1e-6  # in sizes
_PAINTED = Finish.LEG, Finish.PLATFORM, Finish.FRAME
_STAGE = 0.9  # an inner stage's radius, as a share of its piston's or its barrel's


class Sizer:
    """It changes the shapes that it is given."""

    def __init__(self, shapes: Shapes, structure: Structure, planar: bool) -> None:
        self.shapes, self._structure, self._planar = shapes, structure, planar
        self._links, self._near = links(structure), _ON_LINE * structure.size
        self._unlayered = layer_groups(structure)[0] if planar else list(self._links)
        self.layers: dict[str, int] = {}  # those that the design gives
        self.sized: set[str] = set()  # the links whose bars have a radius from the design
        self.notes: list[str] = []  # of keys that do not apply, which an edit of the geometry can bring about

    def apply(self, tables: Mapping[str, LinkShape]) -> None:
        """A name for one link overrides one that stands for several, key by key."""
        given: dict[str, dict[str, float]] = {}
        groups = link_groups(self._structure) if tables else {}
        named = {name: [e.name for leg in named_links(groups, name, f"shapes.{name}") for e in leg] for name in tables}
        for name in sorted(tables, key=lambda name: -len(named[name])):
            values = tables[name].model_dump(exclude_none=True)
            known = {link: self.sizes(link) for link in named[name]}
            for link, keys in known.items():
                given[link] = given.get(link, {}) | {key: value for key, value in values.items() if key in keys}
            choices = list(dict.fromkeys(key for keys in known.values() for key in keys))
            instead = f"its sizes are {listed(choices)}" if choices else "it has no sizes"
            self.notes += (f"shapes.{name}.{key} has no effect: {instead}." for key in values if key not in choices)
        for link, values in given.items():
            self._size(link, values)
        self.sized = {link for link, values in given.items() if "radius" in values}
        if not self._planar:
            slim_rods(self.shapes, self._structure, self.sized)

    def sizes(self, link: str) -> dict[str, float]:
        """The keys that apply to a link, with the values that it has. A layer's is 0 until the layers are stacked."""
        stock, sizes = self._stock(link), dict[str, float]()
        if isinstance(stock, Plate):
            sizes = {"radius" if stock.finish is Finish.LEG else "border": stock.border}
            sizes["thickness"] = stock.top - stock.bottom
        elif isinstance(stock, Bars) and self._planar:
            sizes = {"radius": float(stock.depth) / 2, "thickness": float(stock.width)}
        elif stock is not None:
            sizes = {"radius": _radius(stock)}
        if isinstance(stock, Rods | Bars) and (root := self._root(link, stock)) is not None:
            ends = [end for each in self._in_line(link, stock) for end in (each.start[0], each.end[0])]
            sizes["length"] = float(norm(np.array(ends) - root).max())
        if joints := self._joint_solids(link):
            sizes["joint"] = max(float(solid.radius) for group in joints for _, solid in group)
        sizes |= {"stand": 1.0} if link == BASE else {}
        return sizes | ({} if link in self._unlayered else {"layer": self.layers.get(link, 0)})

    def _size(self, link: str, values: Mapping[str, float]) -> None:
        if not values.get("stand", True):
            self._remove_stand()
        if "layer" in values:
            self.layers[link] = int(values["layer"])
        if "joint" in values:
            for group in self._joint_solids(link):
                factor = values["joint"] / max(float(solid.radius) for _, solid in group)
                for owner, solid in group:
                    self._swap(owner, solid, replace(solid, radius=factor * solid.radius))
        stock = self._stock(link)
        if isinstance(stock, Plate):
            self._size_plates(link, stock, values.get("thickness"), values.get("border", values.get("radius")))
        elif stock is not None:
            if "length" in values:
                self._stretch(link, stock, values["length"] / self.sizes(link)["length"])
            if isinstance(stock, Bars) and self._planar:
                self._size_flat_bars(link, stock, values.get("thickness"), values.get("radius"))
            elif "radius" in values:
                self._size_bars(link, stock, values["radius"])

    def _remove_stand(self) -> None:
        """The base's frame, and the footings on its plates."""
        own = self.shapes.solids.get(BASE, [])
        plates = [each for each in own if isinstance(each, Plate) and each.finish is Finish.FRAME]

        def is_footing(solid: Solid) -> bool:
            if not (isinstance(solid, Rods) and solid.finish is Finish.DARK):
                return False
            heights = ((solid.start[0] - each.position) @ each.rotation[:, 2] - each.top for each in plates)
            return any(abs(height) < self._near for height in heights)

        self.shapes.solids[BASE] = [each for each in own if each.finish is not Finish.FRAME and not is_footing(each)]

    def _swap(self, link: str, old: Solid, new: Solid) -> None:
        self.shapes.solids[link] = [new if each is old else each for each in self.shapes.solids[link]]

    def _stock(self, link: str) -> Rods | Bars | Plate | None:
        own = [each for each in self.shapes.solids.get(link, ()) if each.finish is not Finish.OBSTACLE]
        if plates := [each for each in own if isinstance(each, Plate)]:
            return max(
                plates, key=lambda each: (each.finish is Finish.LEG, each.finish in _PAINTED, np.ptp(each.corners))
            )
        bars = [each for each in own if isinstance(each, Rods | Bars)]
        runs: dict[tuple[object, ...], float] = {}  # the whole length of each kind, as a curved link is in pieces
        for bar in bars:
            runs[_kind(bar)] = runs.get(_kind(bar), 0.0) + _length(bar) * (3 if bar.finish in _PAINTED else 1)
        return max(bars, key=lambda bar: (runs[_kind(bar)], _length(bar)), default=None)

    def _in_line(self, link: str, stock: Rods | Bars) -> list[Rods | Bars]:
        bars = (each for each in self.shapes.solids[link] if isinstance(each, Rods | Bars))
        return [each for each in bars if self._lies_on(each, stock.start[0], unit(stock.end - stock.start)[0])]

    def _lies_on(self, bar: Rods | Bars, point: Points, way: Points) -> bool:
        return bool(norm(cross(np.vstack([bar.start, bar.end]) - point, way)).max() < self._near)

    def _root(self, link: str, stock: Rods | Bars) -> Points | None:
        """The point of its axis from which a barrel or a piston reaches out; None for any other link."""
        structure, own, way = self._structure, self._links[link], unit(stock.end - stock.start)[0]
        if not any(span.solid and link in span.links for span in self.shapes.spans) or link == BASE:
            return None
        if own.rod is not None:
            points = [] if structure.rods[own.rod].cable else [structure.rods[own.rod].ends[own.end]]
        else:
            points = [point_on(e, link) for e in structure.bodies[link] if not is_type(e, JointType.PRISMATIC)]
        return stock.start[0] + ((points[0] - stock.start[0]) @ way) * way if len(points) == 1 else None

    def _stretch(self, link: str, stock: Rods | Bars, factor: float) -> None:
        root = self._root(link, stock)
        assert root is not None
        for bar in self._in_line(link, stock):
            start, end = (root + factor * (point - root) for point in (bar.start, bar.end))
            self._swap(link, bar, replace(bar, start=start, end=end))
        for index, span in enumerate(self.shapes.spans):
            if span.solid and span.links[0] == link:  # an inner stage starts inside its barrel
                start = root + min(factor, 1) * (span.rod.start - root)
                self.shapes.spans[index] = span._replace(rod=replace(span.rod, start=start))

    def _size_bars(self, link: str, stock: Rods | Bars, radius: float) -> None:
        """They become round. Nothing in line with them is left thicker."""
        in_line, factor = self._in_line(link, stock), radius / _radius(stock)
        for bar in [each for each in self.shapes.solids[link] if isinstance(each, Rods | Bars)]:
            if _kind(bar) == _kind(stock) or any(bar is each for each in in_line):
                self._swap(
                    link, bar, Rods(bar.start, bar.end, min(factor * _radius(bar), radius), bar.finish, bar.legs)
                )
        for index, span in enumerate(self.shapes.spans):
            if span.solid and link in span.links:
                is_cable = span.rod.finish is Finish.LEG
                own = _STAGE * radius if link == span.links[1] else min(_STAGE * radius, float(span.rod.radius))
                self.shapes.spans[index] = span._replace(rod=replace(span.rod, radius=radius if is_cable else own))

    def _size_flat_bars(self, link: str, stock: Bars, thickness: float | None, radius: float | None) -> None:
        taller = (thickness or stock.width) / stock.width
        wider = 2 * radius / stock.depth if radius else 1.0
        for each in self.shapes.solids[link]:
            if isinstance(each, Bars):
                self._swap(link, each, replace(each, width=taller * each.width, depth=wider * each.depth))
        self._thicken_pins(link, float(stock.start[0, 2]), float(taller))

    def _size_plates(self, link: str, stock: Plate, thickness: float | None, border: float | None) -> None:
        """A plate keeps the face that is towards its joints. In a planar machine it keeps its middle."""
        factor = thickness / (stock.top - stock.bottom) if thickness else 1.0
        joints = float(((self._structure.points(link) - stock.position) @ stock.rotation[:, 2]).mean())
        kept = (stock.bottom + stock.top) / 2 if self._planar else float(np.clip(joints, stock.bottom, stock.top))
        for plate in [each for each in self.shapes.solids[link] if isinstance(each, Plate)]:
            bottom, top = (kept + factor * (height - kept) for height in (plate.bottom, plate.top))
            wider = plate.border * (border or stock.border) / stock.border
            self._swap(link, plate, replace(plate, border=wider, bottom=bottom, top=top))
        if self._planar:
            self._thicken_pins(link, float(stock.position[2]) + kept, factor)

    def _thicken_pins(self, link: str, middle: float, factor: float) -> None:
        """The upright bosses and heads of a flat link, so that they still stand proud of it."""
        for pin in self.shapes.solids[link]:
            if isinstance(pin, Rods) and norm((pin.end - pin.start)[:, :2])[0] < self._near:
                start, end = (point * [1, 1, factor] + [0, 0, (1 - factor) * middle] for point in (pin.start, pin.end))
                self._swap(link, pin, replace(pin, start=start, end=end))

    def _joint_solids(self, link: str) -> list[list[tuple[str, Rods | Balls]]]:
        """For each of its joints, with their owners: the balls there, or else its own bosses and pins on the axis."""
        structure, own = self._structure, self._links[link]
        if own.rod is None:
            held = [(each, point_on(each, link)) for each in structure.bodies[link]]
        else:
            rod = structure.rods[own.rod]
            held = [(rod, end) for end in (rod.ends[own.end : own.end + 1] if rod.drive else rod.ends)]
        groups: dict[int, list[tuple[str, Rods | Balls]]] = {}
        for connection, point in held:
            group: list[tuple[str, Rods | Balls]] = []
            if self._planar or is_type(connection, JointType.REVOLUTE):
                axis = connection.axis if isinstance(connection, Joint) and not self._planar else np.eye(3)[2]
                pins = (each for each in self.shapes.solids.get(link, ()) if isinstance(each, Rods))
                group += [(link, pin) for pin in pins if self._lies_on(pin, point, axis)]
            elif not is_type(connection, JointType.UNIVERSAL, *SLIDING):
                for body in connection.bodies:
                    balls = (each for each in self.shapes.solids.get(body, ()) if isinstance(each, Balls))
                    group += [(body, ball) for ball in balls if norm(ball.centre[0] - point) < self._near]
            if group:
                groups[id(group[0][1])] = group  # joints that coincide share their solids
        return list(groups.values())


def _length(bar: Rods | Bars) -> float:
    return float(norm(bar.end - bar.start)[0])


def _radius(bar: Rods | Bars) -> float:
    return float(bar.radius) if isinstance(bar, Rods) else max(float(bar.width), float(bar.depth)) / 2


def _kind(bar: Rods | Bars) -> tuple[object, ...]:
    return type(bar), bar.finish, _radius(bar)
