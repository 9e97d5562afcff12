"""A linkage that is no crank and dyads, under the family contract. It is solved from its structure."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault, NoAnswer, listed
from kinematics.families._shared.structural import StructuralFamily
from kinematics.families.linkage.bodies import link_frames, linkage_structure, pairs_of, placement_of_frames
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.faults import check_count, diagnosis
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.families.linkage.tracking import tracked_travel
from kinematics.model.family import BranchChoice, Coordinate, InverseHints
from kinematics.model.structure import Ranges, Structure, unlimited
from kinematics.model.topology import legs
from kinematics.solvers.results import Assembled, Status

_USUAL_STROKE = 0.2  # sizes each way, for a guide whose slider's stroke is not known


class StructuralLinkage(LinkageFamily, StructuralFamily):
    def __init__(self, spec: LinkageSpec, linkage: Linkage | None = None) -> None:
        self.linkage = linkage = linkage or Linkage(spec)
        check_count(linkage)
        structure = replace(linkage_structure(linkage), least_size=linkage.size, work=spec.frame.placed())
        try:
            try:
                StructuralFamily.__init__(self, structure)
            except Fault as fault:
                if fault.key != "geometry.pose":
                    raise
                StructuralFamily.__init__(self, replace(structure, pose=()))  # the usual pose does not suit it
        except Fault as fault:
            raise diagnosis(linkage, fault) from None
        self.drives = linkage.drives
        self.pose = tuple(map(self._named, self.pose))
        self.parasitic = tuple(map(self._named, self.parasitic))
        self.passive = tuple(map(self._named, self.passive))
        self._cylinders = [index for index, drive in enumerate(linkage.graph.drives) if drive.cylinder]

    def _named(self, coordinate: Coordinate) -> Coordinate:
        """In the linkage's own words and colours."""
        linkage, name = self.linkage, coordinate.name
        if drive := next((drive for drive in linkage.drives if drive.name == name), None):
            return drive
        if coordinate.group:
            first, second, pair = pairs_of(linkage)[name]
            meaning = f"{pair.name}'s travel" if pair.slides else f"the turn of {second} on {first} at {pair.name}"
            return replace(coordinate, meaning=meaning, leg=linkage.graph.group_of(second))
        if name == "yaw":
            return replace(coordinate, meaning=f"{linkage.output}'s angle from +x")
        return replace(coordinate, meaning=f"the position of {linkage.output_joint} along {name}")

    @cached_property
    def branch_choices(self) -> tuple[BranchChoice, ...]:  # type: ignore[override]
        """Each is named after the links of its leg, since a linkage's legs have no numbers.

        A cylinder's other option would be to point backwards, with a length below zero.
        """
        linkage, leg_of, choices = self.linkage, legs(self._structure).of_body, []
        cylinders = {self.drives[index].name: list(linkage.graph.drives[index].links) for index in self._cylinders}
        for choice in super().branch_choices:
            links = [link for link in linkage.moving if leg_of.get(link, -1) == choice.leg] or [linkage.output]
            links = cylinders.get(choice.name, links)
            if links in cylinders.values():
                choice = replace(choice, options=choice.options[:1])
            if choice.name in ("Platform", *cylinders) or choice.name.startswith("Leg "):
                cause = f"{listed(links)} can reach no further"
                choice = BranchChoice(", ".join(links), choice.options, cause, linkage.graph.group_of(links[0]))
            choices.append(choice)
        return tuple(choices)

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """No cylinder is shorter than nothing."""
        states, counts, status = super().assemble(q, near)
        inverted = (q[:, self._cylinders] < 0).any(axis=1)
        states[inverted] = np.nan
        return Assembled(states, np.where(inverted, 0, counts), status)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        states, q, status = super().every_branch(pose, hints)
        real = (q[:, self._cylinders] >= 0).all(axis=1)
        return states[real], q[real], status

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        return self._structure

    def placement(self, state: Array, q: Array) -> Placement:
        return placement_of_frames(self.linkage, self.body_frames(state, q))

    def state_in(self, placed: Placement) -> Array:
        return self.state_with(link_frames(self.linkage, placed))

    @cached_property
    def _slider_strokes(self) -> Mapping[str, Array]:
        linkage = self.linkage
        if linkage.graph.crank and linkage.graph.sliders:
            try:
                travel = tracked_travel(linkage, linkage.drawn_angle, linkage.drawn)
            except NoAnswer:
                pass
            else:
                placed = linkage.placement_of(travel.states)
                return {name: linkage.slide(name, placed) for name in linkage.graph.sliders}
        return dict.fromkeys(linkage.graph.sliders, _USUAL_STROKE * linkage.size * np.array([-1, 1]))

    def _strokes(self, stroke: Array) -> Mapping[str, Array]:
        linkage, strokes = self.linkage, dict(self._slider_strokes)
        for drive, ends, drawn in zip(linkage.graph.drives, stroke, linkage.drawn_q, strict=True):
            if drive.slides:
                strokes[drive.pair] = ends - drawn
        return strokes
