"""The `general` family: the structure that a design file writes out."""

from dataclasses import replace

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.structural import StructuralFamily
from kinematics.families.general.faults import as_written
from kinematics.families.general.fields import evaluated_fields
from kinematics.families.general.reading import read_structure
from kinematics.families.general.spec import GeneralSpec
from kinematics.model.family import Changes, Key
from kinematics.model.fields import Evaluated


class General(StructuralFamily):
    Spec = GeneralSpec
    title = "General mechanism"

    def __init__(self, spec: GeneralSpec) -> None:
        self._spec, self._units = spec, Units(spec.length_unit, spec.angle_unit)
        self.angle_order = spec.geometry.rotation
        try:
            super().__init__(replace(read_structure(spec, self._units), work=spec.frame.placed(self.angle_order)))
        except Fault as fault:
            raise as_written(fault, spec.geometry) from None

    def evaluated_fields(self) -> dict[Key, Evaluated]:
        return evaluated_fields(self._spec, self._units.scale(Kind.ANGLE))

    def keeping_pose(self) -> Changes:
        return {("geometry", "pose"): [coordinate.name for coordinate in self.pose]}
