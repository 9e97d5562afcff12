"""Overlaps that come from guessing how a machine is built.

A design that gives only its joints is drawn with rails, motors, posts and plates of the program's own choosing. Where
those overlap at home, the guess is at fault and not the machine, so the two links are not tested against each other.
That is never so if their **cores** overlap: the parts that any way of building the machine would have.
"""

import itertools
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from kinematics.model.interference.pairs import Pairs
from kinematics.model.link_geometry import bar_points, telescopic_half
from kinematics.model.links import Link, links
from kinematics.model.shapes import Balls, Finish, Plate, Rods, Solid
from kinematics.model.structure import BASE, SLIDING, UNLIMITED, Structure, is_type
from kinematics.model.topology import COINCIDENT, pieces
from kinematics.solvers.distances.segments import segment_distances

_CROSSING = 0.005  # in sizes: no real bars would fit on centre lines that pass this close


def cores(
    structure: Structure, shapes: Mapping[str, Sequence[Solid]], sized: Collection[str]
) -> dict[str, list[Solid]]:
    """Of each link's solids. A link that the design has `sized` keeps its own bars too."""
    own = links(structure)
    return {name: _core(structure, own[name], solids, name in sized) for name, solids in shapes.items()}


def _core(structure: Structure, link: Link, solids: Sequence[Solid], sized: bool) -> list[Solid]:
    """All of a rod; and of a body its balls, its obstacles, and its plate or its centre line."""
    if link.rod is not None:
        return list(solids)
    core = [
        each
        for each in solids
        if each.finish is Finish.OBSTACLE or (isinstance(each, Balls) and each.finish is Finish.STEEL)
    ]
    if link.name == BASE:
        return core
    if _is_railed(structure, link):
        return core + [each for each in solids if isinstance(each, Plate)]
    core += (each for each in solids if each.finish is Finish.PLATFORM or (sized and each.finish is Finish.LEG))
    if len(ends := bar_points(structure, link)) == 2:
        core.append(Rods(ends[:1], ends[1:], 0.0, Finish.LEG))
    return core


def _is_railed(structure: Structure, link: Link) -> bool:
    """Whether it has a rail or rides on one. A slide works the same wherever it is put, so its place is a guess."""
    slides = link.rod is None and any(is_type(each, *SLIDING) for each in structure.bodies[link.name])
    return slides and telescopic_half(structure, link) is None


def is_guess(structure: Structure, pair: tuple[str, str]) -> bool:
    """Whether two links that overlap as drawn might be built so as not to. Bars that cross could not."""
    own = links(structure)
    if not all(name in own for name in pair):
        return False
    first, second = (bar_points(structure, own[name]) for name in pair)
    if BASE in pair or len(first) != 2 or len(second) != 2:
        return True
    at_ends = min(
        segment_distances(one[:, None].repeat(2, axis=1), other).min()
        for one, other in ((first, second), (second, first))
    )
    return bool(at_ends < COINCIDENT * structure.size or segment_distances(first, second) > _CROSSING * structure.size)


def on_guessed_rails(structure: Structure) -> list[tuple[str, str]]:
    """The links round a body that rides on several passive slides with no range, whose rails may cross as it moves."""
    slides = [each for each in structure.joints if each.type in SLIDING and not each.drive and each.range == UNLIMITED]
    groups = [set(group) for group in pieces(structure.bodies, slides) if len(group) > 2 and BASE not in group]
    pairs = itertools.combinations(structure.bodies, 2) if groups else ()
    return [pair for pair in pairs if any(group.issuperset(pair) for group in groups)]


def without(pairs: Pairs, untested: Collection[tuple[str, str]]) -> Pairs:
    kept = np.array([name not in untested for name in pairs.names], dtype=bool)[pairs.named]
    search = pairs.search._replace(bundles=pairs.search.bundles[kept])
    return pairs._replace(search=search, named=pairs.named[kept], beside_joint=pairs.beside_joint[kept])
