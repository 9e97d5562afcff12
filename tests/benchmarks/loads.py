"""A hexapod's path with leg masses and joint loads, beside Pinocchio called row by row; and some dearer machines."""

import resource
import time as clock

import numpy as np
import pinocchio as pin

import kinematics
from kinematics.analysis.loads import loads_along
from kinematics.analysis.paths import run_path, sampled_path
from kinematics.basics.arrays import norm, perpendicular
from kinematics.model.limits import scales
from tests.benchmarks._timing import best_time, show
from tests.benchmarks.paths import rows_of
from tests.support import machine_of


def with_loads(machine, time, poses):
    motion = run_path(machine, sampled_path(time, poses))
    loads = loads_along(machine, motion)
    return motion, loads, loads.peaks


class Hexapod:
    """A free platform, and six legs that each hang on a universal joint. A ball joint closes each loop."""

    def __init__(self, machine):
        structure, self._metres = machine.bodies.structure, machine.units.metres
        self.model = model = pin.Model()
        model.gravity.linear = np.array(machine.bodies.gravity)
        platform = model.addJoint(0, pin.JointModelFreeFlyer(), pin.SE3.Identity(), "platform")
        self._ends = self._metres * np.array([rod.ends for rod in structure.rods])
        self._axes, self._holds, halves = [], [], []
        for leg, (foot, head) in enumerate(self._ends):
            along = (head - foot) / norm(head - foot)
            self._axes.append(axes := np.array([perpendicular(along), np.cross(along, perpendicular(along)), along]))
            barrel = model.addJoint(0, pin.JointModelUniversal(*axes[:2]), pin.SE3(np.eye(3), foot), f"barrel{leg}")
            piston = model.addJoint(barrel, pin.JointModelPrismaticUnaligned(along), pin.SE3.Identity(), f"piston{leg}")
            halves.append((barrel, piston))
            self._holds.append((piston, pin.SE3(np.eye(3), head - foot), pin.SE3(np.eye(3), head)))
        for link, mass, centre, inertia in machine.bodies.inertias.masses:
            joint, origin = (platform, 0) if link.rod is None else (halves[link.rod][link.end], self._ends[link.rod, 0])
            model.appendBodyToJoint(joint, pin.Inertia(mass, centre - origin, inertia), pin.SE3.Identity())
        self._machine, self._data = machine, model.createData()

    def states(self, motion):
        """Every joint's position, rate and acceleration at each row. Finding these is not counted in its time."""
        samples = motion.samples.taken(motion.rows)
        position, rotation = self._machine.bodies.displacements(samples.state, samples.q)["platform"]
        position, legs = self._metres * position, []
        for (foot, head), axes in zip(self._ends, self._axes, strict=True):
            x, y, z = axes @ (position + rotation @ head - foot).T
            length = np.sqrt(x**2 + y**2 + z**2)
            legs += [np.arctan2(-y, z), np.arcsin(x / length), length - norm(head - foot)]
        q = np.column_stack(
            [[pin.SE3ToXYZQUAT(pin.SE3(*each)) for each in zip(rotation, position, strict=True)], *legs]
        )
        step = motion.time[1] - motion.time[0]
        v = np.array([pin.difference(self.model, *pair) for pair in zip(q[:-2], q[2:], strict=True)]) / (2 * step)
        return q[2:-2], v[1:-1], (v[2:] - v[:-2]) / (2 * step)

    def forces(self, states):
        """The drives' forces, and those in the platform's ball joints."""
        model, data, found = self.model, self._data, []
        columns = np.zeros((model.nv, model.nv))
        columns[8::3, :6] = np.eye(6)
        frame = pin.LOCAL_WORLD_ALIGNED
        for q, v, a in zip(*states, strict=True):
            needed = pin.rnea(model, data, q, v, a)
            pin.computeJointJacobians(model, data, q)
            for leg, (piston, on_piston, on_platform) in enumerate(self._holds):
                apart = pin.getFrameJacobian(model, data, 1, on_platform, frame)
                apart -= pin.getFrameJacobian(model, data, piston, on_piston, frame)
                columns[:, 6 + 3 * leg : 9 + 3 * leg] = apart[:3].T
            found.append(np.linalg.solve(columns, needed))
        return np.array(found)


def long_linkage(cells):
    """A row of rockers, each pulled by the one before: two links to a cell, beside the base and the crank."""
    joints = {"crank": ("base", "rocker0", [0, 0, 0])}
    for k in range(1, cells + 1):
        joints[f"ground{k}"] = "base", f"rocker{k}", [100 * k, 0, 0]
        joints[f"tail{k}"] = f"rocker{k - 1}", f"coupler{k}", [100 * k - 100, 60, 0]
        joints[f"head{k}"] = f"coupler{k}", f"rocker{k}", [100 * k - 10, 62, 0]
    tables = {
        name: {"type": "revolute", "bodies": bodies, "at": at, "axis": [0, 0, 1], "drive": name == "crank"}
        for name, (*bodies, at) in joints.items()
    }
    geometry = {"output": f"rocker{cells}", "pose": ["crank"], "joints": tables}
    masses = {"rocker": {"mass": 0.2}, "coupler": {"mass": 0.1}}
    return machine_of("general", geometry, mass=masses, gravity=[0, -9.81, 0])


def main():
    print(__doc__)
    machine = kinematics.load("stewart-6-6").edited({("mass",): {"barrel": {"mass": 2}, "piston": {"mass": 1}}})
    short, long = rows_of(machine, 10_000), rows_of(machine, 100_000)
    each = best_time(lambda: with_loads(machine, *short))
    show("10,000 rows with leg masses, joint loads and peaks", f"{each * 1e3:7.1f} ms  (target 300)")
    began = clock.process_time()
    motion, loads, _ = with_loads(machine, *short)
    show("  in processor time, on all cores", f"{(clock.process_time() - began) * 1e3:7.1f} ms")
    tenfold = best_time(lambda: with_loads(machine, *long), 2)
    show("100,000 rows", f"{tenfold * 1e3:7.1f} ms  {tenfold / each:.1f} times as long (target 12)")
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    show("  the greatest memory of the whole program", f"{memory:7.0f} MB  (target 500)")

    peer = Hexapod(machine)
    states = peer.states(motion)
    show(
        "10,000 rows in Pinocchio, given every joint's motion",
        f"{best_time(lambda: peer.forces(states), 1) * 1e3:7.1f} ms",
    )
    theirs = peer.forces([each[::20] for each in states])
    ours = np.hstack([motion.force, loads.force[loads.rows, 1::2]])[2:-2:20]
    gap = np.abs(np.hstack([theirs[:, :6], norm(theirs[:, 6:].reshape(-1, 6, 3))]) - ours).max() / np.abs(ours).max()
    show("  greatest difference in a force, with its motion by differences", f"{gap:7.0e}")

    others = {name: kinematics.load(name) for name in ("spherical-3rrr", "slide-telescopic", "four-cables")}
    for name, other in (others | {"a linkage of 100 links": long_linkage(49)}).items():
        time = np.linspace(0, 1, 1000)
        sway = 0.01 * np.sin(6 * time)[:, None] * scales(other.family.pose, other.family.size)
        run = run_path(other, sampled_path(time, other.home.pose + sway))
        took = best_time(lambda other=other, run=run: loads_along(other, run), 1)
        show(f"The loads at {len(run.samples.time):,} samples of {name}", f"{took * 1e3:7.1f} ms")


if __name__ == "__main__":
    main()
