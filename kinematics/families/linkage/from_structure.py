"""Any planar structure on one crank, as the linkage that moves and is loaded alike."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import Points
from kinematics.basics.errors import Fault
from kinematics.basics.rotations import about_axis
from kinematics.basics.units import METRES
from kinematics.families.linkage import dyads
from kinematics.families.linkage.bodies import planar_frame, spatial_frame
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.model.links import links
from kinematics.model.multibody.applied import AppliedLoad
from kinematics.model.multibody.inertia import LinkMass
from kinematics.model.sections import FORMAT
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Joint, JointType, Structure, key_of

_GROUND = "ground"


class Flattened:
    """Welded bodies are one link, and a rod is a link with a pin at each end. Raises `Fault` if that fails.

    The crank's angle is `sense` times the drive's reading, so that it rises counter-clockwise.
    """

    def __init__(
        self,
        structure: Structure,
        masses: Sequence[LinkMass],
        loads: Sequence[AppliedLoad],
        gravity: Points,
        unit: str,
        rpm: float,
    ) -> None:
        self._structure, self._metres, self._link_of = structure, METRES[unit], _link_names(structure)
        self._rods = {name: structure.rods[link.rod] for name, link in links(structure).items() if link.rod is not None}
        (drive,) = structure.drives
        assert isinstance(drive, Joint)
        if drive.relative_to not in (None, drive.bodies[0]):
            raise Fault(f"{key_of(drive)}.relative_to", "is given, but a crank must turn on the link that drives it.")
        reference, crank = (self._link_of[body] for body in drive.bodies)
        self.sense = float(np.sign(drive.axis[2]))
        if crank == _GROUND:
            reference, crank, self.sense = crank, reference, -self.sense
        values = {
            "format": FORMAT,
            "family": "linkage",
            "length_unit": unit,
            "gravity": gravity[:2].tolist(),
            "geometry": self._geometry(),
            "drive": {"link": crank, "relative_to": reference, "rpm": rpm},
            "mass": self._masses(masses),
            "load": [self._load(each) for each in loads],
        }
        self.linkage = Linkage(LinkageSpec.model_validate(values), self.sense * drive.value)

    def _geometry(self) -> dict[str, Any]:
        structure, link_of = self._structure, self._link_of
        joints: dict[str, list[float]] = {}
        carried: dict[str, list[str]] = {link: [] for link in link_of.values()}
        sliders: dict[str, dict[str, Any]] = {}

        def add(name: str, at: Points, *carriers: str) -> None:
            while name in joints:
                name += "'"
            joints[name] = at[:2].tolist()
            for link in dict.fromkeys(carriers):
                carried[link].append(name)

        for joint in structure.joints:
            ends = [link_of[body] for body in joint.bodies]
            if joint.type is JointType.REVOLUTE:
                add(joint.name, joint.at, *ends)
        for name, rod in self._rods.items():
            for number, (body, at) in enumerate(zip(rod.bodies, rod.ends, strict=True), 1):
                add(f"{rod.name}_end{number}", at, link_of[body], link_of[name])
        slides = [joint for joint in structure.joints if joint.type is JointType.PRISMATIC]
        for joint in sorted(slides, key=lambda joint: _GROUND not in map(link_of.get, joint.bodies)):
            guide, block = (link_of[body] for body in joint.bodies)
            if block in (_GROUND, *sliders):  # a slider has its block's name
                guide, block = block, guide
            if block in (_GROUND, *sliders):
                raise Fault(key_of(joint), "joins two links that each slide on another too.")
            add(joint.name, joint.at, block)
            sliders[block] = {"joint": carried[block][-1], "link": guide, "direction": joint.axis[:2].tolist()}
        if not carried[_GROUND]:
            add("base", FIXED_FRAME.position, _GROUND)
        add("origin", structure.frame.position, link_of[structure.output])
        return {"joints": joints, "links": carried, "sliders": sliders}

    def _masses(self, masses: Sequence[LinkMass]) -> dict[str, dict[str, Any]]:
        tables = {}
        for link in {self._link_of[each.link.name] for each in masses}:
            own = [each for each in masses if self._link_of[each.link.name] == link]
            amounts, centres = np.array([each.mass for each in own]), np.array([each.centre[:2] for each in own])
            centre = amounts @ centres / (amounts.sum() or 1.0)
            inertia = sum(each.inertia[2, 2] for each in own) + amounts @ ((centres - centre) ** 2).sum(axis=1)
            place = (centre / self._metres).tolist()
            tables[link] = {"mass": float(amounts.sum()), "inertia": max(float(inertia), 0.0), "centre": place}
        return tables

    def _load(self, load: AppliedLoad) -> dict[str, Any]:
        at, force = (load.at[:2] / self._metres).tolist(), load.force[:2].tolist()
        return {"link": self._link_of[load.body], "at": at, "force": force, "torque": float(load.torque[2])}

    def placement(self, displacements: Mapping[str, Frame]) -> dyads.Placement:
        """Of one position, from how each moving body has moved from the drawing."""
        frames = {**displacements, BASE: FIXED_FRAME}
        for name, rod in self._rods.items():
            first, second = (frames[body].at(end) for body, end in zip(rod.bodies, rod.ends, strict=True))
            turn = complex(*(second - first)[:2]) / complex(*(rod.ends[1] - rod.ends[0])[:2])
            rotation = about_axis(2, np.array(np.angle(turn)))
            frames[name] = Frame(first - rotation @ rod.ends[0], rotation)
        placed = {self._link_of[name]: planar_frame(self.linkage, frame) for name, frame in frames.items()}
        return placed | {_GROUND: dyads.AS_DRAWN}

    def displacements(self, placed: dyads.Placement) -> dict[str, Frame]:
        """The inverse of `placement`."""
        bodies = (body for body in self._structure.bodies if body != BASE)
        return {body: spatial_frame(self.linkage, placed[self._link_of[body]]) for body in bodies}


def _link_names(structure: Structure) -> dict[str, str]:
    """The link of each body and rod."""
    names = {name: f"{name} link" if name == _GROUND else name for name in links(structure)} | {BASE: _GROUND}
    for joint in structure.joints:
        if joint.type is JointType.FIXED:
            kept, merged = sorted((names[body] for body in joint.bodies), key=lambda link: link != _GROUND)
            names = {name: kept if link == merged else link for name, link in names.items()}
    return names
