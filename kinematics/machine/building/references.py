"""Keeping what refers to a general design's bodies, joints and drives in step with them."""

import math
from collections.abc import Mapping
from typing import Any

from kinematics.basics.errors import DesignError, listed
from kinematics.machine.building.link_tables import (
    Renaming,
    load_changes,
    mass_changes,
    motor_changes,
    rod_changes,
    shape_changes,
)
from kinematics.machine.building.sketch import GEOMETRY, GROUPS, Sketch, bodies_at, read_sketch, table_at
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.machine.requirement_edits import has_lost_requirements, required_coordinates, with_fitting_requirements
from kinematics.model.family import Changes, Key
from kinematics.model.structure import BASE, Connection, Joint

_FOR_EACH_DRIVE = "q", "rate", "acceleration", "force"  # keys of [limits]
_OF_THE_POSE: dict[Key, str] = {
    (*GEOMETRY, "pose"): "the choice of pose coordinates",
    ("limits", "pose"): "the limits on the pose",
    ("limits", "pose_rate"): "the limits on its rates",
    ("limits", "pose_acceleration"): "the limits on its accelerations",
}
_OF_SHAPES = {"shapes": "a link's sizes", "obstacles": "an obstacle"}
_MAY_GO: dict[Key, str] = {("home",): "the stored home", **_OF_THE_POSE}


def reading_names(name: str) -> list[str]:
    """What [limits] may call a connection's passive readings."""
    return [name, f"{name}_2", f"{name}_end1", f"{name}_end2"]


def is_overridden(sketch: Sketch, name: str) -> bool:
    """Whether [limits] bounds a joint or a rod, in place of its own range."""
    keys = ["q"] if sketch.parts[name].connection.drive else reading_names(name)
    return any(_has(sketch.design, ("limits", key)) for key in keys)


