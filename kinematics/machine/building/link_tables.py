"""Keeping a general design's masses, loads, motors and stiffnesses in step with its links and drives."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from kinematics.machine.building.sketch import Sketch, named_tables, table_at
from kinematics.machine.mass_edits import as_written, refitted_motors
from kinematics.machine.shape_edits import shapes_followed
from kinematics.machine.stiffness_edits import refitted_drives, refitted_rods
from kinematics.model.axial_links import Bar
from kinematics.model.family import Changes
from kinematics.model.links import Link, link_groups
from kinematics.model.masses import Legs, group_masses
from kinematics.model.redrawn_masses import link_table
from kinematics.model.sections import BodyMass
from kinematics.model.structure import Structure

_Identity = tuple[str, str]  # a body or a rod, and which part of it: what a link is, whatever it is called
Renaming = Mapping[str, str]


def _identity(structure: Structure, link: Link, bodies: Renaming, rods: Renaming) -> _Identity:
    if link.rod is None:
        return bodies.get(link.name, link.name), "body"
    rod = structure.rods[link.rod]
    return rods.get(rod.name, rod.name), ("barrel", "piston")[link.end] if rod.drive else "rod"


def _members(structure: Structure, bodies: Renaming, rods: Renaming) -> dict[str, dict[_Identity, Link]]:
    groups = link_groups(structure).items()
    return {
        name: {_identity(structure, link, bodies, rods): link for leg in legs for link in leg} for name, legs in groups
    }


def _spelt(name: str, names: Mapping[str, object]) -> str | None:
    return name if name in names else next((each for each in names if each.lower() == name.lower()), None)


def mass_changes(before: Sketch, after: Sketch, bodies: Renaming, rods: Renaming) -> Changes:
    """Each link that is left keeps its mass. Where a name no longer stands for the same links, each gets its own."""
    tables = named_tables(after.design, ("mass",))
    if not tables:
        return {}
    old, new = _members(before.structure, bodies, rods), _members(after.structure, {}, {})
    existed, exist = ({each for members in names.values() for each in members} for names in (old, new))
    own_names = {each: link.name for members in new.values() for each, link in members.items()}
    known = {name: own for name in tables if (own := _spelt(name, old))}
    kept = {name: table for name, table in tables.items() if name not in known}  # a mistake, which the verdict names
    overridden = set[_Identity]()
    for name in sorted(known, key=lambda name: len(old[known[name]])):
        members, table = old[known[name]], tables[name]
        left, first = members.keys() & exist, next(iter(members))
        is_placed = any(key.lower() in ("centre", "inertia") for key in table)  # then it speaks of its first leg
        same = [each for each in new if new[each].keys() & existed == left and (left or each == known[name])]
        same = [each for each in same if not (is_placed and left) or next(iter(new[each])) == first]
        if same:
            kept[name if known[name] in same else same[0]] = table
        else:
            of_link = _link_tables(before, link_groups(before.structure)[known[name]], table)
            kept |= {own_names[each]: of_link(link) for each, link in members.items() if each in left - overridden}
        overridden |= members.keys()
    return (
        {} if kept == tables else {("mass",): {name: kept[name] for name in (*tables, *kept) if name in kept} or None}
    )


def _link_tables(sketch: Sketch, legs: Legs, written: dict[str, Any]) -> Callable[[Link], dict[str, Any]]:
    """The table of each one of a group's links."""
    metres, structure = sketch.units.metres, sketch.structure
    with suppress(ValidationError):
        table = BodyMass.model_validate(written)
        masses = {each.link: each for each in group_masses(structure, legs, table, metres)}
        return lambda link: as_written(link_table(table, [masses[link]], table.given, metres, structure.size))
    return lambda link: dict(written)


def shape_changes(before: Sketch, after: Sketch, bodies: Renaming, rods: Renaming) -> Changes:
    """Each link that is left keeps its sizes and its obstacles."""
    if not (after.design.get(("shapes",)) or after.design.get(("obstacles",))):
        return {}
    old, new = _members(before.structure, bodies, rods), _members(after.structure, {}, {})
    own_names = {each: link.name for members in new.values() for each, link in members.items()}
    existed = {each for members in old.values() for each in members}

    def successors(name: str) -> list[str]:
        if (known := _spelt(name, old)) is None:
            return [name]  # a mistake, which the verdict names
        left = [each for each in old[known] if each in own_names]
        same = [each for each in new if new[each].keys() & existed == set(left) and (left or each == known)]
        return [name] if known in same else same[-1:] or [own_names[each] for each in left]

    return shapes_followed(after.design, successors)


def load_changes(before: Sketch, after: Sketch, bodies: Renaming) -> Changes:
    """A load follows its body's name, and goes with the body."""
    loads, kept = after.design.get(("load",)), []
    if not (isinstance(loads, list) and all(isinstance(load, dict) for load in loads)):
        return {}
    for load in loads:
        key = _spelt("link", load) or "link"
        if (old := _spelt(str(load.get(key)), before.structure.bodies)) is None:
            kept.append(load)
        elif (new := bodies.get(old, old)) in after.structure.bodies:
            kept.append(load if new == old else load | {key: new})
    return {} if kept == loads else {("load",): kept or None}


def motor_changes(before: Sketch, after: Sketch) -> Changes:
    old, new = ([drive.name for drive in each.structure.drives] for each in (before, after))
    return refitted_motors(table_at(after.design, ("motors",)), old, new) | refitted_drives(after.design, old, new)


def rod_changes(before: Sketch, after: Sketch, bodies: Renaming, rods: Renaming) -> Changes:
    """A link that is one body goes by that body's name, and any other by a connection's."""

    def renamed(bar: Bar) -> str:
        return (bodies if bar.links[0] == Link(bar.name) else rods).get(bar.name, bar.name)

    return refitted_rods(after.design, before.structure, after.structure, renamed)
