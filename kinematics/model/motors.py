"""What a drive's own motor, gears and friction take, as seen at its joint."""

from typing import Annotated, NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.basics.errors import Fault
from kinematics.model.schema import ONE_OR_A_LIST, NotNegative, Positive, Table, for_each_drive

_Amounts = Annotated[tuple[NotNegative, ...], ONE_OR_A_LIST]


class MotorTable(Table):
    """A design's `[motors]`."""

    inertia: _Amounts = (0.0,)  # of the rotor, in kg·m²
    gear_ratio: Annotated[tuple[Positive, ...], ONE_OR_A_LIST] = (1.0,)  # rotor turns to one of the joint or screw
    lead: _Amounts = (0.0,)  # a sliding drive's travel in one turn of its screw, in the design's unit
    viscous: _Amounts = (0.0,)  # at the joint, in N·s/m or N·m·s/rad
    coulomb: _Amounts = (0.0,)  # at the joint, in N or N·m


class Motors(NamedTuple):
    """One entry for each drive, in SI units."""

    ratio: Array  # radians of the rotor to a metre or a radian of the drive; NaN for a sliding drive with no lead
    inertia: Array  # the rotor's, reflected to the joint
    viscous: Array
    coulomb: Array

    def forces(self, rates: Array, accelerations: Array) -> Array:
        """Coulomb friction opposes the motion, and is taken as zero at rest."""
        forces: Array = self.inertia * accelerations + self.viscous * rates + self.coulomb * np.sign(rates)
        return forces


def motors_of(table: MotorTable, turning: Mask, metres: float) -> Motors:
    """`turning` says which of the drives are angles."""
    rotor, gears, lead, viscous, coulomb = (
        for_each_drive(values, len(turning), f"motors.{key}") for key, values in table
    )
    if ((rotor > 0) & ~turning & (lead == 0)).any():
        raise Fault("motors.lead", "is missing. A sliding drive needs it for its rotor's inertia to count.")
    ratio = gears * np.where(turning, 1.0, 2 * np.pi / np.where(lead > 0, lead * metres, np.nan))
    return Motors(ratio, rotor * np.nan_to_num(ratio) ** 2, viscous, coulomb)
