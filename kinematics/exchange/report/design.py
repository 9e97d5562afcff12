"""The design itself: its drawings, dimensions, joints, limits and masses."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from kinematics.analysis.forces import force_unit
from kinematics.analysis.tables import TextColumn, TextTable, by_columns, printed
from kinematics.basics.arrays import Points
from kinematics.basics.digits import entry
from kinematics.basics.units import Kind, tidy, with_unit
from kinematics.exchange.figures.arrangement import general_arrangement, joint_pattern
from kinematics.exchange.figures.joints import OUTPUT, joint_name, link_spans, sketched_points
from kinematics.exchange.figures.marks import grid
from kinematics.exchange.report.content import WIDTH, Picture, Section, Table
from kinematics.machine.form_wording import heading
from kinematics.machine.machine import Machine
from kinematics.machine.parameters import Parameter, frame_parameters
from kinematics.model.fields import Role
from kinematics.model.structure import BASE, JointType, Structure, point_on

_SHEET_HEIGHT, _PATTERN = 440.0, (245.0, 215.0)
_OUTLINES = "Overall sizes are those of the drawn shapes, which are nominal wherever the design has no [shapes]"


def drawing_section(machine: Machine) -> Section:
    section, planar = Section("Drawing"), machine.family.planar
    between = "Lengths are between joints' centres" if planar else "Links have their true lengths"
    section.add(
        Picture(
            general_arrangement(machine, WIDTH, _SHEET_HEIGHT + planar * _PATTERN[1] / 2),
            f"General arrangement. {between}. {_OUTLINES}.",
        )
    )
    section.assume(_OUTLINES)
    structure = machine.bodies.structure
    carriers = sorted(
        (body for body, joints in structure.bodies.items() if len(joints) > 2),
        key=lambda body: -len(structure.bodies[body]),
    )
    bodies = () if planar else dict.fromkeys([BASE, structure.output, *carriers])
    patterns = dict(
        islice(((body, pattern) for body in bodies if (pattern := joint_pattern(machine, body, _PATTERN))), 2)
    )
    if patterns:
        named = " and on ".join(f"the {body} ({view.lower()} view)" for body, (_, view) in patterns.items())
        caption = (
            f"The joints on {named}. Distances ({machine.units.symbol(Kind.LENGTH)}) are in the plane of the view."
        )
        section.add(Picture(grid([figure for figure, _ in patterns.values()]), caption))
    return section


def dimensions_section(machine: Machine) -> Section:
    section, structure = Section("Dimensions and joints"), machine.bodies.at_home
    section.tabulate(
        "The design's dimensions", TextTable(["Dimension", "Meaning", "Value"], list(_dimensions(machine)), 2)
    )
    section.tabulate("Joints' centres at home, in the base frame", _joints(machine, structure))
    digits, driven = printed(machine, Kind.LENGTH), {rod.name for rod in structure.rods if rod.drive}
    read = {rod.name for rod in structure.rods if rod.drive and not rod.zero}  # the table of drives has their lengths
    spans = [
        [span.link + " (driven)" * (span.link in driven), *span.names, digits.number(span.length)]
        for span in link_spans(machine)
        if span.link not in read
    ]
    header = ["Link", "From", "To", machine.units.titled("Length", Kind.LENGTH)]
    section.tabulate("Links' lengths at home, between centres or from a hinge's axis", TextTable(header, spans, 3))
    section.tabulate("Drives and limits", _limits(machine))
    if (masses := _masses(machine)).rows:
        section.add(Table("Masses", masses))
        section.say(
            "A payload's centre is in the platform's frame, and a link's is as drawn in the base's.", tone="note"
        )
    return section


def _dimensions(machine: Machine) -> Iterator[list[str]]:
    """The places and kinds of a drawn design's joints are left to the table of joints."""
    framed = frame_parameters(machine.design, machine.spec) if machine.design.get(("frame",)) else ()
    for each in (*machine.parameters, *framed):
        is_a_size = each.kind is not None and each.role is Role.DIMENSION and np.ndim(each.value) == 0
        if len(each.key) > 2 and machine.family.structure_is_drawn and not is_a_size:
            continue
        table = "" if each.key[0] == "parameters" else heading(each.key[:-1])
        name = " · ".join(filter(None, [table, each.label]))
        is_nested = isinstance(each.value, list) and bool(each.value) and isinstance(each.value[0], list)
        for number, value in enumerate(each.value if is_nested else [each.value], 1):
            meaning = each.meaning if number == 1 and each.key[0] != "parameters" else ""
            yield [f"{name} {number}" if is_nested else name, meaning, _value(machine, each, value)]


def _value(machine: Machine, parameter: Parameter, value: Any) -> str:
    def text(item: Any) -> str:
        if isinstance(item, bool):
            return "yes" if item else "no"
        if isinstance(item, list):
            return ", ".join(map(text, item))
        return entry(item) if isinstance(item, int | float) else str(item)

    return with_unit(text(value), parameter.unit or machine.units.symbol(parameter.kind))


def _coordinates(machine: Machine, points: Sequence[Points]) -> list[TextColumn]:
    digits = printed(machine, Kind.LENGTH).known_to(1e-7)
    axes = "xy" if machine.family.planar else "xyz"
    return [
        TextColumn(machine.units.titled(axis, Kind.LENGTH), [digits.number(point[k]) for point in points], "")
        for k, axis in enumerate(axes)
    ]


