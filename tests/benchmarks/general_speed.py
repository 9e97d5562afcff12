"""The general solver on one thread: beside msolve on the same problems, and beside the families' own solvers."""

import argparse
import math
import time
from functools import partial

import numpy as np

import kinematics
from kinematics.analysis.workspace import Scope, scan_workspace
from kinematics.machine.conversion import convert
from kinematics.solvers.loops.stages import Coupled
from tests.benchmarks import _msolve
from tests.benchmarks._timing import best_time, show
from tests.mechanisms import KINDS, Drawing, geometry
from tests.support import machine_of, near_home

PROBLEMS = {
    "3-RPS": _msolve.tripod,
    "Six rods": _msolve.hexapod,
    "Four rods and an arm": partial(_msolve.hexapod, arms=1),
    "3-UPU": _msolve.upu,
    "Tsai's 3-UPU": partial(_msolve.upu, tsai=True),
}
WITHOUT_A_PEER = "loop-7r", "double-butterfly", "tricept", "exechon"
DRAG = 1.02  # enough to show in dimensions that are rounded to two decimals


class Dragged(Drawing):
    """With its first dimension a little longer."""

    def __init__(self, seed):
        super().__init__(seed)
        self._stretches = iter([DRAG])

    def stretch(self):
        return next(self._stretches, 1.0)


def timed(work):
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def milliseconds(seconds):
    return f"{seconds * 1e3:9.2f} ms"


def complex_count(machine):
    stages = [stage.solver for stage in machine.family._forward._plan.stages if isinstance(stage.solver, Coupled)]
    systems = [stage.homotopy.system for stage in stages]
    return math.prod(len((system.own or system.widened).x) for system in systems)


def own_times(name, drawing, dragged, q=None):
    """Shows them, and returns the machine, its modes and the time of a later solve."""
    loading, machine = timed(lambda: machine_of("general", drawing, "m"))
    moving, start = timed(lambda: machine.follow(machine.home, machine.home.q + 1e-3))
    q = start.q if q is None else np.array(q)
    first, modes = timed(lambda: machine.forward(q))
    others = q + 0.02 * np.random.default_rng(0).uniform(-1, 1, (20, len(q)))
    later = best_time(lambda: [machine.forward(each) for each in others], 3) / len(others)

    again, _ = timed(lambda: machine_of("general", dragged, "m").forward(q))
    show(f"{name}: loading and a first move", milliseconds(loading + moving))
    show(f"{name}: the first forward", milliseconds(first))
    show(f"{name}: loading and forward after a dragged dimension", milliseconds(again))
    show(f"{name}: a later forward", milliseconds(later))
    return machine, modes, later


def beside_msolve():
    """Returns whether all the counts agree."""
    agree = True
    for name, build in PROBLEMS.items():
        problem = build(Drawing(1))
        machine, modes, later = own_times(name, problem.geometry, build(Dragged(1)).geometry, problem.q)
        seconds, real = problem.solved()
        ours, theirs = (len(modes), complex_count(machine)), (real, problem.complex_count())
        show(f"{name}: msolve", f"{milliseconds(seconds)}  {seconds / later:.0f} times as long")
        show(f"{name}: real and complex solutions", f"{ours}, {modes.status}; by msolve {theirs}")
        agree &= ours == theirs
    for kind in WITHOUT_A_PEER:
        KINDS[kind](dragged := Dragged(1))
        own_times(kind, geometry(kind, 1), dragged.geometry)
    return agree


def compare(what, own, converted, repeats=3):
    own, converted = best_time(own, repeats), best_time(converted, repeats)
    show(what, f"{milliseconds(own)}, converted {milliseconds(converted)}  {converted / own:.1f} times as long")


def beside_own_family():
    for preset in ("stewart-6-6", "rotary-stewart", "tripod-3rrs", "tripod-3prrs"):
        own = kinematics.load(preset)
        both = own, convert(own).machine
        qs = np.array([near_home(own, seed).q for seed in range(100)])
        compare(f"{preset}: 20 forward", *(lambda m=m, qs=qs: [m.forward(q) for q in qs[:20]] for m in both))
        compare(f"{preset}: forward_many of 100", *(partial(machine.forward_many, qs) for machine in both))


def workspaces(grid):
    for preset in ("delta", "tripod-3rrs", "tripod-3prrs"):
        own = kinematics.load(preset)
        both = own, convert(own).machine
        names = [[coordinate.name for coordinate in machine.family.pose] for machine in both]
        scans = [
            partial(scan_workspace, machine, grid, scope=Scope(axes=tuple(axes)), threads=1)
            for machine, axes in zip(both, names, strict=True)
        ]
        compare(f"{preset}: {grid}³ over {', '.join(names[0])}", *scans, repeats=1)
        show(
            f"{preset}: the converted one's, over {', '.join(names[1])}, is",
            f"{scans[1]().volume / scans[0]().volume:9.4f} times as large",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("msolve", "families", "workspaces"))
    parser.add_argument("--grid", type=int, default=128)
    options = parser.parse_args()
    print(__doc__)
    for kind in ("tripod-rps", "hexapod-pus", "double-butterfly"):  # loads the kernels, which serve every mechanism
        machine = machine_of("general", geometry(kind, 100), "m")
        machine.forward(machine.follow(machine.home, machine.home.q + 1e-3).q)
    agree = beside_msolve() if options.only in (None, "msolve") else True
    if options.only in (None, "families"):
        beside_own_family()
    if options.only in (None, "workspaces"):
        workspaces(options.grid)
    return int(not agree)


if __name__ == "__main__":
    raise SystemExit(main())