def renamed_keys(table: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    return {names.get(key, key): value for key, value in table.items()}


def refitted(before: Sketch, design: Design) -> Design:
    """An edited design, less what refers to things that have gone, and with an entry of each limit for each drive."""
    design = design.edited(_still_shared(before, read_sketch(design)))
    after = read_sketch(design)
    design = design.edited(_dangling(before, after) | _drive_limits(before, after))
    design = design.edited(motor_changes(before, after))
    design = with_links_followed(before, design, {}, {})
    if _kinds(before) != _kinds(after):
        design = design.edited({("home",): None})
    return with_fitting_requirements(_with_fitting_pose(_without_empty_tables(design, after)))


def with_links_followed(before: Sketch, design: Design, bodies: Renaming, rods: Renaming) -> Design:
    """An edited design, with the tables that name its links following them to their new names, or going with them."""
    after = read_sketch(design)
    design = design.edited(rod_changes(before, after, bodies, rods))
    changes = mass_changes(before, after, bodies, rods) | load_changes(before, after, bodies)
    return design.edited(changes | shape_changes(before, after, bodies, rods))


def staying_automatic(design: Design) -> Changes:
    """With these among its changes, an edit does not write down the pose coordinates that happened to suit before it.

    An axis that is typed one entry at a time would otherwise be held to those of a direction on the way.
    """
    is_held = required_coordinates(design) or any(_has(design, key) for key in _MAY_GO)
    return {} if is_held else {(*GEOMETRY, "pose"): None}


def dropped_text(before: Design, after: Design) -> str:
    """What `refitted` has taken out that a person would miss."""
    gone = [text for key, text in _MAY_GO.items() if _has(before, key) and not _has(after, key)]
    gone += [f"a {key}" for key in ("mass", "load") if _count(after, key) < _count(before, key)]
    gone += [text for key, text in _OF_SHAPES.items() if _count(after, key) < _count(before, key)]
    gone += ["some requirements"] if has_lost_requirements(before, after) else []
    return f"Removed, since the mechanism has changed: {listed(gone)}." if gone else ""


def _count(design: Design, key: str) -> int:
    return len(tables) if isinstance(tables := design.get((key,)), dict | list) else 0


def _has(design: Design, key: Key) -> bool:
    return (len(key) == 1 or bool(table_at(design, key[:-1]))) and bool(design.get(key))


def _kind(connection: Connection) -> tuple[str, bool]:
    return connection.type if isinstance(connection, Joint) else "rod", connection.drive


def _kinds(sketch: Sketch) -> dict[str, object]:
    return {name: (_kind(each), each.bodies) for name, each in sketch.structure.connections.items()}


def _still_shared(before: Sketch, after: Sketch) -> Changes:
    """Legs share a body that is named outside them. If it no longer is, they must say so themselves."""
    changes: Changes = {}
    for leg in after.legs.keys() & before.legs.keys():
        key = *GEOMETRY, "legs", leg
        used = {
            body for part in after.parts.values() if part.key[:3] == key for body in bodies_at(after.design, part.key)
        }
        if lost := (used & set(before.legs[leg][0].shared)) - set(after.legs[leg][0].shared):
            changes[*key, "shared"] = [*(after.design.get((*key, "shared")) or ()), *sorted(lost)]
    return changes


def _dangling(before: Sketch, after: Sketch) -> Changes:
    design, old, new = after.design, before.structure.connections, after.structure.connections
    gone = old.keys() - new.keys()
    altered = {name for name in old.keys() & new.keys() if _kind(old[name]) != _kind(new[name])}
    readings = {reading for name in gone | altered for reading in reading_names(name)} - (new.keys() - altered)
    changes: Changes = {("limits", key): None for key in table_at(design, ("limits",)) if key in readings}
    for link in after.keys("links"):
        own, joints = table_at(design, (*link[:-2], "joints")), design.get((*link, "joints"))
        if isinstance(joints, list) and any(str(joint) not in own and str(joint) not in new for joint in joints):
            changes[link] = None
    for part in after.parts.values():
        if isinstance(joint := part.connection, Joint) and joint.relative_to not in (None, BASE, *after.bodies):
            changes[*part.key, "relative_to"] = None
    if _has(design, pose := (*GEOMETRY, "pose")) and any(name in design.get(pose) for name in gone):
        changes |= {key: None for key in _OF_THE_POSE if _has(design, key)}
    return changes


def _drive_limits(before: Sketch, after: Sketch) -> Changes:
    """Each drive keeps its entry, and a new one has no limit but its own range."""
    old, new = ([(drive.name, _kind(drive)) for drive in each.structure.drives] for each in (before, after))
    changes: Changes = {}
    for key, written in table_at(after.design, ("limits",)).items():
        if old == new or key.lower() not in _FOR_EACH_DRIVE:
            continue
        ranges = key.lower() == "q"
        several = isinstance(written, list) and (not ranges or all(isinstance(each, list) for each in written))
        entries = written if several else [written]
        kept = dict(zip(old, entries * len(old) if len(entries) == 1 else entries, strict=False))
        own = [_own_range(after, drive) if ranges else math.inf for drive in after.structure.drives]
        fitted = [kept.get(drive, default) for drive, default in zip(new, own, strict=True)]
        changes["limits", key] = fitted if kept.keys() & set(new) else None
    return changes


def _own_range(sketch: Sketch, drive: Connection) -> list[float]:
    scale = sketch.numbers.radians if _kind(drive)[0] == "revolute" else 1.0
    return [float(f"{end / scale:.12g}") for end in drive.range]


def _without_empty_tables(design: Design, sketch: Sketch) -> Design:
    groups = [(*holder, group) for holder in sketch.holders for group in GROUPS]
    legs = [leg for leg in sketch.holders[1:] if not any(table_at(design, (*leg, group)) for group in GROUPS)]
    design = design.edited({key: None for key in groups if table_at(design, key[:-1]) and design.get(key) == {}})
    design = design.edited(dict.fromkeys(legs))
    outer: list[Key] = [(*GEOMETRY, "legs"), ("limits",)]
    return design.edited({key: None for key in outer if design.get(key) == {}})


def _with_fitting_pose(design: Design) -> Design:
    """Pose coordinates that were chosen for other freedoms go, once they are all that keeps it from being a machine."""
    given = [key for key in _OF_THE_POSE if _has(design, key)]
    if not given or is_machine(with_fitting_requirements(design)):
        return design
    freed = design.edited(dict.fromkeys(given))
    return freed if is_machine(with_fitting_requirements(freed)) else design


def is_machine(design: Design) -> bool:
    try:
        Machine(design)
    except DesignError:
        return False
    return True