def _joints(machine: Machine, structure: Structure) -> TextTable:
    rows: list[tuple[str, str, str, Points, str]] = []
    for joint in structure.joints:
        axes = [] if joint.type in (JointType.SPHERICAL, JointType.FIXED) else [joint.axis]
        axes += [joint.axis2] if joint.type is JointType.UNIVERSAL and joint.axis2 is not None else []
        directions = " and ".join(f"({', '.join(f'{part:zg}' for part in axis.round(4))})" for axis in axes)
        rows.append((joint.name, joint.type + ", driven" * joint.drive, " – ".join(joint.bodies), joint.at, directions))
    sketched = [(link, label) for link, labels in sketched_points(machine).items() for label in labels]
    for name, point in {label.text: label.point for _, label in sketched}.items():
        if not any(joint.name == name or joint.name.startswith(f"{name} ") for joint in structure.joints):
            carriers = [link for link, label in sketched if label.text == name]
            rows.append((name, "pin" if len(carriers) > 1 else "point", " – ".join(carriers), point, ""))
    for rod in structure.rods:
        kind = "cable end" if rod.cable else "rod end"
        rows += [(joint_name(rod, body), kind, f"{body} – {rod.name}", point_on(rod, body), "") for body in rod.bodies]
    rows.append((OUTPUT, "frame's origin", structure.output, structure.frame.position, ""))
    if machine.family.has_tool:
        rows.append(
            ("tool", "frame's origin", structure.output, machine.family.tool_frame(machine.home.state).position, "")
        )
    names, kinds, bodies, points, directions_of = map(list, zip(*rows, strict=True))
    columns = [TextColumn("Type", kinds, ""), TextColumn("Bodies", bodies, ""), *_coordinates(machine, points)]
    columns += [TextColumn("Axis", directions_of, "")] if any(directions_of) else []
    return by_columns("Joint", names, columns, 3)


def _limits(machine: Machine) -> TextTable:
    """Every drive, and whatever else has a limit. A column that would be empty is left out."""
    limits, family, units, home = machine.limits, machine.family, machine.units, machine.home
    ratings = {
        each.name: (limits.rate[k], limits.acceleration[k], limits.force[k]) for k, each in enumerate(family.drives)
    }
    of_pose = {
        each.name: (limits.pose_rate[k], limits.pose_acceleration[k], math.inf) for k, each in enumerate(family.pose)
    }
    at = limits.values(home.state, home.q, gap=False)
    entries = [
        (each, at[k] if k != limits.gap_index else math.inf, limits.range_of(each.name), ratings.get(each.name))
        for k, each in enumerate(limits.coordinates[: len(family.drives) + len(family.passive)])
    ]
    entries += [(each, home.pose[k], limits.pose_ranges[k], of_pose[each.name]) for k, each in enumerate(family.pose)]
    rows = []
    for index, (each, value, ends, rated) in enumerate(entries):
        rate, acceleration, force = rated or (math.inf,) * 3
        if index < len(family.drives) or np.isfinite([*ends, rate, acceleration]).any():
            scale, unit, digits = units.scale(each.kind), units.symbol(each.kind), machine.digits(each)
            amounts = [(ends[0] / scale, unit), (ends[1] / scale, unit), (rate / scale, f"{unit}/s")]
            amounts += [(acceleration / scale, f"{unit}/s²"), (force, force_unit(each))]
            cells = [with_unit(entry(tidy(amount), 6), of) if math.isfinite(amount) else "–" for amount, of in amounts]
            rows.append([each.symbol, each.meaning, digits.known_to(1e-7).text(value), *cells])
    if limits.body_gap is not None:
        gap = with_unit(entry(limits.body_gap), units.symbol(Kind.LENGTH))
        rows.append(["gap", "the least distance between bodies", "–", gap, *"––––"])
    header = ["Name", "Meaning", "At home", "Least", "Greatest", "Speed", "Acceleration", "Force"]
    kept = [k for k in range(len(header)) if any(row[k] != "–" for row in rows)]
    return TextTable([header[k] for k in kept], [[row[k] for k in kept] for row in rows], 2)


def _masses(machine: Machine) -> TextTable:
    payload, metres = machine.spec.platform_mass, machine.units.metres
    masses = [(each.link.name, each.mass, each.centre / metres, each.inertia) for each in machine.bodies.masses]
    if payload:
        masses.insert(0, ("payload", payload.mass, np.array(payload.centre), np.array(payload.inertia)))
    moments = [", ".join(f"{part:z.4g}" for part in _principal(inertia)) for *_, inertia in masses]
    columns = [
        TextColumn("Mass (kg)", [entry(mass, 5) for _, mass, *_ in masses], ""),
        *_coordinates(machine, [centre for _, _, centre, _ in masses]),
        TextColumn("Principal moments (kg·m²)", moments, ""),
    ]
    return by_columns("Body", [name for name, *_ in masses], columns)


def _principal(inertia: Points) -> Points:
    moments = np.linalg.eigvalsh(inertia)
    return np.where(moments > 1e-12 * moments.max(), moments, 0.0)
