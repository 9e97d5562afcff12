"""A calibration in words and cells, for the command and the window alike."""

import math
from collections.abc import Sequence

from kinematics.analysis.calibration.pose_selection import Suggestion
from kinematics.analysis.calibration.result import Calibration
from kinematics.analysis.tables import TextTable
from kinematics.basics.errors import listed, listed_briefly
from kinematics.basics.units import Units, figure

STAGES = {
    "before": "The root mean square of the nominal design's residuals",
    "after": "The same for the fitted design",
    "left out": "The same with each row predicted by a fit to the others: what to expect at new poses",
}
VALUES = {
    "nominal": "In the design. An error of an axis or a zero counts from 0",
    "fitted": "As the machine is built",
    "change": "The fitted value less the nominal",
    "± σ": "One standard deviation, from the scatter of the residuals",
}
_MOST_NAMED = 6
_MOST_PLACES = 9
_SURPRISING = 2.0  # times the stated noise, or its inverse


def _figure(value: float) -> str:
    return figure(value, 3) if math.isfinite(value) else "–"


def headline(found: Calibration, units: Units) -> str:
    scale, suffix = units.scale(found.rms_kind), units.suffix(found.rms_kind)
    before, after = (_figure(each / scale) + suffix for each in (found.rms_before, found.rms_after))
    return f"RMS {before} before, {after} after"


def summary(found: Calibration, units: Units) -> str:
    count, kind = len(found.parameters), found.rms_kind
    text = f"Fitted {count} value{'s' * (count != 1)} to {int(found.used.sum())} rows, as a rigid machine with no play."
    if not math.isfinite(found.rms_held_out):
        return text
    held_out = _figure(found.rms_held_out / units.scale(kind)) + units.suffix(kind)
    return f"{text} A row that is left out is predicted to {held_out}."


def residual_rows(found: Calibration, units: Units) -> list[list[str]]:
    """For each column, under `STAGES`."""
    return [list(map(_figure, row)) for row in found.rms_by_column() / units.scales(found.columns)[:, None]]


def value_rows(found: Calibration, units: Units) -> list[list[str]]:
    """For each parameter, under `VALUES`, and to two digits of its standard deviation."""
    rows = []
    for each in found.parameters:
        scale = units.scale(each.kind)
        nominal, value, sigma = each.nominal / scale, each.value / scale, each.sigma / scale
        places = min(max(1 - math.floor(math.log10(sigma or 1e-300)), 0), _MOST_PLACES)
        rows.append(
            [f"{nominal:z.{places}f}", f"{value:z.{places}f}", f"{value - nominal:+z.{places}f}", f"{sigma:.{places}f}"]
        )
    return rows


def residual_table(found: Calibration, units: Units) -> TextTable:
    rows = zip(found.columns, residual_rows(found, units), strict=True)
    return TextTable(["RMS", *STAGES], [[units.heading(each), *row] for each, row in rows], 1)


def value_table(found: Calibration, units: Units) -> TextTable:
    rows = zip(found.parameters, value_rows(found, units), strict=True)
    return TextTable(["value", *VALUES], [[units.titled(each.name, each.kind), *row] for each, row in rows], 1)


def _rows(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed_briefly(numbers)}"


def warnings(found: Calibration, units: Units) -> list[str]:
    """What calls for a look at the table."""
    lines = []
    for slip in found.suspects[:_MOST_NAMED]:
        column, is_used = found.columns[slip.column], found.used[found.rows == slip.row].any()
        amount = _figure(abs(slip.residual) / units.scale(column.kind)) + units.suffix(column.kind)
        lines.append(
            f"Row {slip.row} looks mistyped{'' if is_used else ' and is left out'}: {column.name} is off by {amount}."
        )
    if more := [slip.row for slip in found.suspects[_MOST_NAMED:]]:
        lines.append(f"The same goes for {_rows(more)}.")
    if found.unassembled:
        lines.append(f"Left out, since the design does not assemble with those readings: {_rows(found.unassembled)}.")
    if found.other_mode:
        lines.append(f"Taken in another mode than a straight move from home ends in: {_rows(found.other_mode)}.")
    if found.noise_ratio and found.noise_ratio > _SURPRISING:
        lines.append(
            f"The residuals are {figure(found.noise_ratio, 2)} times the stated noise. Each σ allows for that."
        )
    return lines


def remarks(found: Calibration) -> list[str]:
    lines = []
    if names := found.undetermined:
        subject = "Each" if len(names) > 1 else "It"
        lines.append(f"These measurements cannot determine {listed_briefly(names)}. {subject} stays nominal.")
    if count := found.undetermined_combinations:
        lines.append(
            f"Of the fitted values, {count} combination{'s' * (count > 1)} cannot be determined and "
            f"stay{'s' * (count == 1)} nominal, which each σ allows for. Measuring more coordinates would tell more."
        )
    if names := found.constrained:
        lines.append(
            f"So that the machine still moves, these follow the others or stay nominal: {listed_briefly(names)}."
        )
    if found.became_general:
        lost = f" It has no place for {listed(found.left_out)}." if found.left_out else ""
        lines.append(f"The fitted design is a general one, with the same drives and pose.{lost}")
    if found.unused_columns:
        lines.append(f"Columns not used: {listed_briefly(found.unused_columns)}.")
    return lines


def suggestion_text(found: Suggestion) -> str:
    count, names = len(found.q), listed(each.name for each in found.columns)
    text = f"Measuring {names} can determine {found.determined} of the {found.unknowns} values."
    if not found.index:
        return f"{text} That takes more poses than {count}."
    own, random = figure(found.index, 3), figure(found.random_index, 3)
    return f"{text} The observability index of these {count} poses is {own}, against {random} for random ones."
