"""The positions of the five kinds of dyad, in closed form.

Each solver gives its two links' frames and its reach margin: a number without unit that is positive while the dyad
closes, zero at a dead point and negative beyond it. There the frames are merely near, but still finite. `sign` picks
the assembly, and is the sign of the dyad's `transmission`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kinematics.basics.arrays import Array, Mask
from kinematics.families.linkage.assur_groups import Dyad

Plane: TypeAlias = NDArray[np.complexfloating[Any, Any]]

DEAD = 1e-11
"""A dyad with less reach margin than this is at a dead point."""

_PARALLEL = 1e-10  # the squared sine between two guides, below which their crossing counts as out of reach
_TINY = 1e-60


class Frame(NamedTuple):
    """Where a link is: the point that was drawn at z is now at turn·z + shift."""

    turn: Plane
    shift: Plane

    def at(self, drawn: complex | Plane) -> Plane:
        return self.turn * drawn + self.shift


Placement: TypeAlias = Mapping[str, Frame]
AS_DRAWN = Frame(np.array(1 + 0j), np.array(0j))


@dataclass(frozen=True)
class Dimensions:
    shapes: Mapping[str, Mapping[str, complex]]  # each link's joints as drawn
    directions: Mapping[str, complex]  # each guide's as drawn, of length 1
    size: float

    def drawn(self, dyad: Dyad, pair: int, link: int) -> complex:
        """One of a dyad's pins, on one link of its chain."""
        return self.shapes[dyad.chain[link]][dyad.pairs[pair].name]

    def locate(self, dyad: Dyad, pair: int, placed: Placement) -> Plane:
        """Where a pin is now, or the way that a guide now points. An outer pair needs only the earlier links."""
        link, (name, slides) = (0, 1, 3)[pair], dyad.pairs[pair]
        frame = placed[dyad.chain[link]]
        return frame.turn * self.directions[name] if slides else frame.at(self.drawn(dyad, pair, link))


Solution: TypeAlias = tuple[Frame, Frame, Array]


def pinned(turn: Plane, drawn: complex, now: Plane) -> Frame:
    """The frame with that turn which takes a point from where it was drawn to where it is now."""
    return Frame(turn, now - turn * drawn)


def _direction(vectors: Plane) -> tuple[Plane, Array]:
    """Unit vectors and lengths. A zero vector points along x."""
    vectors = vectors + _TINY
    lengths = np.sqrt(vectors.real**2 + vectors.imag**2)
    return vectors * (1 / lengths), lengths


def _rrr(dyad: Dyad, sizes: Dimensions, placed: Placement, sign: Array) -> Solution:
    """Two circles meet."""
    start, end = sizes.locate(dyad, 0, placed), sizes.locate(dyad, 2, placed)
    p, q = sizes.drawn(dyad, 0, 1), sizes.drawn(dyad, 2, 2)
    first, second = sizes.drawn(dyad, 1, 1) - p, sizes.drawn(dyad, 1, 2) - q
    a, b = abs(first), abs(second)
    between = end - start
    towards, span = _direction(between)
    along = np.minimum(np.maximum((a - b) * (a + b) / 2 / span + span / 2, -a), a)
    arm = towards * (along + 1j * (sign * np.sqrt((a - along) * (a + along))))
    cosine = (a * a + b * b - span * span) / (2 * a * b)
    return pinned(arm * (1 / first), p, start), pinned((arm - between) * (1 / second), q, end), 1 - cosine * cosine


def _rrp(dyad: Dyad, sizes: Dimensions, placed: Placement, sign: Array) -> Solution:
    """A circle meets a line."""
    start, guide, base = sizes.locate(dyad, 0, placed), sizes.locate(dyad, 2, placed), placed[dyad.chain[3]]
    p, block = sizes.drawn(dyad, 0, 1), sizes.drawn(dyad, 1, 2)
    rod = sizes.drawn(dyad, 1, 1) - p
    sine = ((base.at(block) - start) * guide.conj()).imag / abs(rod)
    reach_margin = 1 - sine * sine
    arm = abs(rod) * guide * (1j * np.clip(sine, -1, 1) - sign * np.sqrt(np.maximum(reach_margin, 0)))
    return pinned(arm / rod, p, start), pinned(base.turn, block, start + arm), reach_margin


