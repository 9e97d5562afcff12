"""Whatever can be given a tolerance: a machine's own errors, its play, and the dimensions that joints share."""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from fnmatch import fnmatchcase
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from kinematics.analysis.dimensions import Dimension, dimensions
from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array
from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind
from kinematics.machine.building_errors import play_of, size_at_home, sources_of
from kinematics.machine.machine import Machine
from kinematics.model.building_errors.sources import Category, ErrorSource
from kinematics.model.fields import Role
from kinematics.model.schema import LARGEST
from kinematics.model.topology import legs

USUAL_ANGLE = math.radians(0.02)


def usual_length(machine: Machine) -> float:
    """The power of ten nearest to a five-thousandth of the machine's size."""
    return 10.0 ** round(math.log10(size_at_home(machine) / 5000))


class Group(StrEnum):
    PLACE = "Joint places"
    AXIS = "Joint axes"
    LENGTH = "Link lengths"
    ZERO = "Drive zeros"
    PLAY = "Joint play"
    BACKLASH = "Backlash"
    SHARED = "Shared dimensions"


class Source(Record):
    name: str
    symbol: str
    kind: Kind | None  # None for a plain number
    group: str = ""  # a `Group`; empty in a result from before single joints were counted
    leg: str = ""  # the first drive of its leg, if it has one
    meaning: str = ""
    spread: float = 1.0  # three standard deviations, over the greatest error

    @property
    def is_play(self) -> bool:
        return self.group in (Group.PLAY, Group.BACKLASH)


def spreads(sources: Sequence[Source]) -> Array:
    return np.array([source.spread for source in sources])


class Defaults(NamedTuple):
    """For each source that is given no tolerance of its own. In the library's units."""

    length: float | None = None  # by default, `usual_length`
    angle: float = USUAL_ANGLE
    play: float = 0.0  # the radial clearance of every joint
    backlash: float = 0.0  # the whole lost motion of every linear drive
    backlash_angle: float = 0.0  # and of every rotary one

    def of(self, source: Source, usual_length: float) -> float:
        if source.group == Group.SHARED:
            return 0.0
        if source.group == Group.PLAY:
            return self.play
        if source.group == Group.BACKLASH:
            return self.backlash_angle if source.kind is Kind.ANGLE else self.backlash
        if source.kind is Kind.ANGLE:
            return self.angle
        return usual_length if self.length is None else self.length


DEFAULT_KINDS = dict(zip(Defaults._fields, map(Kind, ("length", "angle", "length", "length", "angle")), strict=True))


