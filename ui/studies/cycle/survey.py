"""The cycle that a configuration is on, with what is drawn from it. It touches no widget, so a job can work it out."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from kinematics import Configuration, DesignError, Machine, NoAnswer
from kinematics.analysis.cycle import Cycle, cycle_through
from kinematics.families.linkage.family import LinkageFamily
from kinematics.families.linkage.kinetostatics import Kinetostatics
from ui.scene_items import Item
from ui.studies.cycle import scene

NAME = "cycle"
_STEPS = 720


class Survey(NamedTuple):
    cycle: Cycle
    paths: list[Item]
    ordinary_load: float
    bearers: dict[str, str]  # each pin's most loaded link
    angle: float  # of the configuration
    now: Kinetostatics  # at that angle

    def marked(self, wanted: object) -> tuple[str, str]:
        """The pin and link of the setting "pin", or else those of the greatest load."""
        pins, joints = self.cycle.pins, self.cycle.joints
        worst = max(pins, key=lambda pin: pins[pin].peak)
        pairs = ((pin, link) for pin in pins for link in joints[pin].reaction)
        return next((pair for pair in pairs if list(pair) == wanted), (worst, self.bearers[worst]))


def instant(found: Cycle, angle: float, direction: float) -> Kinetostatics:
    return Kinetostatics(found.linkage, found.travel, np.array([angle]), np.array([direction]))


def is_sketched(machine: Machine) -> bool:
    """Whether its design is a linkage's own, whose joints, lengths, pins and speed this study can edit."""
    return isinstance(machine.family, LinkageFamily)


def survey(c: Configuration, rpm: float | None = None) -> Survey | NoAnswer:
    try:
        found, angle = cycle_through(c, _STEPS, rpm=rpm)
    except NoAnswer as error:
        return error.with_traceback(None)
    bearers = {pin: found.joints[pin].most_loaded for pin in found.pins}
    now = instant(found, angle, found.way)
    return Survey(found, scene.paths(found), scene.ordinary_load(found), bearers, angle, now)


Redrawn: TypeAlias = tuple[Configuration, Survey | NoAnswer] | DesignError


def redrawn(change: Callable[[Configuration], Configuration], c: Configuration) -> Redrawn:
    """After a change of dimensions."""
    try:
        changed = change(c)
    except DesignError as error:
        return error
    _ = changed.machine.parameters  # cached here, to spare the design dock the work
    return changed, survey(changed)
