"""A path's loads as columns of its drive table."""

import os

from kinematics.analysis.loads.along_path import PathLoads
from kinematics.analysis.paths.files import motion_columns, save_columns
from kinematics.analysis.paths.runs import Motion
from kinematics.basics.arrays import Array, norm

_PARTS = (*(f"f{axis} (N)" for axis in "xyz"), *(f"m{axis} (N*m)" for axis in "xyz"))


def save_loads(motion: Motion, loads: PathLoads, file: str | os.PathLike[str]) -> None:
    """The table of `save_motion`, and then the loads at each row. A ball joint has no columns for a moment."""
    rows, columns = loads.rows, motion_columns(loads.machine, motion)
    for index, (name, _, _, is_ball) in enumerate(loads.parts.bearings):
        columns[f"{name}_joint_force (N)"] = loads.force[rows, index]
        if not is_ball:
            columns[f"{name}_joint_moment (N*m)"] = loads.moment[rows, index]
        if loads.components is not None:
            columns |= _components(f"{name}_joint", loads.components[:, index, : 3 if is_ball else 6])
    columns |= {f"{name}_tension (N)": loads.tension[rows, index] for index, name in enumerate(loads.rods)}
    for name, wrenches in (("base_total", loads.base[rows]), ("base_shaking", loads.shaking[rows])):
        columns |= {f"{name}_force (N)": norm(wrenches[:, :3]), f"{name}_moment (N*m)": norm(wrenches[:, 3:])}
        columns |= _components(name, wrenches)
    save_columns(file, columns)


def _components(name: str, wrenches: Array) -> dict[str, Array]:
    return {f"{name}_{part}": values for part, values in zip(_PARTS, wrenches.T, strict=False)}
