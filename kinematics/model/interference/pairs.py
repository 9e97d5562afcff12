"""Which pairs of solids are tested.

Every link is tested against every other, and every moving one against the floor and the obstacles, except that:

- two links that meet at a joint are tested without what lies in its zone. Plates stay whole, and a bar keeps its axis
  there, so a leg that lies down on its own plate or passes through it is found. What is left beside the joint must
  only not touch, whatever gap the design asks for;
- rods that share a centre are not tested, nor a piston against its barrel, nor a carriage against its rail;
- in a planar machine, only links that lie in one layer are.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, norm
from kinematics.model.interference.neighbours import Neighbours, Zone
from kinematics.model.interference.solids import Scene
from kinematics.model.links import links
from kinematics.model.shape_tables import FLOOR
from kinematics.model.structure import BASE, Structure
from kinematics.model.topology import COINCIDENT
from kinematics.solvers.distances.nearest import UNMOVED, Search, least_distances
from kinematics.solvers.distances.solids import Solid, capsule, capsule_round, packed

_BESIDE = 2.0  # in radii of a joint's zone: a solid that comes this close is beside the joint
_FITTING = 1.5  # and one whose axis goes no further than this is part of it, as the fork of a cardan joint is
_SLENDER = 3.0  # a link is bounded as a whole if that needs a capsule at most this much wider than its widest solid
_TOGETHER = 0.12  # solids that reach no further than this from each other's centres are bounded together
_FLAT = 4.0  # a solid that is this much wider than high, and too wide for that, is a plate
_RING = 16  # solids; a base has no more than twelve like fittings round its centre
_BUILT_IN = 1e-6  # solids beside a joint that are drawn this close, or overlap, are parts of that joint


class Pairs(NamedTuple):
    search: Search  # its frames are the links', in order, and the base's holds the floor and the obstacles
    names: tuple[tuple[str, str], ...]  # the pairs of bodies
    named: Indices  # (bundles,): which of those each bundle belongs to
    beside_joint: Mask  # (bundles,)


class _Piece(NamedTuple):
    """A solid, or what a joint's zone leaves of one."""

    solid: int
    bound: int  # the capsule that it is bundled under
    beside_joint: bool = False
    is_plate: bool = False
    is_axis: bool = False  # of a bar that leads into the zone. It is tested against plates alone


class _Pair(NamedTuple):
    name: tuple[str, str]
    first: _Piece
    second: _Piece
    excusable: bool  # it is no interference if it is drawn so

    @property
    def beside_joint(self) -> bool:
        return self.first.beside_joint and self.second.beside_joint


def tested_pairs(structure: Structure, scene: Scene, size: float, planar: bool) -> Pairs:
    listing = _Listing(structure, scene, size, planar)
    pairs = [pair for names in itertools.combinations(scene.links, 2) for pair in listing.between_links(*names)]
    for name, own in scene.surroundings.items():
        pairs += listing.against_fixed(name, own)
    search = listing.search()
    excused = _overlapping_as_drawn(search, [pair for pair in pairs if pair.excusable])
    return _bundled(search, [pair for pair in pairs if pair not in excused])


