"""A sweep's table and titles, for the command, the window and the report alike."""

import math

import numpy as np

from kinematics.analysis.sweep import Sweep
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


def sweep_table(result: Sweep, units: Units) -> TextTable:
    """A row for each design."""
    values, rows = result.written(units), []
    volume, error = result.volume / result.volume_scale, result.volume_error / result.volume_scale
    for place in np.ndindex(volume.shape):
        figures = [
            figure(volume.item(place)),
            figure(error.item(place), 2),
            margin_text(result.worst_margin.item(place)),
        ]
        where = [entry(each[index]) for each, index in zip(values, place, strict=True)]
        rows.append([*where, *(figures if np.isfinite(volume[place]) else "–––")])
    return TextTable([*result.headings(units), f"volume ({result.volume_unit})", "±", "worst margin"], rows)
