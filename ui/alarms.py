"""What is at or beyond a limit, and so is shown in red and named in words."""

import numpy as np

from kinematics import Configuration
from kinematics.basics.margin_grades import Grade
from kinematics.model.limits import ON_LIMIT

GRADE_ROLES = {Grade.GOOD: "good", Grade.FAIR: "warning", Grade.POOR: "danger", Grade.SINGULAR: "danger"}
"""The role of a label, and the theme's colour, for each grade of margin."""


def alarmed_coordinates(c: Configuration) -> list[int]:
    """Indices into `machine.limits.coordinates`, the worst first. A locked drive is not at a limit."""
    limits, slack = c.machine.limits, c.slack
    if slack.min() >= 10 * ON_LIMIT:
        return []
    alarmed = np.flatnonzero(slack < np.where(limits.lower < limits.upper, 10 * ON_LIMIT, -ON_LIMIT))
    return sorted(alarmed.tolist(), key=lambda index: round(float(slack[index]), 7))


def alarmed_legs(c: Configuration) -> set[int]:
    legs = (c.machine.limits.coordinates[index].leg for index in alarmed_coordinates(c))
    return {leg for leg in legs if leg is not None}
