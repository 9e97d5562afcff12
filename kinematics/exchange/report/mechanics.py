"""Sections on forces and deflections. Loads, stiffness at a pose and a cycle are quick, and so are worked out here."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from kinematics.analysis import cycle_tables
from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cycle import bending_stress, cycle_through
from kinematics.analysis.drive_summary import summarise_cycle
from kinematics.analysis.loads import loads_along, loads_at, tables
from kinematics.analysis.loads.at_pose import Borne
from kinematics.analysis.paths import Motion
from kinematics.analysis.result import Progress
from kinematics.analysis.stiffness import stiffness, wording
from kinematics.analysis.stiffness.mapping import MEASURES, StiffnessMap
from kinematics.analysis.tables import by_columns
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import NoAnswer
from kinematics.basics.units import Kind
from kinematics.exchange.figures.plots import Curve, plot
from kinematics.exchange.report.charts import TIME, named_curves, pictures, slice_plot
from kinematics.exchange.report.content import Bullets, Section
from kinematics.exchange.report.runs import add_drive_table
from kinematics.exchange.report.summary import place_text
from kinematics.machine.machine import Configuration, Machine

_MOST_CURVES = 6


def sections_at(c: Configuration, settings: Mapping[str, Mapping[str, Any]]) -> Iterator[Section]:
    """Those that apply to the machine. One that has no answer says why."""
    family, bodies = c.machine.family, c.machine.bodies
    if bodies.moving_mass or bodies.applied_loads:
        yield _answered("Loads at rest", lambda section: _loads(section, c))
    if c.machine.spec.stiffness:
        yield _answered("Stiffness", lambda section: _stiffness(section, c))
    if family.has_one_crank:
        rpm = None if hasattr(family, "linkage") else settings.get("cycle", {}).get("rpm")  # a linkage has its own
        yield _answered("Cycle", lambda section: _cycle(section, c, rpm))


def _answered(title: str, fill: Callable[[Section], None]) -> Section:
    section = Section(title)
    try:
        fill(section)
    except (NoAnswer, ValueError) as error:
        section = Section(title, f"No answer. {error}")
        section.say(section.headline, tone="caution")
    return section


def _add_load_tables(section: Section, loads: Borne, shown: Iterable[tables.LoadTable]) -> None:
    for each in shown:
        title = "On the base" if each.title == "Load" else f"{each.title}s"
        section.tabulate(title, by_columns(each.title, each.names, each.columns, 1, each.caveat(loads)))
    section.say(*loads.notes, tone="note")
    section.assume(loads.caveat and f"Loads: {loads.caveat}", *loads.notes)


def _loads(section: Section, c: Configuration) -> None:
    loads = loads_at(c)
    section.headline = loads.warning or f"{tables.heaviest_line(loads)}."
    section.say(f"Standing at {place_text(c)}, under gravity and the design's own loads.", tables.base_line(loads))
    section.say(loads.warning, tone="caution")
    _add_load_tables(section, loads, tables.pose_tables(loads))
    section.say(tables.SIGN_NOTE, tone="note")


def _greatest(names: Iterable[str], values: Array) -> dict[str, Array]:
    """The few columns with the highest peaks, in their own order. One that another would hide is left out."""
    values, kept = np.where(np.isnan(values), np.inf, values), list[int]()
    peaks = np.nan_to_num(np.abs(values), posinf=0).max(axis=0, initial=0)
    for column in np.argsort(-(peaks / (peaks.max(initial=0) or 1)).round(9), kind="stable").tolist():
        if len(kept) < _MOST_CURVES and not any(np.allclose(values[:, column], values[:, k], atol=0) for k in kept):
            kept.append(column)
    return {name: values[:, k] for k, name in enumerate(names) if k in kept}


def path_loads_section(machine: Machine, motion: Motion, progress: Progress) -> Section:
    def fill(section: Section) -> None:
        loads = loads_along(machine, motion, progress=progress)
        section.headline = f"{tables.heaviest_line(loads)}."
        section.say(section.headline)
        on_base = {"total": norm(loads.base[:, :3]), "shaking": norm(loads.shaking[:, :3])}
        series = {"force in a joint (N)": _greatest(loads.joints, loads.force), "force on the base (N)": on_base}
        plots = [plot(TIME, title, named_curves(loads.time, each), from_zero=True) for title, each in series.items()]
        section.add(*pictures(plots, with_caveat("The most loaded joints, and the base", loads.caveat) + "."))
        _add_load_tables(section, loads, tables.peak_tables(loads))

    return _answered("Loads along the path", fill)


def _stiffness(section: Section, c: Configuration) -> None:
    found, machine = stiffness(c), c.machine
    caveat, lines, shapes = wording.caveat(machine), wording.least_lines(found), found.mode_shapes()
    section.headline = f"{lines[0]}."
    section.say(f"At {place_text(c)}, along the base's axes.")
    section.add(Bullets(lines))
    for title, table in wording.compliance_tables(found).items():
        section.tabulate(title, table._replace(caveat=caveat))
    frequencies = wording.frequency_table(found, shapes)._replace(caveat=wording.frequency_caveat(machine))
    section.tabulate("Natural frequencies", frequencies)
    section.assume(f"Stiffness: {caveat}", f"Frequencies: {frequencies.caveat}" * bool(frequencies.rows))


def stiffness_map_section(machine: Machine, found: StiffnessMap) -> Section:
    opening, *lines = wording.map_lines(machine, found)
    section = Section("Stiffness map", wording.SINGULAR_NOTE if found.singular else f"{lines[0]}.")
    section.say(opening)
    section.add(Bullets(lines))
    plots = []
    for name, values in found.values.items():
        scale, unit = wording.shown_measure(machine, found, name)
        plots.append(
            slice_plot(machine, found.axes, found.ticks, values / scale, f"{MEASURES[name].title.lower()} ({unit})")
        )
    section.add(*pictures(plots, with_caveat("Over a slice of the workspace", wording.caveat(machine)) + "."))
    section.assume(f"Stiffness: {wording.caveat(machine)}", "The worst values are of the map's samples, on one slice")
    return section


def _cycle(section: Section, c: Configuration, rpm: object) -> None:
    machine, speed = c.machine, float(rpm) if isinstance(rpm, int | float) else None
    found, _ = cycle_through(c, rpm=speed)
    section.headline = f"{found.summary} {cycle_tables.peak_line(found)}"
    section.say(section.headline)
    add_drive_table(section, summarise_cycle(found))
    units, pins = machine.units, found.linkage.spec.pins
    radian, crank = units.scale(Kind.ANGLE), units.titled("crank angle", Kind.ANGLE)
    angle, paths = found.angle / radian, found.joints.items()
    moving = {name: joint.position for name, joint in paths if np.ptp(joint.position, axis=0).any()}
    traces = [each._replace(x=each.y[:, 0], y=each.y[:, 1]) for each in named_curves(angle, moving)]
    loads = _greatest(found.pins, np.column_stack([found.joints[name].load for name in found.pins]))
    plots = [
        plot(units.titled("x", Kind.LENGTH), units.titled("y", Kind.LENGTH), traces, equal=True),
        plot(crank, "driving torque (N·m)", [Curve(angle, found.torque)]),
        plot(crank, "pin load (N)", named_curves(angle, loads), from_zero=True),
    ]
    if found.linkage.dyads:
        dyads = {f"dyad {k}": values / radian for k, values in enumerate(found.transmission.T, 1)}
        plots.append(plot(crank, units.titled("transmission angle", Kind.ANGLE), named_curves(angle, dyads)))
    section.add(
        *pictures(plots, with_caveat("The joints' paths, and the loads over one cycle", force_caveat(machine)) + ".")
    )
    stresses = {
        name: bending_stress(machine, pin.peak, pins.diameter, pins.arm) for name, pin in found.pins.items() if pins
    }
    of_pins = cycle_tables.pin_table(found, stresses)
    section.tabulate("Pins", of_pins._replace(caveat="; ".join(filter(None, [force_caveat(machine), found.caveat]))))
    section.tabulate("Transmission angles", cycle_tables.dyad_table(found))
    section.assume(found.summary.partition(". ")[0], found.caveat and f"Pin loads are {found.caveat}")
