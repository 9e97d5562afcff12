"""The line that a run draws in the viewport."""

import numpy as np

from kinematics import Machine
from kinematics.analysis.paths.runs import Run
from ui.scene_items import Dots, Item, Legend
from ui.theme import theme
from ui.viewport.traces import seen_through, trace_of


def marked_trace(machine: Machine, run: Run) -> list[Item]:
    """Red wherever a limit is broken, with a dot at each singularity and at a stop."""
    if not len(run.samples.time):
        return []
    trace, colours = trace_of(machine, run.samples.time, run.samples.state), theme.colours
    time = trace.time
    broken = np.zeros(len(time) - 1, dtype=bool)
    for mark in run.marks:
        broken |= (time[1:] >= mark.start) & (time[:-1] <= mark.end)
    items: list[Item] = []
    entries = []
    for part, colour, width, text in (
        (trace.segments[~broken], colours.accent, 2.0, "within limits"),
        (trace.segments[broken], colours.danger, 3.0, "beyond a limit"),
    ):
        if len(part):
            items += seen_through(part, colour, width)
            entries.append((colour, text))
    if moments := [mark.start for mark in run.marks_and_stop if mark.kind in ("singularity", "reach")]:
        items.append(Dots(trace.points[time.searchsorted(moments).clip(max=len(time) - 1)], colours.warning, 11))
        entries.append((colours.warning, "singularity or stop"))
    return [*items, Legend(trace.title, entries)] if entries else []
