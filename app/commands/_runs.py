"""What `motion`, `poses`, `simulate` and `cycle` print of a run."""

import argparse
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from app.report import Report, table, unit_fields
from kinematics import Machine
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.drive_summary import DriveSummary, summarise_motion
from kinematics.analysis.paths.marks import Mark
from kinematics.analysis.paths.runs import Motion, Run
from kinematics.analysis.tables import headings
from kinematics.basics.arrays import Array
from kinematics.basics.digits import NOISE, STEPS, decimal, places_for
from kinematics.model.family import Coordinate

_LEAST_PLACES, _MOST_PLACES = 3, 9
_DERIVED_NOISE = 1e-9  # of the greatest of a set of rates or forces, which come of solving and differencing


class Column(NamedTuple):
    """One column of a run's table, in the design's units."""

    heading: str
    values: Array
    places: int = _LEAST_PLACES
    noise: float = 0.0


def time_column(time: Array) -> Column:
    """With places enough to tell every row from the next, however late the clock starts."""
    step = np.diff(time).min(initial=1.0)
    places = places_for(step * STEPS / 10) if step > 0 else 0
    return Column("time (s)", time, int(np.clip(places, _LEAST_PLACES, _MOST_PLACES)))


def coordinate_columns(machine: Machine, coordinates: Sequence[Coordinate], values: Array) -> Iterator[Column]:
    """`values` (rows, coordinates) are in the library's units."""
    written = machine.written(coordinates, values)
    for heading, coordinate, column in zip(headings(machine, coordinates), coordinates, written.T, strict=True):
        yield Column(heading, column, max(machine.digits(coordinate).places, _LEAST_PLACES))


def derived_columns(names: Sequence[str], values: Array) -> Iterator[Column]:
    """Rates or forces (rows, names). What is negligible beside the greatest of them all is noise."""
    noise = max(_DERIVED_NOISE * _greatest(values), NOISE)
    return (Column(name, column, noise=noise) for name, column in zip(names, values.T, strict=True))


def mark_fields(mark: Mark) -> dict[str, Any]:
    """Legs and drives count from 1, as they do in its cause."""
    return mark.model_dump() | {key: index + 1 for key in ("leg", "drive") if (index := getattr(mark, key)) is not None}


def drive_table(summary: DriveSummary) -> str:
    columns = summary.columns()
    header = [re.sub(r"^\w+", lambda word: word[0].lower(), each.heading) for each in columns]
    names = [drive.name for drive in summary.machine.family.drives]
    rows = zip(names, *(each.cells for each in columns), strict=True)
    figures = with_caveat(table(["drive", *header], rows, text_columns=1), summary.caveat)
    return f"{figures}\n{summary.remark}".rstrip()


def run_report(
    machine: Machine,
    run: Run,
    data: Mapping[str, Any],
    columns: Sequence[Column],
    notes: Sequence[str],
    options: argparse.Namespace,
    caveat: str = "",
) -> Report:
    """The summary comes last, where it is still in sight after a long table. Saved rows are not printed again."""
    stop = run.stop and mark_fields(run.stop)
    marks = [mark_fields(mark) for mark in run.marks]
    fields = {**data, "marks": marks, "stop": stop, "summary": run.summary, **unit_fields(machine)}
    lines = [*notes, *map(str, run.marks), run.summary]
    if isinstance(run, Motion):
        drives = summarise_motion(machine, run)
        fields["drives"] = drives.records() if drives else []
        lines.insert(0, drive_table(drives) + "\n" if drives else "")
    if len(run.rows) and not (options.json or options.out):
        header = [column.heading for column in columns]
        lines.insert(0, with_caveat(table(header, zip(*map(_cells, columns), strict=True)), caveat) + "\n")
    return Report(fields, "\n".join(filter(None, lines)), answered=run.stop is None)


def _cells(column: Column) -> list[str]:
    """With six digits for the greatest value, and at least the column's own places."""
    values = np.where(np.abs(column.values) <= column.noise, 0.0, column.values)
    greatest = _greatest(values)
    places = max(column.places, min(places_for(greatest / 10), _MOST_PLACES)) if greatest else column.places
    return [decimal(value, places, significant=1).replace("nan", "unbounded") for value in values.tolist()]


def _greatest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))
