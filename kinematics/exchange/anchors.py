"""Keeping the states in saved results usable for a family that may change how it lays a state out.

Beside each run of states goes its first as the family stores it for good. The rest follow from that and the drives.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.model.family import Family
from kinematics.model.polishing import polished
from kinematics.solvers.results import CLOSED


def _runs(fields: dict[str, Any], place: str = "") -> Iterator[tuple[str, dict[str, Any], Array, Array]]:
    """Each table of a result that holds states and drives: its place, itself, and those two as rows."""
    if isinstance(fields.get("state"), np.ndarray) and fields["state"].size and "q" in fields:
        yield place, fields, np.atleast_2d(fields["state"]), np.atleast_2d(fields["q"])
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _runs(value, f"{place}/{name}")


def anchors_of(family: Family, fields: dict[str, Any]) -> dict[str, list[float]]:
    """By place. A result of another machine, such as a workspace to compare with, gets none."""
    if family.drawn is None:
        return {}
    shapes = [part.shape for part in family.drawn]
    return {
        place: family.stored_state(states[0], q[0]).tolist()
        for place, _, states, q in _runs(fields)
        if [states[0].shape, q[0].shape] == shapes and np.abs(family.closure(states[0], q[0]).error).max() <= CLOSED
    }


def restore_states(family: Family, fields: dict[str, Any], anchors: Mapping[str, list[float]]) -> None:
    """Work out again, in place, the states that were saved in another layout."""
    for place, table, states, q in _runs(fields):
        if place not in anchors:
            continue
        rows = [family.restored_state(np.array(anchors[place]))]
        if not np.array_equal(rows[0], states[0]):
            for drives in q[1:]:
                rows.append(polished(family, rows[-1][None], drives)[0][0])
            table["state"] = np.reshape(rows, (*table["state"].shape[:-1], -1))
