"""An exported machine in MuJoCo, and the machines and moves on which that is tried."""

import mujoco
import numpy as np

import kinematics
from kinematics import Blocked, Machine
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.exchange.mjcf import write
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.scaling import scaled
from kinematics.model.limits import angular


class Simulated:
    def __init__(self, machine):
        self.machine = machine
        contents, notes = write(Snapshot(machine.home), "rig", lambda done: None)
        self.text, self.notes = contents.decode(), " ".join(notes)
        self.model = mujoco.MjModel.from_xml_string(self.text)
        self.data = mujoco.MjData(self.model)
        self.si = np.where(angular(machine.family.drives), 1.0, machine.units.metres)
        mujoco.mj_forward(self.model, self.data)

    def step_to(self, q, seconds=2.0):
        """From rest at home."""
        mujoco.mj_resetData(self.model, self.data)
        self.data.ctrl[:] = (q - self.machine.home.q) * self.si
        mujoco.mj_step(self.model, self.data, round(seconds / self.model.opt.timestep))
        mujoco.mj_forward(self.model, self.data)
        assert not self.data.warning.number.any()
        return self

    def miss(self, c):
        """How far its platform is from that of a configuration, in sizes or radians."""
        site = self.data.site("platform")
        shift = np.linalg.norm(site.xpos / self.machine.units.metres - c.position) / self.machine.family.size
        return max(shift, np.linalg.norm(site.xmat.reshape(3, 3) - c.rotation) / np.sqrt(2))


def holding_forces(c):
    return inverse_dynamics(c.machine, c.state, c.q, 0 * c.q, 0 * c.q).drive_forces


def moved(machine, share, seed=0):
    """By up to that share of each travel: less if a limit, a singularity or a slack cable is in the way."""
    family, home = machine.family, machine.home
    follow, start, coordinates = (
        (machine.follow_pose, home.pose, family.pose) if family.redundant else (machine.follow, home.q, family.drives)
    )
    random = np.random.default_rng(seed)
    move = random.choice([-share, share], len(start)) * random.uniform(0.4, 1, len(start))
    move *= [machine.travel(each) for each in coordinates]
    if not family.redundant:
        move = np.clip(start + move, *machine.limits.drive_ranges.T) - start
    for shrink in 0.7 ** np.arange(30):
        try:
            end = follow(home, start + shrink * move, stop_at_limits=True)
        except Blocked:
            continue
        if not machine.bodies.has_cables or (holding_forces(end) <= 1e-9).all():
            return end
    raise AssertionError(f"{machine.name} cannot move")


def variant(preset, scale=1.0, **tables):
    machine = Machine(scaled(kinematics.load(preset), scale))
    return machine.edited({tuple(key.split("__")): value for key, value in tables.items()})


def simulator(**tables):
    """A hexapod of 1.5 m that carries 150 kg, with about 400 N in each leg."""
    payload = {"mass": 150.0, "inertia": [20, 20, 30], "centre": [0, 50, 300]}
    return variant("stewart-6-6", 5, platform_mass=payload, **tables)


HEAVY_LEGS = {"barrel": {"mass": 60}, "piston": {"mass": 30}}
MOTORS = {"inertia": 1e-3, "lead": 5, "viscous": 2000, "coulomb": 300}
AWKWARD = {
    "150 kg": simulator,
    "heavy legs": lambda: simulator(mass=HEAVY_LEGS),
    "motors": lambda: simulator(motors=MOTORS),
    "force limits": lambda: simulator(limits__force=1500),
    "microns": lambda: variant("planar-3rrr", 100 / 400, length_unit="um", platform_mass=None),
    "massless": lambda: variant("rotary-stewart", platform_mass=None),
    "near a singularity": lambda: variant("stewart-6-6", limits=None, home__pose=[0, 0, 15, 0, 0, 0]),
}
