"""Triangle meshes as binary STL and PLY files. Faces are counter-clockwise seen from outside."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kinematics.basics.arrays import Indices, Points, cross, unit
from kinematics.text.disk import replacing


def write_stl(path: Path, vertices: Points, faces: Indices) -> None:
    corners = vertices[faces]
    records = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["normal"] = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    records["corners"] = corners
    with replacing(path) as file:
        file.write(b"Strutwork".ljust(80) + len(faces).to_bytes(4, "little") + records.tobytes())


def write_ply(path: Path, vertices: Points, faces: Indices, labels: Indices, meanings: Sequence[str]) -> None:
    """Each face has the property `label`, whose meanings are listed in the header's comments."""
    header = [
        "ply",
        "format binary_little_endian 1.0",
        *(f"comment label {label}: {meanings[label]}" for label in np.unique(labels)),
        f"element vertex {len(vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "property int label",
        "end_header\n",
    ]
    records = np.zeros(len(faces), [("count", "u1"), ("corners", "<i4", 3), ("label", "<i4")])
    records["count"], records["corners"], records["label"] = 3, faces, labels
    with replacing(path) as file:
        file.write("\n".join(header).encode("ascii", "replace") + vertices.astype("<f8").tobytes() + records.tobytes())