class _Listing:
    """Solids and the capsules round whole links are numbered together, as they are made."""

    def __init__(self, structure: Structure, scene: Scene, size: float, planar: bool) -> None:
        solids = {name: list(own) for name, own in scene.links.items()}
        for (_, link), solid in scene.spans:
            solids[link].append(solid)
        self._neighbours, self._links = Neighbours(structure, solids, size), links(structure)
        self._frames = {name: index for index, name in enumerate(solids)}
        self._solids: list[Solid] = []
        self._capsules: list[Array] = []
        self._owners: list[int] = []
        self._whole = {
            name: self._add_link(self._frames[name], own + scene.carried[name]) for name, own in scene.links.items()
        }
        self._spans: list[tuple[int, int, int]] = []
        for (first, second), solid in scene.spans:
            index = self._add(len(self._frames) + len(self._spans), solid)
            self._whole[second].append(_Piece(index, index))
            self._spans.append((index, self._frames[first], self._frames[second]))
        self._trimmed: dict[tuple[str, tuple[Zone, ...]], list[_Piece]] = {}
        self._layers = {name: _layer(own + scene.carried[name]) for name, own in solids.items()} if planar else {}

    def between_links(self, first: str, second: str) -> Iterator[_Pair]:
        neighbours, name = self._neighbours, (first, second)
        zones, slide = neighbours.zones(first, second), neighbours.slide(first, second)
        rods = self._links[first].rod is not None and self._links[second].rod is not None
        if neighbours.whole[first] == neighbours.whole[second] or (rods and (zones or slide)):
            return
        if self._layers and not _share_height(self._layers[first], self._layers[second]):
            return
        sides = self._outside(first, zones), self._outside(second, neighbours.zones(second, first))
        for a, b in itertools.product(*sides):
            if self._layers and not _share_height(*(_heights(self._solids[each.solid]) for each in (a, b))):
                continue
            if a.is_axis or b.is_axis:
                if a.is_plate or b.is_plate:
                    yield _Pair(name, a._replace(beside_joint=True), b._replace(beside_joint=True), excusable=True)
            elif not slide:
                yield _Pair(name, a, b, a.beside_joint and b.beside_joint and not (a.is_plate or b.is_plate))
            elif (first != BASE and _is_flat(self._solids[a.solid])) or _is_flat(self._solids[b.solid]):
                yield _Pair(name, a._replace(beside_joint=True), b._replace(beside_joint=True), excusable=True)

    def against_fixed(self, name: str, solids: Sequence[Solid]) -> Iterator[_Pair]:
        """The floor is beside the base's joints, and an obstacle is beside none."""
        fixed = self._add_link(self._frames[BASE], solids)
        fixed = [piece._replace(beside_joint=self._solids[piece.solid].half == np.inf) for piece in fixed]
        for link, pieces in self._whole.items():
            if self._neighbours.whole[link] != BASE and pieces:
                beside = np.full(len(pieces), self._neighbours.slide(link, BASE))
                for zone in self._neighbours.zones(link, BASE):
                    beside |= zone.approach(self._ends(pieces))[2] < _BESIDE * zone.radius
                moving = (piece._replace(beside_joint=bool(near)) for piece, near in zip(pieces, beside, strict=True))
                yield from (_Pair((link, name), a, b, False) for a, b in itertools.product(moving, fixed))

    def search(self) -> Search:
        """With no pairs yet."""
        capsules, owners = np.reshape(self._capsules, (-1, 7)), np.array(self._owners, dtype=int)
        spheres = np.zeros((len(self._frames) + len(self._spans), 4))
        for frame in set(self._owners) - {self._frames[BASE]}:
            own = capsules[owners == frame]
            ends = own[:, :6].reshape(-1, 2, 3)
            centre = ends.mean(axis=(0, 1))
            spheres[frame] = *centre, (norm(ends - centre) + own[:, 6:]).max()
        spans, none = np.array(self._spans, dtype=int).reshape(-1, 3), np.empty((0, 0), dtype=int)
        return Search(packed(self._solids), capsules, owners, spheres, spans, none, none)

    def _add(self, frame: int, solid: Solid, bound: Array | None = None) -> int:
        self._solids.append(solid)
        self._capsules.append(capsule(solid) if bound is None else bound)
        self._owners.append(frame)
        return len(self._solids) - 1

    def _add_link(self, frame: int, solids: Sequence[Solid]) -> list[_Piece]:
        pieces: list[_Piece] = []
        capsules = np.reshape([capsule(solid) for solid in solids], (-1, 7))
        for group in _groups(capsules, any(map(_is_flat, solids))):
            indices = [self._add(frame, solids[member], capsules[member]) for member in group]
            bound = indices[0]
            if len(group) > 1:  # no pair has this solid: it only keeps the capsule's place
                bound = self._add(frame, solids[group[0]], capsule_round(capsules[group]))
            pieces += (_Piece(index, bound) for index in indices)
        return pieces

    def _ends(self, pieces: Sequence[_Piece]) -> Array:
        return np.reshape([self._capsules[piece.solid][:6] for piece in pieces], (-1, 2, 3))

    def _outside(self, link: str, zones: Sequence[Zone]) -> list[_Piece]:
        if not zones:
            return self._whole[link]
        if (key := (link, tuple(zones))) not in self._trimmed:
            pieces = self._off_rings(self._outside(link, zones[:-1]), zones[-1])
            approaches = zip(pieces, *zones[-1].approach(self._ends(pieces)), strict=True)
            self._trimmed[key] = [left for each in approaches for left in self._left_by(zones[-1], *each)]
        return self._trimmed[key]

    def _off_rings(self, pieces: list[_Piece], zone: Zone) -> list[_Piece]:
        """Many solids in a circle round a hinge's axis are a curved rail, and so part of that joint."""
        if len(pieces) < _RING or not zone.axis.any():
            return pieces
        offsets = self._ends(pieces).mean(axis=1) - zone.point
        places = np.column_stack([offsets @ zone.axis, norm(offsets)])
        alike = (np.abs(places[:, None] - places).max(axis=-1) < _BUILT_IN).sum(axis=1)
        return list(itertools.compress(pieces, alike < _RING))

    def _left_by(self, zone: Zone, piece: _Piece, start: Array, run: Array, distance: float) -> Iterator[_Piece]:
        """A bar is cut where its axis enters the zone. A solid that is wider than the zone is a plate."""
        solid, width = self._solids[piece.solid], self._capsules[piece.solid][6]
        if width > zone.radius:
            height = abs((zone.point - solid.centre) @ solid.axes[:, 2]) - solid.half
            beside = max(distance - width, 0.0 if zone.axis.any() else height) < _BESIDE * zone.radius
            yield piece._replace(beside_joint=piece.beside_joint or bool(beside), is_plate=True)
            return
        fitting, square = max(norm(start), norm(start + run)) < _FITTING * zone.radius, float(run @ run)
        if distance >= zone.radius and not fitting:
            yield piece._replace(beside_joint=piece.beside_joint or bool(distance < _BESIDE * zone.radius))
        elif square > COINCIDENT**2:
            middle = -float(start @ run) / square
            excess = (zone.radius**2 - float(start @ start)) / square
            chord = np.inf if fitting else np.sqrt(max(middle**2 + excess, 0.0))
            for low, high in ((0.0, middle - chord), (middle + chord, 1.0)):
                if high > low:
                    yield self._cut(piece, low, high)
            if norm(start + middle * run) <= width:
                yield self._cut(piece._replace(is_axis=True), max(middle - chord, 0.0), min(middle + chord, 1.0))

    def _cut(self, piece: _Piece, low: float, high: float) -> _Piece:
        """Between those shares of its length."""
        solid = self._solids[piece.solid]
        centre, half = solid.centre + (low + high - 1) * solid.half * solid.axes[:, 2], (high - low) * solid.half
        cut = Solid(centre, solid.axes, half) if piece.is_axis else solid._replace(centre=centre, half=half)
        return piece._replace(solid=self._add(self._owners[piece.solid], cut), beside_joint=True)


