"""An optimum in words, as the command and the window show it."""

import math
from collections.abc import Iterator

from kinematics.analysis.assumptions import titled, with_caveat
from kinematics.analysis.optimisation.result import Aimed, Candidate, Optimum, Varied
from kinematics.analysis.requirements import Line
from kinematics.analysis.requirements.wording import line_cells
from kinematics.analysis.tables import TextTable
from kinematics.basics.digits import entry
from kinematics.basics.errors import listed
from kinematics.basics.units import Units, figure, tidy, with_unit

_AT_END = 1e-3  # of a range


def figure_text(aim: Aimed, value: float) -> str:
    return with_unit(figure(value / aim.scale), aim.unit) if math.isfinite(value) else "unknown"


def heading(aim: Aimed) -> str:
    """For an axis or a column."""
    return titled(aim.title, aim.unit, aim.caveat)


def verdict(found: Optimum) -> str:
    tried = f"{figure(found.tried, len(str(found.tried)))} tried{'' if found.finished else ' so far'}"
    if not found.passed:
        return f"No design passes, of {tried}. This is the nearest."
    if len(found.designs) > 1:
        return f"{len(found.designs)} designs on the trade-off curve, of {tried}. All pass."
    same = " It is the best at both aims." if len(found.aims) > 1 and found.finished else ""
    return f"The best design of {tried}. It passes the check.{same}"


def figure_lines(found: Optimum, design: Candidate) -> Iterator[str]:
    for aim in found.aims:
        if math.isfinite(value := design.figures[aim.name]):
            yield with_caveat(f"{aim.title}: {figure_text(aim, value)}", aim.caveat)
    if design.trace:
        misses = design.trace.misses
        yield f"Greatest: {figure_text(found.aims[0], misses.max())}, at point {misses.argmax() + 1}"


def _written(value: float, varied: Varied, units: Units) -> str:
    return entry(tidy(value / units.scale(varied.kind)))


def trade_off_table(found: Optimum, units: Units) -> TextTable:
    header = ["Design", *map(heading, found.aims), *(units.titled(each.name, each.kind) for each in found.varied)]
    rows = [
        [str(number), *(figure(design.figures[aim.name] / aim.scale) for aim in found.aims)]
        + [_written(design.values[each.name], each, units) for each in found.varied]
        for number, design in enumerate(found.designs, 1)
    ]
    return TextTable(header, rows)


def values_table(found: Optimum, design: Candidate, units: Units) -> TextTable:
    rows = [
        [units.titled(each.name, each.kind)]
        + [_written(value, each, units) for value in (design.values[each.name], each.before, each.least, each.greatest)]
        for each in found.varied
    ]
    return TextTable(["Dimension", "Best" if design.passed else "Nearest", "Before", "From", "To"], rows, 1)


def failure(line: Line) -> str:
    title, _, needed, there, lacking = line_cells(line)
    if line.words:
        return f"{title}: {line.remark or f'needed {needed}, but {there}'}."
    return f"{title}: {', '.join(filter(None, [f'needs {needed}', f'has {there}', lacking]))}" + (
        f" ({line.remark})." if line.remark else "."
    )


def remarks(found: Optimum, design: Candidate) -> Iterator[str]:
    """What it was before, and what keeps it from being better."""
    if trace := design.trace:
        how = "at their crank angles" if trace.timed else "in their order, with no crank angles given"
        yield f"Point {trace.joint} follows the points {how}."
    known = [figure_text(aim, found.before[aim.name]) for aim in found.aims if math.isfinite(found.before[aim.name])]
    if known:
        yield f"Before: {listed(known)}{'' if found.passed_before else ', and it did not pass'}."
    elif not found.passed_before:
        yield "Before, it did not pass."
    if design.passed and design.binding:
        yield f"Nothing to spare: {'; '.join(design.binding)}."
    at_ends = [
        each.name
        for each in found.varied
        if min(abs(design.values[each.name] - end) for end in (each.least, each.greatest))
        <= _AT_END * (each.greatest - each.least)
    ]
    if at_ends:
        yield f"At an end of {'its range' if len(at_ends) == 1 else 'their ranges'}: {listed(at_ends)}."
