"""A sweep's table and titles, for the command, the window and the report alike."""

import math
from collections.abc import Sequence

import numpy as np

from kinematics.analysis.sweep import PENDING, Sweep
from kinematics.analysis.tables import TextTable
from kinematics.basics.digits import entry, margin_text
from kinematics.basics.units import Units, figure
from kinematics.basics.volumes import readable_unit

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def volume_axis(result: Sweep) -> tuple[float, str]:
    """What to divide volumes by to keep the ticks short, and the title that says so."""
    ratio, unit = readable_unit(float(np.nanmax(result.volume)) / result.volume_scale, result.volume_unit)
    scale = result.volume_scale * ratio
    greatest = np.nanmax(result.volume) / scale
    power = 3 * math.floor(math.log10(greatest) / 3) if greatest > 0 and not 0.01 <= greatest < 1e4 else 0
    factor = f"10{str(power).translate(_RAISED)} " if power else ""
    return scale * 10.0**power, f"workspace ({factor}{unit})"


def sweep_table(result: Sweep, units: Units, lines: Sequence[str] = ()) -> TextTable:
    """A row for each design, with those of its lines."""
    of_workspace = [f"volume ({result.volume_unit})", "±", "worst margin"] if result.volume_unit else []
    of_sheet = _sheet_columns(result, lines)
    values, rows = result.written(units), list[list[str]]()
    volume, error = result.volume / result.volume_scale, result.volume_error / result.volume_scale
    for place in np.ndindex(volume.shape):
        figures = [
            figure(volume.item(place)),
            figure(error.item(place), 2),
            margin_text(result.worst_margin.item(place)),
        ]
        where = [entry(each[index]) for each, index in zip(values, place, strict=True)]
        figures = (figures if np.isfinite(volume[place]) else list("–––"))[: len(of_workspace)]
        rows.append([*where, *figures, *(cells[len(rows)] for cells in of_sheet.values())])
    return TextTable([*result.headings(units), *of_workspace, *of_sheet], rows)


def _sheet_columns(result: Sweep, names: Sequence[str]) -> dict[str, list[str]]:
    """By heading, a cell for each design."""
    if result.passed is None:
        return {}
    verdicts = zip(result.passed.flat, result.remarks, strict=True)
    columns = {"check": ["pass" if passed else "–" if remark == PENDING else "FAIL" for passed, remark in verdicts]}
    for name, line in ((name, result.lines[name]) for name in names if name in result.lines):
        parts = {f"{name} needed": line.needed, f"{name} there": line.available, f"{name} to spare": line.spare}
        for title, values in ({name: line.needed} if line.is_need else parts).items():
            columns[line.heading(title)] = [figure(v) if math.isfinite(v) else "–" for v in values.ravel().tolist()]
    return columns