class Catalogue:
    """`parts` holds for each of `sources` a dimension, or else the errors of the structure that it stands for."""

    def __init__(self, machine: Machine) -> None:
        self.machine, structure = machine, machine.bodies.structure
        leg_of = legs(structure).of_connection if len(structure.drives) > 1 else {}
        drive_of = {leg_of.get(drive.name): drive.name for drive in reversed(machine.family.drives) if leg_of}
        symbols = {drive.name: drive.symbol for drive in machine.family.drives}
        own = sources_of(machine)
        entries = [(Group[each.category.name], [each]) for each in own]
        entries += [(Group.PLAY, list(ways)) for _, ways in groupby(play_of(machine), lambda each: each.name)]
        for zero in (each for each in own if each.category is Category.ZERO):
            meaning = f"the whole lost motion of {zero.name}"
            entries.append((Group.BACKLASH, [zero._replace(name=f"backlash.{zero.name}", meaning=meaning)]))
        self.sources: list[Source] = []
        self.parts: list[Sequence[ErrorSource] | Dimension] = []
        for group, parts in entries:
            name, kind, _, meaning, connections, *_ = parts[0]
            # Anywhere within a ball of k dimensions, each coordinate has a variance of 1/(k + 2) radii squared.
            spread = 3 / math.sqrt(len(parts) + 2) if group in (Group.PLAY, Group.BACKLASH) else 1.0
            leg, symbol = drive_of.get(leg_of.get(connections[0]), ""), symbols.get(name, name)
            self.sources.append(
                Source(name=name, symbol=symbol, kind=kind, group=group.value, leg=leg, meaning=meaning, spread=spread)
            )
            self.parts.append(parts)
        for each in dimensions(machine).values():
            if each.role is Role.DIMENSION:
                meaning = f"the design's {each.name}, wherever it is used"
                self.sources.append(
                    Source(name=each.name, symbol=each.name, kind=each.kind, group=Group.SHARED.value, meaning=meaning)
                )
                self.parts.append(each)

    def named(self, name: str) -> list[int]:
        """A name also stands for all that lie below it, as "base" does for "base.2.x", and * for any letters.

        The design's own names come first. Of sources of both kinds, it means the lengths.
        """
        of_design = [k for k, each in enumerate(self.sources) if each.group in (Group.SHARED, Group.ZERO)]
        of_joints = [k for k, each in enumerate(self.sources) if each.group != Group.SHARED]
        if "*" in name:
            of_design = []
            of_joints = [k for k in of_joints if self.sources[k].is_play == name.startswith(("play", "backlash"))]
        for spelt in (str, str.lower):
            pattern = spelt(name).replace("[", "[[]") + ".*"
            if found := [k for k in of_design if fnmatchcase(f"{spelt(self.sources[k].name)}.", pattern)]:
                return found
            if found := [k for k in of_joints if fnmatchcase(f"{spelt(self.sources[k].name)}.", pattern)]:
                return [k for k in found if self.sources[k].kind is Kind.LENGTH] or found
        advice = suggestion(name, [each.name for each in self.sources])
        if not advice.startswith("Did"):
            examples = {each.group: each.name for each in reversed(self.sources)}
            advice = f"Names look like {', '.join(reversed(examples.values()))}."
        unknown = f"{name!r} is neither a dimension, a drive nor a joint's error of {self.machine.name}. {advice}"
        raise ValueError(_why_no_source(self.machine, name) or unknown)

    def given(self, values: Mapping[str, float]) -> dict[int, float]:
        """The values by their sources' indices."""
        exact = {each.name: index for index, each in enumerate(self.sources)}
        found: dict[int, float] = {}
        for name, value in values.items():
            _check_finite(value)
            found |= dict.fromkeys([exact[name]] if name in exact else self.named(name), float(value))
        return found

    def tolerances(self, own: Mapping[str, float], defaults: Defaults) -> dict[int, float]:
        """Of each source that counts: the machine's own, the play that is not zero, and the dimensions named."""
        for word, value in defaults._asdict().items():
            _check_finite(value or 0.0)
            if (value or 0.0) < 0:
                raise ValueError(f"The tolerance given as {word} is negative; give its magnitude.")
        given, counted, length = self.given(own), {}, usual_length(self.machine)
        for index, source in enumerate(self.sources):
            value = given.get(index, defaults.of(source, length))
            if value < 0:
                raise ValueError(f"The tolerance of {source.name} is negative; give its magnitude.")
            if index in given if source.group == Group.SHARED else value or not source.is_play:
                counted[index] = value
        return counted

    def from_settings(self, settings: Mapping[str, Any]) -> tuple[dict[str, float], Defaults]:
        """The tolerances that the window keeps in a design's units. Names that the machine has lost are passed over."""
        units, kinds = self.machine.units, {each.name: each.kind for each in self.sources}
        own = _magnitudes(settings.get("own"))
        usual = {key: value for key, value in _magnitudes(settings).items() if key in DEFAULT_KINDS}
        return (
            {name: value * units.scale(kinds[name]) for name, value in own.items() if name in kinds},
            Defaults(**{key: value * units.scale(DEFAULT_KINDS[key]) for key, value in usual.items()}),
        )


def _magnitudes(table: object) -> dict[str, float]:
    entries = table.items() if isinstance(table, Mapping) else ()
    return {key: abs(value) for key, value in entries if isinstance(value, int | float) and abs(value) <= LARGEST}


def _check_finite(value: float) -> None:
    if not np.abs(value) <= LARGEST:
        raise ValueError(f"An error or a tolerance must be a finite number below {LARGEST:g}.")


def _why_no_source(machine: Machine, name: str) -> str:
    """Of a dimension that can be swept but has no error, or a group of them. Empty for any other name."""
    for each in dimensions(machine).values():
        if f"{each.name}.".lower().startswith(f"{name}.".lower()):
            if each.key[0] == "parameters":
                cause = "follows from other parameters or shapes no body"
            else:
                cause = "only says how the machine is drawn, and a drawing always fits together"
            return f"{name!r} {cause}. Name a joint's place as BODY.JOINT.x, or a length, a drive or a parameter."
    return ""
