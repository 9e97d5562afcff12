"""Stiffness in words and tables, for the command and the window alike."""

import math

import numpy as np

from kinematics.analysis.assumptions import holding_caveat, with_caveat
from kinematics.analysis.stiffness.mapping import MEASURES, StiffnessMap
from kinematics.analysis.stiffness.pose import Stiffness
from kinematics.analysis.tables import TextTable
from kinematics.analysis.velocity import LOAD
from kinematics.basics.arrays import Array, norm
from kinematics.basics.units import Kind, figure
from kinematics.machine.machine import Machine

COMPLIANCE_UNITS = "µm or µrad per N or N·m"
SINGULAR_NOTE = "A forward singularity crosses this slice. The least stiffness is zero there, between the samples."
MOTIONS = ("x", "y", "z", "about x", "about y", "about z")
_PREFIXES = ("", "k", "M", "G")
_ALIGNED = 0.999  # the cosine within which a direction is called by its axis
_STILL = 0.05  # of the furthest that a joint moves in a mode: a platform that moves less is not what vibrates


def caveat(machine: Machine) -> str:
    """For every stiffness and deflection."""
    springs = machine.bodies.springs
    parts = {"drives": springs.of_drives, "rods": springs.of_bars}
    rigid = " and ".join(f"{'some ' * bool(each.any())}{name}" for name, each in parts.items() if not each.all())
    omitted = machine.family.drawn_only if springs.of_bars.any() else ""
    return ", ".join(filter(None, ("bending left out", rigid and f"{rigid} rigid", omitted)))


def frequency_caveat(machine: Machine) -> str:
    return ", ".join(filter(None, (caveat(machine), holding_caveat(machine))))


def deflection_caveat(machine: Machine, weight: bool) -> str:
    return frequency_caveat(machine) if weight else caveat(machine)


def map_caveat(machine: Machine, result: StiffnessMap, name: str) -> str:
    has_mass = name == "lowest_frequency" or (name == "deflection" and result.weight)
    return frequency_caveat(machine) if has_mass else caveat(machine)


def spring_unit(kind: Kind) -> str:
    return "N·m/rad" if kind is Kind.ANGLE else "N/m"