def _groups(capsules: Array, has_plate: bool) -> Iterator[Indices]:
    """The solids that one capsule bounds well: all those of a slender link, or else small ones that lie together."""
    left = np.arange(len(capsules))
    if len(left) > 1 and not has_plate and capsule_round(capsules)[6] <= _SLENDER * capsules[:, 6].max():
        yield left
        return
    ends = capsules[:, :6].reshape(-1, 2, 3)
    reach = norm(ends - ends.mean(axis=1)[:, None, None]).max(axis=-1, initial=0) + capsules[:, 6]
    together = (np.maximum(reach, reach.T) < _TOGETHER) | np.eye(len(left), dtype=bool)
    while len(left):
        taken = together[left[0], left]
        yield left[taken]
        left = left[~taken]


def _is_flat(solid: Solid) -> bool:
    return solid.width - solid.ball > max(_FLAT * solid.half, _TOGETHER)


def _heights(solid: Solid) -> tuple[float, float]:
    rise = solid.axes[2]
    corners = solid.corners @ rise[:2]
    reach = solid.half * abs(rise[2]) + solid.border * np.hypot(rise[0], rise[1]) + solid.ball
    return solid.centre[2] + corners.min() - reach, solid.centre[2] + corners.max() + reach


def _layer(solids: Sequence[Solid]) -> tuple[float, float]:
    """The heights between which a planar link lies."""
    heights = np.reshape([_heights(each) for each in solids], (-1, 2))
    return heights[:, 0].min(initial=np.inf), heights[:, 1].max(initial=-np.inf)


def _share_height(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return min(first[1], second[1]) - max(first[0], second[0]) > COINCIDENT


def _overlapping_as_drawn(search: Search, pairs: Sequence[_Pair]) -> set[_Pair]:
    solids = np.array([(pair.first.solid, pair.second.solid) for pair in pairs], dtype=int).reshape(-1, 2)
    each = np.arange(len(pairs))
    alone = search._replace(pairs=solids, bundles=np.column_stack([solids, each, each + 1]))
    frames = np.tile(UNMOVED, (1, len(search.spheres) - len(search.spans), 1))
    _, found = least_distances(alone, frames, each, np.full(len(pairs), _BUILT_IN))
    return set(itertools.compress(pairs, found[0] >= 0))


def _bundled(search: Search, pairs: Sequence[_Pair]) -> Pairs:
    bundles: dict[tuple[int, int, tuple[str, str], bool], list[tuple[int, int]]] = defaultdict(list)
    for pair in sorted(pairs, key=lambda pair: pair.name[1] != FLOOR):  # the quickest to settle that bodies overlap
        bundles[pair.first.bound, pair.second.bound, pair.name, pair.beside_joint].append(
            (pair.first.solid, pair.second.solid)
        )
    names = {name: index for index, name in enumerate(dict.fromkeys(pair.name for pair in pairs))}
    starts = np.cumsum([0, *map(len, bundles.values())])
    bounds = np.array([key[:2] for key in bundles], dtype=int).reshape(-1, 2)
    solids = np.array([pair for own in bundles.values() for pair in own], dtype=int).reshape(-1, 2)
    return Pairs(
        search._replace(pairs=solids, bundles=np.column_stack([bounds, starts[:-1], starts[1:]])),
        tuple(names),
        np.array([names[key[2]] for key in bundles], dtype=int),
        np.array([key[3] for key in bundles], dtype=bool),
    )
