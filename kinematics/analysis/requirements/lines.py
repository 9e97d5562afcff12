"""How a line is titled and judged."""

import math
from typing import Any

from kinematics.analysis.requirements.result import Line, Worst
from kinematics.model.family import Coordinate

_ROUNDING = 1e-9  # a margin that is no further below zero than this is at the limit, not beyond it


def title_of(coordinate: Coordinate) -> str:
    """Its meaning, with a capital unless it opens with a part's name, as "α's lean on base" does."""
    meaning = coordinate.meaning
    return meaning if meaning.partition(" ")[0].endswith("'s") else meaning[:1].upper() + meaning[1:]


def judged(needed: float, available: float, spare: float, margin: float, worst: Worst, **fields: Any) -> Line:
    """A figure that could not be worked out fails."""
    margin = margin if math.isfinite(margin) else math.copysign(1.0, margin if margin > 0 else -1.0)
    fields = {"group": fields["name"], "passed": margin >= -_ROUNDING} | fields
    return Line(needed=needed, available=available, spare=spare, margin=margin, worst=worst, **fields)


def magnitude_line(needed: float, available: float, worst: Worst, **fields: Any) -> Line:
    """What is available must be at least what is needed. The margin is a share of the greater, from −1 to 1."""
    spare, greater = available - needed, max(abs(needed), abs(available))
    margin = spare / greater if 0 < greater < math.inf else spare
    return judged(needed, available, spare, margin, worst, **fields)
