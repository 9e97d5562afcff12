"""Sections on choosing the dimensions: a sweep, and the optimiser."""

import numpy as np

from kinematics.analysis.optimisation import Optimum, wording
from kinematics.analysis.sweep import Sweep
from kinematics.analysis.sweep_wording import sweep_table, volume_axis
from kinematics.analysis.swept_lines import SweptLine
from kinematics.basics.arrays import Array
from kinematics.basics.digits import entry
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind, Units, with_unit
from kinematics.basics.volumes import volume_text
from kinematics.exchange.figures.marks import ACCENT, BAD, Figure
from kinematics.exchange.figures.plots import Curve, Heat, plot
from kinematics.exchange.report.charts import pictures
from kinematics.exchange.report.content import Bullets, Section
from kinematics.machine.machine import Machine

_LARGE = (360.0, 220.0)
_MOST_LINES, _MOST_REMARKS = 2, 8
_MOST_DESIGNS = 50  # in a table; a larger sweep has only its plots


def sweep_section(machine: Machine, found: Sweep) -> Section:
    units, count = machine.units, found.volume.size
    section = Section("Sweep", f"{count:,} designs, over {listed(found.names)}.")
    plots, lines = [], _telling_lines(found)
    if found.passed is not None:
        section.headline += f" Of those, {found.passed.sum():,} passed the check."
    if np.isfinite(found.volume).any():
        place = np.unravel_index(np.nanargmax(found.volume), found.volume.shape)
        chosen = zip(found.names, found.written(units), place, found.kinds, strict=True)
        at = listed(f"{name} {with_unit(entry(each[k]), units.symbol(kind))}" for name, each, k, kind in chosen)
        largest = volume_text(found.volume[place] / found.volume_scale, found.volume_unit)
        section.headline += f" The largest workspace is {largest}, at {at}."
        scale, title = volume_axis(found)
        plots += [
            _sweep_plot(found, units, found.volume / scale, title),
            _sweep_plot(found, units, found.worst_margin, "worst margin"),
        ]
        section.assume(f"Each design's workspace is the default one, sampled at {found.grid} points along each axis")
    for line in lines.values():
        figures, title = (line.needed, line.title) if line.is_need else (line.spare, f"{line.title}: to spare")
        plots.append(_sweep_plot(found, units, figures, line.heading(title)))
    section.assume(*(f"{line.title}: {line.caveat}" for line in lines.values() if line.caveat))
    section.say(section.headline)
    section.add(
        *pictures(plots, "Each design's figures." + " Those in red fail the check." * (found.passed is not None))
    )
    if count <= _MOST_DESIGNS:
        section.tabulate(
            "Each design", sweep_table(found, units, [name for name in lines if lines[name].is_need][:_MOST_LINES])
        )
    section.say(*list(dict.fromkeys(filter(None, found.remarks)))[:_MOST_REMARKS], tone="note")
    return section


def _telling_lines(found: Sweep) -> dict[str, SweptLine]:
    """Of the lines that change, a few of those that some design fails, and a few needs."""

    def changes(figures: Array) -> bool:
        return len(np.unique(figures[np.isfinite(figures)])) > 2

    general = {name: line for name, line in found.lines.items() if not any(map(str.isdigit, name))}  # not one leg's
    failing = [
        name for name, line in general.items() if not line.is_need and changes(line.spare) and (line.spare < 0).any()
    ]
    needs = [name for name, line in general.items() if line.is_need and changes(line.needed)]
    return {name: general[name] for name in (*failing[:_MOST_LINES], *needs)[: 2 * _MOST_LINES]}


def _sweep_plot(found: Sweep, units: Units, figures: Array, title: str) -> Figure:
    values, titles, failed = found.written(units), found.headings(units), found.failed
    if len(values) == 2:
        rows, columns = failed.nonzero()
        marks = [Curve(values[0][rows], values[1][columns], BAD, dots=1.6)]
        return plot(titles[0], titles[1], marks, Heat(values[0], values[1], figures, title), size=(245, 190))
    marks = [
        Curve(values[0][which], figures[which], colour, dots=1.8)
        for which, colour in ((~failed, ACCENT), (failed, BAD))
    ]
    return plot(titles[0], title, [Curve(values[0], figures), *marks], from_zero=True)


def optimum_section(machine: Machine, found: Optimum) -> Section:
    """Of several designs it describes the report's own, if that is among them."""
    units, own = machine.units, [each for each in found.designs if each.design == machine.design]
    design = own[0] if own else found.best
    which = "This report is of that design." if own else "This report is of another design."
    if len(found.designs) > 1:
        number = [each is design for each in found.designs].index(True) + 1
        which = f"This report is of number {number}." if own else "This report is of none of them."
    section = Section("Optimisation", f"{wording.verdict(found)} {which}")
    section.say(f"Aim: {listed(aim.title.lower() for aim in found.aims)}. {section.headline}")
    section.add(Bullets([*wording.figure_lines(found, design), *wording.remarks(found, design)]))
    section.say(*map(wording.failure, design.failed), *design.notes, tone="caution")
    section.tabulate("What was varied", wording.values_table(found, design, units))
    if len(found.designs) > 1:
        aims = found.aims[::-1]
        figures = np.array([[each.figures[aim.name] / aim.scale for aim in aims] for each in (*found.designs, design)])
        x, y = figures[figures[:-1, 0].argsort()].T
        curves = [
            Curve(x, y),
            Curve(x, y, dots=1.8),
            Curve(figures[-1:, 0], figures[-1:, 1], BAD, "described above", dots=3),
        ]
        chart = plot(wording.heading(aims[0]), wording.heading(aims[1]), curves, size=_LARGE)
        section.add(*pictures([chart], "The trade-off between the two aims."))
        section.tabulate("The designs on that curve", wording.trade_off_table(found, units))
    if trace := design.trace:
        curves = [
            Curve(trace.curve[:, 0], trace.curve[:, 1], ACCENT, f"path of {trace.joint}"),
            Curve(trace.wanted[:, 0], trace.wanted[:, 1], BAD, "wanted", dots=2),
        ]
        chart = plot(units.titled("x", Kind.LENGTH), units.titled("y", Kind.LENGTH), curves, size=_LARGE, equal=True)
        section.add(*pictures([chart], "The fitted path."))
    section.assume(
        "The optimum is the best that a search found within the given ranges, and is not proved to be the best"
    )
    section.assume(*(f"{aim.title}: {aim.caveat}" for aim in found.aims if aim.caveat))
    return section
