"""The `general` family: the structure that a design file writes out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind, Units
from kinematics.families._shared.structural import StructuralFamily
from kinematics.families.general.faults import as_written
from kinematics.families.general.fields import evaluated_fields
from kinematics.families.general.reading import read_drawing
from kinematics.families.general.spec import GeneralSpec
from kinematics.model.family import Changes, Key
from kinematics.model.fields import Evaluated
from kinematics.model.position.lengths import redrawn
from kinematics.model.redrawn_masses import Redrawing
from kinematics.model.sections import BodyLoad, BodyMass, Common


class General(StructuralFamily):
    Spec = GeneralSpec
    title = "General mechanism"

    def __init__(self, spec: GeneralSpec) -> None:
        self._spec, self._units = spec, Units(spec.length_unit, spec.angle_unit)
        self.angle_order = spec.geometry.rotation
        try:
            drawing, rods, links = read_drawing(spec, self._units)
            closed = redrawn(drawing, rods, links)
            super().__init__(replace(closed, work=spec.frame.placed(self.angle_order)))
        except Fault as fault:
            raise as_written(fault, spec.geometry) from None
        self.written_drawing = drawing
        self._closing = None if closed is drawing else Redrawing(drawing, closed, self._units.metres)

    def mass_tables(self, spec: Common) -> Mapping[str, BodyMass]:
        """Where stated lengths have moved the links from the drawing, their centres go with them."""
        return self._closing.masses(spec.mass, rigid=False) if self._closing else spec.mass

    def load_tables(self, spec: Common) -> Sequence[BodyLoad]:
        return self._closing.loads(spec.load) if self._closing else spec.load

    def evaluated_fields(self) -> dict[Key, Evaluated]:
        return evaluated_fields(self._spec, self._units.scale(Kind.ANGLE))

    def keeping_pose(self) -> Changes:
        return {("geometry", "pose"): [coordinate.name for coordinate in self.pose]}
