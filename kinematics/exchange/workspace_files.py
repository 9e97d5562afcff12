"""A workspace's points and surface as files, in the design's units."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kinematics.analysis.result import Named
from kinematics.analysis.workspace.result import Workspace
from kinematics.basics.arrays import Array
from kinematics.basics.units import Units
from kinematics.exchange.meshes import write_ply, write_stl
from kinematics.text.tables import write_table

SUFFIXES = (".csv", ".stl", ".ply")


def check_export(path: Path, dimensions: int) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise ValueError(f"{path}: a workspace is saved as points (.csv) or as a surface (.stl or .ply).")
    if dimensions == 2 and path.suffix.lower() != ".csv":
        raise ValueError(f"{path}: a workspace with two axes has no surface. Save its points as .csv.")


def export_workspace(workspace: Workspace, path: Path, units: Units) -> None:
    """The file's suffix chooses its format."""
    check_export(path, len(workspace.axes))
    boundary = workspace.boundary
    vertices = boundary.vertices / units.scales(workspace.axes)
    if path.suffix.lower() == ".stl":
        write_stl(path, vertices, boundary.faces)
    elif path.suffix.lower() == ".ply":
        write_ply(path, vertices, boundary.faces, boundary.causes, [cause.text for cause in workspace.causes])
    else:
        write_columns(path, workspace.axes, workspace.points(), units)


def write_columns(path: Path, axes: Sequence[Named], rows: Array, units: Units) -> None:
    header = [f"{axis.name} ({getattr(units, axis.kind)})" for axis in axes]
    write_table(path, header, np.round(rows / units.scales(axes), 12))
