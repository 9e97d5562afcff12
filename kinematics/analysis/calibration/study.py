"""Calibration from end to end: the table, the rows' configurations, the fit, and the design that results."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from kinematics.analysis.calibration import diagnosis, fitting
from kinematics.analysis.calibration.columns import Sort
from kinematics.analysis.calibration.configurations import by_detours, from_home, in_measured_modes
from kinematics.analysis.calibration.measurement_model import Observer, setup_places
from kinematics.analysis.calibration.measurements import Measured, Measurements, read_measurements
from kinematics.analysis.calibration.model import Model, Stations
from kinematics.analysis.calibration.problem import Problem
from kinematics.analysis.calibration.result import Calibration, Fitted, Slip
from kinematics.analysis.calibration.unknowns import unknowns_of
from kinematics.analysis.result import Named, Progress, no_progress, stage
from kinematics.basics.arrays import Array, Mask, norm, wrapped
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.structure import CARTESIAN

_SETUP = {"instrument": "the instrument's frame, in the work frame", "target": "the target, on the output"}
_UNMOVED = 1e-9  # the rate by the fitted values, below which one that follows from them is held


def calibrate(
    machine: Machine,
    measured: Measured,
    fit: Sequence[str] | None = None,
    *,
    instrument: bool = False,
    target: bool = False,
    sigmas: Mapping[str, float] | None = None,
    leave_out: Collection[int] = (),
    keep_all: bool = False,
    sheet: str | None = None,
    progress: Progress = no_progress,
) -> Calibration:
    """Fit the machine to a table, or to columns by name in the library's units. Raises `DesignError` for bad ones.

    `fit` has groups and names; by default it is every error of the structure. Rows that look mistyped are left out
    unless told to `keep_all`, and so are those whose numbers, counting from 1, are in `leave_out`.
    """
    model = Model(machine, unknowns_of(machine, fit))
    table = _without(read_measurements(machine, measured, sigmas, sheet), leave_out)
    places = setup_places(machine, table, instrument=instrument, target=target)
    if not (model.unknowns or len(places)):
        raise ValueError(f"There is nothing of that sort to fit in {machine.name}. Choose other groups or dimensions.")
    diagnosis.check_rows(table)

    placed = from_home(machine, table.q)
    setup = diagnosis.setup_of(machine, table, placed, places)
    diagnosis.check_units(machine, table, placed, setup, places)
    if not placed.arrived.any():
        diagnosis.check_placed(machine, table, placed)
    placed = by_detours(machine, table.q, placed, stage(progress, 0.05, 0.1))
    placed, moved = in_measured_modes(machine, table, placed, setup, stage(progress, 0.1, 0.2))
    diagnosis.check_placed(machine, table, placed)

    rows = placed.whole_rows
    stations, usable = Stations(machine, placed.states[rows], placed.q[rows]), table.taken(rows)
    usable = replace(usable, values=Observer(machine, usable).without_locked_angles(stations.outputs, setup))
    before = Observer(machine, usable).residuals(stations.outputs, setup)[0]
    diagnosis.check_misfit(machine, usable, before, has_instrument=instrument)
    problem = Problem(model, usable, stations, setup, places)
    diagnosis.check_enough(problem)
    found = fitting.fit(problem, stage(progress, 0.2, 0.9), keep_all=keep_all)
    after, _, changes, _ = problem.at(found.values)
    if not diagnosis.is_explained(machine, stations.outputs, after[found.kept], changes):
        raise diagnosis.huge_misfit(machine, usable, before, has_instrument=instrument)
    lost = np.union1d(table.numbers[~rows], usable.numbers[np.isnan(after).all(axis=1)])
    return _result(problem, found, before, lost.tolist(), table.numbers[moved].tolist())


def _without(table: Measurements, numbers: Collection[int]) -> Measurements:
    for number in numbers:
        if not 1 <= number <= table.numbers.max(initial=0):
            last = table.numbers.max(initial=0)
            raise ValueError(f"{table.origin}: row {number} cannot be left out; the measured rows are 1 to {last}.")
    return table.taken(~np.isin(table.numbers, list(numbers)))


def _result(problem: Problem, found: fitting.Fit, before: Array, lost: list[int], moved: list[int]) -> Calibration:
    model, table, scales = problem.model, problem.measured, problem.observer.scales
    after, _, changes, of_changes = problem.at(found.values)
    known = fitting.statistics(problem, found)
    try:
        fitted, left_out = model.design(changes)
    except DesignError as error:
        raise NoAnswer(f"The fitted values make no valid design: {error} Fit fewer of them.") from None
    is_fitted = np.isin(np.arange(problem.count), found.choice.fitted)
    moves = norm(of_changes[:, is_fitted[~problem.of_setup]]) > _UNMOVED
    sigmas = norm(of_changes @ known.root[~problem.of_setup])
    own = [
        Fitted(name=name, kind=kind, nominal=nominal, value=nominal + change, sigma=sigma, meaning=meaning)
        for (name, kind, nominal, meaning, *_), change, sigma in zip(
            model.unknowns, changes * model.scales, sigmas * model.scales, strict=True
        )
    ]
    of_setup = list(_setup_values(problem, found.values, norm(known.root)))
    free = [*of_setup, *(own[index] for index in problem.mobility.free)]
    stated = np.isfinite(table.sigmas) & np.isfinite(after)
    ratios = (known.noise * scales * np.sqrt(table.weights)[:, None] / table.sigmas)[stated]
    worst = found.scores.argmax(axis=1)
    return Calibration(
        design=fitted.design.toml(),
        name=model.machine.name,
        parameters=(*_chosen(own, moves), *_chosen(of_setup, is_fitted[problem.of_setup])),
        undetermined=tuple(each.name for each in _chosen(free, ~is_fitted & ~problem.doubtful)),
        undetermined_combinations=found.choice.open,
        constrained=tuple(each.name for index, each in enumerate(own) if index not in problem.mobility.free),
        columns=tuple(Named(name=each.name, symbol=each.name, kind=each.kind) for each in table.columns),
        headline=_headline(table),
        rows=table.numbers,
        used=found.kept,
        before=-before * scales,
        after=-after * scales,
        held_out=-known.held_out * scales,
        suspects=tuple(
            Slip(row=table.numbers[row], column=worst[row], residual=-(after[row] * scales)[worst[row]])
            for row in np.flatnonzero(found.slips)
        ),
        unassembled=tuple(lost),
        other_mode=tuple(moved),
        unused_columns=table.unused,
        became_general=fitted.spec.family != model.machine.spec.family,
        left_out=left_out,
        noise_ratio=float(np.median(ratios)) if ratios.size else None,
    )


def _chosen(values: Sequence[Fitted], which: Mask) -> list[Fitted]:
    return [each for each, is_chosen in zip(values, which, strict=True) if is_chosen]


def _setup_values(problem: Problem, values: Array, sigmas: Array) -> Iterator[Fitted]:
    setup, size = problem.setup_at(values), problem.model.machine.family.size
    for place, sigma in zip(problem.places, sigmas, strict=False):
        (owner, what), name = list(_SETUP.items())[place // 6], CARTESIAN[place % 6]
        kind, scale = (Kind.LENGTH, size) if place % 6 < 3 else (Kind.ANGLE, 1.0)
        value = setup[place] * size if kind is Kind.LENGTH else float(wrapped(setup[place]))
        meaning = f"the {name} of {what}"
        yield Fitted(name=f"{owner}.{name}", kind=kind, nominal=0.0, value=value, sigma=sigma * scale, meaning=meaning)


def _headline(table: Measurements) -> Mask:
    measured = ~table.of_sort(Sort.DRIVE)
    lengths = measured & ~table.turning
    return lengths if lengths.any() else measured
