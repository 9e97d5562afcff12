"""Compiling exported C headers, many in one run of the compiler, and calling them."""

import ctypes
import re
import subprocess
import tomllib

import numpy as np
import tomlkit

import kinematics
from kinematics.machine.design import Design
from kinematics.model.limits import scales
from tests.mechanisms import geometry, moved, shuffled
from tests.support import machine_of

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wdouble-promotion", "-Werror"]
OK, NOT_FINITE, DRIVE_LIMIT, JOINT_LIMIT, POSE_LIMIT, OUT_OF_REACH, SINGULAR, TOO_FAR = range(8)

_CALLS = """
#include "NAME.h"
int size_NAME(void) { return (int)sizeof(NAME_state); }
void home_NAME(NAME_state *s) { NAME_home(s); }
int inverse_NAME(NAME_state *s, const NAME_real *pose, NAME_real *q) { return NAME_inverse(s, pose, q); }
int forward_NAME(NAME_state *s, const NAME_real *q, NAME_real *pose) { return NAME_forward(s, q, pose); }
"""


def run_compiler(*words, folder):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr[:4000]


def exported(machines, folder):
    """Writes each one's header, and returns the machines by their stems."""
    stems = {f"m_{name}".replace("-", "_"): machine for name, machine in machines.items()}
    for stem, machine in stems.items():
        kinematics.export(machine, folder / f"{stem}.h")
    return stems


def compiled(stems, folder, real=np.float64, optimisation="-O0"):
    """A `Controller` for each of the headers, by the name that was given to `exported`."""
    unit = f"{real.__name__}{optimisation}"
    (folder / f"{unit}.c").write_text("".join(_CALLS.replace("NAME", stem) for stem in stems))
    floats = [f"-D{stem.upper()}_FLOAT" for stem in stems if real is np.float32]
    options = ["-std=c99", optimisation, *STRICT, *floats, "-shared", "-fPIC", "-o", f"{unit}.so", f"{unit}.c", "-lm"]
    run_compiler("gcc", *options, folder=folder)
    library = ctypes.CDLL(str(folder / f"{unit}.so"))
    return {stem[2:].replace("_", "-"): Controller(library, stem, machine, real) for stem, machine in stems.items()}


class Controller:
    """One machine's state. Each move checks that an error changes neither that nor the output."""

    def __init__(self, library, stem, machine, real):
        self.machine, self._real = machine, real
        self._calls = {name: getattr(library, f"{name}_{stem}") for name in ("size", "home", "inverse", "forward")}
        self._state = ctypes.create_string_buffer(self._calls["size"]())
        self._drives, self._poses = len(machine.family.drives), len(machine.family.pose)

    def at_home(self):
        self._calls["home"](self._state)
        return self

    @property
    def q(self):
        return np.frombuffer(self._state.raw, self._real, self._drives)

    @property
    def pose(self):
        return np.frombuffer(self._state.raw, self._real, self._drives + self._poses)[self._drives :]

    def inverse(self, pose):
        return self._move("inverse", pose, "q")

    def forward(self, q):
        return self._move("forward", q, "pose")

    def _move(self, call, target, result):
        before, target, output = self._state.raw, np.array(target, self._real), getattr(self, result).copy()
        error = self._calls[call](self._state, target.ctypes, output.ctypes)
        assert error == OK or self._state.raw == before
        assert np.array_equal(output, getattr(self, result))
        return error

    def gap(self, c):
        """From a configuration, in radians or sizes."""
        family = self.machine.family
        gaps = np.concatenate([self.q - c.q, self.pose - c.pose])
        return np.abs(gaps / scales(family.drives + family.pose, family.size)).max()


def walk(controller, moves, spread, seed=0):
    """Random moves about home, of the pose and the drives in turn, by the library and by the C.

    Yields the library's `Blocked` or None, the C's error, and the gap between the two after it.
    """
    machine, rng = controller.at_home().machine, np.random.default_rng(seed)
    family, home, here = machine.family, machine.home, machine.home
    ways = (
        (machine.follow_pose, controller.inverse, home.pose, family.pose),
        (machine.follow, controller.forward, home.q, family.drives),
    )
    for move in range(moves):
        follow, call, centre, coordinates = ways[move % 2]
        target = centre + spread * rng.uniform(-1, 1, len(centre)) * scales(coordinates, family.size)
        error, stop = call(target), None
        try:
            here = follow(here, target, stop_at_limits=True)
        except kinematics.Blocked as blocked:
            stop = blocked
        if bool(stop) != bool(error):
            here = controller.at_home().machine.home
        yield stop, error, controller.gap(here)


def without_limits(preset):
    """At the same home, with nothing but singularities and the end of reach to stop it."""
    machine = kinematics.load(preset)
    values = tomllib.loads(machine.design.toml())
    values.pop("limits", None)
    values["home"] = {"pose": (machine.home.pose / machine.units.scales(machine.family.pose)).tolist()}
    if machine.family.spares:
        values["home"]["q"] = (machine.home.q / machine.units.scales(machine.family.drives)).tolist()
    text = re.sub(r"^(range2?|cones?) = .*\n", "", tomlkit.dumps(values), flags=re.MULTILINE)
    return kinematics.Machine(Design.parse(text, preset))


def own_machine(kind, seed):
    """One of `tests.mechanisms`, anywhere, in any order and in a work frame. An odd seed limits every passive joint."""
    random = np.random.default_rng(seed)
    drawn = moved(
        shuffled(geometry(kind, seed), random), shift=random.uniform(-5, 5, 3), scale=10.0 ** random.integers(-2, 5)
    )
    for joint in drawn["joints"].values() if seed % 2 else ():
        if joint["type"] in ("revolute", "universal") and not joint.get("drive"):
            joint["range"] = [-random.uniform(10, 40), random.uniform(10, 40)]
    frame = {"position": random.uniform(-1, 1, 3), "angles": random.uniform(-40, 40, 3)}
    return machine_of("general", drawn, frame=frame)
