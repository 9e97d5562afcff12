"""The container of binary glTF 2.0: a JSON description, and one buffer of the arrays that it refers to."""

import json
import struct
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array, Indices
from kinematics.exchange.solid_meshes import Mesh
from kinematics.model.colours import rgb

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTEX_DATA, _INDEX_DATA = 34962, 34963
_METALLIC, _ROUGHNESS = 0.1, 0.55  # satin paint, which looks right even in a viewer with nothing to reflect


class GlbFile:
    """Each method that adds something returns its index."""

    def __init__(self) -> None:
        self._lists: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._buffer = bytearray()
        self._materials: dict[tuple[str, float], int] = {}

    def add(self, kind: str, **fields: Any) -> int:
        self._lists[kind].append(fields)
        return len(self._lists[kind]) - 1

    def add_array(self, values: Array | Indices, target: int | None = None) -> int:
        """Of shape (n,), (n, 3) or (n, 4)."""
        whole = target == _INDEX_DATA
        rows = values.astype("<u4" if whole else "<f4").reshape(len(values), -1)
        use = {"target": target} if target else {}
        view = self.add("bufferViews", buffer=0, byteOffset=len(self._buffer), byteLength=rows.nbytes, **use)
        self._buffer += rows.tobytes()
        return self.add(
            "accessors",
            bufferView=view,
            componentType=_UNSIGNED_INT if whole else _FLOAT,
            count=len(rows),
            type="SCALAR" if values.ndim == 1 else f"VEC{rows.shape[1]}",
            min=rows.min(axis=0).tolist(),
            max=rows.max(axis=0).tolist(),
        )

    def add_mesh(self, name: str, meshes: Iterable[Mesh], metres: float, opacity: float = 1.0) -> int:
        primitives = [
            {
                "attributes": {
                    "POSITION": self.add_array(metres * mesh.vertices, _VERTEX_DATA),
                    "NORMAL": self.add_array(mesh.normals, _VERTEX_DATA),
                },
                "indices": self.add_array(mesh.faces.ravel(), _INDEX_DATA),
                "material": self._material(mesh.colour, opacity),
            }
            for mesh in meshes
        ]
        return self.add("meshes", name=name, primitives=primitives)

    def _material(self, colour: str, opacity: float) -> int:
        if (colour, opacity) not in self._materials:
            paint = [*_linear(np.array(rgb(colour))).tolist(), opacity]
            surface = {"baseColorFactor": paint, "metallicFactor": _METALLIC, "roughnessFactor": _ROUGHNESS}
            mode = "BLEND" if opacity < 1 else "OPAQUE"
            index = self.add("materials", name=colour, pbrMetallicRoughness=surface, alphaMode=mode)
            self._materials[colour, opacity] = index
        return self._materials[colour, opacity]

    def contents(self) -> bytes:
        """The first scene is the one to show."""
        head = {"asset": {"version": "2.0", "generator": "Strutwork"}, "scene": 0}
        description = head | self._lists | {"buffers": [{"byteLength": len(self._buffer)}]}
        text = json.dumps(description, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self._buffer), b"BIN")
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks) + len(self._buffer)) + chunks + self._buffer


def _linear(srgb: Array) -> Array:
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
