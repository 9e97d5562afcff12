"""A structure's links: whatever can have a mass and a shape, by the names that a design calls them."""

import re
from typing import NamedTuple

from kinematics.basics.errors import Fault, suggestion
from kinematics.model.structure import Structure

_NUMBERED = re.compile(r"(.*?)(\d+)([a-z]?)")  # a stem, a leg's number, and a letter for each rod of a pair


class Link(NamedTuple):
    """A body, a rod of fixed length, or the barrel or the piston of a telescopic rod."""

    name: str
    rod: int | None = None  # its index among the structure's rods
    end: int = 0  # the end of that rod to which it is fixed


def links(structure: Structure) -> dict[str, Link]:
    """The halves of the telescopic rod `l1` are `barrel1` and `piston1`, and those of `jack` are `jack_barrel` and
    `jack_piston`. The second form also serves wherever the first would name two things.
    """
    found = {body: Link(body) for body in structure.bodies}
    numbers = [_number(rod.name) for rod in structure.rods if rod.drive]
    taken = {*structure.bodies, *structure.connections}
    short = all(numbers) and len(set(numbers)) == len(numbers)
    short = short and not any(f"{half}{number}" in taken for number in numbers for half in ("barrel", "piston"))
    for index, rod in enumerate(structure.rods):
        names = [f"{half}{_number(rod.name)}" if short else f"{rod.name}_{half}" for half in ("barrel", "piston")]
        for end, name in enumerate(names if rod.drive else [rod.name]):
            while name in found:
                name += "_rod"
            found[name] = Link(name, index, end)
    return found


def _number(name: str) -> str:
    return parts[2] if (parts := _NUMBERED.fullmatch(name)) else ""


def _stem(name: str) -> str:
    """The copies of `arm2` in repeated legs are `arm2_1` and so on."""
    return re.sub(r"(?<=\d)_$", "", name)


def link_groups(structure: Structure) -> dict[str, list[list[Link]]]:
    """Every name that a design may use, with the links of each leg that it stands for.

    A name without its number stands for every leg's. The rods of a pair, `distal1a` and `distal1b`, are together
    `distal1`, and the halves of a telescopic rod are together that rod.
    """
    own = links(structure)
    wholes: dict[str, list[Link]] = {}
    for name, link in own.items():
        if link.rod is not None and structure.rods[link.rod].drive:
            wholes.setdefault(structure.rods[link.rod].name, []).append(link)
        elif link.rod is not None and (parts := _NUMBERED.fullmatch(name)) and parts[3]:
            wholes.setdefault(parts[1] + parts[2], []).append(link)
    single = wholes | {name: [link] for name, link in own.items()}
    every: dict[str, list[list[Link]]] = {}
    for name, members in single.items():
        if (parts := _NUMBERED.fullmatch(name)) and parts[1] and not parts[3]:
            every.setdefault(_stem(parts[1]), []).append(members)
        elif members[0].rod is not None and name.endswith(("_barrel", "_piston")):
            every.setdefault(name.rpartition("_")[2], []).append(members)
    return every | {name: [members] for name, members in single.items()}


def uniform_groups(structure: Structure) -> dict[str, list[list[Link]]]:
    """The groups of like links, which a whole telescopic rod is not."""
    return {name: legs for name, legs in link_groups(structure).items() if len({link.end for link in legs[0]}) == 1}


def named_links(
    groups: dict[str, list[list[Link]]], name: str, key: str, what: str = "body or rod"
) -> list[list[Link]]:
    """What a name stands for, in any letter case if none matches exactly. Otherwise a `Fault` of that key."""
    if found := groups.get(name) or next((each for own, each in groups.items() if own.lower() == name.lower()), None):
        return found
    guess, choices = suggestion(name, groups), f"Choose from {', '.join(sorted(groups))}."
    raise Fault(key, f"names no {what}. {guess if guess.startswith('Did') else ''} {choices}".replace("  ", " "))
