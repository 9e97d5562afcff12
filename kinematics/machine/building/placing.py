"""Changes to where a general design's parts are, which leave its bodies and drives as they were."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from kinematics.basics.arrays import Points
from kinematics.basics.errors import DesignError
from kinematics.basics.units import without_point
from kinematics.families.general.unrolling import copied_table
from kinematics.machine.building.sketch import GEOMETRY, GROUPS, Drawn, Sketch, named_tables
from kinematics.machine.design import Design
from kinematics.model.family import Changes, Key
from kinematics.model.structure import BASE, Joint, JointType

_SAME = 1e-12  # in sizes: a coordinate that moves less has not moved
_DIGITS = 12  # of the size. A point that is snapped to another must stay on it
_IN_LINE = 1e-6  # relative: an axis or a length that was rounded when written still counts as the leg's own


def written_out(sketch: Sketch) -> Changes:
    """Replace the repeated legs by their copies, under the same names. All go at once, to keep the drives' order."""
    if not sketch.legs:
        return {}
    if faulty := next((name for name, part in sketch.parts.items() if part.repeated and part.faulty), None):
        raise DesignError(f"The legs cannot be written out while {faulty} has a value that is not valid.")
    design = sketch.design
    groups = {group: named_tables(design, (*GEOMETRY, group)) for group in GROUPS}
    for leg, places in sketch.legs.items():
        tables = {group: named_tables(design, (*GEOMETRY, "legs", leg, group)) for group in GROUPS}
        for copy in places:
            for group, own in tables.items():
                for name, table in own.items():
                    groups[group][copy.name(name)] = copied_table(table, copy, list(tables["joints"]))
    return {(*GEOMETRY, "legs"): None} | {(*GEOMETRY, group): tables for group, tables in groups.items() if tables}


class Target(NamedTuple):
    """The table in which something is edited."""

    design: Design  # with `first` applied
    key: Key
    first: Changes  # what must be changed before that table exists


def target_of(sketch: Sketch, name: str, *, alike: bool) -> Target:
    """For a joint or a rod of a repeated leg: the table of all its copies if `alike`, and otherwise one of its own."""
    part = sketch.parts[name]
    if alike or not part.repeated or any(each.repeated and each.faulty for each in sketch.parts.values()):
        return Target(sketch.design, part.key, {})
    first = written_out(sketch)
    return Target(sketch.design.edited(first), (*GEOMETRY, part.key[-2], name), first)


def written_point(sketch: Sketch, point: Points) -> list[Any]:
    places = _DIGITS - int(np.floor(np.log10(sketch.size)))
    rounded = (round(value, places) + 0.0 for value in point.tolist())
    return [without_point(value) for value in rounded]


def _rewritten_point(sketch: Sketch, written: Any, old: Points, new: Points) -> list[Any]:
    """A coordinate that has not moved stays as it is written, which may be as an expression."""
    fresh = written_point(sketch, new)
    if not (isinstance(written, list) and len(written) == len(fresh)):
        return fresh
    stays = np.abs(new - old) <= _SAME * sketch.size
    return [before if same else after for before, after, same in zip(written, fresh, stays, strict=True)]


def _telescopic_legs(sketch: Sketch, end: Drawn) -> Iterator[tuple[Joint, Points, float]]:
    """Each slide in line between that joint and one other: with the other's place, and 1 if it points there or -1."""
    structure, name = sketch.structure, end.connection.name
    for slide in structure.joints:
        part = sketch.parts[slide.name]
        if slide.type is not JointType.PRISMATIC or not part.floating or part.key[:-1] != end.key[:-1]:
            continue
        ends = [each for body in slide.bodies for each in structure.bodies[body] if each is not slide]
        others = [each for each in ends if each.name != name]
        if BASE in slide.bodies or (len(ends), len(others)) != (2, 1) or not isinstance(far := others[0], Joint):
            continue
        span = far.at - end.points[0]
        if np.linalg.norm(np.cross(slide.axis, span)) < _IN_LINE * np.linalg.norm(span):
            yield slide, far.at, float(np.sign(slide.axis @ span))


def moved(sketch: Sketch, name: str, end: int, point: Points, *, alike: bool = False) -> Changes:
    """Put a joint, or one end of a rod, at a point. A telescopic leg follows its end, as a driven rod does."""
    part, (design, key, first) = sketch.parts[name], target_of(sketch, name, alike=alike)
    old = part.points[end]
    if np.abs(point - old).max() <= _SAME * sketch.size:
        return {}
    if key == part.key:
        old, point = part.copy.original(old), part.copy.original(point)
    if isinstance(part.connection, Joint):
        changes = first | {(*key, "at"): _rewritten_point(sketch, design.get((*key, "at")), old, point)}
        for slide, far, sign in _telescopic_legs(sketch, part):
            table = (*key[:-1], slide.name)
            if key == part.key:
                table, far = sketch.parts[slide.name].key, part.copy.original(far)
            if (length := np.linalg.norm(far - point)) > _SAME * sketch.size:
                changes[(*table, "axis")] = written_point(sketch, sign * (far - point))
                if np.isclose(slide.value, np.linalg.norm(far - old), rtol=_IN_LINE, atol=0):
                    changes[(*table, "value")] = written_point(sketch, np.array([length]))[0]
        return changes
    ends = written_ends(design, key)
    ends[end] = _rewritten_point(sketch, ends[end], old, point)
    return first | {(*key, "ends"): ends}


def written_ends(design: Design, key: Key) -> list[Any]:
    """A new list of a rod's two ends."""
    ends = design.get((*key, "ends"))
    return list(ends) if isinstance(ends, list) and len(ends) == 2 else [[0, 0, 0], [0, 0, 0]]


def origin_moved(sketch: Sketch, point: Points) -> Changes:
    key = *GEOMETRY, "origin"
    return {key: _rewritten_point(sketch, sketch.design.get(key), sketch.origin, point)}
