"""Overlaps that come from guessing how a machine is built.

A design that gives only its joints is drawn with rails, motors, posts and plates of the program's own choosing. Where
those overlap at home, the guess is at fault and not the machine, so the two links are not tested against each other.
"""

import itertools
from collections.abc import Collection

import numpy as np

from kinematics.model.bars import SLIDING, bar_points
from kinematics.model.drawing.slimming import line_distances
from kinematics.model.interference.pairs import Pairs
from kinematics.model.links import links
from kinematics.model.structure import BASE, UNLIMITED, Structure
from kinematics.model.topology import COINCIDENT, pieces

_CROSSING = 0.005  # in sizes: no real bars would fit on centre lines that pass this close


def is_guess(structure: Structure, pair: tuple[str, str]) -> bool:
    """Whether two links that overlap as drawn might be built so as not to. Rods, and bars that cross, could not."""
    own = links(structure)
    if not all(name in own for name in pair) or all(own[name].rod is not None for name in pair):
        return False
    first, second = (bar_points(structure, own[name]) for name in pair)
    if BASE in pair or len(first) != 2 or len(second) != 2:
        return True
    at_ends = min(
        line_distances(one[:, None].repeat(2, axis=1), other).min() for one, other in ((first, second), (second, first))
    )
    return bool(at_ends < COINCIDENT * structure.size or line_distances(first, second) > _CROSSING * structure.size)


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
