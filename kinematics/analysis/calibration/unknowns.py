"""What a calibration fits: errors of the structure, and dimensions of the design."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from kinematics.analysis.dimensions import Dimension, dimensions
from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind
from kinematics.machine.building_errors import sources_of
from kinematics.machine.machine import Machine
from kinematics.model.building_errors.sources import Category, ErrorSource, pin_sources
from kinematics.model.fields import Role
from kinematics.model.structure import BASE, Rod, Structure

# In the order in which they are preferred, where the measurements cannot tell them apart.
GROUPS = {"zeros": Category.ZERO, "lengths": Category.LENGTH, "places": Category.PLACE, "axes": Category.AXIS}
DIMENSIONS = "dimensions"


class Unknown(NamedTuple):
    name: str
    kind: Kind | None
    nominal: float
    meaning: str
    part: ErrorSource | Dimension
    named: bool = False  # asked for by its name, and not as one of a group
    doubtful: bool = False  # it parts what the design has together, so it is fitted only if the measurements demand it


def built_dimensions(machine: Machine) -> list[str]:
    """The names of those to which it is built, with the angles at which repeated legs stand."""
    return [
        name
        for name, each in dimensions(machine).items()
        if each.role is Role.DIMENSION or (each.key[1:2], each.key[-1]) == (("legs",), "angles")
    ]


def unknowns_of(machine: Machine, fit: Sequence[str] | None) -> list[Unknown]:
    """For groups and names, or by default for all the structure's errors. The design's dimensions come first."""
    structure = machine.bodies.structure
    own, of_balls = _on_shared_balls(structure, sources_of(machine))
    own = sorted(own, key=lambda each: list(GROUPS.values()).index(each.category))
    errors = [Unknown(each.name, each.kind, _nominal(structure, each), each.meaning, each) for each in own]
    at_home = machine.bodies.displacements(machine.home.state, machine.home.q)
    parting = [*_of_output_frame(structure, own), *of_balls, *pin_sources(structure, at_home)]
    errors += [Unknown(each.name, each.kind, 0.0, each.meaning, each, doubtful=True) for each in parting]
    if fit is None:
        return errors
    every = [
        *(
            Unknown(name, each.kind, each.value, f"the design's {name}", each)
            for name, each in dimensions(machine).items()
        ),
        *errors,
    ]
    chosen: dict[int, bool] = {}
    for word in [fit] if isinstance(fit, str) else fit:
        if word.lower() in GROUPS:
            members = (k for k, each in enumerate(every) if getattr(each.part, "category", "") is GROUPS[word.lower()])
            chosen = dict.fromkeys(members, False) | chosen
        elif word.lower() == DIMENSIONS:
            usual = built_dimensions(machine)
            members = (k for k, each in enumerate(every) if isinstance(each.part, Dimension) and each.name in usual)
            chosen = dict.fromkeys(members, False) | chosen
        else:
            chosen |= dict.fromkeys(_named(machine, every, word), True)
    return [every[k]._replace(named=True, doubtful=False) if named else every[k] for k, named in sorted(chosen.items())]


def _named(machine: Machine, every: Sequence[Unknown], word: str) -> list[int]:
    """A name also stands for all below it, and * for any letters. The design's own names come first."""
    word = word.removeprefix("geometry.").removeprefix("parameters.")
    for spelt in (str, str.lower):
        pattern = spelt(word).replace("[", "[[]") + ".*"
        found = [k for k, each in enumerate(every) if fnmatchcase(f"{spelt(each.name)}.", pattern)]
        if found:
            return [k for k in found if isinstance(every[k].part, Dimension) != ("*" in word)] or found
    advice = suggestion(word, [*GROUPS, DIMENSIONS, *(each.name for each in every)])
    if not advice.startswith("Did"):
        examples = dict.fromkeys([every[0].name, every[-1].name, machine.family.drives[0].name])
        advice = f"The groups are {', '.join([*GROUPS, DIMENSIONS])}; names look like {', '.join(examples)}."
    raise ValueError(f"{word!r} is neither a group, a dimension nor an error of {machine.name}. {advice}")


def _on_shared_balls(
    structure: Structure, sources: Sequence[ErrorSource]
) -> tuple[list[ErrorSource], list[ErrorSource]]:
    """With rods that end at one point of a body moving together; and the errors by which they could part."""
    together, parting, firsts = list[ErrorSource](), list[ErrorSource](), dict[object, int]()
    for each in sources:
        is_end = each.body is not None and isinstance(structure.connections[each.connections[0]], Rod)
        spot = each.body, *np.round([*each.point / structure.size, *each.direction], 8).tolist()
        if not is_end or firsts.setdefault(spot, len(together)) == len(together):
            together.append(each)
        else:
            first = together[firsts[spot]]
            together[firsts[spot]] = first._replace(connections=first.connections + each.connections)
            parting.append(each._replace(meaning=f"{each.meaning}, from that of {first.connections[0]}"))
    return together, parting


def _nominal(structure: Structure, source: ErrorSource) -> float:
    """A length, or a coordinate on the base or the output. Any other error counts from zero."""
    part = structure.connections[source.connections[0]]
    if source.category is Category.LENGTH and source.body is None and isinstance(part, Rod):
        return part.length
    if source.category is Category.LENGTH and source.body is not None:
        return float(max((source.point - structure.points(source.body)) @ source.direction, key=abs))
    if source.body in (BASE, structure.output) and source.name.endswith((".x", ".y", ".z")):
        return float((source.point - (source.body != BASE) * structure.frame.position) @ source.direction)
    return 0.0


def _of_output_frame(structure: Structure, sources: Sequence[ErrorSource]) -> Iterator[ErrorSource]:
    """A planar link whose frame is on one of its pins has only a length. The real frame may be off that pin."""
    body, frame = structure.output, structure.frame
    if not any(each.body == body and each.category is Category.LENGTH for each in sources):
        return
    held = tuple(each.name for each in structure.bodies[body])
    hinges = [joint.axis for joint in structure.joints if joint.name in held and joint.type == "revolute"]
    normal = hinges[0]
    across = sorted(range(3), key=lambda k: abs(frame.rotation[:, k] @ normal))[:2]
    for k in sorted(across):
        way, axis = frame.rotation[:, k] - (frame.rotation[:, k] @ normal) * normal, "xyz"[k]
        meaning = f"the place of the reported point on {body}, along {axis}"
        yield ErrorSource(f"{body}.origin.{axis}", Kind.LENGTH, Category.PLACE, meaning, held, body, -way)
    meaning = f"a turn of the reported frame on {body}"
    yield ErrorSource(f"{body}.origin.turn", Kind.ANGLE, Category.AXIS, meaning, held, body, -normal, frame.position)
