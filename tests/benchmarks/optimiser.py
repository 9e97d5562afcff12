"""Least force over five dimensions of a motion simulator, beside a search twenty times as long and scipy's own.

The job: 150 kg centred 400 mm above the platform; ±150 mm of surge and sway, ±100 mm of heave and ±20°, one at a
time, at 0.5 m/s and 0.7 g; on actuators of 650 to 950 mm. `--brief` leaves out the two long searches.
"""

import os
import sys
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

import numpy as np
from scipy.optimize import differential_evolution

import kinematics
from kinematics.analysis.optimisation import fit_path, optimise
from kinematics.analysis.processes import Cores
from kinematics.analysis.requirements import check
from tests.benchmarks._timing import show
from tests.support import ROOT

JOB = kinematics.load(ROOT / "tests/data/cases/simulator-job.toml")
SPACING = np.radians([5, 60])
VARY = {
    "base_radius": (400, 900),
    "platform_radius": (200, 600),
    "base_spacing": SPACING,
    "platform_spacing": SPACING,
    "home.z": (500, 900),
}
STRIDE = [[20, 100], [40, 100], [60, 100], [80, 100], [90, 115], [55, 130], [20, 118]]


def timed(search, *arguments, **settings):
    """With the time that its processes take to start."""
    began = time.perf_counter()
    with Cores() as cores:
        found = search(*arguments, executor=cores, **settings)
    return found, f"{time.perf_counter() - began:.1f} s, {found.tried} designs"


def least_force(title, **settings):
    found, cost = timed(optimise, JOB, VARY, "force", **settings)
    checked = check(found.best.machine)
    show(title, f"{checked.needs.force.max():.1f} N, {'passes' if checked.passed else 'FAILS'}; {cost}")
    return checked.needs.force.max(), found.tried


def penalised(values):
    """What one would write by hand."""
    radii, spacings, height = values[:2].tolist(), np.degrees(values[2:4]).tolist(), float(values[4])
    geometry = dict(zip(VARY, radii + spacings, strict=False))
    found = check(JOB.edited({("geometry",): geometry, ("home", "pose"): [0, 0, height, 0, 0, 0]}), sizing=False)
    return found.needs.force.max() if found.passed else 1e5 * (1 - found.margin)


def main():
    print(__doc__)
    usual = [least_force(f"seed {seed}", seed=seed) for seed in range(3)]
    least_force("with the bodies kept apart", keep_apart=True)
    found, cost = timed(fit_path, kinematics.load("linkage-four-bar"), STRIDE)
    show("a four-bar's ten dimensions fitted to seven points", f"{found.best.figures['miss']:.2f} mm RMS; {cost}")
    if "--brief" in sys.argv:
        return
    force, tried = max(usual)
    began = time.perf_counter()
    peer = differential_evolution(penalised, list(VARY.values()), maxiter=tried // 75, polish=False, rng=0)
    cost = f"{time.perf_counter() - began:.1f} s on one core, {peer.nfev} designs"
    show("scipy's differential evolution alone, with a penalty", f"{peer.fun:.1f} N; {cost}")
    longest, count = least_force("a long search", seed=100, effort=30)
    show(f"the worst seed, above that search of {count / tried:.0f} times its length", f"{force / longest - 1:.2%}")


if __name__ == "__main__":
    main()
