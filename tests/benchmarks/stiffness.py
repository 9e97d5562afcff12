"""Stiffness and the lowest frequency of a hexapod at 10,000 poses, beside J·K·Jᵀ and scipy's eigh pose by pose."""

import numpy as np
from scipy.linalg import eigh

import kinematics
from kinematics.analysis.stiffness import StiffnessBatch, stiffness_map
from tests.benchmarks._timing import best_time, show

POSES, LEG, MASS, INERTIA = 10_000, 5e6, 12.0, np.diag([0.1, 0.15, 0.2])


def ours(machine, state, q):
    batch = StiffnessBatch(machine, state, q)
    return np.column_stack([batch.least_stiffness, batch.lowest_frequency])


def by_hand(machine, state):
    feet, heads = np.array([rod.ends for rod in machine.family.structure().rods]).swapaxes(0, 1) / 1000
    rows, masses = [], MASS * np.eye(6)
    for position, rotation in zip(*machine.family.frame(state), strict=True):
        arms = heads @ rotation.T
        legs = position / 1000 + arms - feet
        legs /= np.linalg.norm(legs, axis=1, keepdims=True)
        lines = np.hstack([legs, np.cross(arms, legs)])
        springs = LEG * lines.T @ lines
        masses[3:, 3:] = rotation @ INERTIA @ rotation.T
        softest = np.linalg.eigvalsh(np.linalg.inv(springs)[:3, :3])[-1]
        rows.append([1 / softest, np.sqrt(eigh(springs, masses, eigvals_only=True)[0]) / (2 * np.pi)])
    return np.array(rows)


def main():
    print(__doc__)
    payload = {"mass": MASS, "inertia": INERTIA.tolist()}
    machine = kinematics.load("stewart-6-6").edited({("stiffness", "drives"): LEG, ("platform_mass",): payload})
    poses = machine.home.pose + np.random.default_rng(0).uniform(-1, 1, (POSES, 6)) * np.repeat([30, 0.2], 3)
    state, q, _ = machine.reach(poses, machine.home.inverse_hints)
    show("in one batch", f"{best_time(lambda: ours(machine, state, q), 3):.2f} s")
    show("pose by pose", f"{best_time(lambda: by_hand(machine, state), 1):.2f} s")
    show(
        "their greatest relative difference",
        f"{np.abs(ours(machine, state, q) / by_hand(machine, state) - 1).max():.0e}",
    )
    show("a map of 61 × 61 poses", f"{best_time(lambda: stiffness_map(machine.home), 3):.2f} s")


if __name__ == "__main__":
    main()
