"""Planar linkages made of a crank and dyads: their structure, motion, forces and editing.

Points of the plane are complex numbers here, measured from the crank's pivot.
"""

from kinematics.families.linkage.family import PlanarLinkage

FAMILY = PlanarLinkage