def _rpr(dyad: Dyad, sizes: Dimensions, placed: Placement, sign: Array) -> Solution:
    """Both links turn alike, until the pins are as far apart across the guide as they were drawn."""
    start, end = sizes.locate(dyad, 0, placed), sizes.locate(dyad, 2, placed)
    p, q, guide = sizes.drawn(dyad, 0, 1), sizes.drawn(dyad, 2, 2), sizes.directions[dyad.pairs[1].name]
    towards, span = _direction(end - start)
    offset = ((q - p) / guide).imag
    sine = np.clip(offset / span, -1, 1)
    turn = towards / (guide * (sign * np.sqrt(1 - sine * sine) + 1j * sine))
    return pinned(turn, p, start), pinned(turn, q, end), (span * span - offset * offset) / sizes.size**2


def _crossing(start: Plane, along: Plane, other: Plane, other_along: Plane) -> tuple[Plane, Array]:
    """Where two lines cross, and the reach margin before they are parallel."""
    sine = (along * other_along.conj()).imag
    distance = ((other - start) * other_along.conj()).imag / np.where(np.abs(sine) < _PARALLEL, _PARALLEL, sine)
    return start + distance * along, sine * sine - _PARALLEL


def _prp(dyad: Dyad, sizes: Dimensions, placed: Placement, sign: Array) -> Solution:
    """The pin is where the two guides cross."""
    before, after = placed[dyad.chain[0]], placed[dyad.chain[3]]
    p, q = sizes.drawn(dyad, 1, 1), sizes.drawn(dyad, 1, 2)
    pin, reach_margin = _crossing(
        before.at(p), sizes.locate(dyad, 0, placed), after.at(q), sizes.locate(dyad, 2, placed)
    )
    return pinned(before.turn, p, pin), pinned(after.turn, q, pin), reach_margin


def _rpp(dyad: Dyad, sizes: Dimensions, placed: Placement, sign: Array) -> Solution:
    """Both links turn with the last guide, and the yoke's shift lies along each of its two guides."""
    base = placed[dyad.chain[3]]
    block = pinned(base.turn, sizes.drawn(dyad, 0, 1), sizes.locate(dyad, 0, placed))
    slot = base.turn * sizes.directions[dyad.pairs[1].name]
    shift, reach_margin = _crossing(block.shift, slot, base.shift, sizes.locate(dyad, 2, placed))
    return block, Frame(base.turn, shift), reach_margin


SOLVERS: dict[str, Callable[[Dyad, Dimensions, Placement, Array], Solution]] = {
    "RRR": _rrr,
    "RRP": _rrp,
    "RPR": _rpr,
    "PRP": _prp,
    "RPP": _rpp,
}


def transmission(dyad: Dyad, sizes: Dimensions, placed: Placement) -> Array:
    """The transmission angle, with the sign of the assembly: ±π/2 at best, and 0 or ±π at a dead point.

    It is the angle between the two links at the middle pin. A guide stands in by its normal.
    """
    places = [sizes.locate(dyad, pair, placed) for pair in range(3)]

    def ray(start: int, end: int) -> Plane:
        guides = [pair for pair in (start, end) if dyad.pairs[pair].slides]
        return 1j * places[guides[0]] if guides else places[end] - places[start]

    angle: Array = np.angle(ray(1, 2) * (ray(0, 2) if dyad.pairs[1].slides else ray(1, 0)).conj())
    return angle


def spins(dyad: Dyad, sizes: Dimensions, placed: Placement, within: float) -> Mask:
    """Where a dyad's outer pins are within that fraction of the size of each other, so that it can swing round them."""
    gap = np.abs(sizes.locate(dyad, 2, placed) - sizes.locate(dyad, 0, placed))
    return np.asarray((gap <= within * sizes.size) & (dyad.kind in ("RRR", "RPR")))