def tool_name(machine: Machine) -> str:
    return "the tool" if machine.family.has_tool or machine.family.tool_axis is not None else "the platform's origin"


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """What to divide a stiffness of about that size by, and the unit that it then has."""
    power = int(np.clip(math.log10(value) // 3, 0, len(_PREFIXES) - 1)) if value > 0 else 0
    return 1000.0**power, _PREFIXES[power] + unit


def stiffness_text(value: float, unit: str) -> str:
    scale, unit = prefixed(value, unit)
    return f"{figure(value / scale)} {unit}"


def least_stiffness(found: Stiffness) -> str:
    return _least(found.least_stiffness, found.tool_compliance[:3, :3], "N/m", "along")


def least_rotational_stiffness(found: Stiffness) -> str:
    return _least(found.least_rotational_stiffness, found.tool_compliance[3:, 3:], "N·m/rad", "about")


def _least(value: float, compliance: Array, unit: str, word: str) -> str:
    if math.isinf(value):
        return "rigid"
    amounts, directions = np.linalg.eigh(compliance)
    weakest = directions[:, amounts > _ALIGNED * amounts[-1]]
    axes = [name for name, share in zip("xyz", norm(weakest), strict=True) if share > _ALIGNED]
    if len(axes) == weakest.shape[1]:
        return f"{stiffness_text(value, unit)} {word} {' or '.join(axes)}"
    way = directions[:, -1] * np.sign(directions[np.abs(directions[:, -1]).argmax(), -1])
    return f"{stiffness_text(value, unit)} {word} ({', '.join(f'{part:z.2f}' for part in way)})"


def compliance_rows(compliance: Array) -> list[list[str]]:
    """In `COMPLIANCE_UNITS`, with a row for each of `MOTIONS`."""
    return [[figure(1e6 * value) if value else "0" for value in line] for line in compliance]


def frequency_rows(found: Stiffness, shapes: Array) -> list[list[str]]:
    """Each frequency in Hz, and how the platform mostly moves in its shape."""
    travels, rows = np.abs(found.travels(shapes)), []
    for frequency, travel, furthest in zip(found.frequencies, travels, found.furthest(shapes), strict=True):
        most = int(travel.argmax())
        motion = f"along {MOTIONS[most]}" if most < 3 else MOTIONS[most]
        rows.append([figure(frequency), motion if travel[most] > _STILL * furthest else "the legs"])
    return rows


def deflection_text(machine: Machine, deflection: Array) -> str:
    """How far it shifts and turns in all."""
    amounts = zip(Kind, norm(deflection.reshape(2, 3)), strict=True)
    return " and ".join(_amount(machine, kind, amount) for kind, amount in amounts if amount) or "none"


def _amount(machine: Machine, kind: Kind, value: float) -> str:
    return f"{figure(value / machine.units.scale(kind))}{machine.units.suffix(kind)}"


def deflection_cells(machine: Machine, deflection: Array) -> list[str]:
    """One for each of `MOTIONS`, with its unit."""
    kinds = [Kind.LENGTH] * 3 + [Kind.ANGLE] * 3
    return [_amount(machine, kind, value) if value else "0" for kind, value in zip(kinds, deflection, strict=True)]


def written_deflection(machine: Machine, deflection: Array) -> Array:
    """In the design's units."""
    written: Array = deflection / np.repeat([1.0, machine.units.scale(Kind.ANGLE)], 3)
    return written


def measure_unit(machine: Machine, name: str) -> str:
    return MEASURES[name].unit or machine.units.symbol(Kind.LENGTH)


def shown_measure(machine: Machine, result: StiffnessMap, name: str) -> tuple[float, str]:
    """What to divide a measure by to show it, and its unit then."""
    values, unit = result.values[name], measure_unit(machine, name)
    return prefixed(float(np.median(values[np.isfinite(values)])), unit) if unit.startswith("N") else (1.0, unit)


def worst_text(machine: Machine, result: StiffnessMap, name: str) -> str:
    """Such as "1.2 MN/m at x 40 mm, y 0 mm"."""
    (value, pose), unit = result.worst(name), measure_unit(machine, name)
    scale, unit = prefixed(value, unit) if unit.startswith("N") else (1.0, unit)
    coordinates = [(machine.family.pose[axis], pose[axis]) for axis in result.axes]
    place = ", ".join(f"{each.symbol} {machine.digits(each).quoted(at)}" for each, at in coordinates)
    return f"{figure(value / scale)} {unit} at {place}" if math.isfinite(value) else f"unbounded at {place}"


def compliance_tables(found: Stiffness) -> dict[str, TextTable]:
    """By title: at the platform's origin, and at the tool if there is one."""
    machine, tables = found.configuration.machine, {}
    matrices = {"the platform's origin": found.compliance, tool_name(machine): found.tool_compliance}
    for place, matrix in matrices.items() if machine.family.has_tool else [(tool_name(machine), found.compliance)]:
        rows = [[name, *line] for name, line in zip(MOTIONS, compliance_rows(matrix), strict=True)]
        tables[f"Compliance at {place}, in {COMPLIANCE_UNITS}"] = TextTable(
            ["", *(each.name for each in LOAD)], rows, 1
        )
    return tables


def least_lines(found: Stiffness) -> list[str]:
    machine = found.configuration.machine
    lines = (
        f"Least stiffness at {tool_name(machine)}: {least_stiffness(found)}",
        f"Least rotational stiffness: {least_rotational_stiffness(found)}",
    )
    return [with_caveat(line, caveat(machine)) for line in lines]


def frequency_table(found: Stiffness, shapes: Array) -> TextTable:
    rows = [[str(number), *line] for number, line in enumerate(frequency_rows(found, shapes), 1)]
    return TextTable(["shape", "f (Hz)", "mostly"], rows)


def map_lines(machine: Machine, result: StiffnessMap) -> list[str]:
    """A heading, and then the worst of each measure."""
    count = int((~np.isnan(next(iter(result.values.values())))).sum())
    mapped = " and ".join(machine.family.pose[axis].name for axis in result.axes)
    lines = [f"Worst of {count} poses within the limits, over {mapped}:"]
    for name in result.values:
        line = f"{MEASURES[name].title}: {worst_text(machine, result, name)}"
        lines.append(with_caveat(line, map_caveat(machine, result, name)))
    return lines + [SINGULAR_NOTE] * result.singular
