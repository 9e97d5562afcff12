"""The lines for the gap between bodies: the required `clearance`, and the limit `body_gap`."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.requirements.lines import judged
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Line
from kinematics.analysis.requirements.search import FINE, Search
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.model.limits import ON_LIMIT
from kinematics.model.schema import LARGEST
from kinematics.model.sections import BODY_GAP

_WIDE = 0.1  # of the machine's size: the gap to spare that counts as a margin of 1


def gap_lines(search: Search) -> Iterator[Line]:
    machine = search.machine
    asked = {
        "clearance": ("Clearance", machine.requirements.table.clearance),
        BODY_GAP: ("Gap between bodies", machine.limits.body_gap),
    }
    if all(needed is None for _, needed in asked.values()):
        return
    gaps, size, digits = machine.bodies.gaps, machine.family.size, machine.digits(Kind.LENGTH)

    def closeness(at: Batch) -> Array:
        """And a guide: bodies that share a joint count in the gap only once they overlap, but in this all along."""
        columns = [gaps.least(at.state, at.q).distance]
        if not search.rough:
            columns.append(gaps.against(0.0, at.state, at.q).distance)
        return -np.column_stack(columns).clip(max=LARGEST)  # it is infinite if nothing can meet

    peaks = search.greatest(closeness, FINE)
    worst = peaks.worst(0)
    distance, pair, _ = gaps.least(worst.state, worst.q)
    least, between = float(distance), " and ".join(gaps.pairs[int(pair)]) if pair >= 0 else ""
    remark = f"overlap of {between}" if least < 0 else f"between {between}" if between else "nothing can meet"
    if not np.isfinite(peaks.values[0]):  # nothing is in reach
        least, remark = np.nan, ""
    for name, (title, needed) in asked.items():
        if needed is not None:
            spare = least - needed
            fields = {"name": name, "title": title, "unit": machine.units.symbol(Kind.LENGTH), "remark": remark}
            passed = spare >= -ON_LIMIT * size
            yield judged(
                needed, least, spare, spare / (_WIDE * size), worst, passed=passed, places=digits.places, **fields
            )
