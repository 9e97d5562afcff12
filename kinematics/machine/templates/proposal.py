"""A template filled in: the design, its home, and what there is to say about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kinematics.basics.errors import DesignError, listed, plural
from kinematics.basics.margin_grades import FAIR
from kinematics.basics.units import METRES, Kind, Units, without_point
from kinematics.families.general.reading import read_structure
from kinematics.families.general.spec import GeneralSpec
from kinematics.machine.design import Design
from kinematics.machine.machine import Blocked, Configuration, Machine
from kinematics.machine.templates.template import TRAVELS, Dimension, Misfit, Outline, Sizes, Template, rounded
from kinematics.model.freedom_count import count_freedoms
from kinematics.model.sections import BODY_GAP, FORMAT
from kinematics.solvers.results import SINGULAR
from kinematics.text.toml import rewritten

ORIGIN = "New design"
_MILLIMETRES = {unit: 1000 * metres for unit, metres in METRES.items()} | {"in": 25.0}  # so that defaults stay round
_SMALLEST, _LARGEST = 1e-9, 1e9  # of a length, in any unit
_CLEAR = 0.8  # how much of the way to a singularity an automatic range goes
_DIGITS = 12
_GAP = 1 / 300  # between the bodies of a new machine, in sizes
_BLANK_GAP = 1.0  # and in millimetres, where it has no size yet


@dataclass(frozen=True)
class Proposal:
    design: Design
    home: Configuration | None = None  # none for a design that is no machine yet
    summary: str = ""
    warning: str = ""
    sizes: Mapping[str, float] = field(default_factory=dict)  # with the automatic ones filled in


def default_of(dimension: Dimension, unit: str) -> float | None:
    if dimension.default is None or dimension.kind is Kind.ANGLE:
        return dimension.default
    return rounded(dimension.default / _MILLIMETRES[unit], _DIGITS)


def propose(template: Template, given: Mapping[str, float], unit: str = "mm", name: str = "") -> Proposal:
    """Dimensions that are not given take their defaults. Raises `Misfit`."""
    sizes = _checked_sizes(template, given, Units(unit))
    outline = template.outline(sizes)
    heading = {"format": FORMAT, "family": outline.family, "name": name or template.name, "length_unit": unit}
    if template.is_blank:
        return Proposal(_written(heading | _with_gap(outline.tables, _BLANK_GAP / _MILLIMETRES[unit])))
    automatic = [kind for kind, travel in TRAVELS.items() if travel in template.dimensions and travel.key not in sizes]
    for kind in automatic:
        sizes[TRAVELS[kind].key] = rounded(outline.travels[kind], 2)
    design = _written(heading | _with_travels(outline, sizes, None))
    try:
        home = Machine(design).home
    except DesignError as fault:
        tables = _with_gap(_with_travels(outline, sizes, None), _BLANK_GAP / _MILLIMETRES[unit])
        return _unfinished(template, _written(heading | tables), fault, sizes)
    if home.forward_margin < SINGULAR:
        raise _singular(template)
    for kind in () if home.machine.family.redundant else automatic:  # a redundant drive cannot move alone
        if (share := _free_share(home, kind, sizes[TRAVELS[kind].key])) < 1:
            sizes[TRAVELS[kind].key] = rounded(_CLEAR * share * sizes[TRAVELS[kind].key], 2)
    home = _kept_apart(heading | _with_travels(outline, sizes, home), home.machine.family.size)
    return Proposal(home.machine.design, home, _summary(home), _warning(home), sizes)


def _checked_sizes(template: Template, given: Mapping[str, float], units: Units) -> Sizes:
    sizes = Sizes({}, template.dimensions, units)
    for dimension in template.dimensions:
        key = dimension.key
        if (value := given.get(key, default_of(dimension, units.length))) is None:
            continue
        sizes[key] = value
        if dimension.within:
            least, most = dimension.within
            if not least <= value <= most:
                raise Misfit(f"{sizes.quoted(key)} must be from {least:g}° to {most:g}°.", key)
        elif value < 0 or (value == 0 and not dimension.may_be_zero):
            raise Misfit(f"{sizes.quoted(key)} must be {'0 or more' if dimension.may_be_zero else 'more than 0'}.", key)
        elif dimension.kind is Kind.ANGLE and value > 360:
            raise Misfit(f"{sizes.quoted(key)} must be at most 360°.", key)
        elif value and not _SMALLEST <= value <= _LARGEST:
            raise Misfit(f"{sizes.quoted(key)} must be from {_SMALLEST:g} to {_LARGEST:g}.", key)
    return sizes


def _with_travels(outline: Outline, sizes: Sizes, home: Configuration | None) -> dict[str, Any]:
    """A built-in family's ranges are centred on its home, so they are left out until that is known."""
    tables = outline.tables
    if "parameters" in tables:
        travels = {travel.key: sizes[travel.key] for travel in TRAVELS.values() if travel.key in sizes}
        numbers = {key: value for key, value in tables["parameters"].items() if not isinstance(value, str)}
        return tables | {"parameters": numbers | travels | tables["parameters"]}
    if home is None:
        return tables
    drives = home.machine.family.drives
    ranges = []
    for drive, middle in zip(drives, (home.q / sizes.units.scales(drives)).tolist(), strict=True):
        travel = sizes[TRAVELS[drive.kind].key]
        places = 6 - math.floor(math.log10(travel))
        ranges.append([round(middle - travel / 2, places), round(middle + travel / 2, places)])
    return {"geometry": tables["geometry"], "limits": {"q": ranges}} | tables


