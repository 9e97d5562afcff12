"""A cycle of the eight-link needle drive, and its positions alone beside pylinkage's compiled solver."""

import cmath

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.simulation import Linkage

import kinematics
from kinematics.analysis.cycle import cycle
from kinematics.families.linkage.model import xy
from kinematics.machine.linkages import linkage_of
from tests.benchmarks._timing import best_time, show

STEPS = 3600


def peer_of(at):
    """The same mechanism, with its joints in the order of their names."""
    parts = {name: Ground(at[name].real, at[name].imag) for name in "1468"}
    parts["2"] = Crank(parts["1"], abs(at["2"] - at["1"]), 2 * np.pi / STEPS, cmath.phase(at["2"] - at["1"]))
    for start, pin, end in ("234", "356", "578"):
        first = parts[start].output if start == "2" else parts[start]
        lengths = abs(at[pin] - at[start]), abs(at[pin] - at[end])
        parts[pin] = RRRDyad(first, parts[end], *lengths, at[pin].real, at[pin].imag)
    needle = at["9"] - at["8"]
    parts["9"] = FixedDyad(parts["8"], parts["7"], abs(needle), cmath.phase(needle / (at["7"] - at["8"])))
    return Linkage([parts[name] for name in at])


def main():
    print(__doc__)
    machine = kinematics.load("linkage-needle-drive")
    linkage = linkage_of(machine)
    peer = peer_of(linkage.joints)

    def positions():
        angles = linkage.drawn_angle + np.arange(1, STEPS + 1) * (2 * np.pi / STEPS)
        return linkage.points(linkage.place(angles, linkage.drawn_signs)[0])

    gap = np.abs(xy(positions().T) - peer.step_fast(STEPS)).max()
    theirs, ours = best_time(lambda: peer.step_fast(STEPS), 50), best_time(positions, 50)
    show(f"Positions at {STEPS} steps, pylinkage's step_fast", f"{theirs * 1e3:6.2f} ms")
    show(
        f"Positions at {STEPS} steps, alike to {gap:.0e} mm", f"{ours * 1e3:6.2f} ms  {theirs / ours:.1f} times as fast"
    )
    for steps in (STEPS, 10 * STEPS):
        whole = best_time(lambda steps=steps: cycle(machine, steps).pins, 20)
        show(f"The cycle at {steps} steps, with its limits and all reactions", f"{whole * 1e3:6.2f} ms")


if __name__ == "__main__":
    main()
