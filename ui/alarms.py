"""What is at or beyond a limit, or interferes, and so is shown in red and named in words."""

import numpy as np

from kinematics import Configuration, Machine
from kinematics.analysis.interference import Pairs
from kinematics.basics.margin_grades import Grade
from kinematics.model.limits import ON_LIMIT
from kinematics.solvers.distances.nearest import is_compiled

GRADE_ROLES = {Grade.GOOD: "good", Grade.FAIR: "warning", Grade.POOR: "danger", Grade.SINGULAR: "danger"}
"""The role of a label, and the theme's colour, for each grade of margin."""


def alarmed_coordinates(c: Configuration) -> list[int]:
    """Indices into `machine.limits.coordinates`, the worst first. A locked drive is not at a limit."""
    limits, slack = c.machine.limits, c.slack
    if slack.min() >= 10 * ON_LIMIT:
        return []
    alarmed = np.flatnonzero(slack < np.where(limits.lower < limits.upper, 10 * ON_LIMIT, -ON_LIMIT))
    return sorted(alarmed.tolist(), key=lambda index: round(float(slack[index]), 7))


def has_listed_pairs(machine: Machine) -> bool:
    """Whether the solids to be tested are known. Listing them takes several times as long as finding the modes."""
    return "gaps" in vars(machine.bodies)


def ready_interference(c: Configuration) -> Pairs | None:
    """None if it would keep the window waiting. Testing the modes makes it ready."""
    is_quick = has_listed_pairs(c.machine) and is_compiled()
    return c.interference if is_quick or "interference" in vars(c) else None


def alarmed_bodies(c: Configuration) -> tuple[str, ...]:
    """The two that are at or beyond `body_gap`."""
    limits = c.machine.limits
    return limits.nearest_bodies(c.state, c.q) if limits.gap_index in alarmed_coordinates(c) else ()


def alarmed_legs(c: Configuration) -> set[int]:
    legs = (c.machine.limits.coordinates[index].leg for index in alarmed_coordinates(c))
    return {leg for leg in legs if leg is not None}
