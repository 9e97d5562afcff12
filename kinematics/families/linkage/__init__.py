"""Planar linkages: their structure, motion, forces and editing.

Points of the plane are complex numbers here, measured from the crank's pivot, or else from a joint of the ground.
"""

from kinematics.families.linkage.closed_form import DyadLinkage
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.spec import LinkageSpec
from kinematics.families.linkage.structural import StructuralLinkage


class PlanarLinkage(LinkageFamily):
    """Calling it gives whichever of the two kinds of linkage the design is."""

    def __new__(cls, spec: LinkageSpec) -> LinkageFamily:  # type: ignore[misc]
        linkage = Linkage(spec)
        return (DyadLinkage if linkage.graph.closed_form else StructuralLinkage)(spec, linkage)


FAMILY = PlanarLinkage
