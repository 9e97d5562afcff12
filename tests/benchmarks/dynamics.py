"""One simulated second of each preset experiment, beside scipy's DOP853 on the same equations of motion."""

import numpy as np
from scipy.integrate import solve_ivp

import kinematics
from kinematics.analysis.dynamics.direct import Plant
from kinematics.analysis.dynamics.examples import example
from kinematics.analysis.dynamics.experiment import Experiment, experiments
from kinematics.analysis.dynamics.simulation import law_of, simulate
from tests.benchmarks._timing import best_time, show


def by_scipy(experiment, machine, ours):
    """The final pose."""
    rest = ours.at_rest(machine)
    plant = Plant(rest)
    law = law_of(experiment, plant, plant.still(rest.pose[None] / plant.scales))

    def rates(time, values):
        moving = plant.moving(*values.reshape(2, 1, -1))
        return np.append(moving.rate, plant.acceleration(moving, law.demand(np.array([time]), moving)))

    start = np.append(ours.pose[0] / plant.scales, ours.pose_rate[0] / plant.scales)
    end = solve_ivp(rates, (0, 1), start, "DOP853", rtol=1e-7, atol=1e-9).y[:, -1]
    return end[: len(rest.pose)] * plant.scales


def compare(name):
    experiment = Experiment.read(name).edited({("duration",): 1.0})
    machine, ends = experiment.machine(), []
    ours = simulate(experiment, machine.home)
    seconds = best_time(lambda: simulate(experiment, machine.home), 3)
    peer = best_time(lambda: ends.append(by_scipy(experiment, machine, ours)), 1)
    gap = np.abs(ends[0] - ours.pose[-1]).max()
    show(name, f"{seconds:5.3f} s  DOP853 {peer:5.2f} s  final poses differ by {gap:.0e}")


def main():
    print(__doc__)
    for name in experiments():
        compare(name)
    hexapod = kinematics.load("stewart-6-6")
    legs = {("mass",): {"barrel": {"mass": 0.4}, "piston": {"mass": 0.2}}}
    motors = {("motors",): {"inertia": 2e-6, "lead": 5, "viscous": 20, "coulomb": 2}}
    for title, changes in (("alone", {}), ("with legs", legs), ("with legs and motors", legs | motors)):
        home = hexapod.edited(changes).home
        for law in ("control", "pid"):
            experiment = Experiment.of(example(hexapod, law))
            seconds = best_time(lambda experiment=experiment, home=home: simulate(experiment, home), 1)
            show(f"A hexapod {title}, [{law}]", f"{seconds / experiment.duration:5.3f} s")


if __name__ == "__main__":
    main()
