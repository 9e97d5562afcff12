"""Why measurements cannot be fitted: too few of them, or a misfit that no building error explains."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kinematics.analysis.calibration.columns import Sort
from kinematics.analysis.calibration.configurations import from_home
from kinematics.analysis.calibration.continuation import Tracked
from kinematics.analysis.calibration.measurement_model import Observer, Outputs, nominal_outputs, registered
from kinematics.analysis.calibration.measurements import Measurements
from kinematics.analysis.calibration.problem import Problem
from kinematics.basics.arrays import Array, Indices, norm
from kinematics.basics.errors import DesignError, listed
from kinematics.basics.units import METRES, RADIANS, Kind, figure
from kinematics.machine.machine import Machine
from kinematics.text.headings import factors

FEWEST_ROWS = 3
HUGE = 0.25  # in sizes or radians: no machine is built so far from its design
# These are misfits as a share of how far the output moves between the rows.
_SUSPICIOUS = 0.15
_CURED = 0.3
_UNEXPLAINED = 0.2
_SAMPLED = 12  # rows, on which each possible cause is tried
_DISTINCT = 1e-4  # a singular value, beside the greatest


class _Cause(NamedTuple):
    words: str
    of_drives: Array  # what would put each right, as a factor
    of_columns: Array


def usual_misfits(residuals: Array) -> Array:
    """The median for each column, which slips do not disturb."""
    return np.array(
        [np.median(np.abs(each[np.isfinite(each)])) if np.isfinite(each).any() else 0.0 for each in residuals.T]
    )


def _travel(machine: Machine, outputs: Outputs) -> float:
    position, rotation = outputs.frame.position.reshape(-1, 3), outputs.frame.rotation.reshape(-1, 9)
    return math.sqrt(position.var(axis=0).sum() / machine.family.size**2 + rotation.var(axis=0).sum() / 2) + 1e-12


def _misfit_share(machine: Machine, measured: Measurements, placed: Tracked, setup: Array) -> float:
    rows = placed.whole_rows
    if rows.mean() < 0.5:
        return math.inf
    outputs = nominal_outputs(machine, placed.states[rows], placed.q[rows])
    residuals = Observer(machine, measured.taken(rows)).residuals(outputs, setup)[0]
    return float(norm(usual_misfits(residuals))) / _travel(machine, outputs)


def setup_of(machine: Machine, measured: Measurements, placed: Tracked, places: Indices) -> Array:
    rows = placed.whole_rows
    return registered(machine, measured.taken(rows), placed.states[rows], placed.q[rows], places)


def check_units(machine: Machine, measured: Measurements, placed: Tracked, setup: Array, places: Indices) -> None:
    """Raises `DesignError` if the rows misfit badly, and would not in another unit or with another sign."""
    if (share := _misfit_share(machine, measured, placed, setup)) < _SUSPICIOUS:
        return
    rows = np.unique(np.linspace(0, len(measured.q) - 1, _SAMPLED).astype(int))
    sample, tracked = measured.taken(rows), dict[bytes, Tracked]()
    tracked[np.ones(len(machine.family.drives)).tobytes()] = placed.taken(rows)
    best, least = None, min(_CURED, share / 3)
    for cause in _causes(machine, measured, signs=not len(places)):
        mended = replace(sample, q=sample.q * cause.of_drives, values=sample.values * cause.of_columns)
        if (key := cause.of_drives.tobytes()) not in tracked:
            tracked[key] = from_home(machine, mended.q)
        if tracked[key].arrived.mean() >= 0.5:
            own = _misfit_share(machine, mended, tracked[key], setup_of(machine, mended, tracked[key], places))
            if own < least:
                best, least = cause, 0.7 * own  # a later, narrower cause must do clearly better
    if best:
        raise DesignError(f"{measured.origin}: the rows are far from the design, and {best.words}")


def _causes(machine: Machine, measured: Measurements, *, signs: bool) -> Iterator[_Cause]:
    drives, columns, units = machine.family.drives, measured.columns, machine.units

    def cause(words: str, names: list[str], factor: float) -> _Cause:
        of_drives, of_columns = (
            [factor if each.name in names else 1.0 for each in group] for group in (drives, columns)
        )
        return _Cause(words, np.array(of_drives), np.array(of_columns))

    for kind, known in ((Kind.LENGTH, METRES), (Kind.ANGLE, RADIANS)):
        own, worth = getattr(units, kind), factors(kind, units)
        read = [each.name for each in drives if each.kind is kind]
        seen = [each.name for each in columns if each.kind is kind and each.sort is not Sort.DRIVE]
        sets = [seen, read, read + seen, *([name] for name in seen)]
        for names in map(list, dict.fromkeys(map(tuple, filter(None, sets)))):
            for unit in (unit for unit in known if unit != own):
                verb = "seems" if len(names) == 1 else "seem"
                words = f"{listed(names)} {verb} to be in {unit}, not {own}. Give the unit in the heading, as in "
                yield cause(f"{words}'{names[0]} ({unit})'.", names, worth[unit] / worth[own])
    for name in dict.fromkeys([*(each.name for each in columns), *(each.name for each in drives)]) if signs else ():
        yield cause(f"{name} seems to have the wrong sign. Reverse it in the table or the design.", [name], -1.0)


def check_placed(machine: Machine, measured: Measurements, placed: Tracked) -> None:
    if (lost := int((~placed.whole_rows).sum())) > len(measured.q) / 2:
        home = zip(machine.family.drives, machine.home.q, strict=True)
        at_home = ", ".join(f"{each.name} = {machine.digits(each).quoted(value)}" for each, value in home)
        raise DesignError(
            f"{measured.origin}: the design cannot be assembled with the readings in {lost} of the {len(measured.q)} "
            f"rows. Check their units, and what they count from: at home the design reads {at_home}."
        )


def check_misfit(machine: Machine, measured: Measurements, residuals: Array, *, has_instrument: bool) -> None:
    """Before the fit."""
    if usual_misfits(residuals).max() > HUGE:
        raise huge_misfit(machine, measured, residuals, has_instrument=has_instrument)


def is_explained(machine: Machine, outputs: Outputs, residuals: Array, changes: Array) -> bool:
    """After the fit. Rows that are all at one pose have no travel to go by."""
    floor = 1e-3 * HUGE
    misfit = float(norm(usual_misfits(residuals)))
    return misfit < max(_UNEXPLAINED * _travel(machine, outputs), floor) and np.abs(changes).max(initial=0) < HUGE


def huge_misfit(machine: Machine, measured: Measurements, residuals: Array, *, has_instrument: bool) -> DesignError:
    misfits = usual_misfits(residuals)
    column, units = measured.columns[misfits.argmax()], machine.units
    amount = misfits.max() * (machine.family.size if column.kind is Kind.LENGTH else 1.0) / units.scale(column.kind)
    frame = "" if has_instrument else " If it was measured in another frame, fit the instrument's frame too."
    return DesignError(
        f"{measured.origin}: the misfit is too large for building errors to explain: {column.name} is off by about "
        f"{figure(amount, 3)}{units.suffix(column.kind)}. Check the columns' units and order (with none in its "
        f"heading, it is read in {getattr(units, column.kind)}), and that the design's home is the way the machine "
        f"is assembled.{frame}"
    )


def check_rows(measured: Measurements) -> None:
    if (rows := len(measured.q)) < FEWEST_ROWS:
        raise DesignError(
            f"{measured.origin}: too few rows. It has {rows} with measurements, and even the smallest fit needs "
            f"{FEWEST_ROWS}. Measure more poses."
        )


def check_enough(problem: Problem) -> None:
    """Some measurements must be left over, or anything would fit and nothing could be said of how well."""
    residuals, rates, *_ = problem.at(np.zeros(problem.count))
    rates, rows = rates[np.isfinite(residuals)], len(residuals)
    if len(rates) > problem.count:
        return
    values = np.linalg.svd(rates, compute_uv=False)
    if (values > _DISTINCT * values.max(initial=0)).all():
        needed = math.ceil((problem.count + 1) * rows / max(len(rates), 1))
        raise DesignError(
            f"{problem.measured.origin}: too few rows. Its {rows} rows hold {len(rates)} measurements, for "
            f"{problem.count} values to fit. Measure at least {needed} rows, and better {2 * needed}, or fit fewer."
        )
