"""A machine as its bodies. Everything is worked out when it is first asked for.

`drawn.py` holds the structure and the bodies' displacements. `shapes.py` and `mechanics.py` each build on that.
"""

from kinematics.machine.bodies.mechanics import BodyMechanics
from kinematics.machine.bodies.shapes import BodyShapes


class Bodies(BodyShapes, BodyMechanics):
    def check_tables(self) -> None:
        """Raises `Fault` if a table of the design does not suit the machine. One that it lacks costs nothing."""
        spec = self._spec
        if spec.mass or spec.load or spec.motors:
            _ = self.masses, self.applied_loads, self.motors
        if spec.stiffness:
            _ = self.springs
        if spec.shapes or spec.obstacles:
            _ = self.shapes
