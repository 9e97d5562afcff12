"""What can be plotted of the loads along a path."""

from collections.abc import Sequence

import numpy as np

from kinematics.analysis.loads import PathLoads
from kinematics.analysis.loads.assumed import MARK
from kinematics.analysis.loads.parts import Bearing, Member
from kinematics.analysis.loads.tables import ON_BASE
from kinematics.basics.arrays import Array, Mask
from ui.theme import leg_colour
from ui.widgets.charts import TIME, Chart, Curve

_MOST_CURVES = 6  # more cannot be told apart
_MOST_LETTERS = 45  # of their names, after which the legend has room for no other


def joint_view(name: str) -> str:
    return f"joint {name}"


def rod_view(name: str) -> str:
    return f"rod {name}"


def load_views(loads: PathLoads) -> dict[str, str]:
    """Each one's key and title."""
    views = {"forces": "Greatest joint forces"}
    if loads.moment.any():
        views["moments"] = "Greatest joint moments"
    if loads.rods:
        views["rods"] = "Greatest rod forces"
    views |= {"shaking": "Shaking of the base", "base": "All on the base"}
    views |= {joint_view(name): f"Joint {name}" for name in loads.joints}
    return views | {rod_view(name): f"Rod {name}" for name in loads.rods}


def load_charts(loads: PathLoads, view: str) -> list[Chart]:
    """Of that view, or else of the first. A second chart is of moments, and is left out if they are all zero."""
    unsure, parts, force, moment = loads.assumed.undetermined, loads.parts, "force (N)", "moment (N·m)"
    view = view if view in load_views(loads) else "forces"
    name = view.partition(" ")[2]
    if view in ON_BASE:
        both = (loads.base if view == "base" else loads.shaking).reshape(-1, 2, 3)
        charts = [
            Chart(TIME, title, [Curve(axis, leg_colour(k), loads.time, vectors[:, k]) for k, axis in enumerate("xyz")])
            for title, vectors in zip((force, moment), both.swapaxes(0, 1), strict=True)
        ]
    elif view.startswith("rod"):
        charts = [Chart(TIME, "tension (N)", _curves(loads, parts.members, loads.tension, unsure.tension, name))]
    else:
        sides = {"forces": (force, loads.force, unsure.force), "moments": (moment, loads.moment, unsure.moment)}
        charts = [
            Chart(TIME, title, _curves(loads, parts.bearings, values, marks, name), from_zero=True)
            for key, (title, values, marks) in sides.items()
            if name or key == view
        ]
    caveat = loads.assumed.left_out
    charts[0] = charts[0]._replace(y_label=charts[0].y_label + (caveat and f", {caveat}"))
    return [charts[0], *(chart for chart in charts[1:] if any(curve.y.any() for curve in chart.curves))]


def _curves(loads: PathLoads, parts: Sequence[Bearing | Member], values: Array, unsure: Mask, name: str) -> list[Curve]:
    """Of the part with that name, or else of the most loaded. Each has its leg's colour, and no leg has over two."""
    named = [index for index, part in enumerate(parts) if part.name == name]
    peaks = np.nan_to_num(np.abs(values)).max(axis=0)
    ranked = np.argsort(-peaks, kind="stable")[: max(np.count_nonzero(peaks), 1)].tolist()
    curves: dict[int, Curve] = {}
    for index in named or ranked:
        colour = leg_colour(parts[index].leg)
        alike = sum(curve.colour == colour for curve in curves.values())
        letters = sum(len(curve.name) for curve in curves.values())
        if alike < 2 and len(curves) < _MOST_CURVES and letters < _MOST_LETTERS:
            title = parts[index].name + MARK * bool(unsure[index])
            curves[index] = Curve(title, colour, loads.time, values[:, index], dashed=alike > 0)
    return [curves[index] for index in sorted(curves)]
