"""The residuals of a table, and their Jacobian, for any values of what is fitted."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.calibration.measurement_model import SETUP, Observer
from kinematics.analysis.calibration.measurements import Measurements
from kinematics.analysis.calibration.mobility import Mobility
from kinematics.analysis.calibration.model import Model, Stations
from kinematics.basics.arrays import Array, Indices


class Evaluation(NamedTuple):
    residuals: Array  # (rows, columns)
    rates: Array  # (rows, columns, values)
    changes: Array  # of all the model's unknowns
    of_changes: Array  # their rates by the free ones


class Problem:
    """Its `values` are changes from the start: those of some of the set-up, and then of the model's free unknowns."""

    def __init__(self, model: Model, measured: Measurements, stations: Stations, setup: Array, places: Indices) -> None:
        self.model, self.measured, self.setup, self.places = model, measured, setup, places
        self.mobility, self.observer, self._stations = Mobility(model), Observer(model.machine, measured), stations
        self.count = len(places) + len(self.mobility.free)
        self.of_setup = np.arange(self.count) < len(places)
        doubtful = [model.unknowns[k].doubtful for k in self.mobility.free]
        self.doubtful = np.array([False] * len(places) + doubtful, dtype=bool)
        self._last: tuple[Array, Evaluation] | None = None

    def setup_at(self, values: Array) -> Array:
        setup = self.setup.copy()
        setup[self.places] += values[self.of_setup]
        return setup

    def at(self, values: Array) -> Evaluation:
        if self._last is None or not np.array_equal(values, self._last[0]):
            changes, of_changes = self.mobility.completed(values[~self.of_setup])
            outputs = self.model.outputs(self._stations, changes)
            residuals, rates = self.observer.residuals(outputs, self.setup_at(values))
            rates = np.concatenate([rates[..., self.places], rates[..., SETUP:] @ of_changes], axis=-1)
            self._last = values.copy(), Evaluation(residuals, rates, changes, of_changes)
        return self._last[1]
