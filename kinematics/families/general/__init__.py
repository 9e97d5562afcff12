"""Any mechanism, written out as bodies and joints."""

from kinematics.families.general.family import General

FAMILY = General
