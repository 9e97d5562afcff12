"""What every linkage's family has, however it is solved: its picture, and the edits of its design."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from kinematics.basics.arrays import Array
from kinematics.basics.units import Units
from kinematics.families.linkage.drawing import Drawing
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.model import GRAVITY, Linkage
from kinematics.families.linkage.redrawing import points_carried
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.model.family import Changes, Family
from kinematics.model.shapes import Part


class LinkageFamily(Family):
    Spec = LinkageSpec
    title = "Planar linkage"
    planar = True
    gravity = GRAVITY
    linkage: Linkage

    @abstractmethod
    def placement(self, state: Array, q: Array) -> Placement:
        """Where each link is."""

    @abstractmethod
    def state_in(self, placed: Placement) -> Array:
        """The inverse of `placement`, for one position."""

    @abstractmethod
    def _strokes(self, placed: Placement, stroke: Array) -> Mapping[str, Array]:
        """The travels of each slider for which its guide must be long enough."""

    @cached_property
    def _picture(self) -> Drawing:
        return Drawing(self.linkage)

    def parts(self, state: Array, q: Array, stroke: Array) -> Sequence[Part]:
        placed = self.placement(state, q)
        return self._picture.parts(placed, self._strokes(placed, stroke))

    def entailed(self, changes: Changes, home_is: Callable[[Array, Array], bool]) -> Changes:
        """Masses and loads follow a joint that moves. So does a home that is just the position drawn."""
        linkage, further = self.linkage, points_carried(self.linkage, changes)
        moves_joint = any(changes.get(("geometry", "joints", joint)) for joint in linkage.joints)
        if moves_joint and home_is(self.state_in(linkage.drawn), linkage.drawn_q):
            further["home",] = None
        return further

    def rewrites(self, units: Units) -> dict[str, Changes]:
        linkage, spec = self.linkage, self.linkage.spec

        def centre(link: str) -> list[float]:
            point = linkage.centres[link] + linkage.origin
            return [float(f"{value:z.6g}") for value in (point.real, point.imag)]

        edits: dict[str, Changes] = {}
        if massless := [link for link in linkage.moving if link not in spec.mass]:
            edits["Add the missing masses"] = {("mass", n): {"mass": 0, "centre": centre(n)} for n in massless}
        loads = [load.model_dump(mode="json", exclude_defaults=True) for load in spec.load]
        new = {"link": linkage.output, "at": centre(linkage.output), "force": [0, 0]}
        edits["Add a load"] = {("load",): [*loads, new]}
        if loads:
            edits["Remove the last load"] = {("load",): loads[:-1] or None}
        return edits
