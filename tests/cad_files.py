"""Reading the CAD exports back with other libraries, and how far they are from the machine."""

import json
import struct
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

from kinematics.model.link_shapes import furthest, moved
from kinematics.model.structure import Frame

AXES = np.vstack([-np.eye(3), np.eye(3)])
Z_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # from glTF's axes to the design's


class StepPart(NamedTuple):
    shape: object  # where it is in the assembly, in mm
    solids: list
    valid: bool
    box: np.ndarray  # its least and greatest corner
    volume: float
    colours: set


def posed_solids(c):
    moves = c.machine.bodies.link_displacements(c.state, c.q)
    return {link: [moved(solid, moves[link]) for solid in own] for link, own in c.machine.bodies.shapes.items()}


def box_of(solids):
    return furthest(solids, AXES).reshape(2, 3) * [[-1], [1]]


def read_step(path):
    """The assembly's name, and its parts by theirs."""
    from OCP.collections import Sequence_TDF_Label
    from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDF import TDF_Label
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_ColorTool, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

    def name_of(label):
        name = TDataStd_Name()
        assert label.FindAttribute(TDataStd_Name.GetID_s(), name)
        return name.Get().ToExtString()

    def listed(fill):
        fill(labels := Sequence_TDF_Label())
        return [labels.Value(index) for index in range(1, labels.Length() + 1)]

    def colours_of(part):
        for label in [part, *listed(lambda labels: XCAFDoc_ShapeTool.GetSubShapes_s(part, labels))]:
            if XCAFDoc_ColorTool.GetColor_s(label, XCAFDoc_ColorSurf, colour := Quantity_Color()):
                yield "#" + "".join(f"{round(255 * each):02x}" for each in colour.Values(Quantity_TOC_sRGB))

    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlXCAF")), STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    (root,) = listed(XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes)
    parts = {}
    for component in listed(lambda labels: XCAFDoc_ShapeTool.GetComponents_s(root, labels)):
        XCAFDoc_ShapeTool.GetReferredShape_s(component, part := TDF_Label())
        parts[name_of(part)] = _measured(XCAFDoc_ShapeTool.GetShape_s(component), set(colours_of(part)))
    return name_of(root), parts


def _measured(shape, colours):
    from OCP.Bnd import Bnd_Box
    from OCP.BRepBndLib import BRepBndLib
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    BRepBndLib.AddOptimal_s(shape, box := Bnd_Box(), False, False)
    BRepGProp.VolumeProperties_s(shape, properties := GProp_GProps())
    solids, explorer = [], TopExp_Explorer(shape, TopAbs_SOLID)
    while explorer.More():
        solids.append(explorer.Current())
        explorer.Next()
    corners = np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])
    return StepPart(shape, solids, BRepCheck_Analyzer(shape).IsValid(), corners, properties.Mass(), colours)


class Glb:
    """A player, since trimesh does not play animations."""

    def __init__(self, path):
        contents = path.read_bytes()
        magic, version, length, text = struct.unpack_from("<4sIII", contents)
        assert (magic, version, length, text % 4) == (b"glTF", 2, len(contents), 0)
        self.json, self._buffer = json.loads(contents[20 : 20 + text]), contents[28 + text :]
        self.animations = {each["name"]: each for each in self.json.get("animations", ())}

    def array(self, index):
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        values = np.frombuffer(self._buffer, "<f4", view["byteLength"] // 4, view["byteOffset"])
        return values.reshape(accessor["count"], -1).astype(float)

    def keys(self, animation):
        return self.array(self.animations[animation]["samplers"][0]["input"])[:, 0]

    def play(self, animation, name, times):
        """A node's frames in the design's axes and in metres, and its stretches."""
        index = [node["name"] for node in self.json["nodes"]].index(name)
        keys, own = self.keys(animation), self.animations[animation]
        values = {path: np.tile(self.json["nodes"][index][path], (len(keys), 1)) for path in _PATHS}
        for channel in own["channels"]:
            if channel["target"]["node"] == index:
                values[channel["target"]["path"]] = self.array(own["samplers"][channel["sampler"]]["output"])
        times = np.clip(times, keys[0], keys[-1])
        position = np.column_stack([np.interp(times, keys, column) for column in values["translation"].T])
        rotation = Slerp(keys, Rotation.from_quat(values["rotation"]))(times).as_matrix()
        return Frame(position, rotation), np.interp(times, keys, values["scale"][:, 2])


_PATHS = "translation", "rotation", "scale"


def glb_vertices(path):
    """By the name of the node, in the design's axes and in metres, as trimesh reads them."""
    import trimesh

    scene, found = trimesh.load_scene(path), {}
    names, parents = {node["name"] for node in Glb(path).json["nodes"]}, scene.graph.transforms.parents
    for node in scene.graph.nodes_geometry:
        move, geometry = scene.graph[node]
        vertices = trimesh.transform_points(scene.geometry[geometry].vertices, move) @ Z_UP.T
        name = node if node in names else parents[node]
        found[name] = np.vstack([found.get(name, np.empty((0, 3))), vertices])
    return found


def read_dxf(path):
    """The document, which has passed an audit."""
    import ezdxf

    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors + audit.fixes
    return document


def dxf_centres(document):
    return np.array([point.dxf.location.xyz[:2] for point in document.modelspace().query("POINT")])
