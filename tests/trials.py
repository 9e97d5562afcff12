"""Seeded trials of the general solver against the multi-start search."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from tests import mechanisms
from tests.multistart import ANGLES, Bodies
from tests.support import gap, machine_of

PLACES = ("near", "far", "home", "near a singularity", "anywhere", "at a singularity", "far")
WRITINGS = ("plain", "shuffled", "odd proportions", "far origin", "other units", "turned", "shuffled", "plain", "all")

CLOSES = 1e-9
SAME = 1e-6  # two simple roots that are nearer, in sizes, are one
SAME_IF_MULTIPLE = 1e-3  # a root of multiplicity four is known only to the fourth root of the search's 1e-12


class Verdict(NamedTuple):
    status: str
    listed: int
    searched: int  # how many of those the search found too
    faults: list[str]


def written(kind, seed, writing):
    """The geometry and its length unit."""
    random, unit = np.random.default_rng([seed, 1]), "m"
    geometry = mechanisms.geometry(kind, seed, odd=writing == "odd proportions")
    if writing in ("shuffled", "all"):
        geometry = mechanisms.shuffled(geometry, random)
    if writing in ("turned", "all"):
        geometry = mechanisms.moved(geometry, turn=Rotation.from_quat(random.normal(size=4)).as_matrix())
    if writing in ("far origin", "all"):
        geometry = mechanisms.moved(geometry, shift=300 * random.normal(size=3))
    if writing in ("other units", "all"):
        unit, scale = (("mm", 2500.0), ("m", 1e-4), ("in", 12.0))[random.integers(3)]
        geometry = mechanisms.moved(geometry, scale=scale)
    return geometry, unit


def bodies_of(machine, geometry):
    changing = [coordinate.name for coordinate in (*machine.family.pose, *machine.family.parasitic)]
    return Bodies(geometry, [name for name in ANGLES if name not in changing])


def wandered(bodies, random, spread, steps):
    assembly = bodies.drawn
    for _ in range(steps):
        assembly = next(iter(bodies.closed(bodies.shaken(assembly, random, spread, 3), {})), assembly)
    return assembly


def towards_a_singularity(bodies, drives, random, shortest):
    """Move the drives in a straight line until the mode ends, to within that step. A crank may never get there."""
    assembly = wandered(bodies, random, 0.2, 1)
    q = np.array([*bodies.read(assembly, drives).values()])
    scales = [1 if bodies.tables[name].get("type") == "revolute" else bodies.size / 2 for name in drives]
    direction, step = mechanisms.unit(random.normal(size=len(q))) * scales, 0.2
    for _ in range(90):
        ahead = bodies.closed([assembly], dict(zip(drives, q + step * direction, strict=True)))
        if len(ahead):
            assembly, q = ahead[0], q + step * direction
        elif (step := step / 2) < shortest:
            break
    return bodies.closed([assembly], {})[0]


def generating_assembly(bodies, drives, place, random):
    match place:
        case "home":
            return bodies.drawn
        case "near":
            return wandered(bodies, random, 0.15, 1)
        case "far":
            return wandered(bodies, random, 0.7, 8)
        case "anywhere":  # perhaps in another operation mode
            return wandered(bodies, random, 2.0, 2)
        case "near a singularity":
            return towards_a_singularity(bodies, drives, random, 10 ** random.uniform(-8, -3))
    return towards_a_singularity(bodies, drives, random, 1e-12)


def reads_its_pose(bodies, configuration, assembly):
    names = [coordinate.name for coordinate in configuration.machine.family.pose]
    errors = configuration.pose - [*bodies.read(assembly, names).values()]
    errors = np.where(np.isin(names, ANGLES), 2 * np.sin(errors / 2), errors / bodies.size)
    return np.abs(errors).max() < SAME or abs(configuration.rotation[2, 0]) > 1 - 1e-8  # or it is in gimbal lock


def judged(bodies, answer, given, generating, random, starts, margin):
    """`margin` names the configurations' margin that is zero at a multiple root of this problem."""
    listed = [bodies.assembly_of(c.machine.family.body_frames(c.state, c.q)) for c in answer]
    faults = []
    for configuration, assembly in zip(answer, listed, strict=True):
        position, rotation = bodies.frame(assembly)
        miss = max(
            bodies.miss(assembly, dict(zip(bodies.drives, configuration.q, strict=True)) | given),
            np.abs(position - configuration.position).max() / bodies.size,
            np.abs(rotation - configuration.rotation).max(),
        )
        if not miss < CLOSES:
            faults.append(f"one does not close, by {miss:.1e}")
    if not all(reads_its_pose(bodies, *pair) for pair in zip(answer, listed, strict=True)):
        faults.append("a pose is not that of its frame")
    if twice := np.triu(bodies.gaps(listed, listed) < SAME / 10, 1).any(axis=0).sum():
        faults.append(f"{twice} listed twice")
    if answer.status == "continuum":
        return Verdict(answer.status, len(listed), 0, faults)

    found = [generating, *bodies.search(given, random, starts)]
    gaps = bodies.gaps(found, listed)
    same = gaps < SAME
    for row in np.flatnonzero(~same.any(axis=1)):
        for column, configuration in enumerate(answer):
            firmness, frame = getattr(configuration, margin), bodies.frame(found[row])
            multiple = gaps[row, column] < SAME_IF_MULTIPLE and gaps[row, column] * firmness < CLOSES
            # A folded leg that swings while the output stays put makes one mode.
            swinging = margin == "forward_margin" and firmness < CLOSES
            same[row, column] = multiple or (swinging and gap([configuration], *frame, bodies.size) < SAME)
    if not same[0].any():
        faults.append(f"the generating pose is missing; the nearest is {gaps[0].min(initial=np.inf):.1e} away")
    if missing := (~same[1:].any(axis=1)).sum():
        faults.append(f"{missing} that the search found are missing")
    return Verdict(answer.status, len(listed), int(same[1:].any(axis=0).sum()), faults)


class Trial:
    """By default the seed also chooses where the mechanism is put, and how its design is written."""

    def __init__(self, kind, seed, place=None, writing=None):
        self.place, self.writing = place or PLACES[seed % len(PLACES)], writing or WRITINGS[seed % len(WRITINGS)]
        self.geometry, unit = written(kind, seed, self.writing)
        self.machine = machine_of("general", self.geometry, unit, angle_unit="rad")
        self.bodies, self._random = bodies_of(self.machine, self.geometry), np.random.default_rng([seed, 2])
        self._drives = [name for k, name in enumerate(self.bodies.drives) if k not in self.machine.family.redundant]
        self.assembly = generating_assembly(self.bodies, self._drives, self.place, self._random)
        self.q = [*self.bodies.read(self.assembly, self.bodies.drives).values()]
        self.pose = self.bodies.read(self.assembly, [coordinate.name for coordinate in self.machine.family.pose])

    def forward(self, starts=100):
        given, modes = self.bodies.read(self.assembly, self._drives), self.machine.forward(self.q)
        return judged(self.bodies, modes, given, self.assembly, self._random, starts, "forward_margin")

    def inverse(self, starts=100):
        hold = self.bodies.read(self.assembly, [self.bodies.drives[spares[0]] for spares in self.machine.family.spares])
        branches = self.machine.inverse([*self.pose.values()], hold)
        return judged(self.bodies, branches, self.pose | hold, self.assembly, self._random, starts, "inverse_margin")