def _with_gap(tables: dict[str, Any], gap: float) -> dict[str, Any]:
    return tables | {"limits": tables.get("limits", {}) | {BODY_GAP: gap}}


def _kept_apart(values: dict[str, Any], size: float) -> Configuration:
    """Home, with the usual `body_gap`, or half of what it has if that is less. It gets none if its bodies overlap."""
    home = Machine(_written(_with_gap(values, rounded(_GAP * size, 1)))).home
    if home.slack[-1] > 0:
        return home
    least = float(home.machine.bodies.gaps.least(home.state, home.q).distance)
    return Machine(_written(_with_gap(values, rounded(least / 2, 1)) if least > 0 else values)).home


def _written(values: dict[str, Any]) -> Design:
    return Design.parse(rewritten("", _tidied(values)), ORIGIN)


def _tidied(value: Any) -> Any:
    """With numbers as a person writes them: 400, and not 400.0 or 399.99999999999994."""
    if isinstance(value, dict):
        return {key: _tidied(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_tidied(each) for each in value]
    if isinstance(value, float):
        return without_point(rounded(value, _DIGITS))
    return value


def _free_share(home: Configuration, kind: Kind, travel: float) -> float:
    """How much of that travel the first drive of a kind can use alone in home's mode, and all of them as they lift."""
    machine = home.machine
    together = np.array([drive.kind is kind for drive in machine.family.drives], dtype=float)
    first = int(together.argmax())
    half = travel / 2 * machine.units.scale(kind)
    share = 1.0
    lifts = any(each.name == "z" for each in machine.family.pose)
    for direction in (np.eye(len(together))[first], together)[: 1 + lifts]:
        for move in (half * direction, -half * direction):
            try:
                machine.follow(home, home.q + share * move)
            except Blocked as stop:
                share = abs(float(stop.reached.q[first] - home.q[first])) / half or share
    return share


def _summary(home: Configuration) -> str:
    machine = home.machine
    family = machine.family
    pose = listed(each.symbol for each in family.pose)
    lines = [f"{plural(len(family.pose), 'freedom')} ({pose}) and {plural(len(family.drives), 'drive')}."]
    if not family.planar and (height := float(home.position[2])):
        lines.append(f"At home the platform is at z = {machine.digits(Kind.LENGTH).text(height)}.")
    ranges, first = machine.limits.drive_ranges, family.drives[0]
    if np.isfinite(ranges).all() and (ranges == ranges[0]).all():
        digits = machine.digits(first)
        lines.append(f"Each drive goes from {' to '.join(map(digits.brief, ranges[0]))}{digits.suffix}.")
    return " ".join(lines)


def _warning(home: Configuration) -> str:
    family = home.machine.family
    if extra := len(family.redundant):
        return f"{plural(extra, 'drive')} too many: the others already fix the platform, so it is over-actuated."
    if min(home.forward_margin, home.inverse_margin) < FAIR:
        return "Home is close to a singularity, so the drives hold the platform poorly."
    if home.machine.limits.body_gap is None:
        pairs = "; ".join(" and ".join(pair) for pair in home.interference[:1])
        return f"Bodies overlap at home: {pairs}. So moves will not stop where bodies meet."
    return ""


def _singular(template: Template) -> Misfit:
    message = "Home would be singular: the platform could move with its drives locked. Change a marked dimension."
    return Misfit(message, *(each.key for each in template.dimensions if each not in TRAVELS.values()))


def _unfinished(template: Template, design: Design, fault: DesignError, sizes: Sizes) -> Proposal:
    """A design that needs other joints or drives. Raises `Misfit` if it only needs other dimensions."""
    spec = design.validated()
    if not isinstance(spec, GeneralSpec) or "singularity" in str(fault):
        raise _singular(template) from None
    structure = read_structure(spec, sizes.units)
    count, drives = count_freedoms(structure), len(structure.drives)
    summary = f"{plural(count.freedoms, 'freedom')} and {plural(drives, 'drive')}."
    if count.driven == count.freedoms:
        summary = "No freedoms."
        warning = "These legs lock the platform. Use fewer legs, or joints with more freedoms."
    elif drives < count.freedoms:
        warning = f"{plural(count.freedoms - drives, 'drive')} too few. Drive another joint, or use more legs."
    else:
        warning = (
            f"As they stand, the drives fix only {count.driven} of the freedoms. Change the dimensions or the drives."
        )
    return Proposal(design, None, summary, warning, sizes)
