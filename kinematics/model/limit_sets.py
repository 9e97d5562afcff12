"""A machine's ranges as people think of them: the same joint of every leg together, under a name in plain words."""

import re
from dataclasses import dataclass

from kinematics.model.family import Coordinate
from kinematics.model.limits import POSE, Limits

DRIVES = "q"
_COPY = re.compile(r"(?<=\d)_\d+$|(?<=\D)\d+$")  # the number that ends the name of a repeated leg's part


@dataclass(frozen=True)
class LimitSet:
    title: str  # such as "base joint" or "knee: angle"
    keys: tuple[str, ...]  # under [limits]
    members: tuple[int, ...]  # among `Limits.coordinates`


def limit_sets(limits: Limits) -> list[LimitSet]:
    """The drives come first."""
    keys: dict[tuple[str, object], list[str]] = {}
    for key, members in limits.groups.items():
        first = limits.coordinates[members[0]]
        title = _shared_title(first) if _is_of_one_joint(first) else key.replace("_", " ")
        keys.setdefault((title, first.kind), []).append(key)
    found = []
    for (title, _), alike in keys.items():
        indices = tuple(member for key in alike for member in limits.groups[key])
        alone = len(indices) == 1 and _is_of_one_joint(limits.coordinates[indices[0]])
        found.append(LimitSet(own_title(limits.coordinates[indices[0]]) if alone else title, tuple(alike), indices))
    return found


def own_title(coordinate: Coordinate) -> str:
    """Such as "knee2: angle", or else its symbol."""
    if not _is_of_one_joint(coordinate):
        return coordinate.symbol
    owner, _, reading = coordinate.meaning.partition("'s ")
    return f"{owner}: {reading}"


def _is_of_one_joint(coordinate: Coordinate) -> bool:
    """Whether it is a reading of a passive joint or rod that a design lists by name, with a key of its own."""
    owner, possessive, _ = coordinate.meaning.partition("'s ")
    passive = coordinate.group not in ("", POSE)
    return passive and bool(possessive) and coordinate.group.startswith(owner.lower())


def _shared_title(coordinate: Coordinate) -> str:
    owner, _, reading = coordinate.meaning.partition("'s ")
    noun = " rod" if reading.startswith("lean on") and "rod" not in owner.lower() else ""
    return f"{_COPY.sub('', owner)}{noun}: {_COPY.sub('', reading)}"
