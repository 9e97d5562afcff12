"""A planar machine as a linkage on one crank, whichever family it is written in."""

import math

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault, NoAnswer
from kinematics.families._shared.structural import StructuralFamily
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.from_structure import Flattened
from kinematics.families.linkage.model import Linkage
from kinematics.machine.linkages import linkage_family, placement_of
from kinematics.machine.machine import Configuration, Machine

USUAL_RPM = 60.0
FASTEST = 1e9  # rpm
_WHOLE_TURN = math.tau - 1e-9  # less the rounding of limits that are typed in degrees
_OTHERWISE = "For its speeds and its drives' forces, run a path: the Path study, or the command motion."


def turns_fully(machine: Machine) -> bool:
    """Whether the limits of its one drive allow a whole turn."""
    return bool(np.ptp(machine.limits.drive_ranges[0]) >= _WHOLE_TURN)


class Cranked:
    """`rpm` replaces the design's own. The crank's angle rises counter-clockwise, and is `sense` times its drive's."""

    def __init__(self, machine: Machine, rpm: float | None = None) -> None:
        if rpm is not None and not (math.isfinite(rpm) and abs(rpm) <= FASTEST):
            raise ValueError(f"rpm is {rpm:g}; it must be a number within ±{FASTEST:g}.")
        self.machine, family = machine, machine.family
        self._flat = None if isinstance(family, LinkageFamily) else _flattened(machine, rpm)
        self.sense = self._flat.sense if self._flat else 1.0
        self.linkage = self._flat.linkage if self._flat else _at_speed(linkage_family(machine).linkage, rpm)

    def placement(self, c: Configuration) -> Placement:
        return self._flat.placement(c.machine.bodies.displacements(c.state, c.q)) if self._flat else placement_of(c)

    def configuration(self, placed: Placement, angle: Array) -> Configuration:
        machine, family = self.machine, self.machine.family
        q = machine.limits.wrap(np.reshape(self.sense * angle, 1))
        if self._flat and isinstance(family, StructuralFamily):
            state = family.state_with(self._flat.displacements(placed))
        else:
            state = linkage_family(machine).state_in(placed)
        return Configuration(machine, state, q, q if family.pose == family.drives else family.pose_of(state), ())


def _at_speed(linkage: Linkage, rpm: float | None) -> Linkage:
    if not linkage.graph.crank:
        drives = linkage.graph.drives
        has = f"has {len(drives)} drives" if len(drives) > 1 else f"is driven by a {drives[0].title.lower()}"
        raise NoAnswer(f"A cycle is the turn of one crank, and this linkage {has}. {_OTHERWISE}")
    if rpm is None:
        return linkage
    return Linkage(linkage.spec.model_copy(update={"drive": linkage.crank.model_copy(update={"rpm": rpm})}))


def _flattened(machine: Machine, rpm: float | None) -> Flattened:
    family, bodies, origin = machine.family, machine.bodies, machine.design.origin
    if not (isinstance(family, StructuralFamily) and family.has_one_crank):
        raise ValueError(
            f"{origin}: is not a linkage on one crank. A cycle needs a design that moves in the xy plane and has one "
            f"drive, which turns, such as the preset linkage-four-bar. {_OTHERWISE}"
        )
    loaded = bodies.inertias.masses, bodies.applied_loads, bodies.gravity
    try:
        return Flattened(bodies.structure, *loaded, machine.units.length, USUAL_RPM if rpm is None else rpm)
    except Fault as fault:
        raise NoAnswer(f"This design has no cycle: {fault.key} {fault} {_OTHERWISE}") from None
