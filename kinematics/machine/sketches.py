"""The sketch of a linkage's design, and the design that an edited sketch makes."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from string import digits

from kinematics.basics.errors import DesignError
from kinematics.families.linkage.dyads import Frame, Placement
from kinematics.families.linkage.sketch import Sketch
from kinematics.machine.design import Design
from kinematics.machine.linkages import linkage_of, placement_of
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mass_edits import refitted_motors
from kinematics.machine.requirement_edits import (
    with_fitting_requirements,
)
from kinematics.machine.shape_edits import shapes_followed
from kinematics.machine.stiffness_edits import refitted_drives, with_rods_renamed
from kinematics.model.family import Changes


@dataclass(frozen=True)
class SketchedDesign:
    design: Design
    drawn: Sketch
    placed: Placement  # how far its links have moved since, in the design file's coordinates

    @classmethod
    def of(cls, design: Design) -> "SketchedDesign":
        """Raises `DesignError` if it cannot be read as a sketch."""
        return cls(design, Sketch.read(design.values), {})

    def at(self, c: Configuration) -> "SketchedDesign":
        """In a configuration of its own machine."""
        origin = linkage_of(c.machine).origin
        placed = {link: Frame(turn, shift + (1 - turn) * origin) for link, (turn, shift) in placement_of(c).items()}
        return replace(self, placed=placed)

    @cached_property
    def sketch(self) -> Sketch:
        """Where it stands."""
        return self.drawn.redrawn(self.placed)

    def keeps_drawing(self, edited: Sketch) -> bool:
        """Whether an edit of `sketch` leaves its links and drives as they are."""
        sketch = self.sketch
        return (edited.joining(), edited.joints, edited.sliders) == (sketch.joining(), sketch.joints, sketch.sliders)

    def changes(self, edited: Sketch) -> Changes:
        """For an edit of `sketch`. Unless it `keeps_drawing`, the linkage is drawn afresh where it stands."""
        if not self.keeps_drawing(edited):
            return edited.changes_from(self.drawn) | {("home",): None}
        back = {link: Frame(1 / turn, -shift / turn) for link, (turn, shift) in self.placed.items()}
        drawn, now, returned = self.drawn, self.sketch, edited.redrawn(back)
        # What the edit left alone is written as it was, without the rounding of the way there and back.
        masses = {
            link: drawn.masses[link] if mass == now.masses.get(link) else returned.masses[link]
            for link, mass in edited.masses.items()
        }
        loads = tuple(
            drawn.loads[now.loads.index(load)] if load in now.loads else as_drawn
            for load, as_drawn in zip(edited.loads, returned.loads, strict=True)
        )
        return replace(returned, joints=drawn.joints, sliders=drawn.sliders, masses=masses, loads=loads).changes_from(
            drawn
        )

    def edited(self, sketch: Sketch) -> tuple[Design, list[str]]:
        """The design of an edit of `sketch`, and the keys of the limits that had to go with the links or drives."""
        design, dropped = self.design.edited(self.changes(sketch)), list[str]()
        design = design.edited(self._motor_changes(sketch) | shapes_followed(design, partial(self._successors, sketch)))
        design = self._with_stiffness_followed(design, sketch)
        design = with_fitting_requirements(design)
        limits = design.get(("limits",))
        if sketch.joining() == self.drawn.joining() or not isinstance(limits, dict):
            return design, dropped
        if self._has_other_drives(sketch):
            dropped = [key for key in limits if key.lower() == "q"]
        while True:
            design = design.edited({("limits", key): None for key in dropped})
            if not (misfit := _misfit_limit(design)):
                return design, dropped
            dropped.append(misfit)

    def _motor_changes(self, sketch: Sketch) -> Changes:
        motors = self.design.get(("motors",))
        if not isinstance(motors, dict) or not self._has_other_drives(sketch):
            return {}
        return refitted_motors(motors, list(self.drawn.driven()), list(sketch.driven()))

    def _with_stiffness_followed(self, design: Design, sketch: Sketch) -> Design:
        """A link that has gone from between two joints is taken to be the new one that joins them."""
        if self._has_other_drives(sketch):
            design = design.edited(refitted_drives(design, self.drawn.driven(), sketch.driven()))
        old, new = self.drawn.links, sketch.links
        added = {joints: link for link, joints in new.items() if link not in old}
        return with_rods_renamed(design, {link: added.get(old[link]) for link in old.keys() - new.keys()})

    def _successors(self, sketch: Sketch, name: str) -> list[str]:
        """What a name under `[shapes]` becomes. A link that goes while another comes has been renamed."""
        old, new = self.drawn.links, sketch.links
        gone, added = ([link for link in one if link not in other] for one, other in ((old, new), (new, old)))
        if name.lower() not in {word.lower() for link in gone for word in (link, link.rstrip(digits))}:
            return [name]
        others = [link for link in new if link.rstrip(digits).lower() == name.lower()]
        return [name] * bool(others) + (added if len(gone) == len(added) == 1 and added[0] not in others else [])

    def _has_other_drives(self, sketch: Sketch) -> bool:
        """A drive that is only renamed is the same drive."""
        renamed = len(sketch.links) == len(self.drawn.links) and len(sketch.joints) == len(self.drawn.joints)
        renamed &= (sketch.links.keys(), sketch.joints.keys()) != (self.drawn.links.keys(), self.drawn.joints.keys())
        return sketch.driven() != self.drawn.driven() and not renamed


def _misfit_limit(design: Design) -> str | None:
    """The key of the limit that keeps it from being a machine, if one does."""
    try:
        Machine(design)
    except DesignError as fault:
        return next((key for key in design.get(("limits",)) if f"limits.{key} " in str(fault)), None)
    return None
