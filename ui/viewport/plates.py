"""Plates that turn to glass as far as they would hide a leg from the viewer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Mask, Points, norm
from kinematics.model.shapes import Bars, Finish, Part, Rods
from ui.viewport.camera import Lens
from ui.viewport.solids import Solids

_SAMPLES = 12  # along each part of a leg
_HIDDEN = (0.3, 0.55)  # shares of a leg; a plate always covers its end, so it starts to fade only at the first
_GLASS = 0.33  # a plate's opacity from the second share on


def behind(plate: Solids, points: Points, lens: Lens) -> Mask:
    """Whether the plate lies between the viewer and each point (n, 3)."""
    axes, origin, rim = plate.frames[0, :3], plate.frames[0, 3], plate.shape.wires
    starts = (points - origin) @ axes.T
    sights = lens.towards_viewer(points) @ axes.T
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = (rim[0, 0, 2] - starts[:, 2]) / sights[:, 2]
        offsets = (starts + shares[:, None] * sights)[:, None] - rim[:, 0]
        edges = rim[:, 1] - rim[:, 0]
        within = (edges[:, 0] * offsets[..., 1] >= edges[:, 1] * offsets[..., 0]).all(axis=1)
    hidden: Mask = within & (shares > 0) & (shares < 1)
    return hidden


class Legs:
    """Points along the parts that have a leg's colour."""

    def __init__(self, parts: Sequence[Part]) -> None:
        ends, legs = [np.empty((0, 2, 3))], list[int]()
        for part in parts:
            if isinstance(part, Rods | Bars) and part.finish is Finish.LEG and part.legs:
                ends.append(np.stack(np.broadcast_arrays(part.start, part.end), axis=-2).reshape(-1, 2, 3))
                legs += part.legs
        start, end = np.concatenate(ends).swapaxes(0, 1)
        along = np.linspace(0, 1, _SAMPLES)[:, None]
        self._points = (start[:, None] + along * (end - start)[:, None]).reshape(-1, 3)
        lengths = (np.unique(legs)[:, None] == legs) * norm(end - start)
        self._shares = lengths / np.maximum(lengths.sum(axis=1, keepdims=True), 1e-300)  # (legs, parts)

    def uncovered(self, solids: Solids, lens: Lens) -> Solids:
        """The same solids, unless they are a plate that hides much of some leg."""
        if not solids.shape.is_plate or len(solids.owners) > 1:
            return solids
        hidden = behind(solids, self._points, lens).reshape(-1, _SAMPLES).mean(axis=1)
        opacity = np.interp((self._shares @ hidden).max(initial=0), _HIDDEN, (1, _GLASS))
        return replace(solids, colours=solids.colours * (1, 1, 1, opacity))
