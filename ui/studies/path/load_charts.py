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


def joint_view(name: str) -> str:
    return f"joint {name}"


def rod_view(name: str) -> str:
    return f"rod {name}"


def load_views(loads: PathLoads) -> dict[str, str]:
    """Each one's key and title."""
    views = {"joints": "Most loaded joints" if len(loads.joints) > _MOST_CURVES else "Joints"}
    if loads.rods:
        views["rods"] = "Most loaded rods" if len(loads.rods) > _MOST_CURVES else "Rods"
    views |= {"shaking": "Shaking of the base", "base": "All on the base"}
    views |= {joint_view(name): f"Joint {name}" for name in loads.joints}
    return views | {rod_view(name): f"Rod {name}" for name in loads.rods}


def load_charts(loads: PathLoads, view: str) -> list[Chart]:
    """Forces and moments side by side. A chart of moments that are all zero is left out."""
    unsure, parts = loads.assumed.undetermined, loads.parts
    force, moment = "force (N)", "moment (N·m)"
    if view in ON_BASE:
        both = (loads.base if view == "base" else loads.shaking).reshape(-1, 2, 3)
        charts = [
            Chart(TIME, title, [Curve(axis, leg_colour(k), loads.time, vectors[:, k]) for k, axis in enumerate("xyz")])
            for title, vectors in zip((force, moment), both.swapaxes(0, 1), strict=True)
        ]
    elif view.startswith("rod"):
        curves = _curves(loads, parts.members, loads.tension, unsure.tension, view.partition(" ")[2])
        charts = [Chart(TIME, "tension (N)", curves)]
    else:
        charts = [
            Chart(TIME, title, _curves(loads, parts.bearings, values, marks, view.partition(" ")[2]), from_zero=True)
            for title, values, marks in ((force, loads.force, unsure.force), (moment, loads.moment, unsure.moment))
        ]
    caveat = loads.assumed.caveat(any(curve.name.endswith(MARK) for chart in charts for curve in chart.curves))
    charts[0] = charts[0]._replace(y_label=charts[0].y_label + (caveat and f", {caveat}"))
    return [charts[0], *(chart for chart in charts[1:] if any(curve.y.any() for curve in chart.curves))]


def _curves(loads: PathLoads, parts: Sequence[Bearing | Member], values: Array, unsure: Mask, name: str) -> list[Curve]:
    """Of the part with that name, or else of the most loaded. Each has its leg's colour, and no leg has over two."""
    named = [index for index, part in enumerate(parts) if part.name == name]
    ranked = np.argsort(-np.nan_to_num(np.abs(values)).max(axis=0), kind="stable").tolist()
    curves: dict[int, Curve] = {}
    for index in named or ranked:
        colour = leg_colour(parts[index].leg)
        alike = sum(curve.colour == colour for curve in curves.values())
        if alike < 2 and len(curves) < _MOST_CURVES:
            title = parts[index].name + MARK * bool(unsure[index])
            curves[index] = Curve(title, colour, loads.time, values[:, index], dashed=alike > 0)
    return [curves[index] for index in sorted(curves)]
