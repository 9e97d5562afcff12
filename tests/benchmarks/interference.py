"""What interference adds to a slider step and to a scan, beside python-fcl on the same links."""

import numpy as np

import kinematics
from kinematics.analysis.workspace import scan_workspace
from kinematics.solvers.portable import may_wait
from tests.benchmarks._timing import best_time, show
from tests.solids import Peer

STEPS = 100


def step_time(machine, read):
    """Of a drag of the first drive, with something read from each configuration."""
    move = np.eye(len(machine.home.q))[0] * machine.travel(machine.family.drives[0]) / 10 / STEPS

    def drag():
        c = machine.home
        for _ in range(STEPS):
            c = machine.follow(c, c.q + move, stop_at_limits=True)
            read(c)

    return best_time(drag, 3) / STEPS


def by_fcl(machine):
    """Only the pairs of links that do not meet at a joint, since it cannot leave out what lies there."""
    peer, gaps = Peer(machine), machine.bodies.gaps
    pairs = [pair for pair in gaps.pairs if not {"base", "platform", "floor"} & set(pair)]

    def read(c):
        peer.place(c, spans=False)
        return [pair for pair in pairs if peer.overlap(*pair)]

    return read


def main():
    may_wait()
    print("Added to a slider step")
    for name in ("stewart-6-6", "rotary-stewart", "delta", "tripod-3prrs", "tricept", "spherical-3rrr"):
        machine = kinematics.load(name)
        held = machine.edited({("limits", "body_gap"): machine.family.size / 1000})
        plain = step_time(machine, lambda _: None)
        ours, limited = (step_time(each, lambda c: c.interference) - plain for each in (machine, held))
        peer = step_time(machine, by_fcl(machine)) - plain
        show(
            name,
            f"{ours * 1e3:.2f} ms; with body_gap {limited * 1e3:.2f} ms; python-fcl, legs alone, {peer * 1e3:.2f} ms",
        )

    print("A 128³ scan of stewart-6-6")
    for gap in (5, 25):
        machine = kinematics.load("stewart-6-6").edited({("limits", "body_gap"): gap})
        for threads, cores in ((1, "one core"), (None, "all cores")):
            seconds = best_time(lambda m=machine, t=threads: scan_workspace(m, 128, threads=t), 1)
            show(f"body_gap = {gap}, {cores}", f"{seconds:.2f} s")


if __name__ == "__main__":
    main()
