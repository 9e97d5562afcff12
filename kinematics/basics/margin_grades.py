"""What margin is good enough.

A margin is a ratio of the worst direction to the best. At a forward margin m, a load in the weakest direction needs
1/m times the leg forces that it needs in the strongest, and an error in the legs is magnified as much. At an inverse
margin m, a drive must move up to 1/m times as fast as at its best. So each grade is a bound on that factor.
"""

from enum import StrEnum

from kinematics.basics.digits import margin_text

GOOD = 0.1
"""The worst direction is within a factor of ten of the best."""

FAIR = 0.03
"""It is within a factor of about thirty. Planar linkages of many links work at such margins."""

NEAR = 0.01
"""A margin below this is worth a warning."""

AT = 1e-4
"""A margin below this counts as a singularity. It is about what a pose typed to four digits leaves of one."""

RULE = f"A margin of {GOOD} or more is good, {FAIR} to {GOOD} is fair, and less is poor. 0 is a singularity."
FORWARD = "In the weakest direction, leg forces and pose errors are 1/margin times those in the strongest."
INVERSE = "A drive must move up to 1/margin times as fast as at its best."


class Grade(StrEnum):
    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"
    SINGULAR = "singular"


def grade(margin: float) -> Grade:
    if margin >= GOOD:
        return Grade.GOOD
    if margin >= FAIR:
        return Grade.FAIR
    return Grade.POOR if margin >= AT else Grade.SINGULAR


def graded(margin: float) -> str:
    """Such as "0.362 (good)"."""
    return f"{margin_text(margin)} ({grade(margin)})"
