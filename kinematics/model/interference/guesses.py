"""Overlaps that come from guessing how a machine is built.

A design that gives only its joints is drawn with rails, motors, posts and plates of the program's own choosing. Where
those overlap at home, the guess is at fault and not the machine, so the two links are not tested against each other.
"""

from collections.abc import Collection

import numpy as np

from kinematics.model.bars import bar_points
from kinematics.model.drawing.slimming import line_distances
from kinematics.model.interference.pairs import Pairs
from kinematics.model.links import links
from kinematics.model.structure import BASE, Structure
from kinematics.model.topology import COINCIDENT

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


def without(pairs: Pairs, untested: Collection[tuple[str, str]]) -> Pairs:
    kept = np.array([name not in untested for name in pairs.names], dtype=bool)[pairs.named]
    search = pairs.search._replace(bundles=pairs.search.bundles[kept])
    return pairs._replace(search=search, named=pairs.named[kept], beside_joint=pairs.beside_joint[kept])
