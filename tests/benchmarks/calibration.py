"""Calibration of a hexapod beside a plain fit of its legs' lengths, and of a misbuilt machine of every preset."""

import time

import numpy as np
from scipy.optimize import least_squares

import kinematics
from kinematics.analysis.calibration import calibrate
from tests.benchmarks._timing import best_time, show
from tests.built import Hexapod, measurements, misbuilt, prediction_error, visited

ROWS, NEW, NOISE = 60, 10, 2e-5


def fit_of_lengths(real, table):
    """The textbook method: the 42 errors with which each measured pose gives its readings."""
    columns, guess = np.column_stack(list(table.values())), Hexapod(real.design, error=0)
    nominal = np.concatenate([guess.base.ravel(), guess.joints.ravel(), guess.zeros])

    def residuals(values):
        (guess.base, guess.joints), guess.zeros = values[:36].reshape(2, 6, 3), values[36:]
        return (guess.readings(columns[:, 6:]) - columns[:, :6]).ravel()

    residuals(least_squares(residuals, nominal).x)
    geometry = {"base": guess.base.tolist(), "platform": guess.joints.tolist()}
    return real.design.edited(
        {("geometry",): geometry, ("convention",): {"drives": "travel", "zero_lengths": guess.zeros.tolist()}}
    )


def main():
    print(__doc__)
    real, seconds = Hexapod(kinematics.load("stewart-6-6")), {}
    for rows in (ROWS, 10 * ROWS):
        table = real.table(rows)
        ways = {
            "calibrate": lambda table=table: calibrate(real.design, table).machine,
            "a fit of the lengths": lambda table=table: fit_of_lengths(real, table),
        }
        for name, work in ways.items():
            seconds[name, rows] = best_time(work, 2)
            worst = (real.prediction_error(work(), 50) / real.NOISE).max()
            show(f"42 errors from {rows} poses, by {name}", f"{seconds[name, rows]:5.2f} s  {worst:.2f} of the noise")
    show(
        "Ten times the rows take", f"{seconds['calibrate', 10 * ROWS] / seconds['calibrate', ROWS]:5.1f} times as long"
    )

    print(f"\nThe error at {NEW} new poses over the noise, before and after a fit to {ROWS} whole poses:")
    for preset in kinematics.presets():
        machine = kinematics.load(preset)
        rows = visited(machine, misbuilt(machine, 1), ROWS + NEW, 2, share=0.4)
        began = time.perf_counter()
        found = calibrate(machine, measurements(machine, rows[:ROWS], noise=NOISE))
        taken = time.perf_counter() - began
        try:
            before, after = (prediction_error(machine, each, rows[ROWS:]) / NOISE for each in (machine, found.machine))
        except kinematics.Blocked as stop:
            show(preset, str(stop))
        else:
            show(f"{preset}, {len(found.parameters)} values", f"{taken:5.2f} s  {before:6.0f}  {after:5.2f}")


if __name__ == "__main__":
    main()
