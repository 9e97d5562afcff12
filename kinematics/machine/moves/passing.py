"""Carrying an over-constrained machine through a singularity at which its mode meets no other.

Coupled wheels are singular when they lie flat, since their rod could then tilt a little. But it cannot go on tilting:
the third crank is there to prevent that. Second derivatives tell such a place from one at which two modes cross.
"""

from collections.abc import Iterator

import numpy as np

from kinematics.basics.arrays import Array, norm
from kinematics.machine.moves.continuation import Waypoint, track
from kinematics.model.family import Family
from kinematics.model.limits import scales
from kinematics.model.polishing import polished

_LOST = 0.02  # of the greatest singular value: a move may stop that far short of the singularity
_SMALL = 0.1  # a singular value against the next, or the drives' part of a tangent
_INDEPENDENT = 1e-4  # two second-order conditions that differ by less are one, and leave two motions
_NUDGE = 1e-4
_HOP = 0.05  # in steps: beyond the margin at which a move stops, and short enough to be nearly straight


def track_through(
    family: Family, origin: Waypoint, target: Array, least_margin: float, longest: float
) -> Iterator[Waypoint]:
    """As `track`, but it goes on where only one mode does."""
    here = origin
    while True:
        done = here.fraction
        for waypoint in track(family, here, target, least_margin, longest):
            here = waypoint._replace(fraction=_overall(done, waypoint.fraction))
            yield here
        if here.fraction == 1 or not family.surplus or family.redundant or not (beyond := _hop(family, here, target)):
            return
        yield (here := beyond)


def _overall(done: float, share_of_rest: float) -> float:
    return 1.0 if share_of_rest == 1 else done + (1 - done) * share_of_rest


def _hop(family: Family, here: Waypoint, target: Array) -> Waypoint | None:
    length = float(norm((target - here.q) / scales(family.drives, family.size)))
    way = (target - here.q) / length
    tangent = _only_tangent(family, here, way)
    if tangent is None or abs(tangent[-1]) < _SMALL:  # the drives turn back here
        return None
    share = min(1.0, _HOP * abs(float(tangent[-1])) / length)
    q = target if share == 1 else here.q + share * length * way
    predicted = family.advance(here.state, share * length * tangent[:-1] / tangent[-1])
    (state,), (closed,) = polished(family, predicted[None], q)
    return Waypoint(_overall(here.fraction, share), state, q, family.closure(state, q)) if closed else None


def _only_tangent(family: Family, here: Waypoint, way: Array) -> Array | None:
    """Of the one curve through a singular point, as a step and then a distance along `way`. None if it is not alone."""

    def jacobian(offset: Array) -> Array:
        _, by_step, by_drive = family.closure(family.advance(here.state, offset[:-1]), here.q + offset[-1] * way)
        return np.column_stack([by_step, by_drive @ way])

    left, values, right = np.linalg.svd(jacobian(np.zeros(here.closure.by_step.shape[-1] + 1)))
    rank = len(right) - 2
    if values[rank] > _LOST * values[0] or (rank and values[rank] > _SMALL * values[rank - 1]):
        return None
    # A motion a·first + b·second goes on only if each of these quadratic forms in a², ab and b² is zero.
    first, second = plane = right[rank:]
    by_first, by_second = ((jacobian(_NUDGE * each) - jacobian(-_NUDGE * each)) / (2 * _NUDGE) for each in plane)
    bending = np.column_stack([by_first @ first, by_first @ second + by_second @ first, by_second @ second])
    _, strengths, products = np.linalg.svd(left[:, rank:].T @ bending)
    if strengths[1] <= max(_INDEPENDENT, values[rank] / values[0]) * strengths[0]:  # stopping short blurs them
        return None
    aa, ab, bb = products[-1]
    a, b = (aa, ab) if abs(aa) > abs(bb) else (ab, bb)
    tangent: Array = (a * first + b * second) / np.hypot(a, b)
    return tangent
