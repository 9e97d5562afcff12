"""The modules and five-axis machines: batches of forward and inverse solves beside numpy.roots, and slider steps."""

import contextlib

import numpy as np

import kinematics
from kinematics.model.limits import scales
from tests.benchmarks._timing import best_time, show

ROWS, STEPS = 8192, 50
PRESETS = (
    *("spherical-3rrr", "spherical-coaxial", "planar-3rrr", "planar-3rpr", "delta"),
    *("slide-revolute", "slide-telescopic", "cardan-xy", "cardan-tripod", "circular-guide", "hybrid"),
)


def drag(machine):
    """Small steps of the second drive."""
    nudge = 1e-3 * scales(machine.family.drives, machine.family.size) * np.eye(len(machine.home.q))[1]
    c = machine.home
    for _ in range(STEPS):
        c = machine.follow(c, c.q + nudge, stop_at_limits=True)


def run_into_a_limit(machine):
    """One move of the last pose coordinate, far past where the machine stops."""
    target = machine.home.pose.copy()
    target[-1] += 3 * scales(machine.family.pose, machine.family.size)[-1]
    with contextlib.suppress(kinematics.Blocked):
        machine.follow_pose(machine.home, target, stop_at_limits=True)


def measure(name, peer, random):
    machine = kinematics.load(name)
    family, home = machine.family, machine.home
    qs = random.uniform(*machine.stroke.T, (ROWS, len(home.q)))
    poses = home.pose + 0.1 * random.uniform(-1, 1, (ROWS, len(home.pose))) * scales(family.pose, family.size)
    batch, forward = machine.forward_many(qs), best_time(lambda: machine.forward_many(qs), 3) / ROWS
    inverse = best_time(lambda: machine.reach(poses, home.inverse_hints), 3) / ROWS
    show(
        f"{name}: all modes, {batch.count.mean():.1f} on average, {batch.status.count('complete') / ROWS:.2%} complete",
        f"{forward * 1e6:6.1f} µs  {forward / peer:.2f} of numpy.roots",
    )
    show("    one branch", f"{inverse * 1e6:6.1f} µs")
    show("    one step of a drive's slider", f"{best_time(lambda: drag(machine), 3) / STEPS * 1e3:6.2f} ms")
    show("    a long move of the pose, to its limit", f"{best_time(lambda: run_into_a_limit(machine)) * 1e3:6.2f} ms")


def main():
    print(__doc__)
    random = np.random.default_rng(0)
    polynomials = random.normal(size=(1000, 9))
    peer = best_time(lambda: [np.roots(p) for p in polynomials]) / len(polynomials)
    show("numpy.roots at degree 8", f"{peer * 1e6:6.1f} µs")
    for name in PRESETS:
        measure(name, peer, random)


if __name__ == "__main__":
    main()
