"""Choosing columns of a matrix that can be told apart."""

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, norm

_NEARLY_AS_GOOD = 0.4  # a preferred column is taken if it adds this share of what the best would
_MOST_AMOUNT = 2.0
_ROUNDING = 1e-7  # of a column's own length: what is left of one that the others make up, if it was differenced


def distinct_columns(matrix: Array, least: float, *tiers: Indices) -> list[int]:
    """Each adds more than `least` to those before it, by Gram–Schmidt with pivoting.

    The columns of one tier are all tried before those of the next, and within it the earlier are preferred.
    """
    rest = np.linalg.qr(matrix).R.T.copy()
    floors = np.maximum(least, 10 * _ROUNDING * norm(rest))
    chosen: list[int] = []
    for tier in tiers:
        while waiting := [k for k in tier.tolist() if k not in chosen]:
            lengths = norm(rest[waiting])
            lengths[lengths <= floors[waiting]] = 0.0
            if not lengths.any():
                break
            chosen.append(waiting[int((lengths >= _NEARLY_AS_GOOD * lengths.max()).argmax())])
            direction = rest[chosen[-1]] / norm(rest[chosen[-1]])
            rest -= np.outer(rest @ direction, direction)
    return chosen


def without_levers(matrix: Array, chosen: list[int], most: float) -> list[int]:
    """Less each column that can be told from the earlier ones only by taking more than `most` of any of them."""
    chosen = chosen.copy()
    while chosen:
        amounts = np.abs(np.linalg.inv(np.linalg.qr(matrix[:, chosen]).R)).max(axis=0)
        if amounts.max() <= most:
            break
        del chosen[int((amounts > most).argmax())]
    return chosen


def best_standing_in(matrix: Array, chosen: list[int], swappable: Mask) -> list[int]:
    """With columns swapped until none that is left out takes much more than one of any that is chosen to make up."""
    chosen = chosen.copy()
    while chosen and (others := [k for k in np.flatnonzero(swappable).tolist() if k not in chosen]):
        amounts = np.abs(np.linalg.lstsq(matrix[:, chosen], matrix[:, others])[0]) * swappable[chosen, None]
        if amounts.max() <= _MOST_AMOUNT:  # each swap multiplies their volume by more than this, so it ends
            break
        place, other = divmod(int(amounts.argmax()), len(others))
        chosen[place] = others[other]
    return chosen
