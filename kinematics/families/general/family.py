"""The `general` family: the structure that a design file writes out."""

from kinematics.basics.units import Units
from kinematics.families._shared.structural import StructuralFamily
from kinematics.families.general.reading import read_structure
from kinematics.families.general.spec import GeneralSpec


class General(StructuralFamily):
    Spec = GeneralSpec
    title = "General mechanism"

    def __init__(self, spec: GeneralSpec) -> None:
        super().__init__(read_structure(spec, Units(spec.length_unit, spec.angle_unit)))
