"""What every linkage's family has, however it is solved: its shapes, and the edits of its design."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence

from kinematics.basics.arrays import Array
from kinematics.families.linkage.bodies import body_loads, body_masses
from kinematics.families.linkage.drawing import Drawing
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.model import GRAVITY, Linkage
from kinematics.families.linkage.redrawing import points_carried
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.model.family import Changes, Family
from kinematics.model.link_shapes import Shapes
from kinematics.model.sections import BodyLoad, BodyMass, Common


class LinkageFamily(Family):
    Spec = LinkageSpec
    title = "Planar linkage"
    planar = True
    structure_is_drawn = True
    gravity = GRAVITY
    linkage: Linkage

    @abstractmethod
    def placement(self, state: Array, q: Array) -> Placement:
        """Where each link is."""

    @abstractmethod
    def state_in(self, placed: Placement) -> Array:
        """The inverse of `placement`, for one position."""

    @abstractmethod
    def _strokes(self, stroke: Array) -> Mapping[str, Array]:
        """The travels of each slider for which its guide must be long enough."""

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        return Drawing(self.linkage, self._strokes(stroke)).shapes

    def mass_tables(self, spec: Common) -> Mapping[str, BodyMass]:
        return body_masses(self.linkage)

    def load_tables(self, spec: Common) -> Sequence[BodyLoad]:
        return body_loads(self.linkage)

    def entailed(self, changes: Changes, home_is: Callable[[Array, Array], bool]) -> Changes:
        """Masses and loads follow a joint that moves. So does a home that is just the position drawn."""
        linkage, further = self.linkage, points_carried(self.linkage, changes)
        moves_joint = any(changes.get(("geometry", "joints", joint)) for joint in linkage.joints)
        if moves_joint and home_is(self.state_in(linkage.drawn), linkage.drawn_q):
            further["home",] = None
        return further
