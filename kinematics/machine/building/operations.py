"""Changes to a general design's bodies and connections. Each gives a new design, whose other tables still fit it.

A name or a connection that could never be right raises `DesignError`. A mechanism that is merely unfinished does not.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from typing import Any

import numpy as np

from kinematics.basics.arrays import EX, EY, EZ, Points, perpendicular
from kinematics.basics.errors import DesignError, Fault
from kinematics.basics.units import without_point
from kinematics.families.general.connections import keys_of
from kinematics.families.general.numbers import Numbers
from kinematics.machine.building.placing import target_of, written_out, written_point
from kinematics.machine.building.references import reading_names, refitted, renamed_keys, with_links_followed
from kinematics.machine.building.sketch import GEOMETRY, Sketch, bodies_at, read_sketch, table_at
from kinematics.machine.design import Design
from kinematics.machine.requirement_edits import with_coordinates_renamed, with_fitting_requirements
from kinematics.model.family import Changes, Key
from kinematics.model.structure import BASE, CARTESIAN, SLIDING, Joint, JointType

ROD = "rod"
KINDS = {
    "revolute": "hinge",
    "prismatic": "slide",
    "cylindrical": "sleeve",
    "universal": "cross",
    "spherical": "ball",
    "fixed": "weld",
    ROD: "rod",
}
"""What can be added, and what new ones are called."""


def _unused(stem: str, taken: Iterable[str]) -> str:
    used = {name.lower() for name in taken}
    return next(name for number in count(1) if (name := f"{stem}{number}") not in used)


def _body_names(sketch: Sketch) -> set[str]:
    """With those inside repeated legs, which would become shared if they were used outside."""
    return {*sketch.bodies, *(body for key in sketch.keys("joints", "rods") for body in bodies_at(sketch.design, key))}


def _checked_name(name: str, old: str, taken: Collection[str], noun: str) -> str:
    if not (name := name.strip()):
        raise DesignError(f"A {noun} needs a name.")
    if name.lower() in (each.lower() for each in taken if each != old):
        raise DesignError(f"There is already a {noun} called {name}. Choose another name.")
    return name


def _joined(sketch: Sketch, bodies: Sequence[str | None]) -> list[str]:
    """None stands for a new body."""
    names: list[str] = []
    for body in bodies:
        names.append(body or _unused("body", (*_body_names(sketch), *names)))
    if names[0] == names[1]:
        raise DesignError(f"{names[0]} cannot be joined to itself. Choose two different bodies.")
    return names


def _written_direction(axis: Points) -> list[Any]:
    return [without_point(value) for value in (np.round(axis, 15) + 0.0).tolist()]


def _alone(sketch: Sketch, names: Iterable[str]) -> Sketch:
    """With the legs written out, if any of those joints and rods is in one."""
    if any(sketch.parts[name].repeated for name in names):
        return read_sketch(sketch.design.edited(written_out(sketch)))
    return sketch


def _on(sketch: Sketch, body: str) -> list[str]:
    return [each.name for each in sketch.structure.bodies.get(body, ())]


def changed(sketch: Sketch, changes: Changes) -> Design:
    """After any changes that may add or remove joints or drives."""
    return refitted(sketch, sketch.design.edited(changes))


def added(
    sketch: Sketch, kind: str, bodies: Sequence[str | None], points: Sequence[Points], axis: Points = EZ
) -> tuple[Design, str]:
    """With a new joint at one point or a new rod between two, and its name. A body that is None is a new one."""
    name, places = _unused(KINDS[kind], sketch.parts), [written_point(sketch, point) for point in points]
    if kind == ROD:
        return changed(sketch, {(*GEOMETRY, "rods", name): {"bodies": _joined(sketch, bodies), "ends": places}}), name
    table = {"type": kind, "bodies": _joined(sketch, bodies), "at": places[0]}
    axes = {"axis": EY, "axis2": EX} if kind == JointType.UNIVERSAL else {"axis": axis}  # a cross pitches, then rolls
    table |= {key: _written_direction(each) for key, each in axes.items() if key in keys_of(JointType(kind)).needed}
    return changed(sketch, {(*GEOMETRY, "joints", name): table}), name


def connected(sketch: Sketch, name: str, end: int, body: str | None) -> Design:
    """With one side of a joint or a rod on another body, or on a new one. Naming its other side swaps the two."""
    sketch = _alone(sketch, [name])
    old = sketch.parts[name].connection.bodies
    bodies: list[str | None] = list(reversed(old) if body == old[1 - end] else old)
    bodies[end] = body
    return changed(sketch, {(*sketch.parts[name].key, "bodies"): _joined(sketch, bodies)})


def retyped(sketch: Sketch, name: str, kind: str, *, alike: bool = False) -> Design:
    """It keeps whatever means the same for the new type."""
    part, new, (design, key, first) = sketch.parts[name], JointType(kind), target_of(sketch, name, alike=alike)
    old = part.connection
    assert isinstance(old, Joint)
    needed, optional = keys_of(new)
    kept = {"bodies", "at", *needed}
    if new.freedoms == 1:
        kept.add("drive")
    if {old.type.freedoms, new.freedoms} <= {1, 2} and (old.type in SLIDING) == (new in SLIDING):
        kept.update(optional)
    table = {"type": kind} | {k.lower(): value for k, value in table_at(design, key).items() if k.lower() in kept}
    at, axis = old.at, old.axis
    if key == part.key:
        at, axis = part.copy.original(at), part.copy.original(at + axis) - part.copy.original(at)
    defaults = {"at": written_point(sketch, at), "axis": _written_direction(axis)}
    if old.type is not JointType.UNIVERSAL:
        table.pop("axis2", None)  # a ball's stud may lie along its axis
    defaults["axis2"] = _written_direction(perpendicular(axis))
    return changed(sketch, first | {key: table | {k: defaults[k] for k in needed if k not in table}})


def driven(sketch: Sketch, name: str, drive: bool, *, alike: bool = False) -> Design:
    _, key, first = target_of(sketch, name, alike=alike)
    changes: Changes = {(*key, "drive"): drive or None}
    if not drive and key[-2] == "rods":
        changes |= {(*key, each): None for each in ("value", "range", "cable", "least_tension")}
    return changed(sketch, first | changes)


def cabled(sketch: Sketch, name: str, cable: bool, *, alike: bool = False) -> Design:
    """With a rod made a cable, which is always driven, or made stiff again."""
    _, key, first = target_of(sketch, name, alike=alike)
    changes: Changes = {(*key, "drive"): True} if cable else {(*key, "least_tension"): None}
    return changed(sketch, first | changes | {(*key, "cable"): cable or None})


def deleted(sketch: Sketch, name: str, *, alike: bool = False) -> Design:
    """Without a joint or a rod."""
    _, key, first = target_of(sketch, name, alike=alike)
    return changed(sketch, first | {key: None})


def without_body(sketch: Sketch, body: str) -> Design:
    """Without all the joints and rods on it."""
    sketch = _alone(sketch, _on(sketch, body))
    return changed(sketch, {sketch.parts[name].key: None for name in _on(sketch, body)})


def with_output(sketch: Sketch, body: str) -> Design:
    """Its frame starts amid its joints. The pose coordinates are chosen afresh."""
    if body == BASE:
        raise DesignError("The base is fixed, so it cannot be the output.")
    origin = written_point(sketch, sketch.structure.points(body).mean(axis=0)) if _on(sketch, body) else None
    fields = {"output": body, "origin": origin, "angles": None, "pose": None}
    return changed(sketch, {(*GEOMETRY, key): value for key, value in fields.items()} | {("home",): None})


def renamed(sketch: Sketch, old: str, new: str) -> Design:
    """A joint or a rod keeps its place among the drives, its limits and its lengths."""
    new = _checked_name(new, old, sketch.parts, "joint or rod")
    sketch = _alone(sketch, [old])
    design, group = sketch.design, sketch.parts[old].key[:-1]
    changes: Changes = {group: renamed_keys(table_at(design, group), {old: new})}
    for key in ((*GEOMETRY, "pose"), *((*link, "joints") for link in sketch.keys("links"))):
        changes |= _replaced(design, key, old, new)
    if limits := table_at(design, ("limits",)):
        readings = dict(zip(reading_names(old), reading_names(new), strict=True))
        changes["limits",] = renamed_keys(limits, readings)
    design = with_coordinates_renamed(design, {} if old in CARTESIAN else {old: new})
    return with_links_followed(sketch, design.edited(changes), {}, {old: new})


def renamed_body(sketch: Sketch, old: str, new: str) -> Design:
    """A body that takes the name of an output which nothing holds yet becomes the output."""
    if old == BASE:
        raise DesignError("The fixed body is always called base.")
    taken = _body_names(sketch) - (set() if _on(sketch, sketch.output) else {sketch.output})
    new = _checked_name(new, old, taken, "body")
    sketch = _alone(
        sketch, (name for name in _on(sketch, old) if old not in bodies_at(sketch.design, sketch.parts[name].key))
    )
    changes: Changes = {(*GEOMETRY, "output"): new} if old == sketch.output else {}
    keys = [(*key, field) for key in sketch.keys("joints", "rods") for field in ("bodies", "relative_to")]
    for key in (*keys, *((*leg, "shared") for leg in sketch.holders[1:])):
        changes |= _replaced(sketch.design, key, old, new)
    return with_links_followed(sketch, sketch.design.edited(changes), {old: new}, {})


def _replaced(design: Design, key: Key, old: str, new: str) -> Changes:
    """In a name, or in a list of names."""
    written = design.get(key)
    if isinstance(written, list) and old in written:
        return {key: [new if each == old else each for each in written]}
    return {key: new} if written == old else {}


def with_pose(sketch: Sketch, names: Sequence[str]) -> Design:
    """With those pose coordinates or, given none, with whichever suit. A home that is given by the old ones goes."""
    stored: Changes = {("home", "pose"): None} if table_at(sketch.design, ("home",)) else {}
    return with_fitting_requirements(sketch.design.edited({(*GEOMETRY, "pose"): list(names) or None} | stored))


def with_parameter(sketch: Sketch, name: str) -> Design:
    name = _checked_name(name, "", table_at(sketch.design, ("parameters",)), "parameter")
    try:
        Numbers({name: 0}, 1.0)
    except Fault as fault:
        raise DesignError(f"The name {name!r} {fault}") from None
    return sketch.design.edited({("parameters", name): 0})
