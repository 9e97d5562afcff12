"""How far MuJoCo's platform is from ours two seconds after a step of the controls, in sizes or radians."""

import kinematics
from tests.simulated import AWKWARD, Simulated, moved

SHARES = 0.02, 0.15, 0.45  # of each travel

if __name__ == "__main__":
    machines = {name: kinematics.load(name) for name in kinematics.presets()}
    for name, machine in (machines | {name: make() for name, make in AWKWARD.items()}).items():
        rig = Simulated(machine)
        ends = (moved(machine, share, seed) for seed, share in enumerate(SHARES, 5))
        worst = max(rig.step_to(end.q).miss(end) for end in ends)
        print(f"{name:24}step {1000 * rig.model.opt.timestep:<6g}ms   worst miss {worst:.1e}")
