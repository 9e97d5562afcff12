"""`[cone_axes]`: how the ball joints whose angles `[limits]` bounds are mounted."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from kinematics.basics.arrays import Points, unit
from kinematics.basics.errors import Fault, suggestion
from kinematics.model.schema import Table, Vector

CONE_AXES = "cone_axes"
ALONG_LEG = "leg"


def _as_list(axes: Any) -> Any:
    """`ALONG_LEG` becomes a list of none."""
    if isinstance(axes, str) and axes.strip().lower() == ALONG_LEG:
        return []
    if not isinstance(axes, list) or not axes:
        raise ValueError(f'must be "{ALONG_LEG}" for along the leg at home, a direction, or one for each leg')
    return axes if isinstance(axes[0], list) else [axes]


def _has_length(axis: tuple[float, ...]) -> tuple[float, ...]:
    if not any(axis):
        raise ValueError("is zero, so it has no direction")
    return axis


_Axes = Annotated[tuple[Annotated[Vector, AfterValidator(_has_length)], ...], BeforeValidator(_as_list)]


class ConeAxes(Table):
    """By the key of `[limits]` that is measured from them."""

    base_joint: _Axes | None = None
    platform_joint: _Axes | None = None
    ball: _Axes | None = None

    @property
    def along_legs(self) -> list[str]:
        return [key for key, axes in self if axes == ()]

    def typed(self, usual: Mapping[str, Points]) -> dict[str, Points]:
        """Unit vectors (legs, 3) for the keys that give directions. `usual` has those that the machine offers."""
        found = {}
        for key, axes in ((key, axes) for key, axes in self if axes is not None):
            if key not in usual:
                general = "It has none to mount. In a general design, give the joint or the rod its own axis."
                raise Fault(
                    f"{CONE_AXES}.{key}", f"is no joint of this machine. {suggestion(key, usual) if usual else general}"
                )
            if len(axes) not in (0, 1, legs := len(usual[key])):
                raise Fault(f"{CONE_AXES}.{key}", f"has {len(axes)} directions; this machine needs one, or {legs}.")
            if axes:
                directions = np.broadcast_to(axes, (legs, 3))
                found[key] = unit(directions / np.abs(directions).max(axis=1, keepdims=True))
        return found
