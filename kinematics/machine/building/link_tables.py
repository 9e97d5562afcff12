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


class _Matching:
    """The links of each name before an edit and after it."""

    def __init__(self, before: Sketch, after: Sketch, bodies: Renaming, rods: Renaming) -> None:
        self.old, self.new = _members(before.structure, bodies, rods), _members(after.structure, {}, {})
        self.own_names = {each: link.name for members in self.new.values() for each, link in members.items()}
        self._existed = {each for members in self.old.values() for each in members}

    def left(self, name: str) -> list[_Identity]:
        """Those of an old name's links that still exist."""
        return [each for each in self.old[name] if each in self.own_names]

    def same(self, name: str) -> list[str]:
        """The new names that stand for just those, and perhaps for links that have been added."""
        left = set(self.left(name))
        return [each for each in self.new if self.new[each].keys() & self._existed == left and (left or each == name)]


def mass_changes(before: Sketch, after: Sketch, bodies: Renaming, rods: Renaming) -> Changes:
    """Each link that is left keeps its mass. Where a name no longer stands for the same links, each gets its own."""
    tables = named_tables(after.design, ("mass",))
    if not tables:
        return {}
    matching = _Matching(before, after, bodies, rods)
    old, new, own_names = matching.old, matching.new, matching.own_names
    known = {name: own for name in tables if (own := _spelt(name, old))}
    kept = {name: table for name, table in tables.items() if name not in known}  # a mistake, which the verdict names
    overridden = set[_Identity]()
    for name in sorted(known, key=lambda name: len(old[known[name]])):
        members, table = old[known[name]], tables[name]
        left, first = set(matching.left(known[name])), next(iter(members))
        is_placed = any(key.lower() in ("centre", "inertia") for key in table)  # then it speaks of its first leg
        same = matching.same(known[name])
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
    matching = _Matching(before, after, bodies, rods)

    def successors(name: str) -> list[str]:
        if (known := _spelt(name, matching.old)) is None:
            return [name]  # a mistake, which the verdict names
        same = matching.same(known)
        return [name] if known in same else same[-1:] or [matching.own_names[each] for each in matching.left(known)]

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
