"""A general design's joints and rods as they are drawn, as far as they can be read."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from kinematics.basics.arrays import EZ, Points
from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind, Units
from kinematics.families.general.connections import joint_of, rod_of
from kinematics.families.general.numbers import Numbers
from kinematics.families.general.reading import placed
from kinematics.families.general.repeats import Copy, copies
from kinematics.families.general.spec import JointTable, LegTable, RodTable
from kinematics.machine.design import Design
from kinematics.model.family import Key
from kinematics.model.schema import LARGEST
from kinematics.model.sections import Heading
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure

GEOMETRY: Key = ("geometry",)
GROUPS = "joints", "rods", "links"
_UNREADABLE = Fault, ValidationError
_ROOM = {"m": 0.2, "cm": 20.0, "in": 8.0}  # for a sketch that has no size of its own yet; otherwise 200 units
_FEWEST_POINTS = 3  # that tell a sketch's size


def table_at(design: Design, key: Key) -> dict[str, Any]:
    """Empty if there is none, or if something else is written there."""
    table = table_at(design, key[:-1]) if len(key) > 1 else design.values
    found = design.get(key) if table else None
    return found if isinstance(found, dict) else {}


def named_tables(design: Design, key: Key) -> dict[str, dict[str, Any]]:
    return {name: table for name, table in table_at(design, key).items() if isinstance(table, dict)}


def bodies_at(design: Design, key: Key) -> tuple[str, str]:
    """Of the joint or the rod that is written there."""
    match design.get((*key, "bodies")):
        case [str() as first, str() as second]:
            return first, second
    return BASE, "?"


class Drawn(NamedTuple):
    """One joint or rod."""

    connection: Connection
    key: Key  # of its table, which the copies of a repeated leg share
    copy: Copy
    faulty: bool = False  # its table is not valid, so `connection` is only what could be made of it
    floating: bool = False  # a slide or a weld with no place of its own, which is drawn amid its neighbours

    @property
    def repeated(self) -> bool:
        return self.key[1] == "legs"

    @property
    def points(self) -> tuple[Points, ...]:
        """A joint's place, or a rod's two ends."""
        return (self.connection.at,) if isinstance(self.connection, Joint) else self.connection.ends

    def with_point(self, end: int, point: Points) -> "Drawn":
        old = self.connection
        if isinstance(old, Joint):
            return self._replace(connection=replace(old, at=point), floating=False)
        return self._replace(connection=replace(old, ends=(old.ends[0], point) if end else (point, old.ends[1])))


@dataclass(frozen=True, eq=False)
class Sketch:
    design: Design
    units: Units
    numbers: Numbers
    output: str
    origin: Points  # of the output frame
    parts: Mapping[str, Drawn]
    legs: Mapping[str, list[Copy]]

    @cached_property
    def structure(self) -> Structure:
        found = [part.connection for part in self.parts.values()]
        joints = tuple(each for each in found if isinstance(each, Joint))
        return Structure(joints, tuple(each for each in found if isinstance(each, Rod)), self.output)

    @property
    def bodies(self) -> list[str]:
        """The base first. The output is among them even if nothing holds it yet."""
        return list(dict.fromkeys((*self.structure.bodies, self.output)))

    @cached_property
    def points(self) -> Points:
        return np.array([point for part in self.parts.values() for point in part.points]).reshape(-1, 3)

    @cached_property
    def is_begun(self) -> bool:
        """Whether there is enough of it to tell its size."""
        return len(np.unique(self.points, axis=0)) >= _FEWEST_POINTS

    @cached_property
    def size(self) -> float:
        if self.is_begun:
            return self.structure.size
        room = _ROOM.get(self.units.symbol(Kind.LENGTH), 200.0)
        return max(self.structure.size, room) if self.parts else room

    @property
    def holders(self) -> list[Key]:
        """The tables that may have joints, rods and links: the geometry itself, and each leg."""
        return [GEOMETRY, *((*GEOMETRY, "legs", name) for name in self.legs)]

    def keys(self, *groups: str) -> list[Key]:
        """Of every table that is written in those groups."""
        tables = [(*holder, group) for holder in self.holders for group in groups]
        return [(*key, name) for key in tables for name in named_tables(self.design, key)]

    def moved(self, name: str, end: int, point: Points, *, alike: bool) -> "Sketch":
        """Only for drawing, while a point is dragged. If `alike`, its copies in the other legs follow."""
        part = self.parts[name]
        written = part.copy.original(point)
        following = {n: each for n, each in self.parts.items() if n == name or (alike and each.key == part.key)}
        changed = {n: each.with_point(end, each.copy.point(written)) for n, each in following.items()}
        return replace(self, parts=_placed([*{**self.parts, **changed}.values()]))


def read_sketch(design: Design) -> Sketch:
    units = _units(design)
    reader = _Reader(design, units, _numbers(design, units))
    geometry = table_at(design, GEOMETRY)
    output = str((geometry and design.get((*GEOMETRY, "output"))) or "platform")
    parts = list(reader.parts(GEOMETRY, [Copy()]))
    shared = {BASE, output, *(body for part in parts for body in part.connection.bodies)}
    legs = {name: reader.copies(name, shared) for name in named_tables(design, (*GEOMETRY, "legs"))}
    for name, places in legs.items():
        parts += reader.parts((*GEOMETRY, "legs", name), places)
    origin = reader.vector(geometry and design.get((*GEOMETRY, "origin")))
    return Sketch(design, units, reader.numbers, output, origin, _placed(parts), legs)


def _placed(parts: list[Drawn]) -> dict[str, Drawn]:
    """By name, with the floating joints amid their neighbours."""
    found = [(part.with_point(0, np.full(3, np.nan)) if part.floating else part).connection for part in parts]
    return {
        each.name: part._replace(connection=placed(each, found)) if isinstance(each, Joint) else part
        for part, each in zip(parts, found, strict=True)
    }


def _units(design: Design) -> Units:
    try:
        heading = Heading.model_validate({k: v for k, v in design.values.items() if k.lower() in Heading.model_fields})
    except ValidationError:
        return Units("mm", "deg")
    return Units(heading.length_unit, heading.angle_unit)


def _numbers(design: Design, units: Units) -> Numbers:
    """If a parameter is faulty, only the plain numbers among them count."""
    given, radians = table_at(design, ("parameters",)), units.scale(Kind.ANGLE)
    for kinds in (int | float | str, int | float):
        with suppress(Fault):
            return Numbers({name: value for name, value in given.items() if isinstance(value, kinds)}, radians)
    return Numbers({}, radians)


@dataclass(frozen=True)
class _Reader:
    design: Design
    units: Units
    numbers: Numbers

    def vector(self, written: Any) -> Points:
        """An entry that cannot be read is zero."""
        vector = np.zeros(3)
        for index, entry in enumerate(written[:3] if isinstance(written, list) else ()):
            with suppress(Fault, TypeError, ValueError):
                vector[index] = self.numbers.number(entry, "")
        return np.where(np.abs(vector) <= LARGEST, vector, 0.0)

    def copies(self, leg: str, shared: set[str]) -> list[Copy]:
        """A leg that does not say how it is repeated is drawn once."""
        table = table_at(self.design, (*GEOMETRY, "legs", leg))
        repetition = {key: value for key, value in table.items() if key.lower() not in GROUPS}
        try:
            return copies(LegTable.model_validate(repetition, context=self.units), self.numbers, "", shared)
        except _UNREADABLE:
            return [Copy("1", shared=shared)]

    def parts(self, holder: Key, places: list[Copy]) -> Iterator[Drawn]:
        """In the order that numbers the drives."""
        joints = [self._joint((*holder, "joints", name)) for name in named_tables(self.design, (*holder, "joints"))]
        rods = [self._rod((*holder, "rods", name)) for name in named_tables(self.design, (*holder, "rods"))]
        for copy in places:
            for part in (*joints, *rods):
                each = part.connection
                yield part._replace(
                    connection=copy.joint(each) if isinstance(each, Joint) else copy.rod(each), copy=copy
                )

    def _joint(self, key: Key) -> Drawn:
        name, get = str(key[-1]), self.design.get
        with suppress(*_UNREADABLE):
            table = JointTable.model_validate(get(key), context=self.units)
            return Drawn(joint_of(name, table, self.numbers, ""), key, Copy(), floating=table.at is None)
        kind = next((kind for kind in JointType if kind == str(get((*key, "type"))).lower()), JointType.FIXED)
        at, axis, axis2 = self.vector(get((*key, "at"))), self._direction(key, "axis"), self._direction(key, "axis2")
        joint = Joint(name, kind, bodies_at(self.design, key), at, axis, axis2, get((*key, "drive")) is True)
        return Drawn(joint, key, Copy(), faulty=True)

    def _direction(self, key: Key, name: str) -> Points:
        with suppress(Fault):
            return self.numbers.direction(self.vector(self.design.get((*key, name))).tolist(), "")
        return EZ

    def _rod(self, key: Key) -> Drawn:
        name, get = str(key[-1]), self.design.get
        with suppress(*_UNREADABLE):
            table = RodTable.model_validate(get(key), context=self.units)
            return Drawn(rod_of(name, table, self.numbers, "")[0], key, Copy())
        ends = get((*key, "ends"))
        first, second, *_ = map(self.vector, (*(ends if isinstance(ends, list) else ()), None, None))
        rod = Rod(name, bodies_at(self.design, key), (first, second), get((*key, "drive")) is True)
        return Drawn(rod, key, Copy(), faulty=True)
